package legalize

import "github.com/slir-lang/slir/ir"

// maxUnrolledCopy is the longest array that is copied element by element, without a loop.
const maxUnrolledCopy = 64

// A view is memory as the source saw it, before its unions were lowered.
type view struct {
	typ  *ir.Type  // in a union, always laid out
	addr *ir.Value // of the view or, in a union, of the union's words
	// In a union, the view starts at word offset + index.
	offset int
	index  *ir.Value // an i32, or nil
	member bool
}

func (p view) inUnion() bool   { return p.member || p.typ.Kind == ir.Union }
func (p view) word() ir.Scalar { return p.addr.Type.Elem.Elem.Scalar }

// isWholeUnion reports whether the words at addr are the view's value as they stand. In a
// buffer, padding may add to them.
func (p view) isWholeUnion() bool {
	return !p.member && p.typ.Kind == ir.Union && p.addr.Type.Elem.Layout == nil
}

// enter returns the view at an address that pointed to t.
func (u *unionLowering) enter(addr *ir.Value, t *ir.Type) view {
	if t.Kind == ir.Union && t.Layout == nil {
		t = u.cLayout(t)
	}
	return view{typ: t, addr: addr}
}

func (u *unionLowering) part(b *ir.Builder, p view, i int) view {
	if !p.inUnion() {
		return u.enter(b.PartAddr(p.addr, i), p.typ.Part(i))
	}
	return view{p.typ.Part(i), p.addr, p.offset + p.typ.Offset(i)/p.word().Size(), p.index, true}
}

func (u *unionLowering) elem(b *ir.Builder, p view, i *ir.Value) view {
	if !p.inUnion() {
		return u.enter(b.ElemAddr(p.addr, i), p.typ.Elem)
	}
	if n, constant := i.ConstInt(); constant && 0 <= n && n < int64(p.typ.Len) {
		return u.part(b, p, int(n))
	}
	index := b.Convert(i, ir.I32)
	stride := p.typ.Stride() / p.word().Size()
	if stride != 1 {
		index = b.Op(ir.OpMul, index, b.Int(stride))
	}
	if p.index != nil {
		index = b.Op(ir.OpAdd, p.index, index)
	}
	// An index past its own array must be past the union too, or it would reach a neighbour.
	if words := p.addr.Type.Elem.Len; stride != 1 || p.typ.Len != words {
		inside := b.Op(ir.OpLt, b.Convert(i, ir.U32), b.Uint(p.typ.Len))
		index = b.Select(inside, index, b.Int(words))
	}
	return view{p.typ.Elem, p.addr, p.offset, index, true}
}

// wordAddr returns the address of word i of a view in a union.
func (p view) wordAddr(b *ir.Builder, i int) *ir.Value {
	switch at := b.Int(p.offset + i); {
	case p.index == nil:
		return b.ElemAddr(p.addr, at)
	case at.IsZero():
		return b.ElemAddr(p.addr, p.index)
	default:
		return b.ElemAddr(p.addr, b.Op(ir.OpAdd, p.index, at))
	}
}

// asValue returns the view in the shape of its value: a union as its words.
func (u *unionLowering) asValue(p view) view {
	if p.typ.Kind == ir.Union {
		p.typ, p.member = u.cLayout(u.words(u.cLayout(p.typ))), true
	}
	return p
}

func (u *unionLowering) load(b *ir.Builder, p view) *ir.Value {
	p = u.asValue(p)
	t := u.typ(p.typ.Plain())
	switch {
	case !p.inUnion() && !p.typ.HoldsUnion():
		return b.Load(p.addr)
	case t.Kind == ir.Number:
		return fromWords(b, p, 0, t.Scalar)
	case t.Len <= maxUnrolledCopy:
		return b.Assemble(t, func(i int) *ir.Value { return u.load(b, u.part(b, p, i)) })
	}
	temp := b.Var("", t)
	b.Count(b.Int(t.Len), func(i *ir.Value) { b.Store(b.ElemAddr(temp, i), u.load(b, u.elem(b, p, i))) })
	return b.Load(temp)
}

