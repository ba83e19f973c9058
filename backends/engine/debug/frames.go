package debug

import (
	"slices"
	"strings"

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

// SpreadScopes gives each instruction that has no scope that of the one before, so that Frames can tell it.
func SpreadScopes(m *ir.Module) {
	for _, f := range m.Funcs {
		var scope ir.ScopeID
		f.Walk(func(v *ir.Value) {
			if v.Scope == 0 && f.Flags&ir.Library == 0 {
				v.Scope = scope
			}
			scope = v.Scope
		})
	}
}

// isInSource leaves out the library, a kernel's own code, and the code that calls an entry point's function.
func isInSource(d *ir.Debug, s ir.ScopeID) bool {
	frame := d.Frame(s)
	return frame != 0 && !strings.HasSuffix(d.Scopes[d.Source(frame)].Function, ".entry")
}

// Frames returns the functions of the source that an instruction stands in under these calls, innermost
// first. Those that have been inlined are among them.
func Frames(d *ir.Debug, calls []*ir.Value, v *ir.Value) (frames []Frame) {
	for _, at := range slices.Backward(append(slices.Clip(calls), v)) {
		for pos, scope := at.Pos, at.Scope; scope != 0; {
			function := d.Frame(scope)
			if isInSource(d, scope) {
				frames = append(frames, Frame{d.Scopes[d.Source(function)].Function, pos, at, scope})
			}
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
