module color;

public float luminance(float3 rgb) { return dot(rgb, float3(0.2126, 0.7152, 0.0722)); }

// Brings any brightness into the range from 0 to 1.
public float3 tonemap(float3 rgb) { return 1 - exp(-1.4 * rgb); }

public float toSRGB(float x)
{
    if (x <= 0.0031308)
        return 12.92 * x;
    return 1.055 * pow(x, 1 / 2.4) - 0.055;
}

public float3 toSRGB(float3 rgb) { return float3(toSRGB(rgb.r), toSRGB(rgb.g), toSRGB(rgb.b)); }

public uint packColor(float4 rgba)
{
    uint4 bytes = uint4(round(saturate(rgba) * 255));
    return bytes.r | bytes.g << 8 | bytes.b << 16 | bytes.a << 24;
}

public float4 unpackColor(uint word) { return float4(word >> uint4(0, 8, 16, 24) & 255) / 255; }
