// Slang's module glsl: types, variables and arithmetic. A file that imports it uses the namespace
// __glsl. The checker gives it GLSL's * and ==.

// A storage block, whose members the checker and lowering treat as its own.
[__lang("slang"), __builtin("StorageBlock")]
struct GLSLShaderStorageBuffer<T, L = DefaultDataLayout> { [__intrinsic("open_length")] int __length(); }

[__lang("glsl")] extension<T, let N : int> T[N] { int length() { return N; } }
[__lang("glsl")] extension<T, let N : int> vector<T, N> { int length() { return N; } }
[__lang("glsl")] extension<T, let R : int, let C : int> matrix<T, R, C> { int length() { return R; } }

namespace __glsl
{
typedef float2 vec2; typedef float3 vec3; typedef float4 vec4;
typedef double2 dvec2; typedef double3 dvec3; typedef double4 dvec4;
typedef half2 f16vec2; typedef half3 f16vec3; typedef half4 f16vec4;
typedef bool2 bvec2; typedef bool3 bvec3; typedef bool4 bvec4;
typedef int2 ivec2; typedef int3 ivec3; typedef int4 ivec4;
typedef uint2 uvec2; typedef uint3 uvec3; typedef uint4 uvec4;
typedef int8_t2 i8vec2; typedef int8_t3 i8vec3; typedef int8_t4 i8vec4;
typedef uint8_t2 u8vec2; typedef uint8_t3 u8vec3; typedef uint8_t4 u8vec4;
typedef int16_t2 i16vec2; typedef int16_t3 i16vec3; typedef int16_t4 i16vec4;
typedef uint16_t2 u16vec2; typedef uint16_t3 u16vec3; typedef uint16_t4 u16vec4;
typedef int64_t2 i64vec2; typedef int64_t3 i64vec3; typedef int64_t4 i64vec4;
typedef uint64_t2 u64vec2; typedef uint64_t3 u64vec3; typedef uint64_t4 u64vec4;

// What GLSL calls a column is a row here: m[i] means the same in both.
typedef float2x2 mat2x2, mat2; typedef float2x3 mat2x3; typedef float2x4 mat2x4;
typedef float3x2 mat3x2; typedef float3x3 mat3x3, mat3; typedef float3x4 mat3x4;
typedef float4x2 mat4x2; typedef float4x3 mat4x3; typedef float4x4 mat4x4, mat4;
typedef double2x2 dmat2x2, dmat2; typedef double2x3 dmat2x3; typedef double2x4 dmat2x4;
typedef double3x2 dmat3x2; typedef double3x3 dmat3x3, dmat3; typedef double3x4 dmat3x4;
typedef double4x2 dmat4x2; typedef double4x3 dmat4x3; typedef double4x4 dmat4x4, dmat4;
typedef half2x2 f16mat2x2, f16mat2; typedef half2x3 f16mat2x3; typedef half2x4 f16mat2x4;
typedef half3x2 f16mat3x2; typedef half3x3 f16mat3x3, f16mat3; typedef half3x4 f16mat3x4;
typedef half4x2 f16mat4x2; typedef half4x3 f16mat4x3; typedef half4x4 f16mat4x4, f16mat4;

out float4 gl_Position : SV_Position;
out float gl_PointSize : SV_PointSize;
out float gl_FragDepth : SV_Depth;
out int gl_FragStencilRef : SV_StencilRef;
const in int gl_VertexIndex : SV_VulkanVertexID;
const in int gl_InstanceIndex : SV_VulkanInstanceID;
const in int gl_BaseVertex : SV_StartVertexLocation;
const in int gl_BaseInstance : SV_StartInstanceLocation;
const in int gl_DrawID : SV_DrawIndex;
const in int gl_ViewIndex : SV_ViewID;
const in int gl_DeviceIndex : SV_DeviceIndex;
const in int gl_InvocationID : SV_GSInstanceID;
const in int gl_PrimitiveID : SV_PrimitiveID;
const in float4 gl_FragCoord : SV_Position;
const in float2 gl_PointCoord : SV_PointCoord;
const in bool gl_FrontFacing : SV_IsFrontFace;
const in int gl_Layer : SV_RenderTargetArrayIndex;
const in int gl_ViewportIndex : SV_ViewportArrayIndex;
const in int gl_SampleID : SV_SampleIndex;
const in float2 gl_SamplePosition : SV_VulkanSamplePosition;
const in int2 gl_FragSizeEXT : SV_FragSize;
const in int gl_FragInvocationCountEXT : SV_FragInvocationCount;
const in uint3 gl_GlobalInvocationID : SV_DispatchThreadID;
const in uint3 gl_WorkGroupID : SV_GroupID;
const in uint3 gl_LocalInvocationID : SV_GroupThreadID;
const in uint gl_LocalInvocationIndex : SV_GroupIndex;
property uint3 gl_NumWorkGroups { get { return WorkgroupCount(); } }
property uint3 gl_WorkGroupSize { get { return uint3(WorkgroupSize()); } }

[__op("atan2")] T atan<T : __Float>(T y, T x);
[__op("rsqrt")] T inversesqrt<T : __Float>(T x);
[__op("round")] T roundEven<T : __Float>(T x);
T mod<T : __Float>(T x, T y) { return x - y * floor(x / y); }

T mix<T : __Any>(T x, T y, __Like<T, bool> takesY) { return select(takesY, y, x); }
[__op("lerp")] T mix<T : __Float>(T x, T y, T s);

[__intrinsic("as")] __Like<T, int> floatBitsToInt<T : __Float>(T x);
[__intrinsic("as")] __Like<T, uint> floatBitsToUint<T : __Float>(T x);
[__intrinsic("as")] __Like<T, float> intBitsToFloat<T : __Integer>(T x);
[__intrinsic("as")] __Like<T, float> uintBitsToFloat<T : __Integer>(T x);

float2 unpackUnorm2x16(uint packed) { return unpackUnorm2x16ToFloat(packed); }
float2 unpackSnorm2x16(uint packed) { return unpackSnorm2x16ToFloat(packed); }
float4 unpackUnorm4x8(uint packed) { return unpackUnorm4x8ToFloat(packed); }
float4 unpackSnorm4x8(uint packed) { return unpackSnorm4x8ToFloat(packed); }
float2 unpackHalf2x16(uint packed) { return unpackHalf2x16ToFloat(packed); }
float half2float(uint bits) { return f16tof32(bits); }
double packDouble2x32(uint2 words) { return bit_cast<double>(words); }
uint2 unpackDouble2x32(double x) { return bit_cast<uint2>(x); }
uint8_t4 unpack8(uint packed) { return bit_cast<uint8_t4>(packed); }
int8_t4 unpack8(int packed) { return bit_cast<int8_t4>(packed); }
uint16_t2 unpack16(uint packed) { return bit_cast<uint16_t2>(packed); }
int16_t2 unpack16(int packed) { return bit_cast<int16_t2>(packed); }
uint pack32(uint8_t4 parts) { return bit_cast<uint>(parts); }
int pack32(int8_t4 parts) { return bit_cast<int>(parts); }
uint pack32(uint16_t2 parts) { return bit_cast<uint>(parts); }
int pack32(int16_t2 parts) { return bit_cast<int>(parts); }

[__op("reverse_bits")] T bitfieldReverse<T : __Integer>(T x);
__Like<T, int> bitCount<T : __Integer>(T x) { return asint(countbits(x)); }
__Like<T, int> findLSB<T : __Integer>(T x) { return asint(__firstBitLow(x)); }
__Like<T, int> findMSB<T : __Integer>(T x) { return asint(__firstBitHigh(x)); }

T uaddCarry<T : __Integer>(T x, T y, out T carry)
{
    carry = T(x + y < x);
    return x + y;
}

T usubBorrow<T : __Integer>(T x, T y, out T borrow)
{
    borrow = T(x < y);
    return x - y;
}

// It works by halves, so that it asks for no 64-bit integers.
void umulExtended<T : __Integer>(T x, T y, out T high, out T low)
{
    let a = asuint(x) >> 16, b = asuint(x) & 0xffffu, c = asuint(y) >> 16, d = asuint(y) & 0xffffu;
    let middle = a * d + (b * d >> 16);
    high = T(a * c + (middle >> 16) + ((middle & 0xffffu) + b * c >> 16));
    low = x * y;
}

void imulExtended<T : __Integer>(T x, T y, out T high, out T low)
{
    umulExtended(x, y, high, low);
    high -= (x >> 31 & y) + (y >> 31 & x);
}

__Like<T, bool> equal<T : __Any>(T x, T y) { return x == y; }
__Like<T, bool> notEqual<T : __Any>(T x, T y) { return x != y; }
__Like<T, bool> lessThan<T : __Numeric>(T x, T y) { return x < y; }
__Like<T, bool> lessThanEqual<T : __Numeric>(T x, T y) { return x <= y; }
__Like<T, bool> greaterThan<T : __Numeric>(T x, T y) { return x > y; }
__Like<T, bool> greaterThanEqual<T : __Numeric>(T x, T y) { return x >= y; }
T not<T : __Bool>(T x) { return !x; }

T matrixCompMult<T : __Float>(T x, T y) { return x * y; }

matrix<T, R, C> outerProduct<T : __Float, let R : int, let C : int>(vector<T, C> column, vector<T, R> row)
{
    matrix<T, R, C> product = T(0);
    for (int i = 0; i < R; i++)
        product[i] = column * row[i];
    return product;
}

matrix<T, 2, 2> inverse<T : __Float>(matrix<T, 2, 2> m)
{
    return matrix<T, 2, 2>(m[1][1], -m[0][1], -m[1][0], m[0][0]) / determinant(m);
}

matrix<T, 3, 3> inverse<T : __Float>(matrix<T, 3, 3> m)
{
    return transpose(matrix<T, 3, 3>(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]))) / determinant(m);
}

