// Slang's module glsl: textures and images. texture.slang explains the type behind them all.
// A coordinate may carry more after its own components: a depth to compare with, or a divisor.

namespace __glsl
{
typedef Sampler1D<float4> sampler1D; typedef Sampler1D<int4> isampler1D; typedef Sampler1D<uint4> usampler1D;
typedef Sampler2D<float4> sampler2D; typedef Sampler2D<int4> isampler2D; typedef Sampler2D<uint4> usampler2D;
typedef Sampler3D<float4> sampler3D; typedef Sampler3D<int4> isampler3D; typedef Sampler3D<uint4> usampler3D;
typedef SamplerCube<float4> samplerCube; typedef SamplerCube<int4> isamplerCube;
typedef SamplerCube<uint4> usamplerCube;
typedef Sampler1DArray<float4> sampler1DArray; typedef Sampler1DArray<int4> isampler1DArray;
typedef Sampler1DArray<uint4> usampler1DArray;
typedef Sampler2DArray<float4> sampler2DArray; typedef Sampler2DArray<int4> isampler2DArray;
typedef Sampler2DArray<uint4> usampler2DArray;
typedef SamplerCubeArray<float4> samplerCubeArray; typedef SamplerCubeArray<int4> isamplerCubeArray;
typedef SamplerCubeArray<uint4> usamplerCubeArray;
typedef Sampler2DMS<float4> sampler2DMS; typedef Sampler2DMS<int4> isampler2DMS;
typedef Sampler2DMS<uint4> usampler2DMS;
typedef Sampler2DMSArray<float4> sampler2DMSArray; typedef Sampler2DMSArray<int4> isampler2DMSArray;
typedef Sampler2DMSArray<uint4> usampler2DMSArray;
typedef Buffer<float4> samplerBuffer; typedef Buffer<int4> isamplerBuffer; typedef Buffer<uint4> usamplerBuffer;
typedef Sampler1DShadow sampler1DShadow;
typedef Sampler2DShadow sampler2DShadow;
typedef SamplerCubeShadow samplerCubeShadow;
typedef Sampler1DArrayShadow sampler1DArrayShadow;
typedef Sampler2DArrayShadow sampler2DArrayShadow;
typedef SamplerCubeArrayShadow samplerCubeArrayShadow;
typedef RWTexture1D<float4> image1D; typedef RWTexture1D<int4> iimage1D; typedef RWTexture1D<uint4> uimage1D;
typedef RWTexture2D<float4> image2D; typedef RWTexture2D<int4> iimage2D; typedef RWTexture2D<uint4> uimage2D;
typedef RWTexture3D<float4> image3D; typedef RWTexture3D<int4> iimage3D; typedef RWTexture3D<uint4> uimage3D;
typedef RWTexture1DArray<float4> image1DArray; typedef RWTexture1DArray<int4> iimage1DArray;
typedef RWTexture1DArray<uint4> uimage1DArray;
typedef RWTexture2DArray<float4> image2DArray; typedef RWTexture2DArray<int4> iimage2DArray;
typedef RWTexture2DArray<uint4> uimage2DArray;
typedef RWTexture2DMS<float4> image2DMS; typedef RWTexture2DMS<int4> iimage2DMS;
typedef RWTexture2DMS<uint4> uimage2DMS;
typedef RWTexture2DMSArray<float4> image2DMSArray; typedef RWTexture2DMSArray<int4> iimage2DMSArray;
typedef RWTexture2DMSArray<uint4> uimage2DMSArray;
typedef RWBuffer<float4> imageBuffer; typedef RWBuffer<int4> iimageBuffer; typedef RWBuffer<uint4> uimageBuffer;
typedef SubpassInput<float4> subpassInput; typedef SubpassInput<int4> isubpassInput;
typedef SubpassInput<uint4> usubpassInput;
typedef SubpassInputMS<float4> subpassInputMS; typedef SubpassInputMS<int4> isubpassInputMS;
typedef SubpassInputMS<uint4> usubpassInputMS;

[__unsupported("rectangle textures")] struct sampler2DRect {}
[__unsupported("rectangle textures")] struct isampler2DRect {}
[__unsupported("rectangle textures")] struct usampler2DRect {}
[__unsupported("rectangle textures")] struct sampler2DRectShadow {}
[__unsupported("rectangle textures")] struct image2DRect {}
[__unsupported("cube images; use image2DArray")] struct imageCube {}
[__unsupported("cube images; use image2DArray")] struct iimageCube {}
[__unsupported("cube images; use image2DArray")] struct uimageCube {}
[__unsupported("cube images; use image2DArray")] struct imageCubeArray {}

typealias __Plain<T, let D : int, let N : int> = __Texture<T, __Combined, D, N, N>;
typealias __Cube<T, let N : int, let S : int> = __Texture<T, __Combined, 0, N, S>;
typealias __Depth<let D : int, let N : int> = __Texture<float, __Shadow, D, N, N>;
typealias __Image<T, let D : int, let N : int> = __Texture<T, __Storage, D, N, N>;

// The first N components of a coordinate, and the same divided by its last.
vector<float, N> __own<let N : int, let M : int>(vector<float, M> at) { return vector<float, N>(at); }
vector<float, M> __projected<let M : int>(vector<float, M> at) { return at / at[M - 1]; }

// The depth to compare with comes after the coordinate, but no earlier than third.
float __depth<let N : int, let M : int>(vector<float, M> at) { return at[N < 2 ? 2 : N]; }

// Each way to sample comes plain and projected, with and without an offset.

T texture<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at) { return s.Sample(at); }
T textureProj<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at)
{
    return s.Sample(__own<D>(__projected(at)));
}
float texture<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at)
{
    return s.SampleCmp(__own<N>(at), __depth<N>(at));
}
float textureProj<let D : int>(__Depth<D, D> s, float4 at) { return s.SampleCmp(__own<D>(at) / at.w, at.z / at.w); }
T textureOffset<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, vector<int, D> offset)
{
    return s.Sample(at, offset);
}
T textureProjOffset<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, vector<int, D> offset)
{
    return s.Sample(__own<D>(__projected(at)), offset);
}
float textureOffset<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, vector<int, D> offset)
{
    return s.SampleCmp(__own<N>(at), __depth<N>(at), offset);
}
float textureProjOffset<let D : int>(__Depth<D, D> s, float4 at, vector<int, D> offset)
{
    return s.SampleCmp(__own<D>(at) / at.w, at.z / at.w, offset);
}
T texture<T, let N : int, let S : int>(__Cube<T, N, S> s, vector<float, N> at) { return s.Sample(at); }
float texture(SamplerCubeShadow s, float4 at) { return s.SampleCmp(at.xyz, at.w); }

