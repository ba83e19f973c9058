module curves;

public float luminance(float3 rgb) { return dot(rgb, float3(0.2126, 0.7152, 0.0722)); }

// The histogram spans 2^-8 to 2^8, in steps of a quarter stop.
public static const uint bins = 64;
static const float darkest = -8;
static const float binsPerStop = 4;

public uint binOf(float brightness)
{
    float stops = log2(max(brightness, exp2(darkest))) - darkest;
    return uint(min(stops * binsPerStop, bins - 1));
}

public float brightnessOf(float bin) { return exp2((bin + 0.5) / binsPerStop + darkest); }

// Reinhard's curve, stretched so that `white` and all above it become 1.
public float3 compress(float3 rgb, float white)
{
    float3 x = clamp(rgb, 0, white);
    return saturate(x * (1 + x / (white * white)) / (1 + x));
}

public float toSRGB(float x) { return x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055; }
