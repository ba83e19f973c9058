// Buffers. atomic.slang has their atomic methods.

[__builtin("ConstantBuffer")] struct ConstantBuffer<T, L = DefaultDataLayout> {}
[__builtin("TextureBuffer")] struct TextureBuffer<T> {}
[__lang("slang"), __builtin("ParameterBlock")] struct ParameterBlock<T> {}

[__builtin("default")] struct DefaultDataLayout {}
[__lang("slang"), __builtin("std140")] struct Std140DataLayout {}
[__lang("slang"), __builtin("std430")] struct Std430DataLayout {}
[__lang("slang"), __builtin("scalar")] struct ScalarDataLayout {}
[__lang("slang"), __builtin("c")] struct CDataLayout {}

[__lang("slang")] interface IBufferDataLayout {}
extension DefaultDataLayout : IBufferDataLayout {}
extension Std140DataLayout : IBufferDataLayout {}
extension Std430DataLayout : IBufferDataLayout {}
extension ScalarDataLayout : IBufferDataLayout {}
extension CDataLayout : IBufferDataLayout {}

// The checker wraps a layout in one of these if a buffer of matrices states their order.
[__builtin("row_major")] struct __RowMajor<L> {}
[__builtin("column_major")] struct __ColumnMajor<L> {}

[__intrinsic("nonuniform")] T NonUniformResourceIndex<T>(T index);
[__lang("slang"), __intrinsic("nonuniform")] T nonuniform<T>(T index);

[__builtin("StructuredBuffer")]
struct StructuredBuffer<T, L = DefaultDataLayout>
{
    __subscript(uint index) -> T { [__intrinsic("element")] get; }
    [__intrinsic("element")] T Load(uint index);
    [__absent("the status of a load from a structured buffer")] T Load(uint index, out uint status);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar, B : __Scalar>(out A count, out B stride);
    [__lang("slang"), __op("len")] int getCount();
}

[__builtin("RWStructuredBuffer")]
struct RWStructuredBuffer<T, L = DefaultDataLayout>
{
    __subscript(uint index) -> T { [__intrinsic("element")] ref; }
    [__intrinsic("element")] T Load(uint index);
    [__absent("the status of a load from a structured buffer")] T Load(uint index, out uint status);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar, B : __Scalar>(out A count, out B stride);
    [__lang("slang"), __op("len")] int getCount();
    [__op("counter_inc")] uint IncrementCounter();
    [__op("counter_dec")] uint DecrementCounter();
}

[__builtin("AppendStructuredBuffer")]
struct AppendStructuredBuffer<T, L = DefaultDataLayout>
{
    [__intrinsic("append")] void Append(T value);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar, B : __Scalar>(out A count, out B stride);
}

[__builtin("ConsumeStructuredBuffer")]
struct ConsumeStructuredBuffer<T, L = DefaultDataLayout>
{
    [__intrinsic("consume")] T Consume();
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar, B : __Scalar>(out A count, out B stride);
}

[__builtin("Buffer"), __explicit]
struct Buffer<T = float4>
{
    __subscript(uint index) -> T { [__op("image_load")] get; }
    [__op("image_load")] T Load(int index, out uint status = 0);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar>(out A count);
}

[__builtin("RWBuffer"), __explicit]
struct RWBuffer<T = float4>
{
    __subscript(uint index) -> T { [__op("image_load")] get; [nonmutating, __op("image_store")] set; }
    [__op("image_load")] T Load(int index, out uint status = 0);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar>(out A count);
}

interface __Raw {}

[__builtin("ByteAddressBuffer")] struct ByteAddressBuffer : __Raw {}

[__builtin("RWByteAddressBuffer")]
struct RWByteAddressBuffer : __Raw
{
    [__intrinsic("raw_store")] void Store<T>(uint offset, T value);
    [__intrinsic("raw_store")] void Store2(uint offset, uint2 value);
    [__intrinsic("raw_store")] void Store3(uint offset, uint3 value);
    [__intrinsic("raw_store")] void Store4(uint offset, uint4 value);
}

extension<B : __Raw> B
{
    [__intrinsic("raw_load")] T Load<T = uint>(uint offset);
    [__intrinsic("raw_load")] uint2 Load2(uint offset);
    [__intrinsic("raw_load")] uint3 Load3(uint offset);
    [__intrinsic("raw_load")] uint4 Load4(uint offset);
    [__intrinsic("dimensions")] void GetDimensions<A : __Scalar>(out A bytes);
}

[__absent("the status of a load from a byte-address buffer")]
extension<B : __Raw> B
{
    T Load<T = uint>(uint offset, out uint status);
    uint2 Load2(uint offset, out uint status);
    uint3 Load3(uint offset, out uint status);
    uint4 Load4(uint offset, out uint status);
}

// An alignment is only a promise, which nothing needs.

[__lang("slang")]
extension<B : __Raw> B
{
    [__intrinsic("raw_load")] T LoadByteOffset<T>(uint offset);
    [__intrinsic("raw_load")] T LoadAligned<T>(uint offset, constexpr uint alignment = 0);
    [__intrinsic("raw_load")] uint2 Load2Aligned(uint offset, constexpr uint alignment = 0);
    [__intrinsic("raw_load")] uint3 Load3Aligned(uint offset, constexpr uint alignment = 0);
    [__intrinsic("raw_load")] uint4 Load4Aligned(uint offset, constexpr uint alignment = 0);
}

[__lang("slang")]
extension RWByteAddressBuffer
{
    [__intrinsic("raw_store")] void Store<T>(uint offset, T value, constexpr uint alignment);
    [__intrinsic("raw_store")] void StoreByteOffset<T>(uint offset, T value);
    [__intrinsic("raw_store")] void StoreAligned<T>(uint offset, T value, constexpr uint alignment = 0);
    [__intrinsic("raw_store")] void Store2Aligned(uint offset, uint2 value, constexpr uint alignment = 0);
    [__intrinsic("raw_store")] void Store3Aligned(uint offset, uint3 value, constexpr uint alignment = 0);
    [__intrinsic("raw_store")] void Store4Aligned(uint offset, uint4 value, constexpr uint alignment = 0);
}
