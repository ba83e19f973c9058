// Glossy spheres on a checkered floor at dusk.
//
//     slir render spheres.slang -size 640x320 -o spheres.png
import color;

struct Sphere
{
    float3 center;
    float radius;
    float3 albedo;
    float mirror;

    // The distance along a ray, which is negative for a miss.
    float hit(float3 origin, float3 direction)
    {
        float3 away = origin - center;
        float along = dot(away, direction);
        float chord = along * along - dot(away, away) + radius * radius;
        return chord < 0 ? -1 : -along - sqrt(chord);
    }

    // How much of the sun a point sees past the sphere.
    float shadow(float3 at, float3 toSun)
    {
        float along = dot(center - at, toSun);
        float gap = length(at + along * toSun - center) - radius;
        return along <= 0 ? 1 : smoothstep(-1, 1, 12 * gap / along);
    }

    float occlusion(float3 at, float3 normal)
    {
        float3 to = center - at;
        return 1 - saturate(dot(normal, to) * radius * radius / pow(dot(to, to), 1.5));
    }
}

static const Sphere spheres[] = {
    {float3(0, 1, 0), 1, float3(1, 0.72, 0.35), 0.9},
    {float3(-1.9, 0.65, -0.7), 0.65, float3(0.8, 0.05, 0.07), 0.06},
    {float3(1.7, 0.5, -1.1), 0.5, float3(0.02, 0.4, 0.55), 0.06},
};
static const float3 toSun = normalize(float3(0.75, 0.42, -0.3));

float3 sky(float3 direction)
{
    float height = saturate(direction.y);
    float3 color = lerp(float3(0.03, 0.08, 0.3), float3(1.2, 0.5, 0.25), exp(-9 * height));
    float glare = saturate(dot(direction, toSun));
    return color + float3(1, 0.6, 0.3) * (0.5 * pow(glare, 8) + 40 * pow(glare, 600));
}

float3 light(float3 at, float3 normal)
{
    float sun = saturate(dot(normal, toSun)), ambient = 0.6 + 0.4 * normal.y;
    for (int i = 0; i < 3; i++)
    {
        sun *= spheres[i].shadow(at, toSun);
        ambient *= spheres[i].occlusion(at, normal);
    }
    return sun * float3(2.6, 1.7, 1.1) + ambient * float3(0.22, 0.26, 0.45);
}

// The mean of a checkerboard over a box, so that the far tiles fade instead of flickering.
float checker(float2 at, float2 box)
{
    float2 wave = (abs(frac((at - box / 2) / 2) - 0.5) - abs(frac((at + box / 2) / 2) - 0.5)) * 2 / box;
    return 0.5 - 0.5 * wave.x * wave.y;
}

float2 onFloor(float3 origin, float3 direction)
{
    return origin.xz + direction.xz * origin.y / max(-direction.y, 1e-3);
}

float3 trace(float3 origin, float3 direction, float2 footprint)
{
    float3 color = 0, weight = 1;
    for (int bounce = 0; bounce < 4; bounce++)
    {
        float nearest = direction.y < 0 ? origin.y / -direction.y : 1e9;
        int found = -1;
        for (int i = 0; i < 3; i++)
        {
            float t = spheres[i].hit(origin, direction);
            if (t > 0 && t < nearest) { nearest = t; found = i; }
        }
        if (nearest > 400)
            break;

        float3 at = origin + nearest * direction, normal = float3(0, 1, 0), tint = 1;
        float3 albedo = lerp(0.04, 0.55, checker(at.xz, footprint));
        float mirror = 0.08;
        if (found >= 0)
        {
            normal = normalize(at - spheres[found].center);
            albedo = spheres[found].albedo;
            mirror = spheres[found].mirror;
            tint = lerp(1, albedo, mirror);
        }
        mirror = lerp(mirror, 1, pow(1 - saturate(-dot(direction, normal)), 7));
        origin = at + 1e-3 * normal;
        color += weight * (1 - mirror) * albedo * light(origin, normal);
        weight *= mirror * tint;
        direction = reflect(direction, normal);
        footprint = 0.1 + footprint;
    }
    return color + weight * sky(direction);
}

[shader("fragment")]
float4 main(float2 uv : TEXCOORD) : SV_Target
{
    float2 pixel = float2(ddx(uv.x), ddy(uv.y));
    float3 eye = float3(0, 1.4, -6.5), sum = 0;
    for (int i = 0; i < 9; i++)
    {
        float2 p = uv + pixel * (int2(i % 3, i / 3) - 1) / 3 - 0.5;
        float3 direction = normalize(float3(p.x * pixel.y / pixel.x, -p.y - 0.17, 1.8));
        sum += trace(eye, direction, fwidth(onFloor(eye, direction)) / 2 + 1e-3);
    }
    return float4(toSRGB(tonemap(sum / 9)), 1);
}
