package debug

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Frame is a function of the source that is running, and where it stands.
type Frame struct {
	Function string
	Pos      diag.Pos

	at    *ir.Value // the instruction, or the call under way
	scope ir.ScopeID
}

// SettleScopes gives a scope to exactly the instructions of the source's functions, as Frames needs. One that
// has none takes that of the one before. The code that hands an entry point its inputs loses its own.
func SettleScopes(m *ir.Module) {
	for _, f := range m.Funcs {
		isWrapper := false
		f.Walk(func(v *ir.Value) {
			callsInPlace := v.Op == ir.OpCall && v.Pos == f.Pos && v.Callee.Pos == f.Pos
			isWrapper = isWrapper || callsInPlace
		})
		var scope ir.ScopeID
		f.Walk(func(v *ir.Value) {
			if isWrapper {
				v.Scope = 0
			} else if v.Scope == 0 && f.Flags&ir.Library == 0 {
				v.Scope = scope
			}
			scope = v.Scope
		})
	}
}

// Frames returns the functions of the source that an instruction stands in under these calls, innermost
// first. Those that have been inlined are among them.
func Frames(d *ir.Debug, calls []*ir.Value, v *ir.Value) (frames []Frame) {
	for _, at := range slices.Backward(append(slices.Clip(calls), v)) {
		for pos, scope := at.Pos, at.Scope; scope != 0; {
			function := d.Frame(scope)
			frames = append(frames, Frame{d.Scopes[d.Source(function)].Function, pos, at, scope})
			pos, scope = d.Scopes[function].Pos, d.Scopes[function].Parent
		}
	}
	return frames
}

// callsBelow returns how many frames one stack has fewer than another, if its innermost is among those.
func callsBelow(frames, origin []Frame) (n int, isAmong bool) {
	n = len(origin) - len(frames)
	if n < 0 || len(frames) == 0 {
		return 0, false
	}
	isSame := func(a, b Frame) bool { return a.Pos == b.Pos }
	return n, frames[0].Function == origin[n].Function && slices.EqualFunc(frames[1:], origin[n+1:], isSame)
}

// debugOpsAbove returns those of the source's locals that have run whenever an instruction does, in order.
func (k *kernel) debugOpsAbove(at *ir.Value) []*ir.Value {
	if ops, isKnown := k.inSight[at]; isKnown {
		return ops
	}
	var search func(r ir.Region, above []*ir.Value)
	search = func(r ir.Region, above []*ir.Value) {
		for _, v := range r {
			if v == at {
				k.inSight[at] = slices.Clone(above)
			}
			if v.Op.Class() == ir.ClassDebug && k.marks[v.Imm].kind == noMark {
				above = append(above, v)
			}
			for _, inner := range v.Regions() {
				search(inner, above)
			}
		}
	}
	for _, f := range k.Funcs {
		search(f.Body, nil)
	}
	return k.inSight[at]
}
