[Differentiable]
float series(float x, int terms)
{
    float sum = 0, term = 1;
    for (int i = 1; i <= terms; i++)
    {
        sum += term;
        term *= x / i;
    }
    return sum;
}

RWStructuredBuffer<float> slopes;
uniform int terms;

[numthreads(1, 1, 1)]
void main()
{
    slopes[0] = fwd_diff(series)(diffPair(1.0, 1.0), terms).d;

    var x = diffPair(1.0);
    bwd_diff(series)(x, terms, 1.0);
    slopes[1] = x.d;
}
