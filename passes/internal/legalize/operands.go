package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Operands makes evident what a target must know when it compiles: the offset of a texture
// read, and which input is to be evaluated at another place. Sources pass both through
// parameters and loops, and count on the optimizer, so this optimizes as far as they need,
// whatever the level. An offset that still varies is left to the target.
func Operands(m *ir.Module, diags *diag.List) {
	if !slices.ContainsFunc(m.Funcs, hidesOperand) {
		return
	}
	for _, step := range [...]func(*ir.Module){inlineHiding, inlineAll, unrollHiding} {
		step(m)
		optimize.DeadGlobals(m)
		optimize.Localize(m)
		hiding := hidingFuncs(m)
		var o optimize.Optimizer
		o.Start(m)
		for _, f := range hiding {
			o.Split(f)
			o.Promote(f)
			o.Unpack(f)
			o.Number(f)
			evaluateAtInputs(f)
			o.DeadCode(f)
		}
		if !slices.ContainsFunc(hiding, hidesOperand) {
			return
		}
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if isEvaluation(v) && !isInput(f, v.Args[0]) {
				diags.Errorf(v.Pos, "only an input of the fragment stage can be evaluated at another place")
			}
		})
	}
}

func hidingFuncs(m *ir.Module) []*ir.Func {
	return slices.DeleteFunc(slices.Clone(m.Funcs), func(f *ir.Func) bool { return !hidesOperand(f) })
}

func hidesOperand(f *ir.Func) (hides bool) {
	f.Walk(func(v *ir.Value) {
		if v.Op == ir.OpSample || v.Op == ir.OpImageLoad {
			offset := v.ImageOperand(ir.ImageOffset)
			hides = hides || offset != nil && !offset.IsConst()
		}
		hides = hides || isEvaluation(v) && !isInput(f, v.Args[0])
	})
	return hides
}

// inlineHiding moves the operands in question into the entry points.
func inlineHiding(m *ir.Module) {
	graph, hides := analysis.NewCallGraph(m.Funcs), map[*ir.Func]bool{}
	for _, f := range graph.BottomUp {
		hides[f] = hidesOperand(f) || slices.ContainsFunc(graph.Calls(f), func(call *ir.Value) bool {
			return hides[call.Callee]
		})
	}
	optimize.Inline(m, optimize.InlinePolicy{Required: func(f *ir.Func) bool { return hides[f] }}, nil)
}

// inlineAll is for an operand that a call computes.
func inlineAll(m *ir.Module) { optimize.Inline(m, optimize.InlineEagerly(), nil) }

// unrollHiding is for the loops of filters, whose counters are the offsets.
func unrollHiding(m *ir.Module) {
	var o optimize.Optimizer
	for _, f := range hidingFuncs(m) {
		o.UnrollWithin(f, optimize.UnrollPolicy{Rounds: 64, Size: 1 << 14})
		o.ShareCopies(f)
	}
}

func isEvaluation(v *ir.Value) bool { return v.Op.Class() == ir.ClassEvaluation }

// isInput reports whether x is an input of the fragment stage f, or a row or element of one.
func isInput(f *ir.Func, x *ir.Value) bool {
	for x.Op == ir.OpExtract && !x.Args[0].Type.IsNumeric() {
		x = x.Args[0]
	}
	i := slices.Index(f.Params, x)
	if i < 0 || f.Entry == nil || !f.Entry.Stage.Has(ir.HasInterpolants) {
		return false
	}
	builtin := f.Entry.Varyings[i].Builtin
	return builtin == ir.NoBuiltin || builtin == ir.Barycentrics
}

// evaluateAtInputs computes the operand of each evaluation anew, from inputs that are evaluated.
func evaluateAtInputs(f *ir.Func) {
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if isEvaluation(v) && !isInput(f, v.Args[0]) {
			e := evaluation{b, v, map[*ir.Value]*ir.Value{}}
			if x := e.of(v.Args[0]); x != nil {
				v.ReplaceWith(x)
				return
			}
		}
		b.Keep(v)
	})
}

type evaluation struct {
	*ir.Builder
	place *ir.Value // the instruction that says where
	done  map[*ir.Value]*ir.Value
}

// maxEvaluated bounds the instructions that one evaluation copies.
const maxEvaluated = 256

// of returns x at the place, or nil if it depends on more than inputs.
func (e *evaluation) of(x *ir.Value) *ir.Value {
	y, known := e.done[x]
	e.done[x] = y
	switch {
	case known:
	case x.IsConst():
		y = x
	case x.Type.IsNumeric() && isInput(e.Func, x):
		y = e.Op(e.place.Op, append([]*ir.Value{x}, e.place.Args[1:]...)...)
	case x.Op.IsPure() && !isEvaluation(x) && len(e.done) <= maxEvaluated:
		args := make([]*ir.Value, len(x.Args))
		for i, arg := range x.Args {
			args[i] = e.of(arg)
			if args[i] == nil {
				return nil
			}
		}
		y = e.EmitImm(x.Op, x.Type, x.Imm, args...)
	}
	e.done[x] = y
	return y
}
