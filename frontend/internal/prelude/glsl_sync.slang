// Slang's module glsl: barriers, atomics and subgroups.

namespace __glsl
{
[__op("barrier", "sync", "workgroup")] void barrier();
[__op("barrier", "workgroup", "storage", "image")] void memoryBarrier();
[__op("barrier", "workgroup", "storage", "image")] void groupMemoryBarrier();
[__op("barrier", "workgroup")] void memoryBarrierShared();
[__op("barrier", "storage")] void memoryBarrierBuffer();
[__op("barrier", "storage")] void memoryBarrierAtomicCounter();
[__op("barrier", "image")] void memoryBarrierImage();
[__op("barrier", "wave", "workgroup", "storage", "image")] void subgroupBarrier();
[__op("barrier", "workgroup", "storage", "image")] void subgroupMemoryBarrier();
[__op("barrier", "workgroup")] void subgroupMemoryBarrierShared();
[__op("barrier", "storage")] void subgroupMemoryBarrierBuffer();
[__op("barrier", "image")] void subgroupMemoryBarrierImage();

[__op("atomic", "add")] T atomicAdd<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "min")] T atomicMin<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "max")] T atomicMax<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "and")] T atomicAnd<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "or")] T atomicOr<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic", "xor")] T atomicXor<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic_exchange")] T atomicExchange<T : __Scalar>(__ref T dest, __Elem<T> value);
[__op("atomic_compare_exchange")] T atomicCompSwap<T : __Scalar>(__ref T dest, __Elem<T> expected, __Elem<T> value);
[__unsupported("GLSL's atomic counters; use a uint in a buffer block")] struct atomic_uint {}

property uint gl_NumSubgroups { get { return WaveGetNumWaves(); } }
property uint gl_SubgroupID { get { return WaveGetWaveIndex(); } }
property uint gl_SubgroupSize { get { return WaveGetLaneCount(); } }
property uint gl_SubgroupInvocationID { get { return WaveGetLaneIndex(); } }
property uint4 gl_SubgroupLtMask { get { return __lanesBelow(WaveGetLaneIndex()); } }
property uint4 gl_SubgroupLeMask { get { return __lanesBelow(WaveGetLaneIndex() + 1); } }
property uint4 gl_SubgroupEqMask { get { return gl_SubgroupLeMask & ~gl_SubgroupLtMask; } }
property uint4 gl_SubgroupGeMask { get { return __lanesBelow(WaveGetLaneCount()) & ~gl_SubgroupLtMask; } }
property uint4 gl_SubgroupGtMask { get { return __lanesBelow(WaveGetLaneCount()) & ~gl_SubgroupLeMask; } }

uint4 __lanesBelow(uint end)
{
    let bits = uint4(clamp(int(end) - int4(0, 32, 64, 96), 0, 32));
    return select(bits == 32u, uint4(~0u), (1u << (bits & 31u)) - 1u);
}

// The lanes of the caller's cluster.
uint4 __cluster(uint size)
{
    let first = WaveGetLaneIndex() / size * size;
    return __lanesBelow(first + size) & ~__lanesBelow(first);
}

[__op("wave_is_first")] bool subgroupElect();
[__op("wave_all")] bool subgroupAll(bool x);
[__op("wave_any")] bool subgroupAny(bool x);
bool subgroupAllEqual<T : __Any>(T x) { return all(__waveAllEqual(x)); }
[__op("wave_all")] bool allInvocations(bool x);
[__op("wave_any")] bool anyInvocation(bool x);
[__op("wave_all_equal")] bool allInvocationsEqual(bool x);

[__op("wave_ballot")] uint4 subgroupBallot(bool x);
bool subgroupInverseBallot(uint4 lanes) { return __hasLane(lanes, WaveGetLaneIndex()); }
bool subgroupBallotBitExtract(uint4 lanes, uint lane) { return __hasLane(lanes, lane); }
uint subgroupBallotBitCount(uint4 lanes) { return dot(countbits(lanes & __lanesBelow(WaveGetLaneCount())), 1u); }
uint subgroupBallotInclusiveBitCount(uint4 lanes) { return dot(countbits(lanes & gl_SubgroupLeMask), 1u); }
uint subgroupBallotExclusiveBitCount(uint4 lanes) { return dot(countbits(lanes & gl_SubgroupLtMask), 1u); }

