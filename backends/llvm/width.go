package llvm

import (
	"math/bits"

	"github.com/slir-lang/slir/ir"
)

// A survey is what decides the width of a gang.
type survey struct {
	instructions int
	localBytes   int64
	waves        bool

	// These count the instructions in loops.
	looping   int
	wide      int // on 64-bit numbers
	indexed   int // elements of local arrays, at indices that are no constants
	rowWrites int // stores to a buffer's next element in each round
}

// add counts a region, which lies in this loop or in none.
func (s *survey) add(r ir.Region, loop *ir.Value) {
	for _, v := range r {
		s.instructions++
		s.waves = s.waves || v.Op.Class() == ir.ClassWave && v.Op != ir.OpIsHelper
		if loop != nil {
			s.addLooping(v, loop)
		}
		for _, inner := range v.Regions() {
			if v.Op == ir.OpLoop {
				s.add(inner, v)
			} else {
				s.add(inner, loop)
			}
		}
	}
}

func (s *survey) addLooping(v, loop *ir.Value) {
	s.looping++
	switch {
	case v.Op.Is(ir.Elementwise) && v.Type.Scalar.Size() == 8:
		s.wide++
	case v.Op == ir.OpElemAddr && v.Root().Op == ir.OpVar && !v.Args[1].IsConst():
		s.indexed++
	case v.Op == ir.OpStore && v.Args[0].Op == ir.OpElemAddr && v.Args[0].Type.Space == ir.Storage:
		if step, ok := stepIn(loop, v.Args[0].Args[1], guessDepth); ok && (step == 1 || step == -1) {
			s.rowWrites++
		}
	}
}

// writesRows reports whether the time is likely to go into lanes that each fill a row of their own.
func (s survey) writesRows() bool {
	const workPerStore = 48
	return s.rowWrites > 0 && s.looping <= workPerStore*s.rowWrites
}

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
	if narrow {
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
	k.chunks = chunksFor(s)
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

// chunksFor weighs the latency that more chunks hide against the time that LLVM takes, and
// against gathers and scatters, which cost as much for idle lanes as for busy ones.
func chunksFor(s survey) int {
	if s.instructions > 4000 || s.localBytes > 1024 || s.indexed > 8 && s.looping < 10*s.indexed {
		return 1
	}
	if s.instructions > 400 || s.looping == 0 || s.indexed > 0 || s.wide > 0 {
		return 2
	}
	return 4
}
