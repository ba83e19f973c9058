package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// waveOps holds the ops that are one instruction on a scope and their own operands.
var waveOps = [ir.NumOps]struct {
	op         spv.Op
	capability word
}{
	ir.OpWaveIsFirst:   {spv.OpGroupNonUniformElect, spv.CapabilityGroupNonUniform},
	ir.OpWaveAny:       {spv.OpGroupNonUniformAny, spv.CapabilityGroupNonUniformVote},
	ir.OpWaveAll:       {spv.OpGroupNonUniformAll, spv.CapabilityGroupNonUniformVote},
	ir.OpWaveBallot:    {spv.OpGroupNonUniformBallot, spv.CapabilityGroupNonUniformBallot},
	ir.OpWaveReadFirst: {spv.OpGroupNonUniformBroadcastFirst, spv.CapabilityGroupNonUniformBallot},
	ir.OpWaveRead:      {spv.OpGroupNonUniformShuffle, spv.CapabilityGroupNonUniformShuffle},
	ir.OpQuadRead:      {spv.OpGroupNonUniformQuadBroadcast, spv.CapabilityGroupNonUniformQuad},
}

var reductions = [...]opcodes{
	ir.CombineAdd: {spv.OpGroupNonUniformFAdd, spv.OpGroupNonUniformIAdd, spv.OpGroupNonUniformIAdd},
	ir.CombineMul: {spv.OpGroupNonUniformFMul, spv.OpGroupNonUniformIMul, spv.OpGroupNonUniformIMul},
	ir.CombineMin: {spv.OpGroupNonUniformFMin, spv.OpGroupNonUniformSMin, spv.OpGroupNonUniformUMin},
	ir.CombineMax: {spv.OpGroupNonUniformFMax, spv.OpGroupNonUniformSMax, spv.OpGroupNonUniformUMax},
	ir.CombineAnd: {0, spv.OpGroupNonUniformBitwiseAnd, spv.OpGroupNonUniformBitwiseAnd},
	ir.CombineOr:  {0, spv.OpGroupNonUniformBitwiseOr, spv.OpGroupNonUniformBitwiseOr},
	ir.CombineXor: {0, spv.OpGroupNonUniformBitwiseXor, spv.OpGroupNonUniformBitwiseXor},
}

var derivatives = [...]struct{ x, y spv.Op }{
	ir.AnyPrecision: {spv.OpDPdx, spv.OpDPdy},
	ir.Coarse:       {spv.OpDPdxCoarse, spv.OpDPdyCoarse},
	ir.Fine:         {spv.OpDPdxFine, spv.OpDPdyFine},
}

// wave writes an op that looks at other invocations.
func (e *emitter) wave(v *ir.Value) id {
	switch v.Op {
	case ir.OpDdx, ir.OpDdy:
		e.fn.derivative = v
		if ir.Precision(v.Imm) != ir.AnyPrecision {
			e.require(spv.CapabilityDerivativeControl)
		}
		if v.Op == ir.OpDdx {
			return e.emitOn(v, derivatives[v.Imm].x)
		}
		return e.emitOn(v, derivatives[v.Imm].y)
	case ir.OpIsHelper:
		e.fn.asksHelper = v
		if !e.opts.Demote {
			return e.loadBuiltin(spv.BuiltInHelperInvocation, v.Type)
		}
		e.enable(feature{spv.CapabilityDemoteToHelperInvocation, demoteExtension, never})
		return e.emitOn(v, spv.OpIsHelperInvocationEXT)
	}
	e.needWaves()
	switch v.Op {
	case ir.OpLaneIndex:
		return e.loadWaveBuiltin(spv.BuiltInSubgroupLocalInvocationId, v.Type)
	case ir.OpLaneCount:
		return e.loadWaveBuiltin(spv.BuiltInSubgroupSize, v.Type)
	}
	return e.acrossLanes(v, e.uint(spv.ScopeSubgroup))
}

func (e *emitter) needWaves() {
	if e.version < withSubgroups {
		e.diags.Errorf(e.pos, "wave operations need Vulkan 1.1 or later, and the target is Vulkan 1.0")
	}
	e.require(spv.CapabilityGroupNonUniform)
}

func (e *emitter) acrossLanes(v *ir.Value, scope id) id {
	switch v.Op {
	case ir.OpWaveAllEqual:
		e.require(spv.CapabilityGroupNonUniformVote)
		x := v.Args[0]
		return e.assembleParts(v.Type, func(i int) id {
			return e.emit(spv.OpGroupNonUniformAllEqual, e.vectorType(ir.Bool, 1), scope, e.part(e.value(x), x.Type, i))
		})
	case ir.OpWaveReduce, ir.OpWavePrefix:
		e.require(spv.CapabilityGroupNonUniformArithmetic)
		operation := word(spv.GroupOperationReduce)
		if v.Op == ir.OpWavePrefix {
			operation = spv.GroupOperationExclusiveScan
		}
		return e.emitOn(v, reductions[v.Combine()][classOf(v.Type.Scalar)], scope, operation)
	case ir.OpQuadSwap:
		e.require(spv.CapabilityGroupNonUniformQuad)
		return e.emit(spv.OpGroupNonUniformQuadSwap, e.typeOf(v.Type), scope, e.value(v.Args[0]), e.uint(int(v.Imm)))
	}
	e.require(waveOps[v.Op].capability)
	return e.emitOn(v, waveOps[v.Op].op, scope)
}
