package raster_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
)

// dots is for stages that make points in a row of four pixels.
const dots = `
struct Dot { float4 at : SV_Position; float value : VALUE; };
Dot dotAt(uint x, float value) { Dot d = { float4((x + 0.5) / 2 - 1, 0, 0, 1), value }; return d; }
[shader("pixel")] float paint(float value : value0) : SV_Target { return value; }
`

func TestIndicesAndInstances(t *testing.T) {
	s := newScene(dots+`[shader("vertex")]
		Dot place(float4 own : A, float4 common : B, uint vertex : SV_VertexID, uint instance : SV_InstanceID) {
			return dotAt(vertex + 2 * instance, common.r + own.z);
		}`, 4, 1, "r32f").adding().add(1, 10, 0, 0).add(2, 20, 0, 0)
	s.Attributes[1] = engine.Attribute{Data: s.Attributes[1].Data, PerInstance: true}
	s.Topology, s.Indices, s.Instances = engine.Points, []uint32{1, 0, 1}, 2
	s.want(t, "11 24 21 44")
}

func TestStripsKeepTheirWindingAndFirstVertex(t *testing.T) {
	s := newScene(passThrough+`
		[shader("pixel")] float paint(nointerpolation float4 c : COLOR) : SV_Target { return c.r; }`,
		2, 1, "r32f").add(0, 1, 0, 1).add(0, 2, 0, 0).add(0, 3, 2, 1).add(0, 4, 2, 0)
	s.Topology, s.Cull = engine.TriangleStrip, engine.CullBack
	s.want(t, "1 2")
}

func TestGeometryInstancesAndLayers(t *testing.T) {
	s := newScene(dots+`
		[shader("vertex")] Dot place(uint i : SV_VertexID) { return dotAt(i, i + 1); }
		struct Layered { Dot d; uint layer : SV_RenderTargetArrayIndex; };
		void give(inout PointStream<Layered> stream, Dot d, uint layer) { Layered l = { d, layer }; stream.Append(l); }
		[shader("geometry")] [maxvertexcount(2)] [instance(2)]
		void copy(line Dot ends[2], uint instance : SV_GSInstanceID, inout PointStream<Layered> stream) {
			for (uint i = 0; i < 3; i++)
				give(stream, dotAt(i + instance, ends[i % 2].value), instance);
		}`, 4, 1, "r32f")
	s.Topology, s.Vertices = engine.Lines, 2
	s.Draw.Targets[0].Extent.Layers, s.Draw.Targets[0].Data = 2, make([]byte, 32)
	s.want(t, "1 2 0 0 / 0 1 2 0")
}

func TestTessellationCoversItsPatchOnce(t *testing.T) {
	s := newScene(painted+`
		struct Factors { float outer[4] : SV_TessFactor; float inner[2] : SV_InsideTessFactor; float sum : SUM; };
		Factors measure(const OutputPatch<V, 2> made) {
			Factors f = { 2.5, 7.1, 1, 64, 3.3, 9.9, made[0].color.r + made[1].color.r };
			return f;
		}
		[shader("hull")] [domain("quad")] [partitioning("fractional_odd")] [outputtopology("triangle_cw")]
		[outputcontrolpoints(2)] [patchconstantfunc("measure")]
		V hull(InputPatch<V, 1> given, uint i : SV_OutputControlPointID) { V v = given[0]; v.color += i; return v; }
		[shader("domain")] [domain("quad")]
		V spread(Factors f, const OutputPatch<V, 2> made, float2 uv : SV_DomainLocation) {
			V v = { float4(2 * uv.x - 1, 1 - 2 * uv.y, 0, 1), f.sum.xxxx };
			return v;
		}`, 5, 3, "r32f").adding().add(0, 1, 0, 0)
	s.Topology, s.Cull = engine.Patches, engine.CullBack
	s.want(t, "3 3 3 3 3 / 3 3 3 3 3 / 3 3 3 3 3")
}