matrix<T, 4, 4> inverse<T : __Float>(matrix<T, 4, 4> m)
{
    let cofactors = matrix<T, 4, 4>(
        __cross4(m[1], m[2], m[3]), -__cross4(m[0], m[2], m[3]),
        __cross4(m[0], m[1], m[3]), -__cross4(m[0], m[1], m[2]));
    return transpose(cofactors) / dot(m[0], cofactors[0]);
}

// The cofactors of the first row of a matrix whose other rows these are.
vector<T, 4> __cross4<T : __Float>(vector<T, 4> a, vector<T, 4> b, vector<T, 4> c)
{
    return vector<T, 4>(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
        dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}

// GLSL defines its noise to be zero.
float noise1<T : __Float>(T x) { return 0; }
float2 noise2<T : __Float>(T x) { return 0; }
float3 noise3<T : __Float>(T x) { return 0; }
float4 noise4<T : __Float>(T x) { return 0; }

[__op("ddx", "any")] T dFdx<T : __Float>(T x);
[__op("ddy", "any")] T dFdy<T : __Float>(T x);
[__op("ddx", "fine")] T dFdxFine<T : __Float>(T x);
[__op("ddy", "fine")] T dFdyFine<T : __Float>(T x);
[__op("ddx", "coarse")] T dFdxCoarse<T : __Float>(T x);
[__op("ddy", "coarse")] T dFdyCoarse<T : __Float>(T x);
T fwidthFine<T : __Float>(T x) { return fwidth_fine(x); }
T fwidthCoarse<T : __Float>(T x) { return fwidth_coarse(x); }
[__op("at_centroid")] T interpolateAtCentroid<T : __Float>(T x);
[__op("at_sample")] T interpolateAtSample<T : __Float>(T x, uint sample);
[__unsupported("interpolateAtOffset; EvaluateAttributeSnapped takes sixteenths of a pixel")]
T interpolateAtOffset<T : __Float>(T x, float2 offset);

[__intrinsic("nonuniform")] T nonuniformEXT<T>(T index);
[__intrinsic("print")] void debugPrintfEXT<each T>(string format, expand each T args);
}
