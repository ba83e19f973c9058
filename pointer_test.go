package slir_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir"
)

func TestGoValuesBehindPointers(t *testing.T) {
	const text = `uniform float* p; [numthreads(2, 1, 1)] void main(uint i : SV_GroupIndex) { p[i] *= 2; }`
	shader, err := slir.Load(nil, slir.Source{Name: "double.slang", Text: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	// Bindings are set in the order of their names, so one comes before its address, and one after.
	for _, name := range []string{"amounts", "values"} {
		values := []float32{1, 2}
		err := shader.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"p": "&" + name, name: values}})
		if err != nil || !slices.Equal(values, []float32{2, 4}) {
			t.Errorf("%s = %v, error %v; want [2 4]", name, values, err)
		}
	}
	_, err = shader.Kernel(&slir.KernelOptions{Constants: slir.Bindings{"misspelt": 1}})
	if err == nil || !strings.Contains(err.Error(), "misspelt") {
		t.Errorf("an unknown constant gave the error %v", err)
	}
}
