package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// An image or a sampler that is passed around, and not used straight from its global, becomes
// a bundle: a struct of the buffers that stand for it. Only the interpreter meets these, as it
// keeps the calls and variables that Resources removes.

// The fields of a bundle. A sampler has only the first, and a typed buffer's first is its texels too.
const (
	descriptorField = iota
	texelsField
)

func holdsImage(t *ir.Type) bool {
	switch {
	case !t.HoldsHandle() || t.Kind == ir.Buffer || t.Kind == ir.Scene || t.Kind == ir.Query:
		return false
	case t.Kind == ir.Array:
		return holdsImage(t.Elem)
	}
	return t.IsHandle() || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return holdsImage(f.Type) })
}

func descriptorType(m *ir.Module) *ir.Type { return bufferOf(m, m.Number(ir.U32), false) }

func (l *imageLowering) bundleType(handle *ir.Type) *ir.Type {
	fields := []ir.Field{{Name: "descriptor", Type: descriptorType(l.m)}}
	if handle.Kind == ir.Image {
		fields = append(fields, ir.Field{Name: "texels", Type: bufferOf(l.m, handle.Elem, handle.Resource.Writable)})
	}
	if handle.Resource.Dim == ir.DimBuffer {
		fields[descriptorField].Type = fields[texelsField].Type
	}
	return l.m.Struct("Texture", fields)
}

// isDirect reports whether v is an image or a sampler, or an array of them, straight from its global.
func (l *imageLowering) isDirect(v *ir.Value) bool { return l.images[sourceOf(v)] != nil }

// bundle returns the bundle of a direct value, or the array of bundles.
func (l *imageLowering) bundle(b *ir.Builder, v *ir.Value) *ir.Value {
	if v.Op == ir.OpSamplerOf {
		return b.Construct(l.typ(v.Type), l.descriptor(b, v))
	}
	return l.bundleAt(b, l.typ(l.before[v]), v.Args[0])
}

func (l *imageLowering) bundleAt(b *ir.Builder, t *ir.Type, addr *ir.Value) *ir.Value {
	return b.Assemble(t, func(i int) *ir.Value {
		switch {
		case t.Kind == ir.Array:
			return l.bundleAt(b, t.Elem, b.ElemAddr(addr, b.Int(i)))
		case i == texelsField || l.images[addr.Root().Global].Resource.Dim == ir.DimBuffer:
			return b.Load(addr)
		}
		return b.Load(l.descriptorAddr(b, addr))
	})
}

// texels returns the buffer of an image's texels.
func (l *imageLowering) texels(b *ir.Builder, image *ir.Value) *ir.Value {
	if l.isDirect(image) {
		return image
	}
	return b.Extract(image, texelsField)
}

// descriptor returns the buffer of the words that describe an image or a sampler.
func (l *imageLowering) descriptor(b *ir.Builder, handle *ir.Value) *ir.Value {
	switch {
	case !l.isDirect(handle):
		return b.Extract(handle, descriptorField)
	case handle.Op == ir.OpSamplerOf:
		return l.descriptor(b, handle.Args[0])
	}
	return b.Load(l.descriptorAddr(b, handle.Args[0]))
}

// descriptorAddr returns the address of the descriptor handle that goes with a handle's address.
func (l *imageLowering) descriptorAddr(b *ir.Builder, addr *ir.Value) *ir.Value {
	if addr.Op == ir.OpElemAddr {
		return b.ElemAddr(l.descriptorAddr(b, addr.Args[0]), addr.Args[1])
	}
	g := addr.Global
	if l.descriptors[g] == nil {
		l.descriptors[g] = b.NewGlobal(g.Name+layout.DescriptorSuffix,
			ir.Handle, withHandle(b.Module, g.Type(), descriptorType(b.Module)))
	}
	l.descriptors[g].ViewOf = g.ViewOf
	return l.descriptors[g].Addr
}
