package hlsl

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
)

// isHeapLoad reports whether v takes a resource from a heap.
func isHeapLoad(v *ir.Value) bool {
	return v.Op == ir.OpLoad && v.Type.IsHandle() && globalOf(v) != nil && globalOf(v).IsHeapView()
}

// fromHeap gives such a resource a variable. That is how HLSL says which type the slot has, and dxc honours
// globallycoherent nowhere else.
func (w *function) fromHeap(v *ir.Value) {
	w.needModel(6, "a descriptor heap")
	x, view := w.variableOf(v), globalOf(v)
	x.view, x.hint = view, cmp.Or(x.hint, kindHints[v.Type.Kind])
	w.set(x, primary(view.ViewOf).index(w.value(v.Args[0].Args[1])))
}

var kindHints = [...]string{ir.Buffer: "buffer", ir.Image: "image", ir.Sampler: "state", ir.Scene: "scene"}
