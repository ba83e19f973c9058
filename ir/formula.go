package ir

// The transcendental ops are formulas of simpler ops, each of which IEEE 754 defines to the bit.
// A formula is written once, on a worksheet. On numbers it is the op's Eval, and on a Builder it
// is the code that both CPU engines run. So constants and engines agree on every bit.

// A worksheet takes the steps of a formula, on values of type V.
type worksheet[V any] interface {
	constant(s Scalar, bits Bits) V
	// apply does a select or an elementwise op, and ignores the operands that it does not take.
	apply(op Op, x, y, z V) V
	// cast does a convert or a bitcast.
	cast(op Op, x V, to Scalar) V
}

// A number is a value of the worksheet that computes at once.
type number struct {
	scalar Scalar
	bits   Bits
}

type numbers struct{}

func (numbers) constant(s Scalar, bits Bits) number { return number{s, bits} }

func (numbers) apply(op Op, x, y, z number) number {
	if op == OpSelect {
		return [...]number{z, y}[x.bits]
	}
	bits, _ := op.Info().Eval(x.scalar, x.bits, y.bits, z.bits)
	if op.Info().Sig.Result == BoolShape {
		return number{Bool, bits}
	}
	return number{x.scalar, bits}
}

func (numbers) cast(op Op, x number, to Scalar) number {
	if op == OpConvert {
		x.bits, _ = Convert(x.scalar, to, x.bits)
	}
	return number{to, x.bits}
}

// evalFormula is the Eval of a transcendental op.
func evalFormula(op Op, t Scalar, x, y Bits) Bits {
	return compute[number](numbers{}, op, t, number{t, x}, number{t, y}).bits
}

// instructions is the worksheet that appends code, for numbers or vectors of so many lanes.
type instructions struct {
	*Builder
	lanes int
}

func (w instructions) constant(s Scalar, bits Bits) *Value {
	return w.Const(w.Vector(s, w.lanes), bits)
}

func (w instructions) apply(op Op, x, y, z *Value) *Value {
	if op == OpSelect {
		return w.Select(x, y, z)
	}
	return w.Op(op, []*Value{x, y, z}[:op.Info().Sig.Args]...)
}

func (w instructions) cast(op Op, x *Value, to Scalar) *Value {
	if op == OpConvert {
		return w.Convert(x, to)
	}
	return w.Bitcast(x, w.Vector(to, w.lanes))
}

// Formula appends plain arithmetic that gives exactly what a Transcendental instruction does.
func (b *Builder) Formula(v *Value) *Value {
	return compute[*Value](instructions{b, v.Type.Lanes()}, v.Op, v.Type.Scalar, v.Args[0], v.Args[len(v.Args)-1])
}

// compute works out a transcendental op on operands that are made of t. Halves go by way of floats.
func compute[V any](sheet worksheet[V], op Op, t Scalar, x, y V) V {
	f := formula[V]{sheet, &floatSeries}
	if t == F64 {
		f.series = &doubleSeries
	}
	x, y = sheet.cast(OpConvert, x, f.scalar), sheet.cast(OpConvert, y, f.scalar)
	return sheet.cast(OpConvert, f.transcendental(op, x, y), t)
}

// A formula is written in floats or in doubles.
type formula[V any] struct {
	worksheet[V]
	*series
}

func (f formula[V]) num(x float64) V { return f.constant(f.scalar, f.scalar.FromFloat(x)) }

func (f formula[V]) unary(op Op, x V) V     { return f.apply(op, x, x, x) }
func (f formula[V]) binary(op Op, x, y V) V { return f.apply(op, x, y, y) }

func (f formula[V]) add(x, y V) V        { return f.binary(OpAdd, x, y) }
func (f formula[V]) sub(x, y V) V        { return f.binary(OpSub, x, y) }
func (f formula[V]) mul(x, y V) V        { return f.binary(OpMul, x, y) }
func (f formula[V]) div(x, y V) V        { return f.binary(OpDiv, x, y) }
func (f formula[V]) less(x, y V) V       { return f.binary(OpLt, x, y) }
func (f formula[V]) equal(x, y V) V      { return f.binary(OpEq, x, y) }
func (f formula[V]) neg(x V) V           { return f.unary(OpNeg, x) }
func (f formula[V]) abs(x V) V           { return f.unary(OpAbs, x) }
func (f formula[V]) fma(x, y, z V) V     { return f.apply(OpFma, x, y, z) }
func (f formula[V]) pick(cond, x, y V) V { return f.apply(OpSelect, cond, x, y) }
func (f formula[V]) isNegative(x V) V    { return f.less(x, f.num(0)) }

// The bits of a float are worked on as a signed integer of the same width.

func (f formula[V]) bits(x V) V  { return f.cast(OpBitcast, x, f.scalar.Signed()) }
func (f formula[V]) float(x V) V { return f.cast(OpBitcast, x, f.scalar) }

// with applies an op to an integer and a constant.
func (f formula[V]) with(op Op, x V, n int) V {
	return f.binary(op, x, f.constant(f.scalar.Signed(), f.scalar.Signed().FromInt(int64(n))))
}

func (f formula[V]) signBit(bits V) V {
	return f.binary(OpAnd, bits, f.constant(f.scalar.Signed(), f.scalar.SignBit()))
}

// withSign gives x, which is not negative, the sign of y.
func (f formula[V]) withSign(x, y V) V {
	return f.float(f.binary(OpOr, f.bits(x), f.signBit(f.bits(y))))
}

// within reports whether low <= x < high.
func (f formula[V]) within(x V, low, high float64) V {
	return f.binary(OpAnd, f.binary(OpGe, x, f.num(low)), f.less(x, f.num(high)))
}

// polynomial takes the constant term first.
func (f formula[V]) polynomial(x V, terms []float64) V {
	if len(terms) == 1 {
		return f.num(terms[0])
	}
	return f.fma(f.polynomial(x, terms[1:]), x, f.num(terms[0]))
}

// orderedSum returns x + y, and what its rounding lost. Unless x is zero, it is not the smaller.
func (f formula[V]) orderedSum(x, y V) (sum, lost V) {
	sum = f.add(x, y)
	return sum, f.sub(y, f.sub(sum, x))
}

// product returns x * y, and what its rounding lost.
func (f formula[V]) product(x, y V) (product, lost V) {
	product = f.mul(x, y)
	return product, f.fma(x, y, f.neg(product))
}
