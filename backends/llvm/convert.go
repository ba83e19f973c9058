package llvm

import (
	"math"

	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// convert does what ir.Convert does.
func (b *builder) convert(from, to ir.Scalar, x val) val {
	switch {
	case from == to:
		return x
	case from == ir.F16:
		return b.convert(ir.F32, to, b.widenHalf(x))
	case from == ir.F64 && to == ir.F16:
		return b.narrowToHalf(b.roundToOdd(x))
	case to == ir.F16: // an integer that a float would round is beyond the range of a half
		return b.narrowToHalf(b.convert(from, ir.F32, x))
	case to == ir.Bool && from.IsFloat():
		return b.fcmp(enum.FPredUNE, x, b.like(x, 0))
	case to == ir.Bool:
		return b.nonZero(x)
	case from == ir.F32 && to == ir.F64:
		return b.block.NewFPExt(x, b.shaped(x, types.Double))
	case from == ir.F64 && to == ir.F32:
		return b.block.NewFPTrunc(x, b.shaped(x, types.Float))
	case from.IsFloat():
		return b.saturate(x, to)
	case to.IsFloat():
		return b.toFloat(x, typeOf(to), from.IsSigned())
	}
	return b.resize(x, to.Width(), from.IsSigned())
}

func (b *builder) toFloat(x val, elem types.Type, signed bool) val {
	if signed {
		return b.block.NewSIToFP(x, b.shaped(x, elem))
	}
	return b.block.NewUIToFP(x, b.shaped(x, elem))
}

// toInt truncates a float. Out of range, the result is poison.
func (b *builder) toInt(x val, width int, signed bool) val {
	if signed {
		return b.block.NewFPToSI(x, b.shaped(x, intType(width)))
	}
	return b.block.NewFPToUI(x, b.shaped(x, intType(width)))
}

// saturate truncates a float to the nearest integer in range, and NaN to 0. LLVM has
// intrinsics for that, but compiles them for one lane at a time.
func (b *builder) saturate(x val, to ir.Scalar) val {
	least, greatest, limit := 0.0, to.Ones(), math.Ldexp(1, to.Width())
	if to.IsSigned() {
		least, greatest, limit = -limit/2, to.SignBit()-1, limit/2
		x = b.choose(b.isNaN(x), b.like(x, 0), x)
	}
	floor := b.floatLike(x, least)
	n := b.toInt(b.choose(b.fcmp(enum.FPredOGT, x, floor), x, floor), to.Width(), to.IsSigned())
	return b.choose(b.fcmp(enum.FPredOGE, x, b.floatLike(x, limit)), b.like(n, int64(greatest)), n)
}

// halfArithmetic computes in float, which has enough digits for a second rounding to do no harm.
func (b *builder) halfArithmetic(op ir.Op, args []val) val {
	switch x := args[0]; op {
	case ir.OpNeg:
		return b.xor(x, b.like(x, 0x8000))
	case ir.OpAbs:
		return b.and(x, b.like(x, 0x7FFF))
	}
	wide := make([]val, len(args))
	for i, x := range args {
		wide[i] = b.widenHalf(x)
	}
	result := b.arithmetic(op, ir.F32, wide...)
	if result == nil || bitsIn(result.Type()) == 1 {
		return result
	}
	return b.narrowToHalf(result)
}

// The fields of a float, and where those of a half lie in it.
const (
	floatInfinity = 0xFF << 23
	halfShift     = 23 - 10
	halfRebias    = (127 - 15) << 23
	halfInfinity  = 0x1F << 10
	halfQuietNaN  = halfInfinity | 1<<9
)

// widenHalf returns the float that equals a half.
func (b *builder) widenHalf(h val) val {
	if b.target.halves {
		return b.block.NewFPExt(b.cast(h, types.Half), b.shaped(h, types.Float))
	}
	x := b.resize(h, 32, false)
	size := b.and(x, b.i32(0x7FFF))
	moved := b.shl(size, b.i32(halfShift))
	tiny := b.toFloat(size, types.Float, true)
	tiny = b.block.NewFMul(tiny, b.floatLike(tiny, 0x1p-24))
	bits := b.choose(b.below(size, b.i32(1<<10)), b.cast(tiny, types.I32), b.add(moved, b.i32(halfRebias)))
	bits = b.choose(b.below(size, b.i32(halfInfinity)), bits, b.or(moved, b.i32(floatInfinity)))
	return b.cast(b.or(bits, b.shl(b.xor(x, size), b.i32(16))), types.Float)
}

// narrowToHalf returns the half nearest to a float, ties to even.
func (b *builder) narrowToHalf(f val) val {
	if b.target.halves {
		// The fence keeps LLVM from making one conversion, by a library call, of this and an earlier one.
		return b.cast(b.block.NewFPTrunc(b.intrinsic("arithmetic.fence", f), b.shaped(f, types.Half)), types.I16)
	}
	x := b.cast(f, types.I32)
	size := b.and(x, b.i32(math.MaxInt32))
	// The last place of a float from 0.5 on is that of a subnormal half, so this sum rounds.
	half := b.floatLike(f, 0.5)
	tiny := b.and(b.cast(b.block.NewFAdd(b.cast(size, types.Float), half), types.I32), b.i32(0x7FF))
	moved := b.lshr(size, b.i32(halfShift))
	rounded := b.add(b.add(size, b.i32(1<<(halfShift-1)-1-halfRebias)), b.and(moved, b.i32(1)))
	bits := b.choose(b.below(size, b.i32(halfRebias+1<<23)), tiny, b.lshr(rounded, b.i32(halfShift)))
	bits = b.choose(b.below(size, b.i32((127+16)<<23)), bits, b.i32(halfInfinity))
	bits = b.choose(b.isNaN(f), b.or(b.and(moved, b.i32(0x3FF)), b.i32(halfQuietNaN)), bits)
	return b.resize(b.or(bits, b.lshr(b.xor(x, size), b.i32(16))), 16, false)
}

// roundToOdd narrows a double to a float so that narrowing further rounds only once.
func (b *builder) roundToOdd(d val) val {
	near := b.convert(ir.F64, ir.F32, d)
	back := b.convert(ir.F32, ir.F64, near)
	grew := b.fcmp(enum.FPredOGT, b.intrinsic("fabs", back), b.intrinsic("fabs", d))
	towardsZero := b.sub(b.cast(near, types.I32), b.resize(grew, 32, false))
	return b.cast(b.or(towardsZero, b.resize(b.fcmp(enum.FPredONE, back, d), 32, false)), types.Float)
}
