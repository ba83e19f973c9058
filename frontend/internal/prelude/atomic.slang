// Barriers and atomics.

[__op("barrier", "workgroup")] void GroupMemoryBarrier();
[__op("barrier", "sync", "workgroup")] void GroupMemoryBarrierWithGroupSync();
[__op("barrier", "storage", "image")] void DeviceMemoryBarrier();
[__op("barrier", "sync", "storage", "image")] void DeviceMemoryBarrierWithGroupSync();
[__op("barrier", "workgroup", "storage", "image")] void AllMemoryBarrier();
[__op("barrier", "sync", "workgroup", "storage", "image")] void AllMemoryBarrierWithGroupSync();

[__lang("slang"), __op("barrier", "wave", "workgroup")] void GroupMemoryBarrierWithWaveSync();
[__lang("slang"), __op("barrier", "wave", "workgroup", "storage", "image")] void AllMemoryBarrierWithWaveSync();

[__lang("hlsl")] static const uint UAV_MEMORY = 1;
[__lang("hlsl")] static const uint GROUP_SHARED_MEMORY = 2;
[__lang("hlsl")] static const uint NODE_INPUT_MEMORY = 4;
[__lang("hlsl")] static const uint NODE_OUTPUT_MEMORY = 8;
[__lang("hlsl")] static const uint ALL_MEMORY = 15;
[__lang("hlsl")] typealias MEMORY_TYPE_FLAG = uint;
[__lang("hlsl")] typealias BARRIER_SEMANTIC_FLAG = uint;
[__lang("hlsl")] static const uint GROUP_SYNC = 1;
[__lang("hlsl")] static const uint GROUP_SCOPE = 2;
[__lang("hlsl")] static const uint DEVICE_SCOPE = 4;

// The flags are constants, so only one of these remains.
[__lang("hlsl")]
void Barrier(uint memory, uint semantics)
{
    let device = (memory & UAV_MEMORY) != 0, group = (memory & GROUP_SHARED_MEMORY) != 0;
    if (semantics & GROUP_SYNC)
    {
        if (device) AllMemoryBarrierWithGroupSync();
        else GroupMemoryBarrierWithGroupSync();
    }
    else if (device) AllMemoryBarrier();
    else if (group) GroupMemoryBarrier();
}

// A barrier for one resource orders them all.
[__lang("hlsl")]
void Barrier<T, let D : int, let N : int>(__Texture<T, __Storage, D, N, N> resource, uint semantics)
{
    Barrier(UAV_MEMORY, semantics);
}
[__lang("hlsl")] void Barrier<T>(RWBuffer<T> resource, uint semantics) { Barrier(UAV_MEMORY, semantics); }
[__lang("hlsl")] void Barrier<T>(RWStructuredBuffer<T> resource, uint semantics) { Barrier(UAV_MEMORY, semantics); }
[__lang("hlsl")] void Barrier(RWByteAddressBuffer resource, uint semantics) { Barrier(UAV_MEMORY, semantics); }

[__op("atomic", "add")] void InterlockedAdd<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "add")] void InterlockedAdd<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic", "min")] void InterlockedMin<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "min")] void InterlockedMin<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic", "max")] void InterlockedMax<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "max")] void InterlockedMax<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic", "and")] void InterlockedAnd<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "and")] void InterlockedAnd<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic", "or")] void InterlockedOr<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "or")] void InterlockedOr<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic", "xor")] void InterlockedXor<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "xor")] void InterlockedXor<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);
[__op("atomic_exchange")] void InterlockedExchange<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic_exchange")]
void InterlockedExchange<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> value, out U original);

[__op("atomic_compare_exchange")]
void InterlockedCompareStore<T : __Scalar>(__ref T dest, __Elem<T> expected, __Elem<T> value);
[__op("atomic_compare_exchange")]
void InterlockedCompareExchange<T : __Scalar, U : __Scalar>(__ref T dest, __Elem<T> expected, __Elem<T> value,
    out U original);
[__op("atomic_compare_exchange")]
void InterlockedCompareStoreFloatBitwise(__ref float dest, float expected, float value);
[__lang("slang"), __op("atomic_compare_exchange")]
void InterlockedCompareExchangeFloatBitwise(__ref float dest, float expected, float value);
[__op("atomic_compare_exchange")]
void InterlockedCompareExchangeFloatBitwise(__ref float dest, float expected, float value, out float original);

