package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// SPIRVTypes fits the types of resources to SPIR-V. The format of an image becomes a part of
// its type. A constant buffer becomes an array of words if it packs a field into the last row
// of a matrix, as D3D does and Vulkan forbids. Each handle must be evident.
func SPIRVTypes(m *ir.Module) {
	r := newRelayout(m)
	formatForAtomics(m)
	formatted := false
	for _, g := range m.Globals {
		if g.Space() != ir.Handle {
			continue
		}
		switch t := g.Handle(); {
		case t.Kind == ir.Image && g.Format != "":
			resource := t.Resource
			resource.Format, formatted = g.Format, true
			g.Addr.Type = m.Pointer(ir.Handle, withHandle(m, g.Type(), m.Image(t.Elem, resource)))
		case t.Kind == ir.Buffer && t.Elem != nil && t.Resource.Buffer.Space().IsReadOnly() && overlapsMatrix(t.Elem):
			if r.handles[t] == nil {
				r.handles[t] = m.Buffer(t.Resource.Buffer, r.asWords(t.Elem), false)
			}
			g.Addr.Type = r.retype(g.Addr.Type)
		}
	}
	if formatted {
		for _, f := range m.Funcs {
			f.Walk(func(v *ir.Value) { followHandle(m, v) })
		}
	}
	if len(r.handles) > 0 {
		r.apply(m)
	}
}

// formatForAtomics gives a format to each image that has none, and needs one for its atomics.
func formatForAtomics(m *ir.Module) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op != ir.OpTexelAddr {
				return
			}
			g, format := sourceOf(v.Args[0]), ir.FormatFor(v.Type.Elem.Scalar, 1)
			if g != nil && g.Format == "" && format != nil {
				g.Format = format.Name
			}
		})
	}
}

// followHandle gives a step from a global to its handle the type that its operand now implies.
func followHandle(m *ir.Module, v *ir.Value) {
	switch {
	case v.Op == ir.OpElemAddr && v.Type.Space == ir.Handle:
		v.Type = m.Pointer(ir.Handle, v.Args[0].Type.Elem.Elem)
	case v.Op == ir.OpLoad && v.Type.Kind == ir.Image:
		v.Type = v.Args[0].Type.Elem
	}
}

// overlapsMatrix reports whether a field of a laid-out type starts before Vulkan has another end.
func overlapsMatrix(t *ir.Type) bool {
	if t.Kind == ir.Array {
		return overlapsMatrix(t.Elem)
	}
	return slices.ContainsFunc(t.Fields, func(f ir.Field) bool {
		end, vulkanEnd := f.Offset+f.Type.Size(), f.Offset+vulkanSize(f.Type)
		liesInPadding := func(g ir.Field) bool { return end <= g.Offset && g.Offset < vulkanEnd }
		return overlapsMatrix(f.Type) || end < vulkanEnd && slices.ContainsFunc(t.Fields, liesInPadding)
	})
}

// vulkanSize counts a whole stride for the last row of a row-major matrix.
func vulkanSize(t *ir.Type) int {
	switch {
	case t.Kind == ir.Matrix && t.Layout.Major == ir.RowMajor && !isOddMatrix(t):
		return t.Len * t.Stride()
	case t.Kind == ir.Array && t.Len > 0:
		return (t.Len-1)*t.Stride() + vulkanSize(t.Elem)
	}
	size := t.Size()
	for _, f := range t.Fields {
		size = max(size, f.Offset+vulkanSize(f.Type))
	}
	return size
}
