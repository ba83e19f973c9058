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

// Where there is no instruction for a gather or a scatter, LLVM would branch on each lane.
// Sending the idle ones to a harmless address is faster, and quicker to compile.

func (e *emitter) gather(elem types.Type, addrs, mask val) val {
	t, mask := e.vector(elem, e.chunk), e.splat(mask, e.chunk)
	if e.target.avx512 && bitsIn(elem) >= 32 {
		addrs = e.typed(addrs, elem)
		return e.callIntrinsic("masked.gather."+mangle(t)+"."+mangle(addrs.Type()),
			t, addrs, e.i32(1), mask, e.constant(t, 0))
	}
	addrs = e.choose(mask, addrs, e.zeroes())
	return e.assemble(e.chunk, func(i int) val { return e.load(elem, e.element(addrs, e.i32(i))) })
}

func (e *emitter) scatter(addrs, x, mask val) {
	if t := x.Type(); e.target.avx512 && bitsIn(t) >= 32 {
		addrs = e.typed(addrs, elemType(t))
		e.callIntrinsic("masked.scatter."+mangle(t)+"."+mangle(addrs.Type()), types.Void, x, addrs, e.i32(1), mask)
		return
	}
	addrs = e.choose(mask, addrs, e.sink())
	for i := range e.chunk {
		e.store(e.element(addrs, e.i32(i)), e.element(x, e.i32(i)))
	}
}
