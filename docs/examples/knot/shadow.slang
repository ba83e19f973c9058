// A mesh that casts a shadow. shadow.json draws it from the sun, and then from the eye.
import camera;

uniform float3 paint; // black stands for the floor's tiles
Texture2D<float> shadowMap;
SamplerComparisonState nearer;

struct Vertex
{
    float4 clip : SV_Position;
    float3 world : WORLD;
    float3 normal : NORMAL;
};

float3 seenFromSun(float3 world)
{
    return mul(lookAlong(-sun), world - float3(0, 1, 0)) / float3(1.5, 1.5, 20) + float3(0, 0, 0.5);
}

[shader("vertex")]
float4 cast(float3 position : POSITION) : SV_Position { return float4(seenFromSun(position), 1); }

[shader("vertex")]
Vertex place(float3 position : POSITION, float3 normal : NORMAL)
{
    const float nearest = 0.1;
    float3 seen = mul(view(), position - eye);
    return {float4(seen.x * zoom / aspect, seen.y * zoom, seen.z - nearest, seen.z), position, normal};
}

// The share of the sun that reaches a point, by 3 x 3 filtered comparisons.
float sunlight(float3 world)
{
    float3 at = seenFromSun(world);
    float sum = 0;
    for (int i = 0; i < 9; i++)
    {
        float2 uv = at.xy * float2(0.5, -0.5) + 0.5 + (float2(i % 3, i / 3) - 1) / 400;
        sum += shadowMap.SampleCmpLevelZero(nearer, uv, saturate(at.z));
    }
    return sum / 9;
}

[shader("fragment")]
float4 shade(Vertex v) : SV_Target
{
    float3 normal = normalize(v.normal);
    float3 color = any(paint > 0) ? paint : floorColor(v.world);
    float direct = sunlight(v.world + normal * 0.04) * saturate(dot(normal, sun));
    float gloss = pow(saturate(dot(normal, normalize(sun + normalize(eye - v.world)))), 60);
    float3 sky = float3(0.2, 0.26, 0.36) * (0.7 + 0.3 * normal.y);
    float3 lit = color * (sky + direct * float3(1, 0.92, 0.8)) + gloss * direct * 0.6;
    return float4(lerp(lit, float3(0.6, 0.68, 0.8), smoothstep(3, 22, length(v.world))), 1);
}
