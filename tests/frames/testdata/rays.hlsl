// A ray for each pixel, with flags of its own. Nothing that is written depends on the order in which a
// device meets the primitives.

RaytracingAccelerationStructure scene;
RWTexture2DArray<uint4> numbers;
RWTexture2DArray<float4> places;
cbuffer Scene { float3 eye; uint seed; float2 nudge; bool keepsAttributes; };

uint hash(uint x)
{
    x = (x ^ x >> 15) * 0x2C1B3C6D;
    x = (x ^ x >> 12) * 0x297A2D39;
    return x ^ x >> 15;
}

uint roll(uint2 pixel, uint what, uint n) { return hash(hash(seed + 64 * pixel.y + pixel.x) + what) % n; }

uint flagsOf(uint2 pixel)
{
    static const uint opacity[8] = {
        RAY_FLAG_FORCE_OPAQUE, RAY_FLAG_FORCE_NON_OPAQUE, RAY_FLAG_CULL_OPAQUE, RAY_FLAG_CULL_NON_OPAQUE, 0, 0, 0, 0
    };
    static const uint culling[8] = {
        RAY_FLAG_CULL_BACK_FACING_TRIANGLES, RAY_FLAG_CULL_FRONT_FACING_TRIANGLES, RAY_FLAG_SKIP_TRIANGLES,
        RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES, 0, 0, 0, 0
    };
    return opacity[roll(pixel, 0, 8)] | culling[roll(pixel, 1, 8)];
}

uint maskOf(uint2 pixel) { return roll(pixel, 2, 3) ? 0xFF : roll(pixel, 3, 1024); }

RayDesc rayOf(uint2 pixel)
{
    RayDesc ray;
    ray.Origin = eye + float3(nudge / 4096, -4);
    ray.Direction = float3(pixel / 23.0 - 0.5 - eye.xy / 4, 1) * (1 + roll(pixel, 4, 2));
    ray.TMin = roll(pixel, 5, 4) ? 0 : 3.5 + nudge.x / 4096;
    ray.TMax = roll(pixel, 6, 4) ? 100 : 4.2 + nudge.y / 4096;
    return ray;
}

// How a ray takes the candidates that it is shown.
static const uint TakesSome = 0, TakesNone = 1, TakesFirst = 2;

uint modeOf(uint2 pixel) { return max(roll(pixel, 7, 6), 3) - 3; }

bool isWanted(uint instance, uint geometry, uint primitive)
{
    return hash(64 * instance + 9 * geometry + primitive) % 3;
}

// Where a ray enters and leaves the ball in a box, or -1.
float2 meet(float3 origin, float3 direction, uint geometry, uint primitive)
{
    float3 from = origin - float3(primitive - 1.0, geometry - 0.5, 0);
    float a = dot(direction, direction), b = dot(from, direction);
    float square = b * b - a * (dot(from, from) - 0.2);
    return square < 0 ? -1 : (-b + float2(-1, 1) * sqrt(square)) / a;
}

// Queries.

void query(uint2 pixel)
{
    uint mode = modeOf(pixel), seen = 0;
    RayDesc ray = rayOf(pixel);
    RayQuery<RAY_FLAG_NONE> q;
    q.TraceRayInline(scene, flagsOf(pixel) | (mode == TakesFirst ? RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH : 0),
                     maskOf(pixel), ray);
    while (q.Proceed())
    {
        uint geometry = q.CandidateGeometryIndex(), primitive = q.CandidatePrimitiveIndex();
        bool wants = mode != TakesNone && isWanted(q.CandidateInstanceIndex(), geometry, primitive);
        if (q.CandidateType() == CANDIDATE_NON_OPAQUE_TRIANGLE)
        {
            seen += hash(q.CandidateInstanceID() + 9 * geometry + primitive) % 1000 + q.CandidateTriangleFrontFace();
            if (wants)
                q.CommitNonOpaqueTriangleHit();
            continue;
        }
        float t = meet(q.CandidateObjectRayOrigin(), q.CandidateObjectRayDirection(), geometry, primitive).x;
        bool isNearer = q.CommittedStatus() == COMMITTED_NOTHING ? t < ray.TMax : t < q.CommittedRayT();
        if (t > q.RayTMin() && isNearer && (wants || !q.CandidateProceduralPrimitiveNonOpaque()))
            q.CommitProceduralPrimitiveHit(t);
    }
    uint status = q.CommittedStatus();
    if (mode == TakesFirst || status == COMMITTED_NOTHING)
    {
        numbers[uint3(pixel, 0)] = uint4(status != COMMITTED_NOTHING, mode == TakesFirst ? 0 : seen, 0, 0);
        return;
    }
    numbers[uint3(pixel, 0)] =
        uint4(status, q.CommittedInstanceIndex(), q.CommittedGeometryIndex(), q.CommittedPrimitiveIndex());
    numbers[uint3(pixel, 1)] =
        uint4(q.CommittedInstanceID(), q.CommittedInstanceContributionToHitGroupIndex(), q.RayFlags(), 0);
    places[uint3(pixel, 0)] = float4(q.CommittedObjectRayOrigin() + q.CommittedObjectRayDirection(), q.CommittedRayT());
    places[uint3(pixel, 1)] = float4(mul(q.CommittedObjectToWorld3x4(), float4(1, 2, 3, 1)) +
                                     mul(float4(3, 1, 2, 1), q.CommittedWorldToObject4x3()), 0);
    if (status == COMMITTED_TRIANGLE_HIT)
        places[uint3(pixel, 2)] = float4(q.CommittedTriangleBarycentrics(), q.CommittedTriangleFrontFace(), 0);
}

