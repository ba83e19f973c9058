package constant

import (
	"math"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// An Exact is the value of a number without a suffix, or of an operation on such numbers.
//
//	double d = 0.1; // in HLSL this is the double nearest to 0.1, not the float
type Exact struct {
	Scalar ir.Scalar // I64 or F64; Bool in the result of a comparison
	Bits   ir.Bits
}

// ExactOf returns the value of a constant that is marked Literal.
func ExactOf(k *typed.Const) Exact {
	if k.T.Scalar.IsFloat() {
		return Exact{ir.F64, k.Exact}
	}
	return Exact{ir.I64, k.Exact}
}

// As converts x to a scalar.
func (x Exact) As(s ir.Scalar) ir.Bits {
	bits, _ := ir.Convert(x.Scalar, s, x.Bits)
	return bits
}

// Default returns the scalar that x has if nothing else decides.
func (x Exact) Default() ir.Scalar {
	n := int64(x.Bits)
	switch {
	case x.Scalar == ir.F64:
		return ir.F32
	case n == int64(int32(n)):
		return ir.I32
	case n == int64(uint32(n)):
		return ir.U32
	}
	return ir.I64
}

// FitsInteger reports whether x and s are integers, and s can hold x.
func (x Exact) FitsInteger(s ir.Scalar) bool {
	n := int64(x.Bits)
	if x.Scalar != ir.I64 || !s.IsInteger() {
		return false
	}
	return s.Int(s.FromInt(n)) == n && (n >= 0 || s.IsSigned())
}

// Unary returns -x, !x or ~x.
func (x Exact) Unary(op syntax.Kind) Exact { return Exact{x.Scalar, Unary(op, x.Scalar, x.Bits)} }

// Binary returns x op y. It reports false if the operation is undefined, or is not one of numbers.
func (x Exact) Binary(op syntax.Kind, y Exact) (Exact, bool) {
	s := ir.I64
	if x.Scalar == ir.F64 || y.Scalar == ir.F64 {
		s = ir.F64
	}
	needsIntegers := op.IsShift() || op.IsBitwise()
	if op.IsLogical() || needsIntegers && s == ir.F64 {
		return Exact{}, false
	}
	bits, ok := Binary(op, s, x.As(s), y.As(s))
	if op.IsComparison() {
		s = ir.Bool
	}
	return Exact{s, bits}, ok
}

// IntegerScalar returns the scalar that an integer literal's suffix and size give it, or
// ir.NoScalar if it stays an Exact. With wide, as in HLSL, it stays one up to 64 bits.
func IntegerScalar(literal *syntax.Literal, wide bool) ir.Scalar {
	unsigned := strings.Contains(literal.Suffix, "u")
	long := strings.Trim(literal.Suffix, "u") != ""
	n := literal.Int
	mayBeUint := !long && (unsigned || !literal.Decimal)
	// The digits of the least int64_t are one too many for it, and are written only to be negated.
	fitsInt64 := n <= math.MaxInt64 || n == -math.MinInt64 && literal.Decimal
	switch {
	case literal.Suffix == "" && n <= math.MaxInt32:
		return ir.NoScalar
	case literal.Suffix == "" && n <= math.MaxInt64 && wide:
		return ir.NoScalar
	case mayBeUint && n <= math.MaxUint32:
		return ir.U32
	case !unsigned && fitsInt64:
		return ir.I64
	}
	return ir.U64
}
