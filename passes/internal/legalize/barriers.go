package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// InlineBarriers moves every barrier into its entry point, for targets that suspend there.
func InlineBarriers(m *ir.Module) {
	var effects analysis.Effects
	optimize.Inline(m, optimize.InlinePolicy{Required: func(f *ir.Func) bool { return effects.OfFunc(f).Barrier }}, nil)
}
