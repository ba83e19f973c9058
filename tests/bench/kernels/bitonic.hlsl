//! groups 1536,1,1
//! noise keys = u32 786634 13739165..4271499353
//! bind sorted = zeros:786432
//! bind samples = zeros:179

// Sorts each block of 512 keys in groupshared memory with a bitonic network, and records where each key came from.

#define THREADS 256
#define BLOCK (2 * THREADS)

StructuredBuffer<uint> keys;
RWStructuredBuffer<uint2> sorted;  // key, original index
RWStructuredBuffer<uint2> samples; // every SAMPLE_STRIDE-th pair

groupshared uint blockKeys[BLOCK];
groupshared uint blockIndices[BLOCK];

static const uint SAMPLE_STRIDE = 4409;

// The input repeats, so the index is mixed in. The keys have 12 bits, and some are equal.
void load(uint slot, uint index)
{
    blockKeys[slot] = ((keys[index] ^ index) * 0x9E3779B1u) >> 20;
    blockIndices[slot] = index;
}

void store(uint slot, uint index)
{
    uint2 pair = uint2(blockKeys[slot], blockIndices[slot]);
    sorted[index] = pair;
    if (index % SAMPLE_STRIDE == 0)
        samples[index / SAMPLE_STRIDE] = pair;
}

// Equal keys are ordered by index, which makes the sort stable.
void compareAndSwap(uint low, uint high, bool ascending)
{
    uint lowKey = blockKeys[low];
    uint highKey = blockKeys[high];
    uint lowIndex = blockIndices[low];
    uint highIndex = blockIndices[high];
    bool greater = lowKey > highKey || (lowKey == highKey && lowIndex > highIndex);
    if (greater == ascending)
    {
        blockKeys[low] = highKey;
        blockKeys[high] = lowKey;
        blockIndices[low] = highIndex;
        blockIndices[high] = lowIndex;
    }
}

[numthreads(THREADS, 1, 1)]
void computeMain(uint3 group : SV_GroupID, uint lane : SV_GroupIndex)
{
    uint base = group.x * BLOCK;
    load(lane, base + lane);
    load(lane + THREADS, base + lane + THREADS);
    GroupMemoryBarrierWithGroupSync();

    for (uint size = 2; size <= BLOCK; size <<= 1)
    {
        for (uint stride = size >> 1; stride > 0; stride >>= 1)
        {
            uint low = 2 * lane - (lane & (stride - 1));
            compareAndSwap(low, low + stride, (low & size) == 0);
            GroupMemoryBarrierWithGroupSync();
        }
    }

    store(lane, base + lane);
    store(lane + THREADS, base + lane + THREADS);
}
