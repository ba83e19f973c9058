// Textures. One type serves them all, so that each method is declared once.
//
// Use says how the texture is reached. D counts the components of an offset, of which a cube
// has none, N those of a coordinate with its layer, and S the extents that GetDimensions gives.
// An offset or a least level of zero is the same as none. A status, if the caller takes it,
// tells whether the texels that were read are in memory.

bool CheckAccessFullyMapped(uint status) { return status != 0; }

[__builtin("Texture")] struct __Texture<T, Use, let D : int, let N : int, let S : int> {}

[__lang("slang")]
interface ITexelElement { associatedtype Element : __BuiltinArithmeticType; static const int elementCount; }
[__lang("slang")]
extension<T : __Numeric & __Scalar> T : ITexelElement { typealias Element = T; static const int elementCount = 1; }
[__lang("slang")]
extension<T : __Numeric, let N : int> vector<T, N> : ITexelElement { static const int elementCount = N; }

interface __Mipped {}
interface __Multi {}
interface __WithSampler {}

[__builtin("Sampled")] struct __Sampled : __Mipped {}
[__builtin("Sampler")] struct __Combined : __Mipped, __WithSampler {}
[__builtin("SamplerShadow")] struct __Shadow : __Mipped, __WithSampler {}
[__builtin("RWTexture")] struct __Storage {}
[__builtin("SampledMS")] struct __SampledMS : __Multi {}
[__builtin("SamplerMS")] struct __CombinedMS : __Multi {}
[__builtin("RWTextureMS")] struct __StorageMS : __Multi {}

[__builtin("SamplerState")] struct SamplerState {}
[__builtin("SamplerComparisonState")] struct SamplerComparisonState {}
[__lang("hlsl")] typealias sampler = SamplerState;

typealias Texture1D<T = float4> = __Texture<T, __Sampled, 1, 1, 1>;
typealias Texture1DArray<T = float4> = __Texture<T, __Sampled, 1, 2, 2>;
typealias Texture2D<T = float4> = __Texture<T, __Sampled, 2, 2, 2>;
typealias Texture2DArray<T = float4> = __Texture<T, __Sampled, 2, 3, 3>;
typealias Texture3D<T = float4> = __Texture<T, __Sampled, 3, 3, 3>;
typealias TextureCube<T = float4> = __Texture<T, __Sampled, 0, 3, 2>;
typealias TextureCubeArray<T = float4> = __Texture<T, __Sampled, 0, 4, 3>;

[__lang("slang")] typealias DepthTexture1D = Texture1D<float>;
[__lang("slang")] typealias DepthTexture1DArray = Texture1DArray<float>;
[__lang("slang")] typealias DepthTexture2D = Texture2D<float>;
[__lang("slang")] typealias DepthTexture2DArray = Texture2DArray<float>;
[__lang("slang")] typealias DepthTexture2DMS = Texture2DMS<float>;
[__lang("slang")] typealias DepthTextureCube = TextureCube<float>;
[__lang("slang")] typealias DepthTextureCubeArray = TextureCubeArray<float>;

typealias RWTexture1D<T = float4> = __Texture<T, __Storage, 1, 1, 1>;
typealias RWTexture1DArray<T = float4> = __Texture<T, __Storage, 1, 2, 2>;
typealias RWTexture2D<T = float4> = __Texture<T, __Storage, 2, 2, 2>;
typealias RWTexture2DArray<T = float4> = __Texture<T, __Storage, 2, 3, 3>;
typealias RWTexture3D<T = float4> = __Texture<T, __Storage, 3, 3, 3>;
[__lang("slang")] typealias WTexture1D<T = float4> = writeonly RWTexture1D<T>;
[__lang("slang")] typealias WTexture1DArray<T = float4> = writeonly RWTexture1DArray<T>;
[__lang("slang")] typealias WTexture2D<T = float4> = writeonly RWTexture2D<T>;
[__lang("slang")] typealias WTexture2DArray<T = float4> = writeonly RWTexture2DArray<T>;
[__lang("slang")] typealias WTexture3D<T = float4> = writeonly RWTexture3D<T>;

