// Waves and quads.

[__op("lane_index")] uint WaveGetLaneIndex();
[__op("lane_count")] uint WaveGetLaneCount();
[__op("wave_is_first")] bool WaveIsFirstLane();
[__op("wave_any")] bool WaveActiveAnyTrue(bool x);
[__op("wave_all")] bool WaveActiveAllTrue(bool x);
[__op("wave_ballot")] uint4 WaveActiveBallot(bool x);
[__op("wave_read_first")] T WaveReadLaneFirst<T>(T x);
[__op("wave_read")] T WaveReadLaneAt<T>(T x, uint lane);

[__lang("hlsl"), __op("wave_all_equal")] __Like<T, bool> WaveActiveAllEqual<T : __Any>(T x);
[__lang("slang")] bool WaveActiveAllEqual<T : __Any>(T x) { return all(__waveAllEqual(x)); }
[__op("wave_all_equal")] __Like<T, bool> __waveAllEqual<T : __Any>(T x);

[__op("wave_reduce", "add")] T WaveActiveSum<T : __Numeric>(T x);
[__op("wave_reduce", "mul")] T WaveActiveProduct<T : __Numeric>(T x);
[__op("wave_reduce", "min")] T WaveActiveMin<T : __Numeric>(T x);
[__op("wave_reduce", "max")] T WaveActiveMax<T : __Numeric>(T x);
[__op("wave_reduce", "and")] T WaveActiveBitAnd<T : __Integer>(T x);
[__op("wave_reduce", "or")] T WaveActiveBitOr<T : __Integer>(T x);
[__op("wave_reduce", "xor")] T WaveActiveBitXor<T : __Integer>(T x);
[__op("wave_prefix", "add")] T WavePrefixSum<T : __Numeric>(T x);
[__op("wave_prefix", "mul")] T WavePrefixProduct<T : __Numeric>(T x);
uint WaveActiveCountBits(bool x) { return WaveActiveSum(uint(x)); }
uint WavePrefixCountBits(bool x) { return WavePrefixSum(uint(x)); }

bool __hasLane(uint4 mask, uint lane) { return (mask[lane / 32] >> lane % 32 & 1) != 0; }

uint4 WaveMatch<T : __Any>(T x)
{
    let active = WaveActiveBallot(true);
    uint4 same = 0;
    for (uint lane = 0; lane < WaveGetLaneCount(); lane++)
    {
        // A lane matches itself even if it holds a NaN.
        if (__hasLane(active, lane) && (all(WaveReadLaneAt(x, lane) == x) || lane == WaveGetLaneIndex()))
            same[lane / 32] |= 1u << lane % 32;
    }
    return same;
}

enum __Fold { Sum, Product, And, Or, Xor, Min, Max }

// Folds x into total, over the active lanes of the mask that lie below end.
T __foldBelow<let How : __Fold, T : __Numeric>(T x, uint4 mask, uint end, T total)
{
    let active = WaveActiveBallot(true);
    for (uint lane = 0; lane < WaveGetLaneCount(); lane++)
    {
        if (!__hasLane(active, lane))
            continue;
        let other = WaveReadLaneAt(x, lane);
        if (lane < end && __hasLane(mask, lane))
        {
            if (How == __Fold.Sum) total += other;
            else if (How == __Fold.Product) total *= other;
            else if (How == __Fold.And) total &= other;
            else if (How == __Fold.Or) total |= other;
            else if (How == __Fold.Xor) total ^= other;
            else if (How == __Fold.Min) total = min(total, other);
            else total = max(total, other);
        }
    }
    return total;
}

T WaveMultiPrefixSum<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Sum>(x, mask, WaveGetLaneIndex(), T(0));
}
T WaveMultiPrefixProduct<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Product>(x, mask, WaveGetLaneIndex(), T(1));
}
T WaveMultiPrefixBitAnd<T : __Integer>(T x, uint4 mask)
{
    return __foldBelow<__Fold.And>(x, mask, WaveGetLaneIndex(), ~T(0));
}
T WaveMultiPrefixBitOr<T : __Integer>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Or>(x, mask, WaveGetLaneIndex(), T(0));
}
T WaveMultiPrefixBitXor<T : __Integer>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Xor>(x, mask, WaveGetLaneIndex(), T(0));
}
uint WaveMultiPrefixCountBits(bool x, uint4 mask) { return WaveMultiPrefixSum(uint(x), mask); }

