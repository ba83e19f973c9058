package llvm

import (
	"math"

	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// A chunk holds one wave or several, so a wave operation works within each chunk.

// quad is the lanes in a quad: left and right of the upper row, then of the lower.
const quad = 4

func (e *emitter) wave(v *ir.Value) []lanes {
	switch v.Op {
	case ir.OpLaneCount:
		return []lanes{{e.i32(e.Wave)}}
	case ir.OpIsHelper:
		return []lanes{{e.constant(types.I1, 0)}}
	case ir.OpWaveBallot:
		return e.ballot(e.number(v.Args[0]))
	}
	return []lanes{e.byChunk(func(c int) val {
		args := make([]val, max(len(v.Args), 1))
		for i, arg := range v.Args {
			args[i] = e.splat(e.number(arg).at(c), e.chunk)
		}
		return e.waveChunk(v, e.mask[c], args[0], args[len(args)-1])
	})}
}

func (e *emitter) waveChunk(v *ir.Value, mask, x, lane val) val {
	index := e.table(types.I32, e.chunk, func(i int) int { return i % e.Wave })
	switch v.Op {
	case ir.OpLaneIndex:
		return index
	case ir.OpWaveIsFirst:
		return e.equal(index, e.runs(e.Wave, func(first int) val { return e.firstActive(mask, first) }))
	case ir.OpWaveAny:
		return e.anyInWave(e.and(mask, x))
	case ir.OpWaveAll:
		return e.not(e.anyInWave(e.and(mask, e.not(x))))
	case ir.OpWaveAllEqual:
		return e.not(e.anyInWave(e.and(mask, e.arithmetic(ir.OpNe, v.Args[0].Type.Scalar, x, e.readFirst(mask, x)))))
	case ir.OpWaveReadFirst:
		return e.readFirst(mask, x)
	case ir.OpWaveReduce, ir.OpWavePrefix:
		return e.accumulate(v, mask, x)
	}
	x = e.choose(mask, x, e.like(x, 0)) // an idle lane reads as zero
	switch v.Op {
	case ir.OpWaveRead:
		return e.readLanes(x, lane, e.Wave)
	case ir.OpQuadRead:
		return e.readLanes(x, lane, quad)
	case ir.OpQuadSwap:
		return e.shuffle(x, e.chunk, func(i int) int { return i ^ (int(v.Imm) + 1) })
	}
	return e.derivative(v, x)
}

// derivative subtracts along the lane's own row or column or, if coarse, along the quad's first.
func (e *emitter) derivative(v *ir.Value, x val) val {
	step := 1
	if v.Op == ir.OpDdy {
		step = 2
	}
	drop := step
	if ir.Precision(v.Imm) == ir.Coarse {
		drop = quad - 1
	}
	near := e.shuffle(x, e.chunk, func(i int) int { return i &^ drop })
	far := e.shuffle(x, e.chunk, func(i int) int { return i&^drop | step })
	return e.arithmetic(ir.OpSub, v.Type.Scalar, far, near)
}

// waveBits returns the part of a mask that belongs to the wave that starts at a lane.
func (e *emitter) waveBits(mask val, first int) val {
	bits := e.bitsOf(mask)
	return e.resize(e.lshr(bits, e.like(bits, int64(first))), e.Wave, false)
}

func (e *emitter) anyInWave(mask val) val {
	return e.runs(e.Wave, func(first int) val { return e.nonZero(e.waveBits(mask, first)) })
}

// firstActive returns the lowest lane of a wave that is on, or lane 0 if none is.
func (e *emitter) firstActive(mask val, first int) val {
	return e.and(e.zeros("cttz", e.waveBits(mask, first)), e.i32(e.Wave-1))
}

func (e *emitter) readFirst(mask, x val) val {
	return e.readLanes(x, e.runs(e.Wave, func(first int) val { return e.firstActive(mask, first) }), e.Wave)
}

func (e *emitter) ballot(x lanes) []lanes {
	words := make([]lanes, 4)
	for i := range words {
		words[i] = (lanes{e.i32(0)})
		if 32*i < e.Wave {
			words[i] = e.byChunk(func(c int) val {
				return e.runs(e.Wave, func(first int) val {
					bits := e.waveBits(e.and(e.mask[c], x.at(c)), first)
					return e.resize(e.lshr(bits, e.like(bits, int64(32*i))), 32, false)
				})
			})
		}
	}
	return words
}

// readLanes gives each lane x of the lane with that index in its run, or zero if there is none.
func (e *emitter) readLanes(x, index val, run int) val {
	if i, ok := known(index); ok && i < uint64(run) {
		return e.shuffle(x, e.chunk, func(lane int) int { return lane&^(run-1) | int(i) })
	}
	from := e.or(e.and(index, e.i32(run-1)), e.table(types.I32, e.chunk, func(i int) int { return i &^ (run - 1) }))
	return e.choose(e.below(index, e.i32(run)), e.permute(x, from), e.like(x, 0))
}

// permute returns the vector in which element i is element from[i] of x.
func (e *emitter) permute(x, from val) val {
	elem := elemType(x.Type())
	if bitsIn(elem) < 32 {
		return e.resize(e.permute(e.resize(x, 32, false), from), bitsIn(elem), false)
	}
	if bitsIn(elem) == 32 && e.target.avx2 && e.chunk == e.target.lanes {
		name := "x86.avx2.permd"
		if e.target.avx512 {
			name = "x86.avx512.permvar.si.512"
		}
		return e.cast(e.callIntrinsic(name, from.Type(), e.cast(x, types.I32), from), elem)
	}
	array := e.laneArray(lanes{x})
	return e.gather(elem, e.laneOf(array, elem, from), e.constant(types.I1, 1))
}

// A reducer combines numbers.
type reducer struct {
	combine  func(x, y val) val
	identity val
}

func (b *builder) reducer(c ir.Combine, s ir.Scalar) reducer {
	var identity ir.Bits
	switch {
	case c == ir.CombineMul:
		identity, _ = ir.Convert(ir.Bool, s, 1)
	case c == ir.CombineAdd && s.IsFloat():
		identity = s.SignBit() // only minus zero leaves minus zero alone
	case s.IsFloat():
		identity = s.FromFloat(math.NaN())
	case c == ir.CombineMin && s.IsSigned():
		identity = s.SignBit() - 1
	case c == ir.CombineMax && s.IsSigned():
		identity = s.SignBit()
	case c == ir.CombineMin, c == ir.CombineAnd:
		identity = s.Ones()
	}
	return reducer{func(x, y val) val { return b.arithmetic(c.Op(), s, x, y) }, b.constant(typeOf(s), uint64(identity))}
}

// accumulate computes a reduction or a prefix over the active lanes of each wave.
func (e *emitter) accumulate(v *ir.Value, mask, x val) val {
	c, s := v.Combine(), v.Type.Scalar
	r := e.reducer(c, s)
	x = e.choose(mask, x, r.identity)
	switch {
	case s.IsFloat() && (c == ir.CombineAdd || c == ir.CombineMul):
		return e.inOrder(r, x, v.Op == ir.OpWavePrefix, c == ir.CombineAdd)
	case v.Op == ir.OpWavePrefix:
		return e.prefix(r, x, e.Wave)
	}
	return e.reduce(r, x, e.Wave)
}

// reduce gives each lane the combination of its whole run.
func (b *builder) reduce(r reducer, x val, run int) val {
	for step := run / 2; step > 0; step /= 2 {
		x = r.combine(x, b.shuffle(x, length(x), func(i int) int { return i ^ step }))
	}
	return x
}

// prefix gives each lane the combination of the lanes below it in its run.
func (b *builder) prefix(r reducer, x val, run int) val {
	n := length(x)
	raise := func(x val, step int) val {
		return b.shuffleBy(x, b.splat(r.identity, n), b.table(types.I32, n, func(i int) int {
			if i%run < step {
				return n + i
			}
			return i - step
		}))
	}
	x = raise(x, 1)
	for step := 1; step < run; step *= 2 {
		x = r.combine(x, raise(x, step))
	}
	return x
}

// longestUnrolled is the largest wave whose lanes inOrder visits without a loop.
const longestUnrolled = 16

// inOrder combines floats from the lowest lane up, and so rounds as the interpreter does.
func (e *emitter) inOrder(r reducer, x val, prefix, sum bool) val {
	total := e.splat(r.identity, e.chunk)
	if prefix && sum {
		total = e.like(x, 0)
	}
	index := e.table(types.I32, e.chunk, func(i int) int { return i % e.Wave })
	include := func(total, lane, y val) val {
		if prefix {
			return e.choose(e.below(lane, index), r.combine(total, y), total)
		}
		return r.combine(total, y)
	}
	if e.Wave <= longestUnrolled {
		for i := range e.Wave {
			total = include(total, e.i32(i), e.readLanes(x, e.i32(i), e.Wave))
		}
		return total
	}
	return e.repeat([]val{total, e.i32(0)}, func(state []val) ([]val, val) {
		lane := state[1]
		next := e.add(lane, e.i32(1))
		return []val{include(state[0], lane, e.splat(e.element(x, lane), e.chunk)), next}, e.below(next, e.i32(e.Wave))
	})[0]
}
