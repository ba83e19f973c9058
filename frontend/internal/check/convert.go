package check

import (
	"github.com/slir-lang/slir/frontend/internal/constant"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Conversions come in layers, each built on the next:
//
//	cast     (T)x: anything that convert allows, and constructors too
//	convert  implicit: asks cost whether it is allowed, and reports if not
//	coerce   builds a conversion that is known to be allowed
//	adapt    between scalars, vectors and matrices; warns if components are dropped
//	recast   the same, in silence

// convert converts x implicitly.
func (c *checker) convert(x Expr, to *Type) Expr {
	if to == c.Invalid {
		return c.bad(x.Pos())
	}
	switch x := x.(type) {
	case *initList:
		return c.fromList(x, to)
	case *noneLiteral:
		if to.Is(typed.Optional) {
			return &typed.Zero{Node: node(x.At, to)}
		}
		if to.Is(typed.Conditional) {
			return c.defaultValue(x.At, to)
		}
		return c.fail(x.At, "none is a value of Optional types, not of %s", to)
	case *overloads:
		if f := c.functionFor(x, to); f != nil {
			return c.functionValue(x, f, to)
		}
	}
	x = c.value(x)
	if x.Type() == to || c.isBad(x) {
		return c.fixLiteral(x)
	}
	if c.cost(x, to) == impossible {
		return c.mismatch(x, to)
	}
	return c.coerce(x, to)
}

// fixLiteral returns x, which has been given its type, as no longer a literal.
func (c *checker) fixLiteral(x Expr) Expr {
	if k, ok := x.(*typed.Const); ok && k.Literal {
		return c.constant(k.At, k.T, k.Bits)
	}
	return x
}

func (c *checker) mismatch(x Expr, to *Type) Expr {
	from, hint := x.Type(), ""
	switch {
	case to.IsDynamic():
		return c.fail(x.Pos(), "expected %s, but %s does not conform to it", to, from)
	case isFixedVector(from) && isFixedVector(to) && to.Len() < from.Len():
		hint = "; to drop components, write ." + "xyzw"[:to.Len()]
	case c.attempt(func() { c.cast(0, x, to) }) == nil:
		hint = "; a cast would convert it"
	}
	return c.fail(x.Pos(), "expected %s, but this is %s%s", to, from, hint)
}

func isFixedVector(t *Type) bool { return t.Kind == typed.Vector && t.HasFixedShape() }

// coerce performs a conversion that cost has found possible.
func (c *checker) coerce(x Expr, to *Type) Expr {
	pos, from := x.Pos(), x.Type()
	switch {
	case c.isOperand(from) && c.isOperand(to), to.HasShape() && to.Elem() == from:
		c.warnIfLossy(x, to)
		return c.adapt(x, to)
	case to == c.Bool && c.isAnyEnum(from):
		return c.convertInInstance(x, to, c.recast)
	case c.pointerCost(from, to) != impossible:
		return c.convertPointer(x, to)
	case to.IsUnsized() && from.Kind == typed.Array:
		return x // what takes it is made for its length
	case c.isSameInAllInstances(from, to), from.Generic || to.Generic:
		if from.IsBlock() && from.Args[0] == to {
			return c.deref(x)
		}
		return c.convertInInstance(x, to, c.convert)
	case to.IsDynamic() && c.fitsDynamic(from, to):
		return c.wrap(c.detachFor(x, to), to)
	case c.widened(from) == to:
		return &typed.Unwrap{Node: node(pos, to), X: x}
	case to.Kind == typed.Struct && c.distance(from, to) > 0:
		return c.upcast(x, to)
	case from.IsBlock():
		return c.convert(c.deref(x), to)
	case from.Is(typed.Conditional) && to.Is(typed.Optional):
		return c.convert(c.callMethod(pos, x, "get"), to)
	case from.Is(typed.Optional) && to == c.Bool:
		return c.fieldAt(pos, x, optionalHasValue)
	case to.Is(typed.Optional):
		return c.toOptional(x, to)
	case to.Kind == typed.Function:
		return x
	case from.Kind == typed.Array && to.Kind == typed.Array, c.convertsByShape(from, to):
		return c.flatCast(pos, x, to)
	}
	return c.convert(c.call(c.declaredConversion(x, to)), to)
}

func (c *checker) convertInInstance(x Expr, to *Type, convert func(Expr, *Type) Expr) Expr {
	return c.deferToInstance(x.Pos(), to, []Expr{x}, []*Type{to}, func(operands []Expr, types []*Type) Expr {
		return convert(operands[0], types[0])
	})
}

func (c *checker) warnIfLossy(x Expr, to *Type) {
	if from := x.Type(); from.Scalar.IsFloat() && to.Scalar.IsInteger() && isLiteral(x) {
		if f := from.Scalar.Float(x.(*typed.Const).Bits); f != float64(int64(f)) {
			c.warnf(x.Pos(), "literal-conversion", "%g loses its fraction in becoming %s", f, to)
		}
	}
}

// adapt gives a scalar, enum, vector or matrix another type of these, and warns if it drops components.
func (c *checker) adapt(x Expr, to *Type) Expr {
	if from := x.Type(); !from.Generic && !to.Generic && to.Components() < from.Components() {
		c.warnf(x.Pos(), "implicit-truncation", "%s is truncated to %s", from, to)
	}
	return c.recast(x, to)
}

// recast gives a scalar, enum, vector or matrix another type of these.
func (c *checker) recast(x Expr, to *Type) Expr {
	pos, from := x.Pos(), x.Type()
	switch {
	case from == to || from == c.Invalid:
		return c.fixLiteral(x)
	case hasUnknownScalars(from) || hasUnknownScalars(to):
		return c.convertInInstance(x, to, c.recast)
	case !from.HasShape() && to.HasShape():
		return &typed.Splat{Node: node(pos, to), X: c.recast(x, to.Elem())}
	case c.Shaped(to, from.Component()) != from:
		x = c.reshape(x, c.Shaped(to, from.Elem()))
		return c.recast(x, to)
	}
	switch x := x.(type) {
	case *typed.Const:
		return c.constant(pos, to, constant.Convert(x, to.Scalar))
	case *symbolic:
		if to.Scalar.IsFloat() {
			break
		}
		if to.Scalar != from.Scalar {
			return c.valueExpr(pos, c.formula(typed.CastTo, x.value, c.Underlying(from), c.Underlying(to)), to)
		}
		return c.valueExpr(pos, x.value, to)
	}
	return &typed.Convert{Node: node(pos, to), X: x}
}

// hasUnknownScalars reports whether only an instance can tell how the numbers in t are stored.
// An enum in a generic type has the same integer in all.
func hasUnknownScalars(t *Type) bool { return t.Generic && t.Kind != typed.Enum }

// reshape picks the components of a type with the same element from a vector or matrix.
func (c *checker) reshape(x Expr, to *Type) Expr {
	from, picks := x.Type(), make([]int, to.Components())
	for i := range picks {
		switch {
		case from.Components() == 1:
		case from.Kind == typed.Matrix && to.Kind == typed.Matrix:
			picks[i] = i/to.Cols()*from.Cols() + i%to.Cols()
		default:
			picks[i] = i
		}
	}
	return &typed.Swizzle{Node: node(x.Pos(), to), X: x, Picks: picks}
}

// upcast returns the part of x that is its base.
func (c *checker) upcast(x Expr, base *Type) Expr {
	for x.Type() != base && x.Type().Kind == typed.Struct && c.parentOf(x.Type()) != nil {
		x = c.fieldAt(x.Pos(), x, 0)
	}
	return x
}

// cast converts x explicitly: by the implicit rules if they serve, and else with a constructor.
func (c *checker) cast(pos diag.Pos, x Expr, to *Type) Expr {
	if isName(x) {
		_, isList := x.(*initList)
		if isList && c.cost(x, to) == impossible && c.hasMatch(&call{members: c.constructorsOf(to), args: []Expr{x}}) {
			return c.callConstructor(pos, to, []Expr{x})
		}
		if isList || to.Is(typed.Optional) {
			return c.convert(x, to)
		}
	}
	x = c.value(x)
	from := x.Type()
	switch {
	case from == c.Invalid || to == c.Invalid:
		return c.bad(pos)
	case to == c.Void:
		return &typed.Seq{Node: node(pos, to), First: x, Then: &typed.Zero{Node: node(pos, to)}}
	case from.Is(typed.DescriptorHandle) && to == c.Vector(c.Scalars[ir.U32], 2):
		return c.callMethod(pos, x, "__words")
	case from != to && c.hasAddedConstructor(to, x):
		return c.callConstructor(pos, to, []Expr{x})
	case c.isOperand(from) && c.isOperand(to):
		if !from.HasFixedShape() || !to.HasFixedShape() {
			return c.convertInInstance(x, to, func(x Expr, to *Type) Expr { return c.cast(pos, x, to) })
		}
		if from.Components() == 1 || reshapes(from, to) {
			return c.detached(c.recast(x, to))
		}
	case c.cost(x, to) != impossible:
		return c.detached(c.convert(x, to))
	case c.castsPointer(from, to):
		return c.detached(c.convertPointer(x, to))
	case c.dialect().flattens && !c.isOpaque(to) && !c.isOpaque(from):
		return c.flatCast(pos, x, to)
	case (from.Generic || to.Generic) && c.assumesCoercion(from, to, false),
		c.isAnyEnum(from) && c.isOperand(to),
		c.isOperand(from) && c.isAnyEnum(to):
		return c.convertInInstance(x, to, func(x Expr, to *Type) Expr { return c.cast(pos, x, to) })
	case from.IsDynamic() && c.fitsDynamic(to, from) && !to.IsDynamic():
		return c.fail(pos, "cannot cast %s to %s; to ask whether it holds one, use as", from, to)
	}
	k := &call{members: c.constructorsOf(to), args: []Expr{x}}
	if len(k.members) > 0 && (to.Kind == typed.Struct || c.hasMatch(k)) {
		return c.callConstructor(pos, to, []Expr{x})
	}
	return c.fail(pos, "cannot convert %s to %s", from, to)
}

// detached returns the value of a cast. In HLSL, one that only drops components is still a place.
func (c *checker) detached(x Expr) Expr {
	if c.dialect().looseOutArguments || !isAddressable(x) {
		return x
	}
	var s sharer
	return s.around(s.share(x))
}

// convertPlace gives a place the type of an out parameter, or returns nil. HLSL takes any numbers
// that convert both ways. Slang lets only the sign differ.
//
//	void get(out uint n);
//	int i; get(i); // fine in both; with a float, only in HLSL
func (c *checker) convertPlace(x Expr, to *Type) Expr {
	from := x.Type()
	switch {
	case from == to, to.IsUnsized() && from.Kind == typed.Array && from.Elem() == to.Elem():
		return x
	case from.Kind == typed.Array && typed.StoredAlike(from, to):
		return x
	case c.isSameInAllInstances(from, to):
		return c.retype(x, to)
	case to.Kind == typed.Struct && c.distance(from, to) > 0:
		return c.upcast(x, to)
	case from.Generic || to.Generic, !c.isOperand(from) || !c.isArithmetic(to):
		return nil
	case c.dialect().looseOutArguments || c.inPrelude():
		if from.Components() != 1 && !reshapes(from, to) {
			return nil
		}
	case from.Components() != to.Components() || !sameButForSign(from.Scalar, to.Scalar):
		return nil
	}
	if shape := c.Shaped(to, from.Component()); shape != from {
		x = c.reshape(x, shape)
	}
	if x.Type() != to {
		x = &typed.Convert{Node: node(x.Pos(), to), X: x}
	}
	return x
}

func sameButForSign(a, b ir.Scalar) bool {
	bothIntegers := a.IsInteger() && b.IsInteger()
	return a == b || bothIntegers && a.Size() == b.Size()
}
