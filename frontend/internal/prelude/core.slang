// Slang's built-in interfaces, and the types that its syntax knows.

[__lang("slang")] interface IDefaultInitializable { __init(); }

[__lang("slang")]
interface IComparable
{
    bool equals(This other);
    bool lessThan(This other);
    bool lessThanOrEquals(This other);
}

[__lang("slang")]
interface IRangedValue
{
    static const This maxValue;
    static const This minValue;
}

[__lang("slang")]
interface IArithmetic : IComparable
{
    __init(int value);
    This add(This other);
    This sub(This other);
    This mul(This other);
    This div(This other);
    This mod(This other);
    This neg();
}

[__lang("slang")]
interface ILogical : IComparable
{
    __init(int value);
    This shl(int count);
    This shr(int count);
    This bitAnd(This other);
    This bitOr(This other);
    This bitXor(This other);
    This bitNot();
    This and(This other);
    This or(This other);
    This not();
}

[__lang("slang")]
interface IInteger : IArithmetic, ILogical
{
    int toInt();
    int64_t toInt64();
    uint toUInt();
    uint64_t toUInt64();
}

[__lang("slang")]
interface IFloat : IArithmetic, IDifferentiable
{
    __init(float value);
    float toFloat();
    This scale<S : __BuiltinFloatingPointType>(S factor);
}

// Only scalars conform to these, so the checker applies its own operators to them.

[__lang("slang")] interface __BuiltinType : IDefaultInitializable {}
[__lang("slang")] interface __BuiltinArithmeticType : __BuiltinType, IArithmetic, IRangedValue {}
[__lang("slang")] interface __BuiltinSignedArithmeticType : __BuiltinArithmeticType {}
[__lang("slang")] interface __BuiltinLogicalType : __BuiltinType, ILogical {}
[__lang("slang")] interface __BuiltinIntegerType : __BuiltinArithmeticType, __BuiltinLogicalType, IInteger {}
[__lang("slang")] interface __BuiltinRealType : __BuiltinSignedArithmeticType {}
[__lang("slang")] interface __BuiltinFloatingPointType : __BuiltinRealType, IFloat { static This getPi(); }

// An extension is found by the interfaces that it names, so each names the inherited ones too.

extension<T : __Any & __Scalar> T : __BuiltinType {}
extension<T : __Numeric & __Scalar> T : __BuiltinArithmeticType, IRangedValue {}
extension<T : __Signed & __Scalar> T : __BuiltinSignedArithmeticType {}
extension<T : __Integer & __Scalar> T : __BuiltinIntegerType, __BuiltinLogicalType {}
extension bool : __BuiltinLogicalType, ILogical {}

[__lang("slang")]
extension<T : __Float & __Scalar> T : __BuiltinFloatingPointType, __BuiltinRealType
{
    static T getPi() { return T(3.141592653589793l); }
}

[__lang("slang")]
extension<T : __Any> T : IComparable, IDefaultInitializable
{
    bool equals(T other) { return all(this == other); }
    bool lessThan(T other) { return bool(this < other); }
    bool lessThanOrEquals(T other) { return bool(this <= other); }
}

[__lang("slang")]
extension<T : __Numeric> T : IArithmetic
{
    T add(T other) { return this + other; }
    T sub(T other) { return this - other; }
    T mul(T other) { return this * other; }
    T div(T other) { return this / other; }
    T mod(T other) { return this % other; }
    T neg() { return -this; }
}

[__lang("slang")]
extension<T : __Float> T : IFloat
{
    float toFloat() { return float(this); }
    T scale<S : __BuiltinFloatingPointType>(S factor) { return this * __Elem<T>(factor); }
}

[__lang("slang")]
extension<T : __Integer> T : IInteger, ILogical
{
    int toInt() { return int(this); }
    int64_t toInt64() { return int64_t(this); }
    uint toUInt() { return uint(this); }
    uint64_t toUInt64() { return uint64_t(this); }
}

[__lang("slang")]
extension<T : __Any> T
{
    T shl(int count) { return T(this << count); }
    T shr(int count) { return T(this >> count); }
    T bitAnd(T other) { return this & other; }
    T bitOr(T other) { return this | other; }
    T bitXor(T other) { return this ^ other; }
    T bitNot() { return this ^ T(-1); }
    T and(T other) { return T(this && other); }
    T or(T other) { return T(this || other); }
    T not() { return T(!this); }
}

