package ir

// Components holds a number or a vector as plain data, outside any module.
type Components struct {
	Scalar Scalar
	Lanes  int // 1 for a number
	Bits   [4]Bits
}

// Lane returns component i, as a number.
func (c Components) Lane(i int) Components { return Components{c.Scalar, 1, [4]Bits{c.Bits[i]}} }

// Convert converts each component. Where that is undefined, it gives what the CPU engines do.
func (c Components) Convert(to Scalar) Components {
	out := Components{Scalar: to, Lanes: c.Lanes}
	for i := range c.Lanes {
		out.Bits[i], _ = Convert(c.Scalar, to, c.Bits[i])
	}
	return out
}

// Resize repeats a number, or cuts a vector short.
func (c Components) Resize(lanes int) Components {
	out := Components{Scalar: c.Scalar, Lanes: lanes}
	for i := range lanes {
		out.Bits[i] = c.Bits[min(i, max(c.Lanes-1, 0))]
	}
	return out
}

// Eval computes an op on operands that fit its signature: an elementwise op, select, any, all, dot,
// cross, length, distance or normalize. It rounds step by step as the CPU engines do.
// Defined is as in OpInfo.Eval. Any other op is not defined, and its result has no lanes.
func Eval(op Op, args ...Components) (result Components, defined bool) {
	var e evaluation
	result = e.op(op, args...)
	return result, !e.undefined
}

// An evaluation remembers whether any of its steps was undefined.
type evaluation struct{ undefined bool }

func (e *evaluation) op(op Op, args ...Components) Components {
	x, y := args[0], args[min(1, len(args)-1)]
	switch op {
	case OpSelect:
		return choose(x, y, args[2])
	case OpAny:
		return e.reduce(OpOr, x)
	case OpAll:
		return e.reduce(OpAnd, x)
	case OpDot:
		return e.dot(x, y)
	case OpCross:
		x, y = rotate(x), rotate(y)
		return e.each(OpSub, e.each(OpMul, x, rotate(y)), e.each(OpMul, rotate(x), y))
	case OpLength:
		return e.length(x)
	case OpDistance:
		return e.length(e.each(OpSub, x, y))
	case OpNormalize:
		square := e.dot(x, x)
		e.undefined = e.undefined || square.Bits[0] == 0
		return e.each(OpMul, x, e.each(OpRsqrt, square).Resize(x.Lanes))
	}
	if !op.Is(Elementwise) {
		e.undefined = true
		return Components{}
	}
	return e.each(op, args...)
}

// each applies an elementwise op.
func (e *evaluation) each(op Op, args ...Components) Components {
	info, scalar := op.Info(), args[0].Scalar
	out := Components{Scalar: scalar, Lanes: args[0].Lanes}
	switch info.Sig.Result {
	case BoolShape:
		out.Scalar = Bool
	case U32Shape:
		out.Scalar = U32
	case F32Shape:
		out.Scalar = F32
	}
	for i := range out.Lanes {
		var in [3]Bits
		for j, arg := range args {
			in[j] = arg.Bits[i]
		}
		bits, defined := info.Eval(scalar, in[0], in[1], in[2])
		out.Bits[i] = bits
		e.undefined = e.undefined || !defined
	}
	return out
}

// reduce combines the components, from the first to the last.
func (e *evaluation) reduce(op Op, x Components) Components {
	all := x.Lane(0)
	for i := 1; i < x.Lanes; i++ {
		all = e.each(op, all, x.Lane(i))
	}
	return all
}

func (e *evaluation) dot(x, y Components) Components { return e.reduce(OpAdd, e.each(OpMul, x, y)) }

func (e *evaluation) length(x Components) Components {
	if x.Lanes == 1 {
		return e.each(OpAbs, x)
	}
	return e.each(OpSqrt, e.dot(x, x))
}

// rotate returns x.yzx.
func rotate(x Components) Components {
	x.Bits = [4]Bits{x.Bits[1], x.Bits[2], x.Bits[0]}
	return x
}

func choose(cond, ifTrue, ifFalse Components) Components {
	cond = cond.Resize(ifTrue.Lanes)
	for i := range ifTrue.Lanes {
		if cond.Bits[i] == 0 {
			ifTrue.Bits[i] = ifFalse.Bits[i]
		}
	}
	return ifTrue
}
