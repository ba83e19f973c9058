package legalize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// ExpandTranscendentals rewrites sin, exp and their kin as the formulas that define them.
func ExpandTranscendentals(f *ir.Func) {
	replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value {
		if !v.Op.Is(ir.Transcendental) {
			return nil
		}
		return b.Formula(v)
	})
}

// ExpandMath rewrites the other elementwise ops for which processors have no vector instruction,
// and spells out the flushing of subnormals.
func ExpandMath(f *ir.Func) {
	replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value {
		if !v.Op.Is(ir.Elementwise) {
			return nil
		}
		c := calculator{b, v.Args[0].Type}
		if v.Op.Is(ir.Flushes) && c.t.Scalar == ir.F32 {
			for i, arg := range v.Args {
				v.Args[i] = c.flush(arg)
			}
		}
		return c.simple(v.Op, v.Args)
	})
}

// A calculator writes formulas in one type.
type calculator struct {
	*ir.Builder
	t *ir.Type
}

func (c calculator) num(f float64) *ir.Value {
	if c.t.Scalar.IsFloat() {
		return c.ConstFloat(c.t, f)
	}
	return c.ConstInt(c.t, int64(f))
}

func (c calculator) add(x, y *ir.Value) *ir.Value   { return c.Op(ir.OpAdd, x, y) }
func (c calculator) sub(x, y *ir.Value) *ir.Value   { return c.Op(ir.OpSub, x, y) }
func (c calculator) mul(x, y *ir.Value) *ir.Value   { return c.Op(ir.OpMul, x, y) }
func (c calculator) div(x, y *ir.Value) *ir.Value   { return c.Op(ir.OpDiv, x, y) }
func (c calculator) less(x, y *ir.Value) *ir.Value  { return c.Op(ir.OpLt, x, y) }
func (c calculator) equal(x, y *ir.Value) *ir.Value { return c.Op(ir.OpEq, x, y) }
func (c calculator) abs(x *ir.Value) *ir.Value      { return c.Op(ir.OpAbs, x) }

// The bits of a float are worked on as an i32.
func (c calculator) bits(x *ir.Value) *ir.Value  { return c.Bitcast(x, c.WithScalar(c.t, ir.I32)) }
func (c calculator) float(x *ir.Value) *ir.Value { return c.Bitcast(x, c.t) }

func (c calculator) with(op ir.Op, x *ir.Value, n int64) *ir.Value {
	return c.Op(op, x, c.ConstInt(x.Type, n))
}

const (
	fractionBits = 23
	leastNormal  = 0x1p-126
)

func (c calculator) signBit(x *ir.Value) *ir.Value { return c.with(ir.OpAnd, c.bits(x), math.MinInt32) }

func (c calculator) flush(x *ir.Value) *ir.Value {
	switch least := lowerBound(x, boundDepth); {
	case least >= leastNormal:
		return x
	case least == 0:
		return c.Select(c.less(x, c.num(leastNormal)), c.num(0), x)
	}
	return c.Select(c.less(c.abs(x), c.num(leastNormal)), c.float(c.signBit(x)), x)
}

func (c calculator) clamp(x, low, high *ir.Value) *ir.Value {
	return c.Op(ir.OpMin, c.Op(ir.OpMax, x, low), high)
}

// simple returns an op that is defined by others, or nil.
func (c calculator) simple(op ir.Op, args []*ir.Value) *ir.Value {
	x, y, z := args[0], args[min(1, len(args)-1)], args[len(args)-1]
	switch op {
	case ir.OpSign:
		return c.Select(c.less(x, c.num(0)), c.num(-1), c.Select(c.less(c.num(0), x), c.num(1), c.num(0)))
	case ir.OpClamp:
		return c.clamp(x, y, z)
	case ir.OpSaturate:
		return c.clamp(x, c.num(0), c.num(1))
	case ir.OpFract:
		return c.sub(x, c.Op(ir.OpFloor, x))
	case ir.OpDegrees:
		return c.mul(x, c.num(180/math.Pi))
	case ir.OpRadians:
		return c.mul(x, c.num(math.Pi/180))
	case ir.OpMad:
		return c.Op(ir.OpFma, x, y, z)
	case ir.OpLerp:
		return c.add(x, c.mul(z, c.sub(y, x)))
	case ir.OpStep:
		return c.Select(c.less(y, x), c.num(0), c.num(1))
	case ir.OpSmoothstep:
		s := c.clamp(c.div(c.sub(z, x), c.sub(y, x)), c.num(0), c.num(1))
		return c.mul(c.mul(s, s), c.sub(c.num(3), c.add(s, s)))
	case ir.OpIsInf:
		return c.equal(c.abs(x), c.num(math.Inf(1)))
	}
	return nil
}

const boundDepth = 4

// lowerBound returns a number that a float is not below, unless it is NaN. If that is 0, it is not -0 either.
// It sees that the operand of a root is a sum of squares, as in length and normalize.
func lowerBound(x *ir.Value, depth int) float64 {
	x = x.Resolved()
	of := func(i int) float64 { return lowerBound(x.Args[i], depth-1) }
	switch {
	case x.Type.Kind != ir.Number || depth == 0:
	case x.Op == ir.OpConst && x.Bits(0) < ir.F32.SignBit():
		return ir.F32.Float(x.Bits(0))
	case x.Op == ir.OpAbs, x.Op == ir.OpMul && x.Args[0].Resolved() == x.Args[1].Resolved():
		return 0
	case x.Op == ir.OpAdd:
		return of(0) + of(1)
	}
	return math.Inf(-1)
}
