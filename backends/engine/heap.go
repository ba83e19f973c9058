package engine

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// The host binds a heap once, and each view of it gets all its slots. Most hold what is meant for another view.
// Such a slot is empty in this one, as on a GPU nothing may read it.

// bindView returns what a view gets of its heap. Where the pass lower-images has run, the view of an image is
// two buffers among the globals: of its texels, and of its descriptors.
func (d *Dispatch) bindView(g *ir.Global, globals []*ir.Global) ([]*Resource, error) {
	named := func(name string) *ir.Global {
		if i := slices.IndexFunc(globals, func(other *ir.Global) bool { return other.Name == name }); i >= 0 {
			return globals[i]
		}
		return nil
	}
	name, describes := strings.CutSuffix(g.Name, layout.DescriptorSuffix)
	view := named(name)

	heap := d.Resources[g.ViewOf]
	if heap == nil && !describes && g.Handle().Kind != ir.Sampler {
		return nil, &UnboundError{g}
	} else if heap == nil {
		heap = &Resource{}
	}
	slots := slices.Clone(heap.members())
	for i, slot := range slots {
		if slot == nil {
			slot = &Resource{}
		}
		if err := slot.checkSlot(); err != nil {
			return nil, fmt.Errorf("%s[%d]: %w", g.ViewOf, i, err)
		}
		switch {
		case view == nil: // it is a sampler, or an image of which only the size matters
		case named(view.Name+layout.DescriptorSuffix) != nil:
			slot = slot.asImage(view.Handle().Elem.Elem, view.Handle().Resource.Writable)
		default:
			slot = slot.as(view.Handle())
		}
		if describes {
			slot = &Resource{Data: slot.descriptor()}
		}
		slots[i] = slot
	}
	return slots, nil
}

func (r *Resource) checkSlot() error {
	if len(r.Data) > MaxBufferSize {
		return fmt.Errorf("%d bytes are bound; the limit is %d", len(r.Data), MaxBufferSize)
	}
	if err := r.checkExtent(); err != nil {
		return err
	}
	if r.isImage() && (len(r.Data) == 0 || len(r.Data)%r.Extent.Texels() != 0) {
		return fmt.Errorf("%d bytes are bound, which do not make %d texels", len(r.Data), r.Extent.Texels())
	}
	return nil
}

func (r *Resource) isImage() bool { return r.Extent != Extent{} }

// as returns a slot as a handle of some type sees it.
func (r *Resource) as(handle *ir.Type) *Resource {
	isTexture := handle.Kind == ir.Image && handle.Resource.Dim != ir.DimBuffer
	switch {
	case isTexture && r.Extent.suits(handle.Resource):
		return r.asImage(handle.Elem, handle.Resource.Writable)
	case isTexture || r.isImage():
		return &Resource{}
	}
	return r
}

// suits reports whether an image of some shape can have the extent.
func (e Extent) suits(shape ir.Resource) bool {
	const faces = 6
	e = e.Level(0)
	switch shape.Dim {
	case ir.Dim1D:
		return e.Height == 1 && e.Depth == 1
	case ir.Dim3D:
		return e.Layers == 1
	case ir.DimCube:
		return e.Depth == 1 && e.Width == e.Height && e.Layers%faces == 0
	}
	return e.Depth == 1
}

// asImage returns a slot as an image of such texels sees it. One that only reads may have more channels than the
// slot, or fewer. A missing channel is zero, and a missing alpha one.
func (r *Resource) asImage(texel *ir.Type, writable bool) *Resource {
	const channels = 4
	stored, width := len(r.Data)/r.Extent.Texels(), texel.Scalar.Size()
	hasChannels := stored%width == 0 && stored <= channels*width
	switch {
	case r.isImage() && stored == texel.Size():
		return r
	case !r.isImage() || writable || !hasChannels:
		return &Resource{}
	}
	one, _ := ir.Convert(ir.U32, texel.Scalar, 1)
	blank := binary.LittleEndian.AppendUint64(make([]byte, (channels-1)*width), uint64(one))[:texel.Size()]
	copied := &Resource{Extent: r.Extent, Sampler: r.Sampler, Data: slices.Repeat(blank, r.Extent.Texels())}
	for i := range r.Extent.Texels() {
		copy(copied.Data[i*len(blank):][:len(blank)], r.Data[i*stored:][:stored])
	}
	return copied
}
