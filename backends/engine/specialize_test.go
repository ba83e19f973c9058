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

// runGrowing runs a statement in two small dispatches, a large one and a small one. It returns the
// versions that were made, and the notes of those that ran.
func runGrowing(t *testing.T, statement string) (made int, runs []bool) {
	t.Helper()
	shader, err := slir.Load(nil, slir.Source{Name: "test.hlsl", Text: []byte(`
		Texture2D picture;
		SamplerState state;
		RWStructuredBuffer<float4> colors;
		[numthreads(1, 1, 1)] void main() { ` + statement + ` }`)})
	if err != nil {
		t.Fatal(err)
	}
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
	return made, runs
}

func TestMuchWorkEarnsCodeForItsSampler(t *testing.T) {
	made, runs := runGrowing(t, "colors[0] = picture.SampleLevel(state, 0.5, 0);")
	if want := []bool{false, false, true, true}; !slices.Equal(runs, want) || made != 2 {
		t.Errorf("%d versions ran as %v; want 2, as %v", made, runs, want)
	}
}

func TestAKernelWithNoSamplerIsMadeOnce(t *testing.T) {
	if made, _ := runGrowing(t, "colors[0] = picture.Load(int3(0, 0, 0));"); made != 1 {
		t.Errorf("%d versions were made", made)
	}
}
