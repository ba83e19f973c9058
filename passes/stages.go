package passes

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/legalize"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// checkStages reports what an entry point does that its stage cannot. Like dxc, it lets pass
// what constants rule out, since stages share functions such as this:
//
//	float4 fetch(float2 uv, bool inPixel) { if (inPixel) return t.Sample(s, uv); ... }
//
// It simplifies a copy to find out, so the level of optimization cannot change the verdict.
func checkStages(m *ir.Module, c *Context) {
	suspects := &diag.List{Files: m.Files}
	analysis.CheckStages(m, suspects)
	if !suspects.HasErrors() {
		return
	}
	simple := m.Clone()
	legalize.ChooseStages(simple, c.Diags)
	optimize.DeadGlobals(simple)
	optimize.Inline(simple, optimize.InlineEagerly(), nil)
	optimize.Localize(simple)
	o := &optimize.Optimizer{}
	o.Start(simple)
	for _, f := range simple.Funcs {
		for range 2 { // unrolling makes more indices constant
			o.Split(f)
			o.Promote(f)
			o.Number(f)
			o.Unroll(f)
		}
		o.DeadCode(f)
	}
	analysis.CheckStages(simple, c.Diags)
}
