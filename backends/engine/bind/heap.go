package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A slot of a heap has no type. Under the heap's name it takes words, or an image if the views of images agree
// on what that is. Under the name of a view it has the view's type:
//
//	ResourceDescriptorHeap[3]=f32:1,2
//	ResourceDescriptorHeap.StructuredBuffer<float>[3]=1,2

// addHeap gives the heap of a view a stand-in among the globals, unless it has one.
func (s *Set) addHeap(view *ir.Global) {
	if slices.ContainsFunc(s.globals, func(g *ir.Global) bool { return g.Name == view.ViewOf }) {
		return
	}
	var flags ir.GlobalFlags
	writable, onlySamplers := false, true
	for _, g := range s.viewsOf(view.ViewOf) {
		flags |= g.Flags & ir.HasCounter
		writable = writable || g.Handle().Resource.Writable
		onlySamplers = onlySamplers && g.Handle().Kind == ir.Sampler
	}
	scratch := ir.NewModule(nil)
	handle := scratch.Buffer(ir.Raw, nil, writable)
	if onlySamplers {
		handle = scratch.Sampler(false)
	}
	var reshape func(t *ir.Type) *ir.Type
	reshape = func(t *ir.Type) *ir.Type {
		if t.Kind != ir.Array {
			return handle
		}
		return scratch.Array(reshape(t.Elem), t.Len)
	}
	heap := scratch.NewGlobal(view.ViewOf, ir.Handle, reshape(slotsOf(view)))
	heap.Flags, heap.ViewOf = flags, view.ViewOf
	s.globals = append(s.globals, heap)
}

// slotsOf returns the type of g, but for the slots of samplers, which the host does not bind there.
func slotsOf(g *ir.Global) *ir.Type {
	if g.HasSamplerSlots() {
		return &ir.Type{Kind: ir.Array, Len: ir.Unsized, Elem: g.Handle()}
	}
	return g.Type()
}

func (s *Set) viewsOf(heap string) []*ir.Global {
	return slices.DeleteFunc(slices.Clone(s.module.Globals), func(g *ir.Global) bool { return g.ViewOf != heap })
}

// isSlot reports whether p is the whole of a slot, under the name of its heap.
func (p place) isSlot() bool { return p.whole && p.global.ViewOf == p.global.Name }

// asImage returns a slot as the views of images see it, of those that pass a test. Any other place stays as it is.
func (p place) asImage(fits func(image *ir.Type) bool) (place, error) {
	if !p.isSlot() {
		return p, nil
	}
	views := slices.DeleteFunc(p.set.viewsOf(p.global.Name), func(g *ir.Global) bool {
		return !hasShape(g.Handle()) || !fits(g.Handle())
	})
	if len(views) == 0 {
		return p, fmt.Errorf("the shader takes no image of this shape from %s", p.global.Name)
	}
	first := views[0].Handle()
	var names []string
	agree := true
	for _, g := range views {
		r := g.Handle().Resource
		names = append(names, g.Name)
		agree = agree && g.Handle().Elem == first.Elem && r.Dim == first.Resource.Dim
	}
	if !agree {
		return p, fmt.Errorf("the shader takes several types of image from %s; in its place, write one of %s",
			p.global.Name, strings.Join(names, ", "))
	}
	p.global, p.typ = views[0], contents(views[0])
	return p, nil
}

// asGiven returns a slot as an image, if the text is that of one.
func (p place) asGiven(text string) (place, error) {
	size, rest, hasRest := strings.Cut(text, ":")
	if size == "zeros" || size == "range" {
		size, hasRest = rest, strings.Contains(rest, "x")
	}
	if !hasRest || !isExtent(size) {
		return p, nil
	}
	return p.asImage(func(image *ir.Type) bool { return image.Resource.Sizes() == strings.Count(size, "x")+1 })
}

// asHeld returns a slot as an image, if it holds one whose type is plain to see.
func (p place) asHeld() place {
	e := p.resource.Extent
	if e == (engine.Extent{}) {
		return p
	}
	p, _ = p.asImage(func(image *ir.Type) bool { return image.Elem.Size()*e.Texels() == len(p.resource.Data) })
	return p
}

// Slots returns the paths of the slots that hold data, in the heaps that a shader may write.
func (s *Set) Slots() (paths []string) {
	for _, g := range s.globals {
		heap := s.Resources[g.Name]
		if heap == nil || g.ViewOf == "" || !g.Handle().Resource.Writable {
			continue
		}
		if len(heap.Data) > 0 {
			paths = append(paths, g.Name)
		}
		for i, slot := range heap.Elements {
			if slot != nil && len(slot.Data) > 0 && g.Type().Elem.IsHandle() {
				paths = append(paths, fmt.Sprintf("%s[%d]", g.Name, i))
			}
		}
	}
	return paths
}
