// A test card: from black to very bright along x, in hues that change along y.
RWTexture2D<float4> scene;

[numthreads(1, 1, 1)]
void main(uint2 pixel : SV_DispatchThreadID)
{
    float3 hue = float3(1 + pixel.y % 3, 1 + pixel.y % 4, 1 + pixel.y % 5) / 4;
    scene[pixel] = float4(pixel.x == 0 ? 0 : hue * (1 << pixel.x) / 500, 1);
}
