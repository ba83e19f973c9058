package llvm

import (
	"math"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/ir"
)

// shortExtreme returns a min or max of floats that differ between lanes, where AVX-512 has an instruction for
// it, and else nil. The plain way takes five, unless an operand is a constant.
func (e *emitter) shortExtreme(v *ir.Value) lanes {
	isExtreme := (v.Op == ir.OpMin || v.Op == ir.OpMax) && v.Type.Scalar == ir.F32
	hasInstruction := e.target.avx512 && (e.chunk == 16 || e.chunk == 8)
	if !isExtreme || !hasInstruction || slices.ContainsFunc(v.Args, (*ir.Value).IsConst) {
		return nil
	}
	return e.each2(func(x, y val) val { return e.vrange(v.Op, x, y) }, e.quieted(v.Args[0]), e.quieted(v.Args[1]))
}

// vrange is min or max in one instruction, for operands that are no signalling NaNs.
func (b *builder) vrange(op ir.Op, x, y val) val {
	const least, greatest, usualRounding = 0b100, 0b101, 4
	which := least
	if op == ir.OpMax {
		which = greatest
	}
	args := []val{x, y, b.i32(which), x, b.constant(intType(length(x)), math.MaxUint16)}
	if length(x) == 16 {
		args = append(args, b.i32(usualRounding))
	}
	return b.callIntrinsic("x86.avx512.mask.range.ps."+strconv.Itoa(32*length(x)), x.Type(), args...)
}

func (e *emitter) quieted(v *ir.Value) lanes {
	if e.isQuiet(v) {
		return e.number(v)
	}
	return e.each1(func(x val) val { return e.vrange(ir.OpMin, x, x) }, e.spread(e.number(v)))
}
