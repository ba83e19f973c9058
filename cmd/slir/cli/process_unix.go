//go:build linux || darwin

package cli

import (
	"math"
	"syscall"
)

// heapRoom returns what a cap on the address space, as by ulimit -v, leaves for the heap.
func heapRoom() int64 {
	const reserved, least = 1600 << 20, 64 << 20 // Go and the C library reserve so much at the start
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || uint64(limit.Cur) >= math.MaxInt64 {
		return math.MaxInt64
	}
	return max(int64(limit.Cur)-reserved, least)
}
