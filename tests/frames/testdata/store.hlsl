// It moves texels between images. The macro is that of images_test.go.

Texture2DMSArray<TEXEL> samples;
Texture2D<TEXEL> maps[3];
Buffer<TEXEL> given;
RWTexture2D<TEXEL> sums;
RWBuffer<TEXEL> taken;

[numthreads(8, 3, 1)]
void main(uint2 at : SV_GroupThreadID)
{
    TEXEL sum = sums[at] + samples.Load(int3(at, at.x / 4), (at.x + at.y) % 4) + maps[0][at] + maps[2][at];
    sum.rgb += maps[1][at].rgb;
    sums[at] = sum / 3;
    if (at.y == 0)
        taken[at.x] = (given[at.x] + taken[at.x].wzyx) / 2;
}
