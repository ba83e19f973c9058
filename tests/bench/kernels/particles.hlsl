//! groups 4096,1,1
//! bind Params = {gravity: [0, -9.8, 0], timeStep: 0.016, attractor: [0, 4, 0], strength: 12, count: 262144, drag: 0.1}
//! noise particles = f32 3145728 -8..8 0..8 -8..8 0..4 -2..2 -2..2 -2..2 0.5..2 0..1 0..1 0..1 0..1
//! bind alive = zeros:262144
//! bind survivors = zeros:1
//! prepare 4096,1,1

// One step of a particle system. A list names the living, so each thread gathers a struct and scatters it back.

struct Particle
{
    float3 position;
    float age;
    float3 velocity;
    float mass;
    float4 color;
};

cbuffer Params
{
    float3 gravity;
    float timeStep;
    float3 attractor;
    float strength;
    uint count;
    float drag;
};

RWStructuredBuffer<Particle> particles;
RWStructuredBuffer<uint> alive;
RWStructuredBuffer<uint> survivors;

static const float LIFETIME = 4.0;

float3 random3(uint seed)
{
    uint3 bits = uint3(seed, seed ^ 0x68E31DA4u, seed ^ 0xB5297A4Du) * 0x9E3779B1u;
    bits = (bits ^ (bits >> 15)) * 0x85EBCA77u;
    return float3(bits >> 8) / 8388608.0 - 1.0;
}

[numthreads(64, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
#ifdef PREPARE
    // A list that has been in use for a while is shuffled, mostly among neighbours.
    alive[id.x] = (id.x & ~4095u) | (id.x * 2731u & 4095u);
#else
    if (id.x >= count)
        return;
    uint index = alive[id.x];
    Particle p = particles[index];

    float3 offset = attractor - p.position;
    float squared = dot(offset, offset) + 0.25;
    float3 force = offset * (strength * rsqrt(squared) / squared) - p.velocity * (drag * length(p.velocity));
    p.velocity += (gravity + force / p.mass) * timeStep;
    p.position += p.velocity * timeStep;
    if (p.position.y < 0.0)
    {
        p.position.y = -p.position.y;
        p.velocity *= float3(0.8, -0.6, 0.8);
    }

    p.age += timeStep;
    p.color.a = saturate(1.0 - p.age / LIFETIME);
    if (p.age < LIFETIME)
    {
        InterlockedAdd(survivors[0], 1u);
    }
    else
    {
        p.position = attractor + random3(index);
        p.velocity = 3.0 * random3(~index);
        p.age = 0.0;
    }
    particles[index] = p;
#endif
}
