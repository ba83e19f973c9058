// Sampling and gathering. texture.slang explains the type.

// With a sampler of the caller's.

extension<T, let D : int, let N : int> __Texture<T, __Sampled, D, N, N>
{
    [__op("sample", "offset", "min_lod")]
    T Sample(SamplerState s, vector<float, N> at, vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
    [__op("sample", "lod", "offset")]
    T SampleLevel(SamplerState s, vector<float, N> at, float level, vector<int, D> offset = 0, out uint status = 0);
    [__op("sample", "bias", "offset", "min_lod")]
    T SampleBias(SamplerState s, vector<float, N> at, float bias, vector<int, D> offset = 0, float minLevel = 0,
        out uint status = 0);
    [__op("sample", "grad", "offset", "min_lod")]
    T SampleGrad(SamplerState s, vector<float, N> at, vector<float, D> dx, vector<float, D> dy,
        vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
}

extension<T, let D : int, let N : int> __Texture<T, __Sampled, D, N, N>
{
    [__op("sample", "compare", "offset", "min_lod")]
    float SampleCmp(SamplerComparisonState s, vector<float, N> at, float compare, vector<int, D> offset = 0,
        float minLevel = 0, out uint status = 0);
    [__op("sample", "compare", "lod", "offset")]
    float SampleCmpLevel(SamplerComparisonState s, vector<float, N> at, float compare, float level,
        vector<int, D> offset = 0, out uint status = 0);
    [__intrinsic("compare_level_zero")]
    float SampleCmpLevelZero(SamplerComparisonState s, vector<float, N> at, float compare, vector<int, D> offset = 0,
        out uint status = 0);
    [__op("sample", "compare", "bias", "offset", "min_lod")]
    float SampleCmpBias(SamplerComparisonState s, vector<float, N> at, float compare, float bias,
        vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
    [__op("sample", "compare", "grad", "offset", "min_lod")]
    float SampleCmpGrad(SamplerComparisonState s, vector<float, N> at, float compare, vector<float, D> dx,
        vector<float, D> dy, vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
}

extension<T, let N : int> __Texture<T, __Sampled, 2, N, N>
{
    [__op("gather", "offset")]
    vector<__Elem<T>, 4> Gather(SamplerState s, vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "offset")]
    vector<__Elem<T>, 4> GatherRed(SamplerState s, vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "offsets")]
    vector<__Elem<T>, 4> GatherRed(SamplerState s, vector<float, N> at, int2 offset0, int2 offset1, int2 offset2,
        int2 offset3, out uint status = 0);
    [__op("gather", "green", "offset")]
    vector<__Elem<T>, 4> GatherGreen(SamplerState s, vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "green", "offsets")]
    vector<__Elem<T>, 4> GatherGreen(SamplerState s, vector<float, N> at, int2 offset0, int2 offset1, int2 offset2,
        int2 offset3, out uint status = 0);
    [__op("gather", "blue", "offset")]
    vector<__Elem<T>, 4> GatherBlue(SamplerState s, vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "blue", "offsets")]
    vector<__Elem<T>, 4> GatherBlue(SamplerState s, vector<float, N> at, int2 offset0, int2 offset1, int2 offset2,
        int2 offset3, out uint status = 0);
    [__op("gather", "alpha", "offset")]
    vector<__Elem<T>, 4> GatherAlpha(SamplerState s, vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "alpha", "offsets")]
    vector<__Elem<T>, 4> GatherAlpha(SamplerState s, vector<float, N> at, int2 offset0, int2 offset1, int2 offset2,
        int2 offset3, out uint status = 0);
    [__op("gather", "compare", "offset")]
    float4 GatherCmp(SamplerComparisonState s, vector<float, N> at, float compare, int2 offset = 0,
        out uint status = 0);
    [__op("gather", "compare", "offset")]
    float4 GatherCmpRed(SamplerComparisonState s, vector<float, N> at, float compare, int2 offset = 0,
        out uint status = 0);
    [__op("gather", "compare", "offsets")]
    float4 GatherCmpRed(SamplerComparisonState s, vector<float, N> at, float compare, int2 offset0, int2 offset1,
        int2 offset2, int2 offset3, out uint status = 0);
}

