package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/constant"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// formula applies op to generic arguments, at once if they are known.
func (c *checker) formula(op typed.FormulaOp, args ...*Type) *Type {
	if slices.Contains(args, c.Invalid) {
		return c.Invalid
	}
	x := args[0]
	shapeKnown := !x.IsAbstract() || c.isScalar(x)
	switch {
	case op.IsQuery():
		return c.queryType(op, x)
	case op == typed.PackBranch:
		return c.branchOn(x, args[1], args[2], substitution{})
	case op == typed.ElementOf && shapeKnown:
		return c.Underlying(x.Component())
	case op == typed.ShapedAs && shapeKnown:
		return c.Shaped(x, args[1])
	case op == typed.Repeated && args[1].FirstPack() == nil:
		return x
	case op == typed.CountOf && x.Kind == typed.Pack && !slices.ContainsFunc(x.Args, (*Type).IsPack):
		return c.Number(len(x.Args))
	case op == typed.Choose && x.Kind == typed.Value:
		return args[2-ir.FromBool(x.Int != 0)]
	case (op == typed.SizeOf || op == typed.AlignOf) && !typed.AnyGeneric(args):
		return c.measure(op, x, args[1:])
	case typed.AnyGeneric(args) || slices.ContainsFunc(args, (*Type).IsAbstract):
		return c.Intern(typed.Formula, nil, int64(op), args...)
	}
	return c.Intern(typed.Value, nil, constant.Formula(op, args))
}

// agree reports whether two generic values are equal at a few sample points, as 2*N and N+N are.
// That is no proof, so each instance compares them again.
func (c *checker) agree(a, b *Type) bool {
	for _, step := range [...]int{1, 6, 35} {
		var unknowns []*Type
		var sample func(t *Type) *Type
		sample = func(t *Type) *Type {
			if !t.Generic || !t.IsValue() {
				return t
			}
			op := typed.FormulaOp(t.Int)
			isArithmetic := op.IsToken() || op == typed.CastTo || op == typed.Choose
			if t.Kind == typed.Formula && isArithmetic {
				args := make([]*Type, len(t.Args))
				for i, arg := range t.Args {
					args[i] = sample(arg)
				}
				return c.formula(op, args...)
			}
			t = c.reduce(t)
			if !slices.Contains(unknowns, t) {
				unknowns = append(unknowns, t)
			}
			return c.Number(step * (1 + slices.Index(unknowns, t)))
		}
		if sample(a) != sample(b) {
			return false
		}
	}
	return true
}
