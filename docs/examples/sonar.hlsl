RaytracingAccelerationStructure scene;
RWStructuredBuffer<float> distances;
struct Echo { float distance; };

[shader("raygeneration")]
void ping()
{
    RayDesc ray = { float3(DispatchRaysIndex()), 0, float3(0, 0, 1), 100 };
    Echo echo = { -1 };
    TraceRay(scene, RAY_FLAG_NONE, 0xFF, 0, 1, 0, ray, echo);
    distances[DispatchRaysIndex().x] = echo.distance;
}

[shader("closesthit")]
void answer(inout Echo echo, BuiltInTriangleIntersectionAttributes hit) { echo.distance = RayTCurrent(); }
