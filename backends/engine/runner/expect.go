package runner

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// holds appends the test of an expectation, which its arguments tell apart: a condition, two
// values, or two values and a tolerance.
func holds(b *ir.Builder, args []*ir.Value) *ir.Value {
	c := comparer{Builder: b}
	got := c.spill(args[0])
	if len(args) == 1 {
		return c.parts(got, nil)
	}
	if len(args) > 2 {
		c.tolerance = args[2]
	}
	return c.parts(got, c.spill(args[1]))
}

// A comparer works on addresses, so that a loop can compare an array of any length.
type comparer struct {
	*ir.Builder
	tolerance *ir.Value // an f32, or nil
}

func (c comparer) spill(x *ir.Value) *ir.Value {
	addr := c.Var("", x.Type)
	c.Store(addr, x)
	return addr
}

// parts compares each number at got with that at want or, if want is nil, with true.
func (c comparer) parts(got, want *ir.Value) *ir.Value {
	t, all := got.Type.Elem, c.Bool(true)
	switch {
	case t.Kind == ir.Number && want == nil:
		return c.Load(got)
	case t.Kind == ir.Number:
		return c.numbers(c.Load(got), c.Load(want))
	case t.Kind == ir.Array && want != nil:
		verdict := c.spill(all)
		c.Count(c.Int(t.Len), func(i *ir.Value) {
			c.Store(verdict, c.Op(ir.OpAnd, c.Load(verdict), c.parts(c.ElemAddr(got, i), c.ElemAddr(want, i))))
		})
		return c.Load(verdict)
	}
	for i := range t.NumParts() {
		var other *ir.Value
		if want != nil {
			other = c.PartAddr(want, i)
		}
		all = c.Op(ir.OpAnd, all, c.parts(c.PartAddr(got, i), other))
	}
	return all
}

func (c comparer) numbers(x, y *ir.Value) *ir.Value {
	equal, s := c.Op(ir.OpEq, x, y), x.Type.Scalar
	if c.tolerance == nil || s == ir.Bool {
		return equal
	}
	var distance *ir.Value
	if s.IsFloat() {
		s = max(s, ir.F32)
		distance = c.Op(ir.OpAbs, c.Op(ir.OpSub, c.Convert(x, s), c.Convert(y, s)))
	} else { // as unsigned, the difference cannot overflow
		difference := c.Op(ir.OpSub, c.Op(ir.OpMax, x, y), c.Op(ir.OpMin, x, y))
		distance = c.Convert(c.Convert(difference, s.Unsigned()), ir.F32)
	}
	return c.Op(ir.OpOr, equal, c.Op(ir.OpLe, distance, c.Convert(c.tolerance, distance.Type.Scalar)))
}

// agree is what numbers computes, on the host, which has to name the part that failed.
func agree(s ir.Scalar, x, y ir.Bits, tolerance float64) bool {
	switch {
	case s == ir.Bool:
		return (x != 0) == (y != 0)
	case s == ir.F64:
		return s.Float(x) == s.Float(y) || math.Abs(s.Float(x)-s.Float(y)) <= tolerance
	case s.IsFloat():
		return s.Float(x) == s.Float(y) || float32(math.Abs(s.Float(x)-s.Float(y))) <= float32(tolerance)
	case s.IsSigned() && s.Int(x) < s.Int(y), s.IsUnsigned() && x < y:
		x, y = y, x
	}
	return x == y || float32((x-y)&s.Ones()) <= float32(tolerance)
}
