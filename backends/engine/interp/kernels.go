package interp

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// A kernel computes d from up to three operands, in the lanes on.
//
// The common ops on 32-bit scalars have one written out, which gives what the op table's Eval
// does. The Go compiler inlines each1, each2 and each3 with their function, into a loop with no
// call or bounds check. A conversion to float32 around a product keeps it from being fused.
type kernel func(on []lane, d, x, y, z *row)

func each1(on []lane, d, x *row, f func(x uint32) uint32) {
	_, _ = d[0], x[0]
	for _, l := range on {
		d[l&laneMask] = f(x[l&laneMask])
	}
}

func each2(on []lane, d, x, y *row, f func(x, y uint32) uint32) {
	_, _, _ = d[0], x[0], y[0]
	for _, l := range on {
		d[l&laneMask] = f(x[l&laneMask], y[l&laneMask])
	}
}

func each3(on []lane, d, x, y, z *row, f func(x, y, z uint32) uint32) {
	_, _, _, _ = d[0], x[0], y[0], z[0]
	for _, l := range on {
		d[l&laneMask] = f(x[l&laneMask], y[l&laneMask], z[l&laneMask])
	}
}

func f32(x uint32) float32    { return math.Float32frombits(x) }
func word(f float32) uint32   { return math.Float32bits(f) }
func narrow(f float64) uint32 { return word(float32(f)) }

// f64 widens the operand of an op that flushes subnormals.
func f64(x uint32) float64 {
	if x<<1 < 1<<24 {
		x &= signBit
	}
	return float64(f32(x))
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// kernelFor returns the kernel of an elementwise op whose operands and result fit in a word.
func kernelFor(op ir.Op, t ir.Scalar) kernel {
	var k kernel
	switch {
	case t == ir.F32:
		k = floatKernel(op)
	case t == ir.I32:
		k = signedKernel(op)
	case t == ir.Bool && op == ir.OpNot:
		k = func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return x ^ 1 }) }
	case t == ir.U32 || t == ir.Bool:
		k = unsignedKernel(op)
	}
	if k != nil {
		return k
	}
	eval := op.Info().Eval
	return func(on []lane, d, x, y, z *row) {
		each3(on, d, x, y, z, func(x, y, z uint32) uint32 {
			result, _ := eval(t, ir.Bits(x), ir.Bits(y), ir.Bits(z))
			return uint32(result)
		})
	}
}

func floatKernel(op ir.Op) kernel {
	switch op {
	case ir.OpAdd:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return word(f32(x) + f32(y)) })
		}
	case ir.OpSub:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return word(f32(x) - f32(y)) })
		}
	case ir.OpMul:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return word(f32(x) * f32(y)) })
		}
	case ir.OpDiv:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return word(f32(x) / f32(y)) })
		}
	case ir.OpEq:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) == f32(y)) })
		}
	case ir.OpNe:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) != f32(y)) })
		}
	case ir.OpLt:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) < f32(y)) })
		}
	case ir.OpLe:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) <= f32(y)) })
		}
	case ir.OpGt:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) > f32(y)) })
		}
	case ir.OpGe:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(f32(x) >= f32(y)) })
		}
	case ir.OpNeg:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return x ^ signBit }) }
	case ir.OpAbs:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return x &^ signBit }) }
	case ir.OpMin:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return lesser(x, y) }) }
	case ir.OpMax:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return greater(x, y) })
		}
	case ir.OpClamp:
		return func(on []lane, d, x, y, z *row) {
			each3(on, d, x, y, z, func(x, y, z uint32) uint32 { return lesser(greater(x, y), z) })
		}
	case ir.OpIsNan:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return bit(isNaN(x)) }) }
	case ir.OpSaturate:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return saturate(x) }) }
	case ir.OpFloor:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return narrow(math.Floor(f64(x))) })
		}
	case ir.OpCeil:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return narrow(math.Ceil(f64(x))) })
		}
	case ir.OpFract:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return narrow(f64(x) - math.Floor(f64(x))) })
		}
	case ir.OpSqrt:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return narrow(math.Sqrt(f64(x))) })
		}
	case ir.OpRsqrt:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return word(1 / float32(math.Sqrt(f64(x)))) })
		}
	case ir.OpStep:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return one * bit(!(f32(y) < f32(x))) })
		}
	case ir.OpFma:
		return fmaKernel
	case ir.OpLerp:
		return func(on []lane, d, x, y, z *row) {
			each3(on, d, x, y, z, func(x, y, z uint32) uint32 { return lerp(x, y, z) })
		}
	case ir.OpSmoothstep:
		return func(on []lane, d, x, y, z *row) {
			each3(on, d, x, y, z, func(x, y, z uint32) uint32 { return smoothstep(x, y, z) })
		}
	}
	return nil
}

