package interp

import "math"

// Bit patterns of floats.
const (
	signBit = 1 << 31
	one     = 127 << 23
)

func quotient[T int32 | uint32](x, y T) uint32 {
	if y == 0 {
		return math.MaxUint32
	}
	return uint32(x / y)
}

func remainder[T int32 | uint32](x, y T) uint32 {
	if y == 0 {
		return math.MaxUint32
	}
	return uint32(x % y)
}

func isNaN(x uint32) bool { return x&^signBit > 0xFF<<23 }

// lesser and greater test twice, so that each test can be a conditional move.
func lesser(x, y uint32) uint32 {
	result := x
	if f32(y) < f32(x) {
		result = y
	}
	if isNaN(x) {
		result = y
	}
	return result
}

func greater(x, y uint32) uint32 {
	result := x
	if f32(x) < f32(y) {
		result = y
	}
	if isNaN(x) {
		result = y
	}
	return result
}

func saturate(x uint32) uint32 {
	// Floats with no sign are ordered as their bits are.
	if x > 0xFF<<23 && x != signBit {
		return 0
	}
	return uint32(min(int32(x), one))
}

func lerp(x, y, s uint32) uint32 { return word(f32(x) + float32(f32(s)*(f32(y)-f32(x)))) }

func smoothstep(low, high, x uint32) uint32 {
	s := f32(saturate(word((f32(x) - f32(low)) / (f32(high) - f32(low)))))
	return word(float32(s*s) * (3 - (s + s)))
}

// The functions below are good to 10 digits, which rounds to the same float as package math's
// result does for all but about one argument in a thousand. They take a third of its time.

// rounder leaves the nearest integer in the low bits of a float64 that it is added to.
const rounder = 3 << 51

// maxAngle is as far as reducing by a two-part pi keeps enough digits.
const maxAngle = 1 << 16

func sin(x float64) float64 {
	if !(math.Abs(x) < maxAngle) || x == 0 {
		return math.Sin(x)
	}
	return sinAfter(x, 0)
}

func cos(x float64) float64 {
	if !(math.Abs(x) < maxAngle) {
		return math.Cos(x)
	}
	return sinAfter(x, 0.5)
}

// sinAfter returns sin(x + shift*pi).
func sinAfter(x, shift float64) float64 {
	const piHigh = 0x1.921FB544p1
	const piLow = math.Pi - piHigh
	turns := x*(1/math.Pi) + shift + rounder
	k := turns - rounder - shift
	r := x - k*piHigh - k*piLow
	s := r * r
	s2 := s * s
	series := (1 - s*(1.0/6)) + s2*(1.0/120-s*(1.0/5040)) +
		s2*s2*((1.0/362880-s*(1.0/39916800))+s2*(1.0/6227020800-s*(1.0/1307674368000)))
	return math.Float64frombits(math.Float64bits(r*series) ^ math.Float64bits(turns)<<63)
}

func exp2(x float64) float64 {
	const beyondFloats = 200
	if !(math.Abs(x) < beyondFloats) {
		return math.Exp2(x)
	}
	whole := x + rounder
	r := (x - (whole - rounder)) * math.Ln2
	s := r * r
	series := (1 + r) + s*(1.0/2+r*(1.0/6)) +
		s*s*((1.0/24+r*(1.0/120))+s*(1.0/720+r*(1.0/5040))+s*s*(1.0/40320+r*(1.0/362880)))
	return math.Float64frombits(math.Float64bits(series) + math.Float64bits(whole)<<52)
}

func log2(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat32) {
		return math.Log2(x)
	}
	// x is m * 2^e, with m between the roots of a half and of two.
	e := int64(math.Float64bits(x)-math.Float64bits(math.Sqrt2/2)) >> 52
	m := math.Float64frombits(math.Float64bits(x) - uint64(e)<<52)
	r := (m - 1) / (m + 1)
	s := r * r
	s2 := s * s
	series := (1 + s*(1.0/3)) + s2*(1.0/5+s*(1.0/7)) + s2*s2*((1.0/9+s*(1.0/11))+s2*(1.0/13+s*(1.0/15)))
	return float64(e) + r*series*(2*math.Log2E)
}

func pow(x, y float64) float64 {
	switch {
	case x < 0:
		return math.NaN()
	case x > 0 && x <= math.MaxFloat32 && math.Abs(y) <= math.MaxFloat32 && y != 2:
		return exp2(y * log2(x))
	}
	return math.Pow(math.Abs(x), y)
}