T texture<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, float bias)
{
    return s.SampleBias(at, bias);
}
T textureProj<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, float bias)
{
    return s.SampleBias(__own<D>(__projected(at)), bias);
}
float texture<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, float bias)
{
    return s.SampleCmpBias(__own<N>(at), __depth<N>(at), bias);
}
float textureProj<let D : int>(__Depth<D, D> s, float4 at, float bias)
{
    return s.SampleCmpBias(__own<D>(at) / at.w, at.z / at.w, bias);
}
T textureOffset<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, vector<int, D> offset, float bias)
{
    return s.SampleBias(at, bias, offset);
}
T textureProjOffset<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, vector<int, D> offset,
    float bias)
{
    return s.SampleBias(__own<D>(__projected(at)), bias, offset);
}
float textureOffset<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, vector<int, D> offset,
    float bias)
{
    return s.SampleCmpBias(__own<N>(at), __depth<N>(at), bias, offset);
}
float textureProjOffset<let D : int>(__Depth<D, D> s, float4 at, vector<int, D> offset, float bias)
{
    return s.SampleCmpBias(__own<D>(at) / at.w, at.z / at.w, bias, offset);
}
T texture<T, let N : int, let S : int>(__Cube<T, N, S> s, vector<float, N> at, float bias)
{
    return s.SampleBias(at, bias);
}
float texture(SamplerCubeShadow s, float4 at, float bias) { return s.SampleCmpBias(at.xyz, at.w, bias); }

