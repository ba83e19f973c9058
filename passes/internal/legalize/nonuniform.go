package legalize

import "github.com/slir-lang/slir/ir"

// spreadNonUniform marks each index into an array of resources that is computed from a marked
// value, through calls, loops and variables. The targets look only at the index itself.
func spreadNonUniform(m *ir.Module) {
	var marked []*ir.Value
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpNonUniform {
				marked = append(marked, v)
			}
		})
	}
	if marked == nil {
		return
	}
	differs, heirs := map[*ir.Value]bool{}, heirsOf(m)
	for len(marked) > 0 {
		v := marked[len(marked)-1]
		marked = marked[:len(marked)-1]
		if !differs[v] {
			differs[v] = true
			marked = append(marked, heirs[v]...)
		}
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			choosesHandle := v.Op == ir.OpElemAddr && v.Type.Space == ir.Handle
			if choosesHandle && differs[v.Args[1]] && v.Args[1].Op != ir.OpNonUniform {
				v.Args[1] = b.Op(ir.OpNonUniform, v.Args[1])
			}
			b.Keep(v)
		})
	}
}

// heirsOf returns, for each value, those that may be computed from it. The address of a variable
// stands for what it holds.
func heirsOf(m *ir.Module) map[*ir.Value][]*ir.Value {
	heirs, returned := map[*ir.Value][]*ir.Value{}, map[*ir.Func]*ir.Value{}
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
