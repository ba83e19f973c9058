package bind_test

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir"
)

func TestNestedSlicesAreImages(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "a.hlsl", Text: []byte(`
		Texture2D<float2> from;
		RWTexture2D<float> to;
		[numthreads(3, 2, 1)] void main(uint2 at : SV_DispatchThreadID) { to[at] = from[at].y; }`)})
	if err != nil {
		t.Fatal(err)
	}
	from := [][][2]float32{{{0, 1}, {0, 2}, {0, 3}}, {{0, 4}, {0, 5}, {0, 6}}}
	to := [][]float32{{0, 0, 0}, {0, 0, 0}}
	if err := shader.Run(context.Background(), slir.Dispatch{Bind: slir.Bindings{"from": from, "to": to}}); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([][]float32{{1, 2, 3}, {4, 5, 6}}, to); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	ragged := slir.Bindings{"from": from, "to": [][]float32{{0, 0, 0}, {0}}}
	if shader.Run(context.Background(), slir.Dispatch{Bind: ragged}) == nil {
		t.Error("rows of two lengths are taken for an image")
	}
}
