package ir

import "cmp"

// A heap is an array of descriptors of any type. The IR has no untyped handle, so a module has a view of
// the heap for each type that it takes from it: a global whose ViewOf names the heap.
//
//	Texture2D t = ResourceDescriptorHeap[i]; // element i of a global of type []image<2d, f32x4>

// The heaps that D3D has. Any other name is that of an array which the source declares.
const (
	ResourceHeap = "ResourceDescriptorHeap"
	SamplerHeap  = "SamplerDescriptorHeap"
)

// SamplerSlots is the most samplers that D3D's heap holds. A view of combined images may have an inner array
// of this length. Its index is then the slot of the sampler, for the targets that keep samplers apart.
const SamplerSlots = 2048

// HostName returns the name by which the host binds g.
func (g *Global) HostName() string { return cmp.Or(g.ViewOf, g.Name) }

// IsHeapView reports whether g is a view of one of D3D's two heaps.
func (g *Global) IsHeapView() bool { return g.ViewOf == ResourceHeap || g.ViewOf == SamplerHeap }

// HasSamplerSlots reports whether g is a view whose second index is the slot of a sampler.
func (g *Global) HasSamplerSlots() bool { return g.IsHeapView() && g.Type().Elem.Kind == Array }

func (c *verifier) view(g *Global) {
	c.need(g.Space() == Handle, "only a resource is a view of a heap")
	if !g.IsHeapView() {
		return
	}
	t, handle := g.Type(), g.Handle()
	c.need(t.Len == Unsized, "a view of %s is an array of unknown length", g.ViewOf)
	c.need(handle.Kind != Sampler || g.ViewOf == SamplerHeap, "%s cannot hold %s", g.ViewOf, handle)
	c.need(!handle.Resource.Buffer.IsUnbound(), "%s cannot hold %s", g.ViewOf, handle)
	hasSlots := handle.Resource.Combined && t.Elem == c.Array(handle, SamplerSlots)
	c.need(t.Elem == handle || hasSlots, "%s cannot hold %s", g.ViewOf, t.Elem)
}
