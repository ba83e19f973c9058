package vulkan

import (
	"cmp"
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
)

// scene returns the acceleration structure of a scene, which the program keeps. Nil is an empty one.
func (p *program) scene(scene *engine.Scene) (handle, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.scenes[scene] != 0 {
		return p.scenes[scene], nil
	}
	b := sceneBuilder{run: newRun(p.device), kept: &scope{device: p.device}}
	defer b.close()
	top := b.instances(cmp.Or(scene, &engine.Scene{}))
	b.submit(context.Background(), b.commands)
	if b.err != nil {
		b.kept.close()
		return 0, b.err
	}
	p.scenes[scene], p.objects.undo = top, append(p.objects.undo, b.kept.close)
	return top, nil
}

// A sceneBuilder records the commands that build a scene. What outlives them belongs to kept.
type sceneBuilder struct {
	*run
	kept *scope
}

// A part is a geometry as Vulkan builds it.
type part struct {
	geometry   *vk.AccelerationStructureGeometryKHR
	primitives int
}

// newPart returns a part whose data is one of the members of Vulkan's union.
func newPart[Data any](kind uint32, data *Data, primitives int) part {
	g := vk.AccelerationStructureGeometryKHR{GeometryType: kind}.Tagged()
	*(*Data)(unsafe.Pointer(&g.Geometry)) = *data
	return part{g, primitives}
}

// input uploads what a structure is built from.
func (b sceneBuilder) input(data []byte) vk.DeviceOrHostAddressConstKHR {
	buffer := b.upload(data, len(data), vk.BufferUsageAccelerationStructureBuildInputReadOnlyBitKHR)
	return vk.DeviceOrHostAddressConstKHR{DeviceAddress: b.bufferAddress(buffer.handle)}
}

func isFinite(xs ...float32) bool {
	return !slices.ContainsFunc(xs, func(x float32) bool { return x-x != 0 })
}

// absent is the point that makes Vulkan leave a triangle or a box out.
func absent() [3]float32 { return [3]float32{float32(math.NaN())} }

// triangles leaves out those that have an index out of range, or a vertex that is not finite.
func (b sceneBuilder) triangles(g engine.Geometry) part {
	vertices := append(slices.Clone(g.Vertices), absent())
	for i, v := range vertices {
		if !isFinite(v[:]...) {
			vertices[i] = absent()
		}
	}
	data := vk.AccelerationStructureGeometryTrianglesDataKHR{
		VertexFormat: vk.FormatR32G32B32Sfloat, VertexData: b.input(bytesOf(vertices)),
		VertexStride: uint64(unsafe.Sizeof(vertices[0])), MaxVertex: count(g.Vertices), IndexType: vk.IndexTypeNoneKHR,
	}.Tagged()
	corners := len(g.Vertices)
	if g.Indices != nil {
		indices := make([]uint32, len(g.Indices))
		for i, index := range g.Indices {
			indices[i] = min(index, data.MaxVertex)
		}
		data.IndexType, data.IndexData, corners = vk.IndexTypeUint32, b.input(bytesOf(indices)), len(indices)
	}
	if g.Transform != nil {
		data.TransformData = b.input(bytesOf(g.Transform[:]))
	}
	return newPart(vk.GeometryTypeTrianglesKHR, data, corners/3)
}

// boxes leaves out those that are not finite, or are inside out.
func (b sceneBuilder) boxes(g engine.Geometry) part {
	boxes := slices.Clone(g.Boxes)
	for i, box := range boxes {
		for axis := range box[0] {
			if least, most := box[0][axis], box[1][axis]; !isFinite(least, most) || least > most {
				boxes[i][0] = absent()
			}
		}
	}
	data := vk.AccelerationStructureGeometryAabbsDataKHR{
		Data: b.input(bytesOf(boxes)), Stride: uint64(unsafe.Sizeof(boxes[0])),
	}
	return newPart(vk.GeometryTypeAabbsKHR, data.Tagged(), len(boxes))
}

// mesh builds a mesh, and returns its address.
func (b sceneBuilder) mesh(geometries []engine.Geometry) uint64 {
	hasBoxes := slices.ContainsFunc(geometries, func(g engine.Geometry) bool { return len(g.Boxes) > 0 })
	parts, primitives := make([]part, len(geometries)), 0
	for i, g := range geometries {
		if !hasBoxes {
			parts[i] = b.triangles(g)
		} else if len(g.Vertices) == 0 {
			parts[i] = b.boxes(g)
		} else {
			b.failf("not supported: on the vulkan engine, a mesh with both triangles and boxes")
			return 0
		}
		parts[i].geometry.Flags = vk.GeometryNoDuplicateAnyHitInvocationBitKHR
		if !g.NonOpaque {
			parts[i].geometry.Flags |= vk.GeometryOpaqueBitKHR
		}
		primitives += parts[i].primitives
	}
	limits := b.device.sceneLimits
	if uint64(len(parts)) > limits.MaxGeometryCount || uint64(primitives) > limits.MaxPrimitiveCount {
		b.lack("a mesh of %d primitives in %d geometries", primitives, len(parts))
	}
	if primitives == 0 {
		return 0
	}
	structure := b.build(vk.AccelerationStructureTypeBottomLevelKHR, parts)
	return addressOf(&b.scope, "GetAccelerationStructureDeviceAddressKHR",
		vk.AccelerationStructureDeviceAddressInfoKHR{AccelerationStructure: structure}.Tagged())
}

