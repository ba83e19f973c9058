package vulkan

import (
	"fmt"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// findLimits asks for the limits that come with features. It comes after findFeatures.
func (d *device) findLimits() {
	d.wave = propertiesOf(d, vk.PhysicalDeviceSubgroupProperties{}.Tagged(), true)
	d.waveSizes = propertiesOf(d, vk.PhysicalDeviceSubgroupSizeControlProperties{}.Tagged(),
		d.has(vk.SubgroupSizeControl))
	d.meshLimits = propertiesOf(d, vk.PhysicalDeviceMeshShaderPropertiesEXT{}.Tagged(), d.has(vk.MeshShader))
	d.sceneLimits = propertiesOf(d, vk.PhysicalDeviceAccelerationStructurePropertiesKHR{}.Tagged(),
		d.has(vk.AccelerationStructure))
	d.rayLimits = propertiesOf(d, vk.PhysicalDeviceRayTracingPipelinePropertiesKHR{}.Tagged(),
		d.has(vk.RayTracingPipeline))
}

// propertiesOf returns a structure, which it fills in if the device knows it.
func propertiesOf[T any](d *device, properties *T, isKnown bool) *T {
	if isKnown {
		all := vk.PhysicalDeviceProperties2{PNext: unsafe.Pointer(properties)}.Tagged()
		d.call("GetPhysicalDeviceProperties2", d.physical, uintptr(unsafe.Pointer(all)))
	}
	return properties
}

// lacks lists what a shader asks beyond the device. A driver may crash on any of it.
func (d *device) lacks(s *shader) []string {
	if missing := d.missingFeatures(s); missing != nil {
		return missing // without a feature, its limits are all zero
	}
	main := s.module.Entries()[0]
	list := d.lacksForWaves(main.Entry, s)
	size := main.Entry.GroupSize
	if sides, total := d.groupLimits(main.Entry.Stage); total != 0 && exceedsAll(size, sides, total) {
		list = append(list, fmt.Sprintf("a workgroup of %d x %d x %d", size[0], size[1], size[2]))
	}
	for _, u := range d.uses(s, main) {
		if u.n > int(u.limit) {
			list = append(list, fmt.Sprintf(u.what+" (it has %d)", u.n, u.limit))
		}
	}
	return list
}

func (d *device) groupLimits(stage ir.Stage) (sides [3]uint32, total uint32) {
	switch stage {
	case ir.Compute:
		return d.limits.MaxComputeWorkGroupSize, d.limits.MaxComputeWorkGroupInvocations
	case ir.Amplification:
		return d.meshLimits.MaxTaskWorkGroupSize, d.meshLimits.MaxTaskWorkGroupInvocations
	case ir.Mesh:
		return d.meshLimits.MaxMeshWorkGroupSize, d.meshLimits.MaxMeshWorkGroupInvocations
	}
	return sides, 0
}

// A use is how much a shader takes of something that a device limits.
type use struct {
	what  string // with a %d for n
	n     int
	limit uint32
}

func (d *device) uses(s *shader, main *ir.Func) []use {
	const (
		shared  = "groupshared memory of %d bytes"
		inputs  = "inputs of %d components"
		outputs = "outputs of %d components"
		most    = "%d output vertices"
	)
	l, mesh, entry := &d.limits, d.meshLimits, main.Entry
	in, out, vertices := components(main, false), components(main, true), entry.Mode(ir.OutputVertices).N
	list := []use{{"%d clip and cull distances", distances(main), l.MaxCombinedClipAndCullDistances}}
	if s.push != nil {
		list = append(list, use{"a block of %d bytes of push constants", pushSize(s.push), l.MaxPushConstantsSize})
	}
	return append(list, [ir.NumStages][]use{
		ir.Compute: {{shared, sharedSize(s.module), l.MaxComputeSharedMemorySize}},
		ir.Vertex: {
			{inputs, in, perLocation * l.MaxVertexInputAttributes},
			{outputs, out, l.MaxVertexOutputComponents},
		},
		ir.Hull: {
			{inputs, in, l.MaxTessellationControlPerVertexInputComponents},
			{outputs, out, l.MaxTessellationControlPerVertexOutputComponents},
			{most, vertices, l.MaxTessellationPatchSize},
		},
		ir.Domain: {
			{inputs, in, l.MaxTessellationEvaluationInputComponents},
			{outputs, out, l.MaxTessellationEvaluationOutputComponents},
		},
		ir.Geometry: {
			{inputs, in, l.MaxGeometryInputComponents},
			{outputs, out, l.MaxGeometryOutputComponents},
			{most, vertices, l.MaxGeometryOutputVertices},
			{"%d instances", entry.Mode(ir.Instances).N, l.MaxGeometryShaderInvocations},
		},
		ir.Amplification: {{shared, sharedSize(s.module), mesh.MaxTaskPayloadAndSharedMemorySize}},
		ir.Mesh: {
			{shared, sharedSize(s.module), mesh.MaxMeshSharedMemorySize},
			{outputs, out, mesh.MaxMeshOutputComponents},
			{most, vertices, mesh.MaxMeshOutputVertices},
			{"%d output primitives", entry.Mode(ir.OutputPrimitives).N, mesh.MaxMeshOutputPrimitives},
		},
		ir.Fragment: {{inputs, in, l.MaxFragmentInputComponents}},
	}[entry.Stage]...)
}

const perLocation = 4 // components

// components returns those of all locations up to the last input, or output, of an entry point.
func components(f *ir.Func, outputs bool) (n int) {
	for _, v := range varyingsOf(f, outputs) {
		if v.Builtin == ir.NoBuiltin {
			n = max(n, perLocation*(v.Location+locations(v.one)))
		}
	}
	return n
}

func distances(f *ir.Func) (n int) {
	for _, v := range varyingsOf(f, true) {
		if v.Builtin == ir.ClipDistance || v.Builtin == ir.CullDistance {
			n += v.one.Len
		}
	}
	return n
}

// exceedsAll is exceeds with a limit on the product too.
func exceedsAll(size [3]int, limit [3]uint32, total uint32) bool {
	return exceeds(size, limit) || float64(size[0])*float64(size[1])*float64(size[2]) > float64(total)
}

func exceeds(size [3]int, limit [3]uint32) bool {
	return size[0] > int(limit[0]) || size[1] > int(limit[1]) || size[2] > int(limit[2])
}

// sharedSize returns the bytes of a module's groupshared memory.
func sharedSize(m *ir.Module) (size int) {
	for _, g := range m.Globals {
		if g.Length != nil && g.Space() == ir.Workgroup {
			size += m.Count(g.Length) * g.Type().Elem.PackedSize()
		} else if g.Space() == ir.Workgroup {
			size += g.Type().PackedSize()
		}
	}
	return size
}
