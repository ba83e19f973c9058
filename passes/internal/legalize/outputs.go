package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Outputs moves into the entry points all code that writes their outputs, shapes their primitives or
// is given the address of a mesh payload, since no target can pass those to a function. It makes
// each dispatch_mesh the last thing before a return.
func Outputs(m *ir.Module, diags *diag.List) {
	isOfPrimitives := func(f *ir.Func) bool { return f.Entry != nil && f.Entry.Stage.TakesPrimitives() }
	takesOutputs := func(f *ir.Func) bool {
		return f.Entry == nil && slices.ContainsFunc(f.Params, (*ir.Value).IsOutput)
	}
	if !slices.ContainsFunc(m.Funcs, isOfPrimitives) && !slices.ContainsFunc(m.Funcs, takesOutputs) {
		return
	}

	bound := boundToEntries(m)
	optimize.Inline(m, optimize.InlinePolicy{Required: func(f *ir.Func) bool { return bound[f] }}, nil)
	var o optimize.Optimizer
	o.Start(m)
	for _, f := range m.Entries() {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op == ir.OpCall && bound[v.Callee] {
				diags.Unsupportedf(v.Pos, "passing a stage's outputs or payload to %s, which is too large to inline",
					v.Callee.SourceName())
			}
			b.Keep(v)
			if v.Op == ir.OpDispatchMesh {
				b.Return()
			}
		})
		o.DeadCode(f)
	}
}

// boundToEntries returns the functions that Outputs must inline.
func boundToEntries(m *ir.Module) map[*ir.Func]bool {
	graph, bound := analysis.NewCallGraph(m.Funcs), map[*ir.Func]bool{}
	payloads := analysis.MeshPayloads(m)
	hasPayload := func(arg *ir.Value) bool { return payloads[arg.Root()] }
	for _, f := range slices.Backward(graph.BottomUp) {
		for _, call := range graph.Calls(f) {
			for i, arg := range call.Args {
				if hasPayload(arg) {
					payloads[call.Callee.Params[i]] = true
				}
			}
		}
	}

	shapes := map[*ir.Func]bool{}
	for _, f := range graph.BottomUp {
		f.Walk(func(v *ir.Value) {
			if v.Op.Class() == ir.ClassPrimitive || shapes[v.Callee] {
				shapes[f] = true
			}
		})
		bound[f] = shapes[f] || slices.ContainsFunc(f.Params, (*ir.Value).IsOutput) ||
			slices.ContainsFunc(f.Params, hasPayload)
	}
	return bound
}