T textureLod<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, float level)
{
    return s.SampleLevel(at, level);
}
T textureProjLod<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, float level)
{
    return s.SampleLevel(__own<D>(__projected(at)), level);
}
float textureLod<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, float level)
{
    return s.SampleCmpLevel(__own<N>(at), __depth<N>(at), level);
}
float textureProjLod<let D : int>(__Depth<D, D> s, float4 at, float level)
{
    return s.SampleCmpLevel(__own<D>(at) / at.w, at.z / at.w, level);
}
T textureLodOffset<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, float level,
    vector<int, D> offset)
{
    return s.SampleLevel(at, level, offset);
}
T textureProjLodOffset<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, float level,
    vector<int, D> offset)
{
    return s.SampleLevel(__own<D>(__projected(at)), level, offset);
}
float textureLodOffset<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, float level,
    vector<int, D> offset)
{
    return s.SampleCmpLevel(__own<N>(at), __depth<N>(at), level, offset);
}
float textureProjLodOffset<let D : int>(__Depth<D, D> s, float4 at, float level, vector<int, D> offset)
{
    return s.SampleCmpLevel(__own<D>(at) / at.w, at.z / at.w, level, offset);
}
T textureLod<T, let N : int, let S : int>(__Cube<T, N, S> s, vector<float, N> at, float level)
{
    return s.SampleLevel(at, level);
}
float textureLod(SamplerCubeShadow s, float4 at, float level) { return s.SampleCmpLevel(at.xyz, at.w, level); }

T textureGrad<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, vector<float, D> dx,
    vector<float, D> dy)
{
    return s.SampleGrad(at, dx, dy);
}
T textureProjGrad<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, vector<float, D> dx,
    vector<float, D> dy)
{
    return s.SampleGrad(__own<D>(__projected(at)), dx, dy);
}
float textureGrad<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at, vector<float, D> dx,
    vector<float, D> dy)
{
    return s.SampleCmpGrad(__own<N>(at), __depth<N>(at), dx, dy);
}
float textureProjGrad<let D : int>(__Depth<D, D> s, float4 at, vector<float, D> dx, vector<float, D> dy)
{
    return s.SampleCmpGrad(__own<D>(at) / at.w, at.z / at.w, dx, dy);
}
T textureGradOffset<T, let D : int, let N : int>(__Plain<T, D, N> s, vector<float, N> at, vector<float, D> dx,
    vector<float, D> dy, vector<int, D> offset)
{
    return s.SampleGrad(at, dx, dy, offset);
}
T textureProjGradOffset<T, let D : int, let M : int>(__Plain<T, D, D> s, vector<float, M> at, vector<float, D> dx,
    vector<float, D> dy, vector<int, D> offset)
{
    return s.SampleGrad(__own<D>(__projected(at)), dx, dy, offset);
}
float textureGradOffset<let D : int, let N : int, let M : int>(__Depth<D, N> s, vector<float, M> at,
    vector<float, D> dx, vector<float, D> dy, vector<int, D> offset)
{
    return s.SampleCmpGrad(__own<N>(at), __depth<N>(at), dx, dy, offset);
}
float textureProjGradOffset<let D : int>(__Depth<D, D> s, float4 at, vector<float, D> dx, vector<float, D> dy,
    vector<int, D> offset)
{
    return s.SampleCmpGrad(__own<D>(at) / at.w, at.z / at.w, dx, dy, offset);
}
T textureGrad<T, let N : int, let S : int>(__Cube<T, N, S> s, vector<float, N> at, float3 dx, float3 dy)
{
    return s.SampleGrad(at, dx, dy);
}
float textureGrad(SamplerCubeShadow s, float4 at, float3 dx, float3 dy)
{
    return s.SampleCmpGrad(at.xyz, at.w, dx, dy);
}
float texture(SamplerCubeArrayShadow s, float4 at, float depth) { return s.SampleCmp(at, depth); }

