uniform float factor;
StructuredBuffer<float> input;
RWStructuredBuffer<float> output;

[numthreads(2, 1, 1)] void scale(uint i : SV_DispatchThreadID) { output[i] = input[i] * factor; }
[numthreads(1, 1, 1)] void raise() { output[0] += STEP; }
