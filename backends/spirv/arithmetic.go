package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A class is a set of scalars that share their opcodes.
type class uint8

const (
	floats class = iota
	signed
	unsigned
	bools
	numClasses
)

func classOf(s ir.Scalar) class {
	switch {
	case s.IsFloat():
		return floats
	case s.IsSigned():
		return signed
	case s.IsUnsigned():
		return unsigned
	}
	return bools
}

type (
	opcodes  [numClasses]spv.Op
	extended [numClasses]word // instructions of GLSL.std.450
)

// spellings holds the ops that are one instruction, by the class of the first operand.
var spellings = [ir.NumOps]struct {
	core opcodes
	glsl extended
}{
	ir.OpAdd: {core: opcodes{spv.OpFAdd, spv.OpIAdd, spv.OpIAdd}},
	ir.OpSub: {core: opcodes{spv.OpFSub, spv.OpISub, spv.OpISub}},
	ir.OpMul: {core: opcodes{spv.OpFMul, spv.OpIMul, spv.OpIMul}},
	ir.OpDiv: {core: opcodes{spv.OpFDiv, spv.OpSDiv, spv.OpUDiv}},
	ir.OpRem: {core: opcodes{spv.OpFRem, spv.OpSRem, spv.OpUMod}},
	ir.OpNeg: {core: opcodes{spv.OpFNegate, spv.OpSNegate, spv.OpSNegate}},
	ir.OpAnd: {core: opcodes{0, spv.OpBitwiseAnd, spv.OpBitwiseAnd, spv.OpLogicalAnd}},
	ir.OpOr:  {core: opcodes{0, spv.OpBitwiseOr, spv.OpBitwiseOr, spv.OpLogicalOr}},
	ir.OpXor: {core: opcodes{0, spv.OpBitwiseXor, spv.OpBitwiseXor, spv.OpLogicalNotEqual}},
	ir.OpNot: {core: opcodes{0, spv.OpNot, spv.OpNot, spv.OpLogicalNot}},
	ir.OpShl: {core: opcodes{0, spv.OpShiftLeftLogical, spv.OpShiftLeftLogical}},
	ir.OpShr: {core: opcodes{0, spv.OpShiftRightArithmetic, spv.OpShiftRightLogical}},
	ir.OpEq:  {core: opcodes{spv.OpFOrdEqual, spv.OpIEqual, spv.OpIEqual, spv.OpLogicalEqual}},
	ir.OpNe:  {core: opcodes{spv.OpFUnordNotEqual, spv.OpINotEqual, spv.OpINotEqual, spv.OpLogicalNotEqual}},
	ir.OpLt:  {core: opcodes{spv.OpFOrdLessThan, spv.OpSLessThan, spv.OpULessThan}},
	ir.OpLe:  {core: opcodes{spv.OpFOrdLessThanEqual, spv.OpSLessThanEqual, spv.OpULessThanEqual}},
	ir.OpGt:  {core: opcodes{spv.OpFOrdGreaterThan, spv.OpSGreaterThan, spv.OpUGreaterThan}},
	ir.OpGe:  {core: opcodes{spv.OpFOrdGreaterThanEqual, spv.OpSGreaterThanEqual, spv.OpUGreaterThanEqual}},

	ir.OpAbs:          {glsl: extended{spv.GLSLFAbs, spv.GLSLSAbs}},
	ir.OpSign:         {glsl: extended{spv.GLSLFSign, spv.GLSLSSign}},
	ir.OpMin:          {glsl: extended{spv.GLSLNMin, spv.GLSLSMin, spv.GLSLUMin}},
	ir.OpMax:          {glsl: extended{spv.GLSLNMax, spv.GLSLSMax, spv.GLSLUMax}},
	ir.OpClamp:        {glsl: extended{spv.GLSLNClamp, spv.GLSLSClamp, spv.GLSLUClamp}},
	ir.OpFloor:        {glsl: extended{spv.GLSLFloor}},
	ir.OpCeil:         {glsl: extended{spv.GLSLCeil}},
	ir.OpTrunc:        {glsl: extended{spv.GLSLTrunc}},
	ir.OpRound:        {glsl: extended{spv.GLSLRoundEven}},
	ir.OpFract:        {glsl: extended{spv.GLSLFract}},
	ir.OpSqrt:         {glsl: extended{spv.GLSLSqrt}},
	ir.OpRsqrt:        {glsl: extended{spv.GLSLInverseSqrt}},
	ir.OpExp:          {glsl: extended{spv.GLSLExp}},
	ir.OpExp2:         {glsl: extended{spv.GLSLExp2}},
	ir.OpLog:          {glsl: extended{spv.GLSLLog}},
	ir.OpLog2:         {glsl: extended{spv.GLSLLog2}},
	ir.OpPow:          {glsl: extended{spv.GLSLPow}},
	ir.OpSin:          {glsl: extended{spv.GLSLSin}},
	ir.OpCos:          {glsl: extended{spv.GLSLCos}},
	ir.OpTan:          {glsl: extended{spv.GLSLTan}},
	ir.OpAsin:         {glsl: extended{spv.GLSLAsin}},
	ir.OpAcos:         {glsl: extended{spv.GLSLAcos}},
	ir.OpAtan:         {glsl: extended{spv.GLSLAtan}},
	ir.OpAtan2:        {glsl: extended{spv.GLSLAtan2}},
	ir.OpSinh:         {glsl: extended{spv.GLSLSinh}},
	ir.OpCosh:         {glsl: extended{spv.GLSLCosh}},
	ir.OpDegrees:      {glsl: extended{spv.GLSLDegrees}},
	ir.OpRadians:      {glsl: extended{spv.GLSLRadians}},
	ir.OpTanh:         {glsl: extended{spv.GLSLTanh}},
	ir.OpFma:          {glsl: extended{spv.GLSLFma}},
	ir.OpMad:          {glsl: extended{spv.GLSLFma}},
	ir.OpLerp:         {glsl: extended{spv.GLSLFMix}},
	ir.OpStep:         {glsl: extended{spv.GLSLStep}},
	ir.OpSmoothstep:   {glsl: extended{spv.GLSLSmoothStep}},
	ir.OpIsNan:        {core: opcodes{spv.OpIsNan}},
	ir.OpIsInf:        {core: opcodes{spv.OpIsInf}},
	ir.OpCountBits:    {core: opcodes{0, spv.OpBitCount, spv.OpBitCount}},
	ir.OpReverseBits:  {core: opcodes{0, spv.OpBitReverse, spv.OpBitReverse}},
	ir.OpFirstBitLow:  {glsl: extended{0, spv.GLSLFindILsb, spv.GLSLFindILsb}},
	ir.OpFirstBitHigh: {glsl: extended{0, spv.GLSLFindSMsb, spv.GLSLFindUMsb}},

	ir.OpDot:         {core: opcodes{spv.OpDot}},
	ir.OpCross:       {glsl: extended{spv.GLSLCross}},
	ir.OpLength:      {glsl: extended{spv.GLSLLength}},
	ir.OpDistance:    {glsl: extended{spv.GLSLDistance}},
	ir.OpNormalize:   {glsl: extended{spv.GLSLNormalize}},
	ir.OpReflect:     {glsl: extended{spv.GLSLReflect}},
	ir.OpRefract:     {glsl: extended{spv.GLSLRefract}},
	ir.OpAny:         {core: opcodes{bools: spv.OpAny}},
	ir.OpAll:         {core: opcodes{bools: spv.OpAll}},
	ir.OpTranspose:   {core: opcodes{spv.OpTranspose}},
	ir.OpDeterminant: {glsl: extended{spv.GLSLDeterminant}},
}

