package vulkan

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

func (r *run) newBuffer(size int, usage uint32) handle {
	usage |= vk.BufferUsageTransferSrcBit | vk.BufferUsageTransferDstBit
	if r.addressable {
		usage |= vk.BufferUsageShaderDeviceAddressBit
	}
	return create(&r.scope, "Buffer", vk.BufferCreateInfo{Size: uint64(size), Usage: usage}.Tagged())
}

// hostBuffer returns a buffer that holds data, and its memory. Vulkan has no empty buffers.
func (r *run) hostBuffer(data []byte, usage uint32) (handle, []byte) {
	buffer := r.newBuffer(len(data), usage)
	const coherent = vk.MemoryPropertyHostVisibleBit | vk.MemoryPropertyHostCoherentBit
	memory := r.allocate("Buffer", buffer, coherent|vk.MemoryPropertyHostCachedBit, coherent)
	var first *byte
	r.try("MapMemory", r.device.logical, memory, 0, uintptr(len(data)), 0, uintptr(unsafe.Pointer(&first)))
	if r.err != nil {
		return 0, nil
	}
	mapped := unsafe.Slice(first, len(data))
	copy(mapped, data)
	return buffer, mapped
}

// upload returns a buffer that holds data, where the shader reaches it fastest. If fetch is not
// nil, it gets the bytes after the dispatch.
func (r *run) upload(data []byte, descriptorType uint32, fetch func([]byte)) handle {
	usage := descriptorTypes[descriptorType].usage
	host, mapped := r.hostBuffer(data, usage)
	if fetch != nil {
		r.fetch(mapped, fetch)
	}
	if r.device.deviceType != vk.PhysicalDeviceTypeDiscreteGpu {
		return host
	}
	buffer := r.newBuffer(len(data), usage)
	r.allocate("Buffer", buffer, vk.MemoryPropertyDeviceLocalBit, 0)
	transfer := func(from, to handle) {
		whole := &vk.BufferCopy{Size: uint64(len(data))}
		r.do("CmdCopyBuffer", r.commands, from, to, 1, uintptr(unsafe.Pointer(whole)))
	}
	transfer(host, buffer)
	if fetch != nil {
		r.downloads = append(r.downloads, func() { transfer(buffer, host) })
	}
	return buffer
}

// fetch has the bytes of a host buffer passed on after the dispatch. Each view of a heap may have its own copy of
// a slot, and one that the shader left alone must not undo what it wrote through another.
func (r *run) fetch(mapped []byte, receive func([]byte)) {
	var before []byte
	if slices.ContainsFunc(r.program.resources, func(g *ir.Global) bool { return g.ViewOf != "" }) {
		before = slices.Clone(mapped)
	}
	r.fetches = append(r.fetches, func() {
		if !bytes.Equal(before, mapped) {
			receive(mapped)
		}
	})
}

func (r *run) checkLimit(n int, limit uint32, unit string) {
	if n > int(limit) {
		r.err = cmp.Or(r.err, fmt.Errorf("%d %s are bound, and %s allows %d", n, unit, r.device.name, limit))
	}
}

// buffer uploads a constant, structured or byte-address buffer.
func (r *run) buffer(t *ir.Type, resource *engine.Resource) handle {
	if t.Resource.Buffer == ir.Constant {
		const register = 16 // a driver may count a part of one as out of bounds
		size := (max(t.Elem.Size(), 1) + register - 1) &^ (register - 1)
		r.checkLimit(size, r.device.limits.MaxUniformBufferRange, "bytes")
		return r.upload(resized(resource.Data, size), vk.DescriptorTypeUniformBuffer, nil)
	}
	r.checkLimit(len(resource.Data), r.device.limits.MaxStorageBufferRange, "bytes")
	data := resized(resource.Data, max(len(resource.Data), 1))
	if !r.written[resource] {
		return r.upload(data, vk.DescriptorTypeStorageBuffer, nil)
	}
	if r.storage[resource] == 0 {
		fetch := func(data []byte) { copy(resource.Data, data) }
		r.storage[resource] = r.upload(data, vk.DescriptorTypeStorageBuffer, fetch)
	}
	return r.storage[resource]
}

func (r *run) counter(resource *engine.Resource) handle {
	before := resource.Counter
	return r.upload(binary.LittleEndian.AppendUint32(nil, before), vk.DescriptorTypeStorageBuffer, func(data []byte) {
		if after := binary.LittleEndian.Uint32(data); after != before {
			resource.Counter = after
		}
	})
}

// texelBuffer uploads a typed buffer, and returns its view.
func (r *run) texelBuffer(t *ir.Type, resource *engine.Resource) handle {
	f, n := formatOf(t), max(len(resource.Data)/t.Elem.Size(), 1)
	r.checkLimit(n, r.device.limits.MaxTexelBufferElements, "texels")
	var fetch func([]byte)
	if t.Resource.Writable {
		fetch = func(data []byte) { f.decode(resource.Data, data, t.Elem) }
	}
	buffer := r.upload(f.encode(resource.Data, t.Elem, n), descriptorType(t), fetch)
	info := vk.BufferViewCreateInfo{Buffer: buffer, Format: f.id, Range: vk.WholeSize}
	return create(&r.scope, "BufferView", info.Tagged())
}
