// Descriptor heaps, and Slang's handles into them. check/heap.go has the conversions that call __as.

[__builtin("ResourceSlot")]
struct UntypedResourceHandle
{
    [__intrinsic("same")] __init(uint index);
    [__intrinsic("same")] uint __index();
    [__lang("hlsl"), __intrinsic("heap")] T __as<T>();
    [__lang("slang")] T __as<T : IOpaqueDescriptor>() { return __asHandle<T>().__as<T>(); }
    [__lang("slang")]
    DescriptorHandle<T> __asHandle<T : IOpaqueDescriptor>() { return DescriptorHandle<T>(uint2(__index(), 0)); }
}

[__builtin("SamplerSlot")]
struct UntypedSamplerHandle
{
    [__intrinsic("same")] __init(uint index);
    [__intrinsic("same")] uint __index();
    [__lang("hlsl"), __intrinsic("heap")] T __as<T>();
    [__lang("slang")] T __as<T : IOpaqueDescriptor>() { return __asHandle<T>().__as<T>(); }
    [__lang("slang")]
    DescriptorHandle<T> __asHandle<T : IOpaqueDescriptor>() { return DescriptorHandle<T>(uint2(__index(), 0)); }
}

struct __Heap<Slot> { __subscript(uint index) -> Slot { [__intrinsic("same")] get; } }

static const __Heap<UntypedResourceHandle> ResourceDescriptorHeap = __Heap<UntypedResourceHandle>();
static const __Heap<UntypedSamplerHandle> SamplerDescriptorHeap = __Heap<UntypedSamplerHandle>();

// A handle is two words of plain data.

[__lang("slang"), __builtin("DescriptorHandle")]
struct DescriptorHandle<T : IOpaqueDescriptor> : IComparable
{
    [__intrinsic("same")] __init(uint2 words);
    [__intrinsic("same")] uint2 __words();
    T __as<Same>() { return getDescriptorFromHandle(this); }
    __prefix T operator*() { return getDescriptorFromHandle(this); }

    bool equals(This other) { return all(__words() == other.__words()); }
    bool lessThan(This other)
    {
        let a = __words(), b = other.__words();
        return a.x < b.x || a.x == b.x && a.y < b.y;
    }
    bool lessThanOrEquals(This other) { return !other.lessThan(this); }
}

[__lang("slang")] extension<T : IOpaqueDescriptor> T { typealias Handle = DescriptorHandle<T>; }

// A program may export its own.
[__lang("slang")]
extern T getDescriptorFromHandle<T : IOpaqueDescriptor>(DescriptorHandle<T> handle)
{
    return defaultGetDescriptorFromHandle(handle);
}

[__lang("slang")] enum BindlessDescriptorOptions { None, VkMutable }

[__lang("slang"), __intrinsic("handle")]
T defaultGetDescriptorFromHandle<T : IOpaqueDescriptor>(DescriptorHandle<T> handle,
    constexpr BindlessDescriptorOptions options = BindlessDescriptorOptions.VkMutable);

[__lang("slang"), __unsupported("a whole heap as an array; index a __DynamicResource array instead")]
void __getDynamicResourceHeap<T>(uint binding = 0);

// A resource that the source declares without a type, and casts where it uses it.

[__lang("slang")] enum __DynamicResourceKind { General, Sampler }

[__lang("slang"), __builtin("DynamicResource")]
struct __DynamicResource<let kind : __DynamicResourceKind = __DynamicResourceKind.General>
{
    [__intrinsic("view")] T __as<T>();
    [__intrinsic("view")] T as<T : IOpaqueDescriptor>();
    [__intrinsic("view")] T asOpaqueDescriptor<T : IOpaqueDescriptor>();
}

// What each kind of resource says of itself.

[__lang("slang")]
enum DescriptorKind
{
    Unknown, Texture, CombinedTextureSampler, ConstantBuffer, StorageBuffer, Buffer = StorageBuffer, Sampler,
    AccelerationStructure, UniformTexelBuffer, StorageTexelBuffer
}

[__lang("slang")] enum DescriptorAccess { Unknown = -1, Read, ReadWrite, Write, RasterizerOrdered, Feedback }

[__lang("slang")]
interface IOpaqueDescriptor
{
    static const DescriptorKind kind;
    static const DescriptorAccess descriptorAccess;
}

[__lang("slang")]
extension<T, let D : int, let N : int, let S : int> __Texture<T, __Sampled, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Texture;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, let D : int, let N : int, let S : int> __Texture<T, __SampledMS, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Texture;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, let D : int, let N : int, let S : int> __Texture<T, __Storage, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Texture;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension<T, let D : int, let N : int, let S : int> __Texture<T, __StorageMS, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Texture;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension<T, let D : int, let N : int, let S : int> __Texture<T, __CombinedMS, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.CombinedTextureSampler;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, Use : __WithSampler, let D : int, let N : int, let S : int> __Texture<T, Use, D, N, S> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.CombinedTextureSampler;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T> Buffer<T> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.UniformTexelBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T> RWBuffer<T> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageTexelBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension<T> TextureBuffer<T> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.UniformTexelBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, L> ConstantBuffer<T, L> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.ConstantBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, L> StructuredBuffer<T, L> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension<T, L> RWStructuredBuffer<T, L> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension<T, L> AppendStructuredBuffer<T, L> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension<T, L> ConsumeStructuredBuffer<T, L> : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension ByteAddressBuffer : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}

[__lang("slang")]
extension RWByteAddressBuffer : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.StorageBuffer;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.ReadWrite;
}

[__lang("slang")]
extension SamplerState : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Sampler;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Unknown;
}

[__lang("slang")]
extension SamplerComparisonState : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.Sampler;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Unknown;
}

[__lang("slang")]
extension RaytracingAccelerationStructure : IOpaqueDescriptor
{
    static const DescriptorKind kind = DescriptorKind.AccelerationStructure;
    static const DescriptorAccess descriptorAccess = DescriptorAccess.Read;
}
