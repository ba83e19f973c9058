package spirv

import (
	"math/bits"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

const (
	glsl        = "GLSL.std.450"
	debugPrintf = "NonSemantic.DebugPrintf"
)

// classes is the set of those for which a row of a table has some instruction.
type classes uint8

func classesOf[T comparable](row []T, spelled T) (set classes) {
	for class, x := range row {
		if x == spelled {
			set |= 1 << class
		}
	}
	return set
}

// class returns the one in which an instruction works on a scalar. One that serves either sign keeps the scalar's.
func (set classes) class(s ir.Scalar) spelling.Class {
	if own := spelling.ClassOf(s); set&(1<<own) != 0 {
		return own
	}
	return spelling.Class(bits.TrailingZeros8(uint8(set)))
}

// findOp returns the op that an instruction spells, or OpInvalid.
func findOp(op spv.Op) (ir.Op, classes) {
	for found := range spelling.Ops {
		if set := classesOf(spelling.Ops[found].Core[:], op); set != 0 && op != 0 {
			return ir.Op(found), set
		}
	}
	return ir.OpInvalid, 0
}

// findExtended does the same for an instruction of GLSL.std.450.
func findExtended(number word) (ir.Op, classes) {
	switch number { // these leave open what their twins settle: ties, and NaNs
	case spv.GLSLRound:
		number = spv.GLSLRoundEven
	case spv.GLSLFMin:
		number = spv.GLSLNMin
	case spv.GLSLFMax:
		number = spv.GLSLNMax
	case spv.GLSLFClamp:
		number = spv.GLSLNClamp
	}
	for found := range spelling.Ops {
		if set := classesOf(spelling.Ops[found].GLSL[:], number); set != 0 {
			return ir.Op(found), set
		}
	}
	return ir.OpInvalid, 0
}

func (f *function) arithmetic(in *instruction) bool {
	if op, set := findOp(in.op); op != ir.OpInvalid {
		f.define(in, f.apply(in, op, set, f.values(in.args)))
		return true
	}
	switch in.op {
	case spv.OpVectorTimesScalar:
		f.define(in, f.scale(f.numeric(in.args[0]), f.numeric(in.args[1])))
	case spv.OpMatrixTimesVector, spv.OpVectorTimesMatrix, spv.OpMatrixTimesMatrix:
		// The IR sees each matrix transposed, and so has the factors the other way round.
		f.define(in, f.Emit(ir.OpMatMul, f.resultType(in), f.value(in.args[1]), f.value(in.args[0])))
	case spv.OpFUnordLessThan, spv.OpFUnordLessThanEqual, spv.OpFUnordGreaterThan, spv.OpFUnordGreaterThanEqual:
		f.define(in, f.Op(ir.OpNot, f.Op(orderedOpposites[in.op], f.numeric(in.args[0]), f.numeric(in.args[1]))))
	case spv.OpDPdx, spv.OpDPdy, spv.OpDPdxFine, spv.OpDPdyFine, spv.OpDPdxCoarse, spv.OpDPdyCoarse:
		f.define(in, f.derivative(in.op, f.numeric(in.args[0])))
	case spv.OpSDot:
		f.expand(in, in.args[:2], integerDot(spelling.Signed, spelling.Signed))
	case spv.OpUDot:
		f.expand(in, in.args[:2], integerDot(spelling.Unsigned, spelling.Unsigned))
	case spv.OpSUDot:
		f.expand(in, in.args[:2], integerDot(spelling.Signed, spelling.Unsigned))
	default:
		formula := coreFormula(in.op)
		if formula == nil {
			return false
		}
		f.expand(in, in.args, formula)
	}
	return true
}

var orderedOpposites = [...]ir.Op{
	spv.OpFUnordLessThan: ir.OpGe, spv.OpFUnordLessThanEqual: ir.OpGt,
	spv.OpFUnordGreaterThan: ir.OpLe, spv.OpFUnordGreaterThanEqual: ir.OpLt,
}

// apply translates an instruction that is one op. The operands of SPIR-V's may differ in sign, and the count of a
// shift in width too.
func (f *function) apply(in *instruction, op ir.Op, set classes, args []*ir.Value) *ir.Value {
	f.need(len(args) == op.Info().Sig.Args, "the number of operands is wrong")
	t, result := args[0].Type, f.resultType(in)
	if t.Scalar.IsInteger() && op.Info().Sig.Result == ir.SameType && result.Scalar.IsInteger() {
		t = result
	}
	if t.Kind == ir.Number && (op == ir.OpAny || op == ir.OpAll) { // which glslang writes for HLSL
		return args[0]
	}
	if t.IsNumeric() && op != ir.OpRefract {
		t = f.WithScalar(t, f.scalarIn(t.Scalar, set.class(t.Scalar)))
		for i, arg := range args {
			args[i] = f.as(arg, t)
		}
	}
	if op.Info().Sig.Result == ir.Given || !t.IsNumeric() {
		return f.Emit(op, result, args...)
	}
	return f.Op(op, args...)
}

// scale multiplies a number or a vector by a number.
func (f *function) scale(x, factor *ir.Value) *ir.Value {
	f.need(factor.Type.Kind == ir.Number, "a factor is no number")
	return f.Op(ir.OpMul, x, f.Splat(factor, x.Type.Lanes()))
}

func (f *function) derivative(op spv.Op, x *ir.Value) *ir.Value {
	for precision, row := range spelling.Derivatives {
		if row.X == op {
			return f.EmitImm(ir.OpDdx, x.Type, uint64(precision), x)
		} else if row.Y == op {
			return f.EmitImm(ir.OpDdy, x.Type, uint64(precision), x)
		}
	}
	return nil
}

// extended translates an instruction of an extended set.
func (f *function) extended(in *instruction) {
	number, args := in.args[1], in.args[2:]
	switch set := f.sets[in.args[0]]; {
	case f.isNote(in):
	case set == debugPrintf && number == spv.NonSemanticDebugPrintf:
		text := f.AddText(f.stringOf(f.arg(args, 0)))
		f.EmitImm(ir.OpPrint, f.Void(), text, f.values(args[1:])...)
	case set == glsl:
		term := spv.ExtendedSet(glsl).Numbered(number)
		f.need(term != nil && len(args) == len(term.Operands), "GLSL.std.450 has no such instruction")
		f.glsl(in, term, args)
	default:
		f.unsupported("the extended instructions %q", set)
	}
}

func (f *function) glsl(in *instruction, term *spv.Term, args []id) {
	if op, set := findExtended(term.Number); op != ir.OpInvalid {
		f.define(in, f.apply(in, op, set, f.values(args)))
		return
	}
	switch term.Number {
	case spv.GLSLModf, spv.GLSLFrexp: // they give their second result through a pointer
		split := (*function).modf
		if term.Number == spv.GLSLFrexp {
			split = (*function).frexp
		}
		first, second := split(f, f.inClass(f.value(args[0]), spelling.Floats))
		p := f.pointer(args[1])
		f.store(p, f.as(second, f.plain.of(p.holds)))
		f.define(in, first)
	case spv.GLSLInterpolateAtCentroid:
		f.define(in, f.Op(ir.OpAtCentroid, f.load(f.pointer(args[0]))))
	case spv.GLSLInterpolateAtSample:
		f.define(in, f.Op(ir.OpAtSample, f.load(f.pointer(args[0])), f.unsigned(f.value(args[1]))))
	case spv.GLSLInterpolateAtOffset:
		f.define(in, f.Op(ir.OpAtOffset, f.load(f.pointer(args[0])), f.sixteenths(f.value(args[1]))))
	default:
		formula := extendedFormula(term.Number)
		if formula == nil {
			f.unsupported("the instruction %s of %s", term.Name, glsl)
		}
		f.expand(in, args, formula)
	}
}

// sixteenths puts an offset on the grid that Vulkan promises, and that D3D has.
func (f *function) sixteenths(pixels *ir.Value) *ir.Value {
	const steps = 16
	pixels = f.inClass(pixels, spelling.Floats)
	constant := func(x float64) *ir.Value { return f.ConstFloat(pixels.Type, x) }
	offset := f.Op(ir.OpFloor, f.Op(ir.OpMul, pixels, constant(steps)))
	return f.Convert(f.Op(ir.OpClamp, offset, constant(-steps/2), constant(steps/2-1)), ir.I32)
}
