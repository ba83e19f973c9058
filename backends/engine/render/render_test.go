package render_test

import (
	"image"
	"image/color"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/render"
)

func TestDrawAndCompare(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "stripes.slang", Text: []byte(`
		uniform float blue;
		[shader("fragment")] float4 main(float4 at : SV_Position) : SV_Target {
			if (at.x > 2) discard;
			return float4(at.x - 0.5, 0, blue, 1);
		}`)})
	if err != nil {
		t.Fatal(err)
	}
	draw := func(blue float32) *image.NRGBA {
		picture, err := render.Draw(t.Context(), shader.Module, render.Options{
			Size: image.Pt(3, 2),
			Bind: func(set *bind.Set) error { return set.Put("blue", blue) },
		})
		if err != nil {
			t.Fatal(err)
		}
		return picture
	}
	picture := draw(0.2)
	for x, want := range []color.NRGBA{{B: 51, A: 255}, {R: 255, B: 51, A: 255}, {}} {
		if got := picture.NRGBAAt(x, 1); got != want {
			t.Errorf("pixel %d is %v, want %v", x, got, want)
		}
	}
	if d, err := render.Compare(picture, draw(0), 1); err != nil || d.Pixels != 4 || d.Worst != 51 {
		t.Errorf("%d pixels differ by up to %d (%v); want 4 by 51", d.Pixels, d.Worst, err)
	}
}
