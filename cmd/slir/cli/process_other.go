//go:build !linux && !darwin

package cli

import (
	"math"
)

// heapRoom knows no cap here.
func heapRoom() int64 { return math.MaxInt64 }
