//! groups 160,90,1
//! bind Params = {texel: [0.00078125, 0.0013888889], feedback: 0.9}
//! bind scene = zeros:1280x720
//! bind history = zeros:1280x720
//! bind motion = zeros:1280x720
//! noise scene = f32 3686400 0..2
//! noise history = f32 3686400 0..2
//! noise motion = f32 1843200 0.002..0.004 -0.003..-0.001
//! bind bilinear = linear,clamp
//! bind resolved = zeros:921600

// Temporal antialiasing: five filtered taps of the history, clipped to the colours of a 3 x 3 neighbourhood.

cbuffer Params
{
    float2 texel;
    float feedback;
};

Texture2D<float4> scene;
Texture2D<float4> history;
Texture2D<float2> motion;
SamplerState bilinear;
RWStructuredBuffer<float4> resolved;

float3 toYCoCg(float3 c)
{
    return float3(0.25 * c.r + 0.5 * c.g + 0.25 * c.b, 0.5 * c.r - 0.5 * c.b, 0.5 * c.g - 0.25 * c.r - 0.25 * c.b);
}

float3 toRGB(float3 c) { return float3(c.x + c.y - c.z, c.x + c.z, c.x - c.y - c.z); }

float3 sharpHistory(float2 uv)
{
    float3 around = history.SampleLevel(bilinear, uv + float2(texel.x, 0.0), 0).rgb
                  + history.SampleLevel(bilinear, uv - float2(texel.x, 0.0), 0).rgb
                  + history.SampleLevel(bilinear, uv + float2(0.0, texel.y), 0).rgb
                  + history.SampleLevel(bilinear, uv - float2(0.0, texel.y), 0).rgb;
    return 1.2 * history.SampleLevel(bilinear, uv, 0).rgb - 0.05 * around;
}

[numthreads(8, 8, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    int2 pixel = int2(id.xy);
    float3 sum = 0.0;
    float3 squares = 0.0;
    for (int y = -1; y <= 1; y++)
    {
        for (int x = -1; x <= 1; x++)
        {
            float3 c = toYCoCg(scene.Load(int3(clamp(pixel + int2(x, y), 0, int2(1279, 719)), 0)).rgb);
            sum += c;
            squares += c * c;
        }
    }
    float3 mean = sum / 9.0;
    float3 spread = sqrt(max(squares / 9.0 - mean * mean, 0.0));

    float2 uv = (float2(pixel) + 0.5) * texel;
    float3 before = toYCoCg(sharpHistory(uv - motion.Load(int3(pixel, 0))));
    float3 now = scene.Load(int3(pixel, 0)).rgb;
    resolved[id.y * 1280 + id.x] = float4(lerp(now, toRGB(clamp(before, mean - spread, mean + spread)), feedback), 1.0);
}
