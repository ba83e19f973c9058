package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// wave writes an op that looks at other invocations.
func (e *emitter) wave(v *ir.Value) id {
	switch v.Op {
	case ir.OpDdx, ir.OpDdy:
		e.fn.derivative = v
		if ir.Precision(v.Imm) != ir.AnyPrecision {
			e.require(spv.CapabilityDerivativeControl)
		}
		if v.Op == ir.OpDdx {
			return e.emitOn(v, spelling.Derivatives[v.Imm].X)
		}
		return e.emitOn(v, spelling.Derivatives[v.Imm].Y)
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
		return e.emitOn(v, spelling.Reductions[v.Combine()][spelling.ClassOf(v.Type.Scalar)], scope, operation)
	case ir.OpQuadSwap:
		e.require(spv.CapabilityGroupNonUniformQuad)
		return e.emit(spv.OpGroupNonUniformQuadSwap, e.typeOf(v.Type), scope, e.value(v.Args[0]), e.uint(int(v.Imm)))
	}
	e.require(spelling.WaveOps[v.Op].Capability)
	return e.emitOn(v, spelling.WaveOps[v.Op].Op, scope)
}
