//go:build unix

package engine

import (
	"math"
	"syscall"
)

// canMap reserves pages, and gives them back untouched.
func canMap(size int64) bool {
	const access, private = syscall.PROT_READ | syscall.PROT_WRITE, syscall.MAP_ANON | syscall.MAP_PRIVATE
	pages, err := syscall.Mmap(-1, 0, int(min(size, math.MaxInt)), access, private)
	return err == nil && syscall.Munmap(pages) == nil
}
