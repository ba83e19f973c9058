// What slir cannot compile yet. It is declared all the same, so that a file which uses it in
// one entry point can still give the others.

// Geometry and tessellation.

[__builtin("absent"), __absent("geometry shaders")]
struct PointStream<T> { void Append(T vertex); void RestartStrip(); }
[__builtin("absent"), __absent("geometry shaders")]
struct LineStream<T> { void Append(T vertex); void RestartStrip(); }
[__builtin("absent"), __absent("geometry shaders")]
struct TriangleStream<T> { void Append(T vertex); void RestartStrip(); }

[__builtin("absent"), __absent("tessellation shaders")]
struct InputPatch<T, let N : int> { static const int Length = N; __subscript(uint index) -> T { get; } }
[__builtin("absent"), __absent("tessellation shaders")]
struct OutputPatch<T, let N : int> { static const int Length = N; __subscript(uint index) -> T { get; } }

// Mesh shaders.

[__absent("mesh shaders")] void SetMeshOutputCounts(uint vertices, uint primitives);
[__absent("mesh shaders")] void DispatchMesh<P>(uint x, uint y, uint z, P payload);

[__lang("slang"), __builtin("absent"), __absent("mesh shaders")]
struct OutputVertices<T, let N : int> { __subscript(uint index) -> T { ref; } }
[__lang("slang"), __builtin("absent"), __absent("mesh shaders")]
struct OutputIndices<T, let N : int> { __subscript(uint index) -> T { ref; } }
[__lang("slang"), __builtin("absent"), __absent("mesh shaders")]
struct OutputPrimitives<T, let N : int> { __subscript(uint index) -> T { ref; } }

// Ray tracing.

[__builtin("absent"), __absent("ray tracing", "t")] struct RaytracingAccelerationStructure {}

struct RayDesc { float3 Origin; float TMin; float3 Direction; float TMax; }
struct BuiltInTriangleIntersectionAttributes { float2 barycentrics; }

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
static const uint HIT_KIND_TRIANGLE_FRONT_FACE = 254;
static const uint HIT_KIND_TRIANGLE_BACK_FACE = 255;

typealias COMMITTED_STATUS = uint;
static const uint COMMITTED_NOTHING = 0;
static const uint COMMITTED_TRIANGLE_HIT = 1;
static const uint COMMITTED_PROCEDURAL_PRIMITIVE_HIT = 2;

typealias CANDIDATE_TYPE = uint;
static const uint CANDIDATE_NON_OPAQUE_TRIANGLE = 0;
static const uint CANDIDATE_PROCEDURAL_PRIMITIVE = 1;

[__absent("ray tracing")]
void TraceRay<P>(RaytracingAccelerationStructure scene, uint flags, uint mask, uint hitGroup, uint stride, uint miss,
    RayDesc ray, inout P payload);
[__absent("ray tracing")] bool ReportHit<A>(float t, uint kind, A attributes);
[__absent("ray tracing")] void CallShader<P>(uint index, inout P parameter);
[__absent("ray tracing")] void IgnoreHit();
[__absent("ray tracing")] void AcceptHitAndEndSearch();
[__absent("ray tracing")] uint3 DispatchRaysIndex();
[__absent("ray tracing")] uint3 DispatchRaysDimensions();
[__absent("ray tracing")] float3 WorldRayOrigin();
[__absent("ray tracing")] float3 WorldRayDirection();
[__absent("ray tracing")] float3 ObjectRayOrigin();
[__absent("ray tracing")] float3 ObjectRayDirection();
[__absent("ray tracing")] float RayTMin();
[__absent("ray tracing")] float RayTCurrent();
[__absent("ray tracing")] uint RayFlags();
[__absent("ray tracing")] uint InstanceIndex();
[__absent("ray tracing")] uint InstanceID();
[__absent("ray tracing")] uint GeometryIndex();
[__absent("ray tracing")] uint PrimitiveIndex();
[__absent("ray tracing")] uint HitKind();
[__lang("slang"), __absent("ray tracing")] float RayCurrentTime();
[__lang("slang"), __absent("ray tracing")] float3 HitTriangleVertexPosition(uint vertex);
[__lang("slang"), __absent("ray tracing")] void ReorderThread<each T>(expand each T hints);
[__absent("ray tracing")] float3x4 ObjectToWorld();
[__absent("ray tracing")] float3x4 WorldToObject();
[__absent("ray tracing")] float3x4 ObjectToWorld3x4();
[__absent("ray tracing")] float3x4 WorldToObject3x4();
[__absent("ray tracing")] float4x3 ObjectToWorld4x3();
[__absent("ray tracing")] float4x3 WorldToObject4x3();

