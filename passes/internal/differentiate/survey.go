package differentiate

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// facts are what a plan knows of a value before it decides anything.
type facts struct {
	frame   *frame // that it is defined in
	hasWork bool   // the reverse half has something to do for it
	escapes bool   // of a construct: control can leave the region around it from inside it
	inner   *frame // of a loop
	lastID  int32  // of a construct: of what it holds

	// Of a variable. A write in a loop counts as one at the end of that loop.
	writes    int
	writer    *ir.Value
	lastWrite int32

	// Of a loop's parameter that counts: where it starts, and the constant that each round adds.
	start, step *ir.Value
}

func (p *plan) survey() {
	for _, param := range p.f.Params {
		p.facts[param.ID].frame = p.top
	}
	p.surveyRegion(p.f.Body, p.top)
	p.surveyWrites(p.f.Body, nil)
}

// surveyRegion returns the ID of the outermost construct that the region leaves, or 0 if it returns.
func (p *plan) surveyRegion(r ir.Region, in *frame) (outermost int32) {
	outermost = math.MaxInt32
	for _, v := range r {
		known := &p.facts[v.ID]
		known.frame = in
		switch {
		case v.Op == ir.OpReturn:
			outermost = 0
		case v.Op == ir.OpExit:
			outermost, known.hasWork = min(outermost, v.Target().ID), slices.ContainsFunc(v.Args, isLinear)
		case v.Op == ir.OpNext:
			known.hasWork = slices.ContainsFunc(v.Ctl.Params, isLinear)
		case v.Op.Is(ir.Construct):
			outermost = min(outermost, p.surveyConstruct(v, in))
		case v.Op == ir.OpStore:
			known.hasWork = isLinear(v) && v.Flags&ir.Implicit == 0 // a gradient starts as zero anyway
		default:
			known.hasWork = isLinearCall(v) || isLinear(v) && v.Type.Kind != ir.Pointer
		}
	}
	return outermost
}

func (p *plan) surveyConstruct(v *ir.Value, in *frame) (outermost int32) {
	known := &p.facts[v.ID]
	for _, result := range v.Ctl.Results {
		p.facts[result.ID].frame = in
	}
	if v.Op == ir.OpLoop {
		in = &frame{loop: v}
		known.inner = in
		p.surveyParams(v, in)
	}
	outermost = math.MaxInt32
	for _, r := range v.Ctl.Regions {
		outermost = min(outermost, p.surveyRegion(r, in))
		known.hasWork, known.lastID = known.hasWork || p.hasWork(r), r.Last().ID
	}
	known.escapes = outermost < v.ID
	return outermost
}

func (p *plan) surveyParams(loop *ir.Value, in *frame) {
	next := loop.Ctl.Regions[0].Last()
	for i, param := range loop.Ctl.Params {
		known := &p.facts[param.ID]
		known.frame = in
		if next.Op != ir.OpNext || param.Type.Kind != ir.Number || !param.Type.Scalar.IsInteger() {
			continue
		}
		after := next.Args[i]
		if after.Op != ir.OpAdd && after.Op != ir.OpSub || after.Args[0] != param {
			continue
		}
		if step, isConst := after.Args[1].ConstInt(); isConst {
			if after.Op == ir.OpSub {
				step = -step
			}
			known.start, known.step = loop.Args[i], p.ConstInt(param.Type, step)
		}
	}
}

// surveyWrites takes the loops around the region, outermost first.
func (p *plan) surveyWrites(r ir.Region, loops []*ir.Value) {
	for _, v := range r {
		for _, arg := range v.Args {
			root := arg.Root()
			if root.Op != ir.OpVar || !v.Op.Is(ir.Writes) {
				continue
			}
			known, at := &p.facts[root.ID], v.ID
			if i := slices.IndexFunc(loops, func(loop *ir.Value) bool { return loop.ID > root.ID }); i >= 0 {
				at = p.facts[loops[i].ID].lastID
			}
			known.writes, known.writer, known.lastWrite = known.writes+1, v, max(known.lastWrite, at)
		}
		inner := loops
		if v.Op == ir.OpLoop {
			inner = append(loops, v)
		}
		for _, region := range v.Regions() {
			p.surveyWrites(region, inner)
		}
	}
}
