// Arithmetic, on scalars, vectors and matrices alike.

[__op("abs")] T abs<T : __Numeric>(T x);
[__op("sign")] __Like<T, int> sign<T : __Numeric>(T x);
[__op("min")] T min<T : __Numeric>(T x, T y);
[__op("max")] T max<T : __Numeric>(T x, T y);
[__op("clamp")] T clamp<T : __Numeric>(T x, T low, T high);
[__intrinsic("mad")] T mad<T : __Numeric>(T x, T y, T z);
[__op("fma")] T fma<T : __Float>(T x, T y, T z);
[__op("saturate")] T saturate<T : __Float>(T x);
[__op("floor")] T floor<T : __Float>(T x);
[__op("ceil")] T ceil<T : __Float>(T x);
[__op("trunc")] T trunc<T : __Float>(T x);
[__op("round")] T round<T : __Float>(T x);
[__op("fract")] T frac<T : __Float>(T x);
[__op("rem")] T fmod<T : __Float>(T x, T y);
[__op("sqrt")] T sqrt<T : __Float>(T x);
[__op("rsqrt")] T rsqrt<T : __Float>(T x);
[__op("exp")] T exp<T : __Float>(T x);
[__op("exp2")] T exp2<T : __Float>(T x);
[__op("log")] T log<T : __Float>(T x);
[__op("log2")] T log2<T : __Float>(T x);
[__op("pow")] T pow<T : __Float>(T x, T y);
[__op("sin")] T sin<T : __Float>(T x);
[__op("cos")] T cos<T : __Float>(T x);
[__op("tan")] T tan<T : __Float>(T x);
[__op("asin")] T asin<T : __Float>(T x);
[__op("acos")] T acos<T : __Float>(T x);
[__op("atan")] T atan<T : __Float>(T x);
[__op("atan2")] T atan2<T : __Float>(T y, T x);
[__op("sinh")] T sinh<T : __Float>(T x);
[__op("cosh")] T cosh<T : __Float>(T x);
[__op("tanh")] T tanh<T : __Float>(T x);
[__op("degrees")] T degrees<T : __Float>(T x);
[__op("radians")] T radians<T : __Float>(T x);
[__op("lerp")] T lerp<T : __Float>(T x, T y, T s);
[__op("step")] T step<T : __Float>(T edge, T x);
[__op("smoothstep")] T smoothstep<T : __Float>(T low, T high, T x);
[__op("isnan")] __Like<T, bool> isnan<T : __Float>(T x);
[__op("isinf")] __Like<T, bool> isinf<T : __Float>(T x);

__Like<T, bool> isfinite<T : __Float>(T x) { return !(isnan(x) | isinf(x)); }
[__lang("hlsl")]
__Like<T, bool> isnormal<T : __Float>(T x) { return isfinite(x) & abs(x) >= __leastNormal<__Elem<T>>(); }
T __leastNormal<T : __Float>()
{
    if (T is double)
        return 0x1p-1022l;
    else
        return T(sizeof(T) == 2 ? 0x1p-14 : 0x1p-126);
}

T rcp<T : __Float>(T x) { return __Elem<T>(1) / x; }
T log10<T : __Float>(T x) { return log2(x) * __Elem<T>(0.3010299956639812l); }

T ldexp<T : __Float>(T x, T exponent) { return x * exp2(exponent); }

void sincos<T : __Float>(T x, out T sine, out T cosine)
{
    sine = sin(x);
    cosine = cos(x);
}

T modf<T : __Float>(T x, out T whole)
{
    whole = trunc(x);
    return select(isinf(x), T(0), x - whole);
}

[__lang("hlsl")]
__Like<U, float> modf<T : __Numeric, U : __Integer>(T x, out U whole)
{
    whole = U(x);
    return x - trunc(x);
}

T frexp<T : __Float, E : __Numeric>(T x, out E exponent)
{
    if (__Elem<T> is double)
    {
        let bits = bit_cast<__Like<T, uint64_t>>(x);
        exponent = E(select(x == 0, __Like<T, int>(0), __Like<T, int>((bits >> 52) & 0x7ff) - 1022));
        return select(x == 0, x, bit_cast<T>(bits & 0x800fffffffffffffull | 0x3fe0000000000000ull));
    }
    else
    {
        let bits = asuint(__Like<T, float>(x));
        exponent = E(select(x == 0, __Like<T, int>(0), __Like<T, int>((bits >> 23) & 0xff) - 126));
        return select(x == 0, x, T(asfloat(bits & 0x807fffffu | 0x3f000000u)));
    }
}

