#include "sort.hlsl"

void testDigits()
{
    expectEqual(digitOf(0x12345678, 0), 0x78u);
    expectEqual(digitOf(0x12345678, 3), 0x12u);
}

void testKeysKeepOrder(float a, float b)
{
    if (!isnan(a) && !isnan(b) && a < b)
        expectLess(toKey(a), toKey(b));
}

[test::cases(32)]
[numthreads(GROUP_SIZE, 1, 1)]
void testSumBefore(uint index : SV_GroupIndex, uint values[GROUP_SIZE])
{
    uint total, want = 0;
    for (uint i = 0; i < index; i++)
        want += values[i];
    expectEqual(sumBefore(values[index], index, total), want, "at index %u", index);
}

[test::bind("size=100", "starts=range:512")]
[numthreads(GROUP_SIZE, 1, 1)]
void testScan(uint index : SV_GroupIndex)
{
    scan(index);
    uint last = 448 + index;
    expectEqual(starts[last], last * (last - 1) / 2);
}
