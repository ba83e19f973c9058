package host

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// IsSpecialization reports whether v is a specialization constant.
func IsSpecialization(v *typed.Var) bool {
	return v.Attrs.Has(typed.AttrSpecialization)
}

func (h *Boundary) declareSpecialization(v *typed.Var) *Parameter {
	t := h.lowering.TypeOf(v.Type)
	g := h.m.NewGlobal(v.Name, ir.Special, t)
	g.Pos = v.Pos
	switch init := h.prog.Init(v); {
	case t.Kind != ir.Number:
		h.diags.Errorf(v.Pos, "a specialization constant must be a scalar, but %s is %s", v.Name, v.Type)
	case init == nil:
		g.Init = h.m.Zero(t)
	default:
		g.Init = h.lowering.Constant(init)
		if g.Init == nil {
			h.diags.Errorf(init.Pos(), "the default of the specialization constant %s must be a constant", v.Name)
		}
	}
	return &Parameter{Type: v.Type, Global: g}
}

// numberSpecializations gives each specialization constant its id, or else the first that is free.
func (h *Boundary) numberSpecializations(globals []*typed.Var) {
	var ids ranges
	var open []*ir.Global
	for _, v := range globals {
		if !IsSpecialization(v) {
			continue
		}
		g := h.uniforms[v].Parameter.Global
		hasID := func(a typed.Attr) bool { return a.Kind == typed.AttrSpecialization && len(a.Args) > 0 }
		if i := slices.IndexFunc(v.Attrs, hasID); i >= 0 {
			a := &v.Attrs[i]
			g.Binding.Index = h.intArgument(a, 0)
			ids.take(g.Binding.Index, 1)
		} else {
			open = append(open, g)
		}
	}
	for _, g := range open {
		g.Binding.Index = ids.takeFree(1)
	}
}
