package optimize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// maxSelectCost bounds the work of both arms and their selects, for an if with no attribute.
const maxSelectCost = 8

// IfToSelect runs both arms of a cheap if, and selects among their results. Flatten lifts the
// bound on cost, and Branch keeps the if.
func (*Optimizer) IfToSelect(f *ir.Func) { f.Rewrite(new(flattener).visit) }

type flattener struct{ bound bindings }

func (f *flattener) visit(b *ir.Builder, v *ir.Value) {
	f.bound.note(v, 0)
	bound := f.bound
	for i, r := range v.Regions() {
		b.Fill(&v.Ctl.Regions[i], func() { b.Visit(r) })
		f.bound = bound
	}
	if v.Op != ir.OpIf || !f.isWorthIt(v) {
		b.Append(v)
		return
	}
	arms := v.Ctl.Regions
	for _, arm := range arms {
		for _, x := range arm[:len(arm)-1] {
			b.Append(x)
		}
	}
	b.Pos = v.Pos
	for i, result := range v.Ctl.Results {
		result.ReplaceWith(b.Select(v.Args[0], arms[0].Last().Args[i], arms[1].Last().Args[i]))
	}
}

func (f *flattener) isWorthIt(v *ir.Value) bool {
	budget := maxSelectCost
	if v.Flags&ir.Branch != 0 {
		return false
	} else if v.Flags&ir.Flatten != 0 {
		budget = math.MaxInt
	}
	for _, result := range v.Ctl.Results {
		budget--
		if !result.Type.IsNumeric() {
			return false
		}
	}
	for _, arm := range v.Ctl.Regions {
		if !exits(arm.Last(), v) {
			return false
		}
		for _, x := range arm[:len(arm)-1] {
			budget -= cost(x)
			if _, bound := f.bound.allow(x); budget < 0 || !bound || !speculable(x) {
				return false
			}
		}
	}
	return budget >= 0
}