[__lang("slang")] typealias Sampler1D<T = float4> = __Texture<T, __Combined, 1, 1, 1>;
[__lang("slang")] typealias Sampler1DArray<T = float4> = __Texture<T, __Combined, 1, 2, 2>;
[__lang("slang")] typealias Sampler2D<T = float4> = __Texture<T, __Combined, 2, 2, 2>;
[__lang("slang")] typealias Sampler2DArray<T = float4> = __Texture<T, __Combined, 2, 3, 3>;
[__lang("slang")] typealias Sampler3D<T = float4> = __Texture<T, __Combined, 3, 3, 3>;
[__lang("slang")] typealias SamplerCube<T = float4> = __Texture<T, __Combined, 0, 3, 2>;
[__lang("slang")] typealias SamplerCubeArray<T = float4> = __Texture<T, __Combined, 0, 4, 3>;
[__lang("slang")] typealias Sampler1DShadow = __Texture<float, __Shadow, 1, 1, 1>;
[__lang("slang")] typealias Sampler1DArrayShadow = __Texture<float, __Shadow, 1, 2, 2>;
[__lang("slang")] typealias Sampler2DShadow = __Texture<float, __Shadow, 2, 2, 2>;
[__lang("slang")] typealias Sampler2DArrayShadow = __Texture<float, __Shadow, 2, 3, 3>;
[__lang("slang")] typealias SamplerCubeShadow = __Texture<float, __Shadow, 0, 3, 2>;
[__lang("slang")] typealias SamplerCubeArrayShadow = __Texture<float, __Shadow, 0, 4, 3>;

typealias Texture2DMS<T = float4, let Samples : int = 0> = __Texture<T, __SampledMS, 2, 2, 2>;
typealias Texture2DMSArray<T = float4, let Samples : int = 0> = __Texture<T, __SampledMS, 2, 3, 3>;
typealias RWTexture2DMS<T = float4, let Samples : int = 0> = __Texture<T, __StorageMS, 2, 2, 2>;
typealias RWTexture2DMSArray<T = float4, let Samples : int = 0> = __Texture<T, __StorageMS, 2, 3, 3>;
[__lang("slang")] typealias Sampler2DMS<T = float4, let Samples : int = 0> = __Texture<T, __CombinedMS, 2, 2, 2>;
[__lang("slang")] typealias Sampler2DMSArray<T = float4, let Samples : int = 0> = __Texture<T, __CombinedMS, 2, 3, 3>;

// Texels at integer coordinates.

extension<T, Use : __Mipped, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    [__intrinsic("load_level")] T Load(vector<int, N + 1> location, vector<int, D> offset = 0, out uint status = 0);
    __subscript(vector<uint, N> location) -> T { [__op("image_load")] get; }
}

extension<T, let D : int, let N : int> __Texture<T, __Storage, D, N, N>
{
    [__op("image_load")] T Load(vector<int, N> location, out uint status = 0);
    [__lang("slang"), __op("image_store")] void Store(vector<uint, N> location, T value);
    __subscript(vector<uint, N> location) -> T { [__op("image_load")] get; [nonmutating, __op("image_store")] set; }
}

[__lang("hlsl")]
extension<T, let N : int> __Texture<T, __StorageMS, 2, N, N>
{
    [__op("image_load", "sample")] T Load(vector<int, N> location, int sample, out uint status);
}

extension<T, Use : __Multi, let N : int> __Texture<T, Use, 2, N, N>
{
    [__op("image_load", "sample", "offset")]
    T Load(vector<int, N> location, int sample, int2 offset = 0, out uint status = 0);
    [__lang("slang")] T Load(vector<int, N + 1> locationAndSample)
    {
        return Load(vector<int, N>(locationAndSample), locationAndSample[N]);
    }
    __subscript(vector<uint, N> location) -> T { [__op("image_load")] get; [nonmutating, __op("image_store")] set; }
    [__lang("slang")]
    __subscript(vector<uint, N> location, int sample) -> T
    {
        [__op("image_load", "sample")] get;
        [nonmutating, __intrinsic("store_sample")] set;
    }
}

extension<T, Use : __Mipped, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    property mips : __Levels<T, Use, D, N> { get { return { this }; } }
}

