package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// In GLSL's memory model a variable is coherent, and a barrier orders all accesses. In Vulkan's each access says
// whether barriers order it, and how far it must be seen at once.

func (e *emitter) memoryModel() word {
	if e.opts.VulkanMemoryModel {
		return spv.MemoryModelVulkan
	}
	return spv.MemoryModelGLSL450
}

func (e *emitter) allowMemoryModel() {
	if e.opts.VulkanMemoryModel {
		e.enable(feature{spv.CapabilityVulkanMemoryModel, "SPV_KHR_vulkan_memory_model", withIndexing})
	}
}

// allowAnyScope is for inline SPIR-V, which may name the whole device.
func (e *emitter) allowAnyScope() {
	if e.opts.VulkanMemoryModel {
		e.require(spv.CapabilityVulkanMemoryModelDeviceScope)
	}
}

// deviceScope returns the widest scope of memory. In Vulkan's model the whole device needs a feature of its own,
// and the family of queues is all that one submission can see.
func (e *emitter) deviceScope() int {
	if e.opts.VulkanMemoryModel {
		return spv.ScopeQueueFamily
	}
	return spv.ScopeDevice
}

// barrierOrder returns the semantics of a barrier, beside the kinds of memory that it is for.
func (e *emitter) barrierOrder() int {
	if e.opts.VulkanMemoryModel {
		return spv.MemorySemanticsAcquireRelease | spv.MemorySemanticsMakeAvailable | spv.MemorySemanticsMakeVisible
	}
	return spv.MemorySemanticsAcquireRelease
}

// isCoherent reports whether other workgroups, or later fragments, must see what is written to g.
func isCoherent(g *ir.Global) bool { return g.Flags&(ir.Coherent|ir.Ordered) != 0 }

// sharing tells how the memory of an evident handle is shared, as far as each access must say.
func (e *emitter) sharing(handle *ir.Value) (shared, coherent bool) {
	if !e.opts.VulkanMemoryModel || handle.Op != ir.OpLoad || handle.Args[0].Root().Op != ir.OpGlobal {
		return false, false
	}
	g := handle.Args[0].Root().Global
	writable := handle.Type.Resource.Writable
	return writable || g.Flags&ir.Aliased != 0 && handle.Type.Kind == ir.Buffer, writable && isCoherent(g)
}

// access appends the memory operands of a load or a store at addr. Publish is the bit by which a load makes
// memory visible, or a store available.
func (e *emitter) access(addr *ir.Value, publish word, operands ...word) []word {
	var mask word
	var extras []word
	if addr.Op == ir.OpDeref {
		mask, extras = spv.MemoryAccessAligned, []word{word(addr.Alignment())}
	}
	if e.opts.VulkanMemoryModel {
		shared, coherent, scope := addr.Op == ir.OpDeref, false, e.deviceScope()
		switch root := addr.Root(); {
		case addr.Type.Space == ir.Workgroup:
			shared, coherent, scope = true, true, spv.ScopeWorkgroup
		case addr.Type.Space == ir.Storage && (root.Op == ir.OpBufferAddr || root.Op == ir.OpRawAddr):
			shared, coherent = e.sharing(root.Args[0])
		}
		if shared {
			mask |= spv.MemoryAccessNonPrivatePointer
		}
		if coherent {
			mask, extras = mask|publish, append(extras, e.uint(scope))
		}
	}
	if mask == 0 {
		return operands
	}
	return append(append(operands, mask), extras...)
}

func (e *emitter) loadFrom(addr *ir.Value, t, pointer id) id {
	return e.emit(spv.OpLoad, t, e.access(addr, spv.MemoryAccessMakePointerVisible, pointer)...)
}

func (e *emitter) storeTo(addr *ir.Value, pointer, x id) {
	e.do(spv.OpStore, e.access(addr, spv.MemoryAccessMakePointerAvailable, pointer, x)...)
}

// texelAccess returns the same for an op on an image: the bits of its mask, and the operands that they bring.
func (e *emitter) texelAccess(v *ir.Value) (mask word, operands []word) {
	switch shared, coherent := e.sharing(v.Args[0]); {
	case !shared:
		return 0, nil
	case !coherent:
		return spv.ImageOperandsNonPrivateTexel, nil
	case v.Op == ir.OpImageStore:
		mask = spv.ImageOperandsMakeTexelAvailable
	default:
		mask = spv.ImageOperandsMakeTexelVisible
	}
	return mask | spv.ImageOperandsNonPrivateTexel, []word{e.uint(e.deviceScope())}
}

// interlock writes the one lock or unlock that legalization has left in an entry point. What overlaps is a pixel,
// unless the stage runs for each sample or asks for its shading rate.
func (e *emitter) interlock(b ir.Barrier) {
	if e.fn.Entry == nil {
		return // a stage without an interlock reaches it, which has been reported
	}
	if b&ir.BarrierLock == 0 {
		e.do(spv.OpEndInvocationInterlockEXT)
		return
	}
	capability := word(spv.CapabilityFragmentShaderPixelInterlockEXT)
	mode := word(spv.ExecutionModePixelInterlockOrderedEXT)
	for i, v := range e.fn.Entry.Varyings {
		if e.fn.Params[i].Type.Kind == ir.Pointer {
			continue
		}
		if v.Builtin == ir.SampleIndex {
			capability = spv.CapabilityFragmentShaderSampleInterlockEXT
			mode = spv.ExecutionModeSampleInterlockOrderedEXT
			break
		}
		if v.Builtin == ir.ShadingRate {
			capability = spv.CapabilityFragmentShaderShadingRateInterlockEXT
			mode = spv.ExecutionModeShadingRateInterlockOrderedEXT
		}
	}
	e.enable(feature{capability, "SPV_EXT_fragment_shader_interlock", never})
	e.modes.add(spv.OpExecutionMode, e.fn.id, mode)
	e.do(spv.OpBeginInvocationInterlockEXT)
}

// loadVolatile reads a built-in that changes while the invocation runs.
func (e *emitter) loadVolatile(builtin word, t *ir.Type) id {
	if e.opts.VulkanMemoryModel {
		return e.loadBuiltin(builtin, t, spv.MemoryAccessVolatile)
	}
	isFirst := e.builtins[builtin] == nil
	x := e.loadBuiltin(builtin, t)
	if isFirst {
		e.decorate(e.builtins[builtin].id, spv.DecorationVolatile)
	}
	return x
}
