// The namespace of what only Vulkan has. Any file may add to it, with a "namespace vk { ... }" that has
// no attributes; each member is parsed when it is named.

namespace vk {}

namespace vk
{
    // The scopes of SPIR-V.
    [__lang("hlsl")] static const uint CrossDeviceScope = 0;
    [__lang("hlsl")] static const uint DeviceScope = 1;
    [__lang("hlsl")] static const uint WorkgroupScope = 2;
    [__lang("hlsl")] static const uint SubgroupScope = 3;
    [__lang("hlsl")] static const uint InvocationScope = 4;
    [__lang("hlsl")] static const uint QueueFamilyScope = 5;
}

// Textures that carry their sampler. texture.slang explains the type.
namespace vk
{
    [__lang("hlsl")] typealias SampledTexture1D<T = float4> = __Texture<T, __Combined, 1, 1, 1>;
    [__lang("hlsl")] typealias SampledTexture1DArray<T = float4> = __Texture<T, __Combined, 1, 2, 2>;
    [__lang("hlsl")] typealias SampledTexture2D<T = float4> = __Texture<T, __Combined, 2, 2, 2>;
    [__lang("hlsl")] typealias SampledTexture2DArray<T = float4> = __Texture<T, __Combined, 2, 3, 3>;
    [__lang("hlsl")] typealias SampledTexture3D<T = float4> = __Texture<T, __Combined, 3, 3, 3>;
    [__lang("hlsl")] typealias SampledTextureCUBE<T = float4> = __Texture<T, __Combined, 0, 3, 2>;
    [__lang("hlsl")] typealias SampledTextureCUBEArray<T = float4> = __Texture<T, __Combined, 0, 4, 3>;
    [__lang("hlsl")]
    typealias SampledTexture2DMS<T = float4, let Samples : int = 0> = __Texture<T, __CombinedMS, 2, 2, 2>;
    [__lang("hlsl")]
    typealias SampledTexture2DMSArray<T = float4, let Samples : int = 0> = __Texture<T, __CombinedMS, 2, 3, 3>;
}
