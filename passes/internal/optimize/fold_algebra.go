package optimize

import (
	"math"
	"math/bits"

	"github.com/slir-lang/slir/ir"
)

// algebra folds an elementwise op.
func (f *folder) algebra(v *ir.Value) *ir.Value {
	if w := f.onSplats(v); w != nil {
		return w
	}
	switch x := v.Args[0]; {
	case v.Flags&ir.Precise != 0 || len(v.Args) > 2:
		return nil
	case len(v.Args) == 1:
		return f.unary(v, x)
	case x.Type.Scalar.IsFloat():
		return f.floatIdentity(v)
	}
	x, y := v.Args[0], v.Args[1]
	if x == y {
		return f.withItself(v, x)
	}
	if x.IsConst() && v.Op.Is(ir.Commutative) {
		x, y = y, x
	}
	if c, ok := uniformBits(y); ok {
		if w := f.intIdentity(v, x, c); w != nil {
			return w
		}
	}
	if y.IsConst() {
		return f.regroup(v, x, y)
	}
	return nil
}

func (f *folder) unary(v, x *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpNeg, ir.OpNot, ir.OpReverseBits:
		if x.Op == v.Op {
			return x.Args[0]
		}
		if op := x.Opposite(); v.Op == ir.OpNot && op != ir.OpInvalid {
			return f.op(op, x.Args[0].Resolved(), x.Args[1].Resolved())
		}
	case ir.OpAbs, ir.OpSaturate, ir.OpFloor, ir.OpCeil, ir.OpTrunc, ir.OpRound:
		if x.Op == v.Op || x.Type.Scalar.IsUnsigned() {
			return x
		}
	}
	return nil
}

// floatIdentity has only rules that are exact. So x + 0 stays, since it turns -0 into 0, and
// x * 0 stays for the sake of NaN.
func (f *folder) floatIdentity(v *ir.Value) *ir.Value {
	x, y, t := v.Args[0], v.Args[1], v.Args[0].Type.Scalar
	if x.IsConst() && v.Op.Is(ir.Commutative) {
		x, y = y, x
	}
	c, constant := uniformBits(y)
	switch {
	case x == y && (v.Op == ir.OpMin || v.Op == ir.OpMax):
		return x
	case v.Op == ir.OpAdd && y.Op == ir.OpNeg:
		return f.op(ir.OpSub, x, y.Args[0].Resolved())
	case !constant:
		return nil
	case v.Op == ir.OpAdd && c == t.SignBit(), v.Op == ir.OpSub && c == 0,
		(v.Op == ir.OpMul || v.Op == ir.OpDiv) && t.Float(c) == 1:
		return x
	case v.Op == ir.OpMul && t.Float(c) == -1:
		return f.op(ir.OpNeg, x)
	case v.Op == ir.OpDiv && hasExactInverse(t.Float(c)):
		return f.op(ir.OpMul, x, f.ConstFloat(v.Type, 1/t.Float(c)))
	}
	return nil
}

// hasExactInverse reports whether x is a power of two whose inverse is a normal half.
func hasExactInverse(x float64) bool {
	fraction, exponent := math.Frexp(math.Abs(x))
	return fraction == 0.5 && -13 <= exponent && exponent <= 15
}

// withItself folds an op on two equal integers or bools.
func (f *folder) withItself(v, x *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpAnd, ir.OpOr, ir.OpMin, ir.OpMax:
		return x
	case ir.OpSub, ir.OpXor, ir.OpNe, ir.OpLt, ir.OpGt:
		return f.Zero(v.Type)
	case ir.OpEq, ir.OpLe, ir.OpGe:
		return f.Const(v.Type, 1)
	}
	return nil
}

// intIdentity folds an op on integers or bools whose second operand has c in each component.
func (f *folder) intIdentity(v, x *ir.Value, c ir.Bits) *ir.Value {
	t := x.Type.Scalar
	switch v.Op {
	case ir.OpAdd, ir.OpSub, ir.OpShl, ir.OpShr, ir.OpOr, ir.OpXor:
		switch {
		case c == 0:
			return x
		case c == t.Ones() && v.Op == ir.OpOr:
			return f.Const(v.Type, c)
		case c == t.Ones() && v.Op == ir.OpXor:
			return f.op(ir.OpNot, x)
		}
	case ir.OpAnd:
		if possible := possibleBits(x, 0); possible&c == 0 {
			return f.Zero(v.Type)
		} else if possible&^c == 0 {
			return x
		}
	case ir.OpMul, ir.OpDiv, ir.OpRem:
		return f.scale(v, x, c)
	case ir.OpEq, ir.OpNe:
		return f.test(v, x, c)
	}
	return nil
}

func (f *folder) scale(v, x *ir.Value, c ir.Bits) *ir.Value {
	switch {
	case c == 0 && v.Op == ir.OpMul, c == 1 && v.Op == ir.OpRem:
		return f.Zero(v.Type)
	case c == 1:
		return x
	case v.Op == ir.OpMul || v.Type.Scalar.IsSigned() || bits.OnesCount64(uint64(c)) != 1:
		return nil
	case v.Op == ir.OpRem:
		return f.op(ir.OpAnd, x, f.Const(v.Type, c-1))
	}
	return f.op(ir.OpShr, x, f.Const(v.Type, ir.Bits(bits.TrailingZeros64(uint64(c)))))
}

// test folds the comparison of a bool, or of a bool as an integer, with a constant.
func (f *folder) test(v, x *ir.Value, c ir.Bits) *ir.Value {
	if x.Op == ir.OpConvert {
		x = x.Args[0].Resolved()
	}
	switch {
	case x.Type.Scalar != ir.Bool || c > 1:
		return nil
	case (c == 1) == (v.Op == ir.OpEq):
		return x
	}
	return f.op(ir.OpNot, x)
}

// regroup joins the constants of (a op c1) op c2, for integers.
func (f *folder) regroup(v, x, c2 *ir.Value) *ir.Value {
	additive := func(op ir.Op) bool { return op == ir.OpAdd || op == ir.OpSub }
	associative := v.Op.Is(ir.Commutative) && v.Op != ir.OpEq && v.Op != ir.OpNe
	if !(additive(v.Op) && additive(x.Op) || associative && x.Op == v.Op) {
		return nil
	}
	a, c1 := x.Args[0].Resolved(), x.Args[1].Resolved()
	if a.IsConst() && x.Op != ir.OpSub {
		a, c1 = c1, a
	}
	if !c1.IsConst() {
		return nil
	}
	join := v.Op
	if additive(join) {
		join = ir.OpSub
		if x.Op == v.Op {
			join = ir.OpAdd
		}
	}
	return f.op(x.Op, a, elementwise(f.Module, join, c1, c2))
}
