// Package spelling says how SPIR-V spells the ops, formats, stages and built-ins of the IR.
//
// The back end reads each table forwards, and the reader of SPIR-V backwards, so the two cannot disagree.
package spelling

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A Class is a set of scalars that share their opcodes.
type Class uint8

// The classes.
const (
	Floats Class = iota
	Signed
	Unsigned
	Bools
	NumClasses
)

// ClassOf returns the class of a scalar.
func ClassOf(s ir.Scalar) Class {
	switch {
	case s.IsFloat():
		return Floats
	case s.IsSigned():
		return Signed
	case s.IsUnsigned():
		return Unsigned
	}
	return Bools
}

// Opcodes holds an instruction for each class, or 0.
type Opcodes [NumClasses]spv.Op

// Extended holds likewise an instruction of GLSL.std.450.
type Extended [NumClasses]uint32

// Ops holds the ops that are one instruction, by the class of the first operand.
var Ops = [ir.NumOps]struct {
	Core Opcodes
	GLSL Extended
}{
	ir.OpAdd: {Core: Opcodes{spv.OpFAdd, spv.OpIAdd, spv.OpIAdd}},
	ir.OpSub: {Core: Opcodes{spv.OpFSub, spv.OpISub, spv.OpISub}},
	ir.OpMul: {Core: Opcodes{spv.OpFMul, spv.OpIMul, spv.OpIMul}},
	ir.OpDiv: {Core: Opcodes{spv.OpFDiv, spv.OpSDiv, spv.OpUDiv}},
	ir.OpRem: {Core: Opcodes{spv.OpFRem, spv.OpSRem, spv.OpUMod}},
	ir.OpNeg: {Core: Opcodes{spv.OpFNegate, spv.OpSNegate, spv.OpSNegate}},
	ir.OpAnd: {Core: Opcodes{0, spv.OpBitwiseAnd, spv.OpBitwiseAnd, spv.OpLogicalAnd}},
	ir.OpOr:  {Core: Opcodes{0, spv.OpBitwiseOr, spv.OpBitwiseOr, spv.OpLogicalOr}},
	ir.OpXor: {Core: Opcodes{0, spv.OpBitwiseXor, spv.OpBitwiseXor, spv.OpLogicalNotEqual}},
	ir.OpNot: {Core: Opcodes{0, spv.OpNot, spv.OpNot, spv.OpLogicalNot}},
	ir.OpShl: {Core: Opcodes{0, spv.OpShiftLeftLogical, spv.OpShiftLeftLogical}},
	ir.OpShr: {Core: Opcodes{0, spv.OpShiftRightArithmetic, spv.OpShiftRightLogical}},
	ir.OpEq:  {Core: Opcodes{spv.OpFOrdEqual, spv.OpIEqual, spv.OpIEqual, spv.OpLogicalEqual}},
	ir.OpNe:  {Core: Opcodes{spv.OpFUnordNotEqual, spv.OpINotEqual, spv.OpINotEqual, spv.OpLogicalNotEqual}},
	ir.OpLt:  {Core: Opcodes{spv.OpFOrdLessThan, spv.OpSLessThan, spv.OpULessThan}},
	ir.OpLe:  {Core: Opcodes{spv.OpFOrdLessThanEqual, spv.OpSLessThanEqual, spv.OpULessThanEqual}},
	ir.OpGt:  {Core: Opcodes{spv.OpFOrdGreaterThan, spv.OpSGreaterThan, spv.OpUGreaterThan}},
	ir.OpGe:  {Core: Opcodes{spv.OpFOrdGreaterThanEqual, spv.OpSGreaterThanEqual, spv.OpUGreaterThanEqual}},

	ir.OpAbs:          {GLSL: Extended{spv.GLSLFAbs, spv.GLSLSAbs}},
	ir.OpSign:         {GLSL: Extended{spv.GLSLFSign, spv.GLSLSSign}},
	ir.OpMin:          {GLSL: Extended{spv.GLSLNMin, spv.GLSLSMin, spv.GLSLUMin}},
	ir.OpMax:          {GLSL: Extended{spv.GLSLNMax, spv.GLSLSMax, spv.GLSLUMax}},
	ir.OpClamp:        {GLSL: Extended{spv.GLSLNClamp, spv.GLSLSClamp, spv.GLSLUClamp}},
	ir.OpFloor:        {GLSL: Extended{spv.GLSLFloor}},
	ir.OpCeil:         {GLSL: Extended{spv.GLSLCeil}},
	ir.OpTrunc:        {GLSL: Extended{spv.GLSLTrunc}},
	ir.OpRound:        {GLSL: Extended{spv.GLSLRoundEven}},
	ir.OpFract:        {GLSL: Extended{spv.GLSLFract}},
	ir.OpSqrt:         {GLSL: Extended{spv.GLSLSqrt}},
	ir.OpRsqrt:        {GLSL: Extended{spv.GLSLInverseSqrt}},
	ir.OpExp:          {GLSL: Extended{spv.GLSLExp}},
	ir.OpExp2:         {GLSL: Extended{spv.GLSLExp2}},
	ir.OpLog:          {GLSL: Extended{spv.GLSLLog}},
	ir.OpLog2:         {GLSL: Extended{spv.GLSLLog2}},
	ir.OpPow:          {GLSL: Extended{spv.GLSLPow}},
	ir.OpSin:          {GLSL: Extended{spv.GLSLSin}},
	ir.OpCos:          {GLSL: Extended{spv.GLSLCos}},
	ir.OpTan:          {GLSL: Extended{spv.GLSLTan}},
	ir.OpAsin:         {GLSL: Extended{spv.GLSLAsin}},
	ir.OpAcos:         {GLSL: Extended{spv.GLSLAcos}},
	ir.OpAtan:         {GLSL: Extended{spv.GLSLAtan}},
	ir.OpAtan2:        {GLSL: Extended{spv.GLSLAtan2}},
	ir.OpSinh:         {GLSL: Extended{spv.GLSLSinh}},
	ir.OpCosh:         {GLSL: Extended{spv.GLSLCosh}},
	ir.OpDegrees:      {GLSL: Extended{spv.GLSLDegrees}},
	ir.OpRadians:      {GLSL: Extended{spv.GLSLRadians}},
	ir.OpTanh:         {GLSL: Extended{spv.GLSLTanh}},
	ir.OpFma:          {GLSL: Extended{spv.GLSLFma}},
	ir.OpMad:          {GLSL: Extended{spv.GLSLFma}},
	ir.OpLerp:         {GLSL: Extended{spv.GLSLFMix}},
	ir.OpStep:         {GLSL: Extended{spv.GLSLStep}},
	ir.OpSmoothstep:   {GLSL: Extended{spv.GLSLSmoothStep}},
	ir.OpIsNan:        {Core: Opcodes{spv.OpIsNan}},
	ir.OpIsInf:        {Core: Opcodes{spv.OpIsInf}},
	ir.OpCountBits:    {Core: Opcodes{0, spv.OpBitCount, spv.OpBitCount}},
	ir.OpReverseBits:  {Core: Opcodes{0, spv.OpBitReverse, spv.OpBitReverse}},
	ir.OpFirstBitLow:  {GLSL: Extended{0, spv.GLSLFindILsb, spv.GLSLFindILsb}},
	ir.OpFirstBitHigh: {GLSL: Extended{0, spv.GLSLFindSMsb, spv.GLSLFindUMsb}},

	ir.OpDot:         {Core: Opcodes{spv.OpDot}},
	ir.OpCross:       {GLSL: Extended{spv.GLSLCross}},
	ir.OpLength:      {GLSL: Extended{spv.GLSLLength}},
	ir.OpDistance:    {GLSL: Extended{spv.GLSLDistance}},
	ir.OpNormalize:   {GLSL: Extended{spv.GLSLNormalize}},
	ir.OpReflect:     {GLSL: Extended{spv.GLSLReflect}},
	ir.OpRefract:     {GLSL: Extended{spv.GLSLRefract}},
	ir.OpAny:         {Core: Opcodes{Bools: spv.OpAny}},
	ir.OpAll:         {Core: Opcodes{Bools: spv.OpAll}},
	ir.OpTranspose:   {Core: Opcodes{spv.OpTranspose}},
	ir.OpDeterminant: {GLSL: Extended{spv.GLSLDeterminant}},
}

