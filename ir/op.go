package ir

import (
	"math"
	"math/bits"
)

// Op is what a Value computes.
type Op uint16

// The ops. The table below gives each one's operands and meaning. Their order has none.
const (
	OpInvalid Op = iota
	OpForward

	OpConst
	OpZero
	OpUndef
	OpGlobal
	OpParam
	OpResult

	OpIf
	OpSwitch
	OpLoop
	OpBlock
	OpExit
	OpNext
	OpReturn
	OpUnreachable
	OpCall
	OpDiscard

	OpVar
	OpLoad
	OpStore
	OpFieldAddr
	OpElemAddr
	OpBufferAddr
	OpRawAddr
	OpDeref
	OpBufferLen
	OpCounterInc
	OpCounterDec
	OpNonUniform

	OpConstruct
	OpSplat
	OpExtract
	OpInsert
	OpIndex
	OpSwizzle
	OpSelect
	OpConvert
	OpBitcast

	OpAdd
	OpSub
	OpMul
	OpDiv
	OpRem
	OpNeg
	OpAnd
	OpOr
	OpXor
	OpNot
	OpShl
	OpShr
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe

	OpAbs
	OpSign
	OpMin
	OpMax
	OpClamp
	OpSaturate
	OpFloor
	OpCeil
	OpTrunc
	OpRound
	OpFract
	OpSqrt
	OpRsqrt
	OpExp
	OpExp2
	OpLog
	OpLog2
	OpPow
	OpSin
	OpCos
	OpTan
	OpAsin
	OpAcos
	OpAtan
	OpAtan2
	OpSinh
	OpCosh
	OpTanh
	OpDegrees
	OpRadians
	OpFma
	OpMad
	OpLerp
	OpStep
	OpSmoothstep
	OpIsNan
	OpIsInf
	OpCountBits
	OpReverseBits
	OpFirstBitLow
	OpFirstBitHigh
	OpF32ToF16
	OpF16ToF32

	OpDot
	OpCross
	OpLength
	OpDistance
	OpNormalize
	OpReflect
	OpRefract
	OpAny
	OpAll
	OpMatMul
	OpTranspose
	OpDeterminant

	OpAtomicLoad
	OpAtomicStore
	OpAtomicExchange
	OpAtomicCompareExchange
	OpAtomic
	OpBarrier

	OpLaneIndex
	OpLaneCount
	OpWaveIsFirst
	OpWaveAny
	OpWaveAll
	OpWaveAllEqual
	OpWaveBallot
	OpWaveReadFirst
	OpWaveRead
	OpWaveReduce
	OpWavePrefix
	OpQuadRead
	OpQuadSwap
	OpDdx
	OpDdy
	OpIsHelper

	OpAtCentroid
	OpAtSample
	OpAtOffset
	OpAtVertex

	OpSample
	OpGather
	OpImageLoad
	OpImageStore
	OpImageSize
	OpImageLevels
	OpImageSamples
	OpImageLod
	OpSamplerOf
	OpTexelAddr

	OpEmitVertex
	OpEndStrip
	OpPatchBarrier
	OpMeshCounts
	OpDispatchMesh

	OpSceneAt
	OpRayValue
	OpTraceRay
	OpCallShader
	OpReportHit
	OpIgnoreHit
	OpAcceptHit
	OpNewQuery
	OpQueryStart
	OpQueryProceed
	OpQueryAbort
	OpQueryConfirm
	OpQueryGenerate
	OpCandidate
	OpCommitted

	OpGangAny
	OpGangCount
	OpGangFirst

	OpPrint
	OpDebugDeclare
	OpDebugValue

	OpSPIRV
	OpCompiledFor
	OpOnlyFor

	// NumOps is one more than the last op. It grows between releases.
	NumOps
)

