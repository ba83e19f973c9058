package spirv

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// Heaps says how D3D's two heaps are reached. With the zero value, each view is an array at its binding.
type Heaps struct {
	// Extension reaches them through SPV_EXT_descriptor_heap, where they have no binding.
	Extension bool
	// ResourceStride and SamplerStride are the bytes from one slot to the next. Zero stands for the size of
	// the descriptor that is read or, among resources with Unified, that of the largest.
	ResourceStride, SamplerStride int
	Unified                       bool
}

func (e *emitter) isInHeap(g *ir.Global) bool { return e.opts.Heaps.Extension && g.IsHeapView() }

// chainIntoHeap returns the address of a descriptor or, for a buffer, of its block.
func (e *emitter) chainIntoHeap(d descriptor, key view, room []id) chain {
	g, handle := d.global, d.global.Handle()
	if key.counter {
		e.unsupported("the counter of a buffer with SPV_EXT_descriptor_heap, which has no place for it")
	}
	if handle.Kind != ir.Buffer {
		if isCoherent(g) && !e.opts.VulkanMemoryModel {
			e.unsupported("a coherent image with SPV_EXT_descriptor_heap, unless in Vulkan's memory model")
		}
		return chain{ids: append(room, e.slot(d, e.typeOf(handle)))}
	}
	class := e.storageClass(handle.Resource.Buffer.Space())
	slot := e.slot(d, e.internType(spv.OpTypeBufferEXT, class))
	block := e.emit(spv.OpBufferPointerEXT, e.pointerType(class, e.bufferType(handle, key.as)), slot)
	if isCoherent(g) && !e.opts.VulkanMemoryModel {
		e.decorate(block, spv.DecorationCoherent)
	}
	return chain{ids: append(room, block)}
}

// texelInHeap writes the address of a texel, given the slot of its image.
func (e *emitter) texelInHeap(v *ir.Value, slot id) id {
	pointer, image := e.internType(spv.OpTypeUntypedPointerKHR, spv.StorageClassImage), e.typeOf(v.Args[0].Type)
	return e.emit(spv.OpUntypedImageTexelPointerEXT, pointer, image, slot, e.value(v.Args[1]), e.uint(0))
}

// sceneInHeap loads a scene. As slangc has it, its slot holds its address.
func (e *emitter) sceneInHeap(v *ir.Value) id {
	u64 := e.vectorType(ir.U64, 1)
	address := e.emit(spv.OpLoad, u64, e.slot(e.descriptorOf(v), u64))
	return e.emit(spv.OpConvertUToAccelerationStructureKHR, e.typeOf(v.Type), address)
}

// slot returns the untyped address of a slot that holds a t.
func (e *emitter) slot(d descriptor, t id) id {
	if e.version < withInterfaces {
		e.diags.Errorf(e.pos, "SPV_EXT_descriptor_heap needs SPIR-V 1.4 or later, as in Vulkan 1.2")
	}
	e.enable(feature{spv.CapabilityUntypedPointersKHR, "SPV_KHR_untyped_pointers", never})
	e.enable(feature{spv.CapabilityDescriptorHeapEXT, "SPV_EXT_descriptor_heap", never})
	pointer := e.internType(spv.OpTypeUntypedPointerKHR, spv.StorageClassUniformConstant)
	builtin := word(spv.BuiltInResourceHeapEXT)
	if d.global.ViewOf == ir.SamplerHeap {
		builtin = spv.BuiltInSamplerHeapEXT
	}
	heap := e.builtins[builtin]
	if heap == nil {
		heap = &variable{id: e.newID(), class: spv.StorageClassUniformConstant}
		e.declarations.add(spv.OpUntypedVariableKHR, pointer, heap.id, heap.class)
		e.decorate(heap.id, spv.DecorationBuiltIn, builtin)
		e.name(heap.id, d.global.ViewOf)
		e.builtins[builtin] = heap
	}
	return e.emit(spv.OpUntypedAccessChainKHR, pointer, e.slotArray(t, d.global), e.use(heap), d.index)
}

// slotArray returns the type of the heap of a view, whose descriptors are of type t.
func (e *emitter) slotArray(t id, g *ir.Global) id {
	heaps, stride := e.opts.Heaps, e.opts.Heaps.ResourceStride
	if g.ViewOf == ir.SamplerHeap {
		stride, heaps.Unified = heaps.SamplerStride, false
	} else if g.Handle().Kind == ir.Scene {
		stride = cmp.Or(stride, ir.U64.Size())
	}
	if stride != 0 {
		return e.stridedArray(t, ir.Unsized, stride)
	}
	key := declaration{word(spv.OpUntypedAccessChainKHR), [7]word{t}}
	if e.interned[key] == 0 {
		size := e.descriptorSize(t)
		if heaps.Unified {
			size = e.largestDescriptor()
		}
		e.interned[key] = e.newType(spv.OpTypeRuntimeArray, t)
		e.decorations.add(spv.OpDecorateId, e.interned[key], spv.DecorationArrayStrideIdEXT, size)
	}
	return e.interned[key]
}

func (e *emitter) descriptorSize(t id) id {
	return e.intern(spv.OpConstantSizeOfEXT, false, e.vectorType(ir.U32, 1), t)
}

// largestDescriptor returns the greater of the two sizes that a device has: that of images, and that of buffers.
func (e *emitter) largestDescriptor() id {
	image := e.descriptorSize(e.typeOf(e.m.Image(e.m.Number(ir.F32), ir.Resource{Dim: ir.Dim2D})))
	buffer := e.descriptorSize(e.internType(spv.OpTypeBufferEXT, spv.StorageClassUniform))
	boolean := e.vectorType(ir.Bool, 1)
	isGreater := e.intern(spv.OpSpecConstantOp, false, boolean, word(spv.OpUGreaterThan), image, buffer)
	return e.intern(spv.OpSpecConstantOp, false, e.vectorType(ir.U32, 1), word(spv.OpSelect), isGreater, image, buffer)
}
