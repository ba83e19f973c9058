//go:build unix

package engine

import (
	"math"
	"syscall"
)

// canMap reserves pages, and gives them back untouched.
func canMap(size int64) bool {
	pages, err := syscall.Mmap(-1, 0, int(min(size, math.MaxInt)), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	return err == nil && syscall.Munmap(pages) == nil
}
