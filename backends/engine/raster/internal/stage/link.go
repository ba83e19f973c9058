package stage

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Link joins the inputs of a stage to the outputs of the one before, and lays out the records between them.
// The later one is nil if there is no fragment stage. An input that nothing writes reads as zero, and has a
// diagnostic among those returned. Outputs share rows unless they are to stay apart, for the sanitizer to name.
func Link(from, to *Shader, apart bool) (unwritten diag.Diagnostics) {
	if to != nil {
		to.before = from
		unwritten = to.findSources()
	}
	from.layOut(to == nil || to.Stage == ir.Fragment, apart)
	return unwritten
}

func (s *Shader) findSources() diag.Diagnostics {
	unwritten, outputs := diag.List{Files: s.diags.Files}, s.before.outputs()
	report := func(in *slot, what string) {
		d := unwritten.Errorf(in.pos, "the %s stage reads %s, which the %s stage never writes",
			s.Stage, what, s.before.Stage)
		d.Code = ir.UninitializedUse.String()
	}
	for _, in := range s.inputs() {
		if in.read == 0 || !in.isPassedOn() && !s.mayBeGiven(in) {
			continue
		}
		i := slices.IndexFunc(outputs, in.matches)
		if i < 0 {
			if in.isPassedOn() && in.needed != 0 {
				report(in, in.String())
			}
			continue
		}
		out := outputs[i]
		if !areAlike(in.typ.Scalar, out.typ.Scalar) {
			if in.needed != 0 {
				s.diags.Errorf(in.pos, "%s is made of %s here, but of %s in the %s stage",
					in, in.typ.Scalar, out.typ.Scalar, s.before.Stage)
			}
			continue
		}
		if missing := in.needed &^ out.components(); missing != 0 {
			report(in, in.String()+"."+string("xyzw"[bits.TrailingZeros8(missing)]))
		}
		in.source, out.reader = out, s.Stage
		out.read |= in.read & out.components()
		out.needed |= in.needed & out.components()
	}
	return unwritten.All()
}

// isPassedOn reports whether only the stage before can give an input.
func (s *slot) isPassedOn() bool {
	switch s.Builtin {
	case ir.NoBuiltin, ir.ClipDistance, ir.CullDistance:
		return true
	}
	return s.Rate == ir.PerVertex || s.Rate == ir.PerPatch
}

// mayBeGiven reports whether the stage before can replace the pipeline's own value of an input.
func (s *Shader) mayBeGiven(in *slot) bool {
	ofPrimitive := []ir.Builtin{ir.PrimitiveID, ir.Layer, ir.ViewportIndex}
	return s.Stage == ir.Fragment && slices.Contains(ofPrimitive, in.Builtin)
}

// matches goes by semantic, and by location where a side has none.
func (s *slot) matches(out *slot) bool {
	switch {
	case (s.Rate == ir.PerPatch) != (out.Rate == ir.PerPatch):
		return false
	case s.Builtin != ir.NoBuiltin:
		return s.Builtin == out.Builtin && s.element == out.element
	case s.Semantic != "" && out.Semantic != "":
		return strings.EqualFold(s.Semantic, out.Semantic) && s.number == out.number
	}
	return out.Builtin == ir.NoBuiltin && s.Location == out.Location
}

// areAlike reports whether the words of one scalar mean something as the other.
func areAlike(a, b ir.Scalar) bool { return a.IsFloat() == b.IsFloat() && wordsIn(a) == wordsIn(b) }

// layOut gives words to each output that the next stage, the tessellator or the rasterizer reads.
func (s *Shader) layOut(isLast, apart bool) {
	for _, out := range s.outputs() {
		if s.isForPipeline(out, isLast) {
			l := s.layoutOf(out)
			l.Builtins[out.Builtin] = append(l.Builtins[out.Builtin], l.Rows)
			out.read, out.needed = out.components(), out.components()
			l.place(out, true)
		}
	}
	for _, out := range s.outputs() {
		if !s.isForPipeline(out, isLast) {
			s.layoutOf(out).place(out, apart)
		}
	}
}

func (l *Layout) place(out *slot, endsRow bool) {
	for i := range out.typ.Lanes() {
		if out.reads(i) {
			out.words[i] = l.words
			l.words += wordsIn(out.typ.Scalar)
		}
	}
	l.Rows = (l.words + 3) / 4
	if endsRow {
		l.words = 4 * l.Rows
	}
}

func (s *Shader) isForPipeline(out *slot, isLast bool) bool {
	outer, inner := s.Domain().TessFactors()
	switch out.Builtin {
	case ir.TessOuter:
		return out.element < outer
	case ir.TessInner:
		return out.element < inner
	case ir.Position, ir.PointSize, ir.ClipDistance, ir.CullDistance, ir.Layer, ir.PrimitiveIndices, ir.CullPrimitive:
		return isLast
	}
	return false
}

func (s *Shader) layoutOf(out *slot) *Layout {
	if out.isExtra() {
		return &s.Extra
	}
	return &s.Vertex
}
