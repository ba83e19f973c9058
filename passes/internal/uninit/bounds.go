package uninit

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// groupBounds returns the parameters that hold an invocation's place in its workgroup, and what
// each component is less than. With these, a switch that has a case for each invocation is whole.
func groupBounds(m *ir.Module, graph *analysis.CallGraph) map[*ir.Value][]int {
	bounds := map[*ir.Value][]int{}
	for _, f := range m.Entries() {
		size := f.Entry.GroupSize
		if f.Entry.Sides != [3]*ir.Size{} {
			continue // the host may choose another
		}
		for i, v := range f.Entry.Varyings {
			switch v.Builtin {
			case ir.LocalIndex:
				bounds[f.Params[i]] = []int{size[0] * size[1] * size[2]}
			case ir.LocalID:
				bounds[f.Params[i]] = size[:]
			}
		}
		// The source's function is called by the entry point.
		for _, call := range graph.Calls(f) {
			for i, arg := range call.Args {
				if b := boundsOf(arg, bounds); b != nil && graph.Sites(call.Callee) == 1 {
					bounds[call.Callee.Params[i]] = b
				}
			}
		}
	}
	return bounds
}

func boundsOf(v *ir.Value, bounds map[*ir.Value][]int) []int {
	if v.Op == ir.OpConvert && v.Type.Scalar.IsInteger() {
		return boundsOf(v.Args[0], bounds)
	}
	if v.Op == ir.OpExtract && bounds[v.Args[0]] != nil {
		return bounds[v.Args[0]][v.Index():][:1]
	}
	return bounds[v]
}

// assumeBounds adds what is known of a parameter to the path.
func (w *walker) assumeBounds(p *ir.Value, cells []cell) {
	for i, bound := range w.bounds[p] {
		less := node{op: ir.OpLt, from: p.Type.Scalar, x: cells[i].term, y: w.constant(ir.Bits(bound))}
		w.path = append(w.path, fact{w.intern(less), 1})
	}
}
