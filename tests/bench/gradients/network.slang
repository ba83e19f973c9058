// A network of three layers, 16 wide, and its gradient by the inputs and all weights. Each invocation
// folds the gradients of the weights into one number, so that adding them up over a batch is not timed.
//! groups 1024,1,1
//! noise weights = f32 816 -0.4..0.4
//! noise inputs = f32 65536 -1..1
//! bind outputs = zeros:65536
StructuredBuffer<float> weights;
StructuredBuffer<float> inputs;
RWStructuredBuffer<float> outputs;

static const int width = 16;
static float change = 0;

[BackwardDerivative(weightBackward)]
float weight(int i) { return weights[i]; }
void weightBackward(int i, float d) { change += d; }

struct Layer : IDifferentiable { float values[width]; }

[Differentiable]
Layer apply(int layer, Layer x)
{
    Layer y;
    for (int o = 0; o < width; o++)
    {
        int row = (layer * width + o) * (width + 1);
        float sum = weight(row + width);
        for (int i = 0; i < width; i++)
            sum += weight(row + i) * x.values[i];
        y.values[o] = max(sum, 0.1 * sum);
    }
    return y;
}

[Differentiable]
float loss(Layer x)
{
    Layer y = apply(2, apply(1, apply(0, x)));
    float sum = 0;
    for (int i = 0; i < width; i++)
        sum += y.values[i] * y.values[i];
    return sum;
}

[numthreads(64, 1, 1)]
void computeMain(uint id : SV_DispatchThreadID)
{
    Layer x;
    for (int i = 0; i < width; i++)
        x.values[i] = inputs[id] * (i - 7) / 8;
#ifdef GRADIENT
    var dx = diffPair(x);
    bwd_diff(loss)(dx, 1);
    for (int i = 0; i < width; i++)
        change += dx.d.values[i];
    outputs[id] = change;
#else
    outputs[id] = loss(x);
#endif
}
