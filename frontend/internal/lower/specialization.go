package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

func isSpecialization(v *typed.Var) bool {
	return v.Attrs.Has(typed.AttrSpecialization)
}

func (l *lowerer) declareSpecialization(v *typed.Var) *parameter {
	t := l.typeOf(v.Type)
	g := l.m.NewGlobal(v.Name, ir.Special, t)
	g.Pos = v.Pos
	if t.Kind != ir.Number {
		l.diags.Errorf(v.Pos, "a specialization constant must be a scalar, but %s is %s", v.Name, v.Type)
	} else if init := l.prog.Init(v); init == nil {
		g.Init = l.m.Zero(t)
	} else if g.Init = l.constant(init); g.Init == nil {
		l.diags.Errorf(init.Pos(), "the default of the specialization constant %s must be a constant", v.Name)
	}
	return &parameter{typ: v.Type, global: g}
}

// numberSpecializations gives each specialization constant its id, or else the first that is free.
func (l *lowerer) numberSpecializations(globals []*typed.Var) {
	var ids ranges
	var open []*ir.Global
	for _, v := range globals {
		if !isSpecialization(v) {
			continue
		}
		g := l.host.uniforms[v].parameter.global
		hasID := func(a typed.Attr) bool { return a.Kind == typed.AttrSpecialization && len(a.Args) > 0 }
		if i := slices.IndexFunc(v.Attrs, hasID); i >= 0 {
			a := &v.Attrs[i]
			g.Binding.Index = l.intArgument(a, 0)
			ids.take(g.Binding.Index, 1)
		} else {
			open = append(open, g)
		}
	}
	for _, g := range open {
		g.Binding.Index = ids.takeFree(1)
	}
}
