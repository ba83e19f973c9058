package host

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Heaps says where Vulkan finds the descriptor heaps.
type Heaps struct {
	// Resources, Samplers and Counters are the bindings of HLSL's heaps. Nil means the lowest that is free in set 0.
	Resources, Samplers, Counters *ir.Binding
	// Set is the first that Slang's heaps may have. They take the lowest from there that nothing else uses.
	Set int
	// AreNative is set if SPIR-V reaches them through SPV_EXT_descriptor_heap.
	AreNative bool
}

// A View is a heap as an array of one type of resource.
type View struct {
	Type    *typed.Type
	Untyped *ir.Global // the __DynamicResource that is viewed; nil for one of D3D's heaps
	// ByKind gives each kind of descriptor a binding of its own, where Slang otherwise has three in all.
	ByKind bool
	// HasSamplerSlots is as in ir.Global.
	HasSamplerSlots bool

	texels syntax.Modifiers // unorm or snorm
	format string
}

type declaredView struct {
	View
	parameter *Parameter
	claim     *claim
}

// DeclareView returns the array of a view, which it makes on first use, or nil after an error. The variable,
// which may be nil, is the one whose initializer asks for it.
func (h *Boundary) DeclareView(view View, declaring *typed.Var, at diag.Pos) *Parameter {
	if view.Type.IsBlock() && h.HoldsResource(view.Type.Args[0]) {
		h.diags.Unsupportedf(at, "taking %s from a heap, since it holds other resources", view.Type)
		return nil
	}
	v := &typed.Var{DeclHead: typed.DeclHead{Pos: at}}
	if declaring != nil && declaring.Type == view.Type {
		v.Mods, v.Attrs = declaring.Mods&(syntax.Unorm|syntax.Snorm), declaring.Attrs
		view.texels, view.format = v.Mods, v.Attrs.Find(typed.AttrImageFormat).Text()
	}
	if i := slices.IndexFunc(h.views, func(d declaredView) bool { return d.View == view }); i >= 0 {
		return h.views[i].parameter
	}

	heap, lengths := view.shape()
	v.Name = heap + "." + view.Type.String()
	c := &claim{at: at, owner: v}
	p := h.declareParameter(view.Type, site{v: v, name: v.Name, lengths: lengths, claim: c})
	if p.Global != nil {
		p.Global.ViewOf = heap
	}
	h.views = append(h.views, declaredView{view, p, c})
	return p
}

// shape returns the name of the view's heap, and the lengths of its array.
func (view View) shape() (heap string, lengths []int) {
	switch {
	case view.Untyped != nil:
		for t := view.Untyped.Type(); t.Kind == ir.Array; t = t.Elem {
			lengths = append(lengths, t.Len)
		}
		return view.Untyped.Name, lengths
	case view.Type.Family() == typed.SamplerFamily:
		return ir.SamplerHeap, []int{ir.Unsized}
	case view.HasSamplerSlots:
		return ir.ResourceHeap, []int{ir.Unsized, ir.SamplerSlots}
	}
	return ir.ResourceHeap, []int{ir.Unsized}
}

// NoteModifiers hears of a variable, field or result. A resource from a heap may flow into any that has its type,
// so each view of that type becomes as coherent and as ordered as they ask.
func (h *Boundary) NoteModifiers(t *typed.Type, mods syntax.Modifiers) {
	if !mods.Has(syntax.GloballyCoherent | syntax.Ordered) {
		return
	}
	t = t.Innermost()
	if t.Is(typed.DescriptorHandle) {
		t = t.Args[0]
	}
	if h.asked == nil {
		h.asked = map[*typed.Type]syntax.Modifiers{}
	}
	h.asked[t] |= mods & (syntax.GloballyCoherent | syntax.Ordered)
}

