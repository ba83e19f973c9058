import color;

void testWhiteHasFullLuminance()
{
    expectNear(luminance(float3(1, 1, 1)), 1.0, 1e-6);
}

void testSRGB()
{
    expectNear(toSRGB(float3(0, 0.214, 1)), float3(0, 0.5, 1), 1e-3);
}

void testPackingClamps()
{
    uint word = packColor(float4(2, -1, 0, 1));
    printf("packed as %08x\n", word);
    expectEqual(unpackColor(word), float4(1, 0, 0, 1));
}
