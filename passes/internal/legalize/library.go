package legalize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// ExpandMath rewrites the elementwise ops for which processors have no vector instruction.
// The transcendental functions of doubles remain.
func ExpandMath(f *ir.Func) {
	replaceEach(f, func(b *ir.Builder, v *ir.Value) *ir.Value {
		if !v.Op.Is(ir.Elementwise) {
			return nil
		}
		c := calculator{b, v.Args[0].Type}
		for i, x := range v.Args {
			if needsFlush(v.Op, x) {
				v.Args[i] = c.flush(x)
			}
		}
		if v.Op < ir.OpExp || v.Op > ir.OpTanh || c.t.Scalar == ir.F64 {
			return c.simple(v.Op, v.Args)
		}
		b.Precise, c.t = false, b.WithScalar(c.t, ir.F32)
		x, y := b.Convert(v.Args[0], ir.F32), b.Convert(v.Args[len(v.Args)-1], ir.F32)
		return b.Convert(c.transcendental(v.Op, x, y), v.Type.Scalar)
	})
}

// needsFlush reports whether x must become zero if it is subnormal. Vulkan leaves that open,
// and it is dear. So a computed number is flushed only where the result jumps at zero.
func needsFlush(op ir.Op, x *ir.Value) bool {
	switch op {
	case ir.OpTrunc, ir.OpRound, ir.OpExp, ir.OpExp2, ir.OpLog, ir.OpLog2, ir.OpCos, ir.OpAcos, ir.OpCosh:
		return false // it makes no difference
	}
	stored := x.Op == ir.OpLoad || x.Op == ir.OpExtract || x.Op == ir.OpBitcast
	return op.Is(ir.Flushes) && x.Type.Scalar == ir.F32 && (stored || op == ir.OpFloor || op == ir.OpCeil || op == ir.OpFract)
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

func (c calculator) add(x, y *ir.Value) *ir.Value    { return c.Op(ir.OpAdd, x, y) }
func (c calculator) sub(x, y *ir.Value) *ir.Value    { return c.Op(ir.OpSub, x, y) }
func (c calculator) mul(x, y *ir.Value) *ir.Value    { return c.Op(ir.OpMul, x, y) }
func (c calculator) div(x, y *ir.Value) *ir.Value    { return c.Op(ir.OpDiv, x, y) }
func (c calculator) fma(x, y, z *ir.Value) *ir.Value { return c.Op(ir.OpFma, x, y, z) }
func (c calculator) less(x, y *ir.Value) *ir.Value   { return c.Op(ir.OpLt, x, y) }
func (c calculator) equal(x, y *ir.Value) *ir.Value  { return c.Op(ir.OpEq, x, y) }
func (c calculator) abs(x *ir.Value) *ir.Value       { return c.Op(ir.OpAbs, x) }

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

// withSign gives x, which is not negative, the sign of y.
func (c calculator) withSign(x, y *ir.Value) *ir.Value {
	return c.float(c.Op(ir.OpOr, c.bits(x), c.signBit(y)))
}

func (c calculator) flush(x *ir.Value) *ir.Value {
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