extension<T, let N : int, let S : int> __Texture<T, __Sampled, 0, N, S>
{
    [__op("sample", "min_lod")] T Sample(SamplerState s, vector<float, N> at, float minLevel = 0, out uint status = 0);
    [__op("sample", "lod")] T SampleLevel(SamplerState s, vector<float, N> at, float level, out uint status = 0);
    [__op("sample", "bias", "min_lod")]
    T SampleBias(SamplerState s, vector<float, N> at, float bias, float minLevel = 0, out uint status = 0);
    [__op("sample", "grad", "min_lod")]
    T SampleGrad(SamplerState s, vector<float, N> at, float3 dx, float3 dy, float minLevel = 0, out uint status = 0);
}

extension<T, let N : int, let S : int> __Texture<T, __Sampled, 0, N, S>
{
    [__op("sample", "compare", "min_lod")]
    float SampleCmp(SamplerComparisonState s, vector<float, N> at, float compare, float minLevel = 0,
        out uint status = 0);
    [__op("sample", "compare", "lod")]
    float SampleCmpLevel(SamplerComparisonState s, vector<float, N> at, float compare, float level,
        out uint status = 0);
    [__intrinsic("compare_level_zero")]
    float SampleCmpLevelZero(SamplerComparisonState s, vector<float, N> at, float compare, out uint status = 0);
    [__op("sample", "compare", "bias", "min_lod")]
    float SampleCmpBias(SamplerComparisonState s, vector<float, N> at, float compare, float bias, float minLevel = 0,
        out uint status = 0);
    [__op("sample", "compare", "grad", "min_lod")]
    float SampleCmpGrad(SamplerComparisonState s, vector<float, N> at, float compare, float3 dx, float3 dy,
        float minLevel = 0, out uint status = 0);
}

extension<T, let N : int, let S : int> __Texture<T, __Sampled, 0, N, S>
{
    [__op("gather")] vector<__Elem<T>, 4> Gather(SamplerState s, vector<float, N> at, out uint status = 0);
    [__op("gather")] vector<__Elem<T>, 4> GatherRed(SamplerState s, vector<float, N> at, out uint status = 0);
    [__op("gather", "green")]
    vector<__Elem<T>, 4> GatherGreen(SamplerState s, vector<float, N> at, out uint status = 0);
    [__op("gather", "blue")] vector<__Elem<T>, 4> GatherBlue(SamplerState s, vector<float, N> at, out uint status = 0);
    [__op("gather", "alpha")]
    vector<__Elem<T>, 4> GatherAlpha(SamplerState s, vector<float, N> at, out uint status = 0);
    [__op("gather", "compare")]
    float4 GatherCmp(SamplerComparisonState s, vector<float, N> at, float compare, out uint status = 0);
    [__op("gather", "compare")]
    float4 GatherCmpRed(SamplerComparisonState s, vector<float, N> at, float compare, out uint status = 0);
}

extension<T, let D : int, let N : int> __Texture<T, __Sampled, D, N, N>
{
    [__intrinsic("level_of_detail", "clamped")] float CalculateLevelOfDetail<X>(X s, vector<float, D> at);
    [__intrinsic("level_of_detail", "unclamped")] float CalculateLevelOfDetailUnclamped<X>(X s, vector<float, D> at);
}

extension<T, let N : int, let S : int> __Texture<T, __Sampled, 0, N, S>
{
    [__intrinsic("level_of_detail", "clamped")] float CalculateLevelOfDetail<X>(X s, float3 at);
    [__intrinsic("level_of_detail", "unclamped")] float CalculateLevelOfDetailUnclamped<X>(X s, float3 at);
}

// With the sampler that the texture carries.