// An empty word gives all ones, which stay so: the greatest as a uint, and the least as an int.
uint subgroupBallotFindLSB(uint4 lanes)
{
    let found = __firstBitLow(lanes) | uint4(0, 32, 64, 96);
    return min(min(found.x, found.y), min(found.z, found.w));
}
uint subgroupBallotFindMSB(uint4 lanes)
{
    let found = asint(__firstBitHigh(lanes & __lanesBelow(WaveGetLaneCount()))) | int4(0, 32, 64, 96);
    return uint(max(max(found.x, found.y), max(found.z, found.w)));
}

[__op("wave_read_first")] T subgroupBroadcastFirst<T : __Any>(T x);
[__op("wave_read")] T subgroupBroadcast<T : __Any>(T x, uint lane);
[__op("wave_read")] T subgroupShuffle<T : __Any>(T x, uint lane);
T subgroupShuffleXor<T : __Any>(T x, uint mask) { return WaveReadLaneAt(x, WaveGetLaneIndex() ^ mask); }
T subgroupShuffleUp<T : __Any>(T x, uint delta) { return WaveRotate(x, WaveGetLaneCount() - delta); }
T subgroupShuffleDown<T : __Any>(T x, uint delta) { return WaveRotate(x, delta); }
T subgroupRotate<T : __Any>(T x, uint delta) { return WaveRotate(x, delta); }
T subgroupClusteredRotate<T : __Any>(T x, uint delta, uint size) { return WaveClusteredRotate(x, delta, size); }
[__op("quad_read")] T subgroupQuadBroadcast<T : __Any>(T x, uint lane);
[__op("quad_swap", "x")] T subgroupQuadSwapHorizontal<T : __Any>(T x);
[__op("quad_swap", "y")] T subgroupQuadSwapVertical<T : __Any>(T x);
[__op("quad_swap", "diagonal")] T subgroupQuadSwapDiagonal<T : __Any>(T x);
uint4 subgroupPartitionNV<T : __Any>(T x) { return WaveMatch(x); }

// Bools go through the bitwise folds as integers.
T __bits<T : __Integer>(T x) { return x; }

// What a minimum starts from, and a maximum.
T __greatest<T : __Numeric>()
{
    if (T is __Float)
        return T(asfloat(0x7f800000u));
    else
        return T(__Elem<T>.maxValue);
}
T __least<T : __Numeric>()
{
    if (T is __Float)
        return -__greatest<T>();
    else
        return T(__Elem<T>.minValue);
}

[__op("wave_reduce", "add")] T subgroupAdd<T : __Numeric>(T x);
T subgroupPartitionedAddNV<T : __Numeric>(T x, uint4 lanes) { return __foldBelow<__Fold.Sum>(x, lanes, ~0u, T(0)); }
T subgroupPartitionedInclusiveAddNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedAddNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveAddNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedAddNV(x, lanes & gl_SubgroupLtMask);
}
[__op("wave_prefix", "add")] T subgroupExclusiveAdd<T : __Numeric>(T x);
T subgroupInclusiveAdd<T : __Numeric>(T x) { return subgroupExclusiveAdd(x) + x; }
T subgroupClusteredAdd<T : __Numeric>(T x, uint size) { return subgroupPartitionedAddNV(x, __cluster(size)); }

[__op("wave_reduce", "mul")] T subgroupMul<T : __Numeric>(T x);
T subgroupPartitionedMulNV<T : __Numeric>(T x, uint4 lanes) { return __foldBelow<__Fold.Product>(x, lanes, ~0u, T(1)); }
T subgroupPartitionedInclusiveMulNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMulNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveMulNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMulNV(x, lanes & gl_SubgroupLtMask);
}
[__op("wave_prefix", "mul")] T subgroupExclusiveMul<T : __Numeric>(T x);
T subgroupInclusiveMul<T : __Numeric>(T x) { return subgroupExclusiveMul(x) * x; }
T subgroupClusteredMul<T : __Numeric>(T x, uint size) { return subgroupPartitionedMulNV(x, __cluster(size)); }

