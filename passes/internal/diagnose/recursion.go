// Package diagnose holds the passes that find mistakes in a program, and change nothing.
package diagnose

import (
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
)

// maxCycleShown bounds the calls of a cycle that a message spells out.
const maxCycleShown = 8

// maxCallDepth bounds a chain of calls, since analyses follow one on Go's stack.
const maxCallDepth = 1 << 15

// Recursion reports each cycle of calls, at the call that closes it, since no target has a stack.
// It also reports a chain of calls that is absurdly long.
func Recursion(m *ir.Module, diags *diag.List) {
	graph := analysis.NewCallGraph(m.Funcs)
	if len(m.Funcs) > maxCallDepth {
		checkDepth(graph, diags)
	}
	for _, cycle := range graph.Cycles {
		closing := cycle[len(cycle)-1]
		shown := cycle[:min(len(cycle)-1, maxCycleShown)]
		names := []string{closing.Callee.Name}
		for _, call := range shown {
			names = append(names, call.Callee.Name)
		}
		if len(shown) < len(cycle)-1 {
			names = append(names, "...")
		}
		d := diags.Errorf(closing.Pos, "shaders cannot be recursive: %s -> %s", strings.Join(names, " -> "), names[0])
		for i, call := range shown {
			d.Notef(call.Pos, "%s calls %s here", names[i], names[i+1])
		}
	}
}

func checkDepth(graph *analysis.CallGraph, diags *diag.List) {
	depths := make(map[*ir.Func]int, len(graph.BottomUp))
	for _, f := range graph.BottomUp {
		for _, call := range graph.Calls(f) {
			depths[f] = max(depths[f], depths[call.Callee]+1)
			if depths[f] > maxCallDepth {
				diags.Errorf(call.Pos, "calls nest more than %d deep", maxCallDepth)
				return
			}
		}
	}
}
