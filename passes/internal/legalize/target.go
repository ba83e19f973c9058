package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// ChooseTarget keeps the code that is for a target, and for the stage of each entry point.
// Afterwards no compiled_for or only_for is left. Inline SPIR-V stands in entry points alone, where
// it can name their modes and inputs, and is reported if the target is another.
func ChooseTarget(m *ir.Module, target string, diags *diag.List) {
	if !m.MayHaveInlineSPIRV() {
		return
	}
	for _, f := range m.Funcs {
		decide(f, ir.IsTarget, func(name string) bool { return name == target })
	}
	ChooseStages(m, diags)
	if !slices.ContainsFunc(m.Funcs, isForTarget) && !m.HasOpaques() {
		return
	}
	optimize.DeadGlobals(m)
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op != ir.OpOnlyFor {
				b.Keep(v)
			} else if f.Entry != nil && !slices.ContainsFunc(m.Names(v), namesStageOf(f)) {
				diags.Errorf(v.Pos, "this has no case for the %s stage of %s", f.Entry.Stage, f.Entry.Name)
			}
		})
	}
	if target != ir.TargetSPIRV {
		refuseSPIRV(m, target, diags)
	}
}

// ChooseStages moves what is for some stages or targets into the entry points, and keeps the code
// that is for the stage of each.
func ChooseStages(m *ir.Module, diags *diag.List) {
	if !m.MayHaveInlineSPIRV() || !slices.ContainsFunc(m.Funcs, isForTarget) {
		return
	}
	inlineReaching(m, diags, "code for one target or stage", func(v *ir.Value) bool {
		return v.Op.Class() == ir.ClassTarget
	})
	for _, f := range m.Funcs {
		decide(f, func(name string) bool { return !ir.IsTarget(name) }, namesStageOf(f))
	}
}

func isForTarget(f *ir.Func) bool {
	return hasInstruction(f, func(v *ir.Value) bool { return v.Op.Class() == ir.ClassTarget })
}

func namesStageOf(f *ir.Func) func(string) bool {
	return func(name string) bool { return f.Entry != nil && ir.StageNamed(name) == f.Entry.Stage }
}

// decide answers each compiled_for whose names are of one sort, and drops the code that it rules out.
func decide(f *ir.Func, isOfSort, holds func(name string) bool) {
	asks := func(v *ir.Value) bool { return v.Op == ir.OpCompiledFor && isOfSort(f.Module.Names(v)[0]) }
	if !hasInstruction(f, asks) {
		return
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if asks(v) {
			v.ReplaceWith(b.Bool(slices.ContainsFunc(b.Names(v), holds)))
		} else {
			b.Keep(v)
		}
	})
	var o optimize.Optimizer
	o.Start(f.Module)
	o.Fold(f)
	o.DeadCode(f)
}

// refuseSPIRV reports the assembly and the opaque types that a target other than SPIR-V is left with.
func refuseSPIRV(m *ir.Module, target string, diags *diag.List) {
	where := "on the CPU"
	if target == ir.TargetHLSL {
		where = "in HLSL"
	}
	seen := map[*ir.Type]bool{}
	var checkType func(at diag.Pos, t *ir.Type)
	checkType = func(at diag.Pos, t *ir.Type) {
		if t == nil || seen[t] {
			return
		}
		seen[t] = true
		if t.Kind == ir.Opaque {
			diags.Unsupportedf(at, "a type of inline SPIR-V %s", where)
		}
		checkType(at, t.Elem)
		for _, f := range t.Fields {
			checkType(at, f.Type)
		}
	}
	for _, g := range m.Globals {
		checkType(g.Pos, g.Type())
	}
	for _, f := range m.Funcs {
		checkType(f.Pos, f.Result)
		for _, p := range f.Params {
			checkType(f.Pos, p.Type)
		}
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpSPIRV {
				diags.Unsupportedf(v.Pos, "inline SPIR-V%s %s", mainOpcode(m, v), where)
				return
			}
			for _, x := range append(slices.Clip(v.Args), v) {
				checkType(v.Pos, x.Type)
			}
		})
	}
}

// mainOpcode names the last instruction of an assembly, in parentheses, so that a user can tell
// which built-in function brought it.
func mainOpcode(m *ir.Module, v *ir.Value) string {
	code, _ := spv.Assemble(m.Text(v), len(v.Args))
	if len(code) == 0 {
		return ""
	}
	return " (" + code[len(code)-1].Op.Term().Name + ")"
}
