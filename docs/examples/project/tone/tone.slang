// Tone mapping in three dispatches: measure the picture, adapt the exposure to it, and develop it.
import curves;

Texture2D<float4> scene;
SamplerState edgeClamped;
RWStructuredBuffer<uint> histogram;
RWStructuredBuffer<float> exposure;
RWTexture2D<float4> screen;

uniform float speed; // the share of the way to the right exposure that one frame goes
uniform float glow;  // the share of a pixel that comes from its neighbours
uniform float white;

uint2 sceneSize()
{
    uint2 size;
    scene.GetDimensions(size.x, size.y);
    return size;
}

groupshared uint counts[bins];

[numthreads(8, 8, 1)]
void measure(uint2 pixel : SV_DispatchThreadID, uint index : SV_GroupIndex)
{
    counts[index] = 0;
    GroupMemoryBarrierWithGroupSync();
    if (all(pixel < sceneSize()))
        InterlockedAdd(counts[binOf(luminance(scene[pixel].rgb))], 1);
    GroupMemoryBarrierWithGroupSync();
    InterlockedAdd(histogram[index], counts[index]);
}

groupshared uint2 sums[bins]; // of the pixels' bins, and of the pixels

// Brings the mean to middle grey, and clears the histogram. Black pixels, in bin 0, do not count.
[numthreads(bins, 1, 1)]
void adapt(uint bin : SV_GroupIndex)
{
    sums[bin] = bin == 0 ? uint2(0) : histogram[bin] * uint2(bin, 1);
    histogram[bin] = 0;
    for (uint reach = bins / 2; reach > 0; reach /= 2)
    {
        GroupMemoryBarrierWithGroupSync();
        if (bin < reach)
            sums[bin] += sums[bin + reach];
    }
    if (bin == 0 && sums[0].y > 0)
        exposure[0] = lerp(exposure[0], 0.18 / brightnessOf(float(sums[0].x) / sums[0].y), speed);
}

// Each sample lies between four texels, and so takes their mean.
float3 blurred(float2 uv)
{
    float2 step = 0.5 / float2(sceneSize());
    return (scene.SampleLevel(edgeClamped, uv - step, 0).rgb + scene.SampleLevel(edgeClamped, uv + step, 0).rgb) / 2;
}

[numthreads(8, 8, 1)]
void develop(uint2 pixel : SV_DispatchThreadID)
{
    if (any(pixel >= sceneSize()))
        return;
    float3 light = lerp(scene[pixel].rgb, blurred((pixel + 0.5) / sceneSize()), glow);
    float3 rgb = compress(light * exposure[0], white);
    screen[pixel] = float4(toSRGB(rgb.r), toSRGB(rgb.g), toSRGB(rgb.b), 1);
}
