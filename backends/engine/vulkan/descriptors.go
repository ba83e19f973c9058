package vulkan

import (
	"fmt"
	"maps"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// A binding is a resource of a shader, with what one run binds to it.
type binding struct {
	*ir.Global
	shader  *shader
	members []*engine.Resource // one for each descriptor
	memory  []*engine.Resource // of the table of addresses: the buffers that it lists
	format  *ir.Format         // of a storage image, if its code declares one
}

func (b *binding) purpose() purpose { return b.shader.purposes[b.Global] }

// bind checks the resources that each shader is given, and returns the bindings of all.
func (p *program) bind(resources []map[string]*engine.Resource) (all []*binding, err error) {
	for i, s := range p.shaders {
		d := &engine.Dispatch{Resources: map[string]*engine.Resource{addressTable: {}}}
		maps.Copy(d.Resources, resources[i])
		bound, err := d.Bind(s.resources)
		if err != nil {
			return nil, err
		}
		for j, g := range s.resources {
			b := &binding{Global: g, shader: s, members: padded(g, bound[j])}
			b.format = p.device.formatToDeclare(b)
			if g == s.addresses {
				b.memory, err = d.Memory()
			}
			if err != nil {
				return nil, err
			}
			all = append(all, b)
		}
	}
	return all, p.device.checkFilters(all)
}

// padded returns a resource for each descriptor of a global. Those that are not given are empty.
func padded(g *ir.Global, given []*engine.Resource) []*engine.Resource {
	n := max(g.Type().Leaves(), 1)
	if g.Type().Len == ir.Unsized {
		n = len(given)
	}
	return slices.Concat(given, slices.Repeat([]*engine.Resource{{}}, max(n-len(given), 0)))[:n]
}

// The classes in which a device limits a stage's descriptors.
const (
	samplers = iota
	uniformBuffers
	storageBuffers
	sampledImages
	storageImages
	scenes
	numClasses
)

var classNames = [numClasses]string{
	"samplers", "constant buffers", "storage buffers", "textures", "storage images", "scenes",
}

func (d *device) descriptorLimits() [numClasses]uint32 {
	return [...]uint32{
		samplers:       d.limits.MaxPerStageDescriptorSamplers,
		uniformBuffers: d.limits.MaxPerStageDescriptorUniformBuffers,
		storageBuffers: d.limits.MaxPerStageDescriptorStorageBuffers,
		sampledImages:  d.limits.MaxPerStageDescriptorSampledImages,
		storageImages:  d.limits.MaxPerStageDescriptorStorageImages,
		scenes:         d.sceneLimits.MaxPerStageDescriptorAccelerationStructures,
	}
}

func descriptorType(t *ir.Type) (kind uint32, class int) {
	switch r := t.Resource; {
	case t.Kind == ir.Sampler:
		return vk.DescriptorTypeSampler, samplers
	case t.Kind == ir.Scene:
		return vk.DescriptorTypeAccelerationStructureKHR, scenes
	case r.Buffer == ir.Constant:
		return vk.DescriptorTypeUniformBuffer, uniformBuffers
	case t.Kind == ir.Buffer:
		return vk.DescriptorTypeStorageBuffer, storageBuffers
	case r.Dim == ir.DimBuffer && r.Writable:
		return vk.DescriptorTypeStorageTexelBuffer, storageImages
	case r.Dim == ir.DimBuffer:
		return vk.DescriptorTypeUniformTexelBuffer, sampledImages
	case r.Writable:
		return vk.DescriptorTypeStorageImage, storageImages
	case r.Combined:
		return vk.DescriptorTypeCombinedImageSampler, sampledImages
	}
	return vk.DescriptorTypeSampledImage, sampledImages
}

// signature returns what the pipeline for some bindings is made of, if the device can hold them.
func (p *program) signature(bindings []*binding) (signature, error) {
	sig := signature{formats: map[int]string{}}
	used := map[*shader][numClasses]uint32{}
	for _, b := range bindings {
		kind, class := descriptorType(b.Handle())
		counts, n := used[b.shader], count(b.members)
		add := func(at ir.Binding) {
			sig.bindings = append(sig.bindings, vk.DescriptorSetLayoutBinding{
				Binding: uint32(at.Index), DescriptorType: kind, DescriptorCount: n, StageFlags: b.shader.stages,
			})
			counts[class] += n
		}
		if b.Global != b.shader.push {
			add(b.Binding)
		}
		if b.Flags&ir.HasCounter != 0 {
			add(b.Counter)
		}
		if kind == vk.DescriptorTypeCombinedImageSampler {
			counts[samplers] += n
		}
		if b.format != nil && b.format.Name != b.Format {
			sig.formats[b.Binding.Index] = b.format.Name
		}
		used[b.shader] = counts
	}
	for _, s := range p.shaders {
		for class, limit := range p.device.descriptorLimits() {
			if n := used[s][class]; n > limit {
				return sig, fmt.Errorf("the shader has %d %s, and %s allows %d",
					n, classNames[class], p.device.name, limit)
			}
		}
	}
	return sig, nil
}

func (r *run) allocateSet(pl *pipeline) (set handle) {
	// A pool cannot be empty.
	sizes := []vk.DescriptorPoolSize{{Type: vk.DescriptorTypeStorageBuffer, DescriptorCount: 1}}
	for _, b := range pl.bindings {
		sizes = append(sizes, vk.DescriptorPoolSize{Type: b.DescriptorType, DescriptorCount: b.DescriptorCount})
	}
	pool := vk.DescriptorPoolCreateInfo{MaxSets: 1, PoolSizeCount: count(sizes), PPoolSizes: &sizes[0]}
	info := vk.DescriptorSetAllocateInfo{
		DescriptorPool:     create(&r.scope, "DescriptorPool", pool.Tagged()),
		DescriptorSetCount: 1,
		PSetLayouts:        &pl.setLayout,
	}.Tagged()
	r.try("AllocateDescriptorSets", r.device.logical, uintptr(unsafe.Pointer(info)), uintptr(unsafe.Pointer(&set)))
	return set
}

// describe uploads the resources, and returns the set of their descriptors.
func (r *run) describe(p *program, pl *pipeline, bindings []*binding) handle {
	for _, b := range bindings {
		r.hasHeap = r.hasHeap || b.ViewOf != ""
		if isStorageImage(b.Global) {
			for _, resource := range b.members {
				r.stored[r.imageKey(b, resource)] = true
			}
		}
	}
	set := r.allocateSet(pl)
	for _, b := range bindings {
		if b.Global == b.shader.push || r.err != nil {
			continue
		} else if b.Global == b.shader.addresses {
			b.members[0].Data = r.uploadMemory(b.memory)
		}
		for i, resource := range b.members {
			w := vk.WriteDescriptorSet{
				DstSet: set, DstBinding: uint32(b.Binding.Index), DstArrayElement: uint32(i), DescriptorCount: 1,
			}
			r.write(p, w.Tagged(), b, resource)
		}
		if r.err != nil {
			r.err = fmt.Errorf("%s: %w", b.Name, r.err)
		}
	}
	return set
}

// write uploads a resource, and completes and performs the write of its descriptor.
func (r *run) write(p *program, w *vk.WriteDescriptorSet, b *binding, resource *engine.Resource) {
	whole := func(buffer handle) *vk.DescriptorBufferInfo {
		return &vk.DescriptorBufferInfo{Buffer: buffer, Range: vk.WholeSize}
	}
	t := b.Handle()
	w.DescriptorType, _ = descriptorType(t)
	switch w.DescriptorType {
	case vk.DescriptorTypeUniformBuffer:
		w.PBufferInfo = whole(r.constantBuffer(t, resource))
	case vk.DescriptorTypeStorageBuffer:
		w.PBufferInfo = whole(r.storageBuffer(resource, t.Resource.Writable))
	case vk.DescriptorTypeUniformTexelBuffer, vk.DescriptorTypeStorageTexelBuffer:
		w.PTexelBufferView = new(r.texelBuffer(b, resource))
	case vk.DescriptorTypeAccelerationStructureKHR:
		scene, err := p.scene(resource.Scene)
		r.fail(err)
		w.PNext = unsafe.Pointer(vk.WriteDescriptorSetAccelerationStructureKHR{
			AccelerationStructureCount: 1, PAccelerationStructures: &scene,
		}.Tagged())
	case vk.DescriptorTypeSampler:
		w.PImageInfo = &vk.DescriptorImageInfo{Sampler: r.sampler(b, resource.Sampler)}
	default:
		w.PImageInfo = &vk.DescriptorImageInfo{ImageView: r.imageView(b, resource), ImageLayout: vk.ImageLayoutGeneral}
		if w.DescriptorType == vk.DescriptorTypeCombinedImageSampler {
			w.PImageInfo.Sampler = r.sampler(b, resource.Sampler)
		}
	}
	r.do("UpdateDescriptorSets", r.device.logical, 1, uintptr(unsafe.Pointer(w)), 0, 0)
	if b.Flags&ir.HasCounter != 0 {
		w.DstBinding, w.PBufferInfo = uint32(b.Counter.Index), whole(r.counter(resource))
		r.do("UpdateDescriptorSets", r.device.logical, 1, uintptr(unsafe.Pointer(w)), 0, 0)
	}
}

// push records the push constants, if there are any.
func (r *run) push(pl *pipeline, bindings []*binding) {
	for _, b := range bindings {
		if b.Global == b.shader.push {
			data := make([]byte, pushSize(b.Global))
			copy(data, b.members[0].Data)
			r.do("CmdPushConstants", r.commands, pl.layout, uintptr(b.shader.stages),
				0, uintptr(len(data)), uintptr(unsafe.Pointer(&data[0])))
		}
	}
}