vector<__Elem<T>, 4> textureGather<T, let D : int, let N : int, let S : int>(__Texture<T, __Combined, D, N, S> s,
    vector<float, N> at, int channel = 0)
{
    if (channel == 1)
        return s.GatherGreen(at);
    if (channel == 2)
        return s.GatherBlue(at);
    if (channel == 3)
        return s.GatherAlpha(at);
    return s.GatherRed(at);
}
float4 textureGather<let D : int, let N : int, let S : int>(__Texture<float, __Shadow, D, N, S> s, vector<float, N> at,
    float depth)
{
    return s.GatherCmpRed(at, depth);
}
vector<__Elem<T>, 4> textureGatherOffset<T, let N : int>(__Plain<T, 2, N> s, vector<float, N> at, int2 offset,
    int channel = 0)
{
    if (channel == 1)
        return s.GatherGreen(at, offset);
    if (channel == 2)
        return s.GatherBlue(at, offset);
    if (channel == 3)
        return s.GatherAlpha(at, offset);
    return s.GatherRed(at, offset);
}
float4 textureGatherOffset<let N : int>(__Depth<2, N> s, vector<float, N> at, float depth, int2 offset)
{
    return s.GatherCmpRed(at, depth, offset);
}
vector<__Elem<T>, 4> textureGatherOffsets<T, let N : int>(__Plain<T, 2, N> s, vector<float, N> at, int2 by[4],
    int channel = 0)
{
    if (channel == 1)
        return s.GatherGreen(at, by[0], by[1], by[2], by[3]);
    if (channel == 2)
        return s.GatherBlue(at, by[0], by[1], by[2], by[3]);
    if (channel == 3)
        return s.GatherAlpha(at, by[0], by[1], by[2], by[3]);
    return s.GatherRed(at, by[0], by[1], by[2], by[3]);
}
float4 textureGatherOffsets<let N : int>(__Depth<2, N> s, vector<float, N> at, float depth, int2 by[4])
{
    return s.GatherCmpRed(at, depth, by[0], by[1], by[2], by[3]);
}

T texelFetch<T, Use : __Mipped, let D : int, let N : int>(__Texture<T, Use, D, N, N> s, vector<int, N> at, int level)
{
    return s.Load(vector<int, N + 1>(at, level));
}
T texelFetchOffset<T, Use : __Mipped, let D : int, let N : int>(__Texture<T, Use, D, N, N> s, vector<int, N> at,
    int level, vector<int, D> offset)
{
    return s.Load(vector<int, N + 1>(at, level), offset);
}
T texelFetch<T, Use : __Multi, let N : int>(__Texture<T, Use, 2, N, N> s, vector<int, N> at, int sample)
{
    return s.Load(at, sample);
}
T texelFetch<T>(Buffer<T> s, int at) { return s[at]; }
T subpassLoad<T>(SubpassInput<T> s) { return s.SubpassLoad(); }
T subpassLoad<T>(SubpassInputMS<T> s, int sample) { return s.SubpassLoad(sample); }

float2 textureQueryLod<X, A>(X s, A at)
{
    return float2(s.CalculateLevelOfDetail(at), s.CalculateLevelOfDetailUnclamped(at));
}
[__op("image_levels")] int textureQueryLevels<X>(X s);
[__op("image_samples")] int textureSamples<X>(X s);
[__op("image_samples")] int imageSamples<X>(X image);

[__intrinsic("size")]
vector<int, S> textureSize<T, Use : __Mipped, let D : int, let N : int, let S : int>(__Texture<T, Use, D, N, S> s,
    int level);
[__intrinsic("size")]
vector<int, S> textureSize<T, Use : __Multi, let D : int, let N : int, let S : int>(__Texture<T, Use, D, N, S> s);
[__intrinsic("size")]
vector<int, S> imageSize<T, Use, let D : int, let N : int, let S : int>(__Texture<T, Use, D, N, S> s);
[__intrinsic("size")] int textureSize<T>(Buffer<T> s);
[__intrinsic("size")] int imageSize<T>(RWBuffer<T> image);

T imageLoad<T, let D : int, let N : int>(__Image<T, D, N> image, vector<int, N> at) { return image[at]; }
T imageLoad<T>(RWBuffer<T> image, int at) { return image[at]; }
T imageLoad<T, let N : int>(__Texture<T, __StorageMS, 2, N, N> image, vector<int, N> at, int sample)
{
    return image[at, sample];
}
void imageStore<T, let D : int, let N : int>(__Image<T, D, N> image, vector<int, N> at, T texel) { image[at] = texel; }
void imageStore<T>(RWBuffer<T> image, int at, T texel) { image[at] = texel; }
void imageStore<T, let N : int>(__Texture<T, __StorageMS, 2, N, N> image, vector<int, N> at, int sample, T texel)
{
    image[at, sample] = texel;
}

[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicAdd<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicMin<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicMax<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicAnd<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicOr<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicXor<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicExchange<each T>(expand each T args);
[__unsupported("atomics on a GLSL image; use Interlocked functions on an RWTexture2D<uint>")]
void imageAtomicCompSwap<each T>(expand each T args);
}
