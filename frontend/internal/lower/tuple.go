package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// gathered is a pack of places, such as the arguments for a pack of out parameters.
type gathered struct {
	parts []place
	t     *ir.Type
}

func (b *body) gatherPack(e *typed.Construct) place {
	p := &gathered{t: b.typeOf(e.T)}
	for _, arg := range e.Args {
		p.parts = append(p.parts, b.argument(arg, typed.InOut).place)
	}
	return p
}

func (p *gathered) load(b *body) *ir.Value {
	return b.Assemble(p.t, func(i int) *ir.Value { return p.parts[i].load(b) })
}

func (p *gathered) store(b *body, x *ir.Value) {
	for i, part := range p.parts {
		part.store(b, b.Extract(x, i))
	}
}

// regrouped is a swizzle of a tuple, whose elements are the fields of its one field.
type regrouped struct {
	elements place
	picks    []int
	t        *ir.Type
}

func (p *regrouped) load(b *body) *ir.Value {
	return b.Construct(p.t, b.Assemble(p.t.Part(0), func(i int) *ir.Value {
		return b.field(p.elements, p.picks[i]).load(b)
	}))
}

func (p *regrouped) store(b *body, x *ir.Value) {
	elements := b.Extract(x, 0)
	for i, k := range p.picks {
		b.field(p.elements, k).store(b, b.Extract(elements, i))
	}
}
