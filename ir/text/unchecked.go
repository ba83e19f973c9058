package text

import (
	"strconv"

	"github.com/slir-lang/slir/ir"
)

// hasUnchecked reports whether any instruction has #unchecked, which came with version 2.
func hasUnchecked(m *ir.Module) (found bool) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) { found = found || v.Unchecked != 0 })
	}
	return found
}

func (p *printer) valueAttributes(v *ir.Value) {
	p.flags(uint64(v.Flags), valueFlags)
	for _, name := range v.Unchecked.Names() {
		p.put(" #unchecked(", strconv.Quote(name), ")")
	}
	if v.Op == ir.OpLoop && v.MaxIters() != 0 {
		p.putf(" #max_iters(%d)", v.MaxIters())
	}
	p.scope("scope", v.Scope)
	p.position(v.Pos)
}

// unchecked returns the reader of #unchecked.
func (p *parser) unchecked(v *ir.Value) func() {
	return p.parens(func() {
		name := p.quoted()
		if ir.HazardNamed(name) == 0 {
			p.fail("the sanitizer has no report %q", name)
		}
		v.Unchecked |= ir.HazardNamed(name)
	})
}
