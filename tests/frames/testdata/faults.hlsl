// A pipeline that has the fault which faults_test.go names.

enum { DEEP_TRACES, DEEP_CALLS, HIT_GROUP, MISS, CALLABLE };

RaytracingAccelerationStructure scene;
struct Payload { uint n; };

void trace(inout Payload p)
{
    RayDesc ray = { 0, 0, 0, 0, 0, 0, FAULT == MISS ? -1 : 1, 9 };
    TraceRay(scene, 0, 0xFF, FAULT == HIT_GROUP ? 15 : 0, 0, FAULT == MISS ? 900 : 0, ray, p);
}

[shader("raygeneration")]
void launch()
{
    Payload p = { 0 };
    trace(p);
    CallShader(FAULT == CALLABLE ? 1 : 0, p);
}

[shader("miss")]
void miss(inout Payload p) { p.n++; }

[shader("closesthit")]
void hit(inout Payload p, BuiltInTriangleIntersectionAttributes at)
{
    if (FAULT == DEEP_TRACES)
        trace(p);
}

[shader("callable")]
void call(inout Payload p)
{
    if (FAULT == DEEP_CALLS)
        CallShader(0, p);
}
