//go:build !linux

package main

import (
	"math"
	"os"
	"time"
)

// peakMegabytes is measured on Linux alone.
func peakMegabytes(*os.ProcessState) float64 { return math.NaN() }

func processorTime() time.Duration { return 0 }
