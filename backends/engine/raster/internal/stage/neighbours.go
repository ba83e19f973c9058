package stage

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// Small triangles have as many helpers as fragments. But most derivatives are of a texture coordinate that comes
// straight from the inputs, and a fragment can work that out for the other pixels of its quad by itself. It gets
// the very bits that their invocations would have had, so none need run.

// mostRecomputed bounds the instructions behind one derivative, each of which may run four times.
const mostRecomputed = 64

// looksAtOthers reports whether v depends on other invocations.
func looksAtOthers(v *ir.Value) bool {
	return v.Op.Class() == ir.ClassWave || analysis.TakesDerivatives(v)
}

// derivedFrom returns the operand whose derivative v takes, if gradients could replace that.
func derivedFrom(v *ir.Value) *ir.Value {
	switch {
	case v.Op == ir.OpDdx, v.Op == ir.OpDdy:
		return v.Args[0]
	case v.Op == ir.OpSample && v.ImageOperand(ir.ImageBias) == nil:
		return v.Args[2]
	}
	return nil
}

// canRunAlone reports whether a fragment stage needs no other invocation than its own.
func (s *Shader) canRunAlone() bool {
	for _, f := range s.module().Funcs {
		can := true
		f.Walk(func(v *ir.Value) {
			if looksAtOthers(v) {
				can = can && f == s.main && derivedFrom(v) != nil && s.isOfInputs(derivedFrom(v), map[*ir.Value]bool{})
			}
		})
		if !can {
			return false
		}
	}
	return true
}

// isOfInputs reports whether x follows from the inputs, and from memory that cannot change.
func (s *Shader) isOfInputs(x *ir.Value, seen map[*ir.Value]bool) bool {
	if i := slices.Index(s.main.Params, x); i >= 0 {
		return !x.IsOutput() && s.Varyings[i].Builtin != ir.SampleMask
	}
	if x.ID == 0 || seen[x] {
		return true
	}
	seen[x] = true
	isRepeatable := x.Op.IsPure() && !isEvaluation(x) || x.Op == ir.OpLoad && analysis.IsImmutable(x.Args[0])
	return isRepeatable && len(seen) <= mostRecomputed &&
		!slices.ContainsFunc(x.Args, func(arg *ir.Value) bool { return !s.isOfInputs(arg, seen) })
}

// deriveAlone returns what replaces an instruction that takes a derivative.
func (f *fragment) deriveAlone(v *ir.Value) *ir.Value {
	x := derivedFrom(v)
	even := func(place *ir.Value) *ir.Value { return f.with(ir.OpAnd, place, ^1) }
	odd := func(place *ir.Value) *ir.Value { return f.with(ir.OpOr, place, 1) }
	left, top := even(f.x), even(f.y)
	if v.Op != ir.OpSample {
		isCoarse, row, column := ir.Precision(v.Imm) == ir.Coarse, f.y, f.x
		if isCoarse {
			row, column = top, left
		}
		if v.Op == ir.OpDdx {
			return f.sub(f.atPixel(x, odd(f.x), row), f.atPixel(x, left, row))
		}
		return f.sub(f.atPixel(x, column, odd(f.y)), f.atPixel(x, column, top))
	}

	first := f.atPixel(x, left, top)
	gradient := func(other *ir.Value) *ir.Value {
		change := f.sub(other, first)
		return f.Assemble(f.Vector(ir.F32, v.Args[0].Type.Resource.Dim.Coords()), func(i int) *ir.Value {
			return f.Extract(change, i) // without the layer
		})
	}
	at := 3 + (ir.ImageOperands(v.Imm) & (ir.ImageGrad - 1)).Count()
	args := slices.Insert(slices.Clone(v.Args), at,
		gradient(f.atPixel(x, odd(f.x), top)), gradient(f.atPixel(x, left, odd(f.y))))
	sample := f.EmitImm(v.Op, v.Type, v.Imm|uint64(ir.ImageGrad), args...)
	sample.Pos = v.Pos
	return sample
}

// atPixel computes a value anew, as the primitive's fragment in another pixel would.
func (f *fragment) atPixel(value, x, y *ir.Value) *ir.Value {
	other, done := *f, map[*ir.Value]*ir.Value{}
	other.x, other.y = x, y
	var compute func(v *ir.Value) *ir.Value
	compute = func(v *ir.Value) *ir.Value {
		switch param := slices.Index(f.params, v); {
		case done[v] != nil:
		case param >= 0:
			done[v] = other.wholeInput(param)
		default:
			args := make([]*ir.Value, len(v.Args))
			for i, arg := range v.Args {
				args[i] = compute(arg)
			}
			done[v] = v
			if !slices.Equal(args, v.Args) {
				done[v] = f.EmitImm(v.Op, v.Type, v.Imm, args...)
			}
		}
		return done[v]
	}
	return compute(value)
}
