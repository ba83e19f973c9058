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
	return e.updateAt(e.placeOf(addr), u, operands, e.usesLeft[v.ID] > 0)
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
	index := operand{lanes: e.read(false, field)[0], shape: analysis.Varying()}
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
	// Indices are half as wide as addresses.
	places, address := e.spread(a.index), func(index val) val { return e.address(a, f, index, 0) }
	if a.arrangement == perLane || !a.base.isUniform() {
		places = e.byChunk(func(c int) val { return e.address(a, f, places[c], c) })
		address = func(addr val) val { return addr }
	} else if u.op == ir.OpAtomic && u.scalar.IsInteger() && !u.private {
		return e.updateByAddress(u, mask, places, address, operands[0], wanted)
	}
	operands = append([]lanes{places}, operands...)
	one := func(args []val) val {
		if old := e.updateOne(u, address(args[0]), args[1:]); wanted {
			return old
		}
		return nil
	}
	if u.private && !wanted {
		e.everyLane(mask, operands, one)
		return nil
	}
	return e.laneByLane(mask, operands, one)
}

// updateByAddress goes to memory once for each address, as threads that fight over a few counters should.
func (e *emitter) updateByAddress(u update, mask, indices lanes, address func(val) val, x lanes, wanted bool) lanes {
	r, t := e.reducer(u.combine, u.scalar), typeOf(u.scalar)
	index, operand, results := e.laneReader(indices), e.laneReader(x), e.newLaneArray(t)
	todo := e.bitsOf(e.concat(mask))
	e.when(e.nonZero(todo), func() {
		e.repeat([]val{todo}, func(state []val) ([]val, val) {
			at := index(e.lowestLane(state[0]))
			alike := e.and(state[0], e.bitsOf(e.concat(e.each2(e.equal, indices, lanes{at}))))
			total := e.eachLane(alike, []val{r.identity}, func(lane val, total []val) []val {
				return []val{r.combine(total[0], operand(lane))}
			})
			old := e.updateOne(u, address(at), total)
			if wanted {
				e.eachLane(alike, []val{old}, func(lane val, old []val) []val {
					e.store(e.laneOf(results, t, lane), old[0])
					return []val{r.combine(old[0], operand(lane))}
				})
			}
			rest := e.xor(state[0], alike)
			return []val{rest}, e.nonZero(rest)
		})
	})
	return e.fromLaneArray(results, t, mask)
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
	expected, desired := e.spread(operands[0]), e.laneReader(operands[1])
	t, todo := typeOf(u.scalar), e.bitsOf(e.concat(mask))
	start := append([]val{todo}, e.spread(lanes{e.constant(t, 0)})...)
	return e.repeat(start, func(state []val) ([]val, val) {
		todo, now := state[0], e.updateOne(update{op: ir.OpAtomicLoad, scalar: u.scalar, private: u.private}, addr, nil)
		hopeful := e.and(todo, e.bitsOf(e.concat(e.each2(e.equal, expected, lanes{now}))))
		first := e.and(hopeful, e.sub(e.like(todo, 0), hopeful))
		served := e.and(todo, e.or(first, e.sub(first, e.like(todo, 1))))
		served = e.either(e.nonZero(hopeful), func() []val {
			found := e.updateOne(u, addr, []val{now, desired(e.lowestLane(first))})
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
