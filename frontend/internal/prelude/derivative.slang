// The types of automatic differentiation. The checker gives a struct the Differential that it lacks.

[__lang("slang")]
interface IDifferentiable
{
    associatedtype Differential : IDifferentiable;

    [Differentiable] static Differential dzero() { return __zero<Differential>(); }
    [Differentiable] static Differential dadd(Differential a, Differential b) { return __sum(a, b); }
}

[__lang("slang")] interface IDifferentiablePtrType { associatedtype Differential : IDifferentiablePtrType; }
[__lang("slang")] interface IDifferentiableArithmetic : IArithmetic, IDifferentiable {}

[__intrinsic("derivative", "zero")] T __zero<T>();
[__intrinsic("derivative", "sum")] T __sum<T>(T a, T b);
[__lang("slang"), __intrinsic("derivative", "detach")] T detach<T>(T value);

T.Differential __dzero<T : IDifferentiable>(T value) { return T.dzero(); }

[__lang("slang")]
extension<T : __Float> T : IDifferentiable, IDifferentiableArithmetic
{
    typealias Differential = T;
    static T dzero() { return T(0); }
    static T dadd(T a, T b) { return a + b; }
}

[__lang("slang")]
extension<T : IDifferentiable, let N : int> T[N] : IDifferentiable
{
    typealias Differential = T.Differential[N];
    static Differential dzero() { return __zero<Differential>(); }
    static Differential dadd(Differential a, Differential b) { return __sum(a, b); }
}

[__lang("slang")]
extension<T : IDifferentiable> Optional<T> : IDifferentiable
{
    typealias Differential = Optional<T.Differential>;
    static Differential dzero() { return none; }
    static Differential dadd(Differential a, Differential b) { return __sum(a, b); }
}

[__lang("slang")]
extension<each T : IDifferentiable> Tuple<T> : IDifferentiable
{
    typealias Differential = Tuple<expand(each T).Differential>;
    static Differential dzero() { return __zero<Differential>(); }
    static Differential dadd(Differential a, Differential b) { return __sum(a, b); }
}

[__lang("slang")]
extension<T : IDifferentiablePtrType, let N : int> T[N] : IDifferentiablePtrType
{
    typealias Differential = T.Differential[N];
}

[__lang("slang")]
extension<T : IDifferentiablePtrType> Optional<T> : IDifferentiablePtrType
{
    typealias Differential = Optional<T.Differential>;
}

// Lowering knows the order of the fields of both pairs.

[__lang("slang")]
struct DifferentialPair<T : IDifferentiable> : IDifferentiable
{
    typealias Differential = DifferentialPair<T.Differential>;
    typealias DifferentialElementType = T.Differential;

    const T p;
    const T.Differential d;

    property T v { get { return p; } }
    T getPrimal() { return p; }
    T.Differential getDifferential() { return d; }
}

[__lang("slang")]
struct DifferentialPtrPair<T : IDifferentiablePtrType> : IDifferentiablePtrType
{
    typealias Differential = DifferentialPtrPair<T.Differential>;
    typealias DifferentialElementType = T.Differential;

    const T p;
    const T.Differential d;

    property T v { get { return p; } }
}

[__lang("slang")]
DifferentialPair<T> diffPair<T : IDifferentiable>(T primal, T.Differential differential)
{
    return DifferentialPair<T>(primal, differential);
}

[__lang("slang")]
DifferentialPair<T> diffPair<T : IDifferentiable>(T primal) { return DifferentialPair<T>(primal, T.dzero()); }

[__lang("slang")]
void updatePrimal<T : IDifferentiable>(inout DifferentialPair<T> pair, T primal)
{
    pair = DifferentialPair<T>(primal, pair.d);
}

[__lang("slang")]
void updateDiff<T : IDifferentiable>(inout DifferentialPair<T> pair, T.Differential differential)
{
    pair = DifferentialPair<T>(pair.p, differential);
}

[__lang("slang")]
void updatePair<T : IDifferentiable>(inout DifferentialPair<T> pair, T primal, T.Differential differential)
{
    pair = DifferentialPair<T>(primal, differential);
}

[__lang("slang")] struct NullDifferential : IDifferentiable { typealias Differential = NullDifferential; uint dummy; }

[__lang("slang")]
interface IDifferentiableMutatingFunc<R : IDifferentiable, each P : IDifferentiable> : IMutatingFunc<R, expand each P>
{
    [Differentiable, mutating] R operator()(expand each P args);
}

[__lang("slang")]
interface IDifferentiableFunc<R : IDifferentiable, each P : IDifferentiable>
    : IFunc<R, expand each P>, IDifferentiableMutatingFunc<R, expand each P>
{
    [Differentiable] R operator()(expand each P args);
}
