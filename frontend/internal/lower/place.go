package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A place is an expression whose bases and indices have been evaluated. It can be read and
// written any number of times.
type place interface {
	load(b *body) *ir.Value
	store(b *body, x *ir.Value)
}

// A divisible place knows a better way to its parts than to load and store the whole.
type divisible interface {
	place
	field(b *body, i int) place
	elem(b *body, i *ir.Value) place
}

// An addressable place can be passed to a __ref parameter. The address may be nil.
type addressable interface {
	place
	address(b *body) *ir.Value
}

// place evaluates the bases and indices of e. Any expression will do: one that cannot be
// assigned gives a place that can only be read.
func (b *body) place(e typed.Expr) place {
	if p := b.resourcePlace(e); p != nil {
		return p
	}
	switch e := e.(type) {
	case *typed.Name:
		b.Pos = e.At
		return b.variable(e.Var)
	case *typed.Field:
		base := b.place(e.X)
		b.Pos = e.At
		if e.X.Type().IsAddress() {
			return base // a pointer is nothing but its address
		}
		return b.field(base, e.Index)
	case *typed.Index:
		base, i := b.place(e.X), b.expr(e.I)
		b.Pos = e.At
		if t := e.X.Type(); t.Kind == typed.Vector && t.Len() == 1 {
			return base
		}
		return b.elem(base, i)
	case *typed.Swizzle:
		base := b.place(e.X)
		b.Pos = e.At
		if e.T.Kind == typed.Struct {
			return &regrouped{b.field(base, 0), e.Picks, b.typeOf(e.T)}
		}
		return b.swizzle(base, selection{b.typeOf(e.X.Type()), b.typeOf(e.T), e.Picks})
	case *typed.BitField:
		return &bitField{b.place(e.X), e}
	case *typed.Access:
		return b.access(e)
	case *typed.Deref:
		if e.X.Type().IsPointer() {
			return b.derefPointer(e)
		}
		return b.deref(e)
	case *typed.Choice:
		return b.choice(e)
	case *typed.Assign:
		return b.assign(e)
	case *typed.Update:
		return b.update(e)
	case *typed.Construct:
		if e.T.Kind == typed.Pack {
			return b.gatherPack(e)
		}
	case *typed.Temp:
		return memory{b.spill(b.expr(e.X))}
	case *typed.Unwrap:
		return b.payload(b.place(e.X), e.X.Type(), e.T)
	}
	return value{b.expr(e)}
}

func (b *body) variable(v *typed.Var) place {
	if v.Attrs.HasInlineSPIRV() {
		return b.annotated(v)
	}
	return b.plainVariable(v)
}

func (b *body) plainVariable(v *typed.Var) place {
	if p, ok := b.vars[v]; ok {
		return p
	}
	if v.Storage == typed.Uniform {
		return b.uniform(v)
	}
	return b.static(v)
}

// field returns field i of a struct or union.
func (b *body) field(p place, i int) place {
	if d, ok := p.(divisible); ok {
		return d.field(b, i)
	}
	return narrow(p, func(b *body, whole place) place { return b.field(whole, i) })
}

// elem returns an element of an array, a row of a matrix or a component of a vector.
func (b *body) elem(p place, i *ir.Value) place {
	switch s := i.Type.Scalar; {
	case s.IsSigned():
		i = b.convert(i, ir.I32)
	case s != ir.U32:
		i = b.convert(i, ir.U32)
	}
	if d, ok := p.(divisible); ok {
		return d.elem(b, i)
	}
	return narrow(p, func(b *body, whole place) place { return b.elem(whole, i) })
}

// memory is the place at an address.
type memory struct{ addr *ir.Value }

func (p memory) load(b *body) *ir.Value          { return b.Load(p.addr) }
func (p memory) store(b *body, x *ir.Value)      { b.Store(p.addr, x) }
func (p memory) field(b *body, i int) place      { return memory{b.FieldAddr(p.addr, i)} }
func (p memory) elem(b *body, i *ir.Value) place { return memory{b.ElemAddr(p.addr, i)} }
func (p memory) address(*body) *ir.Value         { return p.addr }

// value is a place that is never written.
type value struct{ x *ir.Value }

func (p value) load(*body) *ir.Value { return p.x }

// store forgets x. Only the write-back to a temporary object comes here.
func (p value) store(*body, *ir.Value) {}

func (p value) field(b *body, i int) place {
	if p.x.Type.Kind == ir.Union {
		return memory{b.FieldAddr(b.spill(p.x), i)}
	}
	return value{b.Extract(p.x, i)}
}

func (p value) elem(b *body, i *ir.Value) place {
	t := p.x.Type
	switch n, fixed := i.ConstInt(); {
	case fixed && 0 <= n && n < int64(t.Len):
		return value{b.Extract(p.x, int(n))}
	case t.Kind == ir.Vector:
		return value{b.Emit(ir.OpIndex, t.Elem, p.x, i)}
	case p.x.IsConst():
		return memory{b.ElemAddr(b.table(p.x, "table").Addr, i)}
	}
	return memory{b.ElemAddr(b.spill(p.x), i)}
}

// within is a part, at any depth, of a place that can only be read and written whole, such
// as a property. A store reads the whole anew, so that it cannot undo another store.
type within struct {
	whole place
	part  func(b *body, whole place) place
}

func narrow(p place, part func(*body, place) place) place {
	outer, ok := p.(*within)
	if !ok {
		return &within{p, part}
	}
	return &within{outer.whole, func(b *body, whole place) place { return part(b, outer.part(b, whole)) }}
}

func (p *within) load(b *body) *ir.Value { return p.part(b, value{p.whole.load(b)}).load(b) }

func (p *within) store(b *body, x *ir.Value) {
	whole := memory{b.spill(p.whole.load(b))}
	p.part(b, whole).store(b, x)
	p.whole.store(b, whole.load(b))
}

// converted is an argument whose scalar differs from that of its out or inout parameter.
type converted struct {
	base     place
	from, to ir.Scalar
}

func (p *converted) load(b *body) *ir.Value     { return b.convert(p.base.load(b), p.to) }
func (p *converted) store(b *body, x *ir.Value) { p.base.store(b, b.convert(x, p.from)) }

// bitField is a run of bits in an integer.
type bitField struct {
	word place
	*typed.BitField
}

func (p *bitField) load(b *body) *ir.Value {
	x := p.word.load(b)
	s := x.Type.Scalar
	if p.T.Scalar.IsSigned() {
		x = b.convert(x, s.Signed())
		x = b.shift(ir.OpShl, x, s.Width()-p.Offset-p.Width)
		x = b.shift(ir.OpShr, x, s.Width()-p.Width)
	} else {
		x = b.shift(ir.OpShr, b.convert(x, s.Unsigned()), p.Offset)
		x = b.op(ir.OpAnd, x, b.Const(x.Type, p.ones()))
	}
	return b.convert(x, p.T.Scalar)
}

func (p *bitField) store(b *body, x *ir.Value) {
	word := p.word.load(b)
	if word.Op == ir.OpLoad {
		word.Flags |= ir.Implicit // the other bits may well be uninitialized
	}
	t := word.Type
	bits := b.op(ir.OpAnd, b.convert(x, t.Scalar), b.Const(t, p.ones()))
	others := b.op(ir.OpAnd, word, b.Const(t, t.Scalar.Ones()&^(p.ones()<<p.Offset)))
	p.word.store(b, b.op(ir.OpOr, others, b.shift(ir.OpShl, bits, p.Offset)))
}

func (p *bitField) ones() ir.Bits { return 1<<p.Width - 1 }
