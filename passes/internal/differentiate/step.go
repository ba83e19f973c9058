package differentiate

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
)

// A step is an instruction whose tangent a rule makes. The rule computes what it likes from the operands
// with the Builder. On tangents it uses only the methods here, which are linear, and take nil for zero.
type step struct {
	*ir.Builder
	forward *forward
	v       *ir.Value   // in the original function
	x, d    []*ir.Value // the operands, and their tangents
	r       *ir.Value   // the result
}

func (s *step) linear(d *ir.Value) *ir.Value { return s.forward.mark(d, s.v.Type) }

// apply returns what f makes of a tangent, unless that is zero.
func (s *step) apply(d *ir.Value, f func(*ir.Value) *ir.Value) *ir.Value {
	if d == nil {
		return nil
	}
	return s.linear(f(d))
}

// spelled returns d, or the zero of type t.
func (s *step) spelled(d *ir.Value, t *ir.Type) *ir.Value { return cmp.Or(d, s.forward.zero(t)) }

func (s *step) sum(terms ...*ir.Value) (total *ir.Value) {
	for _, d := range terms {
		if total == nil {
			total = d
		} else if d != nil {
			total = s.linear(s.Op(ir.OpAdd, total, d))
		}
	}
	return total
}

func (s *step) minus(a, b *ir.Value) *ir.Value {
	switch {
	case b == nil:
		return a
	case a == nil:
		return s.linear(s.Op(ir.OpNeg, b))
	}
	return s.linear(s.Op(ir.OpSub, a, b))
}

// times returns d * k. Either may be a number where the other is a vector.
func (s *step) times(d, k *ir.Value) *ir.Value { return s.scale(ir.OpMul, d, k) }

// over returns d / k.
func (s *step) over(d, k *ir.Value) *ir.Value { return s.scale(ir.OpDiv, d, k) }

func (s *step) scale(op ir.Op, d, k *ir.Value) *ir.Value {
	switch {
	case d == nil:
		return nil
	case d.Type.Lanes() < k.Type.Lanes():
		d = s.linear(s.Splat(d, k.Type.Len))
	case k.Type.Lanes() < d.Type.Lanes():
		k = s.Splat(k, d.Type.Len)
	}
	return s.linear(s.Op(op, d, k))
}

// slope returns the tangent of operand i times a factor, which is computed only if it is needed.
func (s *step) slope(i int, factor func() *ir.Value) *ir.Value {
	if s.d[i] == nil {
		return nil
	}
	return s.times(s.d[i], factor())
}

// along returns the dot product of a tangent and a vector.
func (s *step) along(d, x *ir.Value) *ir.Value {
	return s.apply(d, func(d *ir.Value) *ir.Value { return dot(s.Builder, d, x) })
}

// pick returns a where cond holds, and else b. Unlike a product with zero, it stops an infinity.
func (s *step) pick(cond, a, b *ir.Value) *ir.Value {
	if a == nil && b == nil {
		return nil
	}
	t := cmp.Or(a, b).Type
	return s.linear(s.Select(cond, s.spelled(a, t), s.spelled(b, t)))
}

// The rest are short ways to compute on the operands.

func (s *step) num(x float64) *ir.Value       { return s.ConstFloat(s.x[0].Type, x) }
func (s *step) add(x, y *ir.Value) *ir.Value  { return s.Op(ir.OpAdd, x, y) }
func (s *step) sub(x, y *ir.Value) *ir.Value  { return s.Op(ir.OpSub, x, y) }
func (s *step) mul(x, y *ir.Value) *ir.Value  { return s.Op(ir.OpMul, x, y) }
func (s *step) square(x *ir.Value) *ir.Value  { return s.mul(x, x) }
func (s *step) less(x, y *ir.Value) *ir.Value { return s.Op(ir.OpLt, x, y) }

func (s *step) oneMinus(x *ir.Value) *ir.Value { return s.sub(s.ConstFloat(x.Type, 1), x) }

func (s *step) by(k float64, x *ir.Value) *ir.Value { return s.mul(s.ConstFloat(x.Type, k), x) }

// ratio returns k / x, or zero where x is. It never divides by zero, so its own derivative is finite too.
func (s *step) ratio(k float64, x *ir.Value) *ir.Value {
	zero := s.Zero(x.Type)
	isZero := s.Op(ir.OpEq, x, zero)
	safe := s.Select(isZero, s.ConstFloat(x.Type, 1), x)
	return s.Select(isZero, zero, s.Op(ir.OpDiv, s.ConstFloat(x.Type, k), safe))
}

// dot takes numbers too.
func dot(b *ir.Builder, x, y *ir.Value) *ir.Value {
	if x.Type.Kind == ir.Number {
		return b.Op(ir.OpMul, x, y)
	}
	return b.Op(ir.OpDot, x, y)
}
