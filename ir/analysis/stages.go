package analysis

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// CheckStages reports what an entry point reaches that its stage lacks, once for each feature.
// Every instruction counts, even one that never runs.
func CheckStages(m *ir.Module, diags *diag.List) {
	for _, entry := range m.Entries() {
		stage := entry.Entry.Stage
		allowed := stage.Info().Has
		for _, f := range NewCallGraph([]*ir.Func{entry}).BottomUp {
			f.Walk(func(v *ir.Value) {
				lacking := v.Needs() &^ allowed
				if lacking == 0 {
					return
				}
				allowed |= lacking
				at := cmp.Or(v.Pos, entry.Pos)
				d := diags.Errorf(at, "this needs %s, which the %s stage lacks", lacking, stage)
				d.Notef(entry.Pos, "the entry point %s reaches it", entry.Entry.Name)
			})
		}
	}
}