struct __Levels<T, Use : __Mipped, let D : int, let N : int>
{
    __Texture<T, Use, D, N, N> texture;
    __subscript(uint level) -> __Level<T, Use, D, N> { get { return { texture, level }; } }
}

struct __Level<T, Use : __Mipped, let D : int, let N : int>
{
    __Texture<T, Use, D, N, N> texture;
    uint level;
    __subscript(vector<uint, N> location) -> T { get { return texture.Load(vector<int, N + 1>(location, level)); } }
}

extension<T, Use : __Multi, let N : int> __Texture<T, Use, 2, N, N>
{
    property sample : __Samples<T, Use, N> { get { return { this }; } }

    float2 GetSamplePosition(int sample) { return __samplePosition(__sampleCount(this), sample); }
}

struct __Samples<T, Use : __Multi, let N : int>
{
    __Texture<T, Use, 2, N, N> texture;
    __subscript(uint sample) -> __Sample<T, Use, N> { get { return { texture, sample }; } }
}

struct __Sample<T, Use : __Multi, let N : int>
{
    __Texture<T, Use, 2, N, N> texture;
    uint index;
    __subscript(vector<uint, N> location) -> T
    {
        get { return texture.Load(location, index); }
        [nonmutating] set { __storeSample(texture, location, index, newValue); }
    }
}

[__op("image_samples")] uint __sampleCount<X>(X texture);
[__intrinsic("store_sample")] void __storeSample<X, L, T>(X texture, L location, uint sample, T value);

// The standard patterns, which D3D and Vulkan share, in sixteenths of a pixel from its centre.
float2 __samplePosition(uint count, uint sample)
{
    static const int2 positions[31] = {
        { 0, 0 },
        { 4, 4 }, { -4, -4 },
        { -2, -6 }, { 6, -2 }, { -6, 2 }, { 2, 6 },
        { 1, -3 }, { -1, 3 }, { 5, 1 }, { -3, -5 }, { -5, 5 }, { -7, -1 }, { 3, 7 }, { 7, -7 },
        { 1, 1 }, { -1, -3 }, { -3, 2 }, { 4, -1 }, { -5, -2 }, { 2, 5 }, { 5, 3 }, { 3, -5 },
        { -2, 6 }, { 0, -7 }, { -4, -6 }, { -6, 4 }, { -8, 0 }, { 7, -4 }, { 6, 7 }, { -7, -8 }
    };
    return sample < count && count <= 16 ? float2(positions[count - 1 + sample]) / 16 : float2(0);
}

// Extents. Each may be asked for as any scalar.

extension<T, Use, let D : int, let N : int> __Texture<T, Use, D, N, 1>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar>(out A width);
}

extension<T, Use : __Mipped, let D : int, let N : int> __Texture<T, Use, D, N, 1>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar>(uint level, out A width, out B levels);
}

extension<T, Use, let D : int, let N : int> __Texture<T, Use, D, N, 2>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar>(out A width, out B height);
}

extension<T, Use : __Mipped, let D : int, let N : int> __Texture<T, Use, D, N, 2>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar, C : __Scalar>(uint level, out A width, out B height, out C levels);
}

extension<T, Use : __Multi> __Texture<T, Use, 2, 2, 2>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar, C : __Scalar>(out A width, out B height, out C samples);
}

extension<T, Use, let D : int, let N : int> __Texture<T, Use, D, N, 3>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar, C : __Scalar>(out A width, out B height, out C depth);
}

extension<T, Use : __Mipped, let D : int, let N : int> __Texture<T, Use, D, N, 3>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar, C : __Scalar, E : __Scalar>(uint level, out A width, out B height,
        out C depth, out E levels);
}

extension<T, Use : __Multi> __Texture<T, Use, 2, 3, 3>
{
    [__intrinsic("dimensions")]
    void GetDimensions<A : __Scalar, B : __Scalar, C : __Scalar, E : __Scalar>(out A width, out B height, out C depth,
        out E samples);
}

[__builtin("SubpassInput")]
struct SubpassInput<T = float4>
{
    [__intrinsic("load_subpass")] T SubpassLoad();
}

[__builtin("SubpassInputMS")]
struct SubpassInputMS<T = float4>
{
    [__intrinsic("load_subpass")] T SubpassLoad(int sample);
}
