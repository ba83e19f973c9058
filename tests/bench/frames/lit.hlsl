// A textured mesh under one light, with a highlight.
cbuffer Camera { row_major float4x4 toClip; float4 eye; float4 toLight; };
Texture2D<float4> albedo;
SamplerState trilinear;

struct Surface {
    float4 clip : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD;
};

[shader("vertex")]
Surface place(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD)
{
    Surface s = { mul(toClip, float4(position, 1)), position, normal, uv };
    return s;
}

[shader("pixel")]
float4 paint(Surface s) : SV_Target
{
    float3 normal = normalize(s.normal);
    float3 halfway = normalize(toLight.xyz + normalize(eye.xyz - s.position));
    float diffuse = saturate(dot(normal, toLight.xyz));
    float highlight = pow(saturate(dot(normal, halfway)), 32);
    return float4(albedo.Sample(trilinear, s.uv).rgb * (0.15 + 0.85 * diffuse) + 0.4 * highlight, 1);
}
