// A path tracer. paths.json gives it the knot, a floor, and two balls that are procedural.
import camera;

uniform uint paths; // for each pixel
RaytracingAccelerationStructure world;
StructuredBuffer<uint3> triangles; // of the knot
StructuredBuffer<float3> normals;
RWTexture2D<float4> picture;

struct Hit
{
    float distance; // below 0 if there is none
    float3 normal;
    float3 color;
    float roughness; // 1 is matt, and anything less is metal
};

struct OnBall { float3 normal; };

[shader("miss")]
void escape(inout Hit hit) { hit.distance = -1; }

[shader("closesthit")]
void onKnot(inout Hit hit, BuiltInTriangleIntersectionAttributes at)
{
    uint3 corner = triangles[PrimitiveIndex()];
    float2 w = at.barycentrics;
    float3 normal = (1 - w.x - w.y) * normals[corner.x] + w.x * normals[corner.y] + w.y * normals[corner.z];
    hit = {RayTCurrent(), normalize(normal), float3(0.95, 0.68, 0.3), 0.15};
}

[shader("closesthit")]
void onFloor(inout Hit hit, BuiltInTriangleIntersectionAttributes at)
{
    hit = {RayTCurrent(), float3(0, 1, 0), floorColor(WorldRayOrigin() + RayTCurrent() * WorldRayDirection()), 1};
}

[shader("intersection")]
void ball()
{
    float3 from = ObjectRayOrigin(), along = ObjectRayDirection();
    float a = dot(along, along), b = dot(from, along);
    float inside = b * b - a * (dot(from, from) - 1);
    if (inside < 0)
        return;
    float t = (-b - sqrt(inside)) / a;
    OnBall on = {from + t * along};
    ReportHit(t, 0, on);
}

[shader("closesthit")]
void onBall(inout Hit hit, OnBall on)
{
    bool isMirror = InstanceID() == 1;
    hit = {RayTCurrent(), normalize(on.normal), isMirror ? float3(0.9) : float3(0.1, 0.35, 0.75), isMirror ? 0 : 1};
}

float random(inout uint state)
{
    state = state * 747796405 + 2891336453;
    uint word = ((state >> ((state >> 28) + 4)) ^ state) * 277803737;
    return (word >> 8) / 16777216.0;
}

float3 anyDirection(inout uint state)
{
    float z = 2 * random(state) - 1, turn = 6.2831853 * random(state);
    return float3(sqrt(1 - z * z) * float2(cos(turn), sin(turn)), z);
}

Hit follow(float3 from, float3 along)
{
    RayDesc ray = {from, 0.001, along, 100};
    Hit hit = {};
    TraceRay(world, RAY_FLAG_NONE, 0xFF, 0, 0, 0, ray, hit);
    return hit;
}

float3 lightAlong(float3 from, float3 along, inout uint state)
{
    float3 light = 0, kept = 1;
    for (int bounce = 0; bounce < 5; bounce++)
    {
        Hit hit = follow(from, along);
        if (hit.distance < 0)
            return light + kept * lerp(float3(0.7, 0.74, 0.8), float3(0.2, 0.32, 0.6), sqrt(saturate(along.y)));
        from += hit.distance * along + 0.002 * hit.normal;
        kept *= hit.color;
        if (hit.roughness < 1)
        {
            along = normalize(reflect(along, hit.normal) + hit.roughness * anyDirection(state));
            continue;
        }
        float3 toSun = normalize(sun + 0.08 * anyDirection(state));
        if (follow(from, toSun).distance < 0)
            light += kept * float3(1, 0.88, 0.7) * saturate(dot(hit.normal, toSun));
        along = normalize(hit.normal + 0.999 * anyDirection(state));
    }
    return light;
}

[shader("raygeneration")]
void main()
{
    uint2 pixel = DispatchRaysIndex().xy;
    uint state = pixel.x * 9781 + pixel.y * 6271337;
    float3 sum = 0;
    for (uint i = 0; i < paths; i++)
    {
        float2 at = (pixel + float2(random(state), random(state))) / DispatchRaysDimensions().xy * 2 - 1;
        sum += lightAlong(eye, normalize(mul(float3(at.x * aspect, -at.y, zoom), view())), state);
    }
    picture[pixel] = float4(pow(sum / paths, 1 / 2.2), 1);
}
