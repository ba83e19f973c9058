struct Light { float2 uv; float3 dir; float power; }

float brightness(bool lit)
{
    Light light;
    light.dir.xy = float2(0, 1);
    if (lit)
        light.power = 2;
    return light.dir.z * light.power;
}
