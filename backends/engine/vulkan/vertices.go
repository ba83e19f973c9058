package vulkan

import (
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// A vertexInput is an input of the vertex stage. Each has a buffer of its own.
type vertexInput struct {
	attribute int // its location in the source, by which a draw gives it
	location  int
	t         *ir.Type
}

func (in vertexInput) size() int { return rows(in.t) * rowType(in.t).Size() }

// vertexInputs returns the inputs of a vertex stage, and packs their locations.
func vertexInputs(f *ir.Func) (inputs []vertexInput) {
	next := 0
	for _, in := range varyingsOf(f, false) {
		if in.Builtin == ir.NoBuiltin {
			inputs = append(inputs, vertexInput{in.Location, next, in.one})
			in.Location, next = next, next+locations(in.one)
		}
	}
	return inputs
}

// vertexFormats holds the format of one number of each scalar. Vulkan numbers its formats so that
// those of two, three and four follow in equal steps.
var vertexFormats = [...]struct{ one, two uint32 }{
	ir.I16: {vk.FormatR16Sint, vk.FormatR16G16Sint},
	ir.U16: {vk.FormatR16Uint, vk.FormatR16G16Uint},
	ir.F16: {vk.FormatR16Sfloat, vk.FormatR16G16Sfloat},
	ir.I32: {vk.FormatR32Sint, vk.FormatR32G32Sint},
	ir.U32: {vk.FormatR32Uint, vk.FormatR32G32Uint},
	ir.F32: {vk.FormatR32Sfloat, vk.FormatR32G32Sfloat},
	ir.I64: {vk.FormatR64Sint, vk.FormatR64G64Sint},
	ir.U64: {vk.FormatR64Uint, vk.FormatR64G64Uint},
	ir.F64: {vk.FormatR64Sfloat, vk.FormatR64G64Sfloat},
}

// vertexLayout says how the inputs lie in their buffers. The bits of perInstance follow the inputs.
func (p *painter) vertexLayout(s *scope, perInstance uint64) *vk.PipelineVertexInputStateCreateInfo {
	var buffers []vk.VertexInputBindingDescription
	var attributes []vk.VertexInputAttributeDescription
	for i, in := range p.inputs {
		rate, row := uint32(vk.VertexInputRateVertex), rowType(in.t)
		if perInstance>>i&1 != 0 {
			rate = vk.VertexInputRateInstance
		}
		buffers = append(buffers, vk.VertexInputBindingDescription{
			Binding: uint32(i), Stride: uint32(in.size()), InputRate: rate,
		})
		formats := vertexFormats[row.Scalar]
		format := formats.one + uint32(row.Lanes()-1)*(formats.two-formats.one)
		if s.device.formatFeatures(format).BufferFeatures&vk.FormatFeatureVertexBufferBit == 0 {
			s.lack("an attribute of type %s", row)
		}
		for j := range rows(in.t) {
			attributes = append(attributes, vk.VertexInputAttributeDescription{
				Location: uint32(in.location + j*locations(row)), Binding: uint32(i),
				Format: format, Offset: uint32(j * row.Size()),
			})
		}
	}
	return vk.PipelineVertexInputStateCreateInfo{
		VertexBindingDescriptionCount: count(buffers), PVertexBindingDescriptions: first(buffers),
		VertexAttributeDescriptionCount: count(attributes), PVertexAttributeDescriptions: first(attributes),
	}.Tagged()
}

// perInstance returns a bit for each input that a draw gives for each instance.
func (p *painter) perInstance(d *engine.Draw) (set uint64) {
	for i, in := range p.inputs {
		set |= uint64(flag(d.Attributes[in.attribute].PerInstance)) << i
	}
	return set
}

// maxPadding bounds the zeros after an attribute. What lies beyond is left to the device's robust access.
const maxPadding = 16 << 20

// drawVertices uploads the attributes and the indices, and returns what draws them.
func (p *painter) drawVertices(r *run, d *engine.Draw) func() {
	vertices := d.Vertices
	if len(d.Indices) > 0 {
		greatest, limit := slices.Max(d.Indices), r.device.limits.MaxDrawIndexedIndexValue
		if greatest > limit {
			r.lack("an index above %d", limit)
		}
		vertices = int(greatest) + 1
	}
	var buffers []handle
	for _, in := range p.inputs {
		a, n := d.Attributes[in.attribute], vertices
		if a.PerInstance {
			n = d.Instances
		}
		size := min(n*in.size(), len(a.Data)+maxPadding)
		buffers = append(buffers, r.upload(a.Data, size, vk.BufferUsageVertexBufferBit).handle)
	}
	indices := r.upload(bytesOf(d.Indices), len(bytesOf(d.Indices)), vk.BufferUsageIndexBufferBit)
	return func() {
		if offsets := make([]uint64, len(buffers)); buffers != nil {
			r.do("CmdBindVertexBuffers", r.commands, 0, uintptr(len(buffers)),
				uintptr(unsafe.Pointer(&buffers[0])), uintptr(unsafe.Pointer(&offsets[0])))
		}
		if d.Indices == nil {
			r.do("CmdDraw", r.commands, uintptr(d.Vertices), uintptr(d.Instances), 0, 0)
		} else if len(d.Indices) > 0 {
			r.do("CmdBindIndexBuffer", r.commands, indices.handle, 0, vk.IndexTypeUint32)
			r.do("CmdDrawIndexed", r.commands, uintptr(len(d.Indices)), uintptr(d.Instances), 0, 0, 0)
		}
	}
}
