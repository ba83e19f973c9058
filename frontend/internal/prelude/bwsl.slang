// BWSL's types and intrinsics, where they differ from Slang's in name or meaning.
//
// A BWSL matrix is held as its transpose, so that m[i] is a column.

namespace __bwsl
{
    T sign<T : __Numeric>(T x) { return T(::sign(x)); }
    T mod<T : __Float>(T x, T y) { return x - y * floor(x / y); }
    T ldexp<T : __Float>(T x, __Like<T, int> exponent) { return ::ldexp(x, T(exponent)); }
    __Like<T, bool> isnormal<T : __Float>(T x) { return isfinite(x) & abs(x) >= 1.17549435e-38; }

    struct Split { float mantissa; int exponent; }
    struct Parts { float fraction; float whole; }

    Split frexp(float x)
    {
        Split result;
        result.mantissa = ::frexp(x, result.exponent);
        return result;
    }

    Parts modf(float x)
    {
        Parts result;
        result.fraction = ::modf(x, result.whole);
        return result;
    }

    T select<T>(T ifFalse, T ifTrue, bool condition) { return condition ? ifTrue : ifFalse; }

    vector<T, N> select<T : __Scalar, let N : int>(vector<T, N> ifFalse, vector<T, N> ifTrue, vector<bool, N> condition)
    {
        return ::select(condition, ifTrue, ifFalse);
    }

    // The type of a loop's counter, by that of its bound.
    int counter(int bound);
    int counter(float bound);
    uint counter(uint bound);

    // The operators * and %.

    vector<float, N> product<let N : int>(matrix<float, N, N> x, vector<float, N> y) { return mul(y, x); }
    vector<float, N> product<let N : int>(vector<float, N> x, matrix<float, N, N> y) { return mul(y, x); }
    matrix<float, N, N> product<let N : int>(matrix<float, N, N> x, matrix<float, N, N> y) { return mul(y, x); }

    // Matrices.

    float2x2 mat2(float s) { return float2x2(s, 0, 0, s); }
    float3x3 mat3(float s) { return float3x3(s, 0, 0, 0, s, 0, 0, 0, s); }
    float4x4 mat4(float s) { return float4x4(s, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0, 0, 0, 0, s); }
    float2x2 mat2(float4 v) { return float2x2(v.xy, v.zw); }
    float2x2 mat2<let N : int>(matrix<float, N, N> m) { return float2x2(m[0].xy, m[1].xy); }
    float3x3 mat3(float2x2 m) { return float3x3(m[0], 0, m[1], 0, 0, 0, 1); }
    float3x3 mat3(float3x3 m) { return m; }
    float3x3 mat3(float4x4 m) { return float3x3(m[0].xyz, m[1].xyz, m[2].xyz); }
    float4x4 mat4(float2x2 m) { return mat4(mat3(m)); }
    float4x4 mat4(float3x3 m) { return float4x4(m[0], 0, m[1], 0, m[2], 0, 0, 0, 0, 1); }
    float4x4 mat4(float4x4 m) { return m; }

    float2x2 inverse(float2x2 m) { return float2x2(m[1].y, -m[0].y, -m[1].x, m[0].x) / determinant(m); }

    float3x3 inverse(float3x3 m)
    {
        let cofactors = float3x3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
        return transpose(cofactors) / dot(m[0], cofactors[0]);
    }

    // By the 2x2 minors of the first two and the last two vectors, three at a time.
    float4x4 inverse(float4x4 m)
    {
        let a = m[0].xyz, b = m[1].xyz, c = m[2].xyz, d = m[3].xyz;
        let ab = cross(a, b), cd = cross(c, d);
        let abw = a * m[1].w - b * m[0].w, cdw = c * m[3].w - d * m[2].w;
        let cofactors = float4x4(
            cross(b, cdw) + cd * m[1].w, -dot(b, cd),
            cross(cdw, a) - cd * m[0].w, dot(a, cd),
            cross(d, abw) + ab * m[3].w, -dot(d, ab),
            cross(abw, c) - ab * m[2].w, dot(c, ab));
        return transpose(cofactors) / (dot(ab, cdw) + dot(cd, abw));
    }

