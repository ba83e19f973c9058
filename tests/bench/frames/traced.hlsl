// The mesh of lit.hlsl, found by a ray query for each pixel. With BOUNCE, a second ray leaves each hit in a
// random direction, and darkens the pixel if it meets the mesh again.
cbuffer Camera { row_major float4x4 toClip; float4 eye; float4 toLight; };
RaytracingAccelerationStructure scene;
StructuredBuffer<uint> indices;
struct Vertex { float3 normal; float2 uv; };
StructuredBuffer<Vertex> vertices;
Texture2D<float4> albedo;
SamplerState trilinear;
RWStructuredBuffer<uint> picture;

static const uint2 size = uint2(1920, 1080);

float3 randomDirection(uint seed)
{
    seed = (seed ^ seed >> 15) * 0x2C1B3C6D;
    seed = (seed ^ seed >> 12) * 0x297A2D39;
    seed ^= seed >> 15;
    return normalize(float3(uint3(seed, seed >> 10, seed >> 20) & 1023) - 511.5);
}

float3 shade(RayDesc ray, uint pixel)
{
    RayQuery<RAY_FLAG_FORCE_OPAQUE> q;
    q.TraceRayInline(scene, RAY_FLAG_NONE, 0xFF, ray);
    q.Proceed();
    if (q.CommittedStatus() == COMMITTED_NOTHING)
        return 0;

    uint first = 3 * q.CommittedPrimitiveIndex();
    Vertex a = vertices[indices[first]], b = vertices[indices[first + 1]], c = vertices[indices[first + 2]];
    float2 w = q.CommittedTriangleBarycentrics();
    float2 uv = a.uv + w.x * (b.uv - a.uv) + w.y * (c.uv - a.uv);
    float3 normal = normalize(a.normal + w.x * (b.normal - a.normal) + w.y * (c.normal - a.normal));
    float diffuse = saturate(dot(normal, toLight.xyz));
    float highlight = pow(saturate(dot(normal, normalize(toLight.xyz - normalize(ray.Direction)))), 32);
    float3 colour = albedo.SampleLevel(trilinear, uv, 0).rgb * (0.15 + 0.85 * diffuse) + 0.4 * highlight;
#ifdef BOUNCE
    RayDesc next = { ray.Origin + q.CommittedRayT() * ray.Direction, 0.01, normal + randomDirection(pixel), 100 };
    q.TraceRayInline(scene, RAY_FLAG_NONE, 0xFF, next);
    q.Proceed();
    if (q.CommittedStatus() != COMMITTED_NOTHING)
        colour /= 2;
#endif
    return colour;
}

[numthreads(8, 8, 1)]
void main(uint2 pixel : SV_DispatchThreadID)
{
    // The rows of toClip are the axes of the eye, the first two of them scaled by the lens.
    float2 clip = ((pixel + 0.5) / size - 0.5) * float2(2, -2);
    float3 right = toClip[0].xyz, up = toClip[1].xyz, ahead = toClip[3].xyz;
    RayDesc ray = { eye.xyz, 0, ahead + right * clip.x / dot(right, right) + up * clip.y / dot(up, up), 100 };
    uint index = pixel.y * size.x + pixel.x;
    uint3 bytes = uint3(saturate(shade(ray, index)) * 255 + 0.5);
    picture[index] = bytes.r | bytes.g << 8 | bytes.b << 16;
}
