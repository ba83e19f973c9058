// A GGX material under one light, and its gradient by the material and the normal.
//! groups 4096,1,1
//! noise inputs = f32 1048576 0.1..0.9
//! bind outputs = zeros:262144
StructuredBuffer<float4> inputs;
RWStructuredBuffer<float4> outputs;

struct Material : IDifferentiable { float3 albedo; float roughness; float metallic; }

[Differentiable]
float masking(float cosine, float k) { return cosine / (cosine * (1 - k) + k); }

[Differentiable]
float3 shade(Material m, float3 normal, no_diff float3 view, no_diff float3 light)
{
    float3 n = normalize(normal), h = normalize(view + light);
    float nl = saturate(dot(n, light)), nv = saturate(dot(n, view)), nh = saturate(dot(n, h));
    float a2 = m.roughness * m.roughness * m.roughness * m.roughness;
    float spread = nh * nh * (a2 - 1) + 1;
    float distribution = a2 / (3.14159265 * spread * spread);
    float k = (m.roughness + 1) * (m.roughness + 1) / 8;
    float3 f0 = lerp(float3(0.04), m.albedo, m.metallic);
    float3 fresnel = f0 + (1 - f0) * pow(1 - saturate(dot(view, h)), 5);
    float3 specular = distribution * masking(nl, k) * masking(nv, k) * fresnel / (4 * nl * nv + 1e-4);
    return ((1 - fresnel) * (1 - m.metallic) * m.albedo / 3.14159265 + specular) * nl;
}

[numthreads(64, 1, 1)]
void computeMain(uint i : SV_DispatchThreadID)
{
    float4 p = inputs[i], total = 0;
    for (int j = 0; j < 16; j++)
    {
        Material m = { p.xyz * (1 - j / 32.0), p.w * (1 - j / 64.0), p.y };
        float3 normal = float3(p.x - 0.5, j / 32.0, 1), view = normalize(float3(p.z, j / 16.0, 1));
        float3 light = normalize(float3(j / 16.0, -0.3, 1));
#ifdef GRADIENT
        var dm = diffPair(m);
        var dn = diffPair(normal);
        bwd_diff(shade)(dm, dn, view, light, p.zyx);
        total += float4(dm.d.albedo + dn.d, dm.d.roughness + dm.d.metallic);
#else
        total.xyz += shade(m, normal, view, light);
#endif
    }
    outputs[i] = total;
}