// ops holds constants and functions only, so it needs no work at start-up.
var ops = [NumOps]OpInfo{
	OpInvalid: {
		Name: "invalid", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": not an op",
	},
	OpForward: {
		Name: "forward", Class: ClassValue, Sig: Sig{Args: 1}, Flags: Detached,
		Doc: "x: a value that x has replaced; gone by the end of a pass",
	},

	OpConst: {
		Name: "const", Class: ClassValue, Sig: Sig{Args: Variadic}, Flags: Detached,
		Doc: "parts...: a constant; a number's bits are its immediate",
	},
	OpZero: {
		Name: "zero", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": the matrix, array, struct or union of zeros",
	},
	OpUndef: {
		Name: "undef", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": a value of which nothing is known",
	},
	OpGlobal: {
		Name: "global", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": the address of a global",
	},
	OpParam: {
		Name: "param", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": a parameter of a function or a loop",
	},
	OpResult: {
		Name: "result", Class: ClassValue, Sig: Sig{Args: 0}, Flags: Detached,
		Doc: ": a result of a construct",
	},

	OpIf: {
		Name: "if", Class: ClassControl, Sig: Sig{Args: 1, Result: NoResult}, Flags: Construct,
		Doc: "cond: runs its first region if cond holds, else its second",
	},
	OpSwitch: {
		Name: "switch", Class: ClassControl, Sig: Sig{Args: 1, Result: NoResult}, Flags: Construct,
		Doc: "x: runs the region whose case holds the integer x, else its last; none falls through",
	},
	OpLoop: {
		Name: "loop", Class: ClassControl, Sig: Sig{Args: Variadic, Result: NoResult}, Flags: Construct,
		Doc: "inits...: runs its region with its parameters set to inits, and again at each next",
	},
	OpBlock: {
		Name: "block", Class: ClassControl, Sig: Sig{Args: 0, Result: NoResult}, Flags: Construct,
		Doc: ": runs its region",
	},
	OpExit: {
		Name: "exit", Class: ClassControl, Sig: Sig{Args: Variadic, Result: NoResult}, Flags: Terminator,
		Doc: "results...: leaves an enclosing construct",
	},
	OpNext: {
		Name: "next", Class: ClassControl, Sig: Sig{Args: Variadic, Result: NoResult}, Flags: Terminator,
		Doc: "params...: starts the next round; only at the end of the loop's own region",
	},
	OpReturn: {
		Name: "return", Class: ClassControl, Sig: Sig{Args: Variadic, Result: NoResult}, Flags: Terminator,
		Doc: "[x]: leaves the function",
	},
	OpUnreachable: {
		Name: "unreachable", Class: ClassControl, Sig: Sig{Args: 0, Result: NoResult}, Flags: Terminator,
		Doc: ": ends a region whose end no invocation reaches",
	},
	OpCall: {
		Name: "call", Class: ClassCall, Sig: Sig{Args: Variadic}, Flags: Reads | Writes | Convergent,
		Doc: "args...: calls a function",
	},
	OpDiscard: {
		Name: "discard", Class: ClassEffect, Sig: Sig{Args: 0, Result: NoResult},
		Flags: Writes, Needs: CanDiscard,
		Doc: ": makes the invocation a helper, which runs on but writes nothing",
	},

	OpVar: {
		Name: "var", Class: ClassMemory, Sig: Sig{Args: 0},
		Doc: ": the address of a fresh local variable, whose contents are undefined",
	},
	OpLoad: {
		Name: "load", Class: ClassMemory, Sig: Sig{Args: 1}, Flags: Reads | Addressed,
		Doc: "addr: reads memory",
	},
	OpStore: {
		Name: "store", Class: ClassMemory, Sig: Sig{Args: 2, Result: NoResult}, Flags: Writes | Addressed,
		Doc: "addr, x: writes memory",
	},
	OpFieldAddr: {
		Name: "field", Class: ClassMemory, Sig: Sig{Args: 1}, Imm: ImmIndex,
		Doc: "addr: the address of a field of a struct or union",
	},
	OpElemAddr: {
		Name: "elem", Class: ClassMemory, Sig: Sig{Args: 2},
		Doc: "addr, i: the address of a component, row or element; i is a 32-bit integer",
	},
	OpBufferAddr: {
		Name: "contents", Class: ClassMemory, Sig: Sig{Args: 1},
		Doc: "buffer: the address of the memory of any buffer but a raw one",
	},
	OpRawAddr: {
		Name: "raw", Class: ClassMemory, Sig: Sig{Args: 2},
		Doc: "buffer, offset: an address of any laid-out type in a raw buffer; offset is u32",
	},
	OpDeref: {
		Name: "deref", Class: ClassMemory, Sig: Sig{Args: 1}, Imm: ImmIndex,
		Doc: "address: a pointer to any laid-out type at a device address, a u64; the immediate is its alignment, or 0",
	},
	OpBufferLen: {
		Name: "len", Class: ClassMemory, Sig: Sig{Args: 1, Result: OneU32},
		Doc: "buffer: the elements of a structured buffer or of the array that ends a block; the bytes of a raw one",
	},
	OpCounterInc: {
		Name: "counter_inc", Class: ClassMemory, Sig: Sig{Args: 1, Result: OneU32},
		Flags: Reads | Writes, Touches: SharedSpaces,
		Doc: "buffer: adds one to the buffer's counter, and gives the old count",
	},
	OpCounterDec: {
		Name: "counter_dec", Class: ClassMemory, Sig: Sig{Args: 1, Result: OneU32},
		Flags: Reads | Writes, Touches: SharedSpaces,
		Doc: "buffer: takes one from the buffer's counter, and gives the new count",
	},
	OpNonUniform: {
		Name: "nonuniform", Class: ClassData, Sig: Sig{Args: 1, Elem: Ints, Result: SameType},
		Doc: "i: i, marked as a resource index that differs between invocations",
	},

	OpConstruct: {
		Name: "construct", Class: ClassData, Sig: Sig{Args: Variadic},
		Doc: "parts...: a matrix, array or struct of its parts; a vector of numbers and vectors",
	},
	OpSplat: {
		Name: "splat", Class: ClassData, Sig: Sig{Args: 1},
		Doc: "x: a vector with the number x in each component",
	},
	OpExtract: {
		Name: "extract", Class: ClassData, Sig: Sig{Args: 1}, Imm: ImmIndex,
		Doc: "x: a component, row, element or field",
	},
	OpInsert: {
		Name: "insert", Class: ClassData, Sig: Sig{Args: 2, Result: SameType}, Imm: ImmIndex,
		Doc: "x, part: x with a component, row, element or field replaced",
	},
	OpIndex: {
		Name: "index", Class: ClassData, Sig: Sig{Args: 2, Result: ElemType},
		Doc: "x, i: component i of a vector; i is a 32-bit integer",
	},
	OpSwizzle: {
		Name: "swizzle", Class: ClassData, Sig: Sig{Args: 1}, Imm: ImmSwizzle,
		Doc: "x: a vector of chosen components of the vector x",
	},
	OpSelect: {
		Name: "select", Class: ClassData, Sig: Sig{Args: 3},
		Doc: "cond, x, y: x if cond holds, else y; by component if cond is a vector",
	},
	OpConvert: {
		Name: "convert", Class: ClassData, Sig: Sig{Args: 1},
		Doc: "x: x as another scalar, by component; floats truncate, and nonzero is true",
	},
	OpBitcast: {
		Name: "bitcast", Class: ClassData, Sig: Sig{Args: 1},
		Doc: "x: the bits of x as another number or vector of the same size, little-endian; no bools",
	},

	OpAdd: {
		Name: "add", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | Commutative, Eval: evalAdd,
		Doc: "x, y: x + y; integers wrap",
	},
	OpSub: {
		Name: "sub", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise, Eval: evalSub,
		Doc: "x, y: x - y",
	},
	OpMul: {
		Name: "mul", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | Commutative, Eval: evalMul,
		Doc: "x, y: x * y",
	},
	OpDiv: {
		Name: "div", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | MayTrap, Eval: evalDiv,
		Doc: "x, y: x / y; integers truncate",
	},
	OpRem: {
		Name: "rem", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | MayTrap, Eval: evalRem,
		Doc: "x, y: the remainder, with the sign of x",
	},
	OpNeg: {
		Name: "neg", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Numbers, Result: SameType},
		Flags: Elementwise, Eval: evalNeg,
		Doc: "x: -x",
	},
	OpAnd: {
		Name: "and", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Ints | Bools, Result: SameType},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: the bits set in both",
		Eval:  func(_ Scalar, x, y, _ Bits) (Bits, bool) { return x & y, true },
	},
	OpOr: {
		Name: "or", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Ints | Bools, Result: SameType},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: the bits set in either",
		Eval:  func(_ Scalar, x, y, _ Bits) (Bits, bool) { return x | y, true },
	},
	OpXor: {
		Name: "xor", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Ints | Bools, Result: SameType},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: the bits set in just one",
		Eval:  func(_ Scalar, x, y, _ Bits) (Bits, bool) { return x ^ y, true },
	},
	OpNot: {
		Name: "not", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Ints | Bools, Result: SameType},
		Flags: Elementwise,
		Doc:   "x: the bits not set",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return x ^ t.Ones(), true },
	},
	OpShl: {
		Name: "shl", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Ints, Result: SameType},
		Flags: Elementwise, Eval: evalShl,
		Doc: "x, y: x shifted left; undefined unless y is below the width",
	},
	OpShr: {
		Name: "shr", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Ints, Result: SameType},
		Flags: Elementwise, Eval: evalShr,
		Doc: "x, y: x shifted right, by its sign if it has one; undefined likewise",
	},
	OpEq: {
		Name: "eq", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers | Bools, Result: BoolShape},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: x == y",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(equal(t, x, y)), true },
	},
	OpNe: {
		Name: "ne", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers | Bools, Result: BoolShape},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: x != y; the one comparison that holds for NaN",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(!equal(t, x, y)), true },
	},
	OpLt: {
		Name: "lt", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x, y: x < y",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(less(t, x, y)), true },
	},
	OpLe: {
		Name: "le", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x, y: x <= y",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(less(t, x, y) || equal(t, x, y)), true },
	},
	OpGt: {
		Name: "gt", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x, y: x > y",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(less(t, y, x)), true },
	},
	OpGe: {
		Name: "ge", Class: ClassComparison, Sig: Sig{Args: 2, Elem: Numbers, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x, y: x >= y",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return FromBool(less(t, y, x) || equal(t, x, y)), true },
	},

	OpAbs: {
		Name: "abs", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Numbers, Result: SameType},
		Flags: Elementwise, Eval: evalAbs,
		Doc: "x: the magnitude",
	},
	OpSign: {
		Name: "sign", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Numbers, Result: SameType},
		Flags: Elementwise, Eval: evalSign,
		Doc: "x: -1, 0 or 1",
	},
	OpMin: {
		Name: "min", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: the lesser; of a NaN and a number, the number",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return minimum(t, x, y), true },
	},
	OpMax: {
		Name: "max", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Numbers, Result: SameType},
		Flags: Elementwise | Commutative,
		Doc:   "x, y: the greater; of a NaN and a number, the number",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return maximum(t, x, y), true },
	},
	OpClamp: {
		Name: "clamp", Class: ClassArithmetic, Sig: Sig{Args: 3, Elem: Numbers, Result: SameType},
		Flags: Elementwise,
		Doc:   "x, low, high: min(max(x, low), high)",
		Eval:  func(t Scalar, x, y, z Bits) (Bits, bool) { return minimum(t, maximum(t, x, y), z), true },
	},
	OpSaturate: {
		Name: "saturate", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise,
		Doc:   "x: clamp(x, 0, 1)",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return saturate(t, x), true },
	},
	OpFloor: {
		Name: "floor", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: rounds down",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(math.Floor(flushed(t, x))), true },
	},
	OpCeil: {
		Name: "ceil", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: rounds up",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(math.Ceil(flushed(t, x))), true },
	},
	OpTrunc: {
		Name: "trunc", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise,
		Doc:   "x: rounds towards zero",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(math.Trunc(t.Float(x))), true },
	},
	OpRound: {
		Name: "round", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise,
		Doc:   "x: rounds to nearest, ties to even",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(math.RoundToEven(t.Float(x))), true },
	},
	OpFract: {
		Name: "fract", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: x - floor(x)",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(fract(flushed(t, x))), true },
	},
	OpSqrt: {
		Name: "sqrt", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: the square root",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return t.FromFloat(math.Sqrt(flushed(t, x))), true },
	},
	OpRsqrt: {
		Name: "rsqrt", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes, Eval: evalRsqrt,
		Doc: "x: 1 / sqrt(x)",
	},
	OpExp: {
		Name: "exp", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: e to the power x",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpExp, t, x, x), true },
	},
	OpExp2: {
		Name: "exp2", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: 2 to the power x",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpExp2, t, x, x), true },
	},
	OpLog: {
		Name: "log", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the natural logarithm",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpLog, t, x, x), true },
	},
	OpLog2: {
		Name: "log2", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the binary logarithm",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpLog2, t, x, x), true },
	},
	OpPow: {
		Name: "pow", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental, Eval: evalPow,
		Doc: "x, y: x to the power y; undefined if x is negative",
	},
	OpSin: {
		Name: "sin", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the sine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpSin, t, x, x), true },
	},
	OpCos: {
		Name: "cos", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the cosine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpCos, t, x, x), true },
	},
	OpTan: {
		Name: "tan", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the tangent",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpTan, t, x, x), true },
	},
	OpAsin: {
		Name: "asin", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the arc sine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpAsin, t, x, x), true },
	},
	OpAcos: {
		Name: "acos", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the arc cosine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpAcos, t, x, x), true },
	},
	OpAtan: {
		Name: "atan", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the arc tangent",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpAtan, t, x, x), true },
	},
	OpAtan2: {
		Name: "atan2", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "y, x: the angle of the point (x, y)",
		Eval:  func(t Scalar, x, y, _ Bits) (Bits, bool) { return evalFormula(OpAtan2, t, x, y), true },
	},
	OpSinh: {
		Name: "sinh", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the hyperbolic sine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpSinh, t, x, x), true },
	},
	OpCosh: {
		Name: "cosh", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the hyperbolic cosine",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpCosh, t, x, x), true },
	},
	OpTanh: {
		Name: "tanh", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Transcendental,
		Doc:   "x: the hyperbolic tangent",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return evalFormula(OpTanh, t, x, x), true },
	},
	OpDegrees: {
		Name: "degrees", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: x * 180 / pi",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return mul(t, flush(t, x), t.FromFloat(180/math.Pi)), true },
	},
	OpRadians: {
		Name: "radians", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes,
		Doc:   "x: x * pi / 180",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return mul(t, flush(t, x), t.FromFloat(math.Pi/180)), true },
	},
	OpFma: {
		Name: "fma", Class: ClassArithmetic, Sig: Sig{Args: 3, Elem: Floats, Result: SameType},
		Flags: Elementwise, Eval: evalFma,
		Doc: "x, y, z: x * y + z; the CPU rounds once, and a GPU may round twice",
	},
	OpMad: {
		Name: "mad", Class: ClassArithmetic, Sig: Sig{Args: 3, Elem: Floats, Result: SameType},
		Flags: Elementwise | Flushes, Eval: evalMad,
		Doc: "x, y, z: fma, with subnormal operands taken for zero",
	},
	OpLerp: {
		Name: "lerp", Class: ClassArithmetic, Sig: Sig{Args: 3, Elem: Floats, Result: SameType},
		Flags: Elementwise, Eval: evalLerp,
		Doc: "x, y, s: x + s * (y - x)",
	},
	OpStep: {
		Name: "step", Class: ClassArithmetic, Sig: Sig{Args: 2, Elem: Floats, Result: SameType},
		Flags: Elementwise,
		Doc:   "edge, x: 0 if x < edge, else 1",
		Eval: func(t Scalar, x, y, _ Bits) (Bits, bool) {
			return t.FromFloat(float64(FromBool(!less(t, y, x)))), true
		},
	},
	OpSmoothstep: {
		Name: "smoothstep", Class: ClassArithmetic, Sig: Sig{Args: 3, Elem: Floats, Result: SameType},
		Flags: Elementwise, Eval: evalSmoothstep,
		Doc: "low, high, x: s * s * (3 - 2 * s), where s is saturate((x - low) / (high - low))",
	},
	OpIsNan: {
		Name: "isnan", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x: whether x is not a number",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return FromBool(math.IsNaN(t.Float(x))), true },
	},
	OpIsInf: {
		Name: "isinf", Class: ClassArithmetic, Sig: Sig{Args: 1, Elem: Floats, Result: BoolShape},
		Flags: Elementwise,
		Doc:   "x: whether x is infinite",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return FromBool(math.IsInf(t.Float(x), 0)), true },
	},
	OpCountBits: {
		Name: "count_bits", Class: ClassBits, Sig: Sig{Args: 1, Elem: Ints, Result: U32Shape},
		Flags: Elementwise,
		Doc:   "x: the number of bits set",
		Eval:  func(_ Scalar, x, _, _ Bits) (Bits, bool) { return Bits(bits.OnesCount64(uint64(x))), true },
	},
	OpReverseBits: {
		Name: "reverse_bits", Class: ClassBits, Sig: Sig{Args: 1, Elem: Ints, Result: SameType},
		Flags: Elementwise,
		Doc:   "x: the bits in reverse order",
		Eval: func(t Scalar, x, _, _ Bits) (Bits, bool) {
			return Bits(bits.Reverse64(uint64(x)) >> (64 - t.Width())), true
		},
	},
	OpFirstBitLow: {
		Name: "first_bit_low", Class: ClassBits, Sig: Sig{Args: 1, Elem: Ints, Result: U32Shape},
		Flags: Elementwise, Eval: evalFirstBitLow,
		Doc: "x: the index of the lowest bit set; all ones if none is",
	},
	OpFirstBitHigh: {
		Name: "first_bit_high", Class: ClassBits, Sig: Sig{Args: 1, Elem: Ints, Result: U32Shape},
		Flags: Elementwise, Eval: evalFirstBitHigh,
		Doc: "x: the index of the highest bit set, or clear if x is negative; all ones if none is",
	},
	OpF32ToF16: {
		Name: "f32_to_f16", Class: ClassBits, Sig: Sig{Args: 1, Elem: 1 << F32, Result: U32Shape},
		Flags: Elementwise,
		Doc:   "x: the bits of the nearest half; needs no 16-bit types of the target",
		Eval:  func(t Scalar, x, _, _ Bits) (Bits, bool) { return F16.FromFloat(t.Float(x)), true },
	},
	OpF16ToF32: {
		Name: "f16_to_f32", Class: ClassBits, Sig: Sig{Args: 1, Elem: 1 << U32, Result: F32Shape},
		Flags: Elementwise,
		Doc:   "x: the value of the half in the low 16 bits",
		Eval:  func(_ Scalar, x, _, _ Bits) (Bits, bool) { return F32.FromFloat(F16.Float(x)), true },
	},

	OpDot: {
		Name: "dot", Class: ClassGeometry, Sig: Sig{Args: 2, Elem: Numbers, Result: ElemType},
		Flags: Commutative,
		Doc:   "x, y: the sum of the products of two vectors' components",
	},
	OpCross: {
		Name: "cross", Class: ClassGeometry, Sig: Sig{Args: 2, Elem: Floats, Result: SameType},
		Doc: "x, y: the cross product of vectors of three",
	},
	OpLength: {
		Name: "length", Class: ClassGeometry, Sig: Sig{Args: 1, Elem: Floats, Result: ElemType},
		Doc: "x: sqrt(dot(x, x))",
	},
	OpDistance: {
		Name: "distance", Class: ClassGeometry, Sig: Sig{Args: 2, Elem: Floats, Result: ElemType},
		Flags: Commutative,
		Doc:   "x, y: length(x - y)",
	},
	OpNormalize: {
		Name: "normalize", Class: ClassGeometry, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Doc: "x: x / length(x)",
	},
	OpReflect: {
		Name: "reflect", Class: ClassGeometry, Sig: Sig{Args: 2, Elem: Floats, Result: SameType},
		Doc: "i, n: i - 2 * dot(n, i) * n",
	},
	OpRefract: {
		Name: "refract", Class: ClassGeometry, Sig: Sig{Args: 3, Result: SameType},
		Doc: "i, n, eta: the refraction of i at n, or zero; eta is a number",
	},
	OpAny: {
		Name: "any", Class: ClassShape, Sig: Sig{Args: 1, Elem: Bools, Result: OneBool},
		Doc: "x: whether a component of the vector is true",
	},
	OpAll: {
		Name: "all", Class: ClassShape, Sig: Sig{Args: 1, Elem: Bools, Result: OneBool},
		Doc: "x: whether every component of the vector is true",
	},
	OpMatMul: {
		Name: "matmul", Class: ClassShape, Sig: Sig{Args: 2},
		Doc: "x, y: the algebraic product of two matrices, or of a matrix and a vector on either side",
	},
	OpTranspose: {
		Name: "transpose", Class: ClassShape, Sig: Sig{Args: 1},
		Doc: "x: the matrix with rows for columns",
	},
	OpDeterminant: {
		Name: "determinant", Class: ClassShape, Sig: Sig{Args: 1, Result: ElemType},
		Doc: "x: the determinant of a square matrix",
	},

	OpAtomicLoad: {
		Name: "atomic_load", Class: ClassAtomic, Sig: Sig{Args: 1},
		Flags: Reads | Writes | Addressed, Touches: SharedSpaces,
		Doc: "addr: reads a number atomically; like all atomics, in relaxed order",
	},
	OpAtomicStore: {
		Name: "atomic_store", Class: ClassAtomic, Sig: Sig{Args: 2, Result: NoResult},
		Flags: Writes | Addressed, Touches: SharedSpaces,
		Doc: "addr, x: writes a number atomically",
	},
	OpAtomicExchange: {
		Name: "atomic_exchange", Class: ClassAtomic, Sig: Sig{Args: 2},
		Flags: Reads | Writes | Addressed, Touches: SharedSpaces,
		Doc: "addr, x: writes x, and gives the old value",
	},
	OpAtomicCompareExchange: {
		Name: "atomic_compare_exchange", Class: ClassAtomic, Sig: Sig{Args: 3},
		Flags: Reads | Writes | Addressed, Touches: SharedSpaces,
		Doc: "addr, expected, x: writes x if the old integer is as expected, and gives the old one",
	},
	OpAtomic: {
		Name: "atomic", Class: ClassAtomic, Sig: Sig{Args: 2},
		Flags: Reads | Writes | Addressed, Imm: ImmCombine, Touches: SharedSpaces,
		Doc: "addr, x: combines x into memory by any op but mul, and gives the old value",
	},
	OpBarrier: {
		Name: "barrier", Class: ClassBarrier, Sig: Sig{Args: 0, Result: NoResult},
		Flags: Reads | Writes | Convergent, Imm: ImmBarrier, Touches: SharedSpaces, Needs: HasWorkgroup,
		Doc: ": orders accesses to the named memory and waits, with sync for the workgroup and with wave for the wave",
	},

	OpLaneIndex: {
		Name: "lane_index", Class: ClassWave, Sig: Sig{Args: 0, Result: OneU32},
		Doc: ": the invocation's place in its wave",
	},
	OpLaneCount: {
		Name: "lane_count", Class: ClassWave, Sig: Sig{Args: 0, Result: OneU32},
		Doc: ": the size of a wave",
	},
	OpWaveIsFirst: {
		Name: "wave_is_first", Class: ClassWave, Sig: Sig{Args: 0, Result: OneBool}, Flags: Convergent,
		Doc: ": whether this is the lowest active lane",
	},
	OpWaveAny: {
		Name: "wave_any", Class: ClassWave, Sig: Sig{Args: 1, Elem: Bools, Result: OneBool}, Flags: Convergent,
		Doc: "x: whether the bool x holds in an active lane",
	},
	OpWaveAll: {
		Name: "wave_all", Class: ClassWave, Sig: Sig{Args: 1, Elem: Bools, Result: OneBool}, Flags: Convergent,
		Doc: "x: whether the bool x holds in every active lane",
	},
	OpWaveAllEqual: {
		Name: "wave_all_equal", Class: ClassWave, Sig: Sig{Args: 1, Elem: Numbers | Bools, Result: BoolShape},
		Flags: Convergent,
		Doc:   "x: by component, whether the active lanes agree",
	},
	OpWaveBallot: {
		Name: "wave_ballot", Class: ClassWave, Sig: Sig{Args: 1, Elem: Bools}, Flags: Convergent,
		Doc: "x: a u32x4 with a bit for each active lane in which the bool x holds",
	},
	OpWaveReadFirst: {
		Name: "wave_read_first", Class: ClassWave, Sig: Sig{Args: 1, Elem: Numbers | Bools, Result: SameType},
		Flags: Convergent,
		Doc:   "x: x in the lowest active lane",
	},
	OpWaveRead: {
		Name: "wave_read", Class: ClassWave, Sig: Sig{Args: 2, Result: SameType}, Flags: Convergent,
		Doc: "x, lane: x in that lane, a u32 that may differ between lanes",
	},
	OpWaveReduce: {
		Name: "wave_reduce", Class: ClassWave, Sig: Sig{Args: 1, Elem: Numbers, Result: SameType},
		Flags: Convergent, Imm: ImmCombine,
		Doc: "x: x combined over the active lanes",
	},
	OpWavePrefix: {
		Name: "wave_prefix", Class: ClassWave, Sig: Sig{Args: 1, Elem: Numbers, Result: SameType},
		Flags: Convergent, Imm: ImmCombine,
		Doc: "x: x combined by add or mul over the active lanes below this one",
	},
	OpQuadRead: {
		Name: "quad_read", Class: ClassWave, Sig: Sig{Args: 2, Result: SameType}, Flags: Convergent,
		Doc: "x, lane: x in that lane of the quad, a u32",
	},
	OpQuadSwap: {
		Name: "quad_swap", Class: ClassWave, Sig: Sig{Args: 1, Elem: Numbers | Bools, Result: SameType},
		Flags: Convergent, Imm: ImmDirection,
		Doc: "x: x in the lane across the quad",
	},
	OpDdx: {
		Name: "ddx", Class: ClassWave, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Convergent, Imm: ImmPrecision, Needs: HasDerivatives,
		Doc: "x: the change of x from one pixel to the next, to the right",
	},
	OpDdy: {
		Name: "ddy", Class: ClassWave, Sig: Sig{Args: 1, Elem: Floats, Result: SameType},
		Flags: Convergent, Imm: ImmPrecision, Needs: HasDerivatives,
		Doc: "x: the change of x from one pixel to the next, downwards",
	},
	OpIsHelper: {
		Name: "is_helper", Class: ClassWave, Sig: Sig{Args: 0, Result: OneBool}, Flags: Reads,
		Doc: ": whether the invocation runs only for its neighbours' derivatives",
	},

	OpAtCentroid: {
		Name: "at_centroid", Class: ClassEvaluation, Sig: Sig{Args: 1, Result: SameType},
		Needs: HasInterpolants,
		Doc:   "x: x, which is computed from inputs alone, at the centroid of the fragment",
	},
	OpAtSample: {
		Name: "at_sample", Class: ClassEvaluation, Sig: Sig{Args: 2, Result: SameType}, Needs: HasInterpolants,
		Doc: "x, i: likewise at sample i, a u32",
	},
	OpAtOffset: {
		Name: "at_offset", Class: ClassEvaluation, Sig: Sig{Args: 2, Result: SameType}, Needs: HasInterpolants,
		Doc: "x, offset: likewise at an i32x2 from the pixel's centre, in sixteenths of a pixel",
	},
	OpAtVertex: {
		Name: "at_vertex", Class: ClassEvaluation, Sig: Sig{Args: 2, Result: SameType}, Needs: HasInterpolants,
		Doc: "x, i: likewise at vertex i of the primitive, a u32",
	},

	OpSample: {
		Name: "sample", Class: ClassImage, Sig: Sig{Args: Variadic},
		Flags: Convergent, Imm: ImmImage, Needs: HasDerivatives,
		Doc: "image, sampler, coord, operands...: a filtered texel or, with compare, an f32",
	},
	OpGather: {
		Name: "gather", Class: ClassImage, Sig: Sig{Args: Variadic}, Imm: ImmImage,
		Doc: "image, sampler, coord, operands...: one channel of the four texels around coord",
	},
	OpImageLoad: {
		Name: "image_load", Class: ClassImage, Sig: Sig{Args: Variadic},
		Flags: Reads, Imm: ImmImage, Touches: 1 << Texel,
		Doc: "image, coord, operands...: the texel at an integer coordinate",
	},
	OpImageStore: {
		Name: "image_store", Class: ClassImage, Sig: Sig{Args: Variadic, Result: NoResult},
		Flags: Writes, Imm: ImmImage, Touches: 1 << Texel,
		Doc: "image, coord, texel, operands...: writes a texel",
	},
	OpImageSize: {
		Name: "image_size", Class: ClassImage, Sig: Sig{Args: Variadic}, Imm: ImmImage,
		Doc: "image, operands...: the extents and layers, as u32",
	},
	OpImageLevels: {
		Name: "image_levels", Class: ClassImage, Sig: Sig{Args: 1, Result: OneU32},
		Doc: "image: the number of mip levels",
	},
	OpImageSamples: {
		Name: "image_samples", Class: ClassImage, Sig: Sig{Args: 1, Result: OneU32},
		Doc: "image: the samples in a texel",
	},
	OpImageLod: {
		Name: "image_lod", Class: ClassImage, Sig: Sig{Args: 3}, Flags: Convergent, Needs: HasDerivatives,
		Doc: "image, sampler, coord: an f32x2 of the mip level that sampling would use, clamped and not",
	},
	OpSamplerOf: {
		Name: "sampler_of", Class: ClassImage, Sig: Sig{Args: 1},
		Doc: "image: the sampler of a combined image",
	},
	OpTexelAddr: {
		Name: "texel", Class: ClassImage, Sig: Sig{Args: 2},
		Doc: "image, coord: the address of a one-channel texel, for atomics",
	},

	OpEmitVertex: {
		Name: "emit_vertex", Class: ClassPrimitive, Sig: Sig{Args: 0, Result: NoResult},
		Flags: Reads | Writes, Imm: ImmStream, Touches: 1 << Output, Needs: HasStreams,
		Doc: ": adds the stream's outputs to its strip as a vertex, and leaves all outputs undefined",
	},
	OpEndStrip: {
		Name: "end_strip", Class: ClassPrimitive, Sig: Sig{Args: 0, Result: NoResult},
		Flags: Reads | Writes, Imm: ImmStream, Touches: 1 << Output, Needs: HasStreams,
		Doc: ": makes the stream's next vertex start another strip",
	},
	OpPatchBarrier: {
		Name: "patch_barrier", Class: ClassPrimitive, Sig: Sig{Args: 0, Result: NoResult},
		Flags: Reads | Writes | Convergent, Touches: 1<<Output | SharedSpaces, Needs: MakesPatch,
		Doc: ": waits for the other control points, whose outputs can then be read",
	},
	OpMeshCounts: {
		Name: "mesh_counts", Class: ClassPrimitive, Sig: Sig{Args: 2, Result: NoResult},
		Flags: Reads | Writes | Convergent, Touches: 1 << Output, Needs: MakesMesh,
		Doc: "vertices, primitives: sets how many of each the workgroup gives, as u32",
	},
	OpDispatchMesh: {
		Name: "dispatch_mesh", Class: ClassPrimitive, Sig: Sig{Args: Variadic, Result: NoResult},
		Flags: Reads | Writes | Convergent, Touches: 1<<Output | SharedSpaces, Needs: CanDispatch,
		Doc: "x, y, z, [payload]: ends the workgroup, and starts those of the mesh " +
			"stage; payload is a workgroup global",
	},

	OpSceneAt: {
		Name: "scene_at", Class: ClassRay, Sig: Sig{Args: 1},
		Doc: "address: the scene at a device address, a u64",
	},
	OpRayValue: {
		Name: "ray_value", Class: ClassRay, Sig: Sig{Args: 0},
		Flags: Reads, Imm: ImmRayProperty, Touches: 1 << Private,
		Doc: ": a property of the launch, or of the ray or hit that the stage runs for",
	},
	OpTraceRay: {
		Name: "trace_ray", Class: ClassRay, Sig: Sig{Args: Variadic, Result: NoResult},
		Flags: Reads | Writes | Convergent, Touches: raySpaces | 1<<Local, Needs: CanTrace,
		Doc: "scene, flags, mask, group, stride, miss, origin, t_min, direction, t_max, payload, [time]: " +
			"runs the stages for a ray",
	},
	OpCallShader: {
		Name: "call_shader", Class: ClassRay, Sig: Sig{Args: 2, Result: NoResult},
		Flags: Reads | Writes | Convergent, Touches: raySpaces | 1<<Local, Needs: CanCall,
		Doc: "i, payload: runs callable stage i",
	},
	OpReportHit: {
		Name: "report_hit", Class: ClassRay, Sig: Sig{Args: 3, Result: OneBool},
		Flags: Reads | Writes | Convergent, Touches: raySpaces, Needs: CanReportHit,
		Doc: "t, kind, attributes: whether the hit is accepted; if that ends the search, it ends the invocation",
	},
	OpIgnoreHit: {
		Name: "ignore_hit", Class: ClassRay, Sig: Sig{Args: 0, Result: NoResult}, Flags: Writes, Needs: CanJudgeHit,
		Doc: ": rejects the hit, and ends the invocation",
	},
	OpAcceptHit: {
		Name: "accept_hit", Class: ClassRay, Sig: Sig{Args: 0, Result: NoResult}, Flags: Writes, Needs: CanJudgeHit,
		Doc: ": accepts the hit, and ends the invocation and the search",
	},
	OpNewQuery: {
		Name: "new_query", Class: ClassRay, Sig: Sig{Args: 0}, Flags: Reads,
		Doc: ": a query of its own, which has no ray yet",
	},
	OpQueryStart: {
		Name: "query_start", Class: ClassRay, Sig: Sig{Args: 8, Result: NoResult},
		Flags: Writes, Imm: ImmQuery, Touches: 1 << Private,
		Doc: "query, scene, flags, mask, origin, t_min, direction, t_max: gives the query a ray",
	},
	OpQueryProceed: {
		Name: "query_proceed", Class: ClassRay, Sig: Sig{Args: 1, Result: OneBool},
		Flags: Reads | Writes, Touches: 1 << Private,
		Doc: "query: searches up to the next candidate, and tells whether there is one",
	},
	OpQueryAbort: {
		Name: "query_abort", Class: ClassRay, Sig: Sig{Args: 1, Result: NoResult},
		Flags: Writes, Touches: 1 << Private,
		Doc: "query: ends the search",
	},
	OpQueryConfirm: {
		Name: "query_confirm", Class: ClassRay, Sig: Sig{Args: 1, Result: NoResult},
		Flags: Writes, Touches: 1 << Private,
		Doc: "query: commits the candidate, a triangle",
	},
	OpQueryGenerate: {
		Name: "query_generate", Class: ClassRay, Sig: Sig{Args: 2, Result: NoResult},
		Flags: Writes, Touches: 1 << Private,
		Doc: "query, t: commits a hit at t in the candidate, a box",
	},
	OpCandidate: {
		Name: "candidate", Class: ClassRay, Sig: Sig{Args: 1},
		Flags: Reads, Imm: ImmRayProperty, Touches: 1 << Private,
		Doc: "query: a property of the ray, or of the candidate",
	},
	OpCommitted: {
		Name: "committed", Class: ClassRay, Sig: Sig{Args: 1},
		Flags: Reads, Imm: ImmRayProperty, Touches: 1 << Private,
		Doc: "query: a property of the ray, or of the hit that is committed",
	},

	OpGangAny: {
		Name: "gang_any", Class: ClassGang, Sig: Sig{Args: 1, Result: OneBool}, Flags: Convergent,
		Doc: "x: whether the bool x holds in an active lane of the gang",
	},
	OpGangCount: {
		Name: "gang_count", Class: ClassGang, Sig: Sig{Args: 1, Result: OneU32}, Flags: Convergent,
		Doc: "x: the active lanes of the gang in which the bool x holds",
	},
	OpGangFirst: {
		Name: "gang_first", Class: ClassGang, Sig: Sig{Args: 1, Result: OneU32}, Flags: Convergent,
		Doc: "x: the u32 x in the lowest active lane of the gang",
	},

	OpPrint: {
		Name: "print", Class: ClassEffect, Sig: Sig{Args: Variadic, Result: NoResult},
		Flags: Writes, Imm: ImmText,
		Doc: "args...: prints numbers and vectors as printf does",
	},
	OpDebugDeclare: {
		Name: "debug_declare", Class: ClassDebug, Sig: Sig{Args: 1, Result: NoResult}, Flags: Writes, Imm: ImmLocal,
		Doc: "addr: from here on, a local of the source lives at this address",
	},
	OpDebugValue: {
		Name: "debug_value", Class: ClassDebug, Sig: Sig{Args: 1, Result: NoResult}, Flags: Writes, Imm: ImmLocal,
		Doc: "x: from here on, a local of the source has the value x",
	},

	OpSPIRV: {
		Name: "spirv", Class: ClassTarget, Sig: Sig{Args: Variadic}, Imm: ImmText,
		Flags: Reads | Writes | Convergent, Touches: SharedSpaces | 1<<Local | 1<<Private | 1<<Output,
		Doc: "args...: inline SPIR-V, which may do anything with its operands and with global memory",
	},
	OpCompiledFor: {
		Name: "compiled_for", Class: ClassTarget, Sig: Sig{Args: 0, Result: OneBool}, Imm: ImmText,
		Doc: ": whether the code is compiled for one of the targets, or else of the stages, that the text lists",
	},
	OpOnlyFor: {
		Name: "only_for", Class: ClassTarget, Sig: Sig{Args: 0, Result: NoResult}, Flags: Writes, Imm: ImmText,
		Doc: ": makes it an error to compile the code for a stage that the text does not list",
	},
}
