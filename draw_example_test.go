package slir_test

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
)

func ExampleShader_Draw() {
	shader, err := slir.Load(nil, slir.Source{Name: "flat.slang", Text: []byte(`
		uniform float3 paint;
		[shader("vertex")] float4 place(float2 at : POSITION) : SV_Position { return float4(at, 0, 1); }
		[shader("fragment")] float4 shade() : SV_Target { return float4(paint, 1); }`)})
	if err != nil {
		log.Fatal(err)
	}
	picture, err := shader.Draw(context.Background(), slir.Draw{
		Size: image.Pt(4, 4),
		Mesh: &slir.Mesh{Attributes: map[string]slir.Attribute{
			"POSITION": {Width: 2, Numbers: []float64{-1, 1, 1, 1, -1, -1}},
		}},
		Bind: slir.Bindings{"paint": []float32{1, 0.2, 0}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture.At(0, 0), picture.At(3, 3))
	// Output: {255 51 0 255} {0 0 0 0}
}

func ExampleShader_Trace() {
	shader, err := slir.Load(nil, slir.Source{Name: "sonar.slang", Text: []byte(`
		RaytracingAccelerationStructure room;
		RWTexture2D<float4> screen;
		[shader("closesthit")] void echo(inout float depth, BuiltInTriangleIntersectionAttributes at) {
			depth = RayTCurrent();
		}
		[shader("miss")] void silence(inout float depth) { depth = 0; }
		[shader("raygeneration")] void ping() {
			RayDesc ray = {float3(DispatchRaysIndex()) + float3(0.5, 0.5, 0), 0, float3(0, 0, 1), 10};
			float depth = 0;
			TraceRay(room, RAY_FLAG_NONE, 0xFF, 0, 0, 0, ray, depth);
			screen[DispatchRaysIndex().xy] = float4(depth / 5, 0, 0, 1);
		}`)})
	if err != nil {
		log.Fatal(err)
	}
	room := &engine.Scene{
		Meshes:    [][]engine.Geometry{{{Vertices: [][3]float32{{0, 0, 3}, {0, 4, 3}, {4, 0, 3}}}}},
		Instances: []engine.Instance{{Mesh: 0, Mask: 0xFF}},
	}
	picture, err := shader.Trace(context.Background(), slir.Trace{
		Size: image.Pt(4, 4), Picture: "screen",
		Miss: []string{"silence"}, Hit: []engine.HitGroup{{Closest: "echo"}},
		Bind: slir.Bindings{"room": room},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture.At(0, 0), picture.At(3, 3))
	// Output: {153 0 0 255} {0 0 0 255}
}