[__lang("slang")] extension int8_t { static const int8_t maxValue = 127, minValue = -128; }
[__lang("slang")] extension int16_t { static const int16_t maxValue = 32767, minValue = -32768; }
[__lang("slang")] extension int { static const int maxValue = 0x7fffffff, minValue = ~maxValue; }
[__lang("slang")] extension int64_t { static const int64_t maxValue = 0x7fffffffffffffffll, minValue = ~maxValue; }
[__lang("slang")] extension uint8_t { static const uint8_t maxValue = 255, minValue = 0; }
[__lang("slang")] extension uint16_t { static const uint16_t maxValue = 65535, minValue = 0; }
[__lang("slang")] extension uint { static const uint maxValue = ~0u, minValue = 0; }
[__lang("slang")] extension uint64_t { static const uint64_t maxValue = ~0ull, minValue = 0; }
[__lang("slang")] extension half { static const half maxValue = 65504.0h, minValue = -maxValue; }
[__lang("slang")] extension float { static const float maxValue = 3.402823466e+38f, minValue = -maxValue; }
[__lang("slang")] extension double { static const double maxValue = 1.7976931348623157e+308l, minValue = -maxValue; }

[__lang("slang")] interface __EnumType : ILogical { associatedtype __Tag : __BuiltinLogicalType; }

[__lang("slang")]
extension<E : __Enum> E : __EnumType, ILogical, IComparable, IDefaultInitializable
{
    typealias __Tag = __Elem<E>;

    bool equals(E other) { return this == other; }
    bool lessThan(E other) { return this < other; }
    bool lessThanOrEquals(E other) { return this <= other; }
    E shl(int count) { return E(__Tag(this) << count); }
    E shr(int count) { return E(__Tag(this) >> count); }
    E bitAnd(E other) { return this & other; }
    E bitOr(E other) { return this | other; }
    E bitXor(E other) { return this ^ other; }
    E bitNot() { return ~this; }
    E and(E other) { return E(bool(this) && bool(other)); }
    E or(E other) { return E(bool(this) || bool(other)); }
    E not() { return E(!bool(this)); }
}

[__lang("slang")] T __intCast<T : __BuiltinType, U : __BuiltinType>(U x) { return T(x); }
[__lang("slang")] T __realCast<T : __BuiltinType, U : __BuiltinType>(U x) { return T(x); }

[__lang("slang")] typealias size_t = uintptr_t;
[__lang("slang")] typealias usize_t = uintptr_t;
[__lang("slang")] typealias ssize_t = intptr_t;

[__lang("slang")] enum MatrixLayoutMode { Unknown, RowMajor, ColumnMajor }

// The operators of the interfaces.

[__lang("slang")] bool operator==<T : IComparable>(T x, T y) { return x.equals(y); }
[__lang("slang")] bool operator!=<T : IComparable>(T x, T y) { return !x.equals(y); }
[__lang("slang")] bool operator< <T : IComparable>(T x, T y) { return x.lessThan(y); }
[__lang("slang")] bool operator<=<T : IComparable>(T x, T y) { return x.lessThanOrEquals(y); }
[__lang("slang")] bool operator> <T : IComparable>(T x, T y) { return y.lessThan(x); }
[__lang("slang")] bool operator>=<T : IComparable>(T x, T y) { return y.lessThanOrEquals(x); }
[__lang("slang")] T operator+<T : IArithmetic>(T x, T y) { return x.add(y); }
[__lang("slang")] T operator-<T : IArithmetic>(T x, T y) { return x.sub(y); }
[__lang("slang")] T operator*<T : IArithmetic>(T x, T y) { return x.mul(y); }
[__lang("slang")] T operator/<T : IArithmetic>(T x, T y) { return x.div(y); }
[__lang("slang")] T operator%<T : IArithmetic>(T x, T y) { return x.mod(y); }
[__lang("slang")] T operator+<T : IArithmetic>(T x) { return x; }
[__lang("slang")] T operator-<T : IArithmetic>(T x) { return x.neg(); }
[__lang("slang")] T operator<< <T : ILogical>(T x, int count) { return x.shl(count); }
[__lang("slang")] T operator>> <T : ILogical>(T x, int count) { return x.shr(count); }
[__lang("slang")] T operator&<T : ILogical>(T x, T y) { return x.bitAnd(y); }
[__lang("slang")] T operator|<T : ILogical>(T x, T y) { return x.bitOr(y); }
[__lang("slang")] T operator^<T : ILogical>(T x, T y) { return x.bitXor(y); }
[__lang("slang")] T operator~<T : ILogical>(T x) { return x.bitNot(); }
[__lang("slang")] T operator&&<T : ILogical>(T x, T y) { return x.and(y); }
[__lang("slang")] T operator||<T : ILogical>(T x, T y) { return x.or(y); }
[__lang("slang")] T operator!<T : ILogical>(T x) { return x.not(); }

