// Ray queries. A RayQuery is a handle, so its methods change the search and not the variable.

typealias RAYQUERY_FLAG = uint;
static const uint RAYQUERY_FLAG_NONE = 0;
static const uint RAYQUERY_FLAG_ALLOW_OPACITY_MICROMAPS = 1;

typealias COMMITTED_STATUS = uint;
static const uint COMMITTED_NOTHING = 0;
static const uint COMMITTED_TRIANGLE_HIT = 1;
static const uint COMMITTED_PROCEDURAL_PRIMITIVE_HIT = 2;

typealias CANDIDATE_TYPE = uint;
static const uint CANDIDATE_NON_OPAQUE_TRIANGLE = 0;
static const uint CANDIDATE_PROCEDURAL_PRIMITIVE = 1;

[__builtin("RayQuery")]
struct RayQuery<let Flags : uint = 0, let Options : uint = 0>
{
    [__op("new_query")] __init();

    [__op("query_start")] void __start(RaytracingAccelerationStructure scene, uint flags, uint mask, RayDesc ray);
    [__op("query_start", "micromaps")]
    void __startWithMicromaps(RaytracingAccelerationStructure scene, uint flags, uint mask, RayDesc ray);

    [ForceInline]
    void TraceRayInline(RaytracingAccelerationStructure scene, uint flags, uint mask, RayDesc ray)
    {
        if (Options == RAYQUERY_FLAG_NONE)
            __start(scene, Flags | flags, mask, ray);
        else
            __startWithMicromaps(scene, Flags | flags, mask, ray);
    }

    [__op("query_proceed")] bool Proceed();
    [__op("query_abort")] void Abort();
    [__op("query_confirm")] void CommitNonOpaqueTriangleHit();
    [__op("query_generate")] void CommitProceduralPrimitiveHit(float t);

    [__op("committed", "flags")] uint RayFlags();
    [__op("committed", "t_min")] float RayTMin();
    [__op("committed", "origin")] float3 WorldRayOrigin();
    [__op("committed", "direction")] float3 WorldRayDirection();

    [__op("candidate", "type")] uint CandidateType();
    [__op("committed", "type")] uint CommittedStatus();
    [__op("candidate", "t")] float CandidateTriangleRayT();
    [__op("committed", "t")] float CommittedRayT();
    [__op("candidate", "opaque_box")] bool __isOpaqueBox();
    bool CandidateProceduralPrimitiveNonOpaque() { return !__isOpaqueBox(); }

    [__op("candidate", "instance_index")] uint CandidateInstanceIndex();
    [__op("candidate", "instance_id")] uint CandidateInstanceID();
    [__op("candidate", "hit_group")] uint CandidateInstanceContributionToHitGroupIndex();
    [__op("candidate", "geometry_index")] uint CandidateGeometryIndex();
    [__op("candidate", "primitive_index")] uint CandidatePrimitiveIndex();
    [__op("candidate", "object_origin")] float3 CandidateObjectRayOrigin();
    [__op("candidate", "object_direction")] float3 CandidateObjectRayDirection();
    [__op("candidate", "object_to_world")] float3x4 CandidateObjectToWorld3x4();
    [__op("candidate", "object_to_world")] float4x3 CandidateObjectToWorld4x3();
    [__op("candidate", "world_to_object")] float3x4 CandidateWorldToObject3x4();
    [__op("candidate", "world_to_object")] float4x3 CandidateWorldToObject4x3();
    [__op("candidate", "barycentrics")] float2 CandidateTriangleBarycentrics();
    [__op("candidate", "front_face")] bool CandidateTriangleFrontFace();
    [__op("candidate", "positions")] BuiltInTrianglePositions CandidateTriangleObjectPositions();

    [__op("committed", "instance_index")] uint CommittedInstanceIndex();
    [__op("committed", "instance_id")] uint CommittedInstanceID();
    [__op("committed", "hit_group")] uint CommittedInstanceContributionToHitGroupIndex();
    [__op("committed", "geometry_index")] uint CommittedGeometryIndex();
    [__op("committed", "primitive_index")] uint CommittedPrimitiveIndex();
    [__op("committed", "object_origin")] float3 CommittedObjectRayOrigin();
    [__op("committed", "object_direction")] float3 CommittedObjectRayDirection();
    [__op("committed", "object_to_world")] float3x4 CommittedObjectToWorld3x4();
    [__op("committed", "object_to_world")] float4x3 CommittedObjectToWorld4x3();
    [__op("committed", "world_to_object")] float3x4 CommittedWorldToObject3x4();
    [__op("committed", "world_to_object")] float4x3 CommittedWorldToObject4x3();
    [__op("committed", "barycentrics")] float2 CommittedTriangleBarycentrics();
    [__op("committed", "front_face")] bool CommittedTriangleFrontFace();
    [__op("committed", "positions")] BuiltInTrianglePositions CommittedTriangleObjectPositions();
}

