// Searches for each ray, and notes the candidates that it was offered.
struct Ray { RayDesc desc; uint flags, mask; };
struct Found { float t; float2 weights; uint status, isFront, instance, geometry, primitive, candidates, order; };

RaytracingAccelerationStructure scene;
StructuredBuffer<Ray> rays;
RWStructuredBuffer<Found> found;

[numthreads(64, 1, 1)]
void main(uint i : SV_DispatchThreadID)
{
    Found f = (Found)0;
    RayQuery<RAY_FLAG_NONE> q;
    q.TraceRayInline(scene, rays[i].flags, rays[i].mask, rays[i].desc);
    while (q.Proceed())
    {
        f.candidates++;
        f.order = 31 * f.order + 1000 * q.CandidateInstanceIndex() + q.CandidatePrimitiveIndex();
        // The mask has bits to spare. With this one, only every other candidate is committed.
        if ((rays[i].mask & 0x100) != 0 && q.CandidatePrimitiveIndex() % 2 == 0)
            q.CommitNonOpaqueTriangleHit();
    }
    f.t = q.CommittedRayT();
    f.status = q.CommittedStatus();
    if (f.status != COMMITTED_NOTHING)
    {
        f.weights = q.CommittedTriangleBarycentrics();
        f.isFront = q.CommittedTriangleFrontFace();
        f.instance = q.CommittedInstanceIndex();
        f.geometry = q.CommittedGeometryIndex();
        f.primitive = q.CommittedPrimitiveIndex();
    }
    found[i] = f;
}
