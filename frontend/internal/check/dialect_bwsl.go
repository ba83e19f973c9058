package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// This file has the rules of a dialect with strictNumbers, exactCalls or algebraic set, as BWSL's is.

// convertStored converts what is assigned, returned or passed.
func (c *checker) convertStored(x Expr, to *Type) Expr {
	if !c.dialect().strictNumbers || isName(x) {
		return c.convert(x, to)
	}
	x = c.value(x)
	switch from := x.Type(); {
	case from == to || !c.isOperand(from) || !c.isOperand(to):
		return c.convert(x, to)
	case widens(from, to) && keepsOrShortens(from, to):
		return c.recast(x, to)
	}
	return c.mismatch(x, to)
}

// keepsOrShortens reports whether both types are scalars, or both vectors of which to is no longer.
func keepsOrShortens(from, to *Type) bool {
	if from.Kind == typed.Vector && to.Kind == typed.Vector {
		return from.Len() >= to.Len()
	}
	return !from.HasShape() && !to.HasShape()
}

// widens reports whether the elements of from become those of to without a cast.
func widens(from, to *Type) bool {
	if from.Kind == typed.Enum && to.Kind == typed.Enum {
		return false
	}
	return from.Scalar == to.Scalar || from.Scalar.IsInteger() && to.Scalar != ir.Bool
}

// strictlyJoin reports whether operands of these types can be the branches of one conditional.
func strictlyJoin(a, b *Type) bool {
	return a.HasShape() == b.HasShape() && (a.Scalar == ir.Bool) == (b.Scalar == ir.Bool)
}

// exactCost is the cost of an argument that must have its parameter's type. Only a plain enum
// and an integer match one another.
func (c *checker) exactCost(arg Expr, to *Type) int {
	from := arg.Type()
	switch {
	case from == to || to == c.Invalid:
		return 0
	case from.Kind == to.Kind || isName(arg):
		return impossible
	case c.Underlying(from) == c.Underlying(to):
		return costFromEnum
	case from.Kind == typed.Enum && to == c.Int, to.Kind == typed.Enum && from == c.Int:
		return costFromEnum + costToSigned
	}
	return impossible
}

// strictOperands applies the rules for the operands of a built-in operator. It returns the right one as
// it is to be used, or nil if they do not go together.
func (c *checker) strictOperands(op syntax.Kind, x, y Expr) Expr {
	a, b := x.Type().Scalar, y.Type().Scalar
	switch {
	case op.IsLogical():
	case a == ir.Bool || b == ir.Bool:
		if a != b || !appliesToBools(op) {
			return nil
		}
	case a != b && a.IsInteger() && b.IsInteger():
		return c.recast(y, c.Shaped(y.Type(), c.Scalars[a])) // the left one's type wins
	}
	return y
}

// algebra returns x * y or x % y where those mean what they do in GLSL, and else nil.
func (c *checker) algebra(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	a, b := x.Type(), y.Type()
	name := ""
	hasMatrix := a.Kind == typed.Matrix || b.Kind == typed.Matrix
	hasScalar := !a.HasShape() || !b.HasShape()
	switch {
	case op == syntax.Mul && hasMatrix && !hasScalar:
		name = "product"
	case op == syntax.Rem && (a.Scalar.IsFloat() || b.Scalar.IsFloat()):
		name = "mod"
	default:
		return nil
	}
	found := c.lookupIn(c.builtin(syntax.BWSLLibrary), name)
	k := &call{pos: pos, name: op.String(), members: found, args: []Expr{x, y}}
	if best, _ := c.bestMatch(k); best == nil {
		return c.noOperator(pos, op, x, y)
	}
	return c.call(k)
}

// strictMember refuses what only the other languages let a built-in type have: all but the swizzles
// of a vector. It returns nil if x.name may be looked up.
func (c *checker) strictMember(pos diag.Pos, x Expr, name string) Expr {
	switch t := x.Type(); {
	case t == c.Invalid, t.Kind == typed.Enum:
	case t.Kind == typed.Struct && (!t.IsBuiltin() || t.IsBlock()):
	case t.Kind == typed.Vector && swizzlePicks(t, name[:min(len(name), maxLanes)]) != nil:
	case t.Kind == typed.Scalar && swizzlePicks(t, name) != nil:
		return c.fail(pos, "a scalar has no swizzles; write a vector's constructor")
	default:
		return c.fail(pos, "%s has no member %s", t, name)
	}
	return nil
}

// isConstObject reports whether x is a part of a const variable, or of a const method's object.
func isConstObject(x Expr) bool {
	switch x := x.(type) {
	case *typed.Field:
		return isConstObject(x.X)
	case *typed.Index:
		return isConstObject(x.X)
	case *typed.Name:
		return x.Var.Storage != typed.Uniform
	}
	return false
}
