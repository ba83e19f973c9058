package spirv

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

var (
	rayPipelines   = feature{spv.CapabilityRayTracingKHR, "SPV_KHR_ray_tracing", never}
	rayPipelinesNV = feature{spv.CapabilityRayTracingNV, "SPV_NV_ray_tracing", never}
	rayQueries     = feature{spv.CapabilityRayQueryKHR, "SPV_KHR_ray_query", never}
	motionBlur     = feature{spv.CapabilityRayTracingMotionBlurNV, "SPV_NV_ray_tracing_motion_blur", never}
	micromaps      = feature{spv.CapabilityRayTracingOpacityMicromapKHR, "SPV_EXT_opacity_micromap", never}
)

// Rays with these flags need a capability.
const (
	skipFlags      = spv.RayFlagsSkipTrianglesKHR | spv.RayFlagsSkipAABBsKHR
	micromapsFlags = spv.RayFlagsForceOpacityMicromap2StateKHR
)

// rays is what the emitter knows of ray tracing in its module.
type rays struct {
	outgoing map[outgoing]*variable
	hasScene bool
}

// An outgoing names the variable through which data of one type goes to another stage.
type outgoing struct {
	class word
	t     *ir.Type
}

func (e *emitter) ray(v *ir.Value) id {
	switch v.Op {
	case ir.OpSceneAt:
		return e.emitOn(v, spv.OpConvertUToAccelerationStructureKHR)
	case ir.OpRayValue:
		return e.rayValue(v)
	case ir.OpTraceRay:
		e.traceRay(v)
	case ir.OpCallShader:
		e.passPayload(spv.StorageClassCallableDataKHR, v.Args[1], func(payload id) {
			e.do(e.spelled(spv.OpExecuteCallableKHR, spv.OpExecuteCallableNV), e.value(v.Args[0]), payload)
		})
	case ir.OpReportHit:
		attributes := e.outgoingVariable(spv.StorageClassHitAttributeKHR, v.Args[2].Type)
		e.do(spv.OpStore, e.use(attributes), e.value(v.Args[2]))
		return e.emit(spv.OpReportIntersectionKHR, e.typeOf(v.Type), e.values(v.Args[:2])...)
	case ir.OpIgnoreHit:
		e.endAnyHit(spv.OpIgnoreIntersectionKHR, spv.OpIgnoreIntersectionNV)
	case ir.OpAcceptHit:
		e.endAnyHit(spv.OpTerminateRayKHR, spv.OpTerminateRayNV)
	default:
		return e.rayQuery(v)
	}
	return 0
}

func (e *emitter) values(list []*ir.Value) []id {
	ids := make([]id, len(list))
	for i, v := range list {
		ids[i] = e.value(v)
	}
	return ids
}

// spelled chooses between an op of Khronos and NVIDIA's older one.
func (e *emitter) spelled(khr, nv spv.Op) spv.Op {
	if e.opts.NVRays {
		return nv
	}
	return khr
}

func (e *emitter) sceneType() id {
	e.rays.hasScene = true
	return e.internType(spv.OpTypeAccelerationStructureKHR)
}

// allowScenes declares a capability for the type of scenes, if the code that uses one has not.
func (e *emitter) allowScenes() {
	if e.rays.hasScene && !e.hasRayStage() {
		e.enable(rayQueries)
	}
}

func (e *emitter) hasRayStage() bool {
	return slices.ContainsFunc(e.m.Entries(), func(f *ir.Func) bool { return f.Entry.Stage.Has(ir.HasLaunch) })
}

// loadWaveBuiltin reads what Vulkan wants volatile in a ray-tracing stage, where waves may be regrouped.
func (e *emitter) loadWaveBuiltin(builtin word, t *ir.Type) id {
	if e.hasRayStage() {
		return e.loadVolatile(builtin, t)
	}
	return e.loadBuiltin(builtin, t)
}

// allowRayFlags declares what constant flags need. Others cannot be known, and dxc declares nothing for them.
func (e *emitter) allowRayFlags(flags *ir.Value) {
	n, _ := flags.ConstInt()
	if n&skipFlags != 0 && !e.opts.NVRays {
		e.require(spv.CapabilityRayTraversalPrimitiveCullingKHR)
	}
	if n&micromapsFlags != 0 {
		e.enable(micromaps)
	}
}

func (e *emitter) traceRay(v *ir.Value) {
	e.allowRayFlags(v.Args[1])
	op, operands := e.spelled(spv.OpTraceRayKHR, spv.OpTraceNV), e.values(v.Args[:ir.TracePayloadOperand])
	if len(v.Args) > ir.TraceTimeOperand {
		e.enable(motionBlur)
		op = e.spelled(spv.OpTraceRayMotionNV, spv.OpTraceMotionNV)
		operands = append(operands, e.value(v.Args[ir.TraceTimeOperand]))
	}
	e.passPayload(spv.StorageClassRayPayloadKHR, v.Args[ir.TracePayloadOperand], func(payload id) {
		e.do(op, append(operands, payload)...)
	})
}

