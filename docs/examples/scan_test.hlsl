#include "scan.hlsli"

[numthreads(GROUP_SIZE, 1, 1)]
void testPrefixSum(uint i : SV_GroupIndex)
{
    expectEqual(prefixSum(i, i), i * (i + 1) / 2);
}
