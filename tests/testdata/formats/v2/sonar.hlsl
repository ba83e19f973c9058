RaytracingAccelerationStructure room;
RWStructuredBuffer<float2> echoes;
struct Echo { float2 distanceAndID; };

[shader("closesthit")]
void echo(inout Echo e, BuiltInTriangleIntersectionAttributes at)
{
    e.distanceAndID = float2(RayTCurrent(), InstanceID());
}

[shader("miss")]
void silence(inout Echo e) { e.distanceAndID = -1; }

[shader("raygeneration")]
void ping()
{
    RayDesc ray = {float3(1 + 8 * DispatchRaysIndex().x, 1, 0), 0, float3(0, 0, 1), 100};
    Echo e = {0, 0};
    TraceRay(room, RAY_FLAG_NONE, 2, 0, 0, 0, ray, e);
    echoes[DispatchRaysIndex().x] = e.distanceAndID;
}