// These yield to the intrinsics, which take scalars, vectors and matrices.

[__lang("slang"), OverloadRank(-1)] T min<T : IComparable>(T x, T y) { return x < y ? x : y; }
[__lang("slang"), OverloadRank(-1)] T max<T : IComparable>(T x, T y) { return y < x ? x : y; }
[__lang("slang"), OverloadRank(-1)] T clamp<T : IComparable>(T x, T low, T high) { return min(max(x, low), high); }

[__lang("slang"), OverloadRank(-1)] T saturate<T : IFloat>(T x) { return clamp(x, T(0), T(1)); }

// Sequences.

[__lang("slang")]
interface IArray<T>
{
    int getCount();
    __subscript(int index) -> T { get; }
}

[__lang("slang")]
interface IRWArray<T> : IArray<T>
{
    __subscript(int index) -> T { get; set; }
}

[__lang("slang")] extension<T, let N : int> T[N] : IRWArray<T>, IArray<T> { int getCount() { return N; } }
[__lang("slang")] extension<T, let N : int> vector<T, N> : IRWArray<T>, IArray<T> { int getCount() { return N; } }

[__lang("slang")]
extension<T, let R : int, let C : int> matrix<T, R, C> : IRWArray<vector<T, C>>, IArray<vector<T, C>>
{
    int getCount() { return R; }
}

[__lang("slang")] extension<T, let N : int> vector<T, N> { typealias Element = T; }
[__lang("slang")] extension<T : IDefaultInitializable, let N : int> T[N] : IDefaultInitializable {}

[__lang("slang")] extension<T, L> StructuredBuffer<T, L> : IArray<T> {}
[__lang("slang")] extension<T, L> RWStructuredBuffer<T, L> : IRWArray<T>, IArray<T> {}

[__lang("slang")]
T[N] makeArrayFromElement<T, let N : int>(T element)
{
    T all[N];
    for (int i = 0; i < N; i++)
        all[i] = element;
    return all;
}

// Functions as values.

[__lang("slang")] interface IMutatingFunc<R, each P> { [mutating] R operator()(expand each P args); }
[__lang("slang")] interface IFunc<R, each P> : IMutatingFunc<R, expand each P> { R operator()(expand each P args); }

// The checker knows the order of the fields of Optional and Tuple.

[__lang("slang"), __builtin("Optional")]
struct Optional<T>
{
    const T value;
    const bool hasValue;
}

[__lang("slang")] extension<T> Optional<T> : IDefaultInitializable {}

// A value that takes no room unless the condition holds.
[__lang("slang"), __builtin("Conditional")]
struct Conditional<T, let present : bool>
{
    T storage[present];

    __init() { storage = {}; }
    [__implicit] __init(T value) { set(value); }
    [__implicit] __init(Optional<T> optional) { set(optional.value); }

    Optional<T> get()
    {
        if (present)
            return storage[0];
        else
            return none;
    }

    [mutating] void set(T value)
    {
        if (present)
            storage[0] = value;
    }
}

[__lang("slang"), __builtin("Tuple")]
struct Tuple<each T>
{
    T elements;

    __init(expand each T values) { elements = values; }
}

[__lang("slang")] Tuple<T> makeTuple<each T>(T values) { return Tuple<T>(values); }

[__lang("slang")]
Tuple<T, U> concat<each T, each U>(Tuple<T> first, Tuple<U> second)
{
    return makeTuple(first.elements, second.elements);
}

// Once the order is decided, later elements leave it alone.
void __order<T : IComparable>(inout int order, T x, T y)
{
    if (order == 0 && x != y)
        order = x < y ? -1 : 1;
}

int __orderOf<each T>(Tuple<T> x, Tuple<T> y)
{
    int order = 0;
    expand __order(order, each x, each y);
    return order;
}

[__lang("slang")]
extension<each T : IComparable> Tuple<T> : IComparable
{
    bool equals(This other) { return __orderOf(this, other) == 0; }
    bool lessThan(This other) { return __orderOf(this, other) < 0; }
    bool lessThanOrEquals(This other) { return __orderOf(this, other) <= 0; }
}

// A string is held as its hash.
[__lang("slang"), __intrinsic("reinterpret")] int getStringHash(String text);

// These only quieten slangc's warnings.

[__lang("slang")] void unused<T>(inout T value) {}
[__lang("slang")] void unmodified<T>(inout T value) {}

[__lang("slang")] extension intptr_t { static const intptr_t maxValue = int64_t.maxValue, minValue = ~maxValue; }
[__lang("slang")] extension uintptr_t { static const uintptr_t maxValue = ~0ull, minValue = 0; }
