//! groups 8192,1,1
//! noise colors = f32 8388608 0..4
//! bind results = zeros:8192

// The sum of the logarithms of luminance, and its extremes, for automatic exposure: a tree in groupshared memory.

#define THREADS 256

StructuredBuffer<float4> colors;
RWStructuredBuffer<float4> results;

groupshared float sums[THREADS];
groupshared float2 extremes[THREADS];

[numthreads(THREADS, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID, uint thread : SV_GroupIndex)
{
    float luminance = dot(colors[id.x].rgb, float3(0.2126, 0.7152, 0.0722));
    sums[thread] = log2(luminance + 0.001);
    extremes[thread] = luminance;
    GroupMemoryBarrierWithGroupSync();

    for (uint stride = THREADS / 2; stride > 0; stride >>= 1)
    {
        if (thread < stride)
        {
            sums[thread] += sums[thread + stride];
            float2 other = extremes[thread + stride];
            extremes[thread] = float2(min(extremes[thread].x, other.x), max(extremes[thread].y, other.y));
        }
        GroupMemoryBarrierWithGroupSync();
    }
    if (thread == 0)
        results[group.x] = float4(sums[0], extremes[0], THREADS);
}
