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

// Recursion reports each cycle of calls, at the call that closes it. No target has a stack.
func Recursion(m *ir.Module, diags *diag.List) {
	for _, cycle := range analysis.NewCallGraph(m.Funcs).Cycles {
		closing := cycle[len(cycle)-1]
		shown := cycle[:min(len(cycle)-1, maxCycleShown)]
		names := []string{closing.Callee.Name}
		for _, call := range shown {
			names = append(names, call.Callee.Name)
		}
		if len(shown) < len(cycle)-1 {
			names = append(names, "...")
		}
		d := diags.Errorf(closing.Pos, "recursion is not allowed in shaders: %s -> %s", strings.Join(names, " -> "), names[0])
		for i, call := range shown {
			d.Notef(call.Pos, "%s calls %s here", names[i], names[i+1])
		}
	}
}
