package vulkan

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/ir"
)

// A tracer is a program of ray-tracing stages, which are one shader.
type tracer struct {
	*program
	entries []*ir.Func // the pipeline's stages
	// groups has those of the ray generation stage, of the misses, of the hits and of the callables, in turn.
	groups                  []vk.RayTracingShaderGroupCreateInfoKHR
	misses, hits, callables int
	depth                   int // the most traces and calls that may be under way at once
}

// LoadTrace implements engine.Tracer.
func (e Engine) LoadTrace(state *engine.RayPipeline, opts engine.Options) (_ engine.TraceProgram, err error) {
	defer reportPanic(&err)
	p, err := e.newProgram(vk.PipelineBindPointRayTracingKHR)
	if err != nil {
		return nil, err
	}
	// The guards depend on the device's limits.
	p.device, err = recentDevice()
	if err != nil {
		return nil, err
	}
	m, err := isolate(state.Module, opts.Constants)
	if err != nil {
		return nil, err
	}
	state, faults := withFaultStages(m, *state)
	t := &tracer{program: p, misses: len(state.Miss), hits: len(state.Hit), callables: len(state.Callable)}
	if err := t.findGroups(m, state); err != nil {
		return nil, err
	}
	keepEntries(t.entries...)
	if err := t.guard(m, faults); err != nil {
		return nil, err
	}
	err = t.add(m, opts, func(m *ir.Module) ([]byte, error) { return spirv.Emit(m, nil, spirv.Options{}) })
	if err != nil {
		return nil, err
	}
	t.build = t.newRayPipeline
	return t, t.settle()
}

func (t *tracer) findGroups(m *ir.Module, state *engine.RayPipeline) (err error) {
	// index returns the place of an entry point among the pipeline's stages.
	index := func(name string, stage ir.Stage) uint32 {
		if name == "" && stage != ir.RayGeneration {
			return vk.ShaderUnusedKHR
		}
		f, missing := engine.FindEntry(m, name, stage)
		err = cmp.Or(err, missing)
		// Lavapipe runs the same any-hit stage for all groups that share an intersection stage.
		if i := slices.Index(t.entries, f); i >= 0 && stage != ir.Intersection {
			return uint32(i)
		}
		t.entries = append(t.entries, f)
		return count(t.entries) - 1
	}
	add := func(kind, general uint32, hit engine.HitGroup) {
		t.groups = append(t.groups, *vk.RayTracingShaderGroupCreateInfoKHR{
			Type: kind, GeneralShader: general, ClosestHitShader: index(hit.Closest, ir.ClosestHit),
			AnyHitShader: index(hit.Any, ir.AnyHit), IntersectionShader: index(hit.Intersection, ir.Intersection),
		}.Tagged())
	}
	addGeneral := func(stage ir.Stage, names ...string) {
		for _, name := range names {
			if name == "" && stage != ir.RayGeneration {
				err = cmp.Or(err, fmt.Errorf("a %s stage has no name", stage))
			}
			add(vk.RayTracingShaderGroupTypeGeneralKHR, index(name, stage), engine.HitGroup{})
		}
	}
	addGeneral(ir.RayGeneration, state.RayGeneration)
	addGeneral(ir.Miss, state.Miss...)
	for _, hit := range state.Hit {
		if hit.Intersection == "" {
			add(vk.RayTracingShaderGroupTypeTrianglesHitGroupKHR, vk.ShaderUnusedKHR, hit)
		} else {
			add(vk.RayTracingShaderGroupTypeProceduralHitGroupKHR, vk.ShaderUnusedKHR, hit)
		}
	}
	addGeneral(ir.Callable, state.Callable...)
	return err
}

func (t *tracer) newRayPipeline(s *scope, pl *pipeline, modules []handle) {
	var stages []vk.PipelineShaderStageCreateInfo
	for _, f := range t.entries {
		stages = append(stages, t.shaders[0].stageInfo(modules[0], f.Entry.Stage, f.Entry.Name))
	}
	info := vk.RayTracingPipelineCreateInfoKHR{
		StageCount: count(stages), PStages: first(stages), GroupCount: count(t.groups), PGroups: first(t.groups),
		MaxPipelineRayRecursionDepth: uint32(t.depth), Layout: pl.layout,
		PDynamicState: vk.PipelineDynamicStateCreateInfo{
			DynamicStateCount: 1, PDynamicStates: new(uint32(vk.DynamicStateRayTracingPipelineStackSizeKHR)),
		}.Tagged(),
	}.Tagged()
	s.try("CreateRayTracingPipelinesKHR", s.device.logical, 0, 0,
		1, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&pl.object)))
}

