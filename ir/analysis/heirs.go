package analysis

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Heirs holds, for each value, those that may be computed from it, through calls, loops and
// variables. The address of a variable stands for what it holds.
type Heirs map[*ir.Value][]*ir.Value

// NewHeirs finds them for a whole module. What a wave agrees on inherits from nothing.
func NewHeirs(m *ir.Module) Heirs {
	heirs, returned := Heirs{}, map[*ir.Func]*ir.Value{}
	flow := func(from, to *ir.Value) { heirs[from] = append(heirs[from], to) }
	for _, f := range m.Funcs {
		returned[f] = &ir.Value{}
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for i, arg := range v.Args {
				switch v.Op {
				case ir.OpWaveReadFirst, ir.OpWaveReduce: // they make it the same for all
				case ir.OpStore:
					flow(v.Args[1], v.Args[0].Root())
				case ir.OpLoop, ir.OpNext:
					flow(arg, v.Ctl.Params[i])
				case ir.OpExit:
					flow(arg, v.Ctl.Results[i])
				case ir.OpReturn:
					flow(arg, returned[f])
				case ir.OpCall:
					flow(arg, v.Callee.Params[i])
					if arg.Type.Kind == ir.Pointer {
						flow(v.Callee.Params[i], arg.Root())
					}
				default:
					flow(arg, v)
				}
			}
			if v.Op == ir.OpCall {
				flow(returned[v.Callee], v)
			}
		})
	}
	return heirs
}

// Of returns these values, with their heirs at any remove.
func (h Heirs) Of(values ...*ir.Value) map[*ir.Value]bool {
	reached := map[*ir.Value]bool{}
	for todo := slices.Clone(values); len(todo) > 0; {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !reached[v] {
			reached[v] = true
			todo = append(todo, h[v]...)
		}
	}
	return reached
}

// MarkedNonUniform returns the values that are computed from one that the source marked as
// differing between lanes, or nil if it marked none.
func MarkedNonUniform(m *ir.Module) map[*ir.Value]bool {
	var marked []*ir.Value
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpNonUniform {
				marked = append(marked, v)
			}
		})
	}
	if marked == nil {
		return nil
	}
	return NewHeirs(m).Of(marked...)
}
