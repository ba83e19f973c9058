package bwsl

import (
	"errors"
	"math"

	"github.com/slir-lang/slir/frontend/internal/syntax"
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

// wrap reduces n to the range of an integer type.
func wrap(s scalar, n int64) float64 {
	if s == unsigned {
		return float64(uint32(n))
	}
	return float64(int32(n))
}

// cast converts one component.
func cast(to scalar, v float64) float64 {
	switch {
	case to == boolean:
		return truth(v != 0)
	case to == float:
		return float64(float32(v))
	case math.Abs(v) < 1<<62:
		return wrap(to, int64(v))
	}
	return 0 // Go's result would depend on the processor
}

// to converts c, repeats a scalar, and cuts a vector short.
func (c constant) to(s shape) constant {
	out := constant{shape: s}
	for i := range s.lanes {
		out.values[i] = cast(s.scalar, c.values[min(i, max(c.lanes-1, 0))])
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
func operate(op syntax.Kind, x, y constant) (constant, error) {
	if op == syntax.LogicalAnd || op == syntax.LogicalOr {
		x, y = x.to(shape{boolean, x.lanes}), y.to(shape{boolean, y.lanes})
	}
	s, err := common(x, y)
	if err != nil {
		return constant{}, err
	}
	x, y = x.to(s), y.to(s)
	out := constant{shape: s}
	for i := range s.lanes {
		a, b := x.values[i], y.values[i]
		if holds, ok := compare(op, a, b); ok {
			out.scalar, out.values[i] = boolean, truth(holds)
		} else if s.scalar == float {
			out.values[i], err = floatOperation(op, a, b)
		} else {
			var n int64
			n, err = integerOperation(op, int64(a), int64(b))
			out.values[i] = cast(s.scalar, wrap(s.scalar, n))
		}
		if err != nil {
			return constant{}, err
		}
	}
	return out, nil
}

func compare(op syntax.Kind, a, b float64) (holds, isComparison bool) {
	switch op {
	case syntax.Eq, syntax.Ne:
		return a == b == (op == syntax.Eq), true
	case syntax.Lt, syntax.Le:
		return a < b || a == b && op == syntax.Le, true
	case syntax.Gt, syntax.Ge:
		return a > b || a == b && op == syntax.Ge, true
	}
	return false, false
}

func floatOperation(op syntax.Kind, a, b float64) (float64, error) {
	switch op {
	case syntax.Add:
		a += b
	case syntax.Sub:
		a -= b
	case syntax.Mul:
		a *= b
	case syntax.Div:
		a /= b
	case syntax.Rem:
		a = floorMod(a, b)
	default:
		return 0, errors.New(op.String() + " takes integers")
	}
	return cast(float, a), nil
}

func floorMod(a, b float64) float64 { return a - cast(float, b*math.Floor(cast(float, a/b))) }

func integerOperation(op syntax.Kind, a, b int64) (int64, error) {
	switch op {
	case syntax.Add:
		return a + b, nil
	case syntax.Sub:
		return a - b, nil
	case syntax.Mul:
		return a * b, nil
	case syntax.And, syntax.LogicalAnd:
		return a & b, nil
	case syntax.Or, syntax.LogicalOr:
		return a | b, nil
	case syntax.Xor:
		return a ^ b, nil
	case syntax.Shl:
		return a << (b & 31), nil
	case syntax.Shr:
		return a >> (b & 31), nil
	}
	switch {
	case b == 0:
		return 0, errors.New("it divides by zero")
	case op == syntax.Div:
		return a / b, nil
	}
	return a % b, nil
}
