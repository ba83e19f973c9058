package host

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// ResourceType returns the IR type of a built-in type, or nil if it is the struct of its fields.
//
// As a value, a block is its contents. They never change, so a copy serves as well as a handle,
// and a function need not care whether the host pushes them or splits them over several bindings.
func (h *Boundary) ResourceType(t *typed.Type) *ir.Type {
	switch r := t.Builtin().Info().Resource; {
	case t.IsBlock(), t.Is(typed.Atomic):
		return h.lowering.TypeOf(t.Args[0])
	case t.Is(typed.ResourceSlot), t.Is(typed.SamplerSlot):
		return h.m.Number(ir.U32)
	case t.Is(typed.DescriptorHandle):
		return h.m.Vector(ir.U32, 2)
	case t.Family() == typed.SamplerFamily, t.HoldsSamplers():
		return h.m.Sampler(t.Is(typed.SamplerComparisonState))
	case t.Is(typed.Scene):
		return h.m.Scene()
	case t.Is(typed.Query):
		return h.m.Query()
	case t.Is(typed.Texture):
		return h.imageType(t, t.Texture())
	case t.Family() == typed.ImageFamily:
		return h.imageType(t, r)
	case t.Is(typed.StorageBlock):
		return h.storageBlockType(t)
	case t.Family() != typed.BufferFamily:
		return nil
	case r.Buffer == ir.Raw:
		return h.m.Buffer(ir.Raw, nil, r.Writable)
	default:
		elems := h.m.Array(h.lowering.TypeOf(t.Args[0]), ir.Unsized)
		if h.HasByteBools(t) {
			elems = h.WithByteBools(elems)
		}
		return h.m.Buffer(ir.Structured, h.layOutIn(t, elems, h.ruleOf(t, ir.Structured)), r.Writable)
	}
}

// isResource reports whether the host binds t as one descriptor.
func (h *Boundary) isResource(t *typed.Type) bool {
	if t.IsOpaque() {
		return h.lowering.TypeOf(t).Definition.Size == 0
	}
	return t.IsBuiltin() && !t.IsBlock() && h.lowering.TypeOf(t).IsHandle()
}

// imageType returns the image whose texels hold the scalars of t's first argument, bools as u32.
func (h *Boundary) imageType(t *typed.Type, r ir.Resource) *ir.Type {
	texel := h.lowering.TypeOf(t.Args[0])
	first := texel
	for first.Kind != ir.Number && first.NumParts() > 0 {
		first = first.Part(0)
	}
	scalar := first.Scalar
	if scalar == ir.Bool || scalar == ir.NoScalar {
		scalar = ir.U32
	}
	return h.m.Image(h.m.Vector(scalar, min(max(texel.Leaves(), 1), maxChannels)), r)
}

const maxChannels = 4

// ruleOf returns the layout of a buffer, which Slang lets the second generic argument choose.
func (h *Boundary) ruleOf(t *typed.Type, kind ir.BufferKind) ir.Rule {
	if len(t.Args) != 2 {
		return h.opts.Layouts.rule(kind)
	}
	chosen := chosenLayout(t)
	if isBlock := t.IsBlock() || t.Is(typed.StorageBlock); isBlock && h.HasByteBools(t) {
		var at diag.Pos
		if content := t.Args[0].Decl; content != nil {
			at = content.Pos
		}
		h.diags.Unsupportedf(at, "a bool in a block with CDataLayout, where it has one byte; use uint8_t")
	}
	return cmp.Or(chosen.Builtin().Info().Rule, h.opts.Layouts.rule(kind))
}

// chosenLayout returns the last generic argument of a buffer or a Ptr.
func chosenLayout(buffer *typed.Type) *typed.Type {
	chosen := buffer.Args[len(buffer.Args)-1]
	if len(chosen.Args) == 1 {
		return chosen.Args[0] // within the order of matrices
	}
	return chosen
}

