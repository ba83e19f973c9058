package bwsl

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A constant is a scalar or a vector known at compile time. One with no lanes stands for an
// error that has been reported.
type constant struct {
	ir.Components
	enum *typ // if it is a value of a plain enum
}

func scalarConstant(s ir.Scalar, bits ir.Bits) constant {
	return constant{Components: ir.Components{Scalar: s, Lanes: 1, Bits: [4]ir.Bits{bits}}}
}

func boolConstant(b bool) constant     { return scalarConstant(ir.Bool, ir.FromBool(b)) }
func floatConstant(f float64) constant { return scalarConstant(ir.F32, ir.F32.FromFloat(f)) }

func (c constant) shape() shape { return shape{c.Scalar, c.Lanes} }

// to converts c, repeats a scalar, and cuts a vector short.
func (c constant) to(s shape) constant {
	return constant{Components: c.Convert(s.scalar).Resize(s.lanes)}
}

// madeOf converts the components of c.
func (c constant) madeOf(s ir.Scalar) constant { return constant{Components: c.Convert(s)} }

// isTrue reports whether the first component is other than zero.
func (c constant) isTrue() bool { return c.Convert(ir.Bool).Bits[0] != 0 }

// isNegative reports whether the first component is less than zero.
func (c constant) isNegative() bool { return apply(ir.OpLt, c, scalarConstant(c.Scalar, 0)).isTrue() }

// convertsTo reports whether c becomes a value of the type without a cast.
func (c constant) convertsTo(ty *typ) bool {
	to := ty.shape
	ofOtherEnum := c.enum != nil && c.enum != ty
	kindFits := ty.kind == numericType || ty.kind == plainEnum && !ofOtherEnum
	scalarFits := c.Scalar == to.scalar || c.Scalar.IsInteger() && to.scalar != ir.Bool
	lanesFit := c.Lanes == to.lanes || c.Lanes > to.lanes && to.lanes > 1
	return kindFits && scalarFits && lanesFit
}

// as returns c as a value of the type, or nil if that takes a cast.
func (c constant) as(ty *typ) *constant {
	if c.Lanes == 0 || !c.convertsTo(ty.ready()) {
		return nil
	}
	c = c.castTo(ty)
	return &c
}

// castTo returns c as a value of a numeric type or a plain enum.
func (c constant) castTo(ty *typ) constant {
	c = c.to(ty.shape)
	if ty.kind == plainEnum {
		c.enum = ty
	}
	return c
}

func (c constant) typeName() string {
	if c.enum != nil {
		return c.enum.name
	}
	return c.shape().String()
}

// expr returns c as an expression of exactly its type.
func (c constant) expr(at diag.Pos) syntax.Expr {
	bits := c.Bits[0]
	lit := &syntax.Literal{ExprAt: syntax.ExprAt{At: at}, Decimal: true}
	switch {
	case c.Lanes == 0:
		return &syntax.BadExpr{ExprAt: lit.ExprAt}
	case c.enum != nil:
		return call(c.enum.expr(at), scalarConstant(c.Scalar, bits).expr(at))
	case c.Lanes > 1:
		lanes := make([]syntax.Expr, c.Lanes)
		for i := range lanes {
			lanes[i] = scalarConstant(c.Scalar, c.Bits[i]).expr(at)
		}
		return call(ident(at, c.shape().String()), lanes...)
	case c.Scalar == ir.Bool:
		return boolLiteral(at, c.isTrue())
	case c.Scalar == ir.F32:
		lit.Kind, lit.Float, lit.Suffix = syntax.FloatLit, ir.F32.Float(bits), "f"
	case c.Scalar == ir.U32:
		lit.Int, lit.Suffix = uint64(bits), "u"
	case c.isNegative(): // a literal has no sign
		return call(ident(at, "int"), c.madeOf(ir.U32).expr(at))
	default:
		lit.Int = uint64(bits)
	}
	return lit
}