// Logic.

[__intrinsic("fold", "any")] bool any<T : __Bool>(T x);
[__intrinsic("fold", "all")] bool all<T : __Bool>(T x);
[__op("and")] T and<T : __Bool>(T x, T y);
[__op("or")] T or<T : __Bool>(T x, T y);

[__op("select")] T select<T>(bool condition, T x, T y);
[__op("select")] vector<T, N> select<T, let N : int>(vector<bool, N> condition, vector<T, N> x, vector<T, N> y);
[__op("select")]
matrix<T, R, C> select<T, let R : int, let C : int>(matrix<bool, R, C> condition, matrix<T, R, C> x, matrix<T, R, C> y);

// Geometry.

[__intrinsic("mul")] __Elem<T> dot<T : __Numeric>(T x, T y);
[__op("cross")] vector<T, 3> cross<T : __Float>(vector<T, 3> x, vector<T, 3> y);
[__op("length")] __Elem<T> length<T : __Float>(T x);
[__op("distance")] __Elem<T> distance<T : __Float>(T x, T y);
[__op("normalize")] T normalize<T : __Float>(T x);
[__op("reflect")] T reflect<T : __Float>(T incident, T normal);
[__op("refract")] T refract<T : __Float>(T incident, T normal, __Elem<T> eta);

T faceforward<T : __Float>(T normal, T incident, T reference)
{
    return select(dot(incident, reference) < 0, normal, -normal);
}

vector<T, 4> dst<T : __Numeric>(vector<T, 4> x, vector<T, 4> y) { return vector<T, 4>(T(1), x.y * y.y, x.z, y.w); }

float4 lit(float normalDotLight, float normalDotHalf, float shininess)
{
    float specular = normalDotLight < 0 || normalDotHalf < 0 ? 0.0 : pow(normalDotHalf, shininess);
    return float4(1, max(normalDotLight, 0.0), specular, 1);
}

// Linear algebra.

[__intrinsic("mul")] T mul<T : __Numeric & __Scalar>(T x, T y);
[__intrinsic("mul")] vector<T, N> mul<T : __Numeric & __Scalar, let N : int>(T x, vector<T, N> y);
[__intrinsic("mul")] vector<T, N> mul<T : __Numeric & __Scalar, let N : int>(vector<T, N> x, T y);
[__intrinsic("mul")] matrix<T, R, C> mul<T : __Numeric & __Scalar, let R : int, let C : int>(T x, matrix<T, R, C> y);
[__intrinsic("mul")] matrix<T, R, C> mul<T : __Numeric & __Scalar, let R : int, let C : int>(matrix<T, R, C> x, T y);
[__intrinsic("mul")] T mul<T : __Numeric, let N : int>(vector<T, N> x, vector<T, N> y);
[__intrinsic("mul")] vector<T, C> mul<T : __Numeric, let R : int, let C : int>(vector<T, R> x, matrix<T, R, C> y);
[__intrinsic("mul")] vector<T, R> mul<T : __Numeric, let R : int, let C : int>(matrix<T, R, C> x, vector<T, C> y);
[__intrinsic("mul")]
matrix<T, R, C> mul<T : __Numeric, let R : int, let K : int, let C : int>(matrix<T, R, K> x, matrix<T, K, C> y);

[__intrinsic("transpose")] matrix<T, C, R> transpose<T, let R : int, let C : int>(matrix<T, R, C> x);
[__intrinsic("determinant")] T determinant<T : __Float, let N : int>(matrix<T, N, N> x);

// What Slang adds.

