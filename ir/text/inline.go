package text

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// usesInlineSPIRV reports whether m has an op, a type or a field for one target, which came with version 2.
func usesInlineSPIRV(m *ir.Module) (found bool) {
	if !m.MayHaveInlineSPIRV() {
		return false
	}
	seen := map[*ir.Type]bool{}
	var visit func(t *ir.Type)
	visit = func(t *ir.Type) {
		if t == nil || seen[t] {
			return
		}
		seen[t] = true
		found = found || t.Kind == ir.Opaque
		visit(t.Elem)
		for _, f := range t.Fields {
			found = found || f.Decorations != ""
			visit(f.Type)
		}
	}
	for _, g := range m.Globals {
		visit(g.Type())
	}
	for _, f := range m.Funcs {
		visit(f.Result)
		for _, p := range f.Params {
			visit(p.Type)
		}
		f.Walk(func(v *ir.Value) {
			found = found || v.Op.Class() == ir.ClassTarget
			for _, x := range append(slices.Clip(v.Args), v) {
				visit(x.Type)
			}
		})
	}
	return found
}

// opaqueType reads <"assembly", size, alignment, types...>.
func (p *parser) opaqueType() *ir.Type {
	var d ir.Definition
	p.expect("<")
	d.Assembly = p.quoted()
	for _, n := range []*int{&d.Size, &d.Align} {
		p.expect(",")
		*n = p.count()
	}
	for p.accept(",") {
		d.Types = append(d.Types, p.storedType())
	}
	p.expect(">")
	return p.m.Opaque(d)
}