extension<T, Use : __WithSampler, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    [__op("sample", "offset", "min_lod")]
    T Sample(vector<float, N> at, vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
    [__op("sample", "lod", "offset")]
    T SampleLevel(vector<float, N> at, float level, vector<int, D> offset = 0, out uint status = 0);
    [__op("sample", "bias", "offset", "min_lod")]
    T SampleBias(vector<float, N> at, float bias, vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
    [__op("sample", "grad", "offset", "min_lod")]
    T SampleGrad(vector<float, N> at, vector<float, D> dx, vector<float, D> dy, vector<int, D> offset = 0,
        float minLevel = 0, out uint status = 0);
}

extension<T, Use : __WithSampler, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    [__op("sample", "compare", "offset", "min_lod")]
    float SampleCmp(vector<float, N> at, float compare, vector<int, D> offset = 0, float minLevel = 0,
        out uint status = 0);
    [__op("sample", "compare", "lod", "offset")]
    float SampleCmpLevel(vector<float, N> at, float compare, float level, vector<int, D> offset = 0,
        out uint status = 0);
    [__intrinsic("compare_level_zero")]
    float SampleCmpLevelZero(vector<float, N> at, float compare, vector<int, D> offset = 0, out uint status = 0);
    [__op("sample", "compare", "bias", "offset", "min_lod")]
    float SampleCmpBias(vector<float, N> at, float compare, float bias, vector<int, D> offset = 0, float minLevel = 0,
        out uint status = 0);
    [__op("sample", "compare", "grad", "offset", "min_lod")]
    float SampleCmpGrad(vector<float, N> at, float compare, vector<float, D> dx, vector<float, D> dy,
        vector<int, D> offset = 0, float minLevel = 0, out uint status = 0);
}

