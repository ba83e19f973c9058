package differentiate

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

const (
	lookahead    = 4  // how far need follows operands to find fewer numbers to keep
	maxRecompute = 24 // the instructions that one value may take
)

// need decides on the source of a value: computed again if that is cheap and keeps no more, and else kept.
func (p *plan) need(v *ir.Value, depth int) {
	if v.ID == 0 || p.sources[v.ID] != unneeded {
		return
	}
	in := p.facts[v.ID].frame
	switch {
	case v.Op == ir.OpParam && in == p.top:
		p.sources[v.ID] = fromCaller
	case v.Op == ir.OpVar && p.copiedParam(v) != nil:
		whole := p.copiedParam(v)
		for whole.Op == ir.OpExtract {
			whole = whole.Args[0]
		}
		p.sources[v.ID], p.sources[whole.ID] = fromScratch, fromCaller
	case v.Op == ir.OpVar:
		p.sources[v.ID], p.slots[v.ID] = fromTape, in.add(v.Name, v.Type.Elem)
	case p.facts[v.ID].step != nil:
		p.sources[v.ID] = fromRound
		p.need(p.facts[v.ID].start, lookahead)
	case p.isWorthRecomputing(v, depth):
		p.sources[v.ID], p.sizes[v.ID] = fromScratch, 1
		for _, arg := range primalOperands(v) {
			p.need(arg, depth-1)
			p.sizes[v.ID] += p.sizes[arg.ID]
		}
	default:
		p.sources[v.ID], p.slots[v.ID] = fromTape, in.add(cmp.Or(v.Name, v.Op.String()), v.Type)
	}
}

func (p *plan) isWorthRecomputing(v *ir.Value, depth int) bool {
	switch {
	case v.Type.Kind == ir.Pointer:
		return true
	case !p.isCheap(v):
		return false
	case v.Type.HoldsHandle():
		return true
	}
	size := 0
	for _, arg := range v.Args {
		size += p.sizes[arg.ID]
	}
	return depth > 0 && size < maxRecompute && p.costOfOperands(v, depth) <= v.Type.Leaves()
}

// costOfOperands estimates the numbers that the frame of v would gain if v were computed again.
func (p *plan) costOfOperands(v *ir.Value, depth int) (cost int) {
	const small = 4
	for _, x := range primalOperands(v) {
		known := &p.facts[x.ID]
		// A large argument is likely the same for each call, so that the caller need not keep it.
		isFreeArgument := x.Op == ir.OpParam && known.frame == p.top && (x.Type.Leaves() > small ||
			x.Type.HoldsHandle())
		switch {
		case x.ID == 0 || p.sources[x.ID] != unneeded || known.frame != p.facts[v.ID].frame:
		case known.step != nil || isFreeArgument || x.Op == ir.OpVar && p.copiedParam(x) != nil:
		case x.Op == ir.OpVar:
			cost += x.Type.Elem.Leaves()
		case x.Type.Kind == ir.Pointer, x.Type.HoldsHandle() && p.isCheap(x):
			cost += p.costOfOperands(x, depth)
		case depth > 1 && p.isCheap(x):
			cost += min(x.Type.Leaves(), p.costOfOperands(x, depth-1))
		default:
			cost += x.Type.Leaves()
		}
	}
	return cost
}

// isCheap reports whether computing v again gives the same, and costs about what keeping it would.
func (p *plan) isCheap(v *ir.Value) bool {
	switch v.Op {
	case ir.OpLoad:
		return p.repeats.isConstant(v.Args[0]) || p.isFinalAt(v.Args[0].Root(), v)
	case ir.OpCall:
		f, prefers := p.primalCallee(v), v.Callee.Flags
		isAddress := func(arg *ir.Value) bool { return arg.Type.Kind == ir.Pointer }
		if prefers&ir.PreferCheckpoint != 0 || slices.ContainsFunc(f.Params, isAddress) || !p.repeats.allows(v) {
			return false
		}
		budget := maxRecompute
		return prefers&ir.PreferRecompute != 0 || isCheapFunc(f, &budget)
	}
	return isCheapOp(v.Op)
}

func isCheapOp(op ir.Op) bool {
	switch op {
	case ir.OpDiv, ir.OpRem, ir.OpSqrt, ir.OpRsqrt, ir.OpSmoothstep:
		return false
	case ir.OpDot, ir.OpAny, ir.OpAll, ir.OpTranspose, ir.OpSamplerOf, ir.OpSceneAt:
		return true
	}
	return op.Class() == ir.ClassData || op.Is(ir.Elementwise) && !op.Is(ir.Transcendental)
}

// isCheapFunc reports whether a function has only a few cheap instructions, as one that reads a weight does.
func isCheapFunc(f *ir.Func, budget *int) bool {
	for _, v := range f.Body {
		*budget--
		switch {
		case *budget < 0:
			return false
		case v.Op == ir.OpCall && isCheapFunc(v.Callee, budget):
		case v.Op != ir.OpReturn && v.Op.Class() != ir.ClassMemory && !isCheapOp(v.Op):
			return false
		}
	}
	return true
}

// primalOperands returns those of v but for the tangents that a call takes.
func primalOperands(v *ir.Value) []*ir.Value {
	if isLinearCall(v) {
		return primal(v.Args, v.Callee.Params)
	}
	return v.Args
}

// primalCallee returns the function that gives the result of a call, or nil if v is none.
func (p *plan) primalCallee(v *ir.Value) *ir.Func {
	if isLinearCall(v) {
		return p.halves[v.Callee].sweep
	}
	return v.Callee
}

// isFinalAt reports whether root is a variable that nothing writes once an instruction has started.
func (p *plan) isFinalAt(root, v *ir.Value) bool {
	return root.Op == ir.OpVar && p.facts[root.ID].lastWrite < v.ID
}

// copiedParam returns the parameter, or the part of one, that is all which a variable ever holds, or nil.
func (p *plan) copiedParam(variable *ir.Value) *ir.Value {
	known := p.facts[variable.ID]
	if known.writes != 1 || known.writer.Op != ir.OpStore || known.writer.Args[0] != variable {
		return nil
	}
	x := known.writer.Args[1]
	whole := x
	for whole.Op == ir.OpExtract {
		whole = whole.Args[0]
	}
	if whole.Op != ir.OpParam || p.facts[whole.ID].frame != p.top {
		return nil
	}
	return x
}
