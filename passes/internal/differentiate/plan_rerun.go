package differentiate

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A rerun is what the reverse half needs to run a call or a loop again.
type rerun struct {
	inputs []*ir.Value // the values and addresses from outside it
	copies []snapshot  // of the variables among those that change later
}

// A snapshot holds a variable as it was.
type snapshot struct {
	of *ir.Value
	slot
}

// inputsOf returns the operands that a call or a loop takes from outside, but for tangents and out arguments.
func (p *plan) inputsOf(unit *ir.Value) []*ir.Value {
	return outerOperands(unit, func(user *ir.Value, i int) bool {
		isOut := user == unit && unit.Op == ir.OpCall && unit.Callee.Params[i].Flags&ir.Out != 0
		return !isLinear(user) && !isLinear(user.Args[i]) && !isOut
	})
}

// outerOperands returns, once each, the operands in an instruction that are defined before it and pass a test.
func outerOperands(unit *ir.Value, keep func(user *ir.Value, i int) bool) (operands []*ir.Value) {
	seen := map[*ir.Value]bool{}
	ir.Region{unit}.Walk(func(v *ir.Value) {
		for i, arg := range v.Args {
			if arg.ID != 0 && arg.ID < unit.ID && !seen[arg] && keep(v, i) {
				seen[arg], operands = true, append(operands, arg)
			}
		}
	})
	return operands
}

func isLocalAddress(v *ir.Value) bool { return v.Type.Kind == ir.Pointer && v.Type.Space == ir.Local }

func (p *plan) canRerun(unit *ir.Value, inputs []*ir.Value) bool {
	var params []*ir.Value
	for _, x := range inputs {
		if root := x.Root(); isLocalAddress(x) && root.Op == ir.OpParam && !slices.Contains(params, root) {
			params = append(params, root)
		}
	}
	mayOverlap := p.repeats.sharesArguments && len(params) > 1
	return !mayOverlap && p.repeats.allows(unit)
}

func (p *plan) rerun(unit *ir.Value, inputs []*ir.Value, in *frame) {
	again := &rerun{inputs: inputs}
	p.reruns[unit] = again
	for _, x := range inputs {
		root := x.Root()
		if !isLocalAddress(x) || p.isFinalAt(root, unit) {
			p.need(x, lookahead)
			continue
		}
		for ; x != root; x = x.Args[0] {
			p.needOperands(x.Args[1:])
		}
		if !slices.ContainsFunc(again.copies, func(s snapshot) bool { return s.of == root }) {
			again.copies = append(again.copies, snapshot{root, in.add(root.Name, root.Type.Elem)})
		}
	}
}
