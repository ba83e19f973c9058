package llvm

import "github.com/llir/llvm/ir/types"

func (b *builder) maskedLoad(elem types.Type, addr, mask val) val {
	t := b.shaped(mask, elem)
	if is(mask, 1) {
		return b.load(t, addr)
	}
	return b.callIntrinsic("masked.load."+mangle(t)+".p0"+mangle(t),
		t, b.typed(addr, t), b.i32(1), mask, b.constant(t, 0))
}

func (b *builder) maskedStore(addr, x, mask val) {
	if t := x.Type(); is(mask, 1) {
		b.store(addr, x)
	} else {
		b.callIntrinsic("masked.store."+mangle(t)+".p0"+mangle(t), types.Void, x, b.typed(addr, t), b.i32(1), mask)
	}
}

func (b *builder) hasGather(t types.Type) bool { return b.target.avx512 && bitsIn(t) >= 32 }

// gatherFields loads chunk c of any access. The lanes beyond wanted get zero.
func (e *emitter) gatherFields(a *access, c int, wanted lanes) []val {
	return a.eachField(func(f field) val {
		mask := e.and(e.inside(a, f, c), wanted.at(c))
		if e.hasGather(a.elem) || !a.base.isUniform() {
			return e.gather(a.elem, e.address(a, f, a.index.at(c), c), mask)
		}
		return e.gatherByOffsets(a, f, c, e.splat(mask, e.chunk))
	})
}

// gatherInLoop is gatherFields in a fraction of the code, for where it seldom runs. The lanes share their memory.
func (e *emitter) gatherInLoop(a *access, c int, wanted lanes) []val {
	mask := e.splat(e.and(a.valid.at(c), wanted.at(c)), e.chunk)
	index, todo := e.laneReader(lanes{a.index.at(c)}), e.bitsOf(mask)
	rows := a.eachField(func(field) val { return e.newLaneArray(a.elem) })
	e.when(e.nonZero(todo), func() {
		e.eachLane(todo, nil, func(lane val, _ []val) []val {
			one := *a
			one.index, one.valid = lanes{index(lane)}, lanes{e.constant(types.I1, 1)}
			for i, f := range a.fields {
				e.store(e.laneOf(rows[i], a.elem, lane), e.load(a.elem, e.guarded(&one, f, 0, e.zeroes())))
			}
			return nil
		})
	})
	for i, row := range rows {
		rows[i] = e.choose(mask, e.load(e.vector(a.elem, e.chunk), row), e.constant(a.elem, 0))
	}
	return rows
}

// gatherByOffsets loads a field lane by lane, from one base. Offsets are half as wide as addresses.
// Idle lanes read at index 0, which is in bounds if any other is.
func (e *emitter) gatherByOffsets(a *access, f field, c int, mask val) val {
	start, offsets := e.split(a, f, e.splat(a.index.at(c), e.chunk), c)
	start = e.choose(e.any(mask), start, e.zeroes())
	offset := e.laneReader(lanes{e.choose(mask, offsets, e.i32(0))})
	x := e.assemble(e.chunk, func(i int) val {
		return e.load(a.elem, e.advance(start, e.resize(offset(e.i32(i)), 64, false)))
	})
	return e.choose(mask, x, e.like(x, 0))
}

// Where there is no instruction for a gather or a scatter, LLVM would branch on each lane.
// Sending the idle ones to a harmless address is faster, and quicker to compile.

func (e *emitter) gather(elem types.Type, addrs, mask val) val {
	t, mask := e.vector(elem, e.chunk), e.splat(mask, e.chunk)
	if e.hasGather(elem) {
		addrs = e.typed(addrs, elem)
		return e.callIntrinsic("masked.gather."+mangle(t)+"."+mangle(addrs.Type()),
			t, addrs, e.i32(1), mask, e.constant(t, 0))
	}
	addrs = e.choose(mask, addrs, e.zeroes())
	return e.assemble(e.chunk, func(i int) val { return e.load(elem, e.element(addrs, e.i32(i))) })
}

func (e *emitter) scatter(addrs, x, mask val) {
	if t := x.Type(); e.hasGather(t) {
		addrs = e.typed(addrs, elemType(t))
		e.callIntrinsic("masked.scatter."+mangle(t)+"."+mangle(addrs.Type()), types.Void, x, addrs, e.i32(1), mask)
		return
	}
	addrs = e.choose(mask, addrs, e.sink())
	for i := range e.chunk {
		e.store(e.element(addrs, e.i32(i)), e.element(x, e.i32(i)))
	}
}
