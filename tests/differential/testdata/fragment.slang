// The ops that only a fragment stage has, or that no engine on the CPU needs.
Texture2D<float4> map;
Texture2DMS<float4> frame;
SamplerState smooth;

[shader("fragment")]
float4 main(float2 uv : TEXCOORD, nointerpolation float4 corner : CORNER) : SV_Target
{
    if (uv.x < 0)
        discard;
    uint width, height, samples;
    frame.GetDimensions(width, height, samples);
    float level = map.CalculateLevelOfDetail(smooth, uv);
    uv += EvaluateAttributeCentroid(uv) + EvaluateAttributeAtSample(uv, 1) + EvaluateAttributeSnapped(uv, int2(1, -2));
    return GetAttributeAtVertex(corner, 2) * float4(ddx(uv.x) + ddy_fine(uv.y), level, samples, IsHelperLane());
}