// passPayload copies a payload to a variable of the class, and back after pass has named that.
func (e *emitter) passPayload(class word, addr *ir.Value, pass func(payload id)) {
	t := addr.Type.Elem
	v := e.outgoingVariable(class, t)
	e.copyData(e.use(v), e.value(addr), t)
	if e.opts.NVRays {
		pass(e.uint(v.location))
	} else {
		pass(v.id)
	}
	e.copyData(e.value(addr), v.id, t)
}

func (e *emitter) copyData(to, from id, t *ir.Type) {
	e.do(spv.OpStore, to, e.emit(spv.OpLoad, e.typeOf(t), from))
}

func (e *emitter) outgoingVariable(class word, t *ir.Type) *variable {
	key := outgoing{class, t}
	if v := e.rays.outgoing[key]; v != nil {
		return v
	}
	if e.rays.outgoing == nil {
		e.rays.outgoing = map[outgoing]*variable{}
	}
	v := e.newVariable(class, e.typeOf(t), t.Name)
	v.location, e.rays.outgoing[key] = len(e.rays.outgoing), v
	if e.opts.NVRays && class != spv.StorageClassHitAttributeKHR {
		e.decorate(v.id, spv.DecorationLocation, word(v.location))
	}
	return v
}

// declareRayParams loads the attributes of an entry point, and copies its payload to a local variable.
func (e *emitter) declareRayParams() {
	if p := e.fn.RayParam(ir.HitAttributes); p != nil && e.uses[p.ID] > 0 {
		v := e.newVariable(spv.StorageClassHitAttributeKHR, e.typeOf(p.Type), p.Name)
		e.ids[p.ID] = e.emit(spv.OpLoad, e.typeOf(p.Type), e.use(v))
	}
	p := e.fn.RayParam(ir.Payload)
	if p == nil {
		return
	}
	class := word(spv.StorageClassIncomingRayPayloadKHR)
	if e.fn.Entry.Stage == ir.Callable {
		class = spv.StorageClassIncomingCallableDataKHR
	}
	incoming := e.use(e.newVariable(class, e.typeOf(p.Type.Elem), p.Name))
	if e.uses[p.ID] > 0 {
		e.fn.payload, e.ids[p.ID] = incoming, e.newID()
		e.locals.add(spv.OpVariable, e.typeOf(p.Type), e.ids[p.ID], spv.StorageClassFunction)
		e.copyData(e.ids[p.ID], incoming, p.Type.Elem)
	}
}

// returnPayload copies the payload back, if the function is an entry point that uses one.
func (e *emitter) returnPayload() {
	if e.fn.payload != 0 {
		p := e.fn.RayParam(ir.Payload)
		e.copyData(e.fn.payload, e.ids[p.ID], p.Type.Elem)
	}
}

// endAnyHit writes an op that the pass inline-hits has moved into the entry point.
func (e *emitter) endAnyHit(khr, nv spv.Op) {
	e.returnPayload()
	if !e.opts.NVRays {
		e.terminate(khr)
		return
	}
	e.do(nv)
	e.terminate(spv.OpReturn)
}

// declareRayStage declares what a ray-tracing stage needs, and checks the variables that it uses.
func (e *emitter) declareRayStage(f *function) {
	switch {
	case e.opts.NVRays:
		e.enable(rayPipelinesNV)
	case e.version < withInterfaces:
		e.diags.Errorf(f.Pos, "the %s stage needs SPIR-V 1.4: pass -fspv-target-env=vulkan1.2, or -profile spirv_1_4",
			f.Entry.Stage)
	default:
		e.enable(rayPipelines)
	}
	first := map[word]*variable{}
	for _, callee := range f.callTree() {
		for _, v := range callee.variables {
			first[v.class] = cmp.Or(first[v.class], v)
			switch {
			case first[v.class] == v:
			case v.class == spv.StorageClassShaderRecordBufferKHR:
				e.diags.Errorf(cmp.Or(v.global.Pos, f.Pos),
					"%s uses the shader records %s and %s, but Vulkan allows an entry point only one",
					f.Entry.Name, first[v.class].global.Name, v.global.Name)
			case v.class == spv.StorageClassHitAttributeKHR:
				e.diags.Errorf(f.Pos, "%s reports attributes of several types, but Vulkan allows it only one",
					f.Entry.Name)
			}
		}
	}
}
