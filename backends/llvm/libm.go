package llvm

import (
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// libm calls a function of the C library on doubles, one lane at a time.
func (b *builder) libm(name string, args ...val) val {
	call := func(i int) val {
		numbers := make([]val, len(args))
		for j, x := range args {
			numbers[j] = b.element(x, b.i32(i))
		}
		return b.callExternal(name, types.Double, numbers...)
	}
	if length(args[0]) == 0 {
		return call(0)
	}
	return b.assemble(length(args[0]), call)
}

// remainder is exact, as C's fmod is.
func (b *builder) remainder(x, y val) val {
	if bitsIn(x.Type()) == 64 {
		return b.libm("fmod", x, y)
	}
	// A double has room for the product of a float and a quotient of 28 bits.
	wideX, wideY := b.convert(ir.F32, ir.F64, x), b.convert(ir.F32, ir.F64, y)
	quotient := b.round(ir.OpTrunc, b.block.NewFDiv(wideX, wideY))
	rest := b.block.NewFSub(wideX, b.block.NewFMul(quotient, wideY))
	exact := b.and(b.fcmp(enum.FPredOLT, b.intrinsic("fabs", quotient), b.floatLike(quotient, 1<<28)),
		b.not(b.isNaN(rest)))
	wide := b.either(b.all(exact), func() []val { return []val{rest} }, func() []val {
		return []val{b.libm("fmod", wideX, wideY)}
	})
	return b.intrinsic("copysign", b.convert(ir.F64, ir.F32, wide[0]), x)
}
