#define GROUP_SIZE 64

groupshared uint waveTotals[GROUP_SIZE / 4]; // a wave has at least four lanes

// Returns the sum of x over the invocations before this one. The whole workgroup must call it.
uint sumBefore(uint x, uint index, out uint total)
{
    uint lanes = WaveGetLaneCount();
    uint wave = index / lanes;
    uint waves = (GROUP_SIZE + lanes - 1) / lanes;
    uint sum = WavePrefixSum(x);
    uint waveTotal = WaveActiveSum(x);
    if (WaveIsFirstLane())
        waveTotals[wave] = waveTotal;
    GroupMemoryBarrierWithGroupSync();

    total = 0;
    for (uint other = 0; other < waves; other++)
    {
        if (other < wave)
            sum += waveTotals[other];
        total += waveTotals[other];
    }
    GroupMemoryBarrierWithGroupSync(); // before the next call writes the totals again
    return sum;
}
