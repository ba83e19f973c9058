package optimize

import (
	"math/bits"

	"github.com/slir-lang/slir/ir"
)

// maxBitsDepth bounds how far possibleBits looks through operands.
const maxBitsDepth = 4

// possibleBits returns the bits that may be set in any component of an integer or a bool.
func possibleBits(v *ir.Value, depth int) ir.Bits {
	v = v.Resolved()
	t := v.Type.Scalar
	if v.Op == ir.OpConst {
		var set ir.Bits
		for i := range v.Type.Lanes() {
			set |= v.Bits(i)
		}
		return set
	}
	if depth == maxBitsDepth || len(v.Args) == 0 || !v.Args[0].Type.IsNumeric() {
		return t.Ones()
	}
	of := func(i int) ir.Bits { return possibleBits(v.Args[i], depth+1) }
	switch v.Op {
	case ir.OpSplat, ir.OpExtract, ir.OpSwizzle:
		return of(0)
	case ir.OpAnd:
		return of(0) & of(1)
	case ir.OpOr, ir.OpXor:
		return of(0) | of(1)
	case ir.OpSelect:
		return of(1) | of(2)
	case ir.OpAdd:
		if x, y := of(0), of(1); (x|y)&t.SignBit() == 0 {
			return upTo(x + y)
		}
	case ir.OpMin:
		if t.IsUnsigned() {
			return upTo(min(of(0), of(1)))
		}
	case ir.OpRem:
		if c, ok := uniformBits(v.Args[1]); ok && c != 0 && t.IsUnsigned() {
			return upTo(c - 1)
		}
	case ir.OpShl, ir.OpShr:
		return shiftedBits(v, of(0))
	case ir.OpConvert:
		if from := v.Args[0].Type.Scalar; !from.IsFloat() && t != ir.Bool {
			return t.FromInt(from.Int(of(0)))
		}
	}
	return t.Ones()
}

func shiftedBits(shift *ir.Value, x ir.Bits) ir.Bits {
	t := shift.Type.Scalar
	if n, constant := uniformBits(shift.Args[1]); constant {
		if shifted, defined := shift.Op.Info().Eval(t, x, n, 0); defined {
			return shifted
		}
	}
	return t.Ones()
}

// upTo returns the bits that the numbers up to n use.
func upTo(n ir.Bits) ir.Bits { return 1<<bits.Len64(uint64(n)) - 1 }
