cbuffer Params { float4 tint; float time; uint seed; uint tableMask; uint quality; };
StructuredBuffer<float4> table;
RWStructuredBuffer<float4> results;

struct Context { float3 position; float3 normal; uint key; };
struct Shade { float3 color; float weight; };

uint mixBits(uint x) { x = (x ^ (x >> 16)) * 0x7FEB352Du; return x ^ (x >> 15); }
float unitFloat(uint bits) { return float(bits & 0xFFFFu) / 65535.0; }
float3 squash(float3 v) { return v / (1.0 + abs(v)); }
// ----

struct LayerNODE
{
    float gain;
    float2 tiling;
    float3 albedo;
    uint salt;

    float mask(float3 p, uint key)
    {
        if (((key >> 5) & 7u) == 3u)
            return dot(p, float3(SOME_FLOAT, SOME_FLOAT, SOME_FLOAT));
        float level = smoothstep(-1.0, 2.0, length(p.xy * tiling) * SOME_FLOAT);
        float taps[4] = { level, gain, p.z * SOME_FLOAT, unitFloat(key ^ salt) };
        for (uint i = 0u; i < quality; i++)
        {
            uint bits = mixBits(key + i * SOME_UINT);
            if ((bits & 7u) == 1u)
                continue;
            level = lerp(level, exp(-abs(taps[bits >> 30])), SOME_FLOAT);
        }
        return clamp(level, -2.0, 2.0);
    }

    float3 warp(float3 p, float3 normal, uint key)
    {
        float3x3 frame = float3x3(normal, float3(SOME_FLOAT, 0.0, SOME_FLOAT), cross(normal, albedo) * 0.5);
        float3 ridge = squash(mul(frame, p));
        switch ((key ^ SOME_UINT) & 3u)
        {
        case 0u:
            ridge = lerp(ridge, sin(ridge + time), SOME_FLOAT);
            break;
        case 1u:
            ridge = reflect(ridge, normalize(abs(albedo) + SOME_FLOAT));
            break;
        default:
            ridge = max(ridge.zxy, albedo) * pow(saturate(gain) + 0.1, 1.0 + SOME_FLOAT);
            break;
        }
        return ridge * mask(p + ridge * SOME_FLOAT, key + SOME_UINT);
    }
};

void evaluateNODE(Context c, inout Shade shade)
{
    float4 row = table[(c.key + SOME_UINT) & tableMask];
    LayerNODE layer;
    layer.gain = sqrt(abs(row.w) + SOME_FLOAT);
    layer.tiling = row.zx * SOME_FLOAT + float2(SOME_FLOAT, SOME_FLOAT);
    layer.albedo = min(row.xyz, tint.rgb + SOME_FLOAT);
    layer.salt = (c.key << 3) | (c.key & 255u);
    float3 color = layer.warp(c.position, c.normal, mixBits(c.key + SOME_UINT));
    shade.color += squash(color) * SOME_FLOAT;
    shade.weight += SOME_FLOAT;
    c.position = lerp(c.position, squash(color), 0.25);
    c.key = mixBits(c.key ^ SOME_UINT);
    CHILDREN
}
// ----

[numthreads(64, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    Context c;
    c.position = float3(float2(id.x & 63u, id.x >> 6) / 32.0 - 1.0, sin(time));
    c.normal = normalize(float3(c.position.xy, 1.0));
    c.key = mixBits(id.x + seed);
    Shade shade = { float3(0.0, 0.0, 0.0), 0.0 };
    evaluate0(c, shade);
    results[id.x] = float4(shade.color / shade.weight, shade.weight);
}
