package hlsl

import "github.com/slir-lang/slir/ir"

var operators = [ir.NumOps]struct {
	text    string
	binding binding
}{
	ir.OpAdd: {"+", sum}, ir.OpSub: {"-", sum},
	ir.OpMul: {"*", product}, ir.OpDiv: {"/", product}, ir.OpRem: {"%", product},
	ir.OpAnd: {"&", bitwise}, ir.OpOr: {"|", bitwise}, ir.OpXor: {"^", bitwise},
	ir.OpShl: {"<<", bitwise}, ir.OpShr: {">>", bitwise},
	ir.OpEq: {"==", comparison}, ir.OpNe: {"!=", comparison},
	ir.OpLt: {"<", comparison}, ir.OpGe: {">=", comparison},
	ir.OpGt: {">", comparison}, ir.OpLe: {"<=", comparison},
}

// intrinsics holds the functions that take the operands of an op as they are.
var intrinsics = [ir.NumOps]string{
	ir.OpAbs: "abs", ir.OpSign: "sign", ir.OpMin: "min",
	ir.OpMax: "max", ir.OpClamp: "clamp", ir.OpSaturate: "saturate",
	ir.OpFloor: "floor", ir.OpCeil: "ceil", ir.OpTrunc: "trunc", ir.OpRound: "round", ir.OpFract: "frac",
	ir.OpSqrt: "sqrt", ir.OpRsqrt: "rsqrt", ir.OpExp: "exp",
	ir.OpExp2: "exp2", ir.OpLog: "log", ir.OpLog2: "log2", ir.OpPow: "pow",
	ir.OpSin: "sin", ir.OpCos: "cos", ir.OpTan: "tan", ir.OpAsin: "asin",
	ir.OpAcos: "acos", ir.OpAtan: "atan", ir.OpAtan2: "atan2",
	ir.OpSinh: "sinh", ir.OpCosh: "cosh", ir.OpTanh: "tanh", ir.OpDegrees: "degrees", ir.OpRadians: "radians",
	ir.OpFma: "mad", ir.OpMad: "mad", ir.OpLerp: "lerp", ir.OpStep: "step",
	ir.OpSmoothstep: "smoothstep", ir.OpIsNan: "isnan", ir.OpIsInf: "isinf",
	ir.OpCountBits: "countbits", ir.OpReverseBits: "reversebits",
	ir.OpFirstBitLow: "firstbitlow", ir.OpFirstBitHigh: "firstbithigh",
	ir.OpF32ToF16: "f32tof16", ir.OpF16ToF32: "f16tof32",

	ir.OpDot: "dot", ir.OpCross: "cross", ir.OpLength: "length", ir.OpDistance: "distance", ir.OpNormalize: "normalize",
	ir.OpReflect: "reflect", ir.OpRefract: "refract", ir.OpAny: "any", ir.OpAll: "all",
	ir.OpMatMul: "mul", ir.OpTranspose: "transpose", ir.OpDeterminant: "determinant",

	ir.OpLaneIndex: "WaveGetLaneIndex", ir.OpLaneCount: "WaveGetLaneCount", ir.OpWaveIsFirst: "WaveIsFirstLane",
	ir.OpWaveAny: "WaveActiveAnyTrue", ir.OpWaveAll: "WaveActiveAllTrue", ir.OpWaveAllEqual: "WaveActiveAllEqual",
	ir.OpWaveBallot: "WaveActiveBallot", ir.OpWaveReadFirst: "WaveReadLaneFirst", ir.OpWaveRead: "WaveReadLaneAt",
	ir.OpQuadRead: "QuadReadLaneAt", ir.OpDdx: "ddx", ir.OpDdy: "ddy", ir.OpIsHelper: "IsHelperLane",
	ir.OpAtCentroid: "EvaluateAttributeCentroid", ir.OpAtSample: "EvaluateAttributeAtSample",
	ir.OpAtOffset: "EvaluateAttributeSnapped", ir.OpAtVertex: "GetAttributeAtVertex",

	ir.OpNonUniform: "NonUniformResourceIndex", ir.OpPrint: "printf",
}

