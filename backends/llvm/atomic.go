package llvm

import (
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// An update is an atomic operation on one number.
type update struct {
	op      ir.Op
	combine ir.Combine
	scalar  ir.Scalar
	// private says that no other thread can reach the number: one thread runs a whole workgroup.
	private bool
}

func (e *emitter) atomic(v *ir.Value) lanes {
	addr := v.Args[0]
	u := update{v.Op, v.Combine(), addr.Type.Elem.Scalar, addr.Type.Space != ir.Storage}
	operands := make([]lanes, len(v.Args)-1)
	for i, arg := range v.Args[1:] {
		operands[i] = e.number(arg)
	}
	if e.updatesHistogram(addr, u, operands) {
		return nil
	}
	return e.updateAt(e.placeOf(addr), u, operands, e.used[v.ID])
}

// counter steps the counter of a structured buffer.
func (e *emitter) counter(v *ir.Value) lanes {
	step := lanes{e.i32(1)}
	if v.Op == ir.OpCounterDec {
		step = lanes{e.i32(-1)}
	}
	u := update{op: ir.OpAtomic, combine: ir.CombineAdd, scalar: ir.U32}
	old := e.updateAt(e.counterOf(v), u, []lanes{step}, true)
	if v.Op == ir.OpCounterDec {
		return e.each2(e.add, old, step)
	}
	return old
}

// counterOf returns the place of the counter that v steps.
func (e *emitter) counterOf(v *ir.Value) place {
	field := e.record(v.Args[0], resourceCounter, ir.U32)
	if !e.sharedCounters {
		return field
	}
	// A member beyond the end of an array of buffers reads as index 0, which no buffer has.
	index := operand{lanes: e.read(field, false)[0], shape: analysis.Varying()}
	if index.isUniform() {
		index.shape = e.Uniform()
	}
	table := e.fixed(e.dispatch, dispatchCounters, types.I8Ptr)
	return place{t: field.t, base: lanes{table}, size: lanes{e.i32(maxOffset - 1)}}.with(term{index: index, scale: 4})
}

// updateAt performs an update for each active lane, from the lowest up, and returns the old
// numbers if they are wanted.
func (e *emitter) updateAt(p place, u update, operands []lanes, wanted bool) lanes {
	a := e.accesses(p)[0]
	f := a.fields[0]
	if a.arrangement == laidOut && a.unit%a.width != 0 {
		// Processors fault on an atomic that is not aligned, so it counts as out of bounds.
		a.valid = e.each2(func(valid, index val) val {
			offset := e.add(e.mul(index, e.like(index, a.unit)), e.like(index, f.offset))
			return e.and(valid, e.isZero(e.and(offset, e.like(offset, a.width-1))))
		}, a.valid, a.index)
	}
	if a.isUniform() && a.arrangement != perLane && u.op == ir.OpAtomic && u.scalar.IsInteger() {
		return e.updateTogether(a, u, operands[0], wanted)
	}
	mask := e.byChunk(func(c int) val { return e.and(e.mask[c], e.inside(a, f, c)) })
	if a.isUniform() && a.arrangement != perLane && u.op == ir.OpAtomicCompareExchange && u.scalar.IsInteger() {
		return e.exchangeTogether(e.guarded(a, f, 0, e.sink()), u, mask, operands)
	}
	addrs := e.byChunk(func(c int) val { return e.address(a, f, e.splat(a.index.at(c), e.chunk), c) })
	return e.laneByLane(mask, append([]lanes{addrs}, operands...), func(args []val) val {
		if old := e.updateOne(u, args[0], args[1:]); wanted {
			return old
		}
		return nil
	})
}

// updateTogether combines what the lanes bring to one address, and goes to memory once.
func (e *emitter) updateTogether(a *access, u update, x lanes, wanted bool) lanes {
	r := e.reducer(u.combine, u.scalar)
	x = e.blend(e.mask, x, lanes{r.identity})
	total := x[0]
	for _, chunk := range x[1:] {
		total = r.combine(total, chunk)
	}
	inside := e.inside(a, a.fields[0], 0)
	addr := e.guarded(a, a.fields[0], 0, e.sink())
	old := e.updateOne(u, addr, []val{e.element(e.reduce(r, total, e.chunk), e.i32(0))})
	if !wanted {
		return nil
	}
	return e.byChunk(func(c int) val {
		before := r.combine(e.splat(old, e.chunk), e.prefix(r, x[c], e.chunk))
		old = e.element(r.combine(before, x[c]), e.i32(e.chunk-1))
		return e.choose(inside, before, e.like(before, 0))
	})
}

// exchangeTogether is a compare-exchange of all lanes at one address, as in a loop that adds
// floats. Most lanes fail, and those up to the first that expects what is there fail at once.
func (e *emitter) exchangeTogether(addr val, u update, mask lanes, operands []lanes) lanes {
	expected, desired := e.spread(operands[0]), e.laneArray(e.spread(operands[1]))
	t, todo := typeOf(u.scalar), e.bitsOf(e.concat(mask))
	start := append([]val{todo}, e.spread(lanes{e.constant(t, 0)})...)
	return e.repeat(start, func(state []val) ([]val, val) {
		todo, now := state[0], e.updateOne(update{op: ir.OpAtomicLoad, scalar: u.scalar, private: u.private}, addr, nil)
		hopeful := e.and(todo, e.bitsOf(e.concat(e.each2(e.equal, expected, lanes{now}))))
		first := e.and(hopeful, e.sub(e.like(todo, 0), hopeful))
		served := e.and(todo, e.or(first, e.sub(first, e.like(todo, 1))))
		served = e.either(e.nonZero(hopeful), func() []val {
			lane := e.resize(e.intrinsic("cttz", first, e.constant(types.I1, 1)), 64, false)
			found := e.updateOne(u, addr, []val{now, e.load(t, e.laneOf(desired, t, lane))})
			return []val{e.choose(e.equal(found, now), served, e.like(todo, 0))} // another thread may have come between
		}, func() []val { return []val{served} })[0]
		which := e.block.NewBitCast(served, e.vector(types.I1, e.Width))
		results := e.byChunk(func(c int) val { return e.choose(e.slice(which, c*e.chunk, e.chunk), now, state[1+c]) })
		rest := e.xor(todo, served)
		return append([]val{rest}, results...), e.nonZero(rest)
	})[1:]
}

// updateOne performs an update, and returns the old number.
func (b *builder) updateOne(u update, addr val, operands []val) val {
	t, word := typeOf(u.scalar), intType(u.scalar.Width())
	if u.private {
		old := b.load(t, addr)
		b.store(addr, b.updated(u, old, operands))
		return old
	}
	addr = b.typed(addr, word)
	if op, ok := u.instruction(); ok {
		return b.cast(b.block.NewAtomicRMW(op, addr, b.cast(operands[0], word), enum.AtomicOrderingMonotonic), t)
	}
	first := b.block.NewLoad(word, addr)
	first.Atomic, first.Ordering, first.Align = true, enum.AtomicOrderingMonotonic, alignOf(word)
	// An update that changes nothing, as most minima do, need not take the line from other cores.
	seen := b.repeat([]val{first}, func(state []val) ([]val, val) {
		old := state[0]
		next := b.cast(b.updated(u, b.cast(old, t), operands), word)
		found := b.either(b.equal(next, old), func() []val { return []val{old} }, func() []val {
			swap := b.block.NewCmpXchg(addr, old, next, enum.AtomicOrderingMonotonic, enum.AtomicOrderingMonotonic)
			return []val{b.block.NewExtractValue(swap, 0)}
		})
		return found, b.icmp(enum.IPredNE, found[0], old)
	})
	return b.cast(seen[0], t)
}

// instruction returns the instruction that does the update, if processors have one.
func (u update) instruction() (enum.AtomicOp, bool) {
	if u.op == ir.OpAtomicStore || u.op == ir.OpAtomicExchange {
		return enum.AtomicOpXChg, true
	}
	return enum.AtomicOpAdd, u.op == ir.OpAtomic && u.combine == ir.CombineAdd && u.scalar.IsInteger()
}

// updated returns what an update leaves in memory.
func (b *builder) updated(u update, old val, operands []val) val {
	switch u.op {
	case ir.OpAtomicLoad:
		return old
	case ir.OpAtomicCompareExchange:
		return b.choose(b.equal(old, operands[0]), operands[1], old)
	case ir.OpAtomic:
		x := b.arithmetic(u.combine.Op(), u.scalar, old, operands[0])
		if u.scalar.IsFloat() { // no pass has settled this NaN
			return b.choose(b.arithmetic(ir.OpIsNan, u.scalar, x), b.constant(x.Type(), uint64(u.scalar.NaN())), x)
		}
		return x
	}
	return operands[0]
}

// laneByLane runs body for each lane of the mask, from the lowest up, with that lane's operands.
// It returns what body returns, if anything, and zero in the other lanes.
func (e *emitter) laneByLane(mask lanes, operands []lanes, body func(args []val) val) lanes {
	arrays := make([]val, len(operands))
	for i, x := range operands {
		if !x.isUniform() {
			arrays[i] = e.laneArray(x)
		}
	}
	var results val
	var t types.Type
	todo := e.bitsOf(e.concat(mask))
	e.when(e.nonZero(todo), func() {
		e.repeat([]val{todo}, func(state []val) ([]val, val) {
			lane := e.resize(e.intrinsic("cttz", state[0], e.constant(types.I1, 1)), 64, false)
			args := make([]val, len(operands))
			for i, x := range operands {
				args[i] = x[0]
				if arrays[i] != nil {
					args[i] = e.load(elemType(x[0].Type()), e.laneOf(arrays[i], x[0].Type(), lane))
				}
			}
			if x := body(args); x != nil {
				t = x.Type()
				results = e.newLaneArray(t)
				e.store(e.laneOf(results, t, lane), x)
			}
			rest := e.and(state[0], e.sub(state[0], e.like(todo, 1)))
			return []val{rest}, e.nonZero(rest)
		})
	})
	if results == nil {
		return nil
	}
	return e.byChunk(func(c int) val {
		return e.choose(mask[c], e.load(e.vector(t, e.chunk), e.laneOf(results, t, e.i32(c*e.chunk))), e.constant(t, 0))
	})
}

// laneArray puts x on the stack, where a lane is quicker to find than in a register.
func (e *emitter) laneArray(x lanes) val {
	t := elemType(x[0].Type())
	array := e.newLaneArray(t)
	for c, chunk := range x {
		e.store(e.laneOf(array, t, e.i32(c*e.chunk)), chunk)
	}
	return array
}

func (e *emitter) newLaneArray(t types.Type) val {
	room := e.entry.NewAlloca(types.NewArray(uint64(e.Width), t))
	room.Align = cacheLine
	return e.entry.NewBitCast(room, types.I8Ptr)
}

func (e *emitter) laneOf(array val, t types.Type, lane val) val {
	return e.advance(array, e.mul(lane, e.like(lane, int64(bitsIn(t)/8))))
}
