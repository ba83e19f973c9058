package ir

import (
	"math"
	"math/bits"
)

// Floats are computed in float64 and rounded after each operation. For the basic operations
// that gives the correctly rounded half or float, and keeps Go from fusing a multiply-add.

func evalAdd(t Scalar, x, y, _ Bits) (Bits, bool) { return add(t, x, y), true }
func evalSub(t Scalar, x, y, _ Bits) (Bits, bool) { return sub(t, x, y), true }
func evalMul(t Scalar, x, y, _ Bits) (Bits, bool) { return mul(t, x, y), true }

func add(t Scalar, x, y Bits) Bits {
	if t.IsFloat() {
		return t.FromFloat(t.Float(x) + t.Float(y))
	}
	return (x + y) & t.Ones()
}

func sub(t Scalar, x, y Bits) Bits {
	if t.IsFloat() {
		return t.FromFloat(t.Float(x) - t.Float(y))
	}
	return (x - y) & t.Ones()
}

func mul(t Scalar, x, y Bits) Bits {
	if t.IsFloat() {
		return t.FromFloat(float64(t.Float(x) * t.Float(y)))
	}
	return (x * y) & t.Ones()
}

// Division by zero gives all ones, as in D3D, and the one signed overflow wraps.
func evalDiv(t Scalar, x, y, _ Bits) (Bits, bool) {
	switch {
	case t.IsFloat():
		return t.FromFloat(t.Float(x) / t.Float(y)), true
	case y == 0:
		return t.Ones(), false
	case t.IsSigned():
		return t.FromInt(t.Int(x) / t.Int(y)), x != t.SignBit() || y != t.Ones()
	}
	return x / y, true
}

func evalRem(t Scalar, x, y, _ Bits) (Bits, bool) {
	switch {
	case t.IsFloat():
		return t.FromFloat(math.Mod(t.Float(x), t.Float(y))), true
	case y == 0:
		return t.Ones(), false
	case t.IsSigned():
		return t.FromInt(t.Int(x) % t.Int(y)), x != t.SignBit() || y != t.Ones()
	}
	return x % y, true
}

func evalNeg(t Scalar, x, _, _ Bits) (Bits, bool) {
	if t.IsFloat() {
		return x ^ t.SignBit(), true
	}
	return -x & t.Ones(), true
}

// An oversized shift counts modulo the width, as in D3D.
func evalShl(t Scalar, x, y, _ Bits) (Bits, bool) {
	width := Bits(t.Width())
	return x << (y % width) & t.Ones(), y < width
}

func evalShr(t Scalar, x, y, _ Bits) (Bits, bool) {
	width := Bits(t.Width())
	if t.IsSigned() {
		return t.FromInt(t.Int(x) >> (y % width)), y < width
	}
	return x >> (y % width), y < width
}

func equal(t Scalar, x, y Bits) bool {
	if t.IsFloat() {
		return t.Float(x) == t.Float(y)
	}
	return x == y
}

func less(t Scalar, x, y Bits) bool {
	switch {
	case t.IsFloat():
		return t.Float(x) < t.Float(y)
	case t.IsSigned():
		return t.Int(x) < t.Int(y)
	}
	return x < y
}

// Of two zeros the negative one is the lesser, so that the order of the operands never matters.
func minimum(t Scalar, x, y Bits) Bits {
	switch {
	case less(t, y, x) || !equal(t, x, x):
		return y
	case equal(t, x, y):
		return x | y
	}
	return x
}

func maximum(t Scalar, x, y Bits) Bits {
	switch {
	case less(t, x, y) || !equal(t, x, x):
		return y
	case equal(t, x, y):
		return x & y
	}
	return x
}

func saturate(t Scalar, x Bits) Bits { return minimum(t, maximum(t, x, 0), t.FromFloat(1)) }

// flush returns x as an op that Flushes sees it.
func flush(t Scalar, x Bits) Bits {
	const exponent = 0xFF << 23
	if t == F32 && x&exponent == 0 {
		return x & t.SignBit()
	}
	return x
}

func flushed(t Scalar, x Bits) float64 { return t.Float(flush(t, x)) }

func fract(x float64) float64 { return x - math.Floor(x) }

func evalAbs(t Scalar, x, _, _ Bits) (Bits, bool) {
	switch {
	case t.IsFloat():
		return x &^ t.SignBit(), true
	case less(t, x, 0):
		return -x & t.Ones(), true
	}
	return x, true
}

func evalSign(t Scalar, x, _, _ Bits) (Bits, bool) {
	sign := int64(FromBool(less(t, 0, x))) - int64(FromBool(less(t, x, 0)))
	return Convert(I64, t, Bits(sign))
}

// GPUs compute exp2(y * log2(x)), so a negative base gives NaN even with an integer power.
func evalPow(t Scalar, x, y, _ Bits) (Bits, bool) {
	return evalFormula(OpPow, t, x, y), !(flushed(t, x) < 0)
}

// evalFma rounds once. Halves go by way of floats.
func evalFma(t Scalar, x, y, z Bits) (Bits, bool) {
	a, b, c := t.Float(x), t.Float(y), t.Float(z)
	if t == F64 {
		return t.FromFloat(math.FMA(a, b, c)), true
	}
	// A double holds the product exactly. Rounding the sum to odd makes two roundings equal to one.
	product := a * b
	sum := product + c
	gained := sum - product
	lost := (product - (sum - gained)) + (c - gained)
	if math.Abs(lost) > 0 && math.Float64bits(sum)&1 == 0 {
		sum = math.Nextafter(sum, math.Copysign(math.Inf(1), lost))
	}
	return t.FromFloat(float64(float32(sum))), true
}

func evalMad(t Scalar, x, y, z Bits) (Bits, bool) {
	return evalFma(t, flush(t, x), flush(t, y), flush(t, z))
}

// evalRsqrt rounds the root before it divides. Halves go by way of floats.
func evalRsqrt(t Scalar, x, _, _ Bits) (Bits, bool) {
	root := math.Sqrt(flushed(t, x))
	if t == F64 {
		return t.FromFloat(1 / root), true
	}
	return t.FromFloat(float64(1 / float32(root))), true
}

func evalLerp(t Scalar, x, y, s Bits) (Bits, bool) {
	return add(t, x, mul(t, s, sub(t, y, x))), true
}

func evalSmoothstep(t Scalar, low, high, x Bits) (Bits, bool) {
	s, _ := evalDiv(t, sub(t, x, low), sub(t, high, low), 0)
	s = saturate(t, s)
	return mul(t, mul(t, s, s), sub(t, t.FromFloat(3), add(t, s, s))), true
}

func evalFirstBitLow(_ Scalar, x, _, _ Bits) (Bits, bool) {
	if x == 0 {
		return U32.Ones(), true
	}
	return Bits(bits.TrailingZeros64(uint64(x))), true
}

func evalFirstBitHigh(t Scalar, x, _, _ Bits) (Bits, bool) {
	if less(t, x, 0) {
		x ^= t.Ones()
	}
	return U32.FromInt(int64(bits.Len64(uint64(x))) - 1), true
}