// An instance record is a VkAccelerationStructureInstanceKHR, whose bit fields Go has no way to declare.
type instanceRecord struct {
	transform     engine.Transform
	idAndMask     uint32
	groupAndFlags uint32
	mesh          uint64 // 0 for one that no ray meets
}

// instances builds a scene with its meshes.
func (b sceneBuilder) instances(scene *engine.Scene) handle {
	const low, high = 1<<24 - 1, 24
	b.need(vk.AccelerationStructure)
	if uint64(len(scene.Instances)) > b.device.sceneLimits.MaxInstanceCount {
		b.lack("a scene of %d instances", len(scene.Instances))
	}
	meshes := make([]uint64, len(scene.Meshes))
	for i, geometries := range scene.Meshes {
		meshes[i] = b.mesh(geometries)
	}
	identity := &engine.Transform{{0: 1}, {1: 1}, {2: 1}}
	records := make([]instanceRecord, len(scene.Instances))
	for i, in := range scene.Instances {
		if in.Mesh < 0 || in.Mesh >= len(meshes) {
			b.failf("instance %d is of mesh %d, and the scene has %d", i, in.Mesh, len(meshes))
			return 0
		}
		records[i] = instanceRecord{
			transform: *cmp.Or(in.Transform, identity), mesh: meshes[in.Mesh],
			idAndMask: in.ID&low | uint32(in.Mask)<<high, groupAndFlags: in.HitGroup&low | uint32(in.Flags)<<high,
		}
		if !isInvertible(&records[i].transform) {
			records[i].transform, records[i].mesh = *identity, 0
		}
	}
	data := vk.AccelerationStructureGeometryInstancesDataKHR{Data: b.input(bytesOf(records))}
	all := newPart(vk.GeometryTypeInstancesKHR, data.Tagged(), len(records))
	return b.build(vk.AccelerationStructureTypeTopLevelKHR, []part{all})
}

func isInvertible(t *engine.Transform) bool {
	determinant := 0.0
	for i := range t {
		j, k := (i+1)%3, (i+2)%3
		determinant += float64(t[0][i]) * (float64(t[1][j])*float64(t[2][k]) - float64(t[1][k])*float64(t[2][j]))
	}
	return determinant != 0 && isFinite(slices.Concat(t[0][:], t[1][:], t[2][:])...)
}

// build makes an acceleration structure of a level, and records its building.
func (b sceneBuilder) build(level uint32, parts []part) handle {
	var geometries []vk.AccelerationStructureGeometryKHR
	var ranges []vk.AccelerationStructureBuildRangeInfoKHR
	var counts []uint32
	for _, p := range parts {
		geometries, counts = append(geometries, *p.geometry), append(counts, uint32(p.primitives))
		ranges = append(ranges, vk.AccelerationStructureBuildRangeInfoKHR{PrimitiveCount: uint32(p.primitives)})
	}
	info := vk.AccelerationStructureBuildGeometryInfoKHR{
		Type: level, Flags: vk.BuildAccelerationStructurePreferFastTraceBitKHR,
		Mode: vk.BuildAccelerationStructureModeBuildKHR, GeometryCount: count(geometries), PGeometries: first(geometries),
	}.Tagged()
	if b.device.has(vk.RayTracingPositionFetch) {
		info.Flags |= vk.BuildAccelerationStructureAllowDataAccessBitKHR
	}
	sizes := vk.AccelerationStructureBuildSizesInfoKHR{}.Tagged()
	b.do("GetAccelerationStructureBuildSizesKHR", b.device.logical, vk.AccelerationStructureBuildTypeDeviceKHR,
		uintptr(unsafe.Pointer(info)), uintptr(unsafe.Pointer(first(counts))), uintptr(unsafe.Pointer(sizes)))
	if b.err != nil {
		return 0
	}
	info.DstAccelerationStructure = create(b.kept, "AccelerationStructureKHR", vk.AccelerationStructureCreateInfoKHR{
		Type: level, Size: sizes.AccelerationStructureSize,
		Buffer: b.kept.deviceBuffer(int(sizes.AccelerationStructureSize), vk.BufferUsageAccelerationStructureStorageBitKHR),
	}.Tagged())
	b.fail(b.kept.err)
	align := uint64(b.device.sceneLimits.MinAccelerationStructureScratchOffsetAlignment)
	scratch := b.deviceBuffer(int(sizes.BuildScratchSize+align), vk.BufferUsageStorageBufferBit)
	info.ScratchData.DeviceAddress = roundUp(b.bufferAddress(scratch), align)
	b.barrier(allCommands, anyAccess)
	b.do("CmdBuildAccelerationStructuresKHR", b.commands, 1, uintptr(unsafe.Pointer(info)),
		uintptr(unsafe.Pointer(new(first(ranges)))))
	return info.DstAccelerationStructure
}

func roundUp(n, multiple uint64) uint64 { return (n + multiple - 1) / max(multiple, 1) * multiple }
