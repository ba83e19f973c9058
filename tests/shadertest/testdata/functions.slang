int sum(StructuredBuffer<int> values, int n)
{
    int total = 0;
    for (int i = 0; i < n; i++)
        total += values[i];
    return total;
}

struct Body
{
    float2 at, speed;
    bool moved;

    [mutating] void step(float dt) { at += speed * dt; moved = true; }
}

void divide(int x, int y, out int quotient, inout int rest) { quotient = x / y; rest += x % y; }

int kind(int x) { return 1; }
int kind(float x) { return 2; }
int kind(float2 x) { return 3; }

float2 apply(float2x2 m, float2 v) { return mul(m, v); }

static int calls = 10;
int next() { return ++calls; }

uniform float gain;
RWStructuredBuffer<float> history;
void scale(RWStructuredBuffer<float> values) { history[0] = values[0]; values[0] *= gain; }

float4 corner(Texture2D picture, SamplerState state) { return picture.SampleLevel(state, 0.01, 0); }

void spin() { for (uint i = 0; i != 1; i += 2) {} }
