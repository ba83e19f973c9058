package lower

import "github.com/slir-lang/slir/ir"

// regrouped is a swizzle of a tuple, whose elements are the fields of its one field.
type regrouped struct {
	elements place
	picks    []int
	t        *ir.Type
}

func (p *regrouped) load(b *body) *ir.Value {
	return b.Construct(p.t, b.Assemble(p.t.Part(0), func(i int) *ir.Value { return b.field(p.elements, p.picks[i]).load(b) }))
}

func (p *regrouped) store(b *body, x *ir.Value) {
	elements := b.Extract(x, 0)
	for i, k := range p.picks {
		b.field(p.elements, k).store(b, b.Extract(elements, i))
	}
}
