package legalize

import "github.com/slir-lang/slir/ir"

// SpreadPrecise marks the arithmetic of each function that a precise call reaches, since no
// target's precise passes through a call. Other callers of the function share its care.
func SpreadPrecise(m *ir.Module) {
	var work []*ir.Func
	reached := map[*ir.Func]bool{}
	reach := func(v *ir.Value) {
		if v.Op == ir.OpCall && v.Flags&ir.Precise != 0 && !reached[v.Callee] {
			work, reached[v.Callee] = append(work, v.Callee), true
		}
	}
	for _, f := range m.Funcs {
		f.Walk(reach)
	}
	for i := 0; i < len(work); i++ {
		work[i].Walk(func(v *ir.Value) {
			if v.Op == ir.OpCall || v.Type.Scalar.IsFloat() {
				v.Flags |= ir.Precise
				reach(v)
			}
		})
	}
}
