package render_test

import (
	"image"
	"testing"

	"github.com/slir-lang/slir"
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
