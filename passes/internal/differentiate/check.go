package differentiate

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Check reports where a differentiable function loses a derivative by accident, whether or not anything
// asks for it. A function with a custom derivative is checked only if its body is differentiated after all.
func Check(m *ir.Module, diags *diag.List) {
	p := newProgram(m, diags)
	p.keepsPlaces = true
	for _, f := range slices.Clone(m.Funcs) {
		if f.Flags&(ir.Differentiable|ir.Library) == ir.Differentiable && !p.hasLinks(f) {
			p.analyze(p.simplify(f), func(int) bool { return true }).reportLosses(0)
		}
	}
	p.dropBarriers()
}

// reportLosses takes the call that has led to the function, which is blamed if that is not the user's.
func (a *activity) reportLosses(site diag.Pos) {
	isLibrary := a.f.Flags&ir.Library != 0
	left := map[*ir.Value]bool{} // the constructs that something leaves
	a.f.Walk(func(v *ir.Value) {
		if v.Op == ir.OpExit {
			left[v.Target()] = true
		}
	})
	a.f.Walk(func(v *ir.Value) {
		pos := v.Pos
		if isLibrary {
			pos = site
		}
		switch {
		case v.Op == ir.OpLoop && !left[v] && isEndless(v):
			a.diags.Errorf(pos, "this loop never ends, so %s has no derivative", a.f.SourceName())
		case v.Op != ir.OpCall:
			a.checkOp(v, pos)
		case a.isStore[v.Callee]:
			if a.isVaried(v.Args[0]) && !isLibrary {
				a.diags.Errorf(pos, "this stores a value that carries a derivative in a place that cannot hold one").
					Notef(0, "to drop the derivative on purpose, write detach(...)")
			}
		case !a.hasDerivative(v):
			a.checkOpaqueCall(v, pos)
		case !isLibrary && a.varied[v.ID]:
			a.checkPlaces(v)
		}
	})
}

// isEndless reports whether nothing in a loop that no exit names leads out of it.
func isEndless(loop *ir.Value) bool {
	endless := true
	loop.Ctl.Regions[0].Walk(func(v *ir.Value) {
		if v.Op == ir.OpReturn || v.Op.EndsInvocation() || v.Op == ir.OpExit && v.Target().ID < loop.ID {
			endless = false
		}
	})
	return endless
}

func (a *activity) checkOp(v *ir.Value, pos diag.Pos) {
	hasNoRule := rules[v.Op] == nil && !isStepwise(v.Op) && v.Type.Kind != ir.Pointer
	if hasNoRule && a.isUseful(v) && slices.ContainsFunc(v.Args, a.isVaried) {
		a.diags.Errorf(pos, "%s has no derivative, so that of its operand is lost here", v.Op).
			Notef(0, "to drop the derivative on purpose, write no_diff before the call")
	}
}

func (a *activity) checkOpaqueCall(v *ir.Value, pos diag.Pos) {
	if v.Flags&ir.NoDiff != 0 {
		return
	}
	takes, gives := false, a.isUseful(v)
	for i, param := range v.Callee.Params {
		if a.ParamTangent(param) != nil && !a.IsLocation(param.Type) {
			takes = takes || param.Flags&ir.Out == 0 && a.isVaried(v.Args[i])
			gives = gives || a.isUseful(v.Args[i]) && a.overwrites(v, i)
		}
	}
	if takes && gives {
		a.diags.Errorf(pos, "%s is not differentiable, so the derivatives of its arguments are lost here",
			v.Callee.SourceName()).
			Notef(0, "mark it [Differentiable], or write no_diff before the call to drop them on purpose")
	}
}

// checkPlaces makes sure that the places which a differentiable callee writes can hold its derivatives.
func (a *activity) checkPlaces(v *ir.Value) {
	for i, param := range v.Callee.Params {
		if a.mayWriteTangent(v, i) && a.holder(v.Args[i]) == nil {
			a.diags.Errorf(v.Pos, "%s writes a derivative to %s, but its argument cannot hold one",
				v.Callee.SourceName(), param.Name).Notef(0, "pass a local variable, and store that with detach(...)")
		}
	}
}