// isContractible reports whether a driver may fuse or reorder the instruction.
func isContractible(op spv.Op) bool {
	switch op {
	case spv.OpFAdd, spv.OpFSub, spv.OpFMul, spv.OpFDiv, spv.OpFRem, spv.OpFNegate, spv.OpDot,
		spv.OpVectorTimesScalar, spv.OpVectorTimesMatrix, spv.OpMatrixTimesVector, spv.OpMatrixTimesMatrix:
		return true
	}
	return false
}

func (e *emitter) glslSet() id { return e.importSet(&e.glsl, "GLSL.std.450") }

func (e *emitter) arithmetic(v *ir.Value) id {
	x, t := v.Args[0], e.typeOf(v.Type)
	switch v.Op {
	case ir.OpMul:
		for i, factor := range v.Args {
			if scalar := repeated(factor); scalar != nil && v.Type.Scalar.IsFloat() {
				return e.emit(spv.OpVectorTimesScalar, t, e.value(v.Args[1-i]), e.value(scalar))
			}
		}
	case ir.OpSaturate:
		return e.emit(spv.OpExtInst, t, e.glslSet(), spv.GLSLNClamp,
			e.value(x), e.filled(v.Type, 0), e.filled(v.Type, 1))
	case ir.OpF32ToF16, ir.OpF16ToF32:
		return e.assembleParts(v.Type, func(i int) id { return e.convertHalf(v.Op, e.part(e.value(x), x.Type, i)) })
	case ir.OpMatMul:
		return e.product(v)
	}
	row, c := &spellings[v.Op], classOf(x.Type.Scalar)
	switch {
	case row.core[c] != 0:
		return e.emitOn(v, row.core[c])
	case row.glsl[c] != 0:
		return e.emitOn(v, spv.OpExtInst, e.glslSet(), row.glsl[c])
	}
	return e.unsupported("%s of %s in SPIR-V", v.Op, x.Type)
}

// repeated returns the number that fills the vector v, or nil.
func repeated(v *ir.Value) *ir.Value {
	if v.Type.Kind != ir.Vector || v.Op != ir.OpSplat && v.Op != ir.OpConst {
		return nil
	}
	for _, part := range v.Args {
		if part != v.Args[0] {
			return nil
		}
	}
	return v.Args[0]
}

func (e *emitter) convertHalf(op ir.Op, x id) id {
	pair := e.m.Vector(ir.F32, 2)
	if op == ir.OpF16ToF32 {
		return e.part(e.emit(spv.OpExtInst, e.typeOf(pair), e.glslSet(), spv.GLSLUnpackHalf2x16, x), pair, 0)
	}
	x = e.emit(spv.OpCompositeConstruct, e.typeOf(pair), x, e.number(ir.F32, 0))
	return e.emit(spv.OpExtInst, e.vectorType(ir.U32, 1), e.glslSet(), spv.GLSLPackHalf2x16, x)
}

// product exchanges the factors, since SPIR-V sees each matrix transposed.
func (e *emitter) product(v *ir.Value) id {
	x, y := v.Args[0], v.Args[1]
	op := spv.OpMatrixTimesMatrix
	if x.Type.Kind != ir.Matrix {
		op = spv.OpMatrixTimesVector
	} else if y.Type.Kind != ir.Matrix {
		op = spv.OpVectorTimesMatrix
	}
	return e.emit(op, e.typeOf(v.Type), e.value(y), e.value(x))
}
