// Every stage of a draw. The macros are those of draws_test.go.

#define QUOTE(word) #word
#define TEXT(word) QUOTE(word)

#if PUSHES
struct Pushed { float dim; };
[[vk::push_constant]] Pushed pushed;
#define DIM pushed.dim
#else
#define DIM 1
#endif

struct Vertex
{
    float4 position : SV_Position;
    float4 color : COLOR;
    uint2 number : NUMBER;
    float2 uv[2] : TEXCOORD;
#if CLIPS
    float2 clip : SV_ClipDistance;
#endif
#if CULLS
    float cull : SV_CullDistance;
#endif
};

Vertex makeVertex(float4 position, float4 color, uint index, uint instance)
{
    Vertex v;
    v.position = position * float4(instance % 2 ? -1 : 1, instance / 2 % 2 ? -1 : 1, 1, 1);
    v.color = color;
    v.number = uint2(index, instance);
    v.uv[0] = color.wz;
    v.uv[1] = color.yx;
#if CLIPS
    v.clip = color.xy - 0.25;
#endif
#if CULLS
    v.cull = color.z - 0.7;
#endif
    return v;
}

// The last stage before the rasterizer chooses the layer, which may be one that the images lack.
struct Last
{
    Vertex v;
#if LAYERED
    uint layer : SV_RenderTargetArrayIndex;
#endif
};

Last finish(Vertex v, uint layer)
{
    Last last;
    last.v = v;
#if LAYERED
    last.layer = layer % 4;
#endif
    return last;
}

#if HAS_vertex
Last vertexMain(float4 color : Color, float3 tint : TINT, float4 position : POSITION0,
                uint index : SV_VertexID, uint instance : SV_InstanceID)
{
    return finish(makeVertex(position, color * float4(tint, DIM), index, instance), instance + 1);
}
#endif

#if HAS_hull
StructuredBuffer<float> factors;

#if DOMAIN_tri
#define DOMAIN tri
#define OUTER 3
#define INNER 1
#elif DOMAIN_quad
#define DOMAIN quad
#define OUTER 4
#define INNER 2
#else
#define DOMAIN isoline
#define OUTER 2
#endif

struct Patch
{
    float outer[OUTER] : SV_TessFactor;
#ifdef INNER
    float inner[INNER] : SV_InsideTessFactor;
#endif
    float4 color : PATCH_COLOR;
};

Patch measure(InputPatch<Vertex, 4> given, uint id : SV_PrimitiveID)
{
    Patch p;
    for (uint i = 0; i < OUTER; i++)
        p.outer[i] = factors[(i + id) % 6];
#ifdef INNER
    for (uint j = 0; j < INNER; j++)
        p.inner[j] = factors[(4 + j + id) % 6];
#endif
    p.color = given[3].color;
    return p;
}

[domain(TEXT(DOMAIN))] [partitioning(TEXT(PARTITIONING))] [outputtopology(TEXT(TOPOLOGY))]
[outputcontrolpoints(3)] [patchconstantfunc("measure")]
Vertex hullMain(InputPatch<Vertex, 4> given, uint i : SV_OutputControlPointID) { return given[2 - i]; }

// D3D leaves open in which order a patch's primitives come, and which vertex of one is the first. So a
// patch is flat and never covers itself, and all that is not interpolated is the same all over it.
[domain(TEXT(DOMAIN))]
Last domainMain(Patch p, const OutputPatch<Vertex, 3> points, float2 at : SV_DomainLocation, uint id : SV_PrimitiveID)
{
    float3 weights = float3(at, 1 - at.x - at.y);
#if !DOMAIN_tri
    weights = float3(at / 2, 1 - (at.x + at.y) / 2);
#endif
    float4 position = weights.x * points[0].position + weights.y * points[1].position + weights.z * points[2].position;
    Vertex v = makeVertex(position, p.color, id, 0);
#if EMITTED == 3
    v.uv[0] = at;
    v.uv[1] = at * at; // which shows where the vertices lie
#endif
    return finish(v, id);
}
#endif

#if HAS_geometry
#if CORNERS == 1
#define TAKEN point
#elif CORNERS == 2
#define TAKEN line
#else
#define TAKEN triangle
#endif
#if EMITTED == 1
#define STREAM PointStream
#elif EMITTED == 2
#define STREAM LineStream
#else
#define STREAM TriangleStream
#endif

struct Emitted { Last last; uint id : SV_PrimitiveID; };

struct Aside { float4 position : ASIDE; };

[maxvertexcount(16)] [instance(2)]
void geometryMain(TAKEN Vertex given[CORNERS], inout STREAM<Emitted> stream,
#if EMITTED == 1
                  inout PointStream<Aside> unseen,
#endif
                  uint id : SV_PrimitiveID, uint instance : SV_GSInstanceID)
{
#if HAS_hull
    uint n = instance ? 0 : CORNERS;
#else
    uint n = 2 * CORNERS - instance;
#endif
    for (uint i = 0; i < n; i++)
    {
        Emitted e;
        e.last = finish(given[i % CORNERS], id + instance);
        e.id = 2 * id + instance;
        if (i >= CORNERS)
            e.last.v.position.xy *= float2(0.5, -0.5);
        stream.Append(e);
#if EMITTED == 1
        Aside aside = { e.last.v.position.yxzw };
        unseen.Append(aside);
#endif
        if (i == CORNERS - 1 && id % 2)
            stream.RestartStrip();
    }
}
#endif

