package spelling

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// Models holds the execution model of each stage.
var Models = [ir.Node]uint32{
	ir.Compute:       spv.ExecutionModelGLCompute,
	ir.Vertex:        spv.ExecutionModelVertex,
	ir.Fragment:      spv.ExecutionModelFragment,
	ir.Geometry:      spv.ExecutionModelGeometry,
	ir.Hull:          spv.ExecutionModelTessellationControl,
	ir.Domain:        spv.ExecutionModelTessellationEvaluation,
	ir.Mesh:          spv.ExecutionModelMeshEXT,
	ir.Amplification: spv.ExecutionModelTaskEXT,
	ir.RayGeneration: spv.ExecutionModelRayGenerationKHR,
	ir.Intersection:  spv.ExecutionModelIntersectionKHR,
	ir.AnyHit:        spv.ExecutionModelAnyHitKHR,
	ir.ClosestHit:    spv.ExecutionModelClosestHitKHR,
	ir.Miss:          spv.ExecutionModelMissKHR,
	ir.Callable:      spv.ExecutionModelCallableKHR,
}

// A Mode is the execution mode for a mode of a stage.
type Mode struct {
	Kind  ir.ModeKind
	Stage ir.Stage // NoStage for any; Hull stands for Domain too
	Mode  uint32
}

// Modes holds those that are one execution mode each. The quads of a workgroup depend on its size too.
var Modes = [...]Mode{
	{ir.EarlyTests, ir.Fragment, spv.ExecutionModeEarlyFragmentTests},
	{ir.PostDepthCoverage, ir.Fragment, spv.ExecutionModePostDepthCoverage},
	{ir.EarlyAndLateTests, ir.Fragment, spv.ExecutionModeEarlyAndLateFragmentTestsAMD},
	{ir.DepthUnchanged, ir.Fragment, spv.ExecutionModeDepthUnchanged},
	{ir.QuadDerivatives, ir.Fragment, spv.ExecutionModeQuadDerivativesKHR},
	{ir.FullQuads, ir.Fragment, spv.ExecutionModeRequireFullQuadsKHR},
	{ir.StencilUnchangedFront, ir.Fragment, spv.ExecutionModeStencilRefUnchangedFrontAMD},
	{ir.StencilGreaterFront, ir.Fragment, spv.ExecutionModeStencilRefGreaterFrontAMD},
	{ir.StencilLessFront, ir.Fragment, spv.ExecutionModeStencilRefLessFrontAMD},
	{ir.StencilUnchangedBack, ir.Fragment, spv.ExecutionModeStencilRefUnchangedBackAMD},
	{ir.StencilGreaterBack, ir.Fragment, spv.ExecutionModeStencilRefGreaterBackAMD},
	{ir.StencilLessBack, ir.Fragment, spv.ExecutionModeStencilRefLessBackAMD},
	{ir.MaximalReconvergence, ir.NoStage, spv.ExecutionModeMaximallyReconvergesKHR},
}

// PrimitiveModes holds those of the stages that take whole primitives.
var PrimitiveModes = [...]Mode{
	{ir.InputPoints, ir.Geometry, spv.ExecutionModeInputPoints},
	{ir.InputLines, ir.Geometry, spv.ExecutionModeInputLines},
	{ir.InputTriangles, ir.Geometry, spv.ExecutionModeTriangles},
	{ir.InputLinesAdjacency, ir.Geometry, spv.ExecutionModeInputLinesAdjacency},
	{ir.InputTrianglesAdjacency, ir.Geometry, spv.ExecutionModeInputTrianglesAdjacency},
	{ir.OutputPoints, ir.Geometry, spv.ExecutionModeOutputPoints},
	{ir.OutputLines, ir.Geometry, spv.ExecutionModeOutputLineStrip},
	{ir.OutputTriangles, ir.Geometry, spv.ExecutionModeOutputTriangleStrip},
	{ir.OutputVertices, ir.Geometry, spv.ExecutionModeOutputVertices},

	{ir.TriangleDomain, ir.Hull, spv.ExecutionModeTriangles},
	{ir.QuadDomain, ir.Hull, spv.ExecutionModeQuads},
	{ir.IsolineDomain, ir.Hull, spv.ExecutionModeIsolines},
	{ir.IntegerSpacing, ir.Hull, spv.ExecutionModeSpacingEqual},
	{ir.EvenSpacing, ir.Hull, spv.ExecutionModeSpacingFractionalEven},
	{ir.OddSpacing, ir.Hull, spv.ExecutionModeSpacingFractionalOdd},
	{ir.OutputPoints, ir.Hull, spv.ExecutionModePointMode},
	{ir.OutputClockwise, ir.Hull, spv.ExecutionModeVertexOrderCw},
	{ir.OutputCounterclockwise, ir.Hull, spv.ExecutionModeVertexOrderCcw},
	{ir.OutputVertices, ir.Hull, spv.ExecutionModeOutputVertices},

	{ir.OutputPoints, ir.Mesh, spv.ExecutionModeOutputPoints},
	{ir.OutputLines, ir.Mesh, spv.ExecutionModeOutputLinesEXT},
	{ir.OutputTriangles, ir.Mesh, spv.ExecutionModeOutputTrianglesEXT},
	{ir.OutputVertices, ir.Mesh, spv.ExecutionModeOutputVertices},
	{ir.OutputPrimitives, ir.Mesh, spv.ExecutionModeOutputPrimitivesEXT},
}

