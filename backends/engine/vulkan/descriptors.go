package vulkan

import (
	"fmt"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// Values of VkDescriptorType.
const (
	sampler = iota
	combinedImage
	sampledImage
	storageImage
	uniformTexels
	storageTexels
	uniformBuffer
	storageBuffer
)

// The classes in which a device limits a stage's descriptors, in the order of its limits.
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
	sampler: {samplers, 0}, combinedImage: {sampledImages, 4}, sampledImage: {sampledImages, 4}, storageImage: {storageImages, 8},
	uniformTexels: {sampledImages, 4}, storageTexels: {storageImages, 8}, uniformBuffer: {uniformBuffers, 0x10}, storageBuffer: {storageBuffers, 0x20},
}

func descriptorType(t *ir.Type) uint32 {
	switch r := t.Resource; {
	case t.Kind == ir.Sampler:
		return sampler
	case r.Buffer == ir.Constant:
		return uniformBuffer
	case t.Kind == ir.Buffer:
		return storageBuffer
	case r.Dim == ir.DimBuffer && r.Writable:
		return storageTexels
	case r.Dim == ir.DimBuffer:
		return uniformTexels
	case r.Writable:
		return storageImage
	case r.Combined:
		return combinedImage
	}
	return sampledImage
}

// descriptorCount returns the length of a global's binding, to which so many resources are bound.
func descriptorCount(g *ir.Global, bound int) int {
	if g.Type().Len == ir.Unsized {
		return bound
	}
	return max(g.Type().Leaves(), 1)
}

// bindings returns the layout of the one descriptor set, if the device can hold it.
func (p *program) bindings(bound [][]*engine.Resource) (list []layoutBinding, err error) {
	var used [numClasses]uint32
	for i, g := range p.resources {
		add := func(at ir.Binding) {
			b := layoutBinding{binding: uint32(at.Index), descriptorType: descriptorType(g.Handle()), count: uint32(descriptorCount(g, len(bound[i]))), stages: computeStage}
			used[descriptorTypes[b.descriptorType].class] += b.count
			if list = append(list, b); b.descriptorType == combinedImage {
				used[samplers] += b.count
			}
		}
		if g != p.push {
			add(g.Binding)
		}
		if g.Flags&ir.HasCounter != 0 {
			add(g.Counter)
		}
	}
	for class, limit := range p.device.limits.descriptors {
		if used[class] > limit {
			return nil, fmt.Errorf("the shader has %d %s, and %s allows %d", used[class], classNames[class], p.device.name, limit)
		}
	}
	return list, nil
}

// bindSet uploads the resources, and binds a set of their descriptors.
func (r *run) bindSet(bound [][]*engine.Resource) {
	sizes := []poolSize{{storageBuffer, 1}} // a pool cannot be empty
	for _, b := range r.pipeline.bindings {
		sizes = append(sizes, poolSize{b.descriptorType, b.count})
	}
	pool := create(&r.scope, "DescriptorPool", &poolInfo{header: header{kind: kindDescriptorPool}, sets: 1, sizes: listOf(sizes...)})
	info := &setInfo{header{kind: kindSet}, pool, listOf(r.pipeline.setLayout)}
	r.try("AllocateDescriptorSets", r.device.logical, uintptr(unsafe.Pointer(info)), uintptr(unsafe.Pointer(&r.set)))
	for i, g := range r.program.resources {
		for _, resource := range bound[i] {
			r.written[resource] = r.written[resource] || g.Handle().Resource.Writable
		}
	}
	for i, g := range r.program.resources {
		if g == r.program.push {
			data := resized(bound[i][0].Data, pushSize(g))
			r.do("CmdPushConstants", r.commands, r.pipeline.layout, computeStage, 0, uintptr(len(data)), uintptr(unsafe.Pointer(&data[0])))
			continue
		}
		for j := range descriptorCount(g, len(bound[i])) {
			resource := &engine.Resource{}
			if j < len(bound[i]) {
				resource = bound[i][j]
			}
			if r.bindResource(g, j, resource); r.err != nil {
				r.err = fmt.Errorf("%s: %w", g.Name, r.err)
				return
			}
		}
	}
	r.do("CmdBindDescriptorSets", r.commands, computePoint, r.pipeline.layout, 0, 1, uintptr(unsafe.Pointer(&r.set)), 0, 0)
}

func (r *run) bindResource(g *ir.Global, element int, resource *engine.Resource) {
	t, state := g.Handle(), r.program.samplerState(g, resource.Sampler)
	w := &descriptorWrite{header: header{kind: kindWrite}, set: r.set, binding: uint32(g.Binding.Index), element: uint32(element), count: 1, descriptorType: descriptorType(t)}
	switch w.descriptorType {
	case uniformBuffer, storageBuffer:
		w.buffer = &bufferDescriptor{buffer: r.buffer(t, resource), size: wholeSize}
	case uniformTexels, storageTexels:
		w.texels = new(r.once(t, resource, r.texelBuffer))
	case sampler:
		w.image = &imageDescriptor{sampler: r.sampler(state, t.Resource.Depth)}
	default:
		w.image = &imageDescriptor{view: r.once(t, resource, r.image), layout: generalLayout}
		if w.descriptorType == combinedImage {
			w.image.sampler = r.sampler(state, r.program.compared[t])
		}
	}
	r.do("UpdateDescriptorSets", r.device.logical, 1, uintptr(unsafe.Pointer(w)), 0, 0)
	if g.Flags&ir.HasCounter != 0 {
		w.binding, w.buffer = uint32(g.Counter.Index), &bufferDescriptor{buffer: r.counter(resource), size: wholeSize}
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
