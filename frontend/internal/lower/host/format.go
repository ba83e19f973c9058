package host

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// imageFormat returns the GLSL name of the format of the image that v declares, or "".
func (h *Boundary) imageFormat(v *typed.Var, image *ir.Type, texel *typed.Type) string {
	a := v.Attrs.Find(typed.AttrImageFormat)
	switch {
	case a != nil:
	case !image.Resource.Writable:
		return ""
	case h.opts.SPIRV && h.convention().infersBytes && v.Mods.Has(syntax.Unorm|syntax.Snorm):
		return byteFormat(image.Elem, v.Mods)
	case h.opts.InferFormats:
		return h.inferFormat(image.Elem, texel)
	default:
		return ""
	}
	squeeze := func(s string) string { return strings.ReplaceAll(strings.ToLower(s), "_", "") }
	name := squeeze(a.Text())
	if name == "unknown" || name == "bgra8" { // SPIR-V has no name for the latter
		return ""
	}
	format := ir.FindFormat(func(f ir.Format) bool { return squeeze(f.Name) == name || f.CompactName() == name })
	if format == nil || !format.IsDeclarable() {
		h.diags.Errorf(a.Pos(), "%q is no image format", a.Text())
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
	return ir.FindFormat(func(f ir.Format) bool {
		return f.Encoding == encoding && f.Widths[texel.Lanes()-1] == 8
	}).Name
}

// inferFormat returns the format that holds a texel as the source names it, or "".
func (h *Boundary) inferFormat(texel *ir.Type, written *typed.Type) string {
	if written.Kind == typed.Vector {
		written = written.Elem()
	}
	s := texel.Scalar
	if p := written.Precision(); p != typed.Full {
		s = p.Nominal()
	}
	format := ir.FormatFor(s, texel.Lanes())
	if format == nil || !h.convention().infersFloats && (s == ir.F32 || written.Kind != typed.Scalar) {
		return ""
	}
	return format.Name
}
