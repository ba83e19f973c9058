package engine_test

import (
	"context"
	"slices"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A recorder is a version of a program that notes, as it runs, whether it was made for its sampler.
type recorder struct {
	knowsSampler bool
	runs         *[]bool
}

func (r recorder) Run(context.Context, *engine.Dispatch) error {
	*r.runs = append(*r.runs, r.knowsSampler)
	return nil
}

func (recorder) Close() error { return nil }

func TestMuchWorkEarnsCodeForItsSampler(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "test.hlsl", Text: []byte(`
		Texture2D picture;
		SamplerState state;
		RWStructuredBuffer<float4> colors;
		[numthreads(1, 1, 1)] void main() { colors[0] = picture.SampleLevel(state, 0.5, 0); }`)})
	if err != nil {
		t.Fatal(err)
	}
	var runs []bool
	made := 0
	load := func(_ *ir.Module, images engine.Images) (engine.Program, error) {
		made++
		return recorder{len(images["state"].Words) > 0, &runs}, nil
	}
	program, err := engine.Specialized(shader.Module, engine.Options{}, load)
	if err != nil {
		t.Fatal(err)
	}
	for _, side := range []int{1, 10, 1000, 1} {
		if err := program.Run(t.Context(), &engine.Dispatch{Groups: [3]int{side, side, 1}}); err != nil {
			t.Fatal(err)
		}
	}
	if want := []bool{false, false, true, true}; !slices.Equal(runs, want) || made != 2 {
		t.Errorf("%d versions ran as %v; want 2, as %v", made, runs, want)
	}
}
