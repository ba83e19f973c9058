package ir

// Op is what a Value computes.
type Op uint8

// The ops. The table in optable.go gives each one's operands and meaning.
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

	OpPrint

	// NumOps is one more than the last op. It grows between releases.
	NumOps
)

// OpInfo is a row of the op table.
type OpInfo struct {
	Name  string
	Doc   string // the operands, a colon, and the meaning
	Sig   Sig
	Flags OpFlags
	Imm   ImmKind
	// Eval computes one component of an elementwise op whose operands are made of t. False
	// means undefined: the folder keeps the instruction, the sanitizer reports it, and the
	// CPU engines give the bits returned.
	Eval func(t Scalar, x, y, z Bits) (Bits, bool)
}

// Sig is the signature of an op.
type Sig struct {
	Args int // or Variadic
	// Elem, if not zero, says that all operands are numbers or vectors of one type, made of
	// these scalars. Other ops have a rule of their own in the verifier.
	Elem   ScalarSet
	Result ResultRule
}

// Variadic is the Sig.Args of an op whose number of operands varies.
const Variadic = -1

// ScalarSet is a set of scalars.
type ScalarSet uint16

// The sets that signatures use.
const (
	Bools   ScalarSet = 1 << Bool
	Ints    ScalarSet = 1<<(U64+1) - 1<<I8
	Floats  ScalarSet = 1<<F16 | 1<<F32 | 1<<F64
	Numbers           = Ints | Floats
)

// Has reports whether s is in the set.
func (set ScalarSet) Has(s Scalar) bool { return set&(1<<s) != 0 }

// ResultRule says how the type of an op follows from its first operand.
type ResultRule uint8

// The rules. An op that is Given has a Builder method of its own, or takes Builder.Emit.
const (
	Given ResultRule = iota
	NoResult
	SameType
	ElemType  // a number of the operand's scalar
	BoolShape // the operand's shape, made of bool
	U32Shape
	F32Shape
	OneBool
	OneU32
)

// OpFlags describe what an op may do, and so where it may go.
type OpFlags uint16

// The flags of ops.
const (
	Elementwise OpFlags = 1 << iota // works on each component apart; has Eval
	Commutative
	MayTrap        // never speculated, and idle SIMD lanes get safe operands
	Reads          // the result depends on memory, or on other state that changes
	Writes         // has an effect
	Convergent     // depends on which invocations run it: never moved or merged across regions
	Terminator     // ends its region
	Construct      // owns regions
	Flushes        // takes a subnormal f32 operand for a zero of its sign, as GPUs do
	Detached       // stands in no region
	Transcendental // a formula of simpler ops defines it: see Builder.Formula
)

// Info returns the op's row of the table.
func (op Op) Info() *OpInfo { return &ops[op] }

func (op Op) String() string { return ops[op].Name }

// Is reports whether the op has one of the flags.
func (op Op) Is(flags OpFlags) bool { return ops[op].Flags&flags != 0 }

// IsPure reports whether the result depends on the operands alone, and nothing else happens.
func (op Op) IsPure() bool {
	return !op.Is(Reads|Writes|Convergent|Terminator|Construct|Detached) && op != OpVar
}

// OpByName returns the op that IR text spells so, or OpInvalid.
func OpByName(name string) Op {
	for op := range NumOps {
		if ops[op].Name == name {
			return op
		}
	}
	return OpInvalid
}

// ResultType returns the type of op, given that of its first operand, or nil if that does not decide it.
func (ts *Types) ResultType(op Op, first *Type) *Type {
	switch ops[op].Sig.Result {
	case NoResult:
		return ts.Void()
	case SameType:
		return first
	case ElemType:
		return ts.Number(first.Scalar)
	case BoolShape:
		return ts.Vector(Bool, first.Lanes())
	case U32Shape:
		return ts.Vector(U32, first.Lanes())
	case F32Shape:
		return ts.Vector(F32, first.Lanes())
	case OneBool:
		return ts.Number(Bool)
	case OneU32:
		return ts.Number(U32)
	}
	return nil
}