// Builtins holds each built-in that has one spelling, or else its usual one.
var Builtins = [ir.NumBuiltins]uint32{
	ir.GlobalID:         spv.BuiltInGlobalInvocationId,
	ir.LocalID:          spv.BuiltInLocalInvocationId,
	ir.LocalIndex:       spv.BuiltInLocalInvocationIndex,
	ir.GroupID:          spv.BuiltInWorkgroupId,
	ir.NumGroups:        spv.BuiltInNumWorkgroups,
	ir.WaveIndex:        spv.BuiltInSubgroupId,
	ir.WaveCount:        spv.BuiltInNumSubgroups,
	ir.VertexIndex:      spv.BuiltInVertexIndex,
	ir.InstanceIndex:    spv.BuiltInInstanceIndex,
	ir.BaseVertex:       spv.BuiltInBaseVertex,
	ir.BaseInstance:     spv.BuiltInBaseInstance,
	ir.DrawIndex:        spv.BuiltInDrawIndex,
	ir.ViewIndex:        spv.BuiltInViewIndex,
	ir.Position:         spv.BuiltInPosition,
	ir.PointSize:        spv.BuiltInPointSize,
	ir.ClipDistance:     spv.BuiltInClipDistance,
	ir.CullDistance:     spv.BuiltInCullDistance,
	ir.Layer:            spv.BuiltInLayer,
	ir.ViewportIndex:    spv.BuiltInViewportIndex,
	ir.FragCoord:        spv.BuiltInFragCoord,
	ir.PointCoord:       spv.BuiltInPointCoord,
	ir.FrontFacing:      spv.BuiltInFrontFacing,
	ir.PrimitiveID:      spv.BuiltInPrimitiveId,
	ir.SampleIndex:      spv.BuiltInSampleId,
	ir.SampleMask:       spv.BuiltInSampleMask,
	ir.Barycentrics:     spv.BuiltInBaryCoordKHR,
	ir.ShadingRate:      spv.BuiltInShadingRateKHR,
	ir.FullyCovered:     spv.BuiltInFullyCoveredEXT,
	ir.FragDepth:        spv.BuiltInFragDepth,
	ir.FragDepthGreater: spv.BuiltInFragDepth,
	ir.FragDepthLess:    spv.BuiltInFragDepth,
	ir.DeviceIndex:      spv.BuiltInDeviceIndex,
	ir.FragSize:         spv.BuiltInFragSizeEXT,
	ir.FragInvocations:  spv.BuiltInFragInvocationCountEXT,
	ir.SamplePosition:   spv.BuiltInSamplePosition,
	ir.StencilRef:       spv.BuiltInFragStencilRefEXT,
	ir.InvocationID:     spv.BuiltInInvocationId,
	ir.TessCoord:        spv.BuiltInTessCoord,
	ir.TessOuter:        spv.BuiltInTessLevelOuter,
	ir.TessInner:        spv.BuiltInTessLevelInner,
	ir.ViewportMask:     spv.BuiltInViewportMaskNV,
	ir.CullPrimitive:    spv.BuiltInCullPrimitiveEXT,
}

// BuiltinModes holds the execution mode that writing a built-in implies, or 0.
var BuiltinModes = [ir.NumBuiltins]uint32{
	ir.FragDepthGreater: spv.ExecutionModeDepthGreater,
	ir.FragDepthLess:    spv.ExecutionModeDepthLess,
	ir.StencilRef:       spv.ExecutionModeStencilRefReplacingEXT,
}

// IndexBuiltins spells ir.PrimitiveIndices for each topology.
var IndexBuiltins = [...]uint32{
	ir.OutputPoints:    spv.BuiltInPrimitivePointIndicesEXT,
	ir.OutputLines:     spv.BuiltInPrimitiveLineIndicesEXT,
	ir.OutputTriangles: spv.BuiltInPrimitiveTriangleIndicesEXT,
}

