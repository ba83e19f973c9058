package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// spreadNonUniform marks each index into an array of resources that is computed from a marked
// value, through calls, loops and variables. The targets look only at the index itself.
func spreadNonUniform(m *ir.Module) {
	differs := analysis.MarkedNonUniform(m)
	if differs == nil {
		return
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			choosesHandle := v.Op == ir.OpElemAddr && v.Type.Space == ir.Handle
			if choosesHandle && differs[v.Args[1]] && v.Args[1].Op != ir.OpNonUniform {
				v.Args[1] = b.Op(ir.OpNonUniform, v.Args[1])
			}
			b.Keep(v)
		})
	}
}