[__op("quad_read")] T QuadReadLaneAt<T>(T x, uint lane);
[__op("quad_swap", "x")] T QuadReadAcrossX<T>(T x);
[__op("quad_swap", "y")] T QuadReadAcrossY<T>(T x);
[__op("quad_swap", "diagonal")] T QuadReadAcrossDiagonal<T>(T x);

bool QuadAny(bool x)
{
    let row = x | QuadReadAcrossX(x);
    return row | QuadReadAcrossY(row);
}
bool QuadAll(bool x) { return !QuadAny(!x); }

[__lang("hlsl")] uint GetGroupWaveIndex() { return WaveGetWaveIndex(); }
[__lang("hlsl")] uint GetGroupWaveCount() { return WaveGetNumWaves(); }

// What Slang adds.

[__lang("slang")] T WaveMultiSum<T : __Numeric>(T x, uint4 mask) { return __foldBelow<__Fold.Sum>(x, mask, ~0u, T(0)); }
[__lang("slang")]
T WaveMultiProduct<T : __Numeric>(T x, uint4 mask) { return __foldBelow<__Fold.Product>(x, mask, ~0u, T(1)); }
[__lang("slang")] T WaveMultiBitAnd<T : __Integer>(T x, uint4 mask) { return __foldBelow<__Fold.And>(x, mask, ~0u, x); }
[__lang("slang")] T WaveMultiBitOr<T : __Integer>(T x, uint4 mask) { return __foldBelow<__Fold.Or>(x, mask, ~0u, x); }
[__lang("slang")]
T WaveMultiBitXor<T : __Integer>(T x, uint4 mask) { return __foldBelow<__Fold.Xor>(x, mask, ~0u, T(0)); }
[__lang("slang")] T WaveMultiMin<T : __Numeric>(T x, uint4 mask) { return __foldBelow<__Fold.Min>(x, mask, ~0u, x); }
[__lang("slang")] T WaveMultiMax<T : __Numeric>(T x, uint4 mask) { return __foldBelow<__Fold.Max>(x, mask, ~0u, x); }

[__lang("slang")] T WaveMultiPrefixExclusiveSum<T : __Numeric>(T x, uint4 mask) { return WaveMultiPrefixSum(x, mask); }
[__lang("slang")]
T WaveMultiPrefixExclusiveProduct<T : __Numeric>(T x, uint4 mask) { return WaveMultiPrefixProduct(x, mask); }
[__lang("slang")]
T WaveMultiPrefixExclusiveBitAnd<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitAnd(x, mask); }
[__lang("slang")]
T WaveMultiPrefixExclusiveBitOr<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitOr(x, mask); }
[__lang("slang")]
T WaveMultiPrefixExclusiveBitXor<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitXor(x, mask); }
[__lang("slang")]
T WaveMultiPrefixInclusiveSum<T : __Numeric>(T x, uint4 mask) { return WaveMultiPrefixSum(x, mask) + x; }
[__lang("slang")]
T WaveMultiPrefixInclusiveProduct<T : __Numeric>(T x, uint4 mask) { return WaveMultiPrefixProduct(x, mask) * x; }
[__lang("slang")]
T WaveMultiPrefixInclusiveBitAnd<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitAnd(x, mask) & x; }
[__lang("slang")]
T WaveMultiPrefixInclusiveBitOr<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitOr(x, mask) | x; }
[__lang("slang")]
T WaveMultiPrefixInclusiveBitXor<T : __Integer>(T x, uint4 mask) { return WaveMultiPrefixBitXor(x, mask) ^ x; }
[__lang("slang")] T WaveMultiPrefixInclusiveMin<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Min>(x, mask, WaveGetLaneIndex(), x);
}
[__lang("slang")] T WaveMultiPrefixInclusiveMax<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Max>(x, mask, WaveGetLaneIndex(), x);
}

