package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// SplitHull makes two functions of each hull stage, as D3D wants. The entry point keeps what comes
// before the patch_barrier, and writes only its control point. A new one, marked PatchFunctionOf,
// runs once, and does what the invocations did for the patch, one after the other. It computes anew
// whatever it needs from before the barrier.
func SplitHull(m *ir.Module, diags *diag.List) {
	isSplit := map[string]bool{}
	for _, f := range m.Entries() {
		isSplit[f.Entry.Mode(ir.PatchFunctionOf).Text] = true
	}
	for _, f := range m.Entries() {
		if f.Entry.Stage == ir.Hull && !f.Entry.HasMode(ir.PatchFunctionOf) && !isSplit[f.Entry.Name] {
			Outputs(m, diags)
			s := hullSplitter{diags: diags, entry: f}
			s.split()
		}
	}
}

type hullSplitter struct {
	diags   *diag.List
	entry   *ir.Func
	effects analysis.Effects
}

func (s *hullSplitter) split() {
	f, m := s.entry, s.entry.Module
	reached := analysis.NewCallGraph([]*ir.Func{f})
	mustInline := func(g *ir.Func) bool { return reached.Contains(g) && isOutward(s.effects.OfFunc(g)) }
	optimize.Inline(m, optimize.InlinePolicy{Required: mustInline}, nil)

	barrier := slices.IndexFunc(f.Body, func(v *ir.Value) bool { return v.Op == ir.OpPatchBarrier })
	if barrier < 0 {
		barrier = len(f.Body) - 1
	}
	share := s.shareOfPatch(barrier)
	s.addPatchFunction(share)

	rest := slices.Clone(f.Body[:barrier])
	f.Build(func(b *ir.Builder) {
		for _, v := range rest {
			b.Append(v)
		}
		b.Return()
	})
	s.leaveOut(f, func(v *ir.Value) bool { return s.accesses(f, v, ir.PerPatch) })
	for i := len(f.Params) - 1; i >= 0; i-- {
		if f.Entry.Varyings[i].Rate == ir.PerPatch {
			f.Params, f.Entry.Varyings = slices.Delete(f.Params, i, i+1), slices.Delete(f.Entry.Varyings, i, i+1)
		}
	}
}

// isOutward reports whether code with this effect cannot simply be run a second time.
func isOutward(e analysis.Effect) bool { return e.Other || (e.Reads|e.Writes)&ir.SharedSpaces != 0 }

// accesses reports whether v, in the entry point or a copy of it, loads or stores an output of a rate.
func (s *hullSplitter) accesses(f *ir.Func, v *ir.Value, rate ir.Rate) bool {
	if !v.Op.Is(ir.Addressed) || !v.Args[0].IsOutput() {
		return false
	}
	i := slices.Index(f.Params, v.Args[0].Root())
	return i >= 0 && s.entry.Entry.Varyings[i].Rate == rate
}

// shareOfPatch returns a function that does what one invocation does for the patch.
func (s *hullSplitter) shareOfPatch(barrier int) *ir.Func {
	f := s.entry
	share := f.Module.NewFunc(f.Name+".share", f.Result)
	share.Pos = f.Pos
	copier := ir.NewCopier(f, share)
	share.Params, share.Body = copier.Region(f.Params), copier.Region(f.Body)

	done := map[*ir.Value]bool{} // by the function for control points
	share.Body[:barrier].Walk(func(v *ir.Value) {
		done[v] = s.accesses(share, v, ir.PerVertex) || isOutward(s.effects.Of(v))
	})
	share.Walk(func(v *ir.Value) {
		switch {
		case v.Op == ir.OpPatchBarrier && v != share.Body[barrier]:
			s.diags.Unsupportedf(v.Pos, "in HLSL, a hull stage with several barriers, or one in control flow")
		case v.Op == ir.OpPatchBarrier:
			done[v] = true
		case v.Op == ir.OpStore && s.accesses(share, v, ir.PerVertex) && !done[v]:
			s.diags.Unsupportedf(v.Pos, "in HLSL, writing a control point after the hull stage's barrier")
		}
	})
	s.leaveOut(share, func(v *ir.Value) bool { return done[v] })
	return share
}

// leaveOut removes instructions that belong to the other function, and reports if f needs the result of one.
func (s *hullSplitter) leaveOut(f *ir.Func, isForeign func(*ir.Value) bool) {
	foreign := map[*ir.Value]bool{}
	f.Walk(func(v *ir.Value) { foreign[v] = isForeign(v) })
	missing := map[*ir.Value]bool{}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		switch {
		case !foreign[v]:
			b.Keep(v)
		case v.Type.Kind != ir.Void:
			standIn := b.Load(b.Var("", v.Type))
			missing[standIn] = true
			v.ReplaceWith(standIn)
		}
	})

	var o optimize.Optimizer
	o.Start(f.Module)
	o.DeadCode(f)
	f.Walk(func(v *ir.Value) {
		if missing[v] {
			s.diags.Unsupportedf(v.Pos, "in HLSL, a value that both a control point and the patch constants need")
		}
	})
}

// addPatchFunction adds the entry point that runs share for each control point. Most do nothing
// for the patch, and fold away.
func (s *hullSplitter) addPatchFunction(share *ir.Func) {
	f, m := s.entry, s.entry.Module
	patch := m.NewFunc(f.Entry.Name+"_patch", f.Result)
	patch.Pos = f.Pos
	patch.Entry = &ir.Entry{Name: patch.Name, Stage: ir.Hull, Modes: f.Entry.Modes}
	patch.Entry.AddMode(ir.Mode{Kind: ir.PatchFunctionOf, Text: f.Entry.Name})
	args := make([]*ir.Value, len(f.Params))
	for i, v := range f.Entry.Varyings {
		if v.Builtin != ir.InvocationID {
			args[i] = patch.AddParam(f.Params[i].Name, f.Params[i].Type)
			patch.Entry.Varyings = append(patch.Entry.Varyings, v)
		}
	}

	id, rounds := slices.Index(args, nil), 1
	if id >= 0 && !onlyFirstActs(share, share.Params[id]) {
		rounds = f.Entry.Mode(ir.OutputVertices).N
	}
	patch.Build(func(b *ir.Builder) {
		for point := range rounds {
			if id >= 0 {
				args[id] = b.Uint(point)
			}
			b.Call(share, args...)
		}
		b.Return()
	})
	if optimize.Inline(m, optimize.InlinePolicy{Required: func(g *ir.Func) bool { return g == share }}, nil) == nil {
		s.diags.Unsupportedf(f.Pos, "in HLSL, a hull stage that is this large")
	}

	var o optimize.Optimizer
	o.Start(m)
	o.Number(patch)
	o.DeadCode(patch)
}

// onlyFirstActs reports whether all that f does for the patch is inside "if (id == 0)".
func onlyFirstActs(f *ir.Func, id *ir.Value) bool {
	var effects analysis.Effects
	acts := false
	visit := func(v *ir.Value) {
		e := effects.Of(v)
		acts = acts || isOutward(e) || e.Writes.Has(ir.Output)
	}
	for i, v := range f.Body {
		if v.Op == ir.OpIf && v.Args[0].Op == ir.OpEq && v.Args[0].Args[0] == id && v.Args[0].Args[1].IsZero() {
			v.Ctl.Regions[1].Walk(visit)
		} else {
			f.Body[i : i+1].Walk(visit)
		}
	}
	return !acts
}
