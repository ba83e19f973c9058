package vulkan

import (
	"fmt"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// The classes in which a device limits a stage's descriptors.
const (
	samplers = iota
	uniformBuffers
	storageBuffers
	sampledImages
	storageImages
	numClasses
)

var classNames = [numClasses]string{"samplers", "constant buffers", "storage buffers", "textures", "storage images"}

// descriptorTypes holds each type's class, and the usage of its buffer or image.
var descriptorTypes = [...]struct{ class, usage uint32 }{
	vk.DescriptorTypeSampler:              {samplers, 0},
	vk.DescriptorTypeCombinedImageSampler: {sampledImages, vk.ImageUsageSampledBit},
	vk.DescriptorTypeSampledImage:         {sampledImages, vk.ImageUsageSampledBit},
	vk.DescriptorTypeStorageImage:         {storageImages, vk.ImageUsageStorageBit},
	vk.DescriptorTypeUniformTexelBuffer:   {sampledImages, vk.BufferUsageUniformTexelBufferBit},
	vk.DescriptorTypeStorageTexelBuffer:   {storageImages, vk.BufferUsageStorageTexelBufferBit},
	vk.DescriptorTypeUniformBuffer:        {uniformBuffers, vk.BufferUsageUniformBufferBit},
	vk.DescriptorTypeStorageBuffer:        {storageBuffers, vk.BufferUsageStorageBufferBit},
}

func (d *device) descriptorLimits() [numClasses]uint32 {
	return [...]uint32{
		samplers:       d.limits.MaxPerStageDescriptorSamplers,
		uniformBuffers: d.limits.MaxPerStageDescriptorUniformBuffers,
		storageBuffers: d.limits.MaxPerStageDescriptorStorageBuffers,
		sampledImages:  d.limits.MaxPerStageDescriptorSampledImages,
		storageImages:  d.limits.MaxPerStageDescriptorStorageImages,
	}
}

func descriptorType(t *ir.Type) uint32 {
	switch r := t.Resource; {
	case t.Kind == ir.Sampler:
		return vk.DescriptorTypeSampler
	case r.Buffer == ir.Constant:
		return vk.DescriptorTypeUniformBuffer
	case t.Kind == ir.Buffer:
		return vk.DescriptorTypeStorageBuffer
	case r.Dim == ir.DimBuffer && r.Writable:
		return vk.DescriptorTypeStorageTexelBuffer
	case r.Dim == ir.DimBuffer:
		return vk.DescriptorTypeUniformTexelBuffer
	case r.Writable:
		return vk.DescriptorTypeStorageImage
	case r.Combined:
		return vk.DescriptorTypeCombinedImageSampler
	}
	return vk.DescriptorTypeSampledImage
}

// descriptorCount returns the length of a global's binding, to which so many resources are bound.
func descriptorCount(g *ir.Global, bound int) int {
	if g.Type().Len == ir.Unsized {
		return bound
	}
	return max(g.Type().Leaves(), 1)
}

// bindings returns the layout of the one descriptor set, if the device can hold it.
func (p *program) bindings(bound [][]*engine.Resource) (list []vk.DescriptorSetLayoutBinding, err error) {
	var used [numClasses]uint32
	for i, g := range p.resources {
		add := func(at ir.Binding) {
			kind, count := descriptorType(g.Handle()), uint32(descriptorCount(g, len(bound[i])))
			list = append(list, vk.DescriptorSetLayoutBinding{
				Binding: uint32(at.Index), DescriptorType: kind,
				DescriptorCount: count, StageFlags: vk.ShaderStageComputeBit,
			})
			used[descriptorTypes[kind].class] += count
			if kind == vk.DescriptorTypeCombinedImageSampler {
				used[samplers] += count
			}
		}
		if g != p.push {
			add(g.Binding)
		}
		if g.Flags&ir.HasCounter != 0 {
			add(g.Counter)
		}
	}
	for class, limit := range p.device.descriptorLimits() {
		if used[class] > limit {
			return nil, fmt.Errorf("the shader has %d %s, and %s allows %d",
				used[class], classNames[class], p.device.name, limit)
		}
	}
	return list, nil
}

func (r *run) allocateSet() {
	// A pool cannot be empty.
	sizes := []vk.DescriptorPoolSize{{Type: vk.DescriptorTypeStorageBuffer, DescriptorCount: 1}}
	for _, b := range r.pipeline.bindings {
		sizes = append(sizes, vk.DescriptorPoolSize{Type: b.DescriptorType, DescriptorCount: b.DescriptorCount})
	}
	pool := vk.DescriptorPoolCreateInfo{MaxSets: 1, PoolSizeCount: uint32(len(sizes)), PPoolSizes: &sizes[0]}
	info := vk.DescriptorSetAllocateInfo{
		DescriptorPool:     create(&r.scope, "DescriptorPool", pool.Tagged()),
		DescriptorSetCount: 1,
		PSetLayouts:        &r.pipeline.setLayout,
	}.Tagged()
	r.try("AllocateDescriptorSets", r.device.logical, uintptr(unsafe.Pointer(info)), uintptr(unsafe.Pointer(&r.set)))
}

// bindSet uploads the resources, and binds a set of their descriptors.
func (r *run) bindSet(bound [][]*engine.Resource) {
	r.allocateSet()
	for i, g := range r.program.resources {
		for _, resource := range bound[i] {
			r.written[resource] = r.written[resource] || g.Handle().Resource.Writable
		}
	}
	for i, g := range r.program.resources {
		if g == r.program.push {
			data := resized(bound[i][0].Data, pushSize(g))
			r.do("CmdPushConstants", r.commands, r.pipeline.layout, vk.ShaderStageComputeBit,
				0, uintptr(len(data)), uintptr(unsafe.Pointer(&data[0])))
			continue
		}
		for j := range descriptorCount(g, len(bound[i])) {
			resource := &engine.Resource{}
			if j < len(bound[i]) {
				resource = bound[i][j]
			}
			r.bindResource(g, j, resource)
			if r.err != nil {
				r.err = fmt.Errorf("%s: %w", g.Name, r.err)
				return
			}
		}
	}
	r.do("CmdBindDescriptorSets", r.commands, vk.PipelineBindPointCompute, r.pipeline.layout,
		0, 1, uintptr(unsafe.Pointer(&r.set)), 0, 0)
}

func (r *run) bindResource(g *ir.Global, element int, resource *engine.Resource) {
	t, state := g.Handle(), r.program.samplerState(g, resource.Sampler)
	w := vk.WriteDescriptorSet{
		DstSet: r.set, DstBinding: uint32(g.Binding.Index), DstArrayElement: uint32(element),
		DescriptorCount: 1, DescriptorType: descriptorType(t),
	}.Tagged()
	switch w.DescriptorType {
	case vk.DescriptorTypeUniformBuffer, vk.DescriptorTypeStorageBuffer:
		w.PBufferInfo = &vk.DescriptorBufferInfo{Buffer: r.buffer(t, resource), Range: vk.WholeSize}
	case vk.DescriptorTypeUniformTexelBuffer, vk.DescriptorTypeStorageTexelBuffer:
		w.PTexelBufferView = new(r.once(t, resource, r.texelBuffer))
	case vk.DescriptorTypeSampler:
		w.PImageInfo = &vk.DescriptorImageInfo{Sampler: r.sampler(state, t.Resource.Depth)}
	default:
		view := r.once(t, resource, r.image)
		w.PImageInfo = &vk.DescriptorImageInfo{ImageView: view, ImageLayout: vk.ImageLayoutGeneral}
		if w.DescriptorType == vk.DescriptorTypeCombinedImageSampler {
			w.PImageInfo.Sampler = r.sampler(state, r.program.compared[t])
		}
	}
	r.do("UpdateDescriptorSets", r.device.logical, 1, uintptr(unsafe.Pointer(w)), 0, 0)
	if g.Flags&ir.HasCounter != 0 {
		w.DstBinding = uint32(g.Counter.Index)
		w.PBufferInfo = &vk.DescriptorBufferInfo{Buffer: r.counter(resource), Range: vk.WholeSize}
		r.do("UpdateDescriptorSets", r.device.logical, 1, uintptr(unsafe.Pointer(w)), 0, 0)
	}
}

// once uploads a resource the first time that it is bound as this type.
func (r *run) once(t *ir.Type, resource *engine.Resource, upload func(*ir.Type, *engine.Resource) handle) handle {
	key := view{t, resource}
	if r.views[key] == 0 {
		r.views[key] = upload(t, resource)
	}
	return r.views[key]
}

// resized returns n bytes that start as data does, and go on with zeros.
func resized(data []byte, n int) []byte {
	if len(data) >= n {
		return data[:n]
	}
	return append(data[:len(data):len(data)], make([]byte, n-len(data))...)
}
