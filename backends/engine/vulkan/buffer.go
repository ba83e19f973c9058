package vulkan

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// shaderUsage lets a shader see a buffer as any but a constant one.
const shaderUsage = vk.BufferUsageStorageBufferBit |
	vk.BufferUsageUniformTexelBufferBit | vk.BufferUsageStorageTexelBufferBit

// A buffer holds bytes of the host's.
type buffer struct {
	handle        // where the device reaches them fastest
	host   handle // where the host does, which may be the same
	mapped []byte
	isKept bool
}

// A bufferKey is a resource as it is, or with its texels in another format.
type bufferKey struct {
	resource *engine.Resource
	conversion
	barred uint32 // the part of shaderUsage that the format does not allow
}

func (s *scope) newBuffer(size int, usage uint32) handle {
	usage |= vk.BufferUsageTransferSrcBit | vk.BufferUsageTransferDstBit
	if s.device.has(vk.BufferDeviceAddress) {
		usage |= vk.BufferUsageShaderDeviceAddressBit
	}
	// Vulkan has no empty buffers.
	return create(s, "Buffer", vk.BufferCreateInfo{Size: uint64(max(size, 1)), Usage: usage}.Tagged())
}

// deviceBuffer returns a buffer that the host need not reach.
func (s *scope) deviceBuffer(size int, usage uint32) handle {
	buffer := s.newBuffer(size, usage)
	s.allocate("Buffer", buffer, vk.MemoryPropertyDeviceLocalBit, 0)
	return buffer
}

// hostBuffer returns a buffer of zeros that the host reaches. Its mapped bytes are nil if the scope has failed.
func (s *scope) hostBuffer(size int, usage uint32) *buffer {
	h := s.newBuffer(size, usage)
	const coherent = vk.MemoryPropertyHostVisibleBit | vk.MemoryPropertyHostCoherentBit
	memory := s.allocate("Buffer", h, coherent|vk.MemoryPropertyHostCachedBit, coherent)
	var start *byte
	s.try("MapMemory", s.device.logical, memory, 0, uintptr(max(size, 1)), 0, uintptr(unsafe.Pointer(&start)))
	if s.err != nil {
		return &buffer{}
	}
	mapped := unsafe.Slice(start, max(size, 1))
	clear(mapped)
	return &buffer{handle: h, host: h, mapped: mapped}
}

// upload returns a buffer of a size that starts as data does, and goes on with zeros.
func (r *run) upload(data []byte, size int, usage uint32) *buffer {
	b := r.hostBuffer(size, usage)
	copy(b.mapped, data)
	if r.device.deviceType == vk.PhysicalDeviceTypeDiscreteGpu {
		b.handle = r.deviceBuffer(size, usage)
		r.copyBuffer(b.host, b.handle, len(b.mapped))
	}
	return b
}

func (r *run) copyBuffer(from, to handle, size int) {
	r.do("CmdCopyBuffer", r.commands, from, to, 1, uintptr(unsafe.Pointer(&vk.BufferCopy{Size: uint64(size)})))
}

// keep has a buffer's bytes passed on after the work. Each view of a heap may have its own copy of a slot,
// and one that the shader left alone must not undo what it wrote through another.
func (r *run) keep(b *buffer, receive func([]byte)) {
	if b.isKept {
		return
	}
	b.isKept = true
	if b.handle != b.host {
		r.downloads = append(r.downloads, func() { r.copyBuffer(b.handle, b.host, len(b.mapped)) })
	}
	var before []byte
	if r.hasHeap {
		before = slices.Clone(b.mapped)
	}
	r.fetches = append(r.fetches, func() {
		if !bytes.Equal(before, b.mapped) {
			receive(b.mapped)
		}
	})
}

func (r *run) checkLimit(n int, limit uint32, unit string) {
	if n > int(limit) {
		r.failf("%d %s are bound, and %s allows %d", n, unit, r.device.name, limit)
	}
}

// constantBuffer uploads a copy that stays constant, whatever is written under another name.
func (r *run) constantBuffer(t *ir.Type, resource *engine.Resource) handle {
	const register = 16 // a driver may count a part of one as out of bounds
	size := (max(t.Elem.Size(), 1) + register - 1) &^ (register - 1)
	r.checkLimit(size, r.device.limits.MaxUniformBufferRange, "bytes")
	return r.upload(resource.Data, size, vk.BufferUsageUniformBufferBit).handle
}

// storageBuffer uploads a structured or byte-address buffer.
func (r *run) storageBuffer(resource *engine.Resource, writable bool) handle {
	r.checkLimit(len(resource.Data), r.device.limits.MaxStorageBufferRange, "bytes")
	return r.sharedBuffer(bufferKey{resource: resource}, len(resource.Data), writable)
}

// sharedBuffer uploads a resource the first time that it is bound in this way.
func (r *run) sharedBuffer(key bufferKey, size int, writable bool) handle {
	b := r.buffers[key]
	if b == nil {
		b = r.upload(key.toDevice(key.resource.Data), size, shaderUsage&^key.barred)
		r.buffers[key] = b
	}
	if writable {
		r.keep(b, func(data []byte) { key.toHost(key.resource.Data, data) })
	}
	return b.handle
}

func (r *run) counter(resource *engine.Resource) handle {
	if r.counters[resource] == 0 {
		data := binary.LittleEndian.AppendUint32(nil, resource.Counter)
		b := r.upload(data, len(data), shaderUsage)
		r.keep(b, func(data []byte) { resource.Counter = binary.LittleEndian.Uint32(data) })
		r.counters[resource] = b.handle
	}
	return r.counters[resource]
}

// texelBuffer uploads a typed buffer, and returns its view.
func (r *run) texelBuffer(b *binding, resource *engine.Resource) handle {
	t, f := b.Handle(), r.device.formatFor(b, resource)
	host := hostFormat(t, resource)
	n := len(resource.Data) / host.Size()
	if n == 0 && r.device.has(vk.NullDescriptor) {
		return 0
	} else if n == 0 {
		resource, n = &engine.Resource{Data: make([]byte, host.Size())}, 1
	}
	r.checkLimit(n, r.device.limits.MaxTexelBufferElements, "texels")
	if !r.device.allows(f, t) {
		r.failf("%s has no typed buffer of the format %s", r.device.name, f.Name)
	}
	key, size := bufferKey{resource: resource, conversion: convert(host, f.Format)}, n*f.Size()
	if r.device.formatFeatures(f.id).BufferFeatures&vk.FormatFeatureStorageTexelBufferBit == 0 {
		key.barred = vk.BufferUsageStorageTexelBufferBit
	}
	if key.conversion == (conversion{}) {
		size = len(resource.Data) // as for any other view
	}
	buffer := r.sharedBuffer(key, size, t.Resource.Writable)
	info := vk.BufferViewCreateInfo{Buffer: buffer, Format: f.id, Range: uint64(n * f.Size())}
	return create(&r.scope, "BufferView", info.Tagged())
}