func unsignedKernel(op ir.Op) kernel {
	switch op {
	case ir.OpAdd:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x + y }) }
	case ir.OpSub:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x - y }) }
	case ir.OpMul:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x * y }) }
	case ir.OpAnd:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x & y }) }
	case ir.OpOr:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x | y }) }
	case ir.OpXor:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return x ^ y }) }
	case ir.OpDiv:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return quotient(x, y) })
		}
	case ir.OpRem:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return remainder(x, y) })
		}
	case ir.OpNeg:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return -x }) }
	case ir.OpNot:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return ^x }) }
	case ir.OpShl:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return x << (y & 31) })
		}
	case ir.OpShr:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return x >> (y & 31) })
		}
	case ir.OpEq:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x == y) }) }
	case ir.OpNe:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x != y) }) }
	case ir.OpLt:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x < y) }) }
	case ir.OpLe:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x <= y) }) }
	case ir.OpGt:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x > y) }) }
	case ir.OpGe:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return bit(x >= y) }) }
	case ir.OpMin:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return min(x, y) }) }
	case ir.OpMax:
		return func(on []lane, d, x, y, _ *row) { each2(on, d, x, y, func(x, y uint32) uint32 { return max(x, y) }) }
	case ir.OpClamp:
		return func(on []lane, d, x, y, z *row) {
			each3(on, d, x, y, z, func(x, y, z uint32) uint32 { return min(max(x, y), z) })
		}
	}
	return nil
}

func signedKernel(op ir.Op) kernel {
	switch op {
	case ir.OpDiv:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return quotient(int32(x), int32(y)) })
		}
	case ir.OpRem:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return remainder(int32(x), int32(y)) })
		}
	case ir.OpShr:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return uint32(int32(x) >> (y & 31)) })
		}
	case ir.OpLt:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(int32(x) < int32(y)) })
		}
	case ir.OpLe:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(int32(x) <= int32(y)) })
		}
	case ir.OpGt:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(int32(x) > int32(y)) })
		}
	case ir.OpGe:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return bit(int32(x) >= int32(y)) })
		}
	case ir.OpMin:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return uint32(min(int32(x), int32(y))) })
		}
	case ir.OpMax:
		return func(on []lane, d, x, y, _ *row) {
			each2(on, d, x, y, func(x, y uint32) uint32 { return uint32(max(int32(x), int32(y))) })
		}
	case ir.OpClamp:
		return func(on []lane, d, x, y, z *row) {
			each3(on, d, x, y, z, func(x, y, z uint32) uint32 { return uint32(min(max(int32(x), int32(y)), int32(z))) })
		}
	}
	return unsignedKernel(op) // the sign makes no difference to the rest
}

func convertKernel(from, to ir.Scalar) kernel {
	switch [2]ir.Scalar{from, to} {
	case [2]ir.Scalar{ir.I32, ir.F32}:
		return func(on []lane, d, x, _, _ *row) {
			each1(on, d, x, func(x uint32) uint32 { return word(float32(int32(x))) })
		}
	case [2]ir.Scalar{ir.U32, ir.F32}, [2]ir.Scalar{ir.Bool, ir.F32}:
		return func(on []lane, d, x, _, _ *row) { each1(on, d, x, func(x uint32) uint32 { return word(float32(x)) }) }
	}
	// Truncating a float from 0 up to 2^31 needs none of Convert's care.
	const limit = (127 + 31) << 23
	truncates := from == ir.F32 && (to == ir.I32 || to == ir.U32)
	return func(on []lane, d, x, _, _ *row) {
		for _, l := range on {
			if truncates && x[l] < limit {
				d[l] = uint32(int32(f32(x[l])))
			} else {
				result, _ := ir.Convert(from, to, ir.Bits(x[l]))
				d[l] = uint32(result)
			}
		}
	}
}
