package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Unless 16-bit types are enabled, HLSL's half and min-precision types have 32 bits. They are
// types of their own all the same, and engines overload on them.

// reduced returns the scalar type that asks for no more than this precision.
func (c *checker) reduced(p typed.Precision) *Type {
	if !c.dialect().wideHalf || c.opts.Native16 {
		return c.scalars[p.Nominal()]
	}
	if c.imprecise[p] == nil {
		c.imprecise[p] = &Type{Kind: typed.Scalar, Scalar: p.Stored(), Int: int64(p), Size: 1}
	}
	return c.imprecise[p]
}

// nominal returns the scalar that t counts as in conversions and overloads.
func nominal(t *Type) ir.Scalar {
	if p := t.Precision(); p != typed.Full {
		return p.Nominal()
	}
	return t.Scalar
}

// precisionCost tells apart the conversions that the nominal scalars alone would tie.
func precisionCost(from, to *Type) int {
	return int(ir.FromBool(from.Precision() != to.Precision() && to.Precision() != typed.Full))
}

// commonElement returns the scalar type in which an operation on two different ones is done.
func (c *checker) commonElement(x, y *Type) *Type {
	switch s := commonScalar(nominal(x), nominal(y)); s {
	case nominal(x):
		return x
	case nominal(y):
		return y
	default:
		return c.scalars[s]
	}
}

// storedAlike reports whether two types differ in nothing but precision.
func storedAlike(a, b *Type) bool {
	if a.Kind == typed.Scalar && b.Kind == typed.Scalar {
		return a.Scalar == b.Scalar
	}
	return a.Kind == b.Kind && (hasShape(a) || a.Kind == typed.Array) &&
		slices.Equal(a.Args[1:], b.Args[1:]) && storedAlike(a.Elem(), b.Elem())
}
