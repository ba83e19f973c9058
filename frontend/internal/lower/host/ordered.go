package host

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// askForInterlock marks a fragment stage that uses a rasterizer-ordered view. What the stage asks of its device
// then does not depend on whether the optimizer finds the use dead.
func askForInterlock(entry *ir.Func) {
	if !entry.Entry.Stage.Has(ir.HasInterlock) || !entry.Module.HasGlobal(ir.Ordered) {
		return
	}
	isOrdered := func(v *ir.Value) bool { return v.Op == ir.OpGlobal && v.Global.Flags&ir.Ordered != 0 }
	for _, f := range analysis.NewCallGraph([]*ir.Func{entry}).BottomUp {
		f.Walk(func(v *ir.Value) {
			if slices.ContainsFunc(v.Args, isOrdered) {
				entry.Entry.AddMode(ir.Mode{Kind: ir.Interlocked})
			}
		})
	}
}
