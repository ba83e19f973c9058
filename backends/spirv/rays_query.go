package spirv

import (
	"github.com/slir-lang/slir/ir"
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

// rayProperties says how a stage, and how a query, gets each property.
var rayProperties = [ir.NumRayProperties]struct {
	builtin word
	op      spv.Op
	ofRay   bool // the op does not choose between the candidate and the committed hit
	needs   feature
}{
	ir.LaunchID:   {builtin: spv.BuiltInLaunchIdKHR},
	ir.LaunchSize: {builtin: spv.BuiltInLaunchSizeKHR},
	ir.RayLane: {
		builtin: spv.BuiltInSubgroupLocalInvocationId, needs: feature{capability: spv.CapabilityGroupNonUniform},
	},

	ir.RayOrigin:    {builtin: spv.BuiltInWorldRayOriginKHR, op: spv.OpRayQueryGetWorldRayOriginKHR, ofRay: true},
	ir.RayDirection: {builtin: spv.BuiltInWorldRayDirectionKHR, op: spv.OpRayQueryGetWorldRayDirectionKHR, ofRay: true},
	ir.RayTMin:      {builtin: spv.BuiltInRayTminKHR, op: spv.OpRayQueryGetRayTMinKHR, ofRay: true},
	ir.RayFlags:     {builtin: spv.BuiltInIncomingRayFlagsKHR, op: spv.OpRayQueryGetRayFlagsKHR, ofRay: true},
	ir.RayTime:      {builtin: spv.BuiltInCurrentRayTimeNV, needs: motionBlur},

	ir.HitT:             {builtin: spv.BuiltInRayTmaxKHR, op: spv.OpRayQueryGetIntersectionTKHR},
	ir.HitInstanceIndex: {builtin: spv.BuiltInInstanceId, op: spv.OpRayQueryGetIntersectionInstanceIdKHR},
	ir.HitInstanceID: {
		builtin: spv.BuiltInInstanceCustomIndexKHR, op: spv.OpRayQueryGetIntersectionInstanceCustomIndexKHR,
	},
	ir.HitGroup:          {op: spv.OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR},
	ir.HitGeometryIndex:  {builtin: spv.BuiltInRayGeometryIndexKHR, op: spv.OpRayQueryGetIntersectionGeometryIndexKHR},
	ir.HitPrimitiveIndex: {builtin: spv.BuiltInPrimitiveId, op: spv.OpRayQueryGetIntersectionPrimitiveIndexKHR},
	ir.HitObjectOrigin:   {builtin: spv.BuiltInObjectRayOriginKHR, op: spv.OpRayQueryGetIntersectionObjectRayOriginKHR},
	ir.HitObjectDirection: {
		builtin: spv.BuiltInObjectRayDirectionKHR, op: spv.OpRayQueryGetIntersectionObjectRayDirectionKHR,
	},
	ir.HitObjectToWorld: {builtin: spv.BuiltInObjectToWorldKHR, op: spv.OpRayQueryGetIntersectionObjectToWorldKHR},
	ir.HitWorldToObject: {builtin: spv.BuiltInWorldToObjectKHR, op: spv.OpRayQueryGetIntersectionWorldToObjectKHR},

	ir.HitKind:         {builtin: spv.BuiltInHitKindKHR},
	ir.HitType:         {op: spv.OpRayQueryGetIntersectionTypeKHR},
	ir.HitBarycentrics: {op: spv.OpRayQueryGetIntersectionBarycentricsKHR},
	ir.HitFrontFace:    {op: spv.OpRayQueryGetIntersectionFrontFaceKHR},
	ir.HitOpaqueBox:    {op: spv.OpRayQueryGetIntersectionCandidateAABBOpaqueKHR, ofRay: true},
	ir.HitPositions: {
		builtin: spv.BuiltInHitTriangleVertexPositionsKHR, op: spv.OpRayQueryGetIntersectionTriangleVertexPositionsKHR,
		needs: stagePositions,
	},

	ir.HitCluster:  {builtin: spv.BuiltInClusterIDNV, op: spv.OpRayQueryGetIntersectionClusterIdNV, needs: clusters},
	ir.HitIsSphere: {builtin: spv.BuiltInHitIsSphereNV, op: spv.OpRayQueryIsSphereHitNV, needs: spheres},
	ir.HitSphereCenter: {
		builtin: spv.BuiltInHitSpherePositionNV, op: spv.OpRayQueryGetIntersectionSpherePositionNV, needs: spheres,
	},
	ir.HitSphereRadius: {
		builtin: spv.BuiltInHitSphereRadiusNV, op: spv.OpRayQueryGetIntersectionSphereRadiusNV, needs: spheres,
	},
	ir.HitIsSwept: {builtin: spv.BuiltInHitIsLSSNV, op: spv.OpRayQueryIsLSSHitNV, needs: swept},
	ir.HitSweptCenters: {
		builtin: spv.BuiltInHitLSSPositionsNV, op: spv.OpRayQueryGetIntersectionLSSPositionsNV, needs: swept,
	},
	ir.HitSweptRadii: {
		builtin: spv.BuiltInHitLSSRadiiNV, op: spv.OpRayQueryGetIntersectionLSSRadiiNV, needs: swept,
	},
	ir.HitSweptParameter: {op: spv.OpRayQueryGetIntersectionLSSHitValueNV, needs: swept},
}

// rayValue loads a built-in of a ray-tracing stage.
func (e *emitter) rayValue(v *ir.Value) id {
	p := v.RayProperty()
	if p == ir.HitGeometryIndex && e.opts.NVRays {
		return e.unsupported("the index of a geometry with SPV_NV_ray_tracing, which lacks it")
	}
	row := rayProperties[p]
	e.enable(row.needs)
	if p == ir.RayLane || p == ir.HitT { // they change while the invocation runs
		return e.loadVolatile(row.builtin, v.Type)
	}
	return e.loadBuiltin(row.builtin, v.Type)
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
	row := rayProperties[v.RayProperty()]
	if row.needs == stagePositions {
		row.needs = queryPositions
	}
	e.enable(row.needs)
	if row.ofRay {
		return e.emitOn(v, row.op)
	}
	isCommitted := e.uint(int(ir.FromBool(v.Op == ir.OpCommitted)))
	return e.emit(row.op, e.typeOf(v.Type), e.value(v.Args[0]), isCommitted)
}