[__lang("slang"), __op("fract")] T fract<T : __Float>(T x);
[__lang("slang"), __op("round")] T rint<T : __Float>(T x);
[__lang("slang"), __op("abs")] T fabs<T : __Float>(T x);
[__lang("slang"), __op("min")] T fmin<T : __Float>(T x, T y);
[__lang("slang"), __op("max")] T fmax<T : __Float>(T x, T y);
[__lang("slang"), __op("pow")] T powr<T : __Float>(T x, T y);
[__lang("slang"), __op("div")] T divide<T : __Float>(T x, T y);
[__lang("slang")] T fdim<T : __Float>(T x, T y) { return max(x - y, T(0)); }
[__lang("slang")] T min3<T : __Numeric>(T x, T y, T z) { return min(x, min(y, z)); }
[__lang("slang")] T max3<T : __Numeric>(T x, T y, T z) { return max(x, max(y, z)); }
[__lang("slang")] T median3<T : __Numeric>(T x, T y, T z) { return max(min(x, y), min(max(x, y), z)); }
[__lang("slang")] T fmin3<T : __Float>(T x, T y, T z) { return min3(x, y, z); }
[__lang("slang")] T fmax3<T : __Float>(T x, T y, T z) { return max3(x, y, z); }
[__lang("slang")] T fmedian3<T : __Float>(T x, T y, T z) { return median3(x, y, z); }
[__lang("slang")] T exp10<T : __Float>(T x) { return exp2(x * __Elem<T>(3.321928094887362l)); }
[__lang("slang")] T sinpi<T : __Float>(T x) { return sin(x * __Elem<T>(3.141592653589793l)); }
[__lang("slang")] T cospi<T : __Float>(T x) { return cos(x * __Elem<T>(3.141592653589793l)); }
[__lang("slang")] T tanpi<T : __Float>(T x) { return tan(x * __Elem<T>(3.141592653589793l)); }
[__lang("slang")] T asinh<T : __Float>(T x) { return copysign(log(abs(x) + sqrt(x * x + 1)), x); }
[__lang("slang")] T acosh<T : __Float>(T x) { return log(x + sqrt(x * x - 1)); }
[__lang("slang")] T atanh<T : __Float>(T x) { return log((1 + x) / (1 - x)) / 2; }

[__lang("slang")]
T copysign<T : __Float>(T x, T y)
{
    // The reciprocal tells the two zeros apart.
    return select(y < 0 | rcp(y) < 0, -abs(x), abs(x));
}

[__lang("slang")] T copysign_half<T : __Float>(T x, T y) { return copysign(x, y); }
[__lang("slang")] T copysign_float<T : __Float>(T x, T y) { return copysign(x, y); }
[__lang("slang")] T copysign_double<T : __Float>(T x, T y) { return copysign(x, y); }
[__lang("slang")] T floatCast<T : __Float, U : __Float>(U x) { return T(x); }
[__lang("slang")] __Like<T, half> f32tof16_<T : __Float>(T x) { return __Like<T, half>(x); }

[__lang("slang")]
T nextafter<T : __Float & __Scalar>(T x, T y)
{
    if (isnan(x) | isnan(y))
        return x + y;
    if (x == y)
        return y;
    if (x == 0)
        return reinterpret<T>(y < 0 ? 1ull << sizeof(T) * 8 - 1 | 1 : 1ull);
    return reinterpret<T>(reinterpret<int64_t>(x) + ((x < y) == (x > 0) ? 1 : -1));
}

[__lang("slang")]
vector<T, N> nextafter<T : __Float & __Scalar, let N : int>(vector<T, N> x, vector<T, N> y)
{
    for (int i = 0; i < N; i++)
        x[i] = nextafter(x[i], y[i]);
    return x;
}

// Derivatives, and the rest of the fragment stage.

[__op("ddx", "any")] T ddx<T : __Float>(T x);
[__op("ddy", "any")] T ddy<T : __Float>(T x);
[__op("ddx", "coarse")] T ddx_coarse<T : __Float>(T x);
[__op("ddy", "coarse")] T ddy_coarse<T : __Float>(T x);
[__op("ddx", "fine")] T ddx_fine<T : __Float>(T x);
[__op("ddy", "fine")] T ddy_fine<T : __Float>(T x);
T fwidth<T : __Float>(T x) { return abs(ddx(x)) + abs(ddy(x)); }
[__lang("slang")] T fwidth_coarse<T : __Float>(T x) { return abs(ddx_coarse(x)) + abs(ddy_coarse(x)); }
[__lang("slang")] T fwidth_fine<T : __Float>(T x) { return abs(ddx_fine(x)) + abs(ddy_fine(x)); }

[__op("at_centroid")] T EvaluateAttributeCentroid<T : __Numeric>(T x);
[__op("at_centroid")] T EvaluateAttributeAtCentroid<T : __Numeric>(T x);
[__op("at_sample")] T EvaluateAttributeAtSample<T : __Numeric>(T x, uint sample);
[__op("at_offset")] T EvaluateAttributeSnapped<T : __Numeric>(T x, int2 offset);
[__op("at_vertex")] T GetAttributeAtVertex<T : __Any>(T x, uint vertex);

[__op("is_helper")] bool IsHelperLane();

void clip<T : __Float>(T x)
{
    if (any(x < 0))
        discard;
}

[__intrinsic("print")] void printf<each T>(string format, expand each T args);