func (u *unionLowering) store(b *ir.Builder, p view, x *ir.Value) {
	p = u.asValue(p)
	switch {
	case !p.inUnion() && !p.typ.HoldsUnion():
		b.Store(p.addr, x)
	case x.Type.Kind == ir.Number:
		toWords(b, p, 0, x)
	case x.Type.Len <= maxUnrolledCopy:
		for i := range x.Type.NumParts() {
			u.store(b, u.part(b, p, i), b.Extract(x, i))
		}
	default:
		temp := b.Var("", x.Type)
		b.Store(temp, x)
		b.Count(b.Int(x.Type.Len), func(i *ir.Value) { u.store(b, u.elem(b, p, i), b.Load(b.ElemAddr(temp, i))) })
	}
}

// pieces returns the number or vector as which a scalar is cast to words. Eight bytes are more
// than a vector holds, so they go by way of two u32.
func pieces(b *ir.Builder, s, word ir.Scalar) *ir.Type {
	if n := s.Size() / word.Size(); n <= 4 {
		return b.Vector(word, n)
	}
	return b.Vector(ir.U32, 2)
}

// fromWords reads the scalar that starts at word i of a view.
func fromWords(b *ir.Builder, p view, i int, s ir.Scalar) *ir.Value {
	switch s {
	case p.word():
		return b.Load(p.wordAddr(b, i))
	case ir.Bool:
		return b.Convert(fromWords(b, p, i, ir.U32), ir.Bool)
	}
	t := pieces(b, s, p.word())
	step := t.Scalar.Size() / p.word().Size()
	return b.Bitcast(b.Assemble(t, func(j int) *ir.Value { return fromWords(b, p, i+j*step, t.Scalar) }), b.Number(s))
}

// toWords writes the number x from word i of a view on.
func toWords(b *ir.Builder, p view, i int, x *ir.Value) {
	switch s := x.Type.Scalar; s {
	case p.word():
		b.Store(p.wordAddr(b, i), x)
	case ir.Bool:
		toWords(b, p, i, b.Convert(x, ir.U32))
	default:
		x = b.Bitcast(x, pieces(b, s, p.word()))
		for j := range x.Type.Lanes() {
			toWords(b, p, i+j*x.Type.Scalar.Size()/p.word().Size(), b.Extract(x, j))
		}
	}
}

// atomic lowers an atomic op on a member, which must be one word.
func (u *unionLowering) atomic(b *ir.Builder, p view, v *ir.Value) {
	t, word := p.typ, b.Number(p.word())
	if t.Size() != word.Size() {
		u.diags.Unsupportedf(v.Pos, "an atomic operation on a member of a union that also has a narrower scalar")
		if v.Op != ir.OpAtomicStore {
			v.ReplaceWith(b.Undef(t))
		}
		return
	}
	addr := p.wordAddr(b, 0)
	dependsOnType := t.Scalar.IsFloat() || v.Combine() == ir.CombineMin || v.Combine() == ir.CombineMax
	if v.Op == ir.OpAtomic && t != word && dependsOnType {
		v.ReplaceWith(combineByExchange(b, addr, v.Combine().Op(), v.Args[1]))
		return
	}
	args := []*ir.Value{addr}
	for _, arg := range v.Args[1:] {
		args = append(args, b.Bitcast(arg, word))
	}
	if v.Op == ir.OpAtomicStore {
		b.Op(v.Op, args...)
	} else {
		v.ReplaceWith(b.Bitcast(b.EmitImm(v.Op, word, v.Imm, args...), t))
	}
}

// combineByExchange combines x into a word of another type, and returns the old value.
func combineByExchange(b *ir.Builder, addr *ir.Value, op ir.Op, x *ir.Value) *ir.Value {
	word := addr.Type.Elem
	loop := b.Loop(func(loop *ir.Value) {
		expected := loop.Ctl.Params[0]
		old := b.Bitcast(expected, x.Type)
		found := b.Emit(ir.OpAtomicCompareExchange, word, addr, expected, b.Bitcast(b.Op(op, old, x), word))
		b.If(b.Op(ir.OpEq, found, expected), func() { b.Exit(loop, old) }, nil)
		b.Next(loop, found)
	}, b.Emit(ir.OpAtomicLoad, word, addr))
	return b.Func.AddResult(loop, x.Type)
}
