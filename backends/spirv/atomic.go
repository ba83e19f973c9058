package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

var floatAtomics = [...]struct{ add, minMax word }{
	ir.F16: {spv.CapabilityAtomicFloat16AddEXT, spv.CapabilityAtomicFloat16MinMaxEXT},
	ir.F32: {spv.CapabilityAtomicFloat32AddEXT, spv.CapabilityAtomicFloat32MinMaxEXT},
	ir.F64: {spv.CapabilityAtomicFloat64AddEXT, spv.CapabilityAtomicFloat64MinMaxEXT},
}

// synchronize writes an atomic or a barrier.
func (e *emitter) synchronize(v *ir.Value) id {
	if v.IsInterlock() {
		e.interlock(ir.Barrier(v.Imm))
		return 0
	}
	if v.Op == ir.OpBarrier {
		e.barrier(ir.Barrier(v.Imm))
		return 0
	}
	addr := v.Args[0]
	s := addr.Type.Elem.Scalar
	if s == ir.Bool || s.IsInteger() && s.Size() < 4 {
		return e.unsupported("an atomic operation on %s in SPIR-V", s)
	}
	if s.IsInteger() && s.Size() == 8 {
		e.require(spv.CapabilityInt64Atomics)
	}
	scope := e.deviceScope()
	if addr.Type.Space == ir.Workgroup {
		scope = spv.ScopeWorkgroup
	}
	relaxed := e.uint(spv.MemorySemanticsRelaxed)
	operands := []id{e.value(addr), e.uint(scope), relaxed}
	op := spv.OpAtomicExchange
	switch v.Op {
	case ir.OpAtomicLoad:
		return e.emit(spv.OpAtomicLoad, e.typeOf(v.Type), operands...)
	case ir.OpAtomicStore:
		e.do(spv.OpAtomicStore, append(operands, e.value(v.Args[1]))...)
		return 0
	case ir.OpAtomicCompareExchange:
		op, operands = spv.OpAtomicCompareExchange, append(operands, relaxed, e.value(v.Args[2]))
	case ir.OpAtomic:
		op = spelling.Atomics[v.Combine()][spelling.ClassOf(s)]
		if s.IsFloat() {
			e.allowFloatAtomic(s, v.Combine())
		}
	}
	return e.emit(op, e.typeOf(v.Type), append(operands, e.value(v.Args[1]))...)
}

func (e *emitter) allowFloatAtomic(s ir.Scalar, combine ir.Combine) {
	if combine != ir.CombineAdd {
		e.enable(feature{floatAtomics[s].minMax, "SPV_EXT_shader_atomic_float_min_max", never})
		return
	}
	e.enable(feature{floatAtomics[s].add, "SPV_EXT_shader_atomic_float_add", never})
	if s == ir.F16 {
		e.extend("SPV_EXT_shader_atomic_float16_add", never)
	}
}

func (e *emitter) barrier(b ir.Barrier) {
	scope, semantics := spv.ScopeWorkgroup, 0
	if b&ir.BarrierWorkgroup != 0 {
		semantics |= spv.MemorySemanticsWorkgroupMemory
	}
	if b&ir.BarrierStorage != 0 {
		scope, semantics = e.deviceScope(), semantics|spv.MemorySemanticsUniformMemory
	}
	if b&ir.BarrierImage != 0 {
		scope, semantics = e.deviceScope(), semantics|spv.MemorySemanticsImageMemory
	}
	if semantics != 0 {
		semantics |= e.barrierOrder()
	}
	switch {
	case b&ir.BarrierSync != 0:
		e.do(spv.OpControlBarrier, e.uint(spv.ScopeWorkgroup), e.uint(scope), e.uint(semantics))
	case b&ir.BarrierWave != 0:
		e.needWaves()
		e.do(spv.OpControlBarrier, e.uint(spv.ScopeSubgroup), e.uint(spv.ScopeSubgroup), e.uint(semantics))
	case semantics != 0:
		e.do(spv.OpMemoryBarrier, e.uint(scope), e.uint(semantics))
	}
}
