package spirv

import (
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// coreFormula returns the formula of an instruction, or nil.
func coreFormula(op spv.Op) formula {
	switch op {
	case spv.OpSMod:
		return (*function).signedModulo
	case spv.OpFMod:
		return onFloats(func(f *function, args []*ir.Value) *ir.Value {
			times := f.Op(ir.OpFloor, f.Op(ir.OpDiv, args[0], args[1]))
			return f.Op(ir.OpSub, args[0], f.Op(ir.OpMul, args[1], times))
		})
	case spv.OpFOrdNotEqual:
		return onFloats((*function).differ)
	case spv.OpFUnordEqual:
		return onFloats(func(f *function, args []*ir.Value) *ir.Value { return f.Op(ir.OpNot, f.differ(args)) })
	case spv.OpFwidth, spv.OpFwidthFine, spv.OpFwidthCoarse: // each follows its two derivatives among the opcodes
		return onFloats(func(f *function, args []*ir.Value) *ir.Value {
			return f.Op(ir.OpAdd, f.Op(ir.OpAbs, f.derivative(op-2, args[0])),
				f.Op(ir.OpAbs, f.derivative(op-1, args[0])))
		})
	case spv.OpQuantizeToF16:
		return onFloats((*function).quantize)
	case spv.OpMatrixTimesScalar:
		return byColumn(func(f *function, args []*ir.Value, i word) *ir.Value {
			return f.scale(f.extract(args[0], i), args[1])
		})
	case spv.OpOuterProduct:
		return byColumn(func(f *function, args []*ir.Value, i word) *ir.Value {
			return f.scale(args[0], f.extract(args[1], i))
		})
	case spv.OpBitFieldInsert:
		return (*function).insertBits
	case spv.OpBitFieldSExtract:
		return extractBits(spelling.Signed)
	case spv.OpBitFieldUExtract:
		return extractBits(spelling.Unsigned)
	case spv.OpIAddCarry:
		return pairOf(spelling.Unsigned, func(f *function, x, y *ir.Value) (sum, carry *ir.Value) {
			sum = f.Op(ir.OpAdd, x, y)
			return sum, f.Convert(f.Op(ir.OpLt, sum, x), x.Type.Scalar)
		})
	case spv.OpISubBorrow:
		return pairOf(spelling.Unsigned, func(f *function, x, y *ir.Value) (difference, borrow *ir.Value) {
			return f.Op(ir.OpSub, x, y), f.Convert(f.Op(ir.OpLt, x, y), x.Type.Scalar)
		})
	case spv.OpUMulExtended:
		return pairOf(spelling.Unsigned, (*function).wideProduct)
	case spv.OpSMulExtended:
		return pairOf(spelling.Signed, (*function).wideProduct)
	}
	return nil
}

// extendedFormula does the same for an instruction of GLSL.std.450.
func extendedFormula(number word) formula {
	switch number {
	case spv.GLSLAsinh:
		return onFloats(func(f *function, args []*ir.Value) *ir.Value {
			return f.Op(ir.OpMul, f.Op(ir.OpSign, args[0]), f.logOfSum(f.Op(ir.OpAbs, args[0]), 1))
		})
	case spv.GLSLAcosh:
		return onFloats(func(f *function, args []*ir.Value) *ir.Value { return f.logOfSum(args[0], -1) })
	case spv.GLSLAtanh:
		return onFloats(func(f *function, args []*ir.Value) *ir.Value {
			x, one := args[0], f.like(args[0], 1)
			ratio := f.Op(ir.OpDiv, f.Op(ir.OpAdd, one, x), f.Op(ir.OpSub, one, x))
			return f.Op(ir.OpMul, f.like(x, 0.5), f.Op(ir.OpLog, ratio))
		})
	case spv.GLSLFaceForward:
		return onFloats((*function).faceForward)
	case spv.GLSLMatrixInverse:
		return (*function).inverse
	case spv.GLSLModfStruct:
		return pairOf(spelling.Floats, func(f *function, x, _ *ir.Value) (_, _ *ir.Value) { return f.modf(x) })
	case spv.GLSLFrexpStruct:
		return pairOf(spelling.Floats, func(f *function, x, _ *ir.Value) (_, _ *ir.Value) { return f.frexp(x) })
	case spv.GLSLLdexp:
		return (*function).ldexp
	case spv.GLSLPackDouble2x32, spv.GLSLUnpackDouble2x32:
		return func(f *function, t *ir.Type, args []*ir.Value) *ir.Value { return f.bitcast(args[0], t) }
	}
	return packingFormula(number)
}

// onFloats makes a formula of a function of floats, or vectors of them, that are all of one type.
func onFloats(compute func(*function, []*ir.Value) *ir.Value) formula {
	return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		for _, arg := range args {
			f.as(f.inClass(arg, spelling.Floats), args[0].Type)
		}
		return compute(f, args)
	}
}

