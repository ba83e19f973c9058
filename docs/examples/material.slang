// Finds the material of a ball from a picture of it.
static const int side = 16;

struct Material : IDifferentiable
{
    float3 albedo;
    float roughness;
}

[Differentiable]
float3 shade(Material m, no_diff float3 normal)
{
    float3 light = normalize(float3(1, 1, 2)), halfway = normalize(light + float3(0, 0, 1));
    float slope = 1 - pow(saturate(dot(normal, halfway)), 2);
    float highlight = exp(-slope / (m.roughness * m.roughness));
    return (m.albedo + highlight) * saturate(dot(normal, light));
}

[Differentiable]
float loss(Material m, no_diff float3 normal, no_diff float3 wanted)
{
    float3 error = shade(m, normal) - wanted;
    return dot(error, error) / (side * side);
}

float3 normalAt(uint pixel)
{
    float2 p = (float2(pixel % side, pixel / side) + 0.5) / side - 0.5;
    return normalize(float3(p, 0.5));
}

RWStructuredBuffer<float3> picture;
RWStructuredBuffer<Material> material;
RWStructuredBuffer<float> losses;
RWStructuredBuffer<uint> steps;

[numthreads(side * side, 1, 1)]
void photograph(uint pixel : SV_GroupIndex)
{
    picture[pixel] = shade({ float3(0.8, 0.3, 0.1), 0.3 }, normalAt(pixel));
}

groupshared Material gradients[side * side];
groupshared float errors[side * side];

// One step of gradient descent. Every twentieth notes the loss.
[numthreads(side * side, 1, 1)]
void descend(uint pixel : SV_GroupIndex)
{
    var m = diffPair(material[0]);
    bwd_diff(loss)(m, normalAt(pixel), picture[pixel], 1);
    gradients[pixel] = m.d;
    errors[pixel] = loss(m.p, normalAt(pixel), picture[pixel]);
    AllMemoryBarrierWithGroupSync();
    if (pixel != 0)
        return;

    Material total = Material.dzero();
    float error = 0;
    for (int i = 0; i < side * side; i++)
    {
        total = Material.dadd(total, gradients[i]);
        error += errors[i];
    }
    const float rate = 0.2;
    material[0] = { m.p.albedo - rate * total.albedo, m.p.roughness - rate * total.roughness };
    if (steps[0] % 20 == 0)
        losses[steps[0] / 20] = error;
    steps[0]++;
}
