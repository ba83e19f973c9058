package bwsl

import (
	"errors"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A constant is a scalar or a vector known at compile time. One with no lanes stands for an
// error that has been reported.
type constant struct {
	shape
	values [4]float64 // a float64 holds every 32-bit integer and float exactly
	enum   *typ       // if it is a value of a plain enum
}

func one(s scalar, v float64) constant { return constant{shape: shape{s, 1}, values: [4]float64{v}} }

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// irScalar returns the IR's name for s.
func (s scalar) irScalar() ir.Scalar {
	return [...]ir.Scalar{boolean: ir.Bool, signed: ir.I32, unsigned: ir.U32, float: ir.F32}[s]
}

// wrap reduces n to the range of an integer type.
func wrap(s scalar, n int64) float64 { return float64(s.irScalar().Int(s.irScalar().FromInt(n))) }

// bits returns component i as the op table takes it.
func (c constant) bits(i int) ir.Bits {
	if c.scalar == float {
		return ir.F32.FromFloat(c.values[i])
	}
	return c.scalar.irScalar().FromInt(int64(c.values[i]))
}

func (c *constant) set(i int, bits ir.Bits) {
	if c.scalar == float {
		c.values[i] = ir.F32.Float(bits)
	} else {
		c.values[i] = float64(c.scalar.irScalar().Int(bits))
	}
}

// apply computes an elementwise op on operands of one shape.
func apply(op ir.Op, args ...constant) constant {
	info, out := op.Info(), constant{shape: args[0].shape}
	if info.Sig.Result == ir.BoolShape {
		out.scalar = boolean
	}
	for i := range out.lanes {
		var operands [3]ir.Bits
		for j, arg := range args {
			operands[j] = arg.bits(i)
		}
		bits, _ := info.Eval(args[0].scalar.irScalar(), operands[0], operands[1], operands[2])
		out.set(i, bits)
	}
	return out
}

func (c constant) asFloat() constant { return c.to(shape{float, c.lanes}) }

// to converts c, repeats a scalar, and cuts a vector short.
func (c constant) to(s shape) constant {
	out := constant{shape: s}
	for i := range s.lanes {
		bits, _ := ir.Convert(c.scalar.irScalar(), s.scalar.irScalar(), c.bits(min(i, max(c.lanes-1, 0))))
		out.set(i, bits)
	}
	return out
}

// convertsTo reports whether c becomes a value of the type without a cast.
func (c constant) convertsTo(ty *typ) bool {
	to := ty.shape
	return (ty.kind == numericType || ty.kind == plainEnum && (c.enum == nil || c.enum == ty)) &&
		(c.scalar == to.scalar || c.scalar != boolean && c.scalar != float && to.scalar != boolean) &&
		(c.lanes == to.lanes || c.lanes > to.lanes && to.lanes > 1)
}

func (c constant) typeName() string {
	if c.enum != nil {
		return c.enum.name
	}
	return c.shape.String()
}

// expr returns c as an expression of exactly its type.
func (c constant) expr(at diag.Pos) syntax.Expr {
	v := c.values[0]
	lit := &syntax.Literal{ExprAt: syntax.ExprAt{At: at}, Decimal: true}
	switch {
	case c.lanes == 0:
		return &syntax.BadExpr{ExprAt: lit.ExprAt}
	case c.enum != nil:
		return call(c.enum.expr(at), one(c.scalar, v).expr(at))
	case c.lanes > 1:
		lanes := make([]syntax.Expr, c.lanes)
		for i := range lanes {
			lanes[i] = one(c.scalar, c.values[i]).expr(at)
		}
		return call(ident(at, c.shape.String()), lanes...)
	case c.scalar == boolean:
		return boolLiteral(at, v != 0)
	case c.scalar == float:
		lit.Kind, lit.Float, lit.Suffix = syntax.FloatLit, v, "f"
	case c.scalar == unsigned:
		lit.Int, lit.Suffix = uint64(v), "u"
	case v < 0:
		return call(ident(at, "int"), c.to(shape{unsigned, 1}).expr(at))
	default:
		lit.Int = uint64(v)
	}
	return lit
}

// common returns the shape in which operands meet: float if any is, and else the first one's integer type.
func common(operands ...constant) (shape, error) {
	s := operands[0].shape
	for _, c := range operands[1:] {
		if c.lanes != s.lanes && c.lanes > 1 && s.lanes > 1 || (c.scalar == boolean) != (s.scalar == boolean) {
			return s, errors.New(s.String() + " and " + c.shape.String() + " do not go together")
		}
		if s.lanes = max(s.lanes, c.lanes); c.scalar == float {
			s.scalar = float
		}
	}
	return s, nil
}

// operate applies a binary operator to each component.
func operate(operator syntax.Kind, x, y constant) (constant, error) {
	if operator == syntax.LogicalAnd || operator == syntax.LogicalOr {
		x, y = x.to(shape{boolean, x.lanes}), y.to(shape{boolean, y.lanes})
	}
	s, err := common(x, y)
	if err != nil {
		return constant{}, err
	}
	x, y = x.to(s), y.to(s)
	switch op := operator.Op(); {
	case s.scalar == float && op == ir.OpRem:
		return floorMod(x, y), nil
	case s.scalar == float && !op.Info().Sig.Elem.Has(ir.F32):
		return constant{}, errors.New(operator.String() + " takes integers")
	case s.scalar != float && op.Is(ir.MayTrap) && slices.Contains(y.values[:s.lanes], 0):
		return constant{}, errors.New("it divides by zero")
	default:
		return apply(op, x, y), nil
	}
}
