package vulkan

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// prepare fits a module to the resources that the engine makes for it.
func (p *program) prepare(m *ir.Module) error {
	// An access must know its sampler.
	if err := passes.Run(m, nil, "dead-globals", "refuse-rays", "strip-debug", "drop-sampler-slots", "legalize-resources"); err != nil {
		return err
	}
	if err := p.translateAddresses(m); err != nil {
		return err
	}
	p.nearest = map[*ir.Global]*ir.Global{}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.AsksResidency() {
				// No image is sparse here, and some drivers crash when they are asked.
				v.ReplaceWith(b.Bool(true))
				return
			}
			if v.Op == ir.OpGather && v.Type.Scalar.IsInteger() && v.Args[1].Type.Kind == ir.Sampler {
				v.Args[1] = p.withoutFilter(b, v.Args[1])
			}
			b.Keep(v)
		})
	}
	rebind(m)
	return nil
}

// withoutFilter returns the like of a sampler, or of its address, in a twin of its global: a second
// one that is bound to the same state, but with the nearest filter. A gather ignores the filter, yet
// Vulkan forbids a linear one for an image of integers.
func (p *program) withoutFilter(b *ir.Builder, v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpGlobal:
		twin := p.nearest[v.Global]
		if twin == nil {
			twin = b.NewGlobal(v.Global.Name, ir.Handle, v.Global.Type())
			twin.ViewOf = v.Global.ViewOf
			p.nearest[v.Global] = twin
		}
		return twin.Addr
	case ir.OpLoad, ir.OpElemAddr:
		args := append([]*ir.Value{p.withoutFilter(b, v.Args[0])}, v.Args[1:]...)
		return b.Emit(v.Op, v.Type, args...)
	}
	return v
}

// rebind gives each resource a binding of its own in set 0. The source's bindings may collide,
// as t0 and s0 do, or lie beyond the device's sets.
func rebind(m *ir.Module) {
	next := 0
	for _, g := range m.Globals {
		if g.Space() == ir.Handle {
			g.Binding, g.Counter = ir.Binding{Index: next}, ir.Binding{Index: next + 1}
			g.Flags &^= ir.Paired
			next += 2
		}
	}
}