extension RWByteAddressBuffer
{
    [__op("atomic", "add")] void InterlockedAdd(uint offset, uint value);
    [__op("atomic", "add")] void InterlockedAdd<U : __Scalar>(uint offset, uint value, out U original);
    [__op("atomic", "min")] void InterlockedMin(uint offset, uint value);
    [__op("atomic", "min")] void InterlockedMin<U : __Scalar>(uint offset, uint value, out U original);
    [__lang("hlsl"), __op("atomic", "min")] void InterlockedMin(uint offset, int value);
    [__lang("hlsl"), __op("atomic", "min")] void InterlockedMin<U : __Scalar>(uint offset, int value, out U original);
    [__op("atomic", "max")] void InterlockedMax(uint offset, uint value);
    [__op("atomic", "max")] void InterlockedMax<U : __Scalar>(uint offset, uint value, out U original);
    [__lang("hlsl"), __op("atomic", "max")] void InterlockedMax(uint offset, int value);
    [__lang("hlsl"), __op("atomic", "max")] void InterlockedMax<U : __Scalar>(uint offset, int value, out U original);
    [__op("atomic", "and")] void InterlockedAnd(uint offset, uint value);
    [__op("atomic", "and")] void InterlockedAnd<U : __Scalar>(uint offset, uint value, out U original);
    [__op("atomic", "or")] void InterlockedOr(uint offset, uint value);
    [__op("atomic", "or")] void InterlockedOr<U : __Scalar>(uint offset, uint value, out U original);
    [__op("atomic", "xor")] void InterlockedXor(uint offset, uint value);
    [__op("atomic", "xor")] void InterlockedXor<U : __Scalar>(uint offset, uint value, out U original);
    [__op("atomic_exchange")] void InterlockedExchange<U : __Scalar>(uint offset, uint value, out U original);
    [__op("atomic_compare_exchange")] void InterlockedCompareStore(uint offset, uint expected, uint value);
    [__op("atomic_compare_exchange")]
    void InterlockedCompareExchange<U : __Scalar>(uint offset, uint expected, uint value, out U original);
}

extension RWByteAddressBuffer
{
    [__op("atomic", "add")] void InterlockedAdd64(uint offset, uint64_t value);
    [__op("atomic", "add")] void InterlockedAdd64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic", "min")] void InterlockedMin64(uint offset, uint64_t value);
    [__op("atomic", "min")] void InterlockedMin64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic", "min")] void InterlockedMin64(uint offset, int64_t value);
    [__op("atomic", "min")] void InterlockedMin64<U : __Scalar>(uint offset, int64_t value, out U original);
    [__op("atomic", "max")] void InterlockedMax64(uint offset, uint64_t value);
    [__op("atomic", "max")] void InterlockedMax64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic", "max")] void InterlockedMax64(uint offset, int64_t value);
    [__op("atomic", "max")] void InterlockedMax64<U : __Scalar>(uint offset, int64_t value, out U original);
    [__op("atomic", "and")] void InterlockedAnd64(uint offset, uint64_t value);
    [__op("atomic", "and")] void InterlockedAnd64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic", "or")] void InterlockedOr64(uint offset, uint64_t value);
    [__op("atomic", "or")] void InterlockedOr64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic", "xor")] void InterlockedXor64(uint offset, uint64_t value);
    [__op("atomic", "xor")] void InterlockedXor64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic_exchange")] void InterlockedExchange64<U : __Scalar>(uint offset, uint64_t value, out U original);
    [__op("atomic_compare_exchange")] void InterlockedCompareStore64(uint offset, uint64_t expected, uint64_t value);
    [__op("atomic_compare_exchange")]
    void InterlockedCompareExchange64<U : __Scalar>(uint offset, uint64_t expected, uint64_t value, out U original);

    [__op("atomic_exchange")] void InterlockedExchangeFloat(uint offset, float value, out float original);
    [__op("atomic_compare_exchange")]
    void InterlockedCompareStoreFloatBitwise(uint offset, float expected, float value);
    [__op("atomic_compare_exchange")]
    void InterlockedCompareExchangeFloatBitwise(uint offset, float expected, float value, out float original);
}

[__lang("slang")]
extension RWByteAddressBuffer
{
    [__op("atomic", "add")] void InterlockedAddF32(uint offset, float value);
    [__op("atomic", "add")] void InterlockedAddF32<U : __Scalar>(uint offset, float value, out U original);
    [__op("atomic", "add")] void InterlockedAddF64(uint offset, double value);
    [__op("atomic", "add")] void InterlockedAddF64<U : __Scalar>(uint offset, double value, out U original);
    [__op("atomic", "add")] void InterlockedAddI64(uint offset, int64_t value);
    [__op("atomic", "add")] void InterlockedAddI64<U : __Scalar>(uint offset, int64_t value, out U original);
    [__op("atomic_exchange")] void InterlockedExchange64(uint offset, int64_t value);
    [__op("atomic", "add")] uint64_t InterlockedAddU64(uint offset, uint64_t value);
    [__op("atomic", "min")] uint64_t InterlockedMinU64(uint offset, uint64_t value);
    [__op("atomic", "max")] uint64_t InterlockedMaxU64(uint offset, uint64_t value);
    [__op("atomic", "and")] uint64_t InterlockedAndU64(uint offset, uint64_t value);
    [__op("atomic", "or")] uint64_t InterlockedOrU64(uint offset, uint64_t value);
    [__op("atomic", "xor")] uint64_t InterlockedXorU64(uint offset, uint64_t value);
    [__op("atomic_exchange")] uint64_t InterlockedExchangeU64(uint offset, uint64_t value);
    [__op("atomic_compare_exchange")]
    void InterlockedCompareExchangeU64(uint offset, uint64_t expected, uint64_t value, out uint64_t original);
}