[__op("wave_reduce", "min")] T subgroupMin<T : __Numeric>(T x);
T subgroupPartitionedMinNV<T : __Numeric>(T x, uint4 lanes)
{
    return __foldBelow<__Fold.Min>(x, lanes, ~0u, __greatest<T>());
}
T subgroupPartitionedInclusiveMinNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMinNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveMinNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMinNV(x, lanes & gl_SubgroupLtMask);
}
T subgroupExclusiveMin<T : __Numeric>(T x) { return subgroupPartitionedMinNV(x, gl_SubgroupLtMask); }
T subgroupInclusiveMin<T : __Numeric>(T x) { return min(subgroupExclusiveMin(x), x); }
T subgroupClusteredMin<T : __Numeric>(T x, uint size) { return subgroupPartitionedMinNV(x, __cluster(size)); }

[__op("wave_reduce", "max")] T subgroupMax<T : __Numeric>(T x);
T subgroupPartitionedMaxNV<T : __Numeric>(T x, uint4 lanes)
{
    return __foldBelow<__Fold.Max>(x, lanes, ~0u, __least<T>());
}
T subgroupPartitionedInclusiveMaxNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMaxNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveMaxNV<T : __Numeric>(T x, uint4 lanes)
{
    return subgroupPartitionedMaxNV(x, lanes & gl_SubgroupLtMask);
}
T subgroupExclusiveMax<T : __Numeric>(T x) { return subgroupPartitionedMaxNV(x, gl_SubgroupLtMask); }
T subgroupInclusiveMax<T : __Numeric>(T x) { return max(subgroupExclusiveMax(x), x); }
T subgroupClusteredMax<T : __Numeric>(T x, uint size) { return subgroupPartitionedMaxNV(x, __cluster(size)); }

T subgroupAnd<T : __Any>(T x) { return T(WaveActiveBitAnd(__bits(x))); }
T subgroupPartitionedAndNV<T : __Any>(T x, uint4 lanes)
{
    return T(__foldBelow<__Fold.And>(__bits(x), lanes, ~0u, ~__bits(T(0))));
}
T subgroupPartitionedInclusiveAndNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedAndNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveAndNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedAndNV(x, lanes & gl_SubgroupLtMask);
}
T subgroupExclusiveAnd<T : __Any>(T x) { return subgroupPartitionedAndNV(x, gl_SubgroupLtMask); }
T subgroupInclusiveAnd<T : __Any>(T x) { return subgroupExclusiveAnd(x) & x; }
T subgroupClusteredAnd<T : __Any>(T x, uint size) { return subgroupPartitionedAndNV(x, __cluster(size)); }

T subgroupOr<T : __Any>(T x) { return T(WaveActiveBitOr(__bits(x))); }
T subgroupPartitionedOrNV<T : __Any>(T x, uint4 lanes)
{
    return T(__foldBelow<__Fold.Or>(__bits(x), lanes, ~0u, __bits(T(0))));
}
T subgroupPartitionedInclusiveOrNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedOrNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveOrNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedOrNV(x, lanes & gl_SubgroupLtMask);
}
T subgroupExclusiveOr<T : __Any>(T x) { return subgroupPartitionedOrNV(x, gl_SubgroupLtMask); }
T subgroupInclusiveOr<T : __Any>(T x) { return subgroupExclusiveOr(x) | x; }
T subgroupClusteredOr<T : __Any>(T x, uint size) { return subgroupPartitionedOrNV(x, __cluster(size)); }

T subgroupXor<T : __Any>(T x) { return T(WaveActiveBitXor(__bits(x))); }
T subgroupPartitionedXorNV<T : __Any>(T x, uint4 lanes)
{
    return T(__foldBelow<__Fold.Xor>(__bits(x), lanes, ~0u, __bits(T(0))));
}
T subgroupPartitionedInclusiveXorNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedXorNV(x, lanes & gl_SubgroupLeMask);
}
T subgroupPartitionedExclusiveXorNV<T : __Any>(T x, uint4 lanes)
{
    return subgroupPartitionedXorNV(x, lanes & gl_SubgroupLtMask);
}
T subgroupExclusiveXor<T : __Any>(T x) { return subgroupPartitionedXorNV(x, gl_SubgroupLtMask); }
T subgroupInclusiveXor<T : __Any>(T x) { return subgroupExclusiveXor(x) ^ x; }
T subgroupClusteredXor<T : __Any>(T x, uint size) { return subgroupPartitionedXorNV(x, __cluster(size)); }
}
