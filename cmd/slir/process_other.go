//go:build !linux && !darwin

package main

import (
	"math"
)

// heapRoom knows no cap here.
func heapRoom() int64 { return math.MaxInt64 }
