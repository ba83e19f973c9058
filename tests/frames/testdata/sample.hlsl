// It reads a texture in one way for each row of colors. The macros are those of samplers_test.go.

#if SHAPE_1D
Texture1D picture;
#define PLACE x
#define SLOPE x
#elif SHAPE_2D
Texture2D picture;
#define PLACE xy
#define SLOPE xy
#elif SHAPE_2DArray
Texture2DArray picture;
#define PLACE xyz
#define SLOPE xy
#elif SHAPE_3D
Texture3D picture;
#define PLACE xyz
#define SLOPE xyz
#elif SHAPE_Cube
TextureCube picture;
#define PLACE xyz
#else
TextureCubeArray picture;
#define PLACE xyzw
#endif

SamplerState plain;
#if COMPARES && !SHAPE_3D
SamplerComparisonState comparing;
#endif
StructuredBuffer<float4> places;
StructuredBuffer<float> levels;
RWTexture2D<float4> colors;
cbuffer Scene { float2 nudge; };

[numthreads(64, 1, 1)]
void main(uint i : SV_GroupIndex)
{
    float4 at = places[i] + nudge.x / 2048;
    float level = levels[i] + nudge.y / 128;
    colors[uint2(i, 0)] = picture.SampleLevel(plain, at.PLACE, level);
#ifdef SLOPE
    colors[uint2(i, 1)] = picture.SampleLevel(plain, at.PLACE, level, int3(-3, 2, 1).SLOPE);
    // A device may estimate the level that other slopes give.
    float3 slope = float3(exp2(round(level) - 4) * (1 + nudge.y / 16), 0, 0);
    colors[uint2(i, 2)] = picture.SampleGrad(plain, at.PLACE, slope.SLOPE, slope.yxz.SLOPE / 2);
#endif
#if !SHAPE_1D && !SHAPE_3D
    colors[uint2(i, 3)] = i % 2 ? picture.GatherRed(plain, at.PLACE) : picture.GatherAlpha(plain, at.PLACE);
#endif
#if COMPARES && !SHAPE_3D
    float reference = (i + 0.3) / 64;
    colors[uint2(i, 4)] = picture.SampleCmpLevelZero(comparing, at.PLACE, reference);
#if !SHAPE_1D
    colors[uint2(i, 5)] = picture.GatherCmp(comparing, at.PLACE, reference);
#endif
#endif
}
