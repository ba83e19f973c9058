Texture2D screen;
SamplerState smooth;
RWStructuredBuffer<float4> colors;
RWTexture2D<uint> counts;

[numthreads(2, 1, 1)]
void look(uint i : SV_GroupIndex)
{
    colors[i] = screen.SampleLevel(smooth, float2(0.5, i), 0);
    counts[uint2(i, 0)] += colors.IncrementCounter() > 0 ? 200 : 0;
}
