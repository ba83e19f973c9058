package llvm

import ll "github.com/llir/llvm/ir"

// These build the branches and loops that the emitter needs for itself.

// leaveIf branches to a block if cond holds, which is rare, and otherwise goes on.
func (b *builder) leaveIf(cond val, to *ll.Block) {
	rest := newBlock()
	b.block.NewCondBr(b.expect(cond, false), to, rest)
	b.enter(rest)
}

func (b *builder) expect(cond val, likely bool) val {
	outcome := b.like(cond, 0)
	if likely {
		outcome = b.like(cond, 1)
	}
	return b.intrinsic("expect", cond, outcome)
}

// either returns what fast gives if cond holds, which is likely, and else what slow gives.
func (b *builder) either(cond val, fast, slow func() []val) []val {
	if is(cond, 1) {
		return fast()
	}
	yes, no, join := newBlock(), newBlock(), newBlock()
	b.block.NewCondBr(b.expect(cond, true), yes, no)
	b.enter(yes)
	xs, xFrom := fast(), b.block
	b.block.NewBr(join)
	b.enter(no)
	ys, yFrom := slow(), b.block
	b.goTo(join)
	results := make([]val, len(xs))
	for i := range xs {
		results[i] = join.NewPhi(ll.NewIncoming(xs[i], xFrom), ll.NewIncoming(ys[i], yFrom))
	}
	return results
}

// when runs body if cond holds, which is likely.
func (b *builder) when(cond val, body func()) {
	b.either(cond, func() []val {
		body()
		return nil
	}, func() []val { return nil })
}

// count runs body for each multiple of step below end.
func (b *builder) count(end val, step int, body func(at val)) {
	b.when(b.nonZero(end), func() {
		b.repeat([]val{b.i32(0)}, func(state []val) ([]val, val) {
			body(state[0])
			next := b.add(state[0], b.i32(step))
			return []val{next}, b.below(next, end)
		})
	})
}

// repeat runs body at least once. It returns the next round's state and whether there is one;
// repeat returns the last such state.
func (b *builder) repeat(state []val, body func(state []val) (next []val, again val)) []val {
	from, head, done := b.block, newBlock(), newBlock()
	b.goTo(head)
	phis := make([]val, len(state))
	for i, x := range state {
		phis[i] = head.NewPhi(ll.NewIncoming(x, from))
	}
	next, again := body(phis)
	for i, x := range next {
		addIncoming(phis[i], x, b.block)
	}
	b.block.NewCondBr(again, head, done)
	b.enter(done)
	return next
}

func addIncoming(phi, x val, from *ll.Block) {
	p := phi.(*ll.InstPhi)
	p.Incs = append(p.Incs, ll.NewIncoming(x, from))
}
