package llvm

import (
	"math"

	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// arithmetic computes an elementwise op on operands of one shape that are made of s. It gives
// what the op table's Eval gives, also where that is undefined, and never LLVM's poison.
// It returns nil for an op that legalization should have removed.
func (b *builder) arithmetic(op ir.Op, s ir.Scalar, args ...val) val {
	switch {
	case s == ir.F16:
		return b.halfArithmetic(op, args)
	case op.Class() == ir.ClassComparison:
		return b.compare(op, s, args[0], args[1])
	case s.IsFloat():
		return b.floatArithmetic(op, args)
	}
	return b.intArithmetic(op, s.IsSigned(), args[0], args[len(args)-1])
}

var predicates = [ir.NumOps]struct {
	float            enum.FPred
	signed, unsigned enum.IPred
}{
	ir.OpEq: {enum.FPredOEQ, enum.IPredEQ, enum.IPredEQ},
	ir.OpNe: {enum.FPredUNE, enum.IPredNE, enum.IPredNE},
	ir.OpLt: {enum.FPredOLT, enum.IPredSLT, enum.IPredULT},
	ir.OpLe: {enum.FPredOLE, enum.IPredSLE, enum.IPredULE},
	ir.OpGt: {enum.FPredOGT, enum.IPredSGT, enum.IPredUGT},
	ir.OpGe: {enum.FPredOGE, enum.IPredSGE, enum.IPredUGE},
}

func (b *builder) compare(op ir.Op, s ir.Scalar, x, y val) val {
	switch {
	case s.IsFloat():
		return b.fcmp(predicates[op].float, x, y)
	case s.IsSigned():
		return b.icmp(predicates[op].signed, x, y)
	}
	return b.icmp(predicates[op].unsigned, x, y)
}

func (b *builder) intArithmetic(op ir.Op, signed bool, x, y val) val {
	top, sign := int64(bitsIn(x.Type())-1), "u"
	if signed {
		sign = "s"
	}
	switch op {
	case ir.OpAdd:
		return b.add(x, y)
	case ir.OpSub:
		return b.sub(x, y)
	case ir.OpMul:
		return b.mul(x, y)
	case ir.OpDiv, ir.OpRem:
		return b.divide(op == ir.OpRem, signed, x, y)
	case ir.OpNeg:
		return b.sub(b.like(x, 0), x)
	case ir.OpAnd:
		return b.and(x, y)
	case ir.OpOr:
		return b.or(x, y)
	case ir.OpXor:
		return b.xor(x, y)
	case ir.OpNot:
		return b.not(x)
	case ir.OpShl:
		return b.shl(x, b.shiftCount(y))
	case ir.OpShr:
		if signed {
			return b.block.NewAShr(x, b.shiftCount(y))
		}
		return b.lshr(x, b.shiftCount(y))
	case ir.OpAbs:
		if signed {
			return b.intrinsic("abs", x, b.constant(types.I1, 0))
		}
		return x
	case ir.OpMin:
		return b.intrinsic(sign+"min", x, y)
	case ir.OpMax:
		return b.intrinsic(sign+"max", x, y)
	case ir.OpCountBits:
		return b.resize(b.intrinsic("ctpop", x), 32, false)
	case ir.OpReverseBits:
		return b.intrinsic("bitreverse", x)
	case ir.OpFirstBitLow:
		return b.choose(b.isZero(x), b.i32(-1), b.zeros("cttz", x))
	case ir.OpFirstBitHigh:
		if signed {
			x = b.xor(x, b.block.NewAShr(x, b.like(x, top)))
		}
		return b.sub(b.i32(int(top)), b.zeros("ctlz", x))
	case ir.OpF16ToF32:
		return b.widenHalf(b.resize(x, 16, false))
	}
	return nil
}

// zeros counts leading or trailing zeros, as an i32.
func (b *builder) zeros(intrinsic string, x val) val {
	return b.resize(b.intrinsic(intrinsic, x, b.constant(types.I1, 0)), 32, false)
}

func (b *builder) shiftCount(n val) val {
	top := int64(bitsIn(n.Type()) - 1)
	if bits, ok := known(n); ok {
		return b.like(n, int64(bits)&top)
	}
	return b.and(n, b.like(n, top))
}

// divide never traps: dividing by zero gives all ones, and the signed overflow wraps.
func (b *builder) divide(remainder, signed bool, x, y val) val {
	width := bitsIn(x.Type())
	long := width == 64 && !signed && length(x) != 0 && b.target.avx512
	n, isConstant := known(y)
	isSafe := isConstant && n != 0 && n != math.MaxUint64>>(64-width) // neither 0 nor -1
	if isSafe && (!long || n&(n-1) == 0) {
		return b.nativeDivide(remainder, signed, x, y)
	}
	byZero := b.isZero(y)
	unsafe := byZero
	if signed {
		unsafe = b.or(unsafe, b.and(b.equal(x, b.like(x, 1<<(width-1))), b.equal(y, b.like(y, -1))))
	}
	y = b.choose(unsafe, b.like(y, 1), y)
	if long {
		return b.choose(byZero, b.like(x, -1), b.longDivide(remainder, x, y))
	}
	if length(x) == 0 || width > 32 {
		return b.choose(byZero, b.like(x, -1), b.nativeDivide(remainder, signed, x, y))
	}
	// No processor divides vectors of integers, but doubles hold the quotient exactly enough.
	result := b.toInt(b.block.NewFDiv(b.toFloat(x, types.Double, signed), b.toFloat(y, types.Double, signed)),
		width, signed)
	if remainder {
		result = b.sub(x, b.mul(result, y))
	}
	return b.choose(byZero, b.like(x, -1), result)
}

// longDivide divides vectors of u64 by two estimates in doubles. Both are sure to fall short,
// the first by a 2⁻⁴⁸th of the quotient and one, and so the second by at most one.
func (b *builder) longDivide(remainder bool, x, y val) val {
	divisor := b.toFloat(y, types.Double, false)
	inverse, quotient := b.block.NewFDiv(b.floatLike(divisor, 1-0x1p-50), divisor), b.like(x, 0)
	for range 2 {
		part := b.toInt(b.block.NewFMul(b.toFloat(x, types.Double, false), inverse), 64, false)
		x, quotient = b.sub(x, b.mul(part, y)), b.add(quotient, part)
	}
	done := b.below(x, y)
	if remainder {
		return b.choose(done, x, b.sub(x, y))
	}
	return b.choose(done, quotient, b.add(quotient, b.like(x, 1)))
}

func (b *builder) nativeDivide(remainder, signed bool, x, y val) val {
	switch {
	case remainder && signed:
		return b.block.NewSRem(x, y)
	case remainder:
		return b.block.NewURem(x, y)
	case signed:
		return b.block.NewSDiv(x, y)
	}
	return b.block.NewUDiv(x, y)
}

// floatArithmetic never lets LLVM fuse a product with a sum: the result would depend on the processor.
func (b *builder) floatArithmetic(op ir.Op, args []val) val {
	x, y := args[0], args[min(1, len(args)-1)]
	switch op {
	case ir.OpAdd:
		return b.block.NewFAdd(x, y)
	case ir.OpSub:
		return b.block.NewFSub(x, y)
	case ir.OpMul:
		return b.block.NewFMul(x, y)
	case ir.OpDiv:
		return b.block.NewFDiv(x, y)
	case ir.OpRem:
		return b.remainder(x, y)
	case ir.OpNeg:
		return b.block.NewFNeg(x)
	case ir.OpAbs:
		return b.intrinsic("fabs", x)
	case ir.OpMin:
		return b.extreme(enum.FPredOLT, b.or, x, y)
	case ir.OpMax:
		return b.extreme(enum.FPredOGT, b.and, x, y)
	case ir.OpFloor, ir.OpCeil, ir.OpTrunc, ir.OpRound:
		return b.round(op, x)
	case ir.OpSqrt:
		return b.intrinsic("sqrt", x)
	case ir.OpRsqrt:
		return b.block.NewFDiv(b.floatLike(x, 1), b.intrinsic("sqrt", x))
	case ir.OpFma:
		return b.intrinsic("fma", args...)
	case ir.OpIsNan:
		return b.isNaN(x)
	case ir.OpF32ToF16:
		return b.resize(b.narrowToHalf(x), 32, false)
	}
	return nil
}

func (b *builder) isNaN(x val) val { return b.fcmp(enum.FPredUNO, x, x) }

// extreme returns x if it beats y or y is NaN, and else y. Tie picks from the bits of two zeros.
// Against most constants that is one instruction on x86, where LLVM's minnum takes three.
func (b *builder) extreme(beats enum.FPred, tie func(x, y val) val, x, y val) val {
	if _, ok := known(x); ok {
		x, y = y, x
	}
	winner := b.choose(b.isNaN(y), x, b.choose(b.fcmp(beats, x, y), x, y))
	width := bitsIn(x.Type())
	losingZero := uint64(0)
	if beats == enum.FPredOGT {
		losingZero = 1 << (width - 1)
	}
	if bits, ok := known(y); ok && bits != losingZero {
		return winner
	}
	tied := b.cast(tie(b.cast(x, intType(width)), b.cast(y, intType(width))), elemType(x.Type()))
	return b.choose(b.fcmp(enum.FPredOEQ, x, y), tied, winner)
}

var roundings = [ir.NumOps]string{ir.OpFloor: "floor", ir.OpCeil: "ceil", ir.OpTrunc: "trunc", ir.OpRound: "nearbyint"}

// round computes floor, ceil, trunc or round.
func (b *builder) round(op ir.Op, x val) val {
	if b.target.rounding {
		return b.intrinsic(roundings[op], x)
	}
	// From this power of two on every number is whole, so adding it rounds the fraction off.
	whole, one := b.floatLike(x, 1<<23), b.floatLike(x, 1)
	if bitsIn(x.Type()) == 64 {
		whole = b.floatLike(x, 1<<52)
	}
	size := b.intrinsic("fabs", x)
	var r val = b.block.NewFSub(b.block.NewFAdd(size, whole), whole)
	signed := b.intrinsic("copysign", r, x)
	switch op {
	case ir.OpFloor:
		r = b.choose(b.fcmp(enum.FPredOGT, signed, x), b.block.NewFSub(signed, one), signed)
	case ir.OpCeil:
		r = b.choose(b.fcmp(enum.FPredOLT, signed, x), b.block.NewFAdd(signed, one), signed)
	case ir.OpTrunc:
		r = b.choose(b.fcmp(enum.FPredOGT, r, size), b.block.NewFSub(r, one), r)
	}
	return b.choose(b.fcmp(enum.FPredOLT, size, whole), b.intrinsic("copysign", r, x), x)
}