// byColumn makes a formula whose result is a matrix.
func byColumn(column func(*function, []*ir.Value, word) *ir.Value) formula {
	return func(f *function, t *ir.Type, args []*ir.Value) *ir.Value {
		f.need(t.Kind == ir.Matrix, "the result is no matrix")
		return f.Assemble(t, func(i int) *ir.Value { return f.as(column(f, args, word(i)), t.Elem) })
	}
}

// pairOf makes a formula whose result is a struct of two. With one operand, y is x.
func pairOf(class spelling.Class, compute func(f *function, x, y *ir.Value) (first, second *ir.Value)) formula {
	return func(f *function, t *ir.Type, args []*ir.Value) *ir.Value {
		f.need(t.Kind == ir.Struct && t.NumParts() == 2, "the result is no struct of two")
		x := f.inClass(args[0], class)
		first, second := compute(f, x, f.as(args[len(args)-1], x.Type))
		return f.Construct(t, f.as(first, t.Part(0)), f.as(second, t.Part(1)))
	}
}

// like returns a constant of the type of x, which is made of floats.
func (f *function) like(x *ir.Value, number float64) *ir.Value { return f.ConstFloat(x.Type, number) }

// signedModulo gives the remainder the sign of the divisor.
func (f *function) signedModulo(_ *ir.Type, args []*ir.Value) *ir.Value {
	x := f.inClass(args[0], spelling.Signed)
	y, zero := f.as(args[1], x.Type), f.Zero(x.Type)
	rest := f.Op(ir.OpRem, x, y)
	isOpposed := f.Op(ir.OpAnd, f.Op(ir.OpNe, rest, zero), f.Op(ir.OpLt, f.Op(ir.OpXor, rest, y), zero))
	return f.Select(isOpposed, f.Op(ir.OpAdd, rest, y), rest)
}

// differ is an inequality that does not hold for a NaN.
func (f *function) differ(args []*ir.Value) *ir.Value {
	return f.Op(ir.OpOr, f.Op(ir.OpLt, args...), f.Op(ir.OpGt, args...))
}

// quantize rounds to a half, and takes one that is subnormal for zero.
func (f *function) quantize(args []*ir.Value) *ir.Value {
	const leastNormal = 0x1p-14
	x := f.Op(ir.OpF16ToF32, f.Op(ir.OpF32ToF16, args[0]))
	return f.Select(f.Op(ir.OpLt, f.Op(ir.OpAbs, x), f.like(x, leastNormal)), f.Op(ir.OpMul, x, f.like(x, 0)), x)
}

// logOfSum returns log(x + sqrt(x * x + c)).
func (f *function) logOfSum(x *ir.Value, c float64) *ir.Value {
	root := f.Op(ir.OpSqrt, f.Op(ir.OpAdd, f.Op(ir.OpMul, x, x), f.like(x, c)))
	return f.Op(ir.OpLog, f.Op(ir.OpAdd, x, root))
}

func (f *function) faceForward(args []*ir.Value) *ir.Value {
	normal, product := args[0], ir.OpDot
	if normal.Type.Kind == ir.Number {
		product = ir.OpMul
	}
	cosine := f.Op(product, args[2], args[1])
	return f.Select(f.Op(ir.OpLt, cosine, f.like(cosine, 0)), normal, f.Op(ir.OpNeg, normal))
}

