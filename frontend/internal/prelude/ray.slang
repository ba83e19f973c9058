// The ray-tracing stages. What only Slang has is declared for HLSL too, so that slir reads its own output.

[__builtin("RaytracingAccelerationStructure")]
struct RaytracingAccelerationStructure
{
    [__op("scene_at"), __explicit] __init(uint64_t address);
}

struct RayDesc { float3 Origin; float TMin; float3 Direction; float TMax; }
struct BuiltInTriangleIntersectionAttributes { float2 barycentrics; }
struct BuiltInTrianglePositions { float3 p0; float3 p1; float3 p2; }

typealias RAY_FLAG = uint;
static const uint RAY_FLAG_NONE = 0;
static const uint RAY_FLAG_FORCE_OPAQUE = 0x01;
static const uint RAY_FLAG_FORCE_NON_OPAQUE = 0x02;
static const uint RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH = 0x04;
static const uint RAY_FLAG_SKIP_CLOSEST_HIT_SHADER = 0x08;
static const uint RAY_FLAG_CULL_BACK_FACING_TRIANGLES = 0x10;
static const uint RAY_FLAG_CULL_FRONT_FACING_TRIANGLES = 0x20;
static const uint RAY_FLAG_CULL_OPAQUE = 0x40;
static const uint RAY_FLAG_CULL_NON_OPAQUE = 0x80;
static const uint RAY_FLAG_SKIP_TRIANGLES = 0x100;
static const uint RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES = 0x200;
static const uint RAY_FLAG_FORCE_OMM_2_STATE = 0x400;
static const uint HIT_KIND_TRIANGLE_FRONT_FACE = 254;
static const uint HIT_KIND_TRIANGLE_BACK_FACE = 255;
[__lang("hlsl")] static const uint CLUSTER_ID_INVALID = 0xFFFFFFFF;

[__op("trace_ray")]
void TraceRay<P>(RaytracingAccelerationStructure scene, uint flags, uint mask, uint hitGroup, uint stride, uint miss,
    RayDesc ray, inout P payload);
[__op("trace_ray")]
void TraceMotionRay<P>(RaytracingAccelerationStructure scene, uint flags, uint mask, uint hitGroup, uint stride,
    uint miss, RayDesc ray, float time, inout P payload);
[__op("call_shader")] void CallShader<P>(uint index, inout P payload);
[__op("report_hit")] bool ReportHit<A>(float t, uint kind, A attributes);
[__op("ignore_hit")] void IgnoreHit();
[__op("accept_hit")] void AcceptHitAndEndSearch();

[__op("ray_value", "launch_id")] uint3 DispatchRaysIndex();
[__op("ray_value", "launch_size")] uint3 DispatchRaysDimensions();
[__op("ray_value", "origin")] float3 WorldRayOrigin();
[__op("ray_value", "direction")] float3 WorldRayDirection();
[__op("ray_value", "t_min")] float RayTMin();
[__op("ray_value", "t")] float RayTCurrent();
[__op("ray_value", "flags")] uint RayFlags();
[__op("ray_value", "time")] float RayCurrentTime();

[__op("ray_value", "instance_index")] uint InstanceIndex();
[__op("ray_value", "instance_id")] uint InstanceID();
[__op("ray_value", "geometry_index")] uint GeometryIndex();
[__op("ray_value", "primitive_index")] uint PrimitiveIndex();
[__op("ray_value", "object_origin")] float3 ObjectRayOrigin();
[__op("ray_value", "object_direction")] float3 ObjectRayDirection();
[__op("ray_value", "object_to_world")] float3x4 ObjectToWorld();
[__op("ray_value", "object_to_world")] float3x4 ObjectToWorld3x4();
[__op("ray_value", "object_to_world")] float4x3 ObjectToWorld4x3();
[__op("ray_value", "world_to_object")] float3x4 WorldToObject();
[__op("ray_value", "world_to_object")] float3x4 WorldToObject3x4();
[__op("ray_value", "world_to_object")] float4x3 WorldToObject4x3();

[__op("ray_value", "kind")] uint HitKind();
[__op("ray_value", "positions")] BuiltInTrianglePositions TriangleObjectPositions();
[__op("ray_value", "positions")] float3[3] __hitPositions();
[__lang("slang")] float3 HitTriangleVertexPosition(uint vertex) { return __hitPositions()[vertex]; }
[__lang("hlsl"), __op("ray_value", "cluster")] uint ClusterID();
[__lang("slang"), __op("ray_value", "cluster")] int GetClusterID();

// NVIDIA's spheres, and spheres swept along a line.

[__op("ray_value", "is_sphere")] bool IsSphereHit();
[__op("ray_value", "is_swept")] bool IsLssHit();
[__op("ray_value", "sphere_center")] float3 __hitCenter();
[__op("ray_value", "sphere_radius")] float __hitRadius();
[__op("ray_value", "swept_centers")] float3[2] __hitCenters();
[__op("ray_value", "swept_radii")] float[2] __hitRadii();
float4 GetSpherePositionAndRadius() { return float4(__hitCenter(), __hitRadius()); }
float2x4 GetLssPositionsAndRadii() { return __sweptSphere(__hitCenters(), __hitRadii()); }

float2x4 __sweptSphere(float3 centers[2], float radii[2])
{
    return float2x4(float4(centers[0], radii[0]), float4(centers[1], radii[1]));
}

[__lang("slang"), __absent("shader execution reordering")] void ReorderThread<each T>(expand each T hints);
[__lang("slang"), __unsupported("shader execution reordering")] struct HitObject {}

[__lang("hlsl"), __unsupported("the namespace dx, of shader execution reordering and linear algebra")] struct dx {}