#if HAS_mesh
StructuredBuffer<float4> positions;
StructuredBuffer<float4> colors;

struct Work { uint first; float dim[2]; };
struct Face
{
    uint id : SV_PrimitiveID;
    bool isCulled : SV_CullPrimitive;
    float shade : SHADE;
#if LAYERED
    uint layer : SV_RenderTargetArrayIndex;
#endif
};

#if HAS_amplification
groupshared Work work;

[numthreads(2, 1, 1)]
void amplificationMain(uint i : SV_GroupIndex, uint group : SV_GroupID)
{
    work.first = 2 * group;
    work.dim[i] = 1 - 0.4 * i;
    DispatchMesh(2 - group, 1, 1, work);
}
#endif

#if CORNERS == 1
#define INDICES uint
[outputtopology("point")]
#elif CORNERS == 2
#define INDICES uint2
[outputtopology("line")]
#else
#define INDICES uint3
[outputtopology("triangle")]
#endif
[numthreads(12, 1, 1)]
void meshMain(uint i : SV_GroupIndex, uint group : SV_GroupID,
#if HAS_amplification
              in payload Work given,
#endif
              out vertices Vertex corners[12], out indices INDICES faces[8], out primitives Face extras[8])
{
#if !HAS_amplification
    Work given = { 0, { 1, 0.5 } };
#endif
    uint n = 6 - group;
    SetMeshOutputCounts(12, n);
    corners[i] = makeVertex(positions[i], colors[i] * given.dim[group], i, given.first + group);
    if (i < n)
    {
        faces[i] = (INDICES)uint3(2 * i, (2 * i + 5) % 12, (2 * i + 2) % 12);
        extras[i].id = 10 * group + i;
        extras[i].isCulled = i == 2;
        extras[i].shade = i / 8.0;
#if LAYERED
        extras[i].layer = i % 4;
#endif
    }
}
#endif

// It has the stage before in another order, and takes one element of an array, and a part of a vector.
struct Fragment
{
    float2 second : TexCoord1;
    nointerpolation uint2 number : NUMBER;
    MODIFIER float4 color : COLOR0;
    float first : TEXCOORD0;
    float4 position : SV_Position;
    bool isFront : SV_IsFrontFace;
#if HAS_mesh
    nointerpolation float shade : SHADE;
#endif
#if LAYERED
    uint layer : SV_RenderTargetArrayIndex;
#endif
};

struct Pixel
{
    TARGET0 target0 : SV_Target0;
#ifdef TARGET1
    TARGET1 target1 : SV_Target1;
#endif
#ifdef TARGET2
    TARGET2 target2 : SV_Target2;
#endif
#if WRITES_DEPTH
    float depth : SV_Depth;
#endif
#if WRITES_COVERAGE
    uint coverage : SV_Coverage;
#endif
};

float4 shown(Fragment f, uint4 whole, uint what)
{
#if SHOWS_FLAT
    what = 0;
#endif
    switch (what % 6)
    {
    case 0: return frac(whole * 0.1875);
    case 1: return float4(f.second, f.first, 0.5);
    case 2: return float4(f.position.xy / 80, f.position.z, f.position.w / 2);
#if EMITTED == 3 && !HAS_hull
    case 3: return saturate(0.5 + 2 * float4(ddx_fine(f.second), ddy_fine(f.second)));
#endif
    default: return f.color * DIM;
    }
}

void put(out float4 target, Fragment f, uint4 whole, uint i) { target = shown(f, whole, SHOWN + i); }
void put(out uint4 target, Fragment f, uint4 whole, uint i) { target = 30 * whole + i; }
void put(out int4 target, Fragment f, uint4 whole, uint i) { target = 5000 * int4(whole.wzyx) - 40000; }

Pixel fragmentMain(Fragment f, uint id : SV_PrimitiveID)
{
    uint2 at = uint2(f.position.xy);
#if DISCARDS
    if ((at.x + 2 * at.y + id) % 5 == 0)
        discard;
#endif
    uint4 whole = uint4(f.number, id, f.isFront);
#if HAS_mesh
    whole.w += 16 * f.shade;
#endif
#if LAYERED
    whole.y += 3 * f.layer;
#endif
    Pixel p;
    put(p.target0, f, whole, 0);
#ifdef TARGET1
    put(p.target1, f, whole, 1);
#endif
#ifdef TARGET2
    put(p.target2, f, whole, 2);
#endif
#if WRITES_DEPTH
    p.depth = (at.x + id) % 7 * 0.25 - 0.25;
#endif
#if WRITES_COVERAGE
    p.coverage = at.x + 3 * at.y;
#endif
    return p;
}
