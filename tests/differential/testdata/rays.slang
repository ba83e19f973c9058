// Every op of ray tracing.
uniform uint64_t address;
struct Payload { float t; }

[shader("raygeneration")]
void generate()
{
    let scene = RaytracingAccelerationStructure(address);
    RayQuery query;
    query.TraceRayInline(scene, RAY_FLAG_NONE, 0xFF, {});
    while (query.Proceed())
    {
        if (query.CandidateType() == CANDIDATE_NON_OPAQUE_TRIANGLE)
            query.CommitNonOpaqueTriangleHit();
        else
            query.CommitProceduralPrimitiveHit(1);
        query.Abort();
    }
    Payload payload = { query.CommittedRayT() };
    TraceRay(scene, RAY_FLAG_NONE, 0xFF, 0, 1, 0, {}, payload);
    CallShader(0, payload);
}

[shader("intersection")]
void intersect() { ReportHit(RayTMin(), 0, float2(0)); }

[shader("anyhit")]
void judge(inout Payload payload)
{
    if (payload.t > 0)
        IgnoreHit();
    AcceptHitAndEndSearch();
}
