// Package optimize holds the passes that make a module smaller or faster.
//
// Each takes time linear in its input, or in its input times the depth of nesting.
package optimize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
)

// A remarkFunc explains a decision. A nil one stands for nobody listening.
type remarkFunc = func(pos diag.Pos, format string, args ...any)

// An Optimizer runs the passes that work on one function at a time. It keeps their tables from
// one function and one pass to the next. The zero Optimizer is ready for all but Number, which
// needs Start.
type Optimizer struct {
	Remarkf remarkFunc

	effects      analysis.Effects
	unrollGrowth int // the instructions that unrolling has added, less those that it was given

	folder    folder
	hoister   hoister
	narrower  narrower
	promoter  promoter
	sharer    sharer
	splitter  splitter
	sweeper   sweeper
	untangler untangler
}

// Start forgets what was learned of the module, which a pass of another kind may have changed.
func (o *Optimizer) Start(m *ir.Module) {
	o.effects, o.sharer.tables = analysis.Effects{}, nil
	o.folder.memory.coherent = m.HasGlobal(ir.Coherent)
}

// Summarize records the effects of f before a series of passes changes it. Its callers then fare
// the same, whether the series runs pass by pass or function by function.
func (o *Optimizer) Summarize(f *ir.Func) {
	if f.Entry == nil {
		o.effects.OfFunc(f)
	}
}
