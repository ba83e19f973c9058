package vulkan

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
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
	contents := cmp.Or(scene, &engine.Scene{})
	if err := contents.Check(); err != nil {
		return 0, err
	}
	b := sceneBuilder{run: newRun(p.device), kept: &scope{device: p.device}}
	defer b.close()
	top := b.instances(contents)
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

// Vulkan can mark a triangle, a box or an instance as inactive, but lavapipe then loses others of the scene.
// So what no ray should meet is shrunk to a point instead.

// triangles shrinks those that have a vertex that is not finite.
func (b sceneBuilder) triangles(g engine.Geometry) part {
	vertices, indices := append(slices.Clone(g.Vertices), [3]float32{}), slices.Clone(g.Indices)
	for i := 0; g.Indices == nil && i < len(g.Vertices); i++ {
		indices = append(indices, uint32(i))
	}
	point := count(g.Vertices)
	for corners := range slices.Chunk(indices, 3) {
		if slices.ContainsFunc(corners, func(i uint32) bool { return !isFinite(vertices[i][:]...) }) {
			corners[0], corners[1], corners[2] = point, point, point
		}
	}
	data := vk.AccelerationStructureGeometryTrianglesDataKHR{
		VertexFormat: vk.FormatR32G32B32Sfloat, VertexData: b.input(bytesOf(vertices)),
		VertexStride: uint64(unsafe.Sizeof(vertices[0])), MaxVertex: point,
		IndexType: vk.IndexTypeUint32, IndexData: b.input(bytesOf(indices)),
	}.Tagged()
	if g.Transform != nil {
		data.TransformData = b.input(bytesOf(g.Transform[:]))
	}
	return newPart(vk.GeometryTypeTrianglesKHR, data, len(indices)/3)
}

// boxes shrinks those that are not finite, or are inside out. A ray can meet a box with no size, so it lies far off.
func (b sceneBuilder) boxes(g engine.Geometry) part {
	boxes, far := slices.Clone(g.Boxes), [3]float32{math.Pi * 1e9, math.E * 1e9, math.Sqrt2 * 1e9}
	for i, box := range boxes {
		for axis := range box[0] {
			if least, most := box[0][axis], box[1][axis]; !isFinite(least, most) || least > most {
				boxes[i] = [2][3]float32{far, far}
			}
		}
	}
	data := vk.AccelerationStructureGeometryAabbsDataKHR{
		Data: b.input(bytesOf(boxes)), Stride: uint64(unsafe.Sizeof(boxes[0])),
	}
	return newPart(vk.GeometryTypeAabbsKHR, data.Tagged(), len(boxes))
}

// mesh builds a mesh, and returns its address, or 0 if it is empty.
func (b sceneBuilder) mesh(geometries []engine.Geometry) uint64 {
	hasBoxes := slices.ContainsFunc(geometries, func(g engine.Geometry) bool { return len(g.Boxes) > 0 })
	parts, primitives := make([]part, len(geometries)), 0
	for i, g := range geometries {
		if !hasBoxes {
			parts[i] = b.triangles(g)
		} else if len(g.Vertices) == 0 || len(g.Boxes) > 0 {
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
	mesh          uint64
}

// instances builds a scene with its meshes.
func (b sceneBuilder) instances(scene *engine.Scene) handle {
	const high = 24
	if uint64(len(scene.Instances)) > b.device.sceneLimits.MaxInstanceCount {
		b.lack("a scene of %d instances", len(scene.Instances))
	}
	meshes := make([]uint64, len(scene.Meshes))
	for i, geometries := range scene.Meshes {
		meshes[i] = b.mesh(geometries)
	}
	identity := &engine.Transform{{0: 1}, {1: 1}, {2: 1}}
	point := sync.OnceValue(func() uint64 { return b.mesh([]engine.Geometry{{Vertices: make([][3]float32, 3)}}) })
	records := make([]instanceRecord, len(scene.Instances))
	for i, in := range scene.Instances {
		records[i] = instanceRecord{
			transform: *cmp.Or(in.Transform, identity), mesh: meshes[in.Mesh],
			idAndMask: in.ID | uint32(in.Mask)<<high, groupAndFlags: in.HitGroup | uint32(in.Flags)<<high,
		}
		if in.Mask == 0 || records[i].mesh == 0 || !isInvertible(&records[i].transform) {
			records[i] = instanceRecord{transform: *identity, idAndMask: 1 << high, mesh: point()}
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
		Mode:          vk.BuildAccelerationStructureModeBuildKHR,
		GeometryCount: count(geometries), PGeometries: first(geometries),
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
	storage := b.kept.deviceBuffer(int(sizes.AccelerationStructureSize),
		vk.BufferUsageAccelerationStructureStorageBitKHR)
	info.DstAccelerationStructure = create(b.kept, "AccelerationStructureKHR", vk.AccelerationStructureCreateInfoKHR{
		Type: level, Size: sizes.AccelerationStructureSize, Buffer: storage,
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
