package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/frontend/internal/universe"
	"github.com/slir-lang/slir/ir/diag"
)

// builtinType returns the type that a name such as float, uint16_t2 or half3x4 spells, or nil.
func (c *checker) builtinType(name string) *Type {
	if t := c.scalarType(name); t != nil {
		return t
	}
	switch name {
	case "void":
		return c.Void
	case "string", "String":
		return c.Text
	}
	name, last := cutLength(name)
	if last == 0 {
		return nil
	}
	if t := c.scalarType(name); t != nil {
		return c.Vector(t, last)
	}
	name, ok := strings.CutSuffix(name, "x")
	name, rows := cutLength(name)
	if t := c.scalarType(name); ok && rows != 0 && t != nil {
		return c.Matrix(t, rows, last)
	}
	return nil
}

func cutLength(name string) (string, int) {
	if n := len(name) - 1; n > 0 && '1' <= name[n] && name[n] <= '4' {
		return name[:n], int(name[n] - '0')
	}
	return name, 0
}

// scalarType returns the scalar type with this name, or nil.
func (c *checker) scalarType(name string) *Type {
	switch name {
	case "intptr_t":
		return c.Reduced(typed.IntPtr)
	case "uintptr_t":
		return c.Reduced(typed.UintPtr)
	case "half":
		return c.reduced(typed.Half)
	case "min16float", "min10float":
		return c.reduced(typed.MinFloat)
	case "min16int", "min12int":
		return c.reduced(typed.MinInt)
	case "min16uint":
		return c.reduced(typed.MinUint)
	}
	return c.Scalars[universe.ScalarNamed(name)]
}

// reduced returns the scalar type that asks for no more than this precision. Unless 16-bit types are
// enabled, HLSL's half and min-precision types have 32 bits.
func (c *checker) reduced(p typed.Precision) *Type {
	if c.dialect().wideHalf && !c.opts.Native16 {
		return c.Reduced(p)
	}
	return c.Scalars[p.Nominal()]
}

// keyword returns the meaning of a name that no declaration gives, or nil.
func (c *checker) keyword(pos diag.Pos, name string) Expr {
	switch name {
	case "this":
		return c.this(pos)
	case "This":
		for s := c.scope; s != nil; s = s.parent {
			if s.owner != nil && s.owner.aggregate != nil && s.owner.kind != symAssoc {
				if s.members {
					return c.typeName(pos, c.selfOf(s))
				}
				return c.typeName(pos, c.selfType(s.owner))
			}
		}
		return c.fail(pos, "This has a meaning only inside a type, an interface or an extension")
	case "__return_val":
		return c.returnValue(pos)
	case "none":
		return &noneLiteral{c.noValue(pos)}
	case "nullptr":
		return c.nullPointer(pos)
	case "__getAddress", "__has_feature":
		return &builtinName{c.noValue(pos), name}
	case "__intrinsic_asm":
		return c.unsupported(pos, "%s", name)
	case "fwd_diff", "bwd_diff", "__fwd_diff", "__bwd_diff", "expectGradient":
		if _, isKnown := c.modeNamed(name); isKnown {
			return &builtinName{c.noValue(pos), name}
		}
	case "vector", "matrix", "Array", "sizeof", "alignof", "countof", "__decltype", "decltype",
		"__first", "__last", "__trimFirst", "__trimLast", "__packBranch":
		return &builtinName{c.noValue(pos), name}
	case "__Elem", "__Like":
		if c.inPrelude() {
			return &builtinName{c.noValue(pos), name}
		}
	}
	return nil
}

const maxLanes = universe.MaxLanes

