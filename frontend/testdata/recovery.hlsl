// A sample for TestErrorsStayInTheirFunction.

#define TWICE(x) ((x) * 2)
cbuffer Frame : register(b0) { float3 sun; };
RWStructuredBuffer<float> result;

struct Light {
    float3 dir;

    // edit facing
    float facing(float3 normal) {
        return saturate(dot(normal, dir));
    }

    float power;
};

float scale(float3 v) { return v.x; }

// edit scale
float scale(float x, const uint steps) {
    uint i = 0;
    do {
        x += (float)i;
    } while (++i < steps);
    return steps > 1 ? x : -x;
}

// edit larger
template <typename T>
T larger(T a, T b) { return a < b ? b : a; }

// edit split
void split(float x, out float whole, inout float2 parts) {
    static const float halves[] = { 0.5,
                                    0.25 };
    [unroll] for (int i = 0; i < 2; ++i)
        parts[i] = x * halves[i];
    whole = floor(x);
}

[numthreads(1, 1, 1)]
void main() {
    Light light = { sun, 1 };
    float whole;
    float2 parts = 0;
    split(TWICE(light.facing(sun)), whole, parts);
    result[0] = larger<float>(scale(whole, 2), scale(sun)) + parts.x;
}

float wrong() { return result[0] + missing; }