// FloatConversions holds the conversions to or from a float, by the class of the operand and then of the result.
var FloatConversions = [NumClasses]Opcodes{
	Floats:   {Floats: spv.OpFConvert, Signed: spv.OpConvertFToS, Unsigned: spv.OpConvertFToU},
	Signed:   {Floats: spv.OpConvertSToF},
	Unsigned: {Floats: spv.OpConvertUToF},
}

// SizeOps holds the arithmetic of an ir.Size.
var SizeOps = [...]spv.Op{
	ir.OpAdd: spv.OpIAdd, ir.OpSub: spv.OpISub, ir.OpMul: spv.OpIMul, ir.OpDiv: spv.OpSDiv, ir.OpRem: spv.OpSRem,
	ir.OpShl: spv.OpShiftLeftLogical, ir.OpShr: spv.OpShiftRightArithmetic,
	ir.OpAnd: spv.OpBitwiseAnd, ir.OpOr: spv.OpBitwiseOr,
}

// Atomics holds the instruction for each ir.Combine of an atomic.
var Atomics = [...]Opcodes{
	ir.CombineAdd: {spv.OpAtomicFAddEXT, spv.OpAtomicIAdd, spv.OpAtomicIAdd},
	ir.CombineMin: {spv.OpAtomicFMinEXT, spv.OpAtomicSMin, spv.OpAtomicUMin},
	ir.CombineMax: {spv.OpAtomicFMaxEXT, spv.OpAtomicSMax, spv.OpAtomicUMax},
	ir.CombineAnd: {0, spv.OpAtomicAnd, spv.OpAtomicAnd},
	ir.CombineOr:  {0, spv.OpAtomicOr, spv.OpAtomicOr},
	ir.CombineXor: {0, spv.OpAtomicXor, spv.OpAtomicXor},
}

