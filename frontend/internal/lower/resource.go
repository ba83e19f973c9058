package lower

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// resourceType returns the IR type of a built-in type, or nil if it is the struct of its fields.
//
// As a value, a block is its contents. They never change, so a copy serves as well as a handle,
// and a function need not care whether the host pushes them or splits them over several bindings.
func (l *lowerer) resourceType(t *typed.Type) *ir.Type {
	switch r := t.Builtin().Info().Resource; {
	case t.IsBlock(), t.Is(typed.Atomic):
		return l.typeOf(t.Args[0])
	case t.Family() == typed.SamplerFamily:
		return l.m.Sampler(t.Is(typed.SamplerComparisonState))
	case t.Is(typed.Texture):
		return l.imageType(t, t.Texture())
	case t.Family() == typed.ImageFamily:
		return l.imageType(t, r)
	case t.Family() != typed.BufferFamily:
		return nil
	case r.Buffer == ir.Raw:
		return l.m.Buffer(ir.Raw, nil, r.Writable)
	default:
		elems := l.m.Array(l.typeOf(t.Args[0]), ir.Unsized)
		return l.m.Buffer(ir.Structured, l.layOutIn(t, elems, l.ruleOf(t, ir.Structured)), r.Writable)
	}
}

// isResource reports whether the host binds t as one descriptor.
func (l *lowerer) isResource(t *typed.Type) bool {
	return t.Is(typed.Absent) || t.IsBuiltin() && !t.IsBlock() && l.typeOf(t).IsHandle()
}

// imageType returns the image whose texels hold the scalars of t's first argument, bools as u32.
func (l *lowerer) imageType(t *typed.Type, r ir.Resource) *ir.Type {
	texel := l.typeOf(t.Args[0])
	first := texel
	for first.Kind != ir.Number && first.NumParts() > 0 {
		first = first.Part(0)
	}
	scalar := first.Scalar
	if scalar == ir.Bool || scalar == ir.NoScalar {
		scalar = ir.U32
	}
	return l.m.Image(l.m.Vector(scalar, min(max(texel.Leaves(), 1), maxChannels)), r)
}

const maxChannels = 4

// ruleOf returns the layout of a buffer, which Slang lets the second generic argument choose.
func (l *lowerer) ruleOf(t *typed.Type, kind ir.BufferKind) ir.Rule {
	if len(t.Args) != 2 {
		return l.opts.Layouts.rule(kind)
	}
	chosen := t.Args[1]
	if len(chosen.Args) == 1 {
		chosen = chosen.Args[0] // within the order of matrices
	}
	if chosen.Is(typed.CLayout) && holdsBool(l.typeOf(t.Args[0])) {
		l.diags.Unsupportedf(declaredAt(t.Args[0]), "a bool in a buffer with CDataLayout, where it has one byte; use uint8_t")
	}
	return cmp.Or(chosen.Builtin().Info().Rule, l.opts.Layouts.rule(kind))
}

func holdsBool(t *ir.Type) bool {
	if t.Kind == ir.Array {
		return holdsBool(t.Elem)
	}
	return t.Scalar == ir.Bool || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return holdsBool(f.Type) })
}

// layOutIn lays out the content t of a buffer, whose type may state the order of matrices.
func (l *lowerer) layOutIn(buffer *typed.Type, t *ir.Type, rule ir.Rule) *ir.Type {
	if len(buffer.Args) == 2 {
		switch buffer.Args[1].Builtin() {
		case typed.RowMajorLayout:
			return layout.Apply(&l.m.Types, t, rule, ir.RowMajor)
		case typed.ColumnMajorLayout:
			return layout.Apply(&l.m.Types, t, rule, ir.ColumnMajor)
		}
	}
	return l.layOut(t, rule)
}

func (l *lowerer) layOut(t *ir.Type, rule ir.Rule) *ir.Type {
	major := ir.ColumnMajor
	if l.opts.RowMajor {
		major = ir.RowMajor
	}
	return layout.Apply(&l.m.Types, t, rule, major)
}

// pinField sets the offset of a field, if its source chooses one.
func (l *lowerer) pinField(v *typed.Var, f *ir.Field) {
	const registerSize, componentSize = 16, 4
	for _, s := range v.Semantics() {
		packs := strings.EqualFold(s.Name, "packoffset")
		if len(s.Args) == 0 || !packs && (!isRegister(s) || v.Storage != typed.Uniform || s.Args[0][0]|caseBit != 'c') {
			continue
		}
		number, letter, _ := strings.Cut(s.Args[0][1:], ".")
		n, err := strconv.ParseUint(number, 10, 16)
		component := max(strings.Index("xyzw", letter), strings.Index("rgba", letter))
		if err != nil && number != "" || component < 0 || len(letter) > 1 || s.Args[0][0]|caseBit != 'c' {
			l.diags.Errorf(s.At, "%s is no constant register; one is written as in c2 or c2.y", s.Args[0])
			continue
		}
		f.Pinned, f.Offset = true, int(n)*registerSize+component*componentSize
	}
	if a := v.Attrs.Find(typed.AttrOffset); a != nil {
		f.Pinned, f.Offset = true, l.intArgument(a, 0)
	}
}

// caseBit turns an ASCII letter into lower case.
const caseBit = 'a' - 'A'

func isRegister(s *syntax.Semantic) bool { return strings.EqualFold(s.Name, "register") }

// imageFormat returns the GLSL name of the format of the image that v declares, or "".
func (l *lowerer) imageFormat(v *typed.Var, image *ir.Type, texel *typed.Type) string {
	a := v.Attrs.Find(typed.AttrImageFormat)
	if a == nil && l.opts.SPIRV && l.convention().infersBytes && image.Resource.Writable && v.Mods.Has(syntax.Unorm|syntax.Snorm) {
		return byteFormat(image.Elem, v.Mods)
	} else if a == nil && l.opts.InferFormats && image.Resource.Writable {
		return l.inferFormat(image.Elem, texel)
	} else if a == nil {
		return ""
	}
	// dxc leaves the underscores out.
	squeeze := func(s string) string { return strings.ReplaceAll(strings.ToLower(s), "_", "") }
	name := squeeze(a.Text())
	switch name {
	case "unknown", "bgra8": // SPIR-V has no name for the latter
		return ""
	case "r11g11b10f":
		return "r11f_g11f_b10f"
	}
	format := ir.FindFormat(func(f ir.Format) bool { return squeeze(f.Name) == name })
	if format == nil {
		l.diags.Errorf(a.Pos(), "%q is no image format", a.Text())
		return ""
	}
	return format.Name
}

// byteFormat returns the format of 8 bits for texels that are marked unorm or snorm.
func byteFormat(texel *ir.Type, mods syntax.Modifiers) string {
	encoding := ir.UnormChannel
	if mods.Has(syntax.Snorm) {
		encoding = ir.SnormChannel
	}
	return ir.FindFormat(func(f ir.Format) bool { return f.Encoding == encoding && f.Widths[texel.Lanes()-1] == 8 }).Name
}

// inferFormat returns the format that holds a texel as the source names it, or "".
func (l *lowerer) inferFormat(texel *ir.Type, written *typed.Type) string {
	if written.Kind == typed.Vector {
		written = written.Elem()
	}
	s := texel.Scalar
	if p := written.Precision(); p != typed.Full {
		s = p.Nominal()
	}
	format := ir.FormatFor(s, texel.Lanes())
	if format == nil || !l.convention().infersFloats && (s == ir.F32 || written.Kind != typed.Scalar) {
		return ""
	}
	return format.Name
}
