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

// resourceType returns the IR type of a prelude type that is marked [__builtin], or nil if it
// is the struct of its fields.
//
// As a value, a block is its contents. They never change, so a copy serves as well as a handle,
// and a function need not care whether the host pushes them or splits them over several bindings.
func (l *lowerer) resourceType(t *typed.Type) *ir.Type {
	switch name := t.Builtin(); name {
	case "ConstantBuffer", "TextureBuffer", "ParameterBlock", "Atomic":
		return l.typeOf(t.Args[0])
	case "SamplerState", "SamplerComparisonState":
		return l.m.Sampler(name == "SamplerComparisonState")
	case "ByteAddressBuffer", "RWByteAddressBuffer":
		return l.m.Buffer(ir.Raw, nil, name == "RWByteAddressBuffer")
	case "StructuredBuffer", "RWStructuredBuffer", "AppendStructuredBuffer", "ConsumeStructuredBuffer":
		elems := l.m.Array(l.typeOf(t.Args[0]), ir.Unsized)
		return l.m.Buffer(ir.Structured, l.layOutIn(t, elems, l.ruleOf(t, ir.Structured)), name != "StructuredBuffer")
	case "Buffer", "RWBuffer":
		return l.imageType(t, ir.Resource{Dim: ir.DimBuffer, Writable: name == "RWBuffer"})
	case "SubpassInput", "SubpassInputMS":
		return l.imageType(t, ir.Resource{Dim: ir.DimSubpass, Multisampled: name == "SubpassInputMS"})
	case "Texture":
		return l.imageType(t, t.Texture())
	}
	return nil
}

func isBlock(t *typed.Type) bool {
	name := t.Builtin()
	return name == "ConstantBuffer" || name == "TextureBuffer" || name == "ParameterBlock"
}

// isResource reports whether the host binds t as one descriptor.
func (l *lowerer) isResource(t *typed.Type) bool {
	return t.Builtin() == "absent" || t.Builtin() != "" && !isBlock(t) && l.typeOf(t).IsHandle()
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
	if len(t.Args) == 2 {
		chosen := t.Args[1]
		if len(chosen.Args) == 1 {
			chosen = chosen.Args[0] // within the order of matrices
		}
		switch chosen.Builtin() {
		case "std140":
			return ir.Std140
		case "std430":
			return ir.Std430
		case "scalar":
			return ir.Natural
		case "c":
			if holdsBool(l.typeOf(t.Args[0])) {
				l.diags.Unsupportedf(declaredAt(t.Args[0]), "a bool in a buffer with CDataLayout, where it has one byte; use uint8_t")
			}
			return ir.CStyle
		}
	}
	return l.opts.Layouts.rule(kind)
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
		case "row_major":
			return layout.Apply(&l.m.Types, t, rule, ir.RowMajor)
		case "column_major":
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
	if a := v.Attr("vk::offset"); a != nil {
		f.Pinned, f.Offset = true, l.intArgument(v, a, 0)
	}
}

// caseBit turns an ASCII letter into lower case.
const caseBit = 'a' - 'A'

func isRegister(s *syntax.Semantic) bool { return strings.EqualFold(s.Name, "register") }

// imageFormat returns the GLSL name of the format of the image that v declares, or "".
func (l *lowerer) imageFormat(v *typed.Var, image *ir.Type, texel *typed.Type) string {
	a := cmp.Or(v.Attr("vk::image_format"), v.Attr("format"))
	if a == nil && l.opts.SPIRV && l.convention().infersBytes && image.Resource.Writable && v.Mods.Has(syntax.Unorm|syntax.Snorm) {
		return byteFormat(image.Elem, v.Mods)
	} else if a == nil && l.opts.InferFormats && image.Resource.Writable {
		return l.inferFormat(image.Elem, texel)
	} else if a == nil {
		return ""
	}
	// dxc leaves the underscores out.
	squeeze := func(s string) string { return strings.ReplaceAll(strings.ToLower(s), "_", "") }
	name := squeeze(textArgument(a, 0))
	switch name {
	case "unknown", "bgra8": // SPIR-V has no name for the latter
		return ""
	case "r11g11b10f":
		return "r11f_g11f_b10f"
	}
	format := ir.FindFormat(func(f ir.Format) bool { return squeeze(f.Name) == name })
	if format == nil {
		l.diags.Errorf(a.At, "%q is no image format", textArgument(a, 0))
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
