package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// chosen is one of several places, by a tag that counts from 1.
type chosen struct {
	tag    *ir.Value
	places []place
	t      *ir.Type
}

func (b *body) choice(e *typed.Choice) place {
	p := &chosen{tag: b.expr(e.Tag), t: b.typeOf(e.T)}
	for _, option := range e.Places {
		p.places = append(p.places, b.place(option))
	}
	b.Pos = e.At
	return p
}

// dispatch appends a switch with an arm for each place. The default is left to the caller.
func (p *chosen) dispatch(b *body, arm func(construct *ir.Value, option place)) *ir.Value {
	labels := make([][]ir.Bits, len(p.places))
	for i := range labels {
		labels[i] = []ir.Bits{ir.Bits(i + 1)}
	}
	s := b.Switch(p.tag, labels)
	for i, option := range p.places {
		b.Arm(s, i, func() { arm(s, option) })
	}
	return s
}

func (p *chosen) load(b *body) *ir.Value {
	s := p.dispatch(b, func(s *ir.Value, option place) { b.Exit(s, option.load(b)) })
	b.Arm(s, len(p.places), func() { b.Exit(s, b.zero(p.t)) })
	return b.Func.AddResult(s, p.t)
}

func (p *chosen) store(b *body, x *ir.Value) {
	b.Arm(p.dispatch(b, func(_ *ir.Value, option place) { option.store(b, x) }), len(p.places), nil)
}
