// Each invocation adds up the squares of the lanes up to its own.
RWStructuredBuffer<uint> sums;

[numthreads(8, 1, 1)]
void main(uint i : SV_DispatchThreadID)
{
    uint square = i * i;
    sums[i] = WavePrefixSum(square) + square;
}
