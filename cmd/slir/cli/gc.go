package cli

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

// relaxGC puts the first collection off until the heap is large, as most runs end long before.
// From then on the collector keeps its usual pace, which bounds the memory of huge inputs.
func relaxGC() {
	const firstHeap, usualFirstHeap = 384 << 20, 4 << 20
	if os.Getenv("GOGC") != "" {
		return
	}
	if room := heapRoom(); room < math.MaxInt64 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(room)
	}
	usual := debug.SetGCPercent(100 * firstHeap / usualFirstHeap)
	endOfGrace = runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

var endOfGrace runtime.Cleanup

// paceGC ends that grace, for a command that does small pieces of work for long, until stop is called.
// Little lives from one piece to the next, so the collector would run several times in each. A ballast,
// whose pages are never touched, slows it.
func paceGC(ballastSize int) (stop func()) {
	if os.Getenv("GOGC") == "" {
		endOfGrace.Stop()
		debug.SetGCPercent(100)
	}
	ballast := make([]byte, ballastSize)
	return func() { runtime.KeepAlive(ballast) }
}
