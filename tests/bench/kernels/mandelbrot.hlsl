//! groups 64,32,1
//! bind Params = {origin: [-0.875, -0.25], pixelSize: [0.0013427734, 0.0024414062], width: 1024, maxIterations: 320}
//! bind counts = zeros:524288
//! bind samples = zeros:198
//! tolerance 1e-2

// Escape-time counts of the Mandelbrot set. Neighbouring pixels leave the loop at different times.

cbuffer Params
{
    float2 origin;
    float2 pixelSize;
    uint width;
    uint maxIterations;
};

RWStructuredBuffer<uint> counts;
RWStructuredBuffer<uint> samples; // every SAMPLE_STRIDE-th count

static const uint SAMPLE_STRIDE = 2659;

uint escapeTime(float2 c)
{
    float2 z = float2(0.0, 0.0);
    uint n = 0;
    while (n < maxIterations)
    {
        float2 squared = z * z;
        if (squared.x + squared.y > 4.0)
            break;
        z = float2(squared.x - squared.y, 2.0 * z.x * z.y) + c;
        n++;
    }
    return n;
}

[numthreads(16, 16, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    uint n = escapeTime(origin + float2(id.xy) * pixelSize);
    uint index = id.y * width + id.x;
    counts[index] = n;
    if (index % SAMPLE_STRIDE == 0)
        samples[index / SAMPLE_STRIDE] = n;
}