    // Bits.

    T count_bits<T : __Integer>(T x) { return T(countbits(x)); }
    T reverse_bits<T : __Integer>(T x) { return reversebits(x); }
    T first_bit_low<T : __Integer>(T x) { return firstbitlow(x); }
    T first_bit_high<T : __Integer>(T x) { return firstbithigh(x); }
    T bitfield_extract<T : __Integer>(T x, uint at, uint count) { return bitfieldExtract(x, at, count); }
    T bitfield_insert<T : __Integer, U : __Integer>(T x, U bits, uint at, uint count)
    {
        return bitfieldInsert(x, T(bits), at, count);
    }

    uint pack_unorm2x16(float2 x) { return packUnorm2x16(x); }
    uint pack_snorm2x16(float2 x) { return packSnorm2x16(x); }
    uint pack_unorm4x8(float4 x) { return packUnorm4x8(x); }
    uint pack_snorm4x8(float4 x) { return packSnorm4x8(x); }
    uint pack_half2x16(float2 x) { return packHalf2x16(x); }
    float2 unpack_unorm2x16(uint x) { return unpackUnorm2x16ToFloat(x); }
    float2 unpack_snorm2x16(uint x) { return unpackSnorm2x16ToFloat(x); }
    float4 unpack_unorm4x8(uint x) { return unpackUnorm4x8ToFloat(x); }
    float4 unpack_snorm4x8(uint x) { return unpackSnorm4x8ToFloat(x); }
    float2 unpack_half2x16(uint x) { return unpackHalf2x16ToFloat(x); }

    // Textures. Each carries its sampler, so the translation drops one that a call names.

    struct sampler {}
    typealias texture<let D : int, let N : int, let S : int> = __Texture<float4, __Combined, D, N, S>;
    typealias texture2D = Sampler2D<float4>;
    typealias texture3D = Sampler3D<float4>;
    typealias textureCube = SamplerCube<float4>;
    typealias texture2DArray = Sampler2DArray<float4>;
    typealias image2D = RWTexture2D<float4>;

    [__op("sample")] float4 sample<let D : int, let N : int, let S : int>(texture<D, N, S> t, vector<float, N> uv);
    [__op("sample", "lod")]
    float4 sample_lod<let D : int, let N : int, let S : int>(texture<D, N, S> t, vector<float, N> uv, float lod);
    [__op("sample", "bias")]
    float4 sample_bias<let D : int, let N : int, let S : int>(texture<D, N, S> t, vector<float, N> uv, float bias);
    [__op("sample", "grad")]
    float4 sample_grad<let D : int, let N : int>(texture<D, N, N> t, vector<float, N> uv, vector<float, D> dx,
        vector<float, D> dy);
    [__op("sample", "grad")] float4 sample_grad(textureCube t, float3 uv, float3 dx, float3 dy);
    [__op("sample", "offset")]
    float4 sample_offset<let D : int, let N : int>(texture<D, N, N> t, vector<float, N> uv, vector<int, D> offset);
    [__op("sample", "lod", "offset")]
    float4 sample_lod_offset<let D : int, let N : int>(texture<D, N, N> t, vector<float, N> uv, float lod,
        vector<int, D> offset);
    [__op("sample", "bias", "offset")]
    float4 sample_bias_offset<let D : int, let N : int>(texture<D, N, N> t, vector<float, N> uv, float bias,
        vector<int, D> offset);

    float4 sample_cmp<let N : int>(texture<2, N, N> t, vector<float, N> uv, float reference)
    {
        return t.SampleCmp(uv, reference);
    }
    float4 sample_cmp(textureCube t, float3 uv, float reference) { return t.SampleCmp(uv, reference); }
    float4 sample_cmp_first_level<let N : int>(texture<2, N, N> t, vector<float, N> uv, float reference)
    {
        return t.SampleCmpLevelZero(uv, reference);
    }
    float4 sample_cmp_first_level(textureCube t, float3 uv, float reference)
    {
        return t.SampleCmpLevelZero(uv, reference);
    }

