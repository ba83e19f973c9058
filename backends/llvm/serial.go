package llvm

import "github.com/llir/llvm/ir/types"

// This file has the loops over single lanes, for what no vector can do.

// laneByLane runs body for each lane of the mask, from the lowest up, with that lane's operands.
// It returns what body returns, if anything, and zero in the other lanes.
func (e *emitter) laneByLane(mask lanes, operands []lanes, body func(args []val) val) lanes {
	var results val
	var t types.Type
	argsOf, todo := e.argumentReader(operands), e.bitsOf(e.concat(mask))
	e.when(e.nonZero(todo), func() {
		e.eachLane(todo, nil, func(lane val, _ []val) []val {
			if x := body(argsOf(lane)); x != nil {
				t = x.Type()
				results = e.newLaneArray(t)
				e.store(e.laneOf(results, t, lane), x)
			}
			return nil
		})
	})
	if results == nil {
		return nil
	}
	return e.fromLaneArray(results, t, mask)
}

// everyLane is laneByLane for a body that is short and has no result. It has a way for a full mask.
func (e *emitter) everyLane(mask lanes, operands []lanes, body func(args []val) val) {
	e.either(e.all(e.concat(mask)), func() []val {
		argsOf, step := e.argumentReader(operands), min(e.Width, 8)
		e.count(e.i32(e.Width), step, func(first val) {
			first = e.resize(first, 64, false)
			for i := range step {
				body(argsOf(e.add(first, e.like(first, int64(i)))))
			}
		})
		return nil
	}, func() []val { return e.laneByLane(mask, operands, body) })
}

// eachLane runs body for each set bit, of which there is one at least. It returns the last state.
func (b *builder) eachLane(bits val, state []val, body func(lane val, state []val) []val) []val {
	return b.repeat(append([]val{bits}, state...), func(state []val) ([]val, val) {
		next := body(b.lowestLane(state[0]), state[1:])
		rest := b.and(state[0], b.sub(state[0], b.like(bits, 1)))
		return append([]val{rest}, next...), b.nonZero(rest)
	})[1:]
}

func (b *builder) lowestLane(bits val) val {
	return b.resize(b.intrinsic("cttz", bits, b.constant(types.I1, 1)), 64, false)
}

// laneReader returns a function that gives a lane of x.
func (e *emitter) laneReader(x lanes) func(lane val) val {
	if x.isUniform() {
		return func(val) val { return x[0] }
	}
	array, t := e.laneArray(x), elemType(x[0].Type())
	return func(lane val) val { return e.load(t, e.laneOf(array, t, lane)) }
}

func (e *emitter) argumentReader(operands []lanes) func(lane val) []val {
	var readers []func(val) val
	for _, x := range operands {
		readers = append(readers, e.laneReader(x))
	}
	return func(lane val) (args []val) {
		for _, read := range readers {
			args = append(args, read(lane))
		}
		return args
	}
}

// laneArray puts x on the stack, where a lane is quicker to find than in a register.
//
// The stores are volatile, or LLVM would take each lane out of the register after all. They go by
// halves, since a load from the upper half of a 64-byte store waits for all earlier stores.
func (e *emitter) laneArray(x lanes) val {
	t := elemType(x[0].Type())
	array, step := e.newLaneArray(t), min(e.chunk, 256/bitsIn(t))
	for first := 0; first < len(x)*e.chunk; first += step {
		e.store(e.laneOf(array, t, e.i32(first)), e.slice(x[first/e.chunk], first%e.chunk, step)).Volatile = true
	}
	return array
}

// fromLaneArray returns what an array holds in the lanes of the mask, and zero in the others.
func (e *emitter) fromLaneArray(array val, t types.Type, mask lanes) lanes {
	return e.byChunk(func(c int) val {
		return e.choose(mask[c], e.load(e.vector(t, e.chunk), e.laneOf(array, t, e.i32(c*e.chunk))), e.constant(t, 0))
	})
}

func (e *emitter) newLaneArray(t types.Type) val {
	room := e.entry.NewAlloca(types.NewArray(uint64(e.Width), t))
	room.Align = cacheLine
	return e.entry.NewBitCast(room, types.I8Ptr)
}

func (e *emitter) laneOf(array val, t types.Type, lane val) val {
	return e.advance(array, e.mul(lane, e.like(lane, int64(bitsIn(t)/8))))
}
