package lower

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

func (b *body) unary(op syntax.Kind, x *ir.Value) *ir.Value {
	if op == syntax.Sub {
		return b.componentwise(ir.OpNeg, x)
	}
	return b.componentwise(ir.OpNot, x)
}

func (b *body) binary(op syntax.Kind, x, y *ir.Value) *ir.Value {
	if op == syntax.Shl || op == syntax.Shr {
		// slangc folds 1 << 32 with no mask.
		areConstant := x.Op == ir.OpConst && y.Op == ir.OpConst && x.Type.Kind == ir.Number
		if b.opts.Lang == syntax.Slang && areConstant && y.Bits(0) >= ir.Bits(x.Type.Scalar.Width()) {
			return b.Const(x.Type, op.ShiftOut(x.Type.Scalar, x.Bits(0)))
		}
		// The source languages count modulo the width, and the IR leaves that undefined.
		s := y.Type.Scalar
		y = b.componentwise(ir.OpAnd, y, b.splat(b.ConstInt(b.Number(s), int64(s.Width()-1)), y.Type))
		if b.opts.Lang != syntax.HLSL {
			b.expectNoWrap(y) // only HLSL promises it: slangc leaves the count to the GPU
		}
	}
	// (1 << n) - 1 is meant to have n bits set, in any language, and has none once n wraps to 0.
	if op == syntax.Sub && x.Op == ir.OpShl && isOne(x.Args[0]) && isOne(y) {
		b.expectNoWrap(x.Args[1])
	}
	return b.componentwise(op.Op(), x, y)
}

// expectNoWrap has the sanitizer report a shift whose count its mask changes.
func (b *body) expectNoWrap(count *ir.Value) {
	if count.Op == ir.OpAnd && b.Func.Flags&ir.Library == 0 {
		count.Flags |= ir.Implicit
	}
}

func isOne(x *ir.Value) bool {
	n, isInteger := x.ConstInt()
	return isInteger && n == 1
}

// shift shifts a number by a count below its width.
func (b *body) shift(op ir.Op, x *ir.Value, count int) *ir.Value {
	if count == 0 {
		return x
	}
	return b.op(op, x, b.ConstInt(x.Type, int64(count)))
}

// componentwise applies an elementwise op to numbers, vectors or matrices of one type.
func (b *body) componentwise(op ir.Op, args ...*ir.Value) *ir.Value {
	t := args[0].Type
	if t.Kind != ir.Matrix {
		return b.op(op, args...)
	}
	rows := make([]*ir.Value, len(args))
	return b.Assemble(b.WithScalar(t, b.ResultType(op, t.Elem).Scalar), func(i int) *ir.Value {
		for j, arg := range args {
			rows[j] = b.Extract(arg, i)
		}
		return b.op(op, rows...)
	})
}

// op applies an op to numbers or vectors. It folds constants, so that initializers and tables
// made of them need no code.
func (b *body) op(op ir.Op, args ...*ir.Value) *ir.Value {
	eval := op.Info().Eval
	for _, arg := range args {
		if eval == nil || !arg.IsConst() {
			return b.Op(op, args...)
		}
	}
	folded := b.fold(b.ResultType(op, args[0].Type), func(lane int) (ir.Bits, bool) {
		var x [3]ir.Bits
		for i, arg := range args {
			x[i] = arg.Bits(lane)
		}
		return eval(args[0].Type.Scalar, x[0], x[1], x[2])
	})
	if folded == nil {
		return b.Op(op, args...)
	}
	return folded
}

// fold returns the constant number or vector with these components, or nil if one is undefined.
func (b *body) fold(t *ir.Type, component func(lane int) (ir.Bits, bool)) *ir.Value {
	var lanes [4]*ir.Value
	for i := range t.Lanes() {
		bits, defined := component(i)
		if !defined {
			return nil
		}
		lanes[i] = b.Const(b.Number(t.Scalar), bits)
	}
	return b.Construct(t, lanes[:t.Lanes()]...)
}

// convert changes the scalar of a number, vector or matrix.
func (b *body) convert(x *ir.Value, to ir.Scalar) *ir.Value {
	switch t := b.WithScalar(x.Type, to); {
	case t == x.Type:
		return x
	case t.Kind == ir.Matrix:
		return b.Assemble(t, func(i int) *ir.Value { return b.convert(b.Extract(x, i), to) })
	case x.IsConst():
		folded := b.fold(t, func(lane int) (ir.Bits, bool) { return ir.Convert(x.Type.Scalar, to, x.Bits(lane)) })
		if folded != nil {
			return folded
		}
	}
	return b.Convert(x, to)
}

// choose picks between x and y by component or, if cond is one bool, as a whole.
func (b *body) choose(cond, x, y *ir.Value) *ir.Value {
	switch {
	case cond.Type.Kind == ir.Matrix:
		return b.Assemble(x.Type, func(i int) *ir.Value {
			return b.Select(b.Extract(cond, i), b.Extract(x, i), b.Extract(y, i))
		})
	case x.Type.IsNumeric():
		return b.Select(cond, x, y)
	}
	return b.branch(cond, x.Type, func() *ir.Value { return x }, func() *ir.Value { return y })
}
