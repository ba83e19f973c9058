package diagnose

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// These bound the numbers in a variable.
const maxNumbers, maxSharedNumbers = 1 << 28, 1 << 24

// Sizes reports the variables that are far larger than any device takes.
func Sizes(m *ir.Module, diags *diag.List) {
	check := func(pos diag.Pos, name string, addr *ir.Type) {
		kind, limit := "variable", maxNumbers
		if addr.Space == ir.Workgroup {
			kind, limit = "groupshared variable", maxSharedNumbers
		}
		if addr.Elem.Leaves() > limit {
			diags.Errorf(pos, "the %s '%s' is too large: the limit is %d numbers", kind, name, limit)
		}
	}
	for _, g := range m.Globals {
		if g.Length != nil {
			check(g.Pos, g.Name, m.Pointer(g.Space(), m.Array(g.Type().Elem, m.Count(g.Length))))
		} else if g.Space() != ir.Handle {
			check(g.Pos, g.Name, g.Addr.Type)
		}
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpVar {
				check(v.Pos, v.Name, v.Type)
			}
		})
	}
}