// HasByteBools reports whether a buffer holds bools, and keeps each in one byte as C does.
func (h *Boundary) HasByteBools(buffer *typed.Type) bool {
	if len(buffer.Args) != 2 || !chosenLayout(buffer).Is(typed.CLayout) {
		return false
	}
	content := h.lowering.TypeOf(buffer.Args[0])
	return h.WithByteBools(content) != content
}

// WithByteBools returns t with u8 for each bool outside a union.
func (h *Boundary) WithByteBools(t *ir.Type) *ir.Type {
	switch {
	case t.Kind == ir.Array:
		return h.m.Array(h.WithByteBools(t.Elem), t.Len)
	case t.Scalar == ir.Bool:
		return h.m.WithScalar(t, ir.U8)
	case t.Kind != ir.Struct:
		return t
	}
	fields, changed := slices.Clone(t.Fields), false
	for i, f := range t.Fields {
		fields[i].Type = h.WithByteBools(f.Type)
		changed = changed || fields[i].Type != f.Type
	}
	if !changed {
		return t
	}
	return h.m.Struct(t.Name+"_c", fields)
}

// layOutIn lays out the content t of a buffer, whose type may state the order of matrices.
func (h *Boundary) layOutIn(buffer *typed.Type, t *ir.Type, rule ir.Rule) *ir.Type {
	if len(buffer.Args) == 2 || buffer.Is(typed.Pointer) {
		switch buffer.Args[len(buffer.Args)-1].Builtin() {
		case typed.RowMajorLayout:
			return layout.Apply(&h.m.Types, t, rule, ir.RowMajor)
		case typed.ColumnMajorLayout:
			return layout.Apply(&h.m.Types, t, rule, ir.ColumnMajor)
		}
	}
	return h.LayOut(t, rule)
}

// Major returns the order in which a buffer stores the matrices of a variable or field.
func (h *Boundary) Major(v *typed.Var) ir.Major {
	if v.Mods.Has(syntax.RowMajor) || h.opts.RowMajor && !v.Mods.Has(syntax.ColumnMajor) {
		return ir.RowMajor
	}
	return ir.ColumnMajor
}

// LayOut returns t with the offsets of a rule, and the usual order for matrices that state none.
func (h *Boundary) LayOut(t *ir.Type, rule ir.Rule) *ir.Type {
	major := ir.ColumnMajor
	if h.opts.RowMajor {
		major = ir.RowMajor
	}
	return layout.Apply(&h.m.Types, t, rule, major)
}

// PinField sets the offset of a field, if its source chooses one.
func (h *Boundary) PinField(v *typed.Var, f *ir.Field) {
	const registerSize, componentSize = 16, 4
	for _, s := range v.Semantics() {
		if len(s.Args) == 0 {
			continue
		}
		// It is packoffset(c2.y), or register(c2) on a global.
		isConstantRegister := s.Args[0][0]|caseBit == 'c'
		pinsGlobal := isRegister(s) && v.Storage == typed.Uniform && isConstantRegister
		if !strings.EqualFold(s.Name, "packoffset") && !pinsGlobal {
			continue
		}
		number, letter, _ := strings.Cut(s.Args[0][1:], ".")
		n, err := strconv.ParseUint(number, 10, 16)
		component := max(strings.Index("xyzw", letter), strings.Index("rgba", letter))
		isNumber, isComponent := err == nil || number == "", component >= 0 && len(letter) <= 1
		if !isConstantRegister || !isNumber || !isComponent {
			h.diags.Errorf(s.At, "%s is no constant register; one is written as in c2 or c2.y", s.Args[0])
			continue
		}
		f.Pinned, f.Offset = true, int(n)*registerSize+component*componentSize
	}
	h.decorateField(v, f)
	if a := v.Attrs.Find(typed.AttrOffset); a != nil {
		f.Pinned, f.Offset = true, h.intArgument(a, 0)
	}
}

// caseBit turns an ASCII letter into lower case.
const caseBit = 'a' - 'A'

func isRegister(s *syntax.Semantic) bool { return strings.EqualFold(s.Name, "register") }
