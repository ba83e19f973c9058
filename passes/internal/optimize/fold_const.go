package optimize

import "github.com/slir-lang/slir/ir"

// evaluate returns the constant that v gives for these operands. It returns nil if one of them
// is not constant, if the result is undefined, or if the op is not one that it knows.
func evaluate(m *ir.Module, v *ir.Value, args []*ir.Value) *ir.Value {
	for _, arg := range args {
		if arg == nil || !arg.IsConst() {
			return nil
		}
	}
	if len(args) == 0 {
		return nil
	}
	x := args[0]
	switch v.Op {
	case ir.OpNonUniform:
		return x
	case ir.OpExtract:
		return m.ConstPart(x, v.Index())
	case ir.OpSplat:
		return m.Const(v.Type, x.Bits(0))
	case ir.OpConvert:
		return byLane(m, v.Type, func(i int) (ir.Bits, bool) {
			return ir.Convert(x.Type.Scalar, v.Type.Scalar, x.Bits(i))
		})
	case ir.OpBitcast:
		return reinterpret(m, x, v.Type)
	case ir.OpAny, ir.OpAll, ir.OpDot, ir.OpLength, ir.OpNormalize:
		return acrossLanes(m, v, args)
	}
	if v.Op.Is(ir.Elementwise) {
		return elementwise(m, v.Op, args...)
	}
	return nil
}

// byLane returns the constant of type t with these components, or nil if one is undefined.
func byLane(m *ir.Module, t *ir.Type, lane func(i int) (ir.Bits, bool)) *ir.Value {
	var parts [4]*ir.Value
	for i := range t.Lanes() {
		bits, defined := lane(i)
		if !defined {
			return nil
		}
		parts[i] = m.Const(m.Number(t.Scalar), bits)
	}
	if t.Kind == ir.Number {
		return parts[0]
	}
	return m.Composite(t, parts[:t.Len]...)
}

func elementwise(m *ir.Module, op ir.Op, args ...*ir.Value) *ir.Value {
	t := args[0].Type
	return byLane(m, m.ResultType(op, t), func(i int) (ir.Bits, bool) {
		var in [3]ir.Bits
		for j, arg := range args {
			in[j] = arg.Bits(i)
		}
		return op.Info().Eval(t.Scalar, in[0], in[1], in[2])
	})
}

// acrossLanes evaluates an op that combines the components of its one or two operands.
func acrossLanes(m *ir.Module, v *ir.Value, args []*ir.Value) *ir.Value {
	var operands [2]ir.Components
	for i, arg := range args {
		operands[i] = ir.Components{Scalar: arg.Type.Scalar, Lanes: arg.Type.Lanes()}
		for lane := range arg.Type.Lanes() {
			operands[i].Bits[lane] = arg.Bits(lane)
		}
	}
	result, defined := ir.Eval(v.Op, operands[:len(args)]...)
	return byLane(m, v.Type, func(i int) (ir.Bits, bool) { return result.Bits[i], defined })
}

func reinterpret(m *ir.Module, x *ir.Value, to *ir.Type) *ir.Value {
	from, size := x.Type.Scalar.Size(), to.Scalar.Size()
	return byLane(m, to, func(i int) (bits ir.Bits, defined bool) {
		for j := range size {
			at := i*size + j
			bits |= x.Bits(at/from) >> (8 * (at % from)) & 0xFF << (8 * j)
		}
		return bits, true
	})
}

// uniformBits returns the bits of a constant number, or of a vector with the same in each component.
func uniformBits(v *ir.Value) (ir.Bits, bool) {
	if v.Op != ir.OpConst || !v.Type.IsNumeric() {
		return 0, false
	}
	for _, part := range v.Args {
		if part != v.Args[0] {
			return 0, false
		}
	}
	return v.Bits(0), true
}
