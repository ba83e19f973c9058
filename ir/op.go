package ir

// Op is what a Value computes.
type Op uint16

// The ops. The table in optable.go gives each one's operands and meaning. Their order has none.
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