[__builtin("absent"), __absent("ray queries")]
struct RayQuery<let Flags : uint = 0>
{
    void TraceRayInline(RaytracingAccelerationStructure scene, uint flags, uint mask, RayDesc ray);
    bool Proceed();
    void Abort();
    void CommitNonOpaqueTriangleHit();
    void CommitProceduralPrimitiveHit(float t);
    uint RayFlags();
    float RayTMin();
    float3 WorldRayOrigin();
    float3 WorldRayDirection();
    uint CandidateType();
    bool CandidateProceduralPrimitiveNonOpaque();
    float CandidateTriangleRayT();
    uint CommittedStatus();
    float CommittedRayT();
    uint CandidateInstanceIndex();
    uint CommittedInstanceIndex();
    uint CandidateInstanceID();
    uint CommittedInstanceID();
    uint CandidateInstanceContributionToHitGroupIndex();
    uint CommittedInstanceContributionToHitGroupIndex();
    uint CandidateGeometryIndex();
    uint CommittedGeometryIndex();
    uint CandidatePrimitiveIndex();
    uint CommittedPrimitiveIndex();
    float3 CandidateObjectRayOrigin();
    float3 CommittedObjectRayOrigin();
    float3 CandidateObjectRayDirection();
    float3 CommittedObjectRayDirection();
    float3x4 CandidateObjectToWorld3x4();
    float3x4 CommittedObjectToWorld3x4();
    float3x4 CandidateWorldToObject3x4();
    float3x4 CommittedWorldToObject3x4();
    float4x3 CandidateObjectToWorld4x3();
    float4x3 CommittedObjectToWorld4x3();
    float4x3 CandidateWorldToObject4x3();
    float4x3 CommittedWorldToObject4x3();
    float2 CandidateTriangleBarycentrics();
    float2 CommittedTriangleBarycentrics();
    bool CandidateTriangleFrontFace();
    bool CommittedTriangleFrontFace();
}

// The rest.

[__absent("queries of the render target")] uint GetRenderTargetSampleCount();
[__absent("queries of the render target")] float2 GetRenderTargetSamplePosition(int sample);
[__lang("slang"), __absent("shader clocks")] uint2 getRealtimeClock();
[__lang("slang"), __absent("shader clocks")] uint getRealtimeClockLow();
[__lang("slang"), __absent("fragment interlocks")] void beginInvocationInterlock();
[__lang("slang"), __absent("fragment interlocks")] void endInvocationInterlock();
[__absent("abort")] void abort();

[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedTexture1D<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedTexture1DArray<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedTexture2D<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedTexture2DArray<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedTexture3D<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedBuffer<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedStructuredBuffer<T = float4> {}
[__unsupported("rasterizer-ordered views")] struct RasterizerOrderedByteAddressBuffer {}
[__unsupported("sampler feedback")] struct FeedbackTexture2D<T> {}
[__unsupported("sampler feedback")] struct FeedbackTexture2DArray<T> {}
[__unsupported("descriptor heaps")] static const int ResourceDescriptorHeap = 0;
[__unsupported("descriptor heaps")] static const int SamplerDescriptorHeap = 0;
[__lang("slang"), __unsupported("descriptor handles")] struct DescriptorHandle<T> {}
[__lang("slang"), __unsupported("descriptor handles")] struct __DynamicResource {}
[__lang("slang"), __unsupported("texture footprints")] struct TextureFootprint2D {}
[__lang("slang"), __unsupported("texture footprints")] struct TextureFootprint3D {}
[__lang("slang"), __unsupported("ray tracing")] struct HitObject {}
[__lang("slang"), __unsupported("cooperative vectors")] struct CoopVec<T, let N : int> {}
[__lang("slang"), __unsupported("cooperative matrices")] struct CoopMat<T> {}
[__lang("slang"), __unsupported("pointers")] struct ConstBufferPointer<T> {}

[__lang("slang")]
extension<T, Use, let D : int, let N : int, let S : int> __Texture<T, Use, D, N, S>
{
    [__unsupported("descriptor handles")] struct Handle {}
}

[__absent("comparing a channel other than red")]
extension<T, let N : int, let D : int, let S : int> __Texture<T, __Sampled, D, N, S>
{
    float4 GatherCmpGreen<each P>(SamplerComparisonState s, expand each P rest);
    float4 GatherCmpBlue<each P>(SamplerComparisonState s, expand each P rest);
    float4 GatherCmpAlpha<each P>(SamplerComparisonState s, expand each P rest);
}


// Automatic differentiation.

[__lang("slang"), __builtin("absent"), __absent("automatic differentiation")]
struct DifferentialPair<T>
{
    __init(T primal, T differential);
    property T p { get; }
    property T v { get; }
    property T d { get; }
    T getPrimal();
    T getDifferential();
}
[__lang("slang"), __absent("automatic differentiation")] DifferentialPair<T> diffPair<T>(T primal);
[__lang("slang"), __absent("automatic differentiation")] DifferentialPair<T> diffPair<T>(T primal, T differential);
