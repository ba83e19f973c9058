package host

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// decoration returns the number that [[vk::ext_decorate(kind, n)]] gives, if that is among the attributes.
// The host must know of some: an offset, a location or a binding.
func (h *Boundary) decoration(attrs typed.Attrs, kind int) (n int, ok bool) {
	for i := range attrs {
		if a := &attrs[i]; a.Kind == typed.AttrDecorate && len(a.Args) == 2 && h.intArgument(a, 0) == kind {
			return h.intArgument(a, 1), true
		}
	}
	return 0, false
}

// decorateField gives a field the decorations of its source.
func (h *Boundary) decorateField(v *typed.Var, f *ir.Field) {
	if !v.Attrs.HasInlineSPIRV() {
		return
	}
	h.lowering.DecorateField(v, f)
	if offset, ok := h.decoration(v.Attrs, spv.DecorationOffset); ok {
		f.Pinned, f.Offset = true, offset
	}
}

// decorateClaim gives a resource the binding that decorations say.
func (h *Boundary) decorateClaim(c *claim) {
	index, hasIndex := h.decoration(c.owner.Attrs, spv.DecorationBinding)
	set, hasSet := h.decoration(c.owner.Attrs, spv.DecorationDescriptorSet)
	if hasIndex {
		c.binding = &ir.Binding{Set: set, Index: index}
	} else if hasSet {
		h.diags.Unsupportedf(c.at, "the decoration DescriptorSet without Binding")
	}
}

// decorateVarying adds the decorations of a declaration to what those around it say.
func (w *Pipeline) decorateVarying(p *annotations, c *cursor, attrs typed.Attrs) {
	if !attrs.HasInlineSPIRV() {
		return
	}
	p.decorations = slices.Concat(p.decorations, attrs)
	if location, ok := w.decoration(attrs, spv.DecorationLocation); ok {
		c.location = &location
	}
}

// isDecoratedBuiltin reports whether a decoration makes a varying a built-in, which takes no location.
func (w *Pipeline) isDecoratedBuiltin(v *varying) bool {
	_, ok := w.decoration(v.decorations, spv.DecorationBuiltIn)
	return ok
}

// Attributes lists the parameters of the entry point whose source has attributes of inline SPIR-V.
func (w *Pipeline) Attributes() iter.Seq2[*ir.Value, typed.Attrs] {
	return func(yield func(*ir.Value, typed.Attrs) bool) {
		for _, v := range slices.Concat(w.inputs, w.outputs) {
			if !slices.ContainsFunc(v.decorations, func(a typed.Attr) bool { return a.IsDecoration() }) {
				continue
			}
			param := v.value
			if v.system == nil || v.system.builtin == ir.NoBuiltin {
				param = w.Func.Params[v.located]
			}
			if param == nil || param.Op != ir.OpParam {
				w.diags.Unsupportedf(v.at, "a decoration of %s, which slir computes from other system values", v.name)
			} else if !yield(param, v.decorations) {
				return
			}
		}
	}
}

// IsEntry reports whether f is the source of an entry point.
func (h *Boundary) IsEntry(f *typed.Func) bool {
	return slices.ContainsFunc(h.entries, func(e *EntryPoint) bool { return e.Source == f })
}
