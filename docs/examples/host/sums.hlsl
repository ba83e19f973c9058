StructuredBuffer<float> numbers;
RWStructuredBuffer<float> sums;
groupshared float partial[64];

[numthreads(64, 1, 1)]
void sum(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID, uint lane : SV_GroupIndex)
{
    partial[lane] = sqrt(numbers[id.x]);
    for (uint step = 32; step > 0; step /= 2)
    {
        GroupMemoryBarrierWithGroupSync();
        if (lane < step)
            partial[lane] += partial[lane + step];
    }
    if (lane == 0)
        sums[group.x] = partial[0];
}
