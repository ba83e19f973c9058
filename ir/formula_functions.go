package ir

import "math"

// These functions have no branches. Each reduces its argument to a short interval, where a
// polynomial is right to the last place or two.

func (f formula[V]) transcendental(op Op, x, y V) V {
	switch op {
	case OpExp:
		return f.exp(x)
	case OpExp2:
		return f.exp2(x)
	case OpLog:
		return f.mul(f.log2(x), f.num(math.Ln2))
	case OpLog2:
		return f.log2(x)
	case OpPow:
		return f.pow(x, y)
	case OpSin, OpCos, OpTan:
		return f.circular(op, x)
	case OpAsin, OpAcos:
		return f.arc(op, x)
	case OpAtan:
		return f.atan2(x, f.num(1))
	case OpAtan2:
		return f.atan2(x, y)
	}
	return f.hyperbolic(op, x)
}

// nearest rounds x*scale to a whole float, and to the low bits of an integer. It must be well
// below the numbers that have no fraction.
func (f formula[V]) nearest(x V, scale float64) (n, low V) {
	whole := f.num(math.Ldexp(1.5, f.fractionBits))
	sum := f.fma(x, f.num(scale), whole)
	return f.sub(sum, whole), f.bits(sum)
}

// reduce subtracts n times a constant, which is the sum of the parts.
func (f formula[V]) reduce(x, n V, parts []float64) V {
	for _, part := range parts {
		x = f.fma(n, f.num(-part), x)
	}
	return x
}

func (f formula[V]) exp2(x V) V {
	n, low := f.nearest(x, 1)
	return f.ifInRange(x, 1, f.power(low, f.sub(x, n)))
}

func (f formula[V]) exp(x V) V {
	n, low := f.nearest(x, math.Log2E)
	rest := f.mul(f.reduce(x, n, f.ln2[:]), f.num(math.Log2E))
	return f.ifInRange(x, math.Ln2, f.power(low, rest))
}

// power returns the bits of 2 to the power whole+rest, where rest is a half at most.
func (f formula[V]) power(whole, rest V) V {
	return f.add(f.bits(f.polynomial(rest, f.exp2Terms)), f.with(OpShl, whole, f.fractionBits))
}

// ifInRange returns the number with these bits if 2 to the power x/unit is a normal one, and else
// zero, infinity or NaN.
func (f formula[V]) ifInRange(x V, unit float64, bits V) V {
	inRange := f.within(x, float64(f.minExponent)*unit, float64(2-f.minExponent)*unit)
	beyond := f.pick(f.isNegative(x), f.num(0), f.add(x, f.num(math.Inf(1))))
	return f.pick(inRange, f.float(bits), beyond)
}

// split returns x as m times 2 to the power e, with m between the roots of a half and of two.
func (f formula[V]) split(x V) (m, e V) {
	exponent := f.with(OpShr, f.sub(f.bits(x), f.bits(f.num(math.Sqrt2/2))), f.fractionBits)
	m = f.float(f.sub(f.bits(x), f.with(OpShl, exponent, f.fractionBits)))
	return m, f.cast(OpConvert, exponent, f.scalar)
}

// ifPositive returns log if x is a positive normal number, and else the logarithm of x. A
// subnormal counts as zero.
func (f formula[V]) ifPositive(x, log V) V {
	odd := f.pick(f.isNegative(x), f.num(math.NaN()), x)
	odd = f.pick(f.less(f.abs(x), f.num(f.leastNormal())), f.num(math.Inf(-1)), odd)
	return f.pick(f.within(x, f.leastNormal(), math.Inf(1)), log, odd)
}

func (f formula[V]) log2(x V) V {
	m, e := f.split(x)
	s := f.div(f.sub(m, f.num(1)), f.add(m, f.num(1)))
	z := f.mul(s, s)
	slope := f.fma(z, f.polynomial(z, f.log2Terms), f.num(2*math.Log2E))
	return f.ifPositive(x, f.fma(s, slope, e))
}

// longLog2 is log2 with more digits, as a sum of two numbers.
func (f formula[V]) longLog2(x V) (high, low V) {
	m, e := f.split(x)
	above := f.sub(m, f.num(1))
	below, belowLow := f.orderedSum(f.num(1), m)
	inverse := f.div(f.num(1), below)
	s := f.mul(above, inverse)
	minusS := f.neg(s)
	sLow := f.mul(f.fma(minusS, belowLow, f.fma(minusS, below, above)), inverse)

	first, rest := f.product(s, f.num(f.twoLog2E[0]))
	rest = f.fma(s, f.num(f.twoLog2E[1]), rest)
	z := f.mul(s, s)
	slope := f.fma(z, f.num(2*math.Log2E), f.num(2*math.Log2E)) // of the series at s
	rest = f.fma(sLow, slope, rest)
	rest = f.fma(f.mul(s, z), f.polynomial(z, f.log2Terms), rest)

	high, low = f.orderedSum(e, first)
	high, low = f.orderedSum(high, f.add(low, rest))
	return f.ifPositive(x, high), low
}

