struct Particle
{
    float height;
    float speed;

    property bool landed { get { return height <= 0; } }

    [mutating] void fall(float dt)
    {
        speed += 10 * dt;
        height = max(height - speed * dt, 0);
    }
}

uniform float dt;
RWStructuredBuffer<Particle> particles;

[numthreads(64, 1, 1)]
void step(uint i : SV_DispatchThreadID)
{
    if (!particles[i].landed)
        particles[i].fall(dt);
}