// RayProperties says how a stage, and how a query, gets each property.
var RayProperties = [ir.NumRayProperties]struct {
	Builtin uint32
	Op      spv.Op
	OfRay   bool // the op does not choose between the candidate and the committed hit
}{
	ir.LaunchID:   {Builtin: spv.BuiltInLaunchIdKHR},
	ir.LaunchSize: {Builtin: spv.BuiltInLaunchSizeKHR},
	ir.RayLane: {
		Builtin: spv.BuiltInSubgroupLocalInvocationId,
	},

	ir.RayOrigin:    {Builtin: spv.BuiltInWorldRayOriginKHR, Op: spv.OpRayQueryGetWorldRayOriginKHR, OfRay: true},
	ir.RayDirection: {Builtin: spv.BuiltInWorldRayDirectionKHR, Op: spv.OpRayQueryGetWorldRayDirectionKHR, OfRay: true},
	ir.RayTMin:      {Builtin: spv.BuiltInRayTminKHR, Op: spv.OpRayQueryGetRayTMinKHR, OfRay: true},
	ir.RayFlags:     {Builtin: spv.BuiltInIncomingRayFlagsKHR, Op: spv.OpRayQueryGetRayFlagsKHR, OfRay: true},
	ir.RayTime:      {Builtin: spv.BuiltInCurrentRayTimeNV},

	ir.HitT:             {Builtin: spv.BuiltInRayTmaxKHR, Op: spv.OpRayQueryGetIntersectionTKHR},
	ir.HitInstanceIndex: {Builtin: spv.BuiltInInstanceId, Op: spv.OpRayQueryGetIntersectionInstanceIdKHR},
	ir.HitInstanceID: {
		Builtin: spv.BuiltInInstanceCustomIndexKHR, Op: spv.OpRayQueryGetIntersectionInstanceCustomIndexKHR,
	},
	ir.HitGroup:          {Op: spv.OpRayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetKHR},
	ir.HitGeometryIndex:  {Builtin: spv.BuiltInRayGeometryIndexKHR, Op: spv.OpRayQueryGetIntersectionGeometryIndexKHR},
	ir.HitPrimitiveIndex: {Builtin: spv.BuiltInPrimitiveId, Op: spv.OpRayQueryGetIntersectionPrimitiveIndexKHR},
	ir.HitObjectOrigin:   {Builtin: spv.BuiltInObjectRayOriginKHR, Op: spv.OpRayQueryGetIntersectionObjectRayOriginKHR},
	ir.HitObjectDirection: {
		Builtin: spv.BuiltInObjectRayDirectionKHR, Op: spv.OpRayQueryGetIntersectionObjectRayDirectionKHR,
	},
	ir.HitObjectToWorld: {Builtin: spv.BuiltInObjectToWorldKHR, Op: spv.OpRayQueryGetIntersectionObjectToWorldKHR},
	ir.HitWorldToObject: {Builtin: spv.BuiltInWorldToObjectKHR, Op: spv.OpRayQueryGetIntersectionWorldToObjectKHR},

	ir.HitKind:         {Builtin: spv.BuiltInHitKindKHR},
	ir.HitType:         {Op: spv.OpRayQueryGetIntersectionTypeKHR},
	ir.HitBarycentrics: {Op: spv.OpRayQueryGetIntersectionBarycentricsKHR},
	ir.HitFrontFace:    {Op: spv.OpRayQueryGetIntersectionFrontFaceKHR},
	ir.HitOpaqueBox:    {Op: spv.OpRayQueryGetIntersectionCandidateAABBOpaqueKHR, OfRay: true},
	ir.HitPositions: {
		Builtin: spv.BuiltInHitTriangleVertexPositionsKHR, Op: spv.OpRayQueryGetIntersectionTriangleVertexPositionsKHR,
	},

	ir.HitCluster:  {Builtin: spv.BuiltInClusterIDNV, Op: spv.OpRayQueryGetIntersectionClusterIdNV},
	ir.HitIsSphere: {Builtin: spv.BuiltInHitIsSphereNV, Op: spv.OpRayQueryIsSphereHitNV},
	ir.HitSphereCenter: {
		Builtin: spv.BuiltInHitSpherePositionNV, Op: spv.OpRayQueryGetIntersectionSpherePositionNV,
	},
	ir.HitSphereRadius: {
		Builtin: spv.BuiltInHitSphereRadiusNV, Op: spv.OpRayQueryGetIntersectionSphereRadiusNV,
	},
	ir.HitIsSwept: {Builtin: spv.BuiltInHitIsLSSNV, Op: spv.OpRayQueryIsLSSHitNV},
	ir.HitSweptCenters: {
		Builtin: spv.BuiltInHitLSSPositionsNV, Op: spv.OpRayQueryGetIntersectionLSSPositionsNV,
	},
	ir.HitSweptRadii: {
		Builtin: spv.BuiltInHitLSSRadiiNV, Op: spv.OpRayQueryGetIntersectionLSSRadiiNV,
	},
	ir.HitSweptParameter: {Op: spv.OpRayQueryGetIntersectionLSSHitValueNV},
}
