package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Scalarize makes every computation, result and loop parameter work on single numbers, for
// targets that keep their vectors for the invocations. Composites remain only to be loaded,
// stored, passed, returned and printed, and only construct and extract lead to and from them.
//
// It runs after Expand and SpillLarge, and leaves dead code behind.
func Scalarize(f *ir.Func) {
	optimize.UnpackWhere(f, isComposite)
	replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value { return scalarizer{b}.replacement(v) })
}

func isComposite(t *ir.Type) bool { return (t.HasElems() || t.Kind == ir.Struct) && t.IsPlainData() }

type scalarizer struct{ *ir.Builder }

func (s scalarizer) replacement(v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpExtract:
		return optimize.PartOf(s.Builder, v.Args[0], v.Index())
	case ir.OpIndex:
		chosen, index := s.Zero(v.Type), v.Args[1]
		for i := range v.Args[0].Type.Lanes() {
			chosen = s.Select(s.Op(ir.OpEq, index, s.ConstInt(index.Type, int64(i))),
				optimize.PartOf(s.Builder, v.Args[0], i), chosen)
		}
		return chosen
	case ir.OpBitcast:
		if v.Type.Lanes() != v.Args[0].Type.Lanes() {
			return s.regroup(v.Args[0], v.Type)
		}
	case ir.OpConstruct:
		if v.Type.Kind == ir.Vector && len(v.Args) != v.Type.Len {
			return s.Construct(v.Type, s.components(v.Args...)...)
		}
		return nil
	case ir.OpLoad, ir.OpCall, ir.OpWaveBallot:
		return nil
	}
	if !isComposite(v.Type) {
		return nil
	}
	return s.Assemble(v.Type, func(i int) *ir.Value { return s.compute(v, i) })
}

// compute returns part i of v.
func (s scalarizer) compute(v *ir.Value, i int) *ir.Value {
	switch {
	case v.Op == ir.OpSplat:
		return v.Args[0]
	case v.Op == ir.OpSwizzle:
		return optimize.PartOf(s.Builder, v.Args[0], v.Swizzle().At(i))
	case v.Op == ir.OpInsert && i == v.Index():
		return v.Args[1]
	case v.Op == ir.OpInsert:
		return optimize.PartOf(s.Builder, v.Args[0], i)
	}
	args := make([]*ir.Value, len(v.Args))
	for j, arg := range v.Args {
		args[j] = optimize.PartOf(s.Builder, arg, i)
	}
	return s.EmitImm(v.Op, v.Type.Part(i), v.Imm, args...)
}

func (s scalarizer) components(vectors ...*ir.Value) (list []*ir.Value) {
	for _, x := range vectors {
		for i := range x.Type.Lanes() {
			list = append(list, optimize.PartOf(s.Builder, x, i))
		}
	}
	return list
}

// regroup is a bit cast that splits or joins components.
func (s scalarizer) regroup(x *ir.Value, to *ir.Type) *ir.Value {
	from, parts := x.Type.Scalar, s.components(x)
	for i, p := range parts {
		parts[i] = s.Bitcast(p, s.Number(from.Unsigned()))
	}
	word := to.Scalar.Unsigned()
	return s.Assemble(to, func(i int) (bits *ir.Value) {
		first := i * word.Width()
		p := parts[first/from.Width()]
		if shift := first % from.Width(); shift != 0 {
			p = s.Op(ir.OpShr, p, s.ConstInt(p.Type, int64(shift)))
		}
		bits = s.Convert(p, word)
		for shift := from.Width(); shift < word.Width(); shift += from.Width() {
			high := s.Convert(parts[(first+shift)/from.Width()], word)
			bits = s.Op(ir.OpOr, bits, s.Op(ir.OpShl, high, s.ConstInt(high.Type, int64(shift))))
		}
		return s.Bitcast(bits, s.Number(to.Scalar))
	})
}
