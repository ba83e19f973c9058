package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/frontend/internal/universe"
	"github.com/slir-lang/slir/ir/diag"
)

// IsSpecialized implements typed.Checker.
func (c *checker) IsSpecialized(x Expr) (found bool) {
	seen := map[*typed.Var]bool{}
	var visit func(typed.Tree) bool
	visit = func(n typed.Tree) bool {
		if name, ok := n.(*typed.Name); ok && !seen[name.Var] {
			seen[name.Var], found = true, found || isSpecializationConstant(&name.Var.DeclHead)
			if name.Var.Storage == typed.Constant {
				typed.Walk(c.Init(name.Var), visit)
			}
		}
		return !found
	}
	typed.Walk(x, visit)
	return found
}

// An array's length, or a generic argument, may be arithmetic on specialization constants. As a
// type that is a Formula, so two arrays have the same type if their lengths are written alike.

// lengthValue is genericValue for those two places.
func (c *checker) lengthValue(x Expr, what string) *Type {
	isInteger := !x.Type().HasShape() && c.elementsOf(x.Type())&(integers|bools) != 0
	if isInteger && c.asGenericValue(x) == nil {
		room := universe.MaxTypeSize
		if k := c.formulaOf(x, &room); k != nil && k.IsSpecialized() {
			c.prog.HasResizableArrays = true
			return k
		}
	}
	return c.genericValue(x, what)
}

// formulaOf returns x as a generic value, or nil if it is more than arithmetic on constants.
func (c *checker) formulaOf(x Expr, room *int) *Type {
	*room--
	if x == nil || *room < 0 || x.Type().HasShape() || x.Type().Scalar.IsFloat() {
		return nil
	}
	if k := c.asGenericValue(c.evaluate(x)); k != nil {
		return k
	}
	apply := func(op typed.FormulaOp, args ...*Type) *Type {
		if slices.Contains(args, nil) {
			return nil
		}
		return c.formula(op, args...)
	}
	of := func(x Expr) *Type { return c.formulaOf(x, room) }
	t := c.Underlying(x.Type())
	switch x := x.(type) {
	case *typed.Name:
		if !isSpecializationConstant(&x.Var.DeclHead) {
			return of(c.constantInit(x.Var))
		}
		return c.Intern(typed.Formula, associatedDecl(x.Var.Symbol.(*symbol)), int64(typed.Specialized), t)
	case *typed.Convert:
		return apply(typed.CastTo, of(x.X), c.Underlying(x.X.Type()), t)
	case *typed.Unary:
		return apply(typed.FormulaOp(x.Op), of(x.X), t)
	case *typed.Binary:
		return apply(typed.FormulaOp(x.Op), of(x.X), of(x.Y), c.Underlying(x.X.Type()))
	case *typed.Logical:
		return apply(typed.FormulaOp(x.Op-syntax.LogicalAnd+syntax.And), of(x.X), of(x.Y), t)
	case *typed.Cond:
		return apply(typed.Choose, of(x.If), of(x.Then), of(x.Else))
	}
	return nil
}

// specializedExpr undoes formulaOf.
func (c *checker) specializedExpr(pos diag.Pos, k, t *Type) Expr {
	operand := func(i int, t *Type) Expr { return c.valueExpr(pos, k.Args[i], t) }
	var x Expr
	switch op := typed.FormulaOp(k.Int); {
	case op == typed.Specialized:
		v := &declOf(k).variable.Var
		x = &typed.Name{Node: node(pos, v.Type), Var: v}
	case op == typed.CastTo:
		x = c.recast(operand(0, k.Args[1]), k.Args[2])
	case op == typed.Choose:
		x = c.choice(pos, operand(0, c.Bool), operand(1, t), operand(2, t))
	case len(k.Args) == 2:
		x = c.negation(pos, syntax.Kind(op), operand(0, k.Args[1]))
	default:
		x = c.arithmetic(pos, syntax.Kind(op), operand(0, k.Args[2]), operand(1, k.Args[2]))
	}
	return c.recast(x, t)
}

// Length implements typed.Checker.
func (c *checker) Length(pos diag.Pos, array *Type) Expr {
	return c.valueExpr(pos, array.Args[1], c.Int)
}
