package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// DeadGlobals removes the functions that nothing reaches, and the private and workgroup
// globals that nothing uses. Resources and specialization constants stay, since the host may
// bind and reflect whatever the source declares.
func DeadGlobals(m *ir.Module) {
	liveGraph(m)
	if !slices.ContainsFunc(m.Globals, isInternal) {
		return
	}
	used := map[*ir.Global]bool{}
	eachGlobalUse(m.Funcs, func(_ *ir.Func, _ *ir.Value, addr *ir.Value) { used[addr.Root().Global] = true })
	m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool { return isInternal(g) && !used[g] })
}

func isInternal(g *ir.Global) bool { return g.Space() == ir.Private || g.Space() == ir.Workgroup }

// eachGlobalUse visits each operand that points into a private or workgroup global.
func eachGlobalUse(funcs []*ir.Func, visit func(f *ir.Func, user, addr *ir.Value)) {
	for _, f := range funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Type.Kind == ir.Pointer && arg.Root().Op == ir.OpGlobal && isInternal(arg.Root().Global) {
					visit(f, v, arg)
				}
			}
		})
	}
}

// isVisible reports whether f can be called from outside the module.
func isVisible(f *ir.Func) bool { return f.Entry != nil || f.Flags&ir.Exported != 0 }

// liveGraph removes the functions that nothing reaches, and returns the graph of the rest. In
// a module with nothing visible, such as a fragment under study, all count as reached.
func liveGraph(m *ir.Module) *analysis.CallGraph {
	var roots []*ir.Func
	for _, f := range m.Funcs {
		if isVisible(f) {
			roots = append(roots, f)
		}
	}
	if roots == nil {
		roots = m.Funcs
	}
	graph := analysis.NewCallGraph(roots)
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return !graph.Contains(f) })
	return graph
}
