package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/frontend/internal/universe"
	"github.com/slir-lang/slir/ir"
)

func (c *checker) commonOf(x, y Expr) *Type {
	weak := c.hasUntypedLiterals()
	return c.commonType(x.Type(), y.Type(), weak && isLiteral(x), weak && isLiteral(y))
}

// commonType applies the usual arithmetic conversions, or returns nil. A weak type is that of
// a literal, which yields to any other of its kind.
func (c *checker) commonType(a, b *Type, weakA, weakB bool) *Type {
	if a == b {
		return c.Underlying(a)
	}
	shape, x, y := c.commonShape(a, b), c.Underlying(a.Component()), c.Underlying(b.Component())
	switch {
	case shape == nil:
		return nil
	case x == y, x.Generic && !y.Generic:
	case y.Generic && !x.Generic:
		x = y
	case x.Generic:
		return nil
	case weakA && !weakB && yields(x.Scalar, y.Scalar):
		x = y
	case weakB && !weakA && yields(y.Scalar, x.Scalar):
	default:
		x = universe.CommonScalar(x, y)
	}
	return c.Shaped(shape, x)
}

// yields reports whether a literal of type s takes the type other.
func yields(s, other ir.Scalar) bool {
	switch {
	case other.IsFloat():
		return true
	case s.IsFloat(), s == ir.I64, other == ir.Bool:
		return false
	}
	return s != ir.U32 || other.Size() >= 4
}

// commonShape returns a type with the shape that both a and b take in an operation, or nil.
func (c *checker) commonShape(a, b *Type) *Type {
	switch {
	case !b.HasShape():
		return a
	case !a.HasShape():
		return b
	case a.Kind == b.Kind && slices.Equal(a.Args[1:], b.Args[1:]):
		return a
	case !a.HasFixedShape() || !b.HasFixedShape():
		if a.Kind == b.Kind && c.shapeCost(b, a) != impossible {
			return a
		}
		return nil
	case b.Components() == 1:
		return a
	case a.Components() == 1:
		return b
	case !c.dialect().truncates:
		return nil
	case a.Kind == typed.Matrix && b.Kind == typed.Matrix:
		return c.Matrix(a.Elem(), min(a.Len(), b.Len()), min(a.Cols(), b.Cols()))
	case c.shapeCost(b, a) != impossible:
		return a
	case c.shapeCost(a, b) != impossible:
		return b
	}
	return nil
}
