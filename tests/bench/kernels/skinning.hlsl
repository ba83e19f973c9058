//! groups 8192,1,1
//! noise vertices = f32 6291456 -1..1 0..2 -1..1 0..1 -1..1 0.2..1 -1..1 0..1 0.1..1 0.1..1 0..1 0..1
//! noise joints = u32 524288 0..4294967295
//! noise bones = f32 1536 0.8..1 -0.3..0.3 -0.3..0.3 -1..1 -0.3..0.3 0.8..1 -0.3..0.3 -1..1 -0.3..0.3 -0.3..0.3 0.8..1 -1..1
//! bind skinned = zeros:524288

// Linear blend skinning: each vertex gathers four matrices from a palette.

struct Vertex
{
    float3 position;
    float u;
    float3 normal;
    float v;
    float4 weights;
};

struct Skinned
{
    float4 position; // w is u
    float4 normal;   // w is v
};

struct Bone
{
    float4 x, y, z; // the rows of its matrix
};

StructuredBuffer<Vertex> vertices;
StructuredBuffer<uint> joints; // four to a word
StructuredBuffer<Bone> bones;
RWStructuredBuffer<Skinned> skinned;

[numthreads(64, 1, 1)]
void computeMain(uint3 id : SV_DispatchThreadID)
{
    Vertex vertex = vertices[id.x];
    uint packed = joints[id.x];
    float4 weights = vertex.weights / dot(vertex.weights, float4(1.0, 1.0, 1.0, 1.0));

    float3x4 blend = (float3x4)0;
    [unroll]
    for (uint i = 0; i < 4; i++)
    {
        Bone bone = bones[(packed >> (8 * i)) & 127];
        blend += float3x4(bone.x, bone.y, bone.z) * weights[i];
    }

    Skinned result;
    result.position = float4(mul(blend, float4(vertex.position, 1.0)), vertex.u);
    result.normal = float4(normalize(mul(blend, float4(vertex.normal, 0.0))), vertex.v);
    skinned[id.x] = result;
}
