//go:build !linux && !darwin

package main

import (
	"math"
	"os/exec"
)

// heapRoom knows no cap here.
func heapRoom() int64 { return math.MaxInt64 }

// stopWhole leaves cmd as it is: cancelling ends only the process itself.
func stopWhole(*exec.Cmd) {}
