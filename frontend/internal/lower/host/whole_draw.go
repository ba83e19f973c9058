package host

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// completeDraw selects the stages that would feed the fragment stage, unless one of them is selected already.
func (h *Boundary) completeDraw() {
	feeds := func(stage ir.Stage) bool { return stage == ir.Vertex || stage.TakesPrimitives() }
	if len(h.entries) == 0 || slices.ContainsFunc(h.entries, func(e *EntryPoint) bool { return feeds(e.Stage) }) {
		return
	}
	selected, file := len(h.entries), h.diags.Files.File(h.entries[0].Source.Pos)
	for _, f := range h.prog.Funcs {
		if feeds(ir.StageNamed(declaredStage(f))) {
			h.addEntry(f, "")
		}
	}
	if len(h.entries) > selected {
		return
	}
	for _, f := range h.prog.Funcs {
		// A header may offer vertex shaders to all that include it.
		if h.diags.Files.File(f.Pos) == file && h.looksLikeVertex(f) {
			h.addEntry(f, ir.Vertex.String())
		}
	}
}

// looksLikeVertex reports whether a function with no attributes can only be meant as a vertex shader:
//
//	float4 place(float3 at : POSITION) : SV_Position
func (h *Boundary) looksLikeVertex(f *typed.Func) bool {
	decl, isDeclared := f.Syntax.(*syntax.FuncDecl)
	if !isDeclared || f.This != nil || declaredStage(f) != "" {
		return false
	}
	gives, takes := h.isPosition(decl.Semantics, f.Result), false
	for _, p := range f.Params {
		switch isPosition := h.isPosition(p.Semantics(), p.Type); {
		case p.Mods.Has(syntax.Uniform):
		case !h.hasSemantics(p), p.Dir != typed.Out && p.Type == f.Result && p.Type.Kind == typed.Struct:
			return false
		case p.Dir == typed.Out:
			gives = gives || isPosition
		default:
			takes = true
		}
	}
	return gives && takes
}

// isPosition reports whether a value is, or has as a field, the position in clip space.
func (h *Boundary) isPosition(semantics []*syntax.Semantic, t *typed.Type) bool {
	if s := semanticOf(semantics); s != nil {
		return strings.EqualFold(s.Name, "SV_Position")
	}
	return t.Kind == typed.Struct && slices.ContainsFunc(h.prog.Fields(t), func(field *typed.Var) bool {
		return h.isPosition(field.Semantics(), field.Type)
	})
}
