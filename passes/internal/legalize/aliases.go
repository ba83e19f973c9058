package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Aliases inlines each function that a call gives the same memory twice. Shader targets copy
// such arguments in and out, or assume that they differ, and either loses writes.
func Aliases(m *ir.Module, diags *diag.List) {
	for {
		aliased := map[*ir.Func]*ir.Value{}
		for _, f := range m.Funcs {
			f.Walk(func(v *ir.Value) {
				if v.Op == ir.OpCall && hasAliases(v.Args) {
					aliased[v.Callee] = v
				}
			})
		}
		if len(aliased) == 0 {
			return
		}
		isAliased := func(f *ir.Func) bool { return aliased[f] != nil }
		if optimize.Inline(m, optimize.InlinePolicy{Required: isAliased}, nil) != nil {
			optimize.DeadGlobals(m)
			continue
		}
		for _, f := range m.Funcs {
			if call := aliased[f]; call != nil {
				diags.Unsupportedf(call.Pos,
					"passing one variable twice to %s, which is recursive or too large to inline everywhere", f.Name)
			}
		}
		return
	}
}

func hasAliases(args []*ir.Value) bool {
	for i, x := range args {
		overlaps := func(y *ir.Value) bool { return x.Root() == y.Root() && optimize.MayOverlap(x, y) }
		if isPointer(x) && slices.ContainsFunc(args[:i], overlaps) {
			return true
		}
	}
	return false
}
