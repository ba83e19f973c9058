//! groups 128,72,1
//! bind Params = {eye: [0.6, 2.2, 4.6, 1.7], target: [0, 0.55, 0, 0.8], width: 1024, height: 576, maxSteps: 96, maxDistance: 24}
//! bind colors = zeros:589824
//! bind samples = zeros:160

// Sphere-traces a signed distance field, with soft shadows, ambient occlusion and fog. Row 0 is the bottom.

cbuffer Params
{
    float4 eye;    // w is the focal length
    float4 target; // w is the time
    uint width;
    uint height;
    uint maxSteps;
    float maxDistance;
};

RWStructuredBuffer<float4> colors;
RWStructuredBuffer<float4> samples; // every SAMPLE_STRIDE-th colour

static const uint SAMPLE_STRIDE = 3691;
static const float3 SUN = float3(-0.48, 0.64, 0.6);

struct Ray
{
    float3 origin;
    float3 direction;

    float3 at(float t) { return origin + direction * t; }
};

struct Sphere
{
    float3 center;
    float radius;

    float distanceTo(float3 p) { return length(p - center) - radius; }
};

struct RoundBox
{
    float3 halfSize;
    float rounding;

    float distanceTo(float3 p)
    {
        float3 q = abs(p) - halfSize;
        return length(max(q, 0.0)) + min(max(q.x, max(q.y, q.z)), 0.0) - rounding;
    }
};

struct Torus
{
    float major;
    float minor;

    float distanceTo(float3 p) { return length(float2(length(p.xz) - major, p.y)) - minor; }
};

struct Surface
{
    float gap;
    int material;
};

Surface nearer(Surface best, float gap, int material)
{
    if (gap < best.gap)
    {
        best.gap = gap;
        best.material = material;
    }
    return best;
}

float smoothUnion(float a, float b, float k)
{
    float h = saturate(0.5 + 0.5 * (b - a) / k);
    return lerp(b, a, h) - k * h * (1.0 - h);
}

float3 rotateY(float3 p, float angle)
{
    float s = sin(angle);
    float c = cos(angle);
    return float3(c * p.x + s * p.z, p.y, c * p.z - s * p.x);
}

Surface scene(float3 p)
{
    float time = target.w;
    Sphere big = { float3(0.0, 0.8, 0.0), 0.8 };
    Sphere small = { float3(0.7 * cos(time), 1.4, 0.7 * sin(time)), 0.45 };
    RoundBox column = { float3(0.4, 0.9, 0.4), 0.08 };
    Torus ring = { 0.7, 0.25 };

    Surface best = { p.y + 0.06 * sin(2.0 * p.x) * cos(1.7 * p.z + time), 0 };
    best = nearer(best, smoothUnion(big.distanceTo(p), small.distanceTo(p), 0.3), 1);
    best = nearer(best, 0.8 * column.distanceTo(rotateY(p - float3(-2.0, 0.9, 0.3), 0.9 * p.y)), 2);
    best = nearer(best, ring.distanceTo(p - float3(1.9, 0.35, 0.9)), 3);
    return best;
}

// Returns the distance along the ray and the material, which is -1 for the sky.
Surface march(Ray ray)
{
    Surface hit = { 0.1, -1 };
    for (uint i = 0; i < maxSteps && hit.gap < maxDistance; i++)
    {
        Surface nearest = scene(ray.at(hit.gap));
        hit.gap += nearest.gap;
        if (nearest.gap < 0.0005 * hit.gap)
        {
            hit.material = nearest.material;
            break;
        }
    }
    return hit;
}

float3 normalAt(float3 p)
{
    const float2 e = float2(0.02, -0.02);
    return normalize(e.xyy * scene(p + e.xyy).gap + e.yyx * scene(p + e.yyx).gap +
                     e.yxy * scene(p + e.yxy).gap + e.xxx * scene(p + e.xxx).gap);
}

float softShadow(Ray ray)
{
    float light = 1.0;
    float t = 0.05;
    for (int i = 0; i < 32 && t < 6.0; i++)
    {
        float gap = scene(ray.at(t)).gap;
        light = min(light, 6.0 * gap / t);
        if (light < 0.002)
            return 0.0;
        t += clamp(gap, 0.04, 0.5);
    }
    return light;
}

float occlusion(float3 p, float3 normal)
{
    float blocked = 0.0;
    float weight = 1.0;
    for (int i = 1; i <= 4; i++)
    {
        float reach = 0.07 * float(i);
        blocked += (reach - scene(p + normal * reach).gap) * weight;
        weight *= 0.7;
    }
    return saturate(1.0 - 2.0 * blocked);
}

float3 albedoOf(int material, float3 p)
{
    switch (material)
    {
    case 0: return lerp(float3(0.25, 0.3, 0.2), float3(0.6, 0.55, 0.4), 0.5 + 0.5 * sin(9.0 * p.x) * sin(5.0 * p.z));
    case 1: return float3(0.7, 0.15, 0.1);
    case 2: return 0.45 + 0.3 * cos(4.0 * p.y + float3(0.0, 2.0, 4.0));
    default: return float3(0.15, 0.35, 0.7);
    }
}

float3 render(Ray ray)
{
    float3 sky = float3(0.55, 0.7, 0.9) - 0.5 * ray.direction.y;
    Surface hit = march(ray);
    if (hit.material < 0)
        return sky;

    float3 p = ray.at(hit.gap);
    float3 normal = normalAt(p);
    float diffuse = saturate(dot(normal, SUN));
    if (diffuse > 0.0)
    {
        Ray toSun = { p, SUN };
        diffuse *= softShadow(toSun);
    }
    float specular = pow(max(dot(normal, normalize(SUN - ray.direction)), 0.001), 24.0) * diffuse;
    float3 ambient = float3(0.2, 0.25, 0.35) * (0.6 + 0.4 * normal.y) * occlusion(p, normal);
    float3 color = albedoOf(hit.material, p) * (float3(1.2, 1.1, 0.9) * diffuse + ambient) + 0.4 * specular;
    return lerp(sky, color, exp(-0.003 * hit.gap * hit.gap));
}

[numthreads(8, 8, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    float2 screen = (2.0 * float2(id.xy) + 1.0 - float2(width, height)) / float(height);
    float3 forward = normalize(target.xyz - eye.xyz);
    float3 right = normalize(cross(forward, float3(0.0, 1.0, 0.0)));
    Ray ray = { eye.xyz, normalize(screen.x * right + screen.y * cross(right, forward) + eye.w * forward) };

    float4 color = float4(pow(max(render(ray), 0.001), 1.0 / 2.2), 1.0);
    uint index = id.y * width + id.x;
    colors[index] = color;
    if (index % SAMPLE_STRIDE == 0)
        samples[index / SAMPLE_STRIDE] = color;
}
