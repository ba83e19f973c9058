package legalize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// These functions of floats have no branches. Each reduces its argument to a short interval,
// where a polynomial that interpolates at the Chebyshev nodes is right to the last place or two.

func (c calculator) transcendental(op ir.Op, x, y *ir.Value) *ir.Value {
	switch op {
	case ir.OpExp:
		return c.exp(x)
	case ir.OpExp2:
		return c.exp2(x)
	case ir.OpLog:
		return c.mul(c.log2(x), c.num(math.Ln2))
	case ir.OpLog2:
		return c.log2(x)
	case ir.OpPow:
		return c.pow(x, y)
	case ir.OpSin, ir.OpCos, ir.OpTan:
		return c.circular(op, x)
	case ir.OpAsin, ir.OpAcos:
		return c.arc(op, x)
	case ir.OpAtan:
		return c.atan2(x, c.num(1))
	case ir.OpAtan2:
		return c.atan2(x, y)
	}
	return c.hyperbolic(op, x)
}

// polynomial takes the constant term first.
func (c calculator) polynomial(x *ir.Value, terms ...float64) *ir.Value {
	if len(terms) == 1 {
		return c.num(terms[0])
	}
	return c.fma(c.polynomial(x, terms[1:]...), x, c.num(terms[0]))
}

// nearest rounds x*scale, if that is below 2²², to a float and to the low bits of an integer.
func (c calculator) nearest(x *ir.Value, scale float64) (n, low *ir.Value) {
	whole := c.num(0x1.8p23) // a float this large has no fraction
	sum := c.fma(x, c.num(scale), whole)
	return c.sub(sum, whole), c.bits(sum)
}

// reduce subtracts n times a constant, whose first parts are so short that their products are exact.
func (c calculator) reduce(x, n *ir.Value, parts ...float64) *ir.Value {
	for _, part := range parts {
		x = c.fma(n, c.num(-part), x)
	}
	return x
}

func (c calculator) within(x *ir.Value, low, high float64) *ir.Value {
	return c.Op(ir.OpAnd, c.Op(ir.OpGe, x, c.num(low)), c.less(x, c.num(high)))
}

func (c calculator) exp2(x *ir.Value) *ir.Value {
	n, low := c.nearest(x, 1)
	return c.power(x, c.within(x, -126, 128), low, c.sub(x, n))
}

func (c calculator) exp(x *ir.Value) *ir.Value {
	const ln2High = 355.0 / 512
	n, low := c.nearest(x, math.Log2E)
	rest := c.mul(c.reduce(x, n, ln2High, math.Ln2-ln2High), c.num(math.Log2E))
	return c.power(x, c.within(x, -126*math.Ln2, 128*math.Ln2), low, rest)
}

// power returns 2 to the power whole+rest if x is in range, and else zero, infinity or NaN.
func (c calculator) power(x, inRange, whole, rest *ir.Value) *ir.Value {
	p := c.polynomial(rest, 1, 0.693147188, 0.240226508, 0.0555035711, 0.00961808256, 0.00133908634, 0.000154531629)
	scaled := c.float(c.add(c.bits(p), c.with(ir.OpShl, whole, fractionBits)))
	return c.Select(inRange, scaled, c.Select(c.less(x, c.num(0)), c.num(0), c.add(x, c.num(math.Inf(1)))))
}

func (c calculator) log2(x *ir.Value) *ir.Value {
	// x is m times 2 to the power e, with m between the roots of a half and of two.
	e := c.with(ir.OpShr, c.sub(c.bits(x), c.bits(c.num(math.Sqrt2/2))), fractionBits)
	m := c.float(c.sub(c.bits(x), c.with(ir.OpShl, e, fractionBits)))
	s := c.div(c.sub(m, c.num(1)), c.add(m, c.num(1)))
	log := c.fma(s, c.polynomial(c.mul(s, s), 2.88539008, 0.961798841, 0.576714951, 0.43172408), c.Convert(e, ir.F32))
	odd := c.Select(c.less(x, c.num(0)), c.num(math.NaN()), x)
	odd = c.Select(c.less(c.abs(x), c.num(leastNormal)), c.num(math.Inf(-1)), odd)
	return c.Select(c.within(x, leastNormal, math.Inf(1)), log, odd)
}

func (c calculator) pow(x, y *ir.Value) *ir.Value {
	result := c.exp2(c.mul(y, c.log2(x)))
	if y.Op == ir.OpConst && y.Type.Kind == ir.Number {
		if size := math.Abs(ir.F32.Float(y.Bits(0))); size >= leastNormal && size <= math.MaxFloat32 {
			return result
		}
	}
	trivial := c.Op(ir.OpAnd, c.equal(y, c.num(0)), c.Op(ir.OpNot, c.less(x, c.num(0))))
	return c.Select(c.Op(ir.OpOr, trivial, c.equal(x, c.num(1))), c.num(1), result)
}

