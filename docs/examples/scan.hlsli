#define GROUP_SIZE 64

groupshared uint partial[GROUP_SIZE];

// Returns the sum of x over the invocations up to this one. The whole workgroup must call it.
uint prefixSum(uint x, uint index)
{
    for (uint step = 1; step < GROUP_SIZE; step *= 2)
    {
        partial[index] = x;
        GroupMemoryBarrierWithGroupSync();
        if (index >= step)
            x += partial[index - step];
#ifndef FORGET_BARRIER
        GroupMemoryBarrierWithGroupSync();
#endif
    }
    return x;
}
