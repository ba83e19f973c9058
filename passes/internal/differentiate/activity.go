package differentiate

import "github.com/slir-lang/slir/ir"

// An activity says which values of a function need a tangent. A value is varied if it depends on an
// input that has one, useful if an output depends on it, and active if both. A variable counts as one
// value, whatever is stored in it and when. So does a call, with all that it gives.
type activity struct {
	*program
	f              *ir.Func
	users, sources [][]int32 // by ID: where the derivative of a value goes, and where it comes from
	varied, useful []bool
}

// analyze takes a simplified function, and which of its parameters that are values have a tangent.
func (p *program) analyze(f *ir.Func, isInput func(i int) bool) *activity {
	n := f.NumIDs()
	a := &activity{program: p, f: f, users: make([][]int32, n), sources: make([][]int32, n)}
	var inputs, outputs []int32
	for i, param := range f.Params {
		isAddress := param.Type.Kind == ir.Pointer
		if p.ParamTangent(param) == nil {
			continue
		}
		if isAddress {
			outputs = append(outputs, param.ID)
		}
		if isAddress && param.Flags&ir.Out == 0 || !isAddress && isInput(i) {
			inputs = append(inputs, param.ID)
		}
	}
	f.Walk(func(v *ir.Value) {
		a.connect(v)
		switch {
		case v.Op == ir.OpReturn && f.ResultTangent() != nil:
			outputs = append(outputs, a.node(v.Args[0]))
		case v.Op == ir.OpCall && p.hasDerivative(v) && p.reachesCustom(v.Callee):
			inputs, outputs = append(inputs, v.ID), append(outputs, v.ID)
		}
	})
	a.varied, a.useful = reach(inputs, a.users), reach(outputs, a.sources)
	return a
}

// node returns the ID under which the tangent of a value or an address is tracked, or 0 if it can have none.
func (a *activity) node(v *ir.Value) int32 {
	switch {
	case v.Type.Kind == ir.Pointer:
		if root := a.holder(v); root != nil {
			return root.ID
		}
	case v.Op == ir.OpCall && v.Callee.ResultTangent() == nil:
	case a.TangentType(v.Type) != nil:
		return v.ID
	}
	return 0
}

func (a *activity) flow(from, to int32) {
	if from != 0 && to != 0 {
		a.users[from], a.sources[to] = append(a.users[from], to), append(a.sources[to], from)
	}
}

// connect notes where an instruction sends the derivatives of its operands.
func (a *activity) connect(v *ir.Value) {
	pairwise := func(receivers []*ir.Value) {
		for i, arg := range v.Args {
			a.flow(a.node(arg), a.node(receivers[i]))
		}
	}
	switch v.Op {
	case ir.OpLoop, ir.OpNext:
		pairwise(v.Ctl.Params)
	case ir.OpExit:
		pairwise(v.Ctl.Results)
	case ir.OpStore:
		a.flow(a.node(v.Args[1]), a.node(v.Args[0]))
	case ir.OpCall:
		if a.hasDerivative(v) {
			a.connectCall(v)
		}
	default:
		for i, arg := range v.Args {
			if a.passes(v, i) {
				a.flow(a.node(arg), a.node(v))
			}
		}
	}
}

func (a *activity) connectCall(v *ir.Value) {
	for i, param := range v.Callee.Params {
		if a.ParamTangent(param) == nil {
			continue
		}
		arg := a.node(v.Args[i])
		if param.Flags&ir.Out == 0 {
			a.flow(arg, v.ID)
		}
		if param.Type.Kind == ir.Pointer {
			a.flow(v.ID, arg)
		}
	}
}

// passes reports whether the tangent of v may depend on that of operand i.
func (p *program) passes(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.OpExtract:
		return p.TangentPart(v.Args[0].Type, v.Index()) != ir.NoField
	case ir.OpInsert:
		return i == 0 || p.TangentPart(v.Type, v.Index()) != ir.NoField
	case ir.OpConstruct:
		return p.TangentPart(v.Type, i) != ir.NoField
	}
	return rules[v.Op] != nil
}

// reach marks the nodes that the edges lead to from some.
func reach(work []int32, edges [][]int32) []bool {
	reached := make([]bool, len(edges))
	for len(work) > 0 {
		id := work[len(work)-1]
		work = work[:len(work)-1]
		if id != 0 && !reached[id] {
			reached[id], work = true, append(work, edges[id]...)
		}
	}
	return reached
}

func (a *activity) isVaried(v *ir.Value) bool { return a.varied[a.node(v)] }
func (a *activity) isUseful(v *ir.Value) bool { return a.useful[a.node(v)] }
func (a *activity) isActive(v *ir.Value) bool { return a.isVaried(v) && a.isUseful(v) }

// isActiveCall reports whether a derivative of the callee takes the place of a call.
func (a *activity) isActiveCall(v *ir.Value) bool { return a.varied[v.ID] && a.useful[v.ID] }