[__lang("slang")]
T WaveClusteredRotate<T>(T x, uint delta, uint size)
{
    let lane = WaveGetLaneIndex();
    return WaveReadLaneAt(x, lane - lane % size + (lane + delta) % size);
}

[__lang("slang")] typealias WaveMask = uint;

[__lang("slang"), __op("wave_read")] T WaveShuffle<T>(T x, uint lane);
[__lang("slang"), __op("wave_read")] T WaveBroadcastLaneAt<T>(T x, uint lane);
[__lang("slang")] uint4 WaveGetActiveMulti() { return WaveActiveBallot(true); }
[__lang("slang")] uint4 WaveGetConvergedMulti() { return WaveActiveBallot(true); }
[__lang("slang")] uint WaveGetActiveMask() { return WaveActiveBallot(true).x; }
[__lang("slang")] uint WaveGetConvergedMask() { return WaveActiveBallot(true).x; }
[__lang("slang")]
T WaveRotate<T>(T x, uint delta) { return WaveReadLaneAt(x, (WaveGetLaneIndex() + delta) % WaveGetLaneCount()); }

[__lang("slang"), __intrinsic("group_size")] int3 WorkgroupSize();
[__lang("slang"), __intrinsic("group_count")] uint3 WorkgroupCount();
[__lang("slang"), __intrinsic("wave_index")] uint WaveGetWaveIndex();
[__lang("slang"), __intrinsic("wave_count")] uint WaveGetNumWaves();

// The same with a mask, of the first 32 lanes, that names those which take part.

