StructuredBuffer<int> inputs[2];
AppendStructuredBuffer<int> results;

[numthreads(3, 1, 1)]
void report(uint lane : SV_GroupIndex)
{
    if (lane < 2)
    {
        int x = inputs[NonUniformResourceIndex(lane)][0] + lane;
        printf("%d %v2f", x, float2(1, 2));
        results.Append(x);
    }
}

[numthreads(1, 1, 1)]
void spin()
{
    while (true)
        printf("round");
}