[numthreads(1, 1, 1)]
void queryInKernel(uint2 pixel : SV_DispatchThreadID) { query(pixel); }

float4 cover(uint i : SV_VertexID) : SV_Position { return float4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1); }

void queryInFragment(float4 at : SV_Position) { query(uint2(at.xy)); }

// The stages of a pipeline.

struct Payload { uint4 which; float4 where; float4 more; uint depth, mode, seen, shader; };
struct Ball { float3 normal; };
struct Number { uint value, calls; };

Payload trace(RayDesc ray, uint depth, uint mode)
{
    uint2 pixel = DispatchRaysIndex().xy + depth;
    Payload p = (Payload)0;
    p.depth = depth;
    p.mode = mode;
    uint flags = flagsOf(pixel) | (roll(pixel, 8, 10) ? 0 : RAY_FLAG_SKIP_CLOSEST_HIT_SHADER);
    if (mode == TakesFirst)
        flags |= RAY_FLAG_SKIP_CLOSEST_HIT_SHADER | (roll(pixel, 9, 2) ? RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH : 0);
    TraceRay(scene, flags, maskOf(pixel), roll(pixel, 10, 2), roll(pixel, 11, 3), roll(pixel, 12, 2), ray, p);
    return p;
}

[shader("raygeneration")]
void launch()
{
    uint2 pixel = DispatchRaysIndex().xy;
    Payload p = trace(rayOf(pixel), 0, modeOf(pixel));
    bool sawAll = p.shader == 100 || p.shader == 101;
    Number n = { pixel.x, 0 };
    CallShader(roll(pixel, 13, 2), n);
    numbers[uint3(pixel, 0)] = p.which;
    numbers[uint3(pixel, 1)] = uint4(p.shader, sawAll ? p.seen : 0, n.value, n.calls + DispatchRaysDimensions().y);
    places[uint3(pixel, 0)] = p.where;
    places[uint3(pixel, 1)] = p.more;
}

[shader("callable")]
void twice(inout Number n) { n.value *= 2; n.calls++; }

[shader("callable")]
void descend(inout Number n)
{
    n.calls++;
    n.value += 3;
    CallShader(n.calls < 4 && n.value % 5, n);
}

[shader("miss")]
void miss0(inout Payload p) { p.shader = 100; p.where = float4(WorldRayDirection(), RayTMin()); }

[shader("miss")]
void miss1(inout Payload p) { p.shader = 101; p.where = float4(WorldRayOrigin(), RayTCurrent()); p.which = RayFlags(); }

void judge(inout Payload p)
{
    p.seen += hash(InstanceID() + 9 * GeometryIndex() + PrimitiveIndex()) % 1000 + HitKind();
    if (p.mode == TakesNone || !isWanted(InstanceIndex(), GeometryIndex(), PrimitiveIndex()))
        IgnoreHit();
    if (p.mode == TakesFirst)
        AcceptHitAndEndSearch();
}

[shader("anyhit")]
void anyTriangle(inout Payload p, BuiltInTriangleIntersectionAttributes hit) { judge(p); }

[shader("anyhit")]
void anyBall(inout Payload p, Ball ball) { judge(p); }

[shader("intersection")]
void meetBall()
{
    float2 t = meet(ObjectRayOrigin(), ObjectRayDirection(), GeometryIndex(), PrimitiveIndex());
    for (uint side = 0; side < 2; side++)
    {
        Ball ball = { ObjectRayOrigin() + t[1 - side] * ObjectRayDirection() };
        ReportHit(t[1 - side], 7 + side, ball);
    }
}

void closest(inout Payload p, uint shader, float3 attributes)
{
    p.shader = shader;
    p.which = uint4(InstanceIndex() + 16 * HitKind(), InstanceID(), GeometryIndex(), PrimitiveIndex());
    // In lavapipe, a hit that is reported and not accepted leaves its attributes in place of the closest's.
    p.where = float4(keepsAttributes ? attributes : 0, RayTCurrent());
    p.more = float4(mul(ObjectToWorld3x4(), float4(ObjectRayDirection(), 1)), WorldToObject4x3()[3].y);
    if (shader % 2 == 0 || p.depth == 3)
        return;
    RayDesc next = { WorldRayOrigin() + RayTCurrent() * WorldRayDirection(), 0.05, WorldRayDirection().zxy, 50 };
    Payload deeper = trace(next, p.depth + 1, TakesSome);
    p.shader += 10 * deeper.shader;
    p.more.w += RayTCurrent() + deeper.which.w % 64; // its own ray is back after the trace
}

[shader("closesthit")]
void closestTriangle0(inout Payload p, BuiltInTriangleIntersectionAttributes at) { closest(p, 2, at.barycentrics.xyy); }

[shader("closesthit")]
void closestTriangle1(inout Payload p, BuiltInTriangleIntersectionAttributes at) { closest(p, 3, at.barycentrics.yxx); }

[shader("closesthit")]
void closestBall0(inout Payload p, Ball ball) { closest(p, 4, ball.normal); }

[shader("closesthit")]
void closestBall1(inout Payload p, Ball ball) { closest(p, 5, -ball.normal); }