// Few devices have atomics of halves, so these exchange the word around one until no other write comes between.
[__lang("slang")]
extension RWByteAddressBuffer
{
    void InterlockedAddF16(uint offset, half value, out half original)
    {
        let word = offset & ~3u, shift = (offset & 2) * 8;
        uint expected = 0, found = 0;
        do
        {
            expected = found;
            let sum = f32tof16(f16tof32(expected >> shift) + float(value));
            InterlockedCompareExchange(word, expected, expected & ~(0xffffu << shift) | sum << shift, found);
        } while (found != expected);
        original = half(f16tof32(found >> shift));
    }

    uint _NvInterlockedAddFp16x2(uint offset, uint pair)
    {
        uint expected = 0, found = 0;
        do
        {
            expected = found;
            let sum = packHalf2x16(unpackHalf2x16ToFloat(expected) + unpackHalf2x16ToFloat(pair));
            InterlockedCompareExchange(offset, expected, sum, found);
        } while (found != expected);
        return found;
    }

    void InterlockedAddF16Emulated(uint offset, half value, out half original)
    {
        InterlockedAddF16(offset, value, original);
    }
}

[__lang("slang")]
extension<let D : int> __Texture<float, __Storage, D, D, D>
{
    void InterlockedAddF32(vector<uint, D> at, float value, out float original)
    {
        InterlockedAdd(this[at], value, original);
    }

    float InterlockedAddF32(vector<uint, D> at, float value)
    {
        float original;
        InterlockedAddF32(at, value, original);
        return original;
    }
}

[__lang("slang")] enum MemoryOrder { Relaxed, Acquire, Release, AcquireRelease, SeqCst }

[__lang("slang")] interface IAtomicable {}
[__lang("slang")] interface IArithmeticAtomicable : IAtomicable, IArithmetic {}
[__lang("slang")] interface IBitAtomicable : IArithmeticAtomicable, IInteger {}

extension<T : __Numeric & __Scalar> T : IArithmeticAtomicable, IAtomicable {}
extension<T : __Integer & __Scalar> T : IBitAtomicable {}

[__lang("slang"), __builtin("Atomic")]
struct Atomic<T>
{
    [constref, __op("atomic_load")] T load(MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic_store")] void store(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic_exchange")] T exchange(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic_compare_exchange")]
    T compareExchange(T expected, T value, MemoryOrder success = MemoryOrder.Relaxed,
        MemoryOrder failure = MemoryOrder.Relaxed);

    [mutating, __op("atomic", "add")] T add(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "min")] T min(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "max")] T max(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "and")] T and(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "or")] T or(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "xor")] T xor(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating] T sub(T value, MemoryOrder order = MemoryOrder.Relaxed) { return add(-value, order); }
    [mutating] T increment(MemoryOrder order = MemoryOrder.Relaxed) { return add(T(1), order); }
    [mutating] T decrement(MemoryOrder order = MemoryOrder.Relaxed) { return sub(T(1), order); }

    [mutating, __op("atomic", "add")] void reduceAdd(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "min")] void reduceMin(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "max")] void reduceMax(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "and")] void reduceAnd(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "or")] void reduceOr(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating, __op("atomic", "xor")] void reduceXor(T value, MemoryOrder order = MemoryOrder.Relaxed);
    [mutating] void reduceSub(T value, MemoryOrder order = MemoryOrder.Relaxed) { sub(value, order); }
    [mutating] void reduceInc(MemoryOrder order = MemoryOrder.Relaxed) { increment(order); }
    [mutating] void reduceDec(MemoryOrder order = MemoryOrder.Relaxed) { decrement(order); }

    [mutating] T operator+=(T value) { return add(value) + value; }
    [mutating] T operator-=(T value) { return sub(value) - value; }
    [mutating] T operator&=(T value) { return and(value) & value; }
    [mutating] T operator|=(T value) { return or(value) | value; }
    [mutating] T operator^=(T value) { return xor(value) ^ value; }
    [mutating] __prefix T operator++() { return increment() + T(1); }
    [mutating] __prefix T operator--() { return decrement() - T(1); }
    [mutating] __postfix T operator++() { return increment(); }
    [mutating] __postfix T operator--() { return decrement(); }
}
