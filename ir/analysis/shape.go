package analysis

import (
	"math/bits"

	"github.com/slir-lang/slir/ir"
)

// A Shape says how a value differs between the lanes of a gang, idle lanes included.
//
// The lanes fall into runs of equal length. Within a run, each lane holds Stride more than
// the one before it, modulo 2³². Only a 32-bit integer has a stride other than zero.
type Shape struct {
	Run    int   // a power of two; 1 if nothing is known
	Stride int32 // zero in runs of one
	Align  int   // the low bits that are zero in the first lane of every run
}

const wordBits = 32

// Varying returns the shape of a value of which nothing is known.
func Varying() Shape { return Shape{Run: 1} }

func trailingZeros(n int32) int { return bits.TrailingZeros32(uint32(n)) }

// narrow describes the same value by runs no longer than run.
func (s Shape) narrow(run int) Shape {
	if run < s.Run {
		s.Run, s.Align = run, min(s.Align, trailingZeros(s.Stride*int32(run)))
	}
	if s.Run == 1 {
		s.Stride = 0
	}
	return s
}

// flat describes the same value by runs in which it does not change.
func (s Shape) flat() Shape {
	if s.Stride != 0 {
		return s.narrow(1)
	}
	return s
}

// Add returns the shape of a sum.
func (s Shape) Add(t Shape) Shape {
	s, t = s.narrow(t.Run), t.narrow(s.Run)
	return Shape{s.Run, s.Stride + t.Stride, min(s.Align, t.Align)}
}

// Scale returns the shape of a product with a constant.
func (s Shape) Scale(n int32) Shape {
	return Shape{s.Run, s.Stride * n, min(s.Align+trailingZeros(n), wordBits)}
}

// join returns a shape that describes a value of either shape. The zero Shape describes none.
func (s Shape) join(t Shape) Shape {
	switch {
	case s.Run == 0:
		return t
	case s.Stride != t.Stride:
		s = s.narrow(1)
	}
	s, t = s.narrow(t.Run), t.narrow(s.Run)
	return Shape{s.Run, s.Stride, min(s.Align, t.Align)}
}

func isWord(t *ir.Type) bool {
	return t.Kind == ir.Number && (t.Scalar == ir.I32 || t.Scalar == ir.U32)
}

// arithmetic returns the shape of an op on 32-bit integers, if there is a rule for it.
func (l *Lanes) arithmetic(v *ir.Value) (Shape, bool) {
	a, b := v.Args[0], v.Args[len(v.Args)-1]
	if v.Op.Is(ir.Commutative) && l.IsUniform(a) && !b.IsConst() {
		a, b = b, a
	}
	x, y := l.Shape(a), l.Shape(b)
	n, constant := b.ConstInt()
	switch v.Op {
	case ir.OpBitcast, ir.OpConvert, ir.OpNonUniform:
		return x, isWord(v.Type)
	case ir.OpAdd:
		return x.Add(y), true
	case ir.OpSub:
		return x.Add(y.Scale(-1)), true
	case ir.OpNeg:
		return x.Scale(-1), true
	case ir.OpShl:
		return x.Scale(1 << (n & (wordBits - 1))), constant
	case ir.OpMul:
		if constant {
			return x.Scale(int32(n)), true
		}
		x, y = x.flat(), y.flat()
		return Shape{Run: min(x.Run, y.Run), Align: min(x.Align+y.Align, wordBits)}, true
	}
	if x.Stride != 1 || y.Stride != 0 {
		return Shape{}, false
	}
	return counting(v.Op, a.Type.Scalar, x.narrow(y.Run), y.Align, int32(n), constant)
}

// counting covers the ops that split x, which counts up by one, into high and low bits.
// The other operand has align zeros at its end, and is n if it is constant.
func counting(op ir.Op, s ir.Scalar, x Shape, align int, n int32, constant bool) (Shape, bool) {
	// Within a run of the result, x changes only in its low bits, and carries nothing out of them.
	below := func(low int, stride int32) Shape {
		low = min(low, x.Align, bits.TrailingZeros(uint(x.Run)))
		if low == 0 || stride == 0 {
			return Shape{Run: 1 << low}
		}
		return Shape{1 << low, stride, low}
	}
	divisor := constant && n != 0 && s == ir.U32
	switch op {
	case ir.OpAnd:
		if constant && n&1 != 0 {
			return below(trailingZeros(^n), 1), true
		}
		high := below(align, 0)
		high.Align = align
		return high, true
	case ir.OpOr, ir.OpXor:
		return below(align, 1), true
	case ir.OpLt, ir.OpGe:
		return below(align, 0), true
	case ir.OpShr:
		return below(int(n&(wordBits-1)), 0), constant
	case ir.OpDiv:
		return below(align, 0), divisor
	case ir.OpRem:
		return below(align, 1), divisor
	}
	return Shape{}, false
}
