package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A handle to a combined image has two slots, and the targets read it in two ways.

// DropSamplerSlots finds each combined image of a heap by its first index alone, as Vulkan's
// descriptor sets do, where the image carries its sampler.
func DropSamplerSlots(m *ir.Module, diags *diag.List) {
	if !slices.ContainsFunc(m.Globals, (*ir.Global).HasSamplerSlots) {
		return
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if isSamplerSlot(v) {
				v.ReplaceWith(b.Emit(ir.OpElemAddr, v.Type, v.Args[0].Args...))
				return
			}
			if v.Op != ir.OpElemAddr && slices.ContainsFunc(v.Args, leadsToSamplerSlots) {
				diags.Unsupportedf(v.Pos, "using more than one element of a view that has slots for samplers")
			}
			if !leadsToSamplerSlots(v) {
				b.Keep(v)
			}
		})
	}
	for _, g := range m.Globals {
		if g.HasSamplerSlots() {
			g.Addr.Type = m.Pointer(ir.Handle, m.Array(g.Handle(), ir.Unsized))
		}
	}
}

// leadsToSamplerSlots reports whether v is the address of such a view, or of the slots for one of its images.
func leadsToSamplerSlots(v *ir.Value) bool {
	root := v.Root()
	return root.Op == ir.OpGlobal && root.Global.HasSamplerSlots() && v.Type.Elem.Kind == ir.Array
}

// isSamplerSlot reports whether v is the address of a combined image, with the slot of its sampler.
func isSamplerSlot(v *ir.Value) bool {
	return v.Op == ir.OpElemAddr && v.Type.Elem.IsHandle() && leadsToSamplerSlots(v.Args[0])
}

// SplitCombinedViews takes the image of each such handle from the heap of resources, and its sampler from
// that of samplers, as D3D and SPV_EXT_descriptor_heap do. Each handle must be evident.
func SplitCombinedViews(m *ir.Module, diags *diag.List) {
	isCombined := func(g *ir.Global) bool { return g.IsHeapView() && g.Handle().Resource.Combined }
	if !slices.ContainsFunc(m.Globals, isCombined) {
		return
	}
	views := map[*ir.Type]*ir.Global{}
	load := func(b *ir.Builder, heap string, handle *ir.Type, slot *ir.Value) *ir.Value {
		if views[handle] == nil {
			views[handle] = m.NewGlobal(heap, ir.Handle, m.Array(handle, ir.Unsized))
			views[handle].ViewOf = heap
		}
		return b.Load(b.ElemAddr(views[handle].Addr, slot))
	}

	var o optimize.Optimizer
	samplerSlots := map[*ir.Value]*ir.Value{} // by the image that has taken the place of a combined one
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			switch {
			case v.Op == ir.OpLoad && isSamplerSlot(v.Args[0]):
				addr, bare := v.Args[0], v.Type.Resource
				bare.Combined = false
				image := load(b, ir.ResourceHeap, m.Image(v.Type.Elem, bare), addr.Args[0].Args[1])
				samplerSlots[image] = addr.Args[1]
				v.ReplaceWith(image)
			case len(v.Args) > 1 && v.Args[1].Op == ir.OpSamplerOf && samplerSlots[v.Args[1].Args[0]] != nil:
				compares := v.Op != ir.OpImageLod && v.ImageOperand(ir.ImageCompare) != nil
				v.Args[1] = load(b, ir.SamplerHeap, m.Sampler(compares), samplerSlots[v.Args[1].Args[0]])
				b.Keep(v)
			case loadsResources(v) && isCombined(v.Args[0].Root().Global):
				diags.Unsupportedf(v.Pos, "a combined image from one slot of a heap, where samplers have their own")
				b.Keep(v)
			default:
				b.Keep(v)
			}
		})
		o.DeadCode(f)
	}
	if !diags.HasErrors() {
		m.Globals = slices.DeleteFunc(m.Globals, isCombined)
	}
}
