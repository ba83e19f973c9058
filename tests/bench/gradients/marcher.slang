// A ray marcher over blended shapes, and the gradient of its depth by those shapes.
//! groups 2048,1,1
//! noise sizes = f32 8 0.4..0.6
//! bind outputs = zeros:131072
StructuredBuffer<float> sizes;
RWStructuredBuffer<float4> outputs;

struct Scene : IDifferentiable { float3 center; float radius; float2 torus; float blend; }

[Differentiable]
float blend(float a, float b, float k)
{
    float h = saturate(0.5 + 0.5 * (b - a) / k);
    return lerp(b, a, h) - k * h * (1 - h);
}

[Differentiable]
float distanceTo(Scene s, float3 p)
{
    float ball = length(p - s.center) - s.radius;
    float ring = length(float2(length(p.xz) - 2 * s.torus.x, p.y)) - s.torus.y / 2;
    float ground = p.y + 1 + 0.1 * sin(3 * p.x) * sin(3 * p.z);
    return min(blend(ball, ring, s.blend), ground);
}

[Differentiable]
float depth(Scene s, no_diff float3 from, no_diff float3 along)
{
    float t = 0;
    [MaxIters(64)]
    for (int i = 0; i < 64; i++)
    {
        float d = distanceTo(s, from + t * along);
        if (d < 1e-3 || t > 20)
            break;
        t += d;
    }
    return t;
}

[numthreads(64, 1, 1)]
void computeMain(uint i : SV_DispatchThreadID)
{
    Scene s = { float3(sizes[0], sizes[1], sizes[2]), sizes[3], float2(sizes[4], sizes[5]), sizes[6] };
    float3 from = float3(0, 1.5, -4), along = normalize(float3(i % 512 / 512.0 - 0.5, i / 512 / 512.0 - 0.7, 1));
#ifdef GRADIENT
    var ds = diffPair(s);
    bwd_diff(depth)(ds, from, along, 1);
    outputs[i] = float4(ds.d.center, ds.d.radius + ds.d.torus.x + ds.d.torus.y + ds.d.blend);
#else
    outputs[i] = depth(s, from, along);
#endif
}
