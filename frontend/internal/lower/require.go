package lower

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// [require(spirv, fragment)] limits a function to some targets and stages. Each such attribute is an
// alternative, and all that one names must hold. A name such as vertex_fragment is a choice itself.
// Other capabilities, such as sm_6_6, limit nothing: the code shows what it needs of a device.

var targetNames = [...]string{"hlsl", "glsl", "spirv", "cpp", "c", "cuda", "metal", "wgsl", "llvm"}

// checkRequirements reports the functions that an entry point calls, though they are not for it.
func (l *lowerer) checkRequirements(entries []*host.EntryPoint) {
	var limited [ir.NumStages]map[*ir.Func]*typed.Func // once for a stage, since a file of tests has thousands
	for _, e := range entries {
		if limited[e.Stage] == nil {
			limited[e.Stage] = l.ruledOut(e.Stage)
		}
		l.reportRuledOut(e.Func, limited[e.Stage])
	}
}

func (l *lowerer) ruledOut(stage ir.Stage) map[*ir.Func]*typed.Func {
	limited := map[*ir.Func]*typed.Func{}
	for _, inst := range l.made {
		if !l.meetsRequirements(inst.f, stage) {
			limited[inst.ir] = inst.f
		}
	}
	return limited
}

func (l *lowerer) reportRuledOut(entry *ir.Func, limited map[*ir.Func]*typed.Func) {
	if len(limited) == 0 {
		return
	}
	for reached, i := []*ir.Func{entry}, 0; i < len(reached); i++ {
		reached[i].Walk(func(v *ir.Value) {
			if v.Op != ir.OpCall || slices.Contains(reached, v.Callee) {
				return
			}
			reached = append(reached, v.Callee)
			if f := limited[v.Callee]; f != nil {
				l.diags.Errorf(entry.Pos, "%s uses %s, whose [require] rules out this target or the %s stage",
					entry.Entry.Name, f.QualifiedName(), entry.Entry.Stage).
					Notef(f.Pos, "it is declared here")
			}
		})
	}
}

// meetsRequirements reports whether f, and the types around it, may be used in a stage of this target.
func (l *lowerer) meetsRequirements(f *typed.Func, stage ir.Stage) bool {
	for d := &f.DeclHead; d != nil; d = d.Outer {
		allows := func(a typed.Attr) bool {
			rulesOut := func(name syntax.Expr) bool { return !l.hasCapability(name, stage) }
			return a.Kind == typed.AttrRequire && !slices.ContainsFunc(a.Syntax.Args, rulesOut)
		}
		if d.Attrs.Has(typed.AttrRequire) && !slices.ContainsFunc(d.Attrs, allows) {
			return false
		}
	}
	return true
}

// hasCapability reports false for a choice of stages or targets that leaves ours out. Only SPIR-V
// counts as a target: other output is made from one module that serves them all.
func (l *lowerer) hasCapability(name syntax.Expr, stage ir.Stage) bool {
	id, ok := name.(*syntax.Ident)
	if !ok {
		return true
	}
	choices := strings.Split(id.Name, "_")
	isNoStage := func(word string) bool { return ir.StageNamed(word) == ir.NoStage }
	isNoTarget := func(word string) bool { return !slices.Contains(targetNames[:], word) }
	switch {
	case !slices.ContainsFunc(choices, isNoStage):
		return slices.ContainsFunc(choices, func(word string) bool { return ir.StageNamed(word) == stage })
	case !slices.ContainsFunc(choices, isNoTarget):
		return !l.opts.SPIRV || slices.Contains(choices, "spirv")
	}
	return true
}
