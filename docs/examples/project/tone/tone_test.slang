import curves;
import tone;

void testSRGB()
{
    expectNear(toSRGB(0.214), 0.5, 1e-3);
    expectNearRelative(toSRGB(0.001), 0.01292, 1e-5);
    expectNearUlps(luminance(float3(1)), 1.0, 2);
}

void testEveryBrightnessHasABin([test::range(-1e30, 1e30)] float brightness)
{
    expectLess(binOf(brightness), bins);
}

void testBinsComeBack([test::range(0, bins - 1)] uint bin) { expectEqual(binOf(brightnessOf(bin)), bin); }

void testCompress([test::range(-1e6, 1e6)] float x, [test::range(1, 16)] float white)
{
    float y = compress(float3(x), white).r;
    if (x >= white)
        expectNear(y, 1.0, 1e-6);
    else
        expectLessEqual(y, max(x, 0) * 1.000001, "it brightens %g", x);
}

[test::bind("scene=2x1: 0,0,0,1, 8,4,0,1", "edgeClamped=clamp")]
void testBlur() { expectNear(blurred(float2(0.25, 0.5)), float3(2, 1, 0), 0.05); }

[test::bind("histogram=zeros:64", "histogram[0]=100", "exposure=3", "speed=0.5")]
[numthreads(bins, 1, 1)]
void testDarknessKeepsTheExposure(uint bin : SV_GroupIndex)
{
    adapt(bin);
    if (bin == 0)
        expectEqual(exposure[0], 3.0);
}
