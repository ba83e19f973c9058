package lower

import "github.com/slir-lang/slir/ir"

// A selection picks components of a number, vector or matrix, counted row by row, and
// arranges them as another.
type selection struct {
	from, to *ir.Type
	picks    []int
}

// swizzled is a selection from memory. A store touches only the components that it names.
type swizzled struct {
	base divisible // memory, or an outlet
	selection
}

func (b *body) swizzle(p place, s selection) place {
	switch p := p.(type) {
	case value:
		return value{s.apply(b, p.x)}
	case *swizzled:
		picks := make([]int, len(s.picks))
		for i, k := range s.picks {
			picks[i] = p.picks[k]
		}
		return b.swizzle(p.base, selection{p.from, s.to, picks})
	case memory, outlet:
		if s.to.Kind == ir.Number {
			return component(b, p, s.from, s.picks[0])
		}
		return &swizzled{p.(divisible), s}
	}
	return narrow(p, func(b *body, whole place) place { return b.swizzle(whole, s) })
}

// component returns scalar k of a number, vector or matrix of type t.
func component(b *body, p place, t *ir.Type, k int) place {
	if t.Kind == ir.Matrix {
		p, t, k = b.elem(p, b.Int(k/t.Cols())), t.Elem, k%t.Cols()
	}
	if t.Kind == ir.Vector {
		p = b.elem(p, b.Int(k))
	}
	return p
}

func (s selection) apply(b *body, x *ir.Value) *ir.Value {
	if s.to.Kind != ir.Matrix {
		return b.pick(x, s.to, s.picks)
	}
	cols := s.to.Cols()
	return b.Assemble(s.to, func(row int) *ir.Value { return b.pick(x, s.to.Elem, s.picks[row*cols:][:cols]) })
}

// pick returns the number or vector of type t that has these components of x.
func (b *body) pick(x *ir.Value, t *ir.Type, picks []int) *ir.Value {
	if x.Type.Kind != ir.Matrix && !x.IsConst() {
		return b.Swizzle(x, ir.MakeSwizzle(picks...))
	}
	if row, lanes, ok := oneRow(x.Type, picks); ok {
		return b.pick(b.Extract(x, row), t, lanes)
	}
	return b.Assemble(t, func(i int) *ir.Value { return component(b, value{x}, x.Type, picks[i]).load(b) })
}

// oneRow reports whether t is a matrix in which all picks lie in one row, and where in it.
func oneRow(t *ir.Type, picks []int) (row int, lanes []int, ok bool) {
	if t.Kind != ir.Matrix {
		return 0, nil, false
	}
	row = picks[0] / t.Cols()
	for _, k := range picks {
		if k/t.Cols() != row {
			return 0, nil, false
		}
		lanes = append(lanes, k%t.Cols())
	}
	return row, lanes, true
}

func (p *swizzled) load(b *body) *ir.Value { return p.apply(b, p.base.load(b)) }

func (p *swizzled) store(b *body, x *ir.Value) {
	for i, k := range p.picks {
		part := component(b, value{x}, p.to, i).load(b)
		component(b, p.base, p.from, k).store(b, part)
	}
}

func (p *swizzled) field(*body, int) place { panic("lower: a swizzle has no fields") }

func (p *swizzled) elem(b *body, i *ir.Value) place {
	if n, fixed := i.ConstInt(); fixed && 0 <= n && n < int64(p.to.Len) {
		lanes := p.to.Elem.Lanes()
		return b.swizzle(p.base, selection{p.from, p.to.Elem, p.picks[int(n)*lanes:][:lanes]})
	}
	if p.from.Kind != ir.Vector || p.to.Kind != ir.Vector {
		return narrow(p, func(b *body, whole place) place { return b.elem(whole, i) })
	}
	picks := b.Assemble(b.Vector(ir.I32, p.to.Len), func(k int) *ir.Value { return b.Int(p.picks[k]) })
	return p.base.elem(b, b.elem(value{picks}, i).load(b))
}
