// Bit patterns, and numbers packed into words.

[__op("count_bits")] __Like<T, uint> countbits<T : __Integer>(T x);
[__op("reverse_bits")] T reversebits<T : __Integer>(T x);

[__lang("hlsl"), __op("first_bit_low")] __Like<T, uint> firstbitlow<T : __Integer>(T x);
[__lang("slang")] T firstbitlow<T : __Integer>(T x) { return T(asint(__firstBitLow(x))); }
[__op("first_bit_low")] __Like<T, uint> __firstBitLow<T : __Integer>(T x);

[__lang("hlsl"), __op("first_bit_high")] __Like<T, uint> firstbithigh<T : __Integer>(T x);
[__lang("slang")] T firstbithigh<T : __Integer>(T x) { return T(asint(__firstBitHigh(x))); }
[__op("first_bit_high")] __Like<T, uint> __firstBitHigh<T : __Integer>(T x);

[__intrinsic("as")] __Like<T, float> asfloat<T : __Numeric>(T x);
[__intrinsic("as")] __Like<T, int> asint<T : __Numeric>(T x);
[__intrinsic("as")] __Like<T, float16_t> asfloat16<T : __Numeric>(T x);
[__intrinsic("as")] __Like<T, int16_t> asint16<T : __Numeric>(T x);
[__intrinsic("as")] __Like<T, uint16_t> asuint16<T : __Numeric>(T x);
[__intrinsic("as")] __Like<T, uint> asuint<T : __Numeric>(T x);

void asuint<T : __Float>(T x, out __Like<T, uint> low, out __Like<T, uint> high)
{
    if (T is __Scalar)
    {
        let words = bit_cast<uint2>(double(x));
        low = words.x;
        high = words.y;
    }
    else
    {
        for (int i = 0; i < countof(T); i++)
            asuint(x[i], low[i], high[i]);
    }
}

__Like<T, double> asdouble<T : __Integer>(T low, T high)
{
    if (T is __Scalar)
        return bit_cast<double>(uint2(low, high));
    else
    {
        __Like<T, double> result = 0;
        for (int i = 0; i < countof(T); i++)
            result[i] = asdouble(low[i], high[i]);
        return result;
    }
}

[__lang("slang"), __intrinsic("reinterpret", "exact")] T bit_cast<T, U>(U x);
[__lang("slang"), __intrinsic("reinterpret")] T reinterpret<T, U>(U x);
[__lang("slang"), __intrinsic("dynamic_object")] T createDynamicObject<T, U>(uint id, U data);
[__lang("slang"), __intrinsic("dynamic_object")] T createDynamicObject<T>(uint id);

[__intrinsic("narrow")] __Like<T, uint> f32tof16<T : __Float>(T x);
[__intrinsic("widen")] __Like<T, float> f16tof32<T : __Numeric>(T x);

[__lang("slang")]
T bitfieldExtract<T : __Integer>(T x, uint offset, uint count)
{
    let width = uint(sizeof(__Elem<T>) * 8);
    return count == 0 ? T(0) : x << T(width - offset - count) >> T(width - count);
}

[__lang("slang")]
T bitfieldInsert<T : __Integer>(T base, T insert, uint offset, uint count)
{
    if (count == 0)
        return base;
    let mask = ~(~T(1) << T(count - 1)) << T(offset);
    return base & ~mask | insert << T(offset) & mask;
}

int4 D3DCOLORtoUBYTE4(float4 color) { return int4(color.zyxw * 255.001953); }

uint2 AddUint64(uint2 x, uint2 y)
{
    uint2 sum = x + y;
    return uint2(sum.x, sum.y + uint(sum.x < x.x));
}
uint4 AddUint64(uint4 x, uint4 y) { return uint4(AddUint64(x.xy, y.xy), AddUint64(x.zw, y.zw)); }

uint4 msad4(uint reference, uint2 source, uint4 sum)
{
    let want = int4(unpack_u8u32(reference));
    for (uint i = 0; i < 4; i++)
    {
        let window = i == 0 ? source.x : source.x >> 8 * i | source.y << 32 - 8 * i;
        sum[i] += uint(dot(abs(want - int4(unpack_u8u32(window))), int4(want != 0)));
    }
    return sum;
}

float dot2add(float16_t2 x, float16_t2 y, float sum) { return sum + dot(float2(x), float2(y)); }
uint dot4add_u8packed(uint x, uint y, uint sum) { return sum + dot(unpack_u8u32(x), unpack_u8u32(y)); }
int dot4add_i8packed(uint x, uint y, int sum) { return sum + dot(unpack_s8s32(x), unpack_s8s32(y)); }

