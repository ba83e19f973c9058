package host

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An EntryPoint is a function that the host calls, through a wrapper that fits it to the pipeline.
type EntryPoint struct {
	Source *typed.Func
	Stage  ir.Stage
	Func   *ir.Func // the wrapper
}

// stageMarks lists the attributes that give a function's stage away, in the order to try them.
var stageMarks = [...]struct {
	attribute typed.AttrKind
	stage     ir.Stage
}{
	{typed.AttrMaxVertexCount, ir.Geometry},
	{typed.AttrPatchConstantFunc, ir.Hull},
	{typed.AttrDomain, ir.Domain},
	{typed.AttrOutputTopology, ir.Mesh},
	{typed.AttrNumThreads, ir.Compute},
}

// declaredStage returns the name of the stage that the attributes of f give it, or "".
func declaredStage(f *typed.Func) string {
	if a := f.Attrs.Find(typed.AttrShader); a != nil {
		return strings.ToLower(a.Text())
	}
	for _, mark := range stageMarks {
		if f.Attrs.Has(mark.attribute) {
			return mark.stage.String()
		}
	}
	return ""
}

// IsOtherStage reports whether f is an entry point of a stage that slir does not compile.
func IsOtherStage(f *typed.Func) bool {
	stage := ir.StageNamed(declaredStage(f))
	return stage != ir.NoStage && !stage.Info().Compiled
}

func (h *Boundary) selectEntries() {
	for _, want := range h.opts.Entries {
		if f := h.findEntry(want.Name); f != nil {
			h.addEntry(f, cmp.Or(want.Stage, h.opts.Stage))
		}
	}
	switch {
	case len(h.opts.Entries) > 0 || h.opts.Function != "":
	case h.opts.Tests:
		h.selectTests()
	default:
		h.selectMarked()
	}
	if h.opts.WholeDraw {
		h.completeDraw()
	}
}

// selectMarked selects the functions that say they are entry points or, given a stage, main.
func (h *Boundary) selectMarked() {
	var marked []*typed.Func
	var main *typed.Func
	for _, f := range h.prog.Funcs {
		stage := declaredStage(f)
		if stage != "" && h.opts.Stage != "" && ir.StageNamed(stage) != ir.StageNamed(h.opts.Stage) {
			continue
		}
		if stage != "" {
			marked = append(marked, f)
		}
		if f.Name == "main" && f.Outer == nil {
			main = f
		}
	}
	if main != nil && h.opts.Stage != "" && (marked == nil || h.convention().stageMeansMain) {
		h.addEntry(main, h.opts.Stage)
		return
	}
	for _, f := range marked {
		switch {
		case !IsOtherStage(f) || len(marked) == 1:
			h.addEntry(f, "")
		case h.opts.CheckAll:
			h.diags.Warnf(f.Pos, "skipped-entry", "not supported: the %s stage, so %s is left out",
				declaredStage(f), f.Name)
		default:
			h.diags.Unsupportedf(f.Pos, "the %s stage of %s; choose the other entry points with -entry",
				declaredStage(f), f.Name)
		}
	}
}

func (h *Boundary) findEntry(name string) *typed.Func {
	dotted := strings.ReplaceAll(name, "::", ".")
	var found []*typed.Func
	var names []string
	for _, f := range h.prog.Funcs {
		if f.This != nil {
			continue
		}
		names = append(names, f.Name)
		if f.Name == name || f.Outer != nil && f.QualifiedName() == dotted {
			found = append(found, f)
		}
	}
	// Of several, prefer one that says it is an entry point, and then one outside namespaces.
	for _, keep := range [...]func(*typed.Func) bool{
		func(f *typed.Func) bool { return declaredStage(f) != "" },
		func(f *typed.Func) bool { return f.QualifiedName() == dotted },
	} {
		if slices.ContainsFunc(found, keep) {
			found = slices.DeleteFunc(found, func(f *typed.Func) bool { return !keep(f) })
		}
	}
	switch len(found) {
	case 0:
		if generic := h.findGeneric(name); generic != nil {
			h.diags.Unsupportedf(generic.Pos(), "a generic entry point; call it from one that is not")
			return nil
		}
		h.diags.Errorf(0, "there is no function %s to be the entry point%s",
			name, diag.Suggest(name, slices.Values(names)))
		return nil
	case 1:
		return found[0]
	}
	h.diags.Errorf(found[1].Pos, "the entry point %s is overloaded", name).Notef(found[0].Pos, "here is another")
	return nil
}

// findGeneric returns the generic function that a name, perhaps with arguments, stands for, or nil.
func (h *Boundary) findGeneric(name string) *syntax.FuncDecl {
	name, _, _ = strings.Cut(name, "<")
	for _, file := range h.prog.Files {
		for _, d := range file.Decls {
			if f, ok := d.(*syntax.FuncDecl); ok && f.Name == name && f.Generics != nil {
				return f
			}
		}
	}
	return nil
}

func (h *Boundary) addEntry(f *typed.Func, asked string) {
	declared := declaredStage(f)
	if asked != "" && !f.Attrs.Has(typed.AttrShader) {
		declared = ""
	}
	name := cmp.Or(asked, declared)
	stage := ir.StageNamed(name)
	isNamesake := func(e *EntryPoint) bool { return e.Source.Name == f.Name && e.Stage == stage }
	switch {
	case name == "":
		h.diags.Errorf(f.Pos, `nothing tells the stage of %s: give it [shader("...")], or pass -stage`, f.Name)
	case stage == ir.NoStage:
		h.diags.Errorf(f.Pos, "%q is no stage, such as compute, vertex, fragment or mesh", name)
	case !stage.Info().Compiled:
		h.diags.Unsupportedf(f.Pos, "the %s stage", name)
	case declared != "" && ir.StageNamed(declared) != stage:
		h.diags.Errorf(f.Pos, "%s is declared for the %s stage, not for the %s stage", f.Name, declared, name)
	case f.This != nil || f.Throws != nil:
		h.diags.Errorf(f.Pos, "an entry point cannot be a method, or throw")
	case slices.ContainsFunc(h.entries, func(e *EntryPoint) bool { return e.Source == f }):
	case slices.ContainsFunc(h.entries, isNamesake):
		h.diags.Errorf(f.Pos,
			"another entry point of the %s stage is named %s too; rename one, or choose it with -entry", stage, f.Name)
	default:
		h.entries = append(h.entries, &EntryPoint{Source: f, Stage: stage})
	}
}

// IsUniform reports whether the host gives a parameter of an entry point, and not the pipeline.
func (h *Boundary) IsUniform(e *EntryPoint, p *typed.Var) bool {
	if p.Mods.Has(syntax.Uniform) && semanticOf(p.Semantics()) == nil || isPushed(p) || h.HoldsResource(p.Type) {
		return true
	}
	// A compute or amplification stage has no inputs but its system values.
	isPlain := p.Dir == typed.In && !h.hasSemantics(p) && !h.isDrawn(p)
	return (e.Stage == ir.Compute || e.Stage == ir.Amplification) && !h.convention().needsSemantics && isPlain
}

func (h *Boundary) hasSemantics(v *typed.Var) bool {
	return semanticOf(v.Semantics()) != nil ||
		v.Type.Kind == typed.Struct && slices.ContainsFunc(h.prog.Fields(v.Type), h.hasSemantics)
}
