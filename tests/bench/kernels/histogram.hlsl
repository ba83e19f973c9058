//! groups 901,1,1
//! bind Params = {pixelCount: 14745677, pixelsPerThread: 64}
//! noise pixels = u32 14745730 4278321966..4294960895
//! bind totals = zeros:256
//! bind peaks = zeros:256

// A luminance histogram of an RGBA8 image. Each group counts into groupshared bins, then adds them to the totals.

#define BINS 256

cbuffer Params
{
    uint pixelCount;
    uint pixelsPerThread;
};

StructuredBuffer<uint> pixels;
RWStructuredBuffer<uint> totals;
RWStructuredBuffer<uint> peaks; // the highest count that any one group had in each bin

groupshared uint bins[BINS];

uint luminance(uint rgba)
{
    uint3 color = uint3(rgba, rgba >> 8, rgba >> 16) & 255;
    return (54 * color.r + 183 * color.g + 19 * color.b) >> 8;
}

// Triangular noise in [-15, 15], which hides banding.
int dither(uint index)
{
    uint bits = index * 0x9E3779B1u;
    bits = (bits ^ (bits >> 15)) * 0x85EBCA77u;
    return int(bits >> 28) - int((bits >> 24) & 15);
}

[numthreads(BINS, 1, 1)]
void computeMain(uint3 group : SV_GroupID, uint lane : SV_GroupIndex)
{
    bins[lane] = 0;
    GroupMemoryBarrierWithGroupSync();

    uint base = group.x * pixelsPerThread * BINS + lane;
    for (uint i = 0; i < pixelsPerThread; i++)
    {
        uint index = base + i * BINS;
        if (index < pixelCount)
        {
            int level = int(luminance(pixels[index])) + dither(index);
            InterlockedAdd(bins[clamp(level, 0, BINS - 1)], 1u);
        }
    }
    GroupMemoryBarrierWithGroupSync();

    uint count = bins[lane];
    if (count != 0)
    {
        InterlockedAdd(totals[lane], count);
        InterlockedMax(peaks[lane], count);
    }
}
