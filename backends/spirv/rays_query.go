package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

const (
	positionFetch = "SPV_KHR_ray_tracing_position_fetch"
	sweptSpheres  = "SPV_NV_linear_swept_spheres"
	clusterScenes = "SPV_NV_cluster_acceleration_structure"
)

var (
	stagePositions = feature{spv.CapabilityRayTracingPositionFetchKHR, positionFetch, never}
	queryPositions = feature{spv.CapabilityRayQueryPositionFetchKHR, positionFetch, never}
	clusters       = feature{spv.CapabilityRayTracingClusterAccelerationStructureNV, clusterScenes, never}
	spheres        = feature{spv.CapabilityRayTracingSpheresGeometryNV, sweptSpheres, never}
	swept          = feature{spv.CapabilityRayTracingLinearSweptSpheresGeometryNV, sweptSpheres, never}
)

// propertyNeeds holds what it takes to get each property of a ray.
var propertyNeeds = [ir.NumRayProperties]feature{
	ir.RayLane:           {capability: spv.CapabilityGroupNonUniform},
	ir.RayTime:           motionBlur,
	ir.HitPositions:      stagePositions,
	ir.HitCluster:        clusters,
	ir.HitIsSphere:       spheres,
	ir.HitSphereCenter:   spheres,
	ir.HitSphereRadius:   spheres,
	ir.HitIsSwept:        swept,
	ir.HitSweptCenters:   swept,
	ir.HitSweptRadii:     swept,
	ir.HitSweptParameter: swept,
}

// rayValue loads a built-in of a ray-tracing stage.
func (e *emitter) rayValue(v *ir.Value) id {
	p := v.RayProperty()
	if p == ir.HitGeometryIndex && e.opts.NVRays {
		return e.unsupported("the index of a geometry with SPV_NV_ray_tracing, which lacks it")
	}
	row := spelling.RayProperties[p]
	e.enable(propertyNeeds[p])
	if p == ir.RayLane || p == ir.HitT { // they change while the invocation runs
		return e.loadVolatile(row.Builtin, v.Type)
	}
	return e.loadBuiltin(row.Builtin, v.Type)
}

// queryType returns the type of a query's handle, which is the address of its variable.
func (e *emitter) queryType() id {
	e.enable(rayQueries)
	return e.pointerType(spv.StorageClassFunction, e.internType(spv.OpTypeRayQueryKHR))
}

func (e *emitter) rayQuery(v *ir.Value) id {
	switch v.Op {
	case ir.OpNewQuery:
		e.ids[v.ID] = e.newID()
		e.locals.add(spv.OpVariable, e.queryType(), e.ids[v.ID], spv.StorageClassFunction)
		e.debugName(v)
		return e.ids[v.ID]
	case ir.OpQueryStart:
		e.allowRayFlags(v.Args[2])
		e.do(spv.OpRayQueryInitializeKHR, e.values(v.Args)...)
	case ir.OpQueryProceed:
		return e.emitOn(v, spv.OpRayQueryProceedKHR)
	case ir.OpQueryAbort:
		e.do(spv.OpRayQueryTerminateKHR, e.values(v.Args)...)
	case ir.OpQueryConfirm:
		e.do(spv.OpRayQueryConfirmIntersectionKHR, e.values(v.Args)...)
	case ir.OpQueryGenerate:
		e.do(spv.OpRayQueryGenerateIntersectionKHR, e.values(v.Args)...)
	default:
		return e.queryProperty(v)
	}
	return 0
}

func (e *emitter) queryProperty(v *ir.Value) id {
	row, needs := spelling.RayProperties[v.RayProperty()], propertyNeeds[v.RayProperty()]
	if needs == stagePositions {
		needs = queryPositions
	}
	e.enable(needs)
	if row.OfRay {
		return e.emitOn(v, row.Op)
	}
	isCommitted := e.uint(int(ir.FromBool(v.Op == ir.OpCommitted)))
	return e.emit(row.Op, e.typeOf(v.Type), e.value(v.Args[0]), isCommitted)
}