// pow keeps more digits of the logarithm, so that pow(10, 3) is 1000 and not the number below it.
func (f formula[V]) pow(x, y V) V {
	high, low := f.longLog2(x)
	exponent, lost := f.product(y, high)
	n, whole := f.nearest(exponent, 1)
	bits := f.power(whole, f.add(f.sub(exponent, n), f.fma(y, low, lost)))
	bits = f.binary(OpMin, bits, f.bits(f.num(math.Inf(1)))) // those digits may carry it past the greatest number
	result := f.ifInRange(exponent, 1, bits)

	toZero := f.binary(OpAnd, f.equal(y, f.num(0)), f.unary(OpNot, f.isNegative(x)))
	return f.pick(f.binary(OpOr, toZero, f.equal(x, f.num(1))), f.num(1), result)
}

func (f formula[V]) circular(op Op, x V) V {
	n, quadrant := f.nearest(x, 2/math.Pi)
	r := f.reduce(x, n, f.halfPi[:])
	// Beyond the reach of nearest, neighbouring numbers are a good part of a turn apart. Stay in range there.
	r = f.pick(f.less(f.num(1.5), f.abs(r)), f.num(0), r)
	z := f.mul(r, r)
	sin := f.mul(r, f.polynomial(z, f.sinTerms))
	cos := f.polynomial(z, f.cosTerms)
	if op == OpCos {
		quadrant = f.with(OpAdd, quadrant, 1)
	}
	top := f.scalar.Width() - 1
	odd := f.with(OpLt, f.with(OpShl, quadrant, top), 0)
	if op == OpTan {
		return f.div(f.pick(odd, f.neg(cos), sin), f.pick(odd, sin, cos))
	}
	negative := f.signBit(f.with(OpShl, quadrant, top-1))
	return f.float(f.binary(OpXor, f.bits(f.pick(odd, cos, sin)), negative))
}

func (f formula[V]) arc(op Op, x V) V {
	// Above a half, acos(a) is 2 * asin(sqrt((1 - a) / 2)).
	a := f.abs(x)
	steep := f.less(f.num(0.5), a)
	z := f.pick(steep, f.fma(a, f.num(-0.5), f.num(0.5)), f.mul(a, a))
	angle := f.mul(f.pick(steep, f.unary(OpSqrt, z), a), f.polynomial(z, f.asinTerms))
	twice, right := f.add(angle, angle), f.num(math.Pi/2)
	if op == OpAsin {
		return f.withSign(f.pick(steep, f.sub(right, twice), angle), x)
	}
	nearEnd := f.pick(f.isNegative(x), f.sub(f.num(math.Pi), twice), twice)
	return f.pick(steep, nearEnd, f.sub(right, f.withSign(angle, x)))
}

func (f formula[V]) atan2(y, x V) V {
	rise, run := f.abs(y), f.abs(x)
	steep := f.less(run, rise)
	t := f.div(f.pick(steep, run, rise), f.pick(steep, rise, run))
	t = f.pick(f.equal(rise, run), f.pick(f.equal(run, f.num(0)), f.num(0), f.num(1)), t) // two zeros or infinities
	angle := f.mul(t, f.polynomial(f.mul(t, t), f.atanTerms))
	angle = f.pick(steep, f.sub(f.num(math.Pi/2), angle), angle)
	leftwards := f.with(OpLt, f.bits(x), 0)
	return f.withSign(f.pick(leftwards, f.sub(f.num(math.Pi), angle), angle), y)
}

func (f formula[V]) hyperbolic(op Op, x V) V {
	a, z := f.abs(x), f.mul(x, x)
	if op == OpTanh {
		near := f.mul(a, f.polynomial(z, f.tanhTerms))
		far := f.sub(f.num(1), f.div(f.num(2), f.add(f.exp(f.add(a, a)), f.num(1))))
		return f.withSign(f.pick(f.less(z, f.num(0.4)), near, far), x)
	}
	root := f.exp(f.mul(a, f.num(0.5))) // exp(a) would overflow before the result does
	rising := f.mul(f.mul(root, f.num(0.5)), root)
	falling := f.div(f.num(0.25), rising)
	if op == OpCosh {
		return f.add(rising, falling)
	}
	near := f.mul(a, f.polynomial(z, f.sinhTerms))
	// Direct3D takes a subnormal for zero.
	near = f.pick(f.less(a, f.num(f.leastNormal())), f.num(0), near)
	return f.withSign(f.pick(f.less(a, f.num(1)), near, f.sub(rising, falling)), x)
}