// combineNames follows ir.Combine.
var combineNames = [...]struct{ wave, atomic string }{
	{"Sum", "Add"}, {"Product", ""}, {"Min", "Min"}, {"Max", "Max"},
	{"BitAnd", "And"}, {"BitOr", "Or"}, {"BitXor", "Xor"},
}

// intrinsicOf returns the function that v is a call of, or "".
func intrinsicOf(v *ir.Value) string {
	switch v.Op {
	case ir.OpRem:
		if v.Type.Scalar.IsFloat() {
			return "fmod"
		}
	case ir.OpFma:
		if v.Type.Scalar == ir.F64 {
			return "fma"
		}
	case ir.OpWaveReduce:
		return "WaveActive" + combineNames[v.Combine()].wave
	case ir.OpWavePrefix:
		return "WavePrefix" + combineNames[v.Combine()].wave
	case ir.OpQuadSwap:
		return "QuadReadAcross" + [...]string{"X", "Y", "Diagonal"}[v.Imm]
	case ir.OpDdx, ir.OpDdy:
		return intrinsics[v.Op] + [...]string{"", "_coarse", "_fine"}[v.Imm]
	case ir.OpBarrier:
		return barrierName(ir.Barrier(v.Imm))
	}
	return intrinsics[v.Op]
}

// barrierName returns the weakest barrier that does all of b.
func barrierName(b ir.Barrier) string {
	name := "AllMemoryBarrier"
	if b&(ir.BarrierStorage|ir.BarrierImage) == 0 {
		name = "GroupMemoryBarrier"
	} else if b&ir.BarrierWorkgroup == 0 {
		name = "DeviceMemoryBarrier"
	}
	if b&ir.BarrierSync != 0 {
		return name + "WithGroupSync"
	}
	return name
}

// expressionWriter returns what spells an op that is neither an operator nor a plain call.
func expressionWriter(op ir.Op) func(*function, *ir.Value) expr {
	if op.Class() == ir.ClassRay {
		return (*function).ray
	}
	switch op {
	case ir.OpCall:
		return func(w *function, v *ir.Value) expr { return call(w.funcs[v.Callee], w.values(v.Args)...) }
	case ir.OpDiscard:
		return func(*function, *ir.Value) expr { return primary("discard") }
	case ir.OpPrint:
		return (*function).print
	case ir.OpNeg, ir.OpNot:
		return (*function).negation
	case ir.OpConstruct, ir.OpSplat:
		return (*function).construct
	case ir.OpExtract, ir.OpFieldAddr, ir.OpIndex, ir.OpElemAddr, ir.OpSwizzle:
		return (*function).access
	case ir.OpSelect:
		return (*function).selection
	case ir.OpConvert:
		return func(w *function, v *ir.Value) expr { return w.converted(v.Args[0], v.Type) }
	case ir.OpBitcast:
		return (*function).bitcast
	case ir.OpLoad, ir.OpBufferAddr, ir.OpRawAddr, ir.OpDeref, ir.OpTexelAddr:
		return (*function).memory
	case ir.OpCounterInc, ir.OpCounterDec:
		return (*function).count
	case ir.OpSample, ir.OpGather:
		return (*function).sample
	case ir.OpImageLoad:
		return (*function).imageLoad
	case ir.OpImageLod:
		return (*function).imageLod
	}
	return nil
}

// statementWriter returns what writes an op that no expression can stand for.
func statementWriter(v *ir.Value) func(*function, *ir.Value) {
	if isRayStatement(v) {
		return (*function).rayStatement
	}
	if isHeapLoad(v) {
		return (*function).fromHeap
	}
	if v.AsksResidency() {
		return (*function).residency
	}
	if v.Op.Class() == ir.ClassPrimitive {
		return (*function).primitive
	}
	if v.Op.Class() == ir.ClassAtomic {
		return (*function).atomic
	}
	switch v.Op {
	case ir.OpStore:
		return (*function).store
	case ir.OpInsert:
		return (*function).insert
	case ir.OpBufferLen:
		return (*function).bufferLen
	case ir.OpImageStore:
		return (*function).imageStore
	case ir.OpImageSize, ir.OpImageLevels, ir.OpImageSamples:
		return (*function).imageQuery
	}
	return nil
}

func isStatement(v *ir.Value) bool { return statementWriter(v) != nil }
