// What slir cannot compile yet. It is declared all the same, so that a file which uses it in
// one entry point can still give the others.

[__absent("queries of the render target")] uint GetRenderTargetSampleCount();
[__absent("queries of the render target")] float2 GetRenderTargetSamplePosition(int sample);
[__absent("abort")] void abort();
[__lang("slang"), __absent("abort")] void abort<each T>(string format, expand each T args);

// Automatic differentiation.

[__lang("slang"), __builtin("absent"), __absent("automatic differentiation")]
struct DifferentialPair<T>
{
    __init(T primal, T differential);
    property T p { get; }
    property T v { get; }
    property T d { get; }
    T getPrimal();
    T getDifferential();
}
[__lang("slang"), __absent("automatic differentiation")] DifferentialPair<T> diffPair<T>(T primal);
[__lang("slang"), __absent("automatic differentiation")] DifferentialPair<T> diffPair<T>(T primal, T differential);
