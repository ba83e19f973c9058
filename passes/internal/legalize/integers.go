package legalize

import "github.com/slir-lang/slir/ir"

// integerReplacement rewrites what GPUs have only for signed, or only for 32-bit, integers.
func integerReplacement(b *ir.Builder, v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpAbs:
		if v.Type.Scalar.IsUnsigned() {
			return v.Args[0]
		}
	case ir.OpSign:
		if v.Type.Scalar.IsUnsigned() {
			return b.Op(ir.OpMin, v.Args[0], b.ConstInt(v.Type, 1))
		}
	case ir.OpCountBits, ir.OpReverseBits, ir.OpFirstBitLow, ir.OpFirstBitHigh:
		switch x := v.Args[0]; x.Type.Scalar.Size() {
		case 1, 2:
			return narrowBitOp(b, v.Op, x)
		case 8:
			return wideBitOp(b, v.Op, x)
		}
	}
	return nil
}

func narrowBitOp(b *ir.Builder, op ir.Op, x *ir.Value) *ir.Value {
	s := x.Type.Scalar
	if op == ir.OpFirstBitHigh && s.IsSigned() {
		return b.Op(op, b.Convert(x, ir.I32))
	}
	result := b.Op(op, b.Convert(b.Convert(x, s.Unsigned()), ir.U32))
	if op == ir.OpReverseBits {
		return b.Convert(b.Op(ir.OpShr, result, b.ConstInt(result.Type, int64(32-s.Width()))), s)
	}
	return result
}

func wideBitOp(b *ir.Builder, op ir.Op, x *ir.Value) *ir.Value {
	t := x.Type
	if op == ir.OpFirstBitHigh && t.Scalar.IsSigned() {
		x = b.Op(ir.OpXor, x, b.Op(ir.OpShr, x, b.ConstInt(t, 63)))
	}
	lowBits, highBits := b.Convert(x, ir.U32), b.Convert(b.Op(ir.OpShr, x, b.ConstInt(t, 32)), ir.U32)
	low, high := b.Op(op, lowBits), b.Op(op, highBits)
	switch op {
	case ir.OpCountBits:
		return b.Op(ir.OpAdd, low, high)
	case ir.OpReverseBits:
		return b.Op(ir.OpOr, b.Op(ir.OpShl, b.Convert(low, t.Scalar), b.ConstInt(t, 32)), b.Convert(high, t.Scalar))
	}
	// Or-ing in 32 adds it to an index, and leaves all ones as they are.
	high = b.Op(ir.OpOr, high, b.ConstInt(high.Type, 32))
	if op == ir.OpFirstBitLow {
		return b.Op(ir.OpMin, low, high)
	}
	return b.Select(b.Op(ir.OpEq, highBits, b.Zero(highBits.Type)), low, high)
}
