package render_test

import (
	"image"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/render"
)

func TestDraw(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "stripes.slang", Text: []byte(`
		uniform float blue;
		[shader("fragment")] float4 main(float4 at : SV_Position) : SV_Target {
			if (at.x > 2) discard;
			return float4(at.x - 0.5, 0, blue, 1);
		}`)})
	if err != nil {
		t.Fatal(err)
	}
	results, err := render.Draw(t.Context(), shader.Module, render.Options{
		Size: image.Pt(3, 1),
		Bind: func(set *bind.Set) error { return set.Put("blue", 20) },
	})
	if err != nil {
		t.Fatal(err)
	}
	const want = "[[0, 0, 20, 1], [1, 0, 20, 1], [0, 0, 0, 0]]"
	if got, err := results.Print(render.Picture, bind.Format{}); string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestAHelperTracesItsRay(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "slope.slang", Text: []byte(`
		RaytracingAccelerationStructure room;
		[shader("fragment")] float4 main(float4 at : SV_Position) : SV_Target {
			RayQuery<RAY_FLAG_FORCE_OPAQUE> query;
			query.TraceRayInline(room, 0, 0xFF, {float3(1, 1, at.x), 0, float3(0, 0, 1), 100});
			query.Proceed();
			return ddx(query.CommittedRayT());
		}`)})
	if err != nil {
		t.Fatal(err)
	}
	room := &engine.Scene{
		Meshes:    [][]engine.Geometry{{{Vertices: [][3]float32{{0, 0, 8}, {0, 4, 8}, {4, 0, 8}}}}},
		Instances: []engine.Instance{{Mask: 0xFF}},
	}
	results, err := render.Draw(t.Context(), shader.Module, render.Options{
		Size: image.Pt(1, 1), // so the rest of the quad are helpers
		Bind: func(set *bind.Set) error { return set.Put("room", room) },
	})
	if err != nil {
		t.Fatal(err)
	}
	const want = "[[-1, -1, -1, -1]]"
	if got, err := results.Print(render.Picture, bind.Format{}); string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}
