package vulkan

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// A purpose is a use of a resource for which Vulkan wants another descriptor than for the rest.
type purpose uint8

const (
	_ purpose = iota // the zero value asks for nothing
	// forIntegers is a sampler's that gathers from an image of integers. A gather ignores the filter,
	// yet Vulkan forbids a linear one there, and a border of floats.
	forIntegers
	// forComparing is an image's that is sampled with a comparison, which needs a format of depths.
	forComparing
)

// prepare fits a module to the resources that the engine makes for it.
func (s *shader) prepare(m *ir.Module) error {
	// An access must know its sampler.
	err := passes.Run(m, nil, "dead-globals", "strip-debug", "drop-sampler-slots", "legalize-resources")
	if err != nil {
		return err
	}
	if err := s.translateAddresses(m); err != nil {
		return err
	}
	if s.stages != stageBits[ir.Compute] {
		bindBlocks(m)
	}
	twins := map[*ir.Global]*ir.Global{}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			switch {
			case v.AsksResidency():
				// No image is sparse here, and some drivers crash when they are asked.
				v.ReplaceWith(b.Bool(true))
				return
			case v.Op.Info().Imm == ir.ImmImage && v.ImageOperand(ir.ImageCompare) != nil:
				v.Args[0] = s.inTwin(b, v.Args[0], forComparing, twins)
				if v.Args[1].Op == ir.OpSamplerOf {
					v.Args[1] = s.inTwin(b, v.Args[1], forComparing, twins)
				}
			case v.Op == ir.OpGather && v.Type.Scalar.IsInteger() && v.Args[1].Op != ir.OpSamplerOf:
				v.Args[1] = s.inTwin(b, v.Args[1], forIntegers, twins)
			}
			b.Keep(v)
		})
	}
	if len(twins) == 0 {
		return nil
	}
	return passes.Run(m, nil, "dead-code")
}

// A twin is a second global that is bound to the same resource as another, for one purpose.
type twin struct {
	of      string
	purpose purpose
}

// inTwin returns the like of a handle, or of its address, in a twin of its global.
func (s *shader) inTwin(b *ir.Builder, v *ir.Value, p purpose, twins map[*ir.Global]*ir.Global) *ir.Value {
	switch v.Op {
	case ir.OpGlobal:
		g := twins[v.Global]
		if g == nil {
			g = b.NewGlobal(v.Global.Name, ir.Handle, v.Global.Type())
			g.ViewOf, g.Pos = v.Global.ViewOf, v.Global.Pos
			twins[v.Global], s.twins[g.Name] = g, twin{v.Global.Name, p}
		}
		return g.Addr
	case ir.OpLoad, ir.OpElemAddr, ir.OpSamplerOf:
		args := append([]*ir.Value{s.inTwin(b, v.Args[0], p, twins)}, v.Args[1:]...)
		return b.Emit(v.Op, v.Type, args...)
	}
	return v
}

// bindBlocks makes constant buffers of push constants and of shader records. The stages of a draw have
// a block each where Vulkan has one for all, and every record of a trace holds the same.
func bindBlocks(m *ir.Module) {
	var bound func(t *ir.Type) *ir.Type
	bound = func(t *ir.Type) *ir.Type {
		switch {
		case t.Kind == ir.Buffer && t.Resource.Buffer.IsUnbound():
			return m.Buffer(ir.Constant, t.Elem, false)
		case t.Kind == ir.Pointer && (t.Space == ir.Push || t.Space == ir.Record):
			return m.Pointer(ir.Uniform, t.Elem)
		case t.Kind == ir.Pointer && t.Space == ir.Handle:
			return m.Pointer(ir.Handle, bound(t.Elem))
		}
		return t
	}
	retype := func(v *ir.Value) { v.Type = bound(v.Type) }
	for _, g := range m.Globals {
		retype(g.Addr)
	}
	for _, f := range m.Funcs {
		for _, p := range f.Params {
			retype(p)
		}
		f.Walk(retype)
	}
}

// rebind gives each resource a binding of its own in set 0, from next on, and returns the first that is
// left. The source's bindings may collide, as t0 and s0 do, or lie beyond the device's sets.
func rebind(m *ir.Module, next int) int {
	for _, g := range m.Globals {
		if g.Space() == ir.Handle {
			g.Binding, g.Counter = ir.Binding{Index: next}, ir.Binding{Index: next + 1}
			g.Flags &^= ir.Paired
			next += 2
		}
	}
	return next
}
