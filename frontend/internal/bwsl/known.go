package bwsl

import (
	"fmt"
	"math"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// This file finds the expressions whose values the translation must know before anything is checked:
// those of eval, of variants, of the sizes of arrays and of the members of enums.

// An obstacle says why an expression has no value at compile time. One without a reason has
// been reported.
type obstacle struct {
	at  diag.Pos
	why string
}

func blocked(at diag.Pos, format string, args ...any) (constant, *obstacle) {
	return constant{}, &obstacle{at, fmt.Sprintf(format, args...)}
}

// mustBe returns the value of x, or reports that it has none. What names the role of x.
func (e *env) mustBe(x syntax.Expr, what string) constant {
	c, err := e.evaluate(x)
	if err != nil && err.why != "" {
		e.errorf(err.at, "%s must be known at compile time, but %s", what, err.why)
	}
	return c
}

func (e *env) isKnown(x syntax.Expr) bool {
	_, err := e.evaluate(x)
	return err == nil
}

func (e *env) integer(x syntax.Expr, what string) (n int, ok bool) {
	c := e.mustBe(x, what)
	if c.Lanes == 0 {
		return 0, false
	}
	if c.Lanes > 1 || !c.Scalar.IsInteger() {
		e.errorf(x.Pos(), "%s must be an integer, not %s", what, c.shape())
		return 0, false
	}
	return int(c.Scalar.Int(c.Bits[0])), true
}

// tryConvert returns the value of x as the type, or nil if it has none at compile time.
func (e *env) tryConvert(x syntax.Expr, ty *typ) *constant {
	if ty.kind != numericType && ty.kind != plainEnum {
		return nil
	}
	c, _ := e.evaluate(x)
	return c.as(ty)
}

// mustConvert is tryConvert, and reports why it returns nil.
func (e *env) mustConvert(x syntax.Expr, ty *typ, what string) *constant {
	switch ty.kind {
	case invalidType:
		return nil
	case numericType, plainEnum:
	default:
		e.errorf(x.Pos(), "%s must be a scalar, a vector or a plain enum, not %s", what, ty.name)
		return nil
	}
	c := e.mustBe(x, what)
	converted := c.as(ty)
	if converted == nil && c.Lanes > 0 {
		e.errorf(x.Pos(), "%s has the type %s, not %s", what, c.typeName(), ty.name)
	}
	return converted
}

// evaluate computes x at compile time.
func (e *env) evaluate(x syntax.Expr) (constant, *obstacle) {
	if _, bad := x.(*syntax.BadExpr); bad || e.isLost(x) || !e.spend(x.Pos()) {
		return blocked(0, "")
	}
	e.depth++
	defer func() { e.depth-- }()
	if e.depth > maxDepth {
		return blocked(x.Pos(), "it nests more than %d deep", maxDepth)
	}
	switch x := x.(type) {
	case *syntax.Literal:
		return literal(x)
	case *syntax.Ident:
		v := e.scope.value(x.Name)
		if v == nil && e.bareVariants {
			return e.variant(x.At, x.Name)
		}
		return v.constant(x.At, x.Name)
	case *syntax.Paren:
		return e.evaluate(x.X)
	case *syntax.Member:
		return e.evaluateMember(x)
	case *syntax.Call:
		return e.evaluateCall(x)
	case *syntax.Unary:
		return e.evaluateOn(x.At, func(c []constant) (constant, error) { return unaryOperator(x.Op, c[0]) }, x.X)
	case *syntax.Binary:
		return e.evaluateBinary(x)
	case *syntax.Conditional:
		return e.evaluateConditional(x)
	case *syntax.Index:
		return e.evaluateOn(x.At, component, append([]syntax.Expr{x.X}, x.Args...)...)
	}
	return blocked(x.Pos(), "this is computed at run time")
}

// evaluateOn applies an operation to the values of the operands.
func (e *env) evaluateOn(at diag.Pos, op operation, operands ...syntax.Expr) (constant, *obstacle) {
	values := make([]constant, len(operands))
	for i, x := range operands {
		c, err := e.evaluate(x)
		if err != nil {
			return constant{}, err
		}
		values[i] = c
	}
	c, err := op(values)
	if err != nil {
		return blocked(at, "%v", err)
	}
	return c, nil
}

func literal(x *syntax.Literal) (constant, *obstacle) {
	switch {
	case x.Kind == syntax.StringLit:
		return blocked(x.At, "a string only names a pass or a stage")
	case x.Kind == syntax.BoolLit:
		return boolConstant(x.Int != 0), nil
	case x.Suffix != "" && x.Suffix != "f" && x.Suffix != "u":
		return blocked(x.At, "a number's suffix is u or f, not %s", x.Suffix)
	case x.Kind == syntax.FloatLit:
		return floatConstant(x.Float), nil
	case x.Int > math.MaxUint32:
		return blocked(x.At, "%d does not fit in 32 bits", x.Int)
	case x.Suffix == "u":
		return scalarConstant(ir.U32, ir.Bits(x.Int)), nil
	}
	return scalarConstant(ir.I32, ir.Bits(x.Int)), nil
}

// constant returns what v, which may be nil, is known to be.
func (v *value) constant(at diag.Pos, name string) (constant, *obstacle) {
	switch {
	case v == nil && isNamespace(name):
		return blocked(at, "%s is read at run time", name)
	case v == nil:
		return blocked(at, "%q is unknown", name)
	case v.known != nil:
		return *v.known, nil
	case v.kind == evalVar || v.kind == substituted:
		return blocked(0, "")
	case v.typ == nil && v.decl != nil:
		return blocked(at, "%q depends on itself", name)
	}
	return blocked(at, "%q gets its value at run time", name)
}

func (e *env) evaluateMember(x *syntax.Member) (constant, *obstacle) {
	if e.namespaceOf(x) == "variants" {
		return e.variant(x.At, x.Name)
	}
	if enum := e.enumOf(x); enum != nil {
		switch m := e.memberNamed(enum, word(x.At, x.Name)); {
		case m == nil:
			return blocked(0, "")
		case enum.kind == plainEnum:
			return m.tag(), nil
		}
		return blocked(x.At, "the enum %s has payloads", enum.name)
	}
	if x.Sep == syntax.Scope {
		return e.moduleValue(x).constant(x.At, x.Name)
	}
	return e.evaluateOn(x.At, func(c []constant) (constant, error) { return swizzle(c[0], x.Name) }, x.X)
}

func (e *env) evaluateBinary(x *syntax.Binary) (constant, *obstacle) {
	a, err := e.evaluate(x.X)
	if err != nil {
		return a, err
	}
	decisive := syntax.LogicalAnd // the operator whose result a alone decides
	if a.isTrue() {
		decisive = syntax.LogicalOr
	}
	if a.Lanes == 1 && x.Op == decisive {
		return a.madeOf(ir.Bool), nil
	}
	return e.evaluateOn(x.At, func(b []constant) (constant, error) { return binaryOperator(x.Op, a, b[0]) }, x.Y)
}

func (e *env) evaluateConditional(x *syntax.Conditional) (constant, *obstacle) {
	cond, err := e.evaluate(x.Cond)
	if err != nil {
		return cond, err
	}
	if cond.Lanes > 1 {
		byComponent := func(c []constant) (constant, error) { return choose(append(c, cond)) }
		return e.evaluateOn(x.At, byComponent, x.Else, x.Then)
	}
	taken, other := x.Then, x.Else
	if !cond.isTrue() {
		taken, other = other, taken
	}
	c, err := e.evaluate(taken)
	// The other operand bears on the type: true ? 1 : 0.5 is a float.
	if o, _ := e.evaluate(other); err == nil && o.Scalar == ir.F32 && c.Scalar != ir.Bool {
		c = c.madeOf(ir.F32)
	}
	return c, err
}

func (e *env) evaluateCall(x *syntax.Call) (constant, *obstacle) {
	if e.isLost(x.Fun) {
		return blocked(0, "")
	}
	if id, ok := x.Fun.(*syntax.Ident); ok && len(x.Args) > 0 {
		if op := knownIntrinsic(id.Name); op != nil {
			return e.evaluateOn(x.At, op, x.Args...)
		}
	}
	ty := e.findType(x.Fun)
	hasConstants := ty != nil && (ty.kind == numericType || ty.kind == plainEnum)
	if hasConstants && e.findRoutines(x.Fun) == nil {
		return e.evaluateOn(x.At, func(args []constant) (constant, error) { return build(ty.ready(), args) }, x.Args...)
	}
	return blocked(x.At, "this call happens at run time")
}