// inverse divides the adjugate of a matrix by its determinant.
func (f *function) inverse(t *ir.Type, args []*ir.Value) *ir.Value {
	m := f.as(args[0], t)
	f.need(t.Kind == ir.Matrix && t.Len == t.Cols(), "the matrix is not square")
	skip := func(i, left int) int { return i + int(ir.FromBool(i >= left)) }
	minor := func(row, column int) *ir.Value {
		cell := func(i, j int) *ir.Value { return f.Extract(f.Extract(m, skip(i, row)), skip(j, column)) }
		if t.Len == 2 {
			return cell(0, 0)
		}
		rest := f.Matrix(t.Scalar, t.Len-1, t.Len-1)
		return f.Op(ir.OpDeterminant, f.Assemble(rest, func(i int) *ir.Value {
			return f.Assemble(rest.Elem, func(j int) *ir.Value { return cell(i, j) })
		}))
	}
	determinant := f.Splat(f.Op(ir.OpDeterminant, m), t.Len)
	return f.Assemble(t, func(i int) *ir.Value {
		return f.Op(ir.OpDiv, f.Assemble(t.Elem, func(j int) *ir.Value {
			if (i+j)%2 == 1 {
				return f.Op(ir.OpNeg, minor(j, i))
			}
			return minor(j, i)
		}), determinant)
	})
}

func (f *function) modf(x *ir.Value) (fraction, whole *ir.Value) {
	whole = f.Op(ir.OpTrunc, x)
	return f.Select(f.Op(ir.OpIsInf, x), f.Zero(x.Type), f.Op(ir.OpSub, x, whole)), whole
}

// floatBits returns the bits of the fraction of a float, and the bias of its exponent.
func floatBits(s ir.Scalar) (fraction, bias int64) {
	switch s {
	case ir.F16:
		return 10, 15
	case ir.F32:
		return 23, 127
	}
	return 52, 1023
}

// frexp splits x into a fraction from a half up to one, and a power of two. A subnormal is made normal first.
func (f *function) frexp(x *ir.Value) (fraction, exponent *ir.Value) {
	width, bias := floatBits(x.Type.Scalar)
	t := f.WithScalar(x.Type, x.Type.Scalar.Signed())
	number := func(n int64) *ir.Value { return f.ConstInt(t, n) }
	isSmall := f.Op(ir.OpLt, f.Op(ir.OpAbs, x), f.like(x, math.Ldexp(1, int(1-bias))))
	bits := f.Bitcast(f.Select(isSmall, f.Op(ir.OpMul, x, f.like(x, math.Ldexp(1, int(width)))), x), t)
	field := number((2*bias + 1) << width)
	exponent = f.Op(ir.OpShr, f.Op(ir.OpAnd, bits, field), number(width))
	exponent = f.Op(ir.OpSub, exponent, f.Select(isSmall, number(bias-1+width), number(bias-1)))
	fraction = f.Bitcast(f.Op(ir.OpOr, f.Op(ir.OpAnd, bits, f.Op(ir.OpNot, field)), number((bias-1)<<width)), x.Type)
	isZero := f.Op(ir.OpEq, x, f.Zero(x.Type))
	return f.Select(isZero, x, fraction), f.Select(isZero, number(0), exponent)
}

// ldexp multiplies by two powers of two, since one may be out of range where the product is not.
func (f *function) ldexp(_ *ir.Type, args []*ir.Value) *ir.Value {
	x := f.inClass(args[0], spelling.Floats)
	width, bias := floatBits(x.Type.Scalar)
	t := f.WithScalar(x.Type, x.Type.Scalar.Signed())
	number := func(n int64) *ir.Value { return f.ConstInt(t, n) }
	power := func(n *ir.Value) *ir.Value {
		return f.Bitcast(f.Op(ir.OpShl, f.Op(ir.OpAdd, n, number(bias)), number(width)), x.Type)
	}
	n := f.Op(ir.OpClamp, f.as(f.inClass(args[1], spelling.Signed), t), number(2-2*bias), number(2*bias))
	half := f.Op(ir.OpShr, n, number(1))
	return f.Op(ir.OpMul, f.Op(ir.OpMul, x, power(half)), power(f.Op(ir.OpSub, n, half)))
}
