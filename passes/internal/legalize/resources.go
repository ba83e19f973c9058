package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Resources makes the resource of every access evident, as shader targets demand. Afterwards
// no function takes or returns a handle, or a pointer outside local memory; no variable,
// aggregate, select or result holds a handle; and each handle is a load of a global or of an
// element of one, or the sampler of that, or else a new_query or a scene_at.
//
// It copies or inlines the functions in the way, and promotes the variables. A choice that
// remains until run time becomes a choice of index, or a switch around each use.
func Resources(m *ir.Module, diags *diag.List) {
	spreadNonUniform(m)
	defer spreadNonUniform(m) // over the indices of arrays that were local
	inlineStaticQueries(m, diags)
	if slices.ContainsFunc(m.Funcs, passesResources) {
		specializeResources(m)
		optimize.Inline(m, optimize.InlinePolicy{Required: passesResources}, nil)
		reportCalls(m, diags)
		if diags.HasErrors() {
			return
		}
		m.Funcs = slices.DeleteFunc(m.Funcs, passesResources)
	}
	if slices.ContainsFunc(m.Globals, hidesHandle) {
		optimize.Localize(m)
	}
	unclear := unclearFuncs(m.Funcs)
	var o optimize.Optimizer
	// Folding can make an index constant, and so let a second round split an array.
	for round := 0; round < 2 && unclear != nil; round++ {
		for _, f := range unclear {
			o.SplitWhere(f, (*ir.Type).HoldsHandle)
			o.PromoteWhere(f, (*ir.Type).HoldsHandle)
			o.Unpack(f)
			o.Fold(f)
			o.DeadCode(f)
			o.Narrow(f)
		}
		unclear = unclearFuncs(unclear)
	}
	for _, f := range unclear {
		f.Walk(func(v *ir.Value) {
			if (v.Op == ir.OpExit || v.Op == ir.OpLoop) && slices.ContainsFunc(v.Args, isPointer) {
				diags.Unsupportedf(v.Pos, "a choice between references at run time")
			}
		})
	}
	if !diags.HasErrors() && (unclear != nil || slices.ContainsFunc(m.Globals, hidesHandle)) {
		encodeHandles(m, unclear)
		for _, f := range unclear {
			o.Fold(f)
			o.DeadCode(f)
		}
	}
}

func isPointer(v *ir.Value) bool { return v.Type.Kind == ir.Pointer }

func hidesHandle(g *ir.Global) bool { return g.Space() != ir.Handle && g.Type().HoldsHandle() }

// passesResources reports whether f's signature is one that shader targets refuse.
func passesResources(f *ir.Func) bool {
	returnsOne := f.Result.Kind == ir.Pointer || isResource(f.Result)
	takesOne := slices.ContainsFunc(f.Params, func(p *ir.Value) bool { return isResource(p.Type) })
	return f.Entry == nil && (returnsOne || takesOne)
}

// isResource reports whether t holds a handle, or points to one or outside local memory.
func isResource(t *ir.Type) bool {
	return t.HoldsHandle() || t.Kind == ir.Pointer && (t.Space != ir.Local || t.Elem.HoldsHandle())
}

// reportCalls reports the calls that should have been inlined.
func reportCalls(m *ir.Module, diags *diag.List) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpCall && passesResources(v.Callee) {
				diags.Unsupportedf(v.Pos,
					"passing resources to %s, which is recursive or too large to inline everywhere", v.Callee.Name)
			}
		})
	}
}

// unclearFuncs returns the functions in which a handle or a pointer passes through other values.
func unclearFuncs(funcs []*ir.Func) (unclear []*ir.Func) {
	for _, f := range funcs {
		all := true
		f.Walk(func(v *ir.Value) { all = all && isClear(v) })
		if !all {
			unclear = append(unclear, f)
		}
	}
	return unclear
}

func isClear(v *ir.Value) bool {
	carries := v.Op == ir.OpExit || v.Op == ir.OpLoop || v.Op == ir.OpStore
	for _, arg := range v.Args {
		hidesResource := arg.Type.HoldsHandle() && (carries || !isEvident(arg))
		hidesAddress := isPointer(arg) && carries && v.Op != ir.OpStore
		if hidesResource || hidesAddress {
			return false
		}
	}
	if isPointer(v) {
		return v.Type.Space == ir.Handle || !v.Type.Elem.HoldsHandle()
	}
	return !v.Type.HoldsHandle() || isEvident(v)
}

// isEvident reports whether v is one handle, straight from its global or from the op that makes it.
func isEvident(v *ir.Value) bool {
	if v.Op == ir.OpNewQuery || v.Op == ir.OpSceneAt {
		return true
	}
	if v.Op == ir.OpSamplerOf {
		v = v.Args[0]
	}
	return v.Op == ir.OpLoad && v.Type.IsHandle() && v.Args[0].Type.Space == ir.Handle
}