[__lang("hlsl")]
extension<let Flags : uint, let Options : uint> RayQuery<Flags, Options>
{
    [__op("candidate", "cluster")] uint CandidateClusterID();
    [__op("committed", "cluster")] uint CommittedClusterID();
}

// Slang also has the names and types of GLSL.
[__lang("slang")]
extension<let Flags : uint, let Options : uint> RayQuery<Flags, Options>
{
    [__op("candidate", "instance_index")] int CandidateRayInstanceId();
    [__op("candidate", "instance_id")] int CandidateRayInstanceCustomIndex();
    [__op("candidate", "hit_group")] uint CandidateRayInstanceShaderBindingTableRecordOffset();
    [__op("candidate", "geometry_index")] int CandidateRayGeometryIndex();
    [__op("candidate", "primitive_index")] int CandidateRayPrimitiveIndex();
    [__op("candidate", "object_origin")] float3 CandidateRayObjectRayOrigin();
    [__op("candidate", "object_direction")] float3 CandidateRayObjectRayDirection();
    [__op("candidate", "object_to_world")] float4x3 CandidateRayObjectToWorld();
    [__op("candidate", "world_to_object")] float4x3 CandidateRayWorldToObject();
    [__op("candidate", "barycentrics")] float2 CandidateRayBarycentrics();
    [__op("candidate", "front_face")] bool CandidateRayFrontFace();
    [__op("candidate", "positions")] float3[3] CandidateGetIntersectionTriangleVertexPositions();
    [__op("candidate", "cluster")] int CandidateClusterID();

    [__op("committed", "instance_index")] int CommittedRayInstanceId();
    [__op("committed", "instance_id")] int CommittedRayInstanceCustomIndex();
    [__op("committed", "hit_group")] uint CommittedRayInstanceShaderBindingTableRecordOffset();
    [__op("committed", "geometry_index")] int CommittedRayGeometryIndex();
    [__op("committed", "primitive_index")] int CommittedRayPrimitiveIndex();
    [__op("committed", "object_origin")] float3 CommittedRayObjectRayOrigin();
    [__op("committed", "object_direction")] float3 CommittedRayObjectRayDirection();
    [__op("committed", "object_to_world")] float4x3 CommittedRayObjectToWorld();
    [__op("committed", "world_to_object")] float4x3 CommittedRayWorldToObject();
    [__op("committed", "barycentrics")] float2 CommittedRayBarycentrics();
    [__op("committed", "front_face")] bool CommittedRayFrontFace();
    [__op("committed", "positions")] float3[3] CommittedGetIntersectionTriangleVertexPositions();
    [__op("committed", "cluster")] int CommittedClusterID();
}

// NVIDIA's spheres, and spheres swept along a line.
extension<let Flags : uint, let Options : uint> RayQuery<Flags, Options>
{
    [__op("candidate", "is_sphere")] bool CandidateIsNonOpaqueSphereNV();
    [__op("committed", "is_sphere")] bool CommittedIsSphereNV();
    [__op("candidate", "is_swept")] bool CandidateIsNonOpaqueLssNV();
    [__op("committed", "is_swept")] bool CommittedIsLssNV();

    [__op("candidate", "sphere_center")] float3 __candidateCenter();
    [__op("candidate", "sphere_radius")] float __candidateRadius();
    [__op("candidate", "swept_centers")] float3[2] __candidateCenters();
    [__op("candidate", "swept_radii")] float[2] __candidateRadii();
    [__op("candidate", "swept_parameter")] float CandidateLssHitParameterNV();
    float4 CandidateSphereObjectPositionAndRadiusNV() { return float4(__candidateCenter(), __candidateRadius()); }
    float2x4 CandidateLssObjectPositionsAndRadiiNV() { return __sweptSphere(__candidateCenters(), __candidateRadii()); }

    [__op("committed", "sphere_center")] float3 __committedCenter();
    [__op("committed", "sphere_radius")] float __committedRadius();
    [__op("committed", "swept_centers")] float3[2] __committedCenters();
    [__op("committed", "swept_radii")] float[2] __committedRadii();
    [__op("committed", "swept_parameter")] float CommittedLssHitParameterNV();
    float4 CommittedSphereObjectPositionAndRadiusNV() { return float4(__committedCenter(), __committedRadius()); }
    float2x4 CommittedLssObjectPositionsAndRadiiNV() { return __sweptSphere(__committedCenters(), __committedRadii()); }
}