func (c calculator) circular(op ir.Op, x *ir.Value) *ir.Value {
	const high, middle = 201.0 / 128, 2029.0 / (1 << 22)
	n, quadrant := c.nearest(x, 2/math.Pi)
	r := c.reduce(x, n, high, middle, math.Pi/2-high-middle)
	// Beyond the reach of nearest, floats are a good part of a turn apart. Stay in range there.
	r = c.Select(c.less(c.num(1.5), c.abs(r)), c.num(0), r)
	z := c.mul(r, r)
	sin := c.mul(r, c.polynomial(z, 1, -0.166666646, 0.00833273656, -0.000195853732))
	cos := c.polynomial(z, 1, -0.5, 0.0416666502, -0.00138875631, 2.44604323e-05)
	if op == ir.OpCos {
		quadrant = c.with(ir.OpAdd, quadrant, 1)
	}
	odd := c.with(ir.OpLt, c.with(ir.OpShl, quadrant, 31), 0)
	if op == ir.OpTan {
		return c.div(c.Select(odd, c.Op(ir.OpNeg, cos), sin), c.Select(odd, sin, cos))
	}
	negative := c.with(ir.OpAnd, c.with(ir.OpShl, quadrant, 30), math.MinInt32)
	return c.float(c.Op(ir.OpXor, c.bits(c.Select(odd, cos, sin)), negative))
}

func (c calculator) arc(op ir.Op, x *ir.Value) *ir.Value {
	// Above a half, acos(a) is 2 * asin(sqrt((1 - a) / 2)).
	a := c.abs(x)
	steep := c.less(c.num(0.5), a)
	z := c.Select(steep, c.fma(a, c.num(-0.5), c.num(0.5)), c.mul(a, a))
	p := c.polynomial(z, 1, 0.166666724, 0.0749885507, 0.0450013801, 0.0265545422, 0.0380850236)
	p = c.mul(c.Select(steep, c.Op(ir.OpSqrt, z), a), p)
	twice, right := c.add(p, p), c.num(math.Pi/2)
	if op == ir.OpAsin {
		return c.withSign(c.Select(steep, c.sub(right, twice), p), x)
	}
	return c.Select(steep, c.Select(c.less(x, c.num(0)), c.sub(c.num(math.Pi), twice), twice), c.sub(right, c.withSign(p, x)))
}

func (c calculator) atan2(y, x *ir.Value) *ir.Value {
	rise, run := c.abs(y), c.abs(x)
	steep := c.less(run, rise)
	t := c.div(c.Select(steep, run, rise), c.Select(steep, rise, run))
	t = c.Select(c.equal(rise, run), c.Select(c.equal(run, c.num(0)), c.num(0), c.num(1)), t) // two zeros or infinities
	angle := c.mul(t, c.polynomial(c.mul(t, t), 1, -0.333333317, 0.199997393, -0.142785687, 0.110337641,
		-0.0865688043, 0.0625016944, -0.035871539, 0.0135077714, -0.00238699731))
	angle = c.Select(steep, c.sub(c.num(math.Pi/2), angle), angle)
	return c.withSign(c.Select(c.with(ir.OpLt, c.bits(x), 0), c.sub(c.num(math.Pi), angle), angle), y)
}

func (c calculator) hyperbolic(op ir.Op, x *ir.Value) *ir.Value {
	a, z := c.abs(x), c.mul(x, x)
	if op == ir.OpTanh {
		near := c.mul(a, c.polynomial(z, 1, -0.333333284, 0.133327188, -0.0538432632, 0.0209613291, -0.00604516509))
		far := c.sub(c.num(1), c.div(c.num(2), c.add(c.exp(c.add(a, a)), c.num(1))))
		return c.withSign(c.Select(c.less(z, c.num(0.4)), near, far), x)
	}
	root := c.exp(c.mul(a, c.num(0.5))) // exp(a) would overflow before the result does
	rising := c.mul(c.mul(root, c.num(0.5)), root)
	falling := c.div(c.num(0.25), rising)
	if op == ir.OpCosh {
		return c.add(rising, falling)
	}
	near := c.mul(a, c.polynomial(z, 1, 0.166666754, 0.00833176273, 0.000202588849))
	return c.withSign(c.Select(c.less(a, c.num(1)), near, c.sub(rising, falling)), x)
}
