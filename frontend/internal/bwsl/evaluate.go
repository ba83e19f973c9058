package bwsl

import (
	"fmt"
	"math"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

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
	if c.lanes > 1 || c.lanes == 1 && (c.scalar == float || c.scalar == boolean) {
		e.errorf(x.Pos(), "%s must be an integer, not %s", what, c.shape)
		return 0, false
	}
	return int(c.values[0]), c.lanes == 1
}

// as returns c as a value of the type, or nil if that takes a cast.
func (c constant) as(ty *typ) *constant {
	if c.lanes == 0 || !c.convertsTo(ty.ready()) {
		return nil
	}
	if c = c.to(ty.shape); ty.kind == plainEnum {
		c.enum = ty
	}
	return &c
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
	if converted == nil && c.lanes > 0 {
		e.errorf(x.Pos(), "%s has the type %s, not %s", what, c.typeName(), ty.name)
	}
	return converted
}

// evaluate computes x at compile time.
func (e *env) evaluate(x syntax.Expr) (constant, *obstacle) {
	if !e.spend(x.Pos()) {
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
		return e.evaluateOn(x.At, func(c []constant) (constant, error) { return negate(x.Op, c[0]) }, x.X)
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
func (e *env) evaluateOn(at diag.Pos, operation func([]constant) (constant, error), operands ...syntax.Expr) (constant, *obstacle) {
	values := make([]constant, len(operands))
	for i, x := range operands {
		var err *obstacle
		if values[i], err = e.evaluate(x); err != nil {
			return constant{}, err
		}
	}
	c, err := operation(values)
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
		return one(boolean, float64(x.Int)), nil
	case x.Suffix != "" && x.Suffix != "f" && x.Suffix != "u":
		return blocked(x.At, "a number's suffix is u or f, not %s", x.Suffix)
	case x.Kind == syntax.FloatLit:
		return one(float, float64(float32(x.Float))), nil
	case x.Int > math.MaxUint32:
		return blocked(x.At, "%d does not fit in 32 bits", x.Int)
	case x.Suffix == "u":
		return one(unsigned, float64(x.Int)), nil
	}
	return one(signed, wrap(signed, int64(x.Int))), nil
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
	if a.lanes == 1 && (x.Op == syntax.LogicalAnd && a.values[0] == 0 || x.Op == syntax.LogicalOr && a.values[0] != 0) {
		return a.to(shape{boolean, 1}), nil
	}
	return e.evaluateOn(x.At, func(b []constant) (constant, error) { return operate(x.Op, a, b[0]) }, x.Y)
}

func (e *env) evaluateConditional(x *syntax.Conditional) (constant, *obstacle) {
	cond, err := e.evaluate(x.Cond)
	if err != nil {
		return cond, err
	}
	if cond.lanes > 1 {
		return e.evaluateOn(x.At, func(c []constant) (constant, error) { return choose(append(c, cond)) }, x.Else, x.Then)
	}
	taken, other := x.Then, x.Else
	if cond.values[0] == 0 {
		taken, other = other, taken
	}
	c, err := e.evaluate(taken)
	if o, _ := e.evaluate(other); err == nil && o.scalar == float && c.scalar != boolean {
		c = c.to(shape{float, c.lanes})
	}
	return c, err
}

func (e *env) evaluateCall(x *syntax.Call) (constant, *obstacle) {
	if id, ok := x.Fun.(*syntax.Ident); ok && len(x.Args) > 0 {
		if fold := folder(id.Name); fold != nil {
			return e.evaluateOn(x.At, fold, x.Args...)
		}
	}
	if ty := e.findType(x.Fun); ty != nil && (ty.kind == numericType || ty.kind == plainEnum) && e.findRoutines(x.Fun) == nil {
		return e.evaluateOn(x.At, func(args []constant) (constant, error) { return build(ty.ready(), args) }, x.Args...)
	}
	return blocked(x.At, "this call happens at run time")
}

func negate(op syntax.Kind, c constant) (constant, error) {
	switch {
	case op == syntax.Add:
		return c, nil
	case op == syntax.Sub && c.scalar != boolean:
		return operate(syntax.Mul, c, one(signed, -1))
	case op == syntax.Not:
		return operate(syntax.Eq, c.to(shape{boolean, c.lanes}), one(boolean, 0))
	case op == syntax.Tilde:
		return operate(syntax.Xor, c, one(signed, -1))
	}
	return constant{}, fmt.Errorf("%s cannot be applied to this %s", op, c.shape)
}

func swizzle(c constant, letters string) (constant, error) {
	for _, set := range [...]string{"xyzw", "rgba"} {
		if c.lanes > 1 && len(letters) <= 4 && strings.Trim(letters, set[:c.lanes]) == "" {
			out := constant{shape: shape{c.scalar, len(letters)}}
			for i := range out.lanes {
				out.values[i] = c.values[strings.IndexByte(set, letters[i])]
			}
			return out, nil
		}
	}
	return constant{}, fmt.Errorf("%s has no component %s", c.shape, letters)
}

// component takes a vector and an index.
func component(c []constant) (constant, error) {
	if len(c) != 2 || c[0].lanes == 1 || c[1].lanes != 1 || c[1].scalar == float || !(0 <= c[1].values[0] && c[1].values[0] < float64(c[0].lanes)) {
		return constant{}, fmt.Errorf("%s has no such component", c[0].shape)
	}
	return one(c[0].scalar, c[0].values[int(c[1].values[0])]), nil
}

// build is a constructor.
func build(ty *typ, args []constant) (constant, error) {
	var lanes []float64
	for _, arg := range args {
		lanes = append(lanes, arg.values[:arg.lanes]...)
	}
	if n := len(lanes); n != ty.shape.lanes && (len(args) != 1 || n != 1 && n < ty.shape.lanes) {
		return constant{}, fmt.Errorf("%s takes %d components, not %d", ty.name, ty.shape.lanes, n)
	}
	c := constant{shape: shape{float, len(lanes)}}
	copy(c.values[:], lanes)
	if c = c.to(ty.shape); ty.kind == plainEnum {
		c.enum = ty
	}
	return c, nil
}