const meshes = `
struct Work { uint first; float values[2]; };
groupshared Work work;
[shader("amplification")] [numthreads(2, 1, 1)] void choose(uint group : SV_GroupID, uint i : SV_GroupIndex) {
	work.first = 2 * group;
	work.values[i] = 10 * (1 + group) + i;
	DispatchMesh(1, 2, 1, work);
}
struct Corner { float4 at : SV_Position; };
struct Face { float value : VALUE; bool isCulled : SV_CullPrimitive; };
[shader("pixel")] float paint(nointerpolation float value : VALUE) : SV_Target { return value; }
[shader("mesh")] [outputtopology("triangle")] [numthreads(3, 1, 1)]
void build(uint2 group : SV_GroupID, uint i : SV_GroupIndex, in payload Work given,
           out vertices Corner corners[4], out indices uint3 faces[2], out primitives Face extras[2]) {
	SetMeshOutputCounts(3, COUNT);
	uint x = given.first + group.y;
	corners[i].at = float4((x + 0.5 * i) / 2 - 1, i == 1 ? 3 : -1, 0, 1);
	if (i < 2) {
		faces[i] = uint3(0, 1, 2 + i);
		extras[i].value = given.values[group.y];
		extras[i].isCulled = x == 2;
	}
}`

func TestMeshes(t *testing.T) {
	s := newScene("#define COUNT 2"+meshes, 4, 1, "r32f").adding()
	s.Groups = [3]int{2, 1, 1}
	s.want(t, "10 11 0 21")
	s.source = "#define COUNT 2 + group.y" + meshes
	wantError(t, s.drawOn(t, interp.Engine{}, 1), "mesh workgroup (0, 1, 0) counts 3 vertices and 3 primitives")
	s.Groups = [3]int{65535, 65535, 1}
	wantError(t, s.drawOn(t, interp.Engine{}, 1), "cannot draw 65535 x 65535 x 1 workgroups")
}

func TestALongDrawIsRefusedOrCancelled(t *testing.T) {
	s := newScene(painted, 512, 512, "r32f").adding().cover(0, 1)
	s.Instances = engine.MaxInstances + 1
	wantError(t, s.drawOn(t, interp.Engine{}, 1), "the limit is 16777216")

	s.Instances--
	program, err := s.load(t, interp.Engine{}, 2)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if err := program.Draw(ctx, &s.Draw); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestSanitizerReports(t *testing.T) {
	const paint = `[shader("pixel")] float paint(V v`
	for source, want := range map[string][]string{
		passThrough + `RWStructuredBuffer<uint> data;` + paint + `) : SV_Target { data[v.at.x] += 1; return 7; }`: {
			"data race on data[0]", "by pixel (0, 0) of primitive 0", "pixel (0, 0) of primitive 1",
		},
		// The helper at x = 3 is out of bounds too, but is none of the shader's fault.
		passThrough + `StructuredBuffer<uint> data;` + paint + `) : SV_Target {
			return 6 + ddx(v.at.x) + data[v.at.x + 1];
		}`: {
			"index 3 is out of bounds", "by pixel (2, 0) of primitive 0",
		},
		passThrough + paint + `, float extra : FOG) : SV_Target { return 7 + extra; }`: {
			"the fragment stage reads FOG0, which the vertex stage never writes",
		},
		passThrough + `Texture2D<float> screen;` + paint + `) : SV_Target { return 7 + screen[v.at.xy]; }`: {
			"screen is sampled while it is drawn to", "[feedback]",
		},
		`struct V { float4 at : SV_Position; float fog : FOG; float unread : MIST; };
		[shader("vertex")] V place(float4 at : POSITION, uint i : SV_VertexID) {
			V v; v.at = at; if (i != 2) v.fog = v.unread = 7; return v;
		}` + paint + `) : SV_Target { return v.fog; }`: {
			"nothing has written v.fog", "by vertex 2", "the output FOG0, which the fragment stage reads",
		},
	} {
		s := newScene(source, 3, 1, "r32f").cover(0, 0).cover(0, 0)
		s.resources["data"], s.resources["screen"] = &engine.Resource{Data: make([]byte, 12)}, s.Draw.Targets[0]
		wantError(t, s.drawOn(t, sanitizer, 1), want...)
		wantReds(t, s.Draw.Targets[0], "7 7 7")
	}
}
