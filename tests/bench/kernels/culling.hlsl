//! groups 16384,1,1
//! bind View = {planes: [[0.7071, 0, 0.7071, 0], [-0.7071, 0, 0.7071, 0], [0, 0.7071, 0.7071, 0], [0, -0.7071, 0.7071, 0], [0, 0, 1, -0.1], [0, 0, -1, 400]], count: 1048576}
//! noise instances = f32 8388608 -300..300 -100..100 -100..500 0.5..2 -1..1 -1..1 -1..1 0.1..1
//! noise meshes = f32 1024 -1..1 -1..1 -1..1 0.5..3
//! noise pyramid = f32 349525 50..400
//! bind drawCounts = zeros:4
//! bind draws = zeros:4194304

// Culls instances by the frustum and by a pyramid of depths, and appends the rest to the list of their level of detail.

struct Instance
{
    float3 position;
    float scale;
    float4 rotation;
};

cbuffer View
{
    float4 planes[6];
    uint count;
};

StructuredBuffer<Instance> instances;
StructuredBuffer<float4> meshes; // bounding spheres
StructuredBuffer<float> pyramid; // the farthest depths, level by level from 512 x 512
RWStructuredBuffer<uint> drawCounts;
RWStructuredBuffer<uint> draws;

float3 rotate(float3 v, float4 q)
{
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

float farthestDepth(float2 uv, uint level)
{
    uint side = 512 >> level;
    uint2 texel = min(uint2(saturate(uv) * side), side - 1);
    return pyramid[(1048576 - 4 * side * side) / 3 + texel.y * side + texel.x];
}

bool isHidden(float3 center, float radius)
{
    float2 uv = 0.5 + 0.5 * center.xy / center.z;
    float reach = 0.5 * radius / center.z;
    uint level = min(firstbithigh(uint(reach * 1024.0) | 1) + 1, 9);
    float upper = max(farthestDepth(uv - reach, level), farthestDepth(uv + float2(reach, -reach), level));
    float lower = max(farthestDepth(uv + reach, level), farthestDepth(uv + float2(-reach, reach), level));
    return center.z - radius > max(upper, lower);
}

[numthreads(64, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    if (id.x >= count)
        return;
    Instance instance = instances[id.x];
    float4 bounds = meshes[id.x * 0x9E3779B1u >> 24];
    float3 center = instance.position + instance.scale * rotate(bounds.xyz, normalize(instance.rotation));
    float radius = instance.scale * bounds.w;

    for (uint i = 0; i < 6; i++)
    {
        if (dot(planes[i].xyz, center) + planes[i].w < -radius)
            return;
    }
    if (center.z > radius && isHidden(center, radius))
        return;

    uint detail = min(uint(length(center) / (40.0 * radius)), 3);
    uint slot;
    InterlockedAdd(drawCounts[detail], 1u, slot);
    draws[detail * count + slot % count] = id.x;
}
