package interp

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// Bit patterns of floats.
const (
	signBit  = 1 << 31
	one      = 127 << 23
	infinity = 0xFF << 23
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

func isNaN(x uint32) bool { return x&^signBit > infinity }

// lesser and greater make each test apart, so that it can be a conditional move.
func lesser(x, y uint32) uint32 {
	result := x
	if (x|y)<<1 == 0 {
		result = x | y
	}
	if f32(y) < f32(x) {
		result = y
	}
	if f32(x) != f32(x) {
		result = y
	}
	return result
}

func greater(x, y uint32) uint32 {
	result := x
	if (x|y)<<1 == 0 {
		result = x & y
	}
	if f32(x) < f32(y) {
		result = y
	}
	if f32(x) != f32(x) {
		result = y
	}
	return result
}

func saturate(x uint32) uint32 {
	// Floats with no sign are ordered as their bits are.
	if x > infinity {
		return 0
	}
	return min(x, one)
}

func lerp(x, y, s uint32) uint32 { return word(f32(x) + float32(f32(s)*(f32(y)-f32(x)))) }

func smoothstep(low, high, x uint32) uint32 {
	s := f32(saturate(word((f32(x) - f32(low)) / (f32(high) - f32(low)))))
	return word(float32(s*s) * (3 - (s + s)))
}

// fmaKernel computes in doubles. That rounds twice, which can go wrong only at what looks like a
// tie between two floats, or among the subnormal ones.
func fmaKernel(on []lane, d, x, y, z *row) {
	const extraBits = 52 - 23
	const leastNormal = (1023 - 126) << 52
	_, _, _, _ = d[0], x[0], y[0], z[0]
	for _, l := range on {
		l &= laneMask
		sum := float64(f32(x[l]))*float64(f32(y[l])) + float64(f32(z[l]))
		bits := math.Float64bits(sum)
		isTie, isSubnormal := bits<<(64-extraBits) == 1<<63, bits<<1-1 < leastNormal<<1
		if isTie || isSubnormal {
			exact, _ := ir.OpFma.Info().Eval(ir.F32, ir.Bits(x[l]), ir.Bits(y[l]), ir.Bits(z[l]))
			d[l] = uint32(exact)
		} else {
			d[l] = narrow(sum)
		}
	}
}