    float4 gather<let N : int>(texture<2, N, N> t, vector<float, N> uv, int channel)
    {
        return channel == 0 ? t.GatherRed(uv)
             : channel == 1 ? t.GatherGreen(uv)
             : channel == 2 ? t.GatherBlue(uv) : t.GatherAlpha(uv);
    }

    float4 gather(textureCube t, float3 uv, int channel)
    {
        return channel == 0 ? t.GatherRed(uv)
             : channel == 1 ? t.GatherGreen(uv)
             : channel == 2 ? t.GatherBlue(uv) : t.GatherAlpha(uv);
    }

    float4 gather_offset<let N : int>(texture<2, N, N> t, vector<float, N> uv, int channel, int2 offset)
    {
        return channel == 0 ? t.GatherRed(uv, offset)
             : channel == 1 ? t.GatherGreen(uv, offset)
             : channel == 2 ? t.GatherBlue(uv, offset) : t.GatherAlpha(uv, offset);
    }

    float4 load<let D : int, let N : int>(texture<D, N, N> t, vector<int, N> texel, int lod)
    {
        return t.Load(vector<int, N + 1>(texel, lod));
    }
    float4 load(image2D image, int2 texel) { return image.Load(texel); }
    float4 load_offset<let N : int>(texture<N, N, N> t, vector<int, N> texel, int lod, vector<int, N> offset)
    {
        return load(t, texel + offset, lod);
    }
    float4 load_offset(texture2DArray t, int3 texel, int lod, int2 offset)
    {
        return load(t, texel + int3(offset, 0), lod);
    }
    void store(image2D image, int2 texel, float4 value) { image[uint2(texel)] = value; }

    // Returns the width, the height and the number of levels.
    int3 extents<let D : int, let N : int, let S : int>(texture<D, N, S> t, int lod)
    {
        int3 result;
        if (S == 2)
            t.GetDimensions(uint(lod), result.x, result.y, result.z);
        else
        {
            int depth;
            t.GetDimensions(uint(lod), result.x, result.y, depth, result.z);
        }
        return result;
    }

    int2 texture_size<let D : int, let N : int, let S : int>(texture<D, N, S> t, int lod = 0)
    {
        return extents(t, lod).xy;
    }
    int texture_levels<let D : int, let N : int, let S : int>(texture<D, N, S> t) { return extents(t, 0).z; }

    int2 texture_size(image2D image)
    {
        int2 size;
        image.GetDimensions(size.x, size.y);
        return size;
    }

    // Barriers, atomics and waves.

    [__op("barrier", "sync", "workgroup")] void barrier();
    [__op("barrier", "workgroup", "storage", "image")] void memoryBarrier();
    [__op("barrier", "storage", "image")] void storageBarrier();

    [__op("atomic", "add")] T atomic_add<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic", "min")] T atomic_min<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic", "max")] T atomic_max<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic", "and")] T atomic_and<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic", "or")] T atomic_or<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic", "xor")] T atomic_xor<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic_exchange")] T atomic_exchange<T : __Integer & __Scalar>(__ref T place, __Elem<T> value);
    [__op("atomic_compare_exchange")]
    T atomic_cmp_exchange<T : __Integer & __Scalar>(__ref T place, __Elem<T> expected, __Elem<T> value);

    T wave_sum<T : __Numeric>(T x) { return WaveActiveSum(x); }
    T wave_product<T : __Numeric>(T x) { return WaveActiveProduct(x); }
    T wave_min<T : __Numeric>(T x) { return WaveActiveMin(x); }
    T wave_max<T : __Numeric>(T x) { return WaveActiveMax(x); }
    bool wave_all(bool x) { return WaveActiveAllTrue(x); }
    bool wave_any(bool x) { return WaveActiveAnyTrue(x); }
    T wave_read_first<T : __Any>(T x) { return WaveReadLaneFirst(x); }
    T wave_broadcast<T : __Any>(T x, uint lane) { return WaveReadLaneAt(x, lane); }
}
