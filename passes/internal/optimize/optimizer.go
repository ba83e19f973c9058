// Package optimize holds the passes that make a module smaller or faster.
//
// Lowering gives each local a variable in memory, and the passes take that apart in steps:
//
//	Light l = { dir, 2.0 }; float x = l.power * 3; return x * t;
//
// Split gives l.dir and l.power a variable each. Promote replaces the loads of those, and of x, by
// the values that were stored. Number visits each instruction in order, folds it if it can, here
// 2.0 * 3, and else looks for an equal one in scope. DeadCode removes all that is left of l, and
// "return 6.0 * t" remains. Inline runs first, so that this works across calls too.
//
// A pass asks analysis.Effects what an instruction may do, and alias.go whether two addresses may
// meet. The passes on one function are methods of an Optimizer, which keeps their tables from one
// function to the next. No pass changes the bits of a float.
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

	counter     roundCounter
	folder      folder
	hoister     hoister
	narrower    narrower
	promoter    promoter
	sharer      sharer
	splitter    splitter
	codeRemover codeRemover
	untangler   untangler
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

// Distrust keeps the passes from removing, merging or moving calls of f, until the next Start.
func (o *Optimizer) Distrust(f *ir.Func) { o.effects.Distrust(f) }