extension<T, Use : __WithSampler, let N : int> __Texture<T, Use, 2, N, N>
{
    [__op("gather", "offset")] vector<__Elem<T>, 4> Gather(vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "offset")]
    vector<__Elem<T>, 4> GatherRed(vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "offsets")]
    vector<__Elem<T>, 4> GatherRed(vector<float, N> at, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
    [__op("gather", "green", "offset")]
    vector<__Elem<T>, 4> GatherGreen(vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "green", "offsets")]
    vector<__Elem<T>, 4> GatherGreen(vector<float, N> at, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
    [__op("gather", "blue", "offset")]
    vector<__Elem<T>, 4> GatherBlue(vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "blue", "offsets")]
    vector<__Elem<T>, 4> GatherBlue(vector<float, N> at, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
    [__op("gather", "alpha", "offset")]
    vector<__Elem<T>, 4> GatherAlpha(vector<float, N> at, int2 offset = 0, out uint status = 0);
    [__op("gather", "alpha", "offsets")]
    vector<__Elem<T>, 4> GatherAlpha(vector<float, N> at, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
    [__op("gather", "compare", "offset")]
    float4 GatherCmp(vector<float, N> at, float compare, int2 offset = 0, out uint status = 0);
    [__op("gather", "compare", "offset")]
    float4 GatherCmpRed(vector<float, N> at, float compare, int2 offset = 0, out uint status = 0);
    [__op("gather", "compare", "offsets")]
    float4 GatherCmpRed(vector<float, N> at, float compare, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
}

extension<T, Use : __WithSampler, let N : int, let S : int> __Texture<T, Use, 0, N, S>
{
    [__op("sample", "min_lod")] T Sample(vector<float, N> at, float minLevel = 0, out uint status = 0);
    [__op("sample", "lod")] T SampleLevel(vector<float, N> at, float level, out uint status = 0);
    [__op("sample", "bias", "min_lod")]
    T SampleBias(vector<float, N> at, float bias, float minLevel = 0, out uint status = 0);
    [__op("sample", "grad", "min_lod")]
    T SampleGrad(vector<float, N> at, float3 dx, float3 dy, float minLevel = 0, out uint status = 0);
}

extension<T, Use : __WithSampler, let N : int, let S : int> __Texture<T, Use, 0, N, S>
{
    [__op("sample", "compare", "min_lod")]
    float SampleCmp(vector<float, N> at, float compare, float minLevel = 0, out uint status = 0);
    [__op("sample", "compare", "lod")]
    float SampleCmpLevel(vector<float, N> at, float compare, float level, out uint status = 0);
    [__intrinsic("compare_level_zero")]
    float SampleCmpLevelZero(vector<float, N> at, float compare, out uint status = 0);
    [__op("sample", "compare", "bias", "min_lod")]
    float SampleCmpBias(vector<float, N> at, float compare, float bias, float minLevel = 0, out uint status = 0);
    [__op("sample", "compare", "grad", "min_lod")]
    float SampleCmpGrad(vector<float, N> at, float compare, float3 dx, float3 dy, float minLevel = 0,
        out uint status = 0);
}

extension<T, Use : __WithSampler, let N : int, let S : int> __Texture<T, Use, 0, N, S>
{
    [__op("gather")] vector<__Elem<T>, 4> Gather(vector<float, N> at, out uint status = 0);
    [__op("gather")] vector<__Elem<T>, 4> GatherRed(vector<float, N> at, out uint status = 0);
    [__op("gather", "green")] vector<__Elem<T>, 4> GatherGreen(vector<float, N> at, out uint status = 0);
    [__op("gather", "blue")] vector<__Elem<T>, 4> GatherBlue(vector<float, N> at, out uint status = 0);
    [__op("gather", "alpha")] vector<__Elem<T>, 4> GatherAlpha(vector<float, N> at, out uint status = 0);
    [__op("gather", "compare")] float4 GatherCmp(vector<float, N> at, float compare, out uint status = 0);
    [__op("gather", "compare")] float4 GatherCmpRed(vector<float, N> at, float compare, out uint status = 0);
}

extension<T, Use : __WithSampler, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    [__intrinsic("level_of_detail", "clamped")] float CalculateLevelOfDetail(vector<float, D> at);
    [__intrinsic("level_of_detail", "unclamped")] float CalculateLevelOfDetailUnclamped(vector<float, D> at);
}

extension<T, Use : __WithSampler, let N : int, let S : int> __Texture<T, Use, 0, N, S>
{
    [__intrinsic("level_of_detail", "clamped")] float CalculateLevelOfDetail(float3 at);
    [__intrinsic("level_of_detail", "unclamped")] float CalculateLevelOfDetailUnclamped(float3 at);
}


// What Slang adds.

[__lang("slang")]
extension<T, let N : int> __Texture<T, __Sampled, 2, N, N>
{
    [__op("gather", "offsets")]
    vector<__Elem<T>, 4> Gather(SamplerState s, vector<float, N> at, int2 offset0, int2 offset1, int2 offset2,
        int2 offset3, out uint status = 0);
    [__op("gather", "compare", "offsets")]
    float4 GatherCmp(SamplerComparisonState s, vector<float, N> at, float compare, int2 offset0, int2 offset1,
        int2 offset2, int2 offset3, out uint status = 0);
}

[__lang("slang")]
extension<T, Use : __WithSampler, let N : int> __Texture<T, Use, 2, N, N>
{
    [__op("gather", "offsets")]
    vector<__Elem<T>, 4> Gather(vector<float, N> at, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
    [__op("gather", "compare", "offsets")]
    float4 GatherCmp(vector<float, N> at, float compare, int2 offset0, int2 offset1, int2 offset2, int2 offset3,
        out uint status = 0);
}

[__lang("slang")]
extension<T, Use : __WithSampler, let D : int, let N : int, let S : int> __Texture<T, Use, D, N, S>
{
    T SampleLevelZero(vector<float, N> at) { return SampleLevel(at, 0); }
}

[__lang("slang")]
extension<T, Use : __WithSampler, let D : int, let N : int> __Texture<T, Use, D, N, N>
{
    T SampleLevelZero(vector<float, N> at, vector<int, D> offset) { return SampleLevel(at, 0, offset); }
    T SampleLevelZero(vector<float, N> at, vector<int, D> offset, out uint status)
    {
        return SampleLevel(at, 0, offset, status);
    }
}