// builtinInstance applies vector, matrix or Array to arguments.
func (c *checker) builtinInstance(pos diag.Pos, name string, args []*Type) *Type {
	kind, want := typed.Vector, 2
	switch name {
	case "matrix":
		kind, want = typed.Matrix, 3
		args = args[:min(len(args), want)] // Slang's fourth argument is a layout
	case "Array":
		kind = typed.Array
		if len(args) == 1 && !args[0].IsValue() {
			return c.arrayOf(pos, args[0], nil)
		}
	case "__Elem":
		return c.formula(typed.ElementOf, args...)
	case "__Like":
		return c.formula(typed.ShapedAs, args...)
	case "vector":
	default:
		return c.failType(pos, "%s takes no generic arguments", name)
	}
	if len(args) == 0 {
		args = append(args, c.Float)
	}
	for len(args) < want {
		args = append(args, c.Number(maxLanes))
	}
	if len(args) > want {
		return c.failType(pos, "%s takes %d generic arguments, not %d", name, want, len(args))
	}
	for i, a := range args {
		mayBeScalar := a.Kind == typed.Scalar || a.Kind == typed.Enum || a.IsAbstract()
		switch {
		case a == c.Invalid:
			return a
		case a.IsValue() != (i > 0):
			return c.failType(pos, "%s takes an element type and then its lengths, so %s cannot be argument %d",
				name, a, i+1)
		case kind == typed.Array:
		case a.IsSpecialized():
			return c.unsupported(pos, "a specialization constant in the length of a %s", name).Type()
		case i == 0 && a.Kind == typed.Vector:
			if kind != typed.Vector || a.Args[1] != c.Number(1) && args[1] != c.Number(1) {
				return c.unsupported(pos, "a %s of vectors, unless one of the two lengths is 1", name).Type()
			}
		case i == 0 && !mayBeScalar:
			return c.failType(pos, "the element of a %s must be a scalar, not %s", name, a)
		case a.Kind == typed.Value && a.Int > maxLanes && kind == typed.Vector:
			return c.unsupported(pos, "vectors of more than %d components", maxLanes).Type()
		case a.Kind == typed.Value && (a.Int < 1 || a.Int > maxLanes):
			return c.failType(pos, "a length of a %s must be from 1 to %d, not %d", name, maxLanes, a.Int)
		}
	}
	if kind == typed.Array {
		return c.arrayOf(pos, args[0], args[1])
	}
	if row := args[0]; row.Kind == typed.Vector {
		return c.Intern(typed.Matrix, nil, nestedVector, row.Elem(), args[1], row.Args[1])
	}
	return c.Intern(kind, nil, 0, args...)
}

// nestedVector, as the Int of a matrix type, marks a vector of vectors: its swizzles pick rows.
const nestedVector = 1

// builtinCall checks a call of sizeof, alignof, countof, decltype or a query of a pack.
func (c *checker) builtinCall(e *syntax.Call, name string) Expr {
	if mode, ok := c.modeNamed(name); ok {
		return c.derivativeCall(e, mode)
	}
	measures := name == "sizeof" || name == "alignof"
	switch {
	case measures && (len(e.Args) == 1 || len(e.Args) == 2):
		return c.sizeOf(e, name)
	case name == "__packBranch":
		return c.packBranch(e)
	case len(e.Args) != 1:
		return c.fail(e.At, "%s takes one argument", name)
	case name == "__getAddress":
		return c.addressOf(e.At, c.rvalue(e.Args[0]), true)
	case name == "__has_feature":
		return c.hasFeature(e)
	case name == "__first" || name == "__last" || strings.HasPrefix(name, "__trim"):
		return c.packQuery(e.At, name, c.expr(e.Args[0]))
	}
	switch t := c.typeOfOperand(e.Args[0]); {
	case t == c.Invalid:
		return c.bad(e.At)
	case name == "countof":
		return c.countOf(e.At, t)
	case name == "__decltype" || name == "decltype":
		return c.typeName(e.At, t)
	}
	return c.fail(e.At, "%s needs its generic arguments before it can be called", name)
}

// typeOfOperand returns the type that e names or has.
func (c *checker) typeOfOperand(e syntax.Expr) *Type {
	x := c.expr(e)
	if t := c.asType(x); t != nil {
		return t
	}
	return c.value(x).Type()
}

func (c *checker) countOf(pos diag.Pos, t *Type) Expr {
	if t.Is(typed.Tuple) {
		t = last(t.Args)
	}
	switch {
	case t.IsPack():
		return c.valueExpr(pos, c.formula(typed.CountOf, t), c.Int)
	case t.HasShape() || t.Kind == typed.Array && !t.IsUnsized():
		return c.valueExpr(pos, t.Args[1], c.Int)
	case t.Kind == typed.Scalar && c.inPrelude():
		return c.constant(pos, c.Int, 1)
	}
	return c.fail(pos, "countof needs a pack, a tuple, a vector or an array of known length, not %s", t)
}
