// Each op without a plain signature that a compute stage can have.
struct Pair { float2x2 turn; float3 v; }

RWStructuredBuffer<Pair> pairs;
RWStructuredBuffer<Atomic<uint>> counts;
RWStructuredBuffer<uint> queue;
RWByteAddressBuffer raw;
Texture2D<float4> maps[4];
Sampler2D<float4> combined;
SamplerState smooth;
RWTexture2D<uint> marks;

int pick(int n)
{
    for (int i = 0; i < n; i++)
    {
        if (i == 3)
            continue;
        switch (n - i)
        {
        case 7: return 1;
        case 9: return 2;
        }
    }
    if (n < 0)
        return 3;
    else
        return 4;
}

[numthreads(8, 1, 1)]
void main(uint i : SV_GroupIndex)
{
    float3 v = pairs[i].v;
    if (i > 2)
        v.y = determinant(transpose(pairs[i].turn));
    v.xy = mul(pairs[i].turn, v.zx);
    v += refract(v, float3(0, 1, 0), (v * 2)[i % 3]) * float(pick(int(i)));
    v = select(v < 0, asfloat(raw.Load3(i * 12)), v);

    uint count, stride, width, height, levels;
    pairs.GetDimensions(count, stride);
    queue[queue.IncrementCounter()] = queue.DecrementCounter() + count;
    counts[0].store(counts[1].load() + counts[2].exchange(i) + counts[3].compareExchange(0, i) + counts[4].add(1));
    GroupMemoryBarrierWithGroupSync();

    count = WaveGetLaneIndex() + WaveGetLaneCount() + uint(WaveIsFirstLane()) + WaveReadLaneAt(i, 1) + QuadReadLaneAt(i, 2);
    maps[0].GetDimensions(1, width, height, levels);
    v += maps[NonUniformResourceIndex(i % 4)].SampleLevel(smooth, v.xy, 0).xyz + combined.Gather(v.xy).xyz;
    marks[uint2(i, 0)] = marks[uint2(i, 1)] + width + levels;
    InterlockedAdd(marks[uint2(0, 2)], count);
    printf("%u \"%f\"\n", i, v.x);
    pairs[i].v = v;
}
