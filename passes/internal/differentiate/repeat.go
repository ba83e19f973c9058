package differentiate

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// repeats tells whether code can run a second time, later, with the same result and no further effect.
type repeats struct {
	funcs   map[*ir.Func]bool
	written map[*ir.Global]bool // the private ones that a derivative may change

	hasAliases bool // a resource that is read-only may be written under another name
	// sharesArguments is set if a call passes one variable twice. Copies of two parameters may then
	// not behave as the parameters do.
	sharesArguments bool
}

func newRepeats(m *ir.Module) *repeats {
	r := &repeats{funcs: map[*ir.Func]bool{}, written: map[*ir.Global]bool{}, hasAliases: m.HasGlobal(ir.Aliased)}
	var roots []*ir.Func
	for _, d := range m.Derivatives {
		roots = append(roots, d.Func, d.Of)
		if d.Kind.IsWanted() {
			r.funcs[d.Func] = false
		}
	}
	for _, f := range analysis.NewCallGraph(roots).BottomUp {
		f.Walk(func(v *ir.Value) {
			if !v.Op.Is(ir.Writes) {
				return
			}
			var passed []*ir.Value
			for _, arg := range v.Args {
				if root := arg.Root(); root.Op == ir.OpGlobal {
					r.written[root.Global] = true
				} else if arg.Type.Kind == ir.Pointer {
					r.sharesArguments = r.sharesArguments || slices.Contains(passed, root)
					passed = append(passed, root)
				}
			}
		})
	}
	return r
}

// isConstant reports whether what lies at an address stays the same while a derivative runs.
func (r *repeats) isConstant(addr *ir.Value) bool {
	switch root := addr.Root(); root.Op {
	case ir.OpGlobal:
		if root.Type.Space == ir.Private {
			return !r.written[root.Global]
		}
	case ir.OpBufferAddr, ir.OpRawAddr:
		if !root.Args[0].Type.Resource.Writable && !r.hasAliases {
			return true
		}
	}
	return analysis.IsImmutable(addr)
}

// allows reports whether an instruction, with all that it holds and calls, can be repeated on copies of
// its local variables.
func (r *repeats) allows(v *ir.Value) bool {
	for _, region := range v.Regions() {
		if !r.allowsAll(region) {
			return false
		}
	}
	switch {
	case v.Op == ir.OpCall:
		return r.allowsFunc(v.Callee)
	case v.Op.Is(ir.Addressed):
		return v.Args[0].Type.Space == ir.Local || v.Op == ir.OpLoad && r.isConstant(v.Args[0])
	case v.Op == ir.OpImageLoad:
		return !v.Args[0].Type.Resource.Writable && !r.hasAliases
	case v.Op == ir.OpSample:
		return v.Needs() == 0
	}
	return !v.Op.Is(ir.Reads|ir.Writes|ir.Convergent) || v.Op == ir.OpOnlyFor || v.Op.Class() == ir.ClassDebug
}

func (r *repeats) allowsAll(region ir.Region) bool {
	return !slices.ContainsFunc(region, func(v *ir.Value) bool { return !r.allows(v) })
}

func (r *repeats) allowsFunc(f *ir.Func) bool {
	allowed, known := r.funcs[f]
	if !known {
		r.funcs[f] = false // what a recursive call finds
		allowed = r.allowsAll(f.Body)
		r.funcs[f] = allowed
	}
	return allowed
}
