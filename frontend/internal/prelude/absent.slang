// What slir cannot compile yet. It is declared all the same, so that a file which uses it in
// one entry point can still give the others.

[__absent("queries of the render target")] uint GetRenderTargetSampleCount();
[__absent("queries of the render target")] float2 GetRenderTargetSamplePosition(int sample);
[__absent("abort")] void abort();

[__unsupported("sampler feedback")] struct FeedbackTexture2D<T> {}
[__unsupported("sampler feedback")] struct FeedbackTexture2DArray<T> {}
[__lang("slang"), __unsupported("cooperative vectors")] struct CoopVec<T, let N : int> {}
[__lang("slang"), __unsupported("cooperative matrices")] struct CoopMat<T> {}

[__absent("comparing a channel other than red")]
extension<T, let N : int, let D : int, let S : int> __Texture<T, __Sampled, D, N, S>
{
    float4 GatherCmpGreen<each P>(SamplerComparisonState s, expand each P rest);
    float4 GatherCmpBlue<each P>(SamplerComparisonState s, expand each P rest);
    float4 GatherCmpAlpha<each P>(SamplerComparisonState s, expand each P rest);
}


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
