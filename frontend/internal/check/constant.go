package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/constant"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Scalars are folded as expressions are built. A part of a constant vector, array or struct
// is worked out only where the language needs a constant.

func (c *checker) constant(pos diag.Pos, t *Type, bits ir.Bits) Expr {
	return &typed.Const{Node: node(pos, t), Bits: bits}
}

func (c *checker) intConst(pos diag.Pos, n int) Expr {
	return c.constant(pos, c.Int, ir.I32.FromInt(int64(n)))
}

func (c *checker) boolConst(pos diag.Pos, b bool) Expr {
	return c.constant(pos, c.Bool, ir.FromBool(b))
}

func constBits(x Expr) (ir.Bits, bool) {
	if k, ok := x.(*typed.Const); ok {
		return k.Bits, true
	}
	return 0, false
}

func isLiteral(x Expr) bool {
	k, ok := x.(*typed.Const)
	return ok && k.Literal
}

// untyped returns a literal with an exact value, in the type that it has if nothing decides.
func (c *checker) untyped(pos diag.Pos, x constant.Exact) Expr {
	s := x.Default()
	return &typed.Const{Node: node(pos, c.Scalars[s]), Bits: x.As(s), Literal: true, Exact: x.Bits}
}

func (c *checker) literal(e *syntax.Literal) Expr {
	switch e.Kind {
	case syntax.BoolLit:
		return c.constant(e.At, c.Bool, ir.Bits(e.Int))
	case syntax.StringLit:
		return &typed.Text{Node: node(e.At, c.Text), Value: e.Text}
	case syntax.IntLit:
		return c.intLiteral(e)
	}
	s := ir.F32
	switch e.Suffix {
	case "":
		exact := e.Float
		if !c.hasUntypedLiterals() {
			exact = float64(float32(exact))
		}
		return c.untyped(e.At, constant.Exact{Scalar: ir.F64, Bits: ir.F64.FromFloat(exact)})
	case "h", "hf", "fh", "f16":
		half := c.reduced(typed.Half)
		return c.constant(e.At, half, half.Scalar.FromFloat(e.Float))
	case "l", "lf", "fl", "f64":
		s = ir.F64
	}
	return c.constant(e.At, c.Scalars[s], s.FromFloat(e.Float))
}

func (c *checker) intLiteral(e *syntax.Literal) Expr {
	s := constant.IntegerScalar(e, c.hasUntypedLiterals())
	if s == ir.NoScalar {
		return c.untyped(e.At, constant.Exact{Scalar: ir.I64, Bits: ir.Bits(e.Int)})
	}
	t := c.Scalars[s]
	if strings.Contains(e.Suffix, "z") {
		t = c.Reduced(typed.IntPtr + typed.Precision(oneIf(s.IsUnsigned())))
	}
	return c.constant(e.At, t, ir.Bits(e.Int))
}

// valueExpr returns the generic value k as an expression of an integer, bool or enum type.
func (c *checker) valueExpr(pos diag.Pos, k, t *Type) Expr {
	switch {
	case k == c.Invalid || t == c.Invalid:
		return c.bad(pos)
	case !k.Generic && k.IsSpecialized():
		return c.specializedExpr(pos, k, t)
	case k.Kind != typed.Value && !k.Generic:
		return c.fail(pos, "%s needs a type that conforms to the interface, not the interface itself", k)
	case k.Kind != typed.Value || t.Scalar == ir.NoScalar:
		return &symbolic{node(pos, t), k}
	}
	return c.constant(pos, t, constant.OfValue(k, t.Scalar))
}

// asGenericValue returns an integer, bool or enum as a generic value, or nil unless it is constant.
func (c *checker) asGenericValue(x Expr) *Type {
	switch x := x.(type) {
	case *symbolic:
		return x.value
	case *typed.Const:
		if n, ok := constant.Int(x); ok {
			return c.Intern(typed.Value, nil, n)
		}
	}
	return nil
}

// genericValue is asGenericValue for a place that needs a constant. What names that place.
func (c *checker) genericValue(x Expr, what string) *Type {
	if c.isBad(x) {
		return c.Invalid
	}
	if k := c.asGenericValue(c.evaluate(x)); k != nil {
		return k
	}
	if t := x.Type(); t.HasShape() || t.Scalar == ir.NoScalar || t.Scalar.IsFloat() {
		return c.failType(x.Pos(), "%s must be an integer, not %s", what, t)
	}
	if c.IsSpecialized(x) {
		const hint = "[numthreads], the length of an array and a generic argument take integer arithmetic on one"
		return c.unsupported(x.Pos(), "a specialization constant in %s; %s", what, hint).Type()
	}
	return c.failType(x.Pos(), "%s must be a constant", what)
}

// constInt checks an integer that must be known at once.
func (c *checker) constInt(e syntax.Expr, what string) (int64, bool) {
	k := c.genericValue(c.value(c.expr(e)), what)
	if k.Generic {
		c.unsupported(e.Pos(), "a generic parameter in %s", what)
	}
	return k.Int, k.Kind == typed.Value
}

// folded returns the value of a named scalar constant, or nil.
func (c *checker) folded(x *typed.Name) Expr {
	if x.T.Kind != typed.Scalar && x.T.Kind != typed.Enum {
		return nil
	}
	switch k := c.constantInit(x.Var).(type) {
	case *typed.Const:
		return c.constant(x.At, k.T, k.Bits)
	case *symbolic:
		return &symbolic{node(x.At, k.T), k.value}
	case *bad:
		return k
	}
	return nil
}

// constantInit returns the initializer of a variable that never changes, or nil.
func (c *checker) constantInit(v *typed.Var) Expr {
	if sym, ok := v.Symbol.(*symbol); ok && sym.kind == symVar && sym.scope.isLocal() {
		return sym.variable.init
	}
	if v.Storage == typed.Constant {
		return c.Init(v)
	}
	return nil
}
