// The ops of the stages that make primitives, and a pointer.
struct Vertex { float4 at : SV_Position; }
struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; }
struct Work { uint count; }

uniform float4* offset;

[shader("geometry"), maxvertexcount(1)]
void copy(point Vertex corners[1], inout PointStream<Vertex> stream)
{
    stream.Append({corners[0].at + *offset});
    stream.RestartStrip();
}

Factors divide(OutputPatch<Vertex, 3> patch) { return {{1, 2, 3}, patch[1].at.z}; }

[shader("hull"), domain("tri"), partitioning("integer"), outputtopology("triangle_cw")]
[outputcontrolpoints(3), patchconstantfunc("divide")]
Vertex control(InputPatch<Vertex, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

groupshared Work work;

[shader("amplification"), numthreads(1, 1, 1)]
void start()
{
    work.count = 1;
    DispatchMesh(1, 1, 1, work);
}

[shader("mesh"), numthreads(1, 1, 1), outputtopology("triangle")]
void make(out vertices Vertex corners[1], out indices uint3 faces[1])
{
    SetMeshOutputCounts(1, 1);
    corners[0].at = 1;
    faces[0] = 0;
}