// Reductions holds those across a wave.
var Reductions = [...]Opcodes{
	ir.CombineAdd: {spv.OpGroupNonUniformFAdd, spv.OpGroupNonUniformIAdd, spv.OpGroupNonUniformIAdd},
	ir.CombineMul: {spv.OpGroupNonUniformFMul, spv.OpGroupNonUniformIMul, spv.OpGroupNonUniformIMul},
	ir.CombineMin: {spv.OpGroupNonUniformFMin, spv.OpGroupNonUniformSMin, spv.OpGroupNonUniformUMin},
	ir.CombineMax: {spv.OpGroupNonUniformFMax, spv.OpGroupNonUniformSMax, spv.OpGroupNonUniformUMax},
	ir.CombineAnd: {0, spv.OpGroupNonUniformBitwiseAnd, spv.OpGroupNonUniformBitwiseAnd},
	ir.CombineOr:  {0, spv.OpGroupNonUniformBitwiseOr, spv.OpGroupNonUniformBitwiseOr},
	ir.CombineXor: {0, spv.OpGroupNonUniformBitwiseXor, spv.OpGroupNonUniformBitwiseXor},
}

// WaveOps holds the ops that are one instruction on a scope and their own operands.
var WaveOps = [ir.NumOps]struct {
	Op         spv.Op
	Capability uint32
}{
	ir.OpWaveIsFirst:   {spv.OpGroupNonUniformElect, spv.CapabilityGroupNonUniform},
	ir.OpWaveAny:       {spv.OpGroupNonUniformAny, spv.CapabilityGroupNonUniformVote},
	ir.OpWaveAll:       {spv.OpGroupNonUniformAll, spv.CapabilityGroupNonUniformVote},
	ir.OpWaveBallot:    {spv.OpGroupNonUniformBallot, spv.CapabilityGroupNonUniformBallot},
	ir.OpWaveReadFirst: {spv.OpGroupNonUniformBroadcastFirst, spv.CapabilityGroupNonUniformBallot},
	ir.OpWaveRead:      {spv.OpGroupNonUniformShuffle, spv.CapabilityGroupNonUniformShuffle},
	ir.OpQuadRead:      {spv.OpGroupNonUniformQuadBroadcast, spv.CapabilityGroupNonUniformQuad},
}

// Derivatives holds the two instructions of each precision.
var Derivatives = [...]struct{ X, Y spv.Op }{
	ir.AnyPrecision: {spv.OpDPdx, spv.OpDPdy},
	ir.Coarse:       {spv.OpDPdxCoarse, spv.OpDPdyCoarse},
	ir.Fine:         {spv.OpDPdxFine, spv.OpDPdyFine},
}
