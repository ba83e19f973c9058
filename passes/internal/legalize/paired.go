package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// CombineSamplers turns each Paired image into a combined one, if a Paired sampler shares its
// binding. That sampler stays only where it serves another image, which Vulkan allows of a
// combined descriptor. Each handle must be evident.
func CombineSamplers(m *ir.Module) {
	samplers := map[ir.Binding]bool{}
	for _, g := range m.Globals {
		if isPaired(g, ir.Sampler) {
			samplers[g.Binding] = true
		}
	}
	if len(samplers) == 0 {
		return
	}
	for _, g := range m.Globals {
		if t := g.Handle(); isPaired(g, ir.Image) && samplers[g.Binding] && canCombine(t.Resource) {
			resource := t.Resource
			resource.Combined = true
			g.Addr.Type = m.Pointer(ir.Handle, withHandle(m, g.Type(), m.Image(t.Elem, resource)))
		}
	}
	var o optimize.Optimizer
	used := map[*ir.Global]bool{}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			followHandle(m, v)
			takesSampler := v.Op == ir.OpSample || v.Op == ir.OpGather || v.Op == ir.OpImageLod
			if takesSampler && arePartners(v.Args[0], v.Args[1]) {
				v.Args[1] = b.Emit(ir.OpSamplerOf, v.Args[1].Type, v.Args[0])
			}
			b.Keep(v)
		})
		o.DeadCode(f)
		f.Walk(func(v *ir.Value) {
			if len(v.Args) > 0 && v.Args[0].Op == ir.OpGlobal {
				used[v.Args[0].Global] = true
			}
		})
	}
	m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool { return isPaired(g, ir.Sampler) && !used[g] })
}

func isPaired(g *ir.Global, kind ir.Kind) bool {
	return g.Flags&ir.Paired != 0 && g.Space() == ir.Handle && g.Handle().Kind == kind
}

func canCombine(r ir.Resource) bool { return !r.Writable && r.Dim <= ir.DimCube }

// arePartners reports whether an image and a sampler come from one descriptor.
func arePartners(image, sampler *ir.Value) bool {
	if !image.Type.Resource.Combined || image.Op != ir.OpLoad || sampler.Op != ir.OpLoad {
		return false
	}
	x, y := image.Args[0], sampler.Args[0]
	for x.Op == ir.OpElemAddr && y.Op == ir.OpElemAddr && x.Args[1] == y.Args[1] && x.Type.Elem.Len == y.Type.Elem.Len {
		x, y = x.Args[0], y.Args[0]
	}
	if x.Op != ir.OpGlobal || y.Op != ir.OpGlobal {
		return false
	}
	return y.Global.Flags&ir.Paired != 0 && x.Global.Binding == y.Global.Binding
}