// finishViews gives the views their flags, and the bindings that all other resources have left free.
func (bd *binder) finishViews() {
	bd.views = slices.DeleteFunc(bd.views, func(d declaredView) bool { return d.parameter.Global == nil })
	if len(bd.views) == 0 {
		return
	}
	for _, d := range bd.views {
		g := d.parameter.Global
		g.Flags |= flagsOf(bd.asked[d.Type])
		if slices.ContainsFunc(bd.views, func(other declaredView) bool { return mayMeet(g, other.parameter.Global) }) {
			g.Flags |= ir.Aliased
		}
		if d.Untyped != nil {
			g.Binding = d.Untyped.Binding
			bd.claims = append(bd.claims, d.claim) // for D3D it is an array like any other
		}
	}
	if bd.convention().heapsOwnSet {
		bd.bindHeapsInSet()
	} else {
		bd.bindHeap(bd.opts.Heaps.Resources, ir.ResourceHeap)
		bd.bindHeap(bd.opts.Heaps.Samplers, ir.SamplerHeap)
	}
	bd.bindHeapCounters()
}

// mayMeet reports whether two views can reach one buffer, and one of them write it.
func mayMeet(g, other *ir.Global) bool {
	isMemory := func(r ir.Resource) bool { return r.Buffer.Space() == ir.Storage || r.Dim == ir.DimBuffer }
	a, b := g.Handle().Resource, other.Handle().Resource
	areSiblings := g != other && g.ViewOf == other.ViewOf
	return areSiblings && isMemory(a) && isMemory(b) && (a.Writable || b.Writable)
}

// bindHeap gives all the views of a heap one binding.
func (bd *binder) bindHeap(at *ir.Binding, heap string) {
	for _, d := range bd.views {
		if g := d.parameter.Global; g.ViewOf == heap {
			if at == nil {
				at = &ir.Binding{Index: bd.in(0).takeFree(1)}
			}
			g.Binding = *at
		}
	}
}

func (bd *binder) bindHeapsInSet() {
	set := bd.sets.takeFrom(bd.opts.Heaps.Set, 1)
	for _, d := range bd.views {
		if g := d.parameter.Global; g.IsHeapView() {
			index, width := kindBinding(d.Type, g.Handle()), numKindBindings
			if !d.ByKind {
				index, width = min(index, sharedBinding), sharedBinding+1
			}
			g.Binding = ir.Binding{Set: set, Index: index}
			bd.in(set).take(0, width)
		}
	}
}

// The bindings of Slang's heaps. Unless they go by kind, all but samplers and combined images share the third.
const (
	samplerBinding = iota
	combinedBinding
	sampledImageBinding
	storageImageBinding
	uniformTexelsBinding
	storageTexelsBinding
	uniformBufferBinding
	storageBufferBinding
	otherBinding
	numKindBindings

	sharedBinding = sampledImageBinding
)

func kindBinding(t *typed.Type, handle *ir.Type) int {
	switch r := handle.Resource; {
	case handle.Kind == ir.Sampler:
		return samplerBinding
	case r.Combined:
		return combinedBinding
	case r.Dim == ir.DimBuffer && r.Writable:
		return storageTexelsBinding
	case r.Dim == ir.DimBuffer, t.Is(typed.TextureBuffer):
		return uniformTexelsBinding
	case handle.Kind == ir.Image && r.Writable:
		return storageImageBinding
	case handle.Kind == ir.Image:
		return sampledImageBinding
	case r.Buffer == ir.Constant:
		return uniformBufferBinding
	case handle.Kind == ir.Buffer:
		return storageBufferBinding
	}
	return otherBinding
}

// bindHeapCounters gives each heap one more binding, if any of its views has counters.
func (bd *binder) bindHeapCounters() {
	bindings := map[string]*ir.Binding{ir.ResourceHeap: bd.opts.Heaps.Counters}
	for _, d := range bd.views {
		g := d.parameter.Global
		if g.Flags&ir.HasCounter == 0 {
			continue
		}
		if bindings[g.ViewOf] == nil {
			set := g.Binding.Set
			if g.IsHeapView() && !bd.convention().heapsOwnSet {
				set = 0
			}
			bindings[g.ViewOf] = &ir.Binding{Set: set, Index: bd.in(set).takeFree(1)}
		}
		g.Counter = *bindings[g.ViewOf]
	}
}
