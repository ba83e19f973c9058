// The geometry, tessellation and mesh stages.

// A stream has no data. Lowering knows which outputs each parameter of such a type stands for.

[__builtin("PointStream")]
struct PointStream<T>
{
    [constref, __intrinsic("emit_vertex")] void Append(T vertex);
    [constref, __intrinsic("end_strip")] void RestartStrip();
}

[__builtin("LineStream")]
struct LineStream<T>
{
    [constref, __intrinsic("emit_vertex")] void Append(T vertex);
    [constref, __intrinsic("end_strip")] void RestartStrip();
}

[__builtin("TriangleStream")]
struct TriangleStream<T>
{
    [constref, __intrinsic("emit_vertex")] void Append(T vertex);
    [constref, __intrinsic("end_strip")] void RestartStrip();
}

// Each of these wraps an array. The checker turns a use of the subscript into an element of that.

[__builtin("InputPatch")]
struct InputPatch<T, let N : int> { T points[N]; static const int Length = N; __subscript(uint index) -> T; }
[__builtin("OutputPatch")]
struct OutputPatch<T, let N : int> { T points[N]; static const int Length = N; __subscript(uint index) -> T; }

[__lang("slang"), __builtin("OutputVertices")]
struct OutputVertices<T, let N : int> { T items[N]; __subscript(uint index) -> T; }
[__lang("slang"), __builtin("OutputIndices")]
struct OutputIndices<T, let N : int> { T items[N]; __subscript(uint index) -> T; }
[__lang("slang"), __builtin("OutputPrimitives")]
struct OutputPrimitives<T, let N : int> { T items[N]; __subscript(uint index) -> T; }

[__op("mesh_counts")] void SetMeshOutputCounts(uint vertexCount, uint primitiveCount);
[__intrinsic("dispatch_mesh")] void DispatchMesh<P>(uint x, uint y, uint z, P data);
