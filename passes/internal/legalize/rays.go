package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// InlineHits moves every ignore_hit and accept_hit into its entry point. Shader targets copy
// the payload into a function and back out of it, and neither op returns to do the latter.
func InlineHits(m *ir.Module, diags *diag.List) {
	isAnyHit := func(f *ir.Func) bool { return f.Entry.Stage.Has(ir.CanJudgeHit) }
	if slices.ContainsFunc(m.Entries(), isAnyHit) {
		inlineReaching(m, diags, "ending an any-hit stage", func(v *ir.Value) bool { return v.Op.EndsInvocation() })
	}
}

// inlineStaticQueries moves every use of a global with a query into its entry point, where the
// global can become a variable.
func inlineStaticQueries(m *ir.Module, diags *diag.List) {
	if !slices.ContainsFunc(m.Globals, func(g *ir.Global) bool { return g.Type().HoldsQuery() }) {
		return
	}
	inlineReaching(m, diags, "using a static ray query", func(v *ir.Value) bool {
		return len(v.Args) > 0 && v.Args[0].Op == ir.OpGlobal && v.Args[0].Type.Elem.HoldsQuery()
	})
}

// inlineReaching inlines the functions that reach an instruction of some kind. What names that in an error.
func inlineReaching(m *ir.Module, diags *diag.List, what string, is func(*ir.Value) bool) {
	reaches := map[*ir.Func]bool{}
	for _, f := range analysis.NewCallGraph(m.Funcs).BottomUp {
		f.Walk(func(v *ir.Value) { reaches[f] = reaches[f] || is(v) || reaches[v.Callee] })
	}
	optimize.Inline(m, optimize.InlinePolicy{Required: func(f *ir.Func) bool { return reaches[f] }}, nil)
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if reaches[v.Callee] {
				diags.Unsupportedf(v.Pos, "%s in %s, which is too large to inline everywhere", what, v.Callee.Name)
			}
		})
	}
}