// Four bytes in a word.

typealias uint8_t4_packed = uint;
typealias int8_t4_packed = uint;

uint4 unpack_u8u32(uint packed) { return uint4(packed) >> uint4(0, 8, 16, 24) & 0xffu; }
int4 unpack_s8s32(uint packed) { return int4(packed) << int4(24, 16, 8, 0) >> 24; }
uint16_t4 unpack_u8u16(uint packed) { return uint16_t4(unpack_u8u32(packed)); }
int16_t4 unpack_s8s16(uint packed) { return int16_t4(unpack_s8s32(packed)); }

uint pack_u8<T : __Integer>(vector<T, 4> x)
{
    let bytes = (uint4(x) & 0xffu) << uint4(0, 8, 16, 24);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}
uint pack_s8<T : __Integer>(vector<T, 4> x) { return pack_u8(x); }
uint pack_clamp_u8<T : __Integer>(vector<T, 4> x) { return pack_u8(clamp(int4(x), 0, 255)); }
uint pack_clamp_s8<T : __Integer>(vector<T, 4> x) { return pack_u8(clamp(int4(x), -128, 127)); }

// Slang's packing functions.

[__lang("slang")] uint packUint4x8<T : __Integer>(vector<T, 4> x) { return pack_u8(x); }
[__lang("slang")] uint packInt4x8<T : __Integer>(vector<T, 4> x) { return pack_u8(x); }
[__lang("slang")] uint packUint4x8Clamp<T : __Integer>(vector<T, 4> x) { return pack_clamp_u8(x); }
[__lang("slang")] uint packInt4x8Clamp<T : __Integer>(vector<T, 4> x) { return pack_clamp_s8(x); }
[__lang("slang")] uint4 unpackUint4x8ToUint32(uint packed) { return unpack_u8u32(packed); }
[__lang("slang")] uint16_t4 unpackUint4x8ToUint16(uint packed) { return unpack_u8u16(packed); }
[__lang("slang")] int4 unpackInt4x8ToInt32(uint packed) { return unpack_s8s32(packed); }
[__lang("slang")] int16_t4 unpackInt4x8ToInt16(uint packed) { return unpack_s8s16(packed); }

uint __pack2x16(uint2 x) { return x.x & 0xffffu | x.y << 16; }

[__lang("slang")] uint packUnorm4x8(float4 x) { return pack_u8(uint4(round(saturate(x) * 255))); }
[__lang("slang")] uint packSnorm4x8(float4 x) { return pack_u8(int4(round(clamp(x, -1, 1) * 127))); }
[__lang("slang")] uint packUnorm2x16(float2 x) { return __pack2x16(uint2(round(saturate(x) * 65535))); }
[__lang("slang")] uint packSnorm2x16(float2 x) { return __pack2x16(uint2(int2(round(clamp(x, -1, 1) * 32767)))); }
[__lang("slang")] uint packHalf2x16(float2 x) { return __pack2x16(f32tof16(x)); }

[__lang("slang")] float4 unpackUnorm4x8ToFloat(uint packed) { return float4(unpack_u8u32(packed)) / 255; }
[__lang("slang")] float4 unpackSnorm4x8ToFloat(uint packed) { return max(float4(unpack_s8s32(packed)) / 127, -1); }
[__lang("slang")] float2 unpackUnorm2x16ToFloat(uint packed) { return float2(packed & 0xffffu, packed >> 16) / 65535; }
[__lang("slang")]
float2 unpackSnorm2x16ToFloat(uint packed) { return max(float2(int2(packed << 16, packed) >> 16) / 32767, -1); }
[__lang("slang")] float2 unpackHalf2x16ToFloat(uint packed) { return f16tof32(uint2(packed, packed >> 16)); }
[__lang("slang")] half4 unpackUnorm4x8ToHalf(uint packed) { return half4(unpackUnorm4x8ToFloat(packed)); }
[__lang("slang")] half4 unpackSnorm4x8ToHalf(uint packed) { return half4(unpackSnorm4x8ToFloat(packed)); }
[__lang("slang")] half2 unpackUnorm2x16ToHalf(uint packed) { return half2(unpackUnorm2x16ToFloat(packed)); }
[__lang("slang")] half2 unpackSnorm2x16ToHalf(uint packed) { return half2(unpackSnorm2x16ToFloat(packed)); }
[__lang("slang")] half2 unpackHalf2x16ToHalf(uint packed) { return half2(unpackHalf2x16ToFloat(packed)); }