[__lang("slang")] uint4 __lanes(WaveMask mask) { return uint4(mask, 0, 0, 0); }
[__lang("slang")] WaveMask WaveMaskBallot(WaveMask mask, bool x) { return WaveActiveBallot(x).x & mask; }
[__lang("slang")] uint WaveMaskCountBits(WaveMask mask, bool x) { return countbits(WaveMaskBallot(mask, x)); }
[__lang("slang")]
uint WaveMaskPrefixCountBits(WaveMask mask, bool x) { return WaveMultiPrefixCountBits(x, __lanes(mask)); }
[__lang("slang")] bool WaveMaskAnyTrue(WaveMask mask, bool x) { return WaveMaskBallot(mask, x) != 0; }
[__lang("slang")] bool WaveMaskAllTrue(WaveMask mask, bool x) { return WaveMaskBallot(mask, !x) == 0; }
[__lang("slang")]
bool WaveMaskIsFirstLane(WaveMask mask) { return WaveGetLaneIndex() == firstbitlow(WaveMaskBallot(mask, true)); }
[__lang("slang")]
T WaveMaskReadLaneFirst<T>(WaveMask mask, T x) { return WaveReadLaneAt(x, firstbitlow(WaveMaskBallot(mask, true))); }
[__lang("slang")] T WaveMaskReadLaneAt<T>(WaveMask mask, T x, uint lane) { return WaveReadLaneAt(x, lane); }
[__lang("slang")] T WaveMaskBroadcastLaneAt<T>(WaveMask mask, T x, uint lane) { return WaveReadLaneAt(x, lane); }
[__lang("slang")] T WaveMaskShuffle<T>(WaveMask mask, T x, uint lane) { return WaveReadLaneAt(x, lane); }
[__lang("slang")] WaveMask WaveMaskMatch<T : __Any>(WaveMask mask, T x) { return WaveMatch(x).x & mask; }
[__lang("slang")] bool WaveMaskAllEqual<T : __Any>(WaveMask mask, T x)
{
    return WaveMaskAllTrue(mask, all(WaveMaskReadLaneFirst(mask, x) == x));
}
[__lang("slang")] T WaveMaskSum<T : __Numeric>(WaveMask mask, T x) { return WaveMultiSum(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskProduct<T : __Numeric>(WaveMask mask, T x) { return WaveMultiProduct(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskMin<T : __Numeric>(WaveMask mask, T x) { return WaveMultiMin(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskMax<T : __Numeric>(WaveMask mask, T x) { return WaveMultiMax(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixSum<T : __Numeric>(WaveMask mask, T x) { return WaveMultiPrefixSum(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixProduct<T : __Numeric>(WaveMask mask, T x) { return WaveMultiPrefixProduct(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskBitAnd<T : __Integer>(WaveMask mask, T x) { return WaveMultiBitAnd(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskBitOr<T : __Integer>(WaveMask mask, T x) { return WaveMultiBitOr(x, __lanes(mask)); }
[__lang("slang")] T WaveMaskBitXor<T : __Integer>(WaveMask mask, T x) { return WaveMultiBitXor(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixBitAnd<T : __Integer>(WaveMask mask, T x) { return WaveMultiPrefixBitAnd(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixBitOr<T : __Integer>(WaveMask mask, T x) { return WaveMultiPrefixBitOr(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixBitXor<T : __Integer>(WaveMask mask, T x) { return WaveMultiPrefixBitXor(x, __lanes(mask)); }


// Scans that no target's wave has as one op. Each starts from the identity of its operation.

T __greatest<T : __Numeric>()
{
    if (T is __Float)
        return T(asfloat(0x7f800000));
    else if (T is __Signed)
        return T(~0ull >> 65 - 8 * sizeof(__Elem<T>));
    else
        return ~T(0);
}

T __least<T : __Numeric>()
{
    if (T is __Float)
        return -__greatest<T>();
    else
        return ~__greatest<T>();
}

[__lang("slang")]
T WaveMultiPrefixExclusiveMin<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Min>(x, mask, WaveGetLaneIndex(), __greatest<T>());
}
[__lang("slang")]
T WaveMultiPrefixExclusiveMax<T : __Numeric>(T x, uint4 mask)
{
    return __foldBelow<__Fold.Max>(x, mask, WaveGetLaneIndex(), __least<T>());
}
[__lang("slang")]
T WaveMaskPrefixMin<T : __Numeric>(WaveMask mask, T x) { return WaveMultiPrefixExclusiveMin(x, __lanes(mask)); }
[__lang("slang")]
T WaveMaskPrefixMax<T : __Numeric>(WaveMask mask, T x) { return WaveMultiPrefixExclusiveMax(x, __lanes(mask)); }

[__lang("slang")] T WavePrefixMin<T : __Numeric>(T x) { return WaveMultiPrefixExclusiveMin(x, ~0u); }
[__lang("slang")] T WavePrefixMax<T : __Numeric>(T x) { return WaveMultiPrefixExclusiveMax(x, ~0u); }
[__lang("slang")] T WavePrefixBitAnd<T : __Integer>(T x) { return WaveMultiPrefixBitAnd(x, ~0u); }
[__lang("slang")] T WavePrefixBitOr<T : __Integer>(T x) { return WaveMultiPrefixBitOr(x, ~0u); }
[__lang("slang")] T WavePrefixBitXor<T : __Integer>(T x) { return WaveMultiPrefixBitXor(x, ~0u); }

// The lanes of the wave, active or not, by how they compare with this one.

uint4 __lanesBelow(uint end)
{
    let count = uint4(clamp(int(end) - int4(0, 32, 64, 96), 0, 32));
    return select(count == 32, ~0u, (1u << count % 32) - 1);
}

[__lang("slang")] uint4 WaveGetLaneLtMask() { return __lanesBelow(WaveGetLaneIndex()); }
[__lang("slang")] uint4 WaveGetLaneLeMask() { return __lanesBelow(WaveGetLaneIndex() + 1); }
[__lang("slang")] uint4 WaveGetLaneEqMask() { return WaveGetLaneLeMask() ^ WaveGetLaneLtMask(); }
[__lang("slang")] uint4 WaveGetLaneGeMask() { return __lanesBelow(WaveGetLaneCount()) ^ WaveGetLaneLtMask(); }
[__lang("slang")] uint4 WaveGetLaneGtMask() { return __lanesBelow(WaveGetLaneCount()) ^ WaveGetLaneLeMask(); }

[__lang("slang")] void AllMemoryBarrierWithWaveMaskSync(WaveMask mask) { AllMemoryBarrierWithWaveSync(); }
[__lang("slang")] void GroupMemoryBarrierWithWaveMaskSync(WaveMask mask) { GroupMemoryBarrierWithWaveSync(); }