// stackSize returns enough for the deepest nest of stages. Vulkan's default allows only two callables.
func (t *tracer) stackSize(pl *pipeline) uintptr {
	var largest uintptr
	for i, g := range t.groups {
		var size uintptr
		for shader, index := range [...]uint32{
			vk.ShaderGroupShaderGeneralKHR: g.GeneralShader, vk.ShaderGroupShaderClosestHitKHR: g.ClosestHitShader,
			vk.ShaderGroupShaderAnyHitKHR: g.AnyHitShader, vk.ShaderGroupShaderIntersectionKHR: g.IntersectionShader,
		} {
			if index != vk.ShaderUnusedKHR {
				size += uintptr(t.device.call("GetRayTracingShaderGroupStackSizeKHR", t.device.logical, pl.object,
					uintptr(i), uintptr(shader)))
			}
		}
		largest = max(largest, size)
	}
	return largest * uintptr(1+t.depth)
}

// Trace implements engine.TraceProgram.
func (t *tracer) Trace(ctx context.Context, launch *engine.Trace) error {
	limits, size := &t.device.limits, launch.Size
	var sides [3]uint32
	for i := range sides {
		invocations := uint64(limits.MaxComputeWorkGroupCount[i]) * uint64(limits.MaxComputeWorkGroupSize[i])
		sides[i] = uint32(min(invocations, math.MaxInt32))
	}
	most := t.device.rayLimits.MaxRayDispatchInvocationCount
	if slices.Min(size[:]) < 0 || exceedsAll(size, sides, most) {
		return fmt.Errorf("cannot launch %d x %d x %d rays; %s allows %d in all",
			size[0], size[1], size[2], t.device.name, most)
	}
	faults := make([]uint32, len(faultTexts))
	resources := map[string]*engine.Resource{faultsName: {Data: bytesOf(faults)}}
	maps.Copy(resources, launch.Resources)
	prepare := func(r *run, pl *pipeline) func() {
		tables, stack := t.uploadTables(r, pl, reachableGroups(resources)), t.stackSize(pl)
		return func() {
			r.do("CmdSetRayTracingPipelineStackSizeKHR", r.commands, stack)
			r.do("CmdTraceRaysKHR", r.commands, uintptr(unsafe.Pointer(tables[0])), uintptr(unsafe.Pointer(tables[1])),
				uintptr(unsafe.Pointer(tables[2])), uintptr(unsafe.Pointer(tables[3])),
				uintptr(size[0]), uintptr(size[1]), uintptr(size[2]))
		}
	}
	err := t.run(ctx, job{resources: []map[string]*engine.Resource{resources}, prepare: prepare})
	if i := slices.Index(faults, 1); err == nil && fault(i) == tooDeep {
		return fmt.Errorf("a ray %s: the limit is %d", faultTexts[i], t.depth)
	} else if err == nil && i >= 0 {
		return fmt.Errorf("a ray %s", faultTexts[i])
	}
	return err
}

// reachableGroups returns one more than the last hit group that a ray can ask for in any of the scenes.
func reachableGroups(resources map[string]*engine.Resource) (n int) {
	const ofRay = 15 // its contribution and its multiplier have four bits
	for _, whole := range resources {
		for _, r := range append([]*engine.Resource{whole}, cmp.Or(whole, &engine.Resource{}).Elements...) {
			if r == nil || r.Scene == nil || r.Scene.Check() != nil {
				continue
			}
			for _, in := range r.Scene.Instances {
				n = max(n, 1+int(in.HitGroup)+ofRay*max(len(r.Scene.Meshes[in.Mesh]), 1))
			}
		}
	}
	return n
}

// uploadTables returns the four shader binding tables. That of the hits goes on with its last group, which is
// a fault's. An empty one has records of zeros, which run nothing.
func (t *tracer) uploadTables(r *run, pl *pipeline, reachable int) (tables [4]*vk.StridedDeviceAddressRegionKHR) {
	limits := t.device.rayLimits
	size, align := int(limits.ShaderGroupHandleSize), uint64(limits.ShaderGroupBaseAlignment)
	stride := roundUp(uint64(size), uint64(limits.ShaderGroupHandleAlignment))
	handles := make([]byte, len(t.groups)*size)
	r.try("GetRayTracingShaderGroupHandlesKHR", t.device.logical, pl.object, 0, uintptr(len(t.groups)),
		uintptr(len(handles)), uintptr(unsafe.Pointer(&handles[0])))
	for i, table := range [...]struct{ groups, records int }{
		{1, 1}, {t.misses, max(t.misses, 1)}, {t.hits, max(t.hits, reachable, 1)}, {t.callables, max(t.callables, 1)},
	} {
		region := &vk.StridedDeviceAddressRegionKHR{Stride: stride, Size: uint64(table.records) * stride}
		r.fail(engine.CheckRoom("the table of hit groups", int64(region.Size)))
		b := r.hostBuffer(int(region.Size+align), vk.BufferUsageShaderBindingTableBitKHR)
		start := r.bufferAddress(b.handle)
		region.DeviceAddress = roundUp(start, align)
		for record := 0; r.err == nil && table.groups > 0 && record < table.records; record++ {
			group := min(record, table.groups-1)
			copy(b.mapped[region.DeviceAddress-start+uint64(record)*stride:], handles[group*size:][:size])
		}
		tables[i], handles = region, handles[table.groups*size:]
	}
	return tables
}
