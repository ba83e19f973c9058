package engine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// The host binds a heap once, and each view of it gets all its slots. Most hold what is meant for another view.
// Such a slot is empty in this one, as on a GPU nothing may read it.

// bindView returns what a view gets of its heap.
func (d *Dispatch) bindView(g *ir.Global) ([]*Resource, error) {
	heap, isSampler := d.Resources[g.ViewOf], g.Handle().Kind == ir.Sampler
	if heap == nil && !isSampler {
		return nil, &UnboundError{g}
	} else if heap == nil {
		heap = &Resource{}
	}
	slots := slices.Clone(heap.Members())
	for i, slot := range slots {
		if slot == nil {
			slot = &Resource{}
		}
		if err := slot.checkSlot(); err != nil {
			return nil, fmt.Errorf("%s[%d]: %w", g.ViewOf, i, err)
		}
		if !isSampler {
			slot = slot.as(g.Handle())
		}
		slots[i] = slot
	}
	return slots, nil
}

func (r *Resource) checkSlot() error {
	if len(r.Data) > MaxBufferSize {
		return fmt.Errorf("%d bytes are bound; the limit is %d", len(r.Data), MaxBufferSize)
	}
	if err := r.checkExtent(); err != nil && !r.isTypedBuffer() {
		return err
	}
	if r.isImage() && (len(r.Data) == 0 || len(r.Data)%r.Extent.Texels() != 0) {
		return fmt.Errorf("%d bytes are bound, which do not make %d texels", len(r.Data), r.Extent.Texels())
	}
	return nil
}

func (r *Resource) isImage() bool { return r.Extent != Extent{} }

func (r *Resource) isTypedBuffer() bool {
	return r.Format != nil && r.Extent.Texels() == r.Extent.Level(0).Width
}

// as returns a slot as a handle of some type sees it.
func (r *Resource) as(handle *ir.Type) *Resource {
	isTexture := handle.Kind == ir.Image && handle.Resource.Dim != ir.DimBuffer
	fitsShape := isTexture && r.Extent.suits(handle.Resource) || !isTexture && r.isTypedBuffer()
	switch {
	case r.Format != nil && handle.Kind == ir.Image && fitsShape && r.check(handle) == nil:
		return r
	case r.Format != nil:
		return &Resource{}
	case isTexture && fitsShape:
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
