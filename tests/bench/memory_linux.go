package main

import (
	"os"
	"syscall"
)

func peakMegabytes(s *os.ProcessState) float64 {
	return float64(s.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}
