struct Light { float3 dir; float power; row_major float2x3 frame; uint ids[2]; };
union Word { float f; uint16_t halves[2]; };
struct Push { float4x4 toClip; };

[[vk::push_constant]] ConstantBuffer<Push> push;
[[vk::binding(1, 2)]] ConstantBuffer<Light> sun : register(b3, space1);
[[vk::constant_id(4)]] const float gain = 0.25;
AppendStructuredBuffer<uint> visible;
RWStructuredBuffer<Word> words;
ByteAddressBuffer raw;
Buffer<uint2> texels;
[[vk::binding(0, 3)]] Texture2D maps[];
Texture2DMSArray<float> depths;
Sampler2D albedo[2];
SamplerState smooth;
SamplerComparisonState shadow;
[[vk::image_format("rgba8")]] RWTexture3D<float4> volume;
[[vk::input_attachment_index(1)]] SubpassInput below;

struct Varyings { float4 position : SV_Position; float2 uv : TEXCOORD0; nointerpolation uint map : MAP; };

[shader("vertex")]
Varyings place(float3 p : POSITION, uint i : SV_InstanceID) { return { mul(push.toClip, float4(p, 1)), p.xy, i }; }

[shader("fragment")]
float4 paint(Varyings v) : SV_Target
{
    float4 color = maps[NonUniformResourceIndex(v.map)].Sample(smooth, v.uv) * albedo[1].SampleLevel(v.uv, 0);
    if (color.a < ddx(v.uv.x))
        discard;
    return color * sun.power * gain;
}

[shader("compute")] [numthreads(8, 4, 1)]
void cull(uint3 id : SV_DispatchThreadID)
{
    words[id.x].halves[1] = uint16_t(raw.Load(0) + texels[id.x].y);
    volume[id] = words[id.y].f;
    if (WaveActiveAnyTrue(id.x > 3))
        visible.Append(id.x);
}
