package llvm

import (
	"math/bits"
)

// cacheWays is how many rows stay in the first-level cache if their pitch is a power of two.
const cacheWays = 8

func (k *kernel) plan(s survey) {
	if k.waits {
		// Lanes in lockstep cannot wait for each other, so a gang must be no more than one wave.
		k.chunk, k.chunks, k.Width, k.row, k.pack = k.Wave, 1, k.Wave, 1, 1
		k.gangs = (k.size + k.Wave - 1) / k.Wave
		return
	}
	k.chunk = k.owner.target.lanes
	independent := !k.shares && !k.syncs && !k.prints && !s.waves
	narrow := independent && s.writesRows()
	if narrow || s.chasesIndices() {
		k.chunk = min(k.chunk, cacheWays)
	}
	if s.waves {
		k.chunk = max(k.chunk, k.Wave)
	} else {
		k.Wave = 1
	}
	// Rows shorter than a vector would take several moves for each load. Where the invocations of
	// a workgroup know nothing of each other, its neighbours lend theirs.
	across := k.point.GroupSize[0]
	k.pack, k.row = 1, k.chunk
	if k.size > across {
		k.row = min(k.chunk, 1<<bits.TrailingZeros(uint(across)))
	}
	isNarrow := k.row == across && across < k.chunk && k.size >= k.chunk
	k.abreast = isNarrow && s.instructions < largeKernel && independent
	if k.abreast {
		k.pack, k.row = k.chunk/across, k.chunk
	}
	size := k.size * k.pack
	k.chunks = k.owner.target.chunksFor(s)
	if narrow {
		k.chunks = cacheWays / k.chunk
	}
	for k.chunks > 1 && (size%(k.chunks*k.chunk) != 0 || k.chunk > k.owner.target.lanes) {
		k.chunks /= 2
	}
	k.Width = k.chunks * k.chunk
	k.gangs = (size + k.Width - 1) / k.Width
	if !k.shares && !k.abreast {
		k.pack = max(k.Width/max(1<<bits.Len(uint(k.size-1)), k.Wave), 1)
	}
}

// largeKernel is the instructions from which a kernel's time is likely to go into arithmetic.
const largeKernel = 1000

// chunksFor weighs the latency that more chunks hide against the registers that they take, and against their
// code, which costs LLVM's time and room in the processor's caches.
func (t target) chunksFor(s survey) int {
	const codePerMove, mostForFour, mostForTwo = 8, 600, 6000
	moving := codePerMove * s.moved
	code := s.arithmetic + moving
	switch {
	case code > mostForTwo || s.localBytes > 1024:
		return 1
	case s.looping == 0 && code > 2*mostForFour && 2*moving > s.arithmetic:
		return 1 // it waits on memory, and the processor overlaps one gang with the next by itself
	case s.looping == 0 || code > mostForFour || s.chasesIndices():
		return 2
	case 4*s.pressure > t.registers*3/2: // a few spills are free
		return 2
	}
	return 4
}
