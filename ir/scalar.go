package ir

import (
	"math"

	"github.com/x448/float16"
)

// Scalar is the kind of one component of a number, vector or matrix.
type Scalar uint8

// The scalars.
const (
	NoScalar Scalar = iota
	Bool
	I8
	I16
	I32
	I64
	U8
	U16
	U32
	U64
	F16
	F32
	F64
	numScalars
)

// Bits is the bit pattern of a scalar, zero-extended. A bool is 0 or 1.
type Bits uint64

var scalars = [numScalars]struct {
	name string
	size int
}{
	NoScalar: {"none", 0}, Bool: {"bool", 4},
	I8: {"i8", 1}, I16: {"i16", 2}, I32: {"i32", 4}, I64: {"i64", 8},
	U8: {"u8", 1}, U16: {"u16", 2}, U32: {"u32", 4}, U64: {"u64", 8},
	F16: {"f16", 2}, F32: {"f32", 4}, F64: {"f64", 8},
}

func (s Scalar) String() string { return scalars[s].name }

// Size returns the bytes that s takes in memory. A bool takes four.
func (s Scalar) Size() int { return scalars[s].size }

// Width returns Size in bits.
func (s Scalar) Width() int { return 8 * s.Size() }

// IsSigned reports whether s is a signed integer.
func (s Scalar) IsSigned() bool { return I8 <= s && s <= I64 }

// IsUnsigned reports whether s is an unsigned integer.
func (s Scalar) IsUnsigned() bool { return U8 <= s && s <= U64 }

// IsInteger reports whether s is an integer of either sign.
func (s Scalar) IsInteger() bool { return I8 <= s && s <= U64 }

// IsFloat reports whether s is a floating-point number.
func (s Scalar) IsFloat() bool { return s >= F16 }

// Unsigned returns the unsigned integer of the same size.
func (s Scalar) Unsigned() Scalar { return [...]Scalar{1: U8, 2: U16, 4: U32, 8: U64}[s.Size()] }

// Signed returns the signed integer of the same size.
func (s Scalar) Signed() Scalar { return s.Unsigned() - U8 + I8 }

// Ones returns the pattern with every bit of s set.
func (s Scalar) Ones() Bits {
	if s == Bool {
		return 1
	}
	return math.MaxUint64 >> (64 - s.Width())
}

// SignBit returns the pattern with only the highest bit of s set.
func (s Scalar) SignBit() Bits { return 1 << (s.Width() - 1) }

// Int returns the value of an integer, extended by its sign if it has one.
func (s Scalar) Int(x Bits) int64 {
	if !s.IsSigned() {
		return int64(x)
	}
	unused := 64 - s.Width()
	return int64(x) << unused >> unused
}

// FromInt wraps n into an integer.
func (s Scalar) FromInt(n int64) Bits { return Bits(n) & s.Ones() }

// Float returns the value of a floating-point number.
func (s Scalar) Float(x Bits) float64 {
	switch s {
	case F16:
		return float64(float16.Frombits(uint16(x)).Float32())
	case F32:
		return float64(math.Float32frombits(uint32(x)))
	}
	return math.Float64frombits(uint64(x))
}

// NaN returns the one NaN that arithmetic gives: quiet, with no sign and no payload.
func (s Scalar) NaN() Bits {
	return [...]Bits{F16: 0x7E00, F32: 0x7FC0_0000, F64: 0x7FF8_0000_0000_0000}[s]
}

// FromFloat rounds f to the nearest floating-point number, ties to even.
func (s Scalar) FromFloat(f float64) Bits {
	if math.IsNaN(f) {
		return s.NaN()
	}
	switch s {
	case F16:
		// Rounding to odd on the way makes the two roundings equal to one.
		narrow := math.Float32bits(float32(f))
		if back := float64(math.Float32frombits(narrow)); back != f && narrow&1 == 0 {
			if math.Abs(back) > math.Abs(f) {
				narrow--
			} else {
				narrow++
			}
		}
		return Bits(float16.Fromfloat32(math.Float32frombits(narrow)).Bits())
	case F32:
		return Bits(math.Float32bits(float32(f)))
	}
	return Bits(math.Float64bits(f))
}

// FromBool returns 0 or 1.
func FromBool(b bool) Bits {
	if b {
		return 1
	}
	return 0
}

// Convert evaluates OpConvert. Integers wrap. A float becomes an integer by truncation; out
// of range that is undefined, which the second result reports, and saturates, with NaN as 0.
func Convert(from, to Scalar, x Bits) (Bits, bool) {
	switch {
	case from == to:
		return x, true
	case to == Bool && from.IsFloat():
		return FromBool(from.Float(x) != 0), true
	case to == Bool:
		return FromBool(x != 0), true
	case from.IsFloat() && to.IsFloat():
		return to.FromFloat(from.Float(x)), true
	case from.IsFloat():
		return truncate(from.Float(x), to)
	case !to.IsFloat():
		return to.FromInt(from.Int(x)), true
	case to == F32 && from == U64: // directly, since a detour through float64 rounds twice
		return Bits(math.Float32bits(float32(x))), true
	case to == F32:
		return Bits(math.Float32bits(float32(from.Int(x)))), true
	case from == U64:
		return to.FromFloat(float64(x)), true
	}
	return to.FromFloat(float64(from.Int(x))), true
}

func truncate(f float64, to Scalar) (Bits, bool) {
	least, greatest, limit := Bits(0), to.Ones(), math.Ldexp(1, to.Width())
	if to.IsSigned() {
		least, greatest, limit = to.SignBit(), to.SignBit()-1, limit/2
	}
	f = math.Trunc(f)
	switch {
	case math.IsNaN(f):
		return 0, false
	case f >= limit:
		return greatest, false
	case f < float64(to.Int(least)):
		return least, false
	case f < 0:
		return to.FromInt(int64(f)), true
	}
	return Bits(f), true
}
