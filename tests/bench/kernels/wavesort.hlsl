//! groups 4096,1,1
//! noise keys = u32 1048576 0..65535
//! bind sorted = zeros:1048576

// Sorts each block of 256 keys by their low byte, a bit at a time. Waves rank their keys, whatever their size.

#define THREADS 256

StructuredBuffer<uint> keys;
RWStructuredBuffer<uint> sorted; // weighted by place, so that their sum depends on the order

groupshared uint block[THREADS];
groupshared uint onesInWave[THREADS / 4];

[numthreads(THREADS, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID, uint thread : SV_GroupIndex)
{
    uint key = keys[id.x];
    uint wave = thread / WaveGetLaneCount();
    uint waves = THREADS / WaveGetLaneCount();

    for (uint bit = 0; bit < 8; bit++)
    {
        bool isOne = (key >> bit & 1) != 0;
        uint onesBefore = WavePrefixCountBits(isOne);
        uint ones = WaveActiveCountBits(isOne);
        if (WaveIsFirstLane())
            onesInWave[wave] = ones;
        GroupMemoryBarrierWithGroupSync();

        uint allOnes = 0;
        for (uint first = 0; first < waves; first += WaveGetLaneCount())
        {
            uint other = first + WaveGetLaneIndex();
            uint count = other < waves ? onesInWave[other] : 0;
            onesBefore += WaveActiveSum(other < wave ? count : 0);
            allOnes += WaveActiveSum(count);
        }
        block[isOne ? THREADS - allOnes + onesBefore : thread - onesBefore] = key;
        GroupMemoryBarrierWithGroupSync();
        key = block[thread];
    }
    sorted[id.x] = (key & 255) * thread;
}
