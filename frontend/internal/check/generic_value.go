package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// formula applies op to generic arguments, at once if they are known.
func (c *checker) formula(op typed.FormulaOp, args ...*Type) *Type {
	if slices.Contains(args, c.invalid) {
		return c.invalid
	}
	x := args[0]
	shapeKnown := !isAbstract(x) || c.isScalar(x)
	switch {
	case op == typed.ElementOf && shapeKnown:
		return c.underlying(element(x))
	case op == typed.ShapedAs && shapeKnown:
		return c.shaped(x, args[1])
	case op == typed.Repeated && firstPack(args[1]) == nil:
		return x
	case op == typed.CountOf && x.Kind == typed.Pack && !slices.ContainsFunc(x.Args, isPack):
		return c.number(len(x.Args))
	case op == typed.Choose && x.Kind == typed.Value:
		return args[2-ir.FromBool(x.Int != 0)]
	case (op == typed.SizeOf || op == typed.AlignOf) && !anyGeneric(args):
		return c.measure(op, x, args[1:])
	case anyGeneric(args) || slices.ContainsFunc(args, isAbstract):
		return c.intern(typed.Formula, nil, int64(op), args...)
	}
	return c.intern(typed.Value, nil, evalFormula(op, args))
}

// evalFormula computes in the operands' own type, so that it wraps around as running code does.
func evalFormula(op typed.FormulaOp, args []*Type) int64 {
	s := last(args).Scalar
	switch {
	case op == typed.CastTo:
		bits, _ := ir.Convert(args[1].Scalar, s, valueBits(args[0], args[1].Scalar))
		return s.Int(bits)
	case len(args) == 2:
		return s.Int(evalUnary(syntax.Kind(op), s, valueBits(args[0], s)))
	}
	bits, _ := evalBinary(syntax.Kind(op), s, valueBits(args[0], s), valueBits(args[1], s))
	if isComparison(syntax.Kind(op)) {
		s = ir.Bool
	}
	return s.Int(bits)
}

// valueBits returns the generic value k as a scalar.
func valueBits(k *Type, s ir.Scalar) ir.Bits {
	bits, _ := ir.Convert(ir.I64, s, ir.Bits(k.Int))
	return bits
}

// agree reports whether two generic values are equal at a few sample points, as 2*N and N+N are.
// That is no proof, so each instance compares them again.
func (c *checker) agree(a, b *Type) bool {
	for _, step := range [...]int{1, 6, 35} {
		var unknowns []*Type
		var sample func(t *Type) *Type
		sample = func(t *Type) *Type {
			if !t.Generic || !isValue(t) {
				return t
			}
			if op := typed.FormulaOp(t.Int); t.Kind == typed.Formula && (op >= 0 || op == typed.CastTo || op == typed.Choose) {
				args := make([]*Type, len(t.Args))
				for i, arg := range t.Args {
					args[i] = sample(arg)
				}
				return c.formula(op, args...)
			}
			if t = c.reduce(t); !slices.Contains(unknowns, t) {
				unknowns = append(unknowns, t)
			}
			return c.number(step * (1 + slices.Index(unknowns, t)))
		}
		if sample(a) != sample(b) {
			return false
		}
	}
	return true
}
