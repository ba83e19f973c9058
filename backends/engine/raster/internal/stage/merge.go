package stage

import (
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// Merge returns the kernel that blends into the targets the colours that a fragment stage has left, which it
// takes as its Inputs. Four invocations share a tile, each with one corner of every quad. So a pixel has one
// invocation, which meets its fragments in order.
func (s *Shader) Merge(p *engine.Pipeline) *ir.Module {
	m, colors := ir.NewModule(nil), s.colors(p)
	f := m.NewFunc("merge", m.Void())
	f.Entry = &ir.Entry{Name: f.Name, Stage: ir.Compute, GroupSize: [3]int{MergeGroupSize, 1, 1}}
	f.Build(func(b *ir.Builder) {
		c := coder{b}
		c.Unchecked = ir.AllHazards
		tile, corner := c.get(Spans, c.with(ir.OpShr, c.invocation(), 2)), c.with(ir.OpAnd, c.invocation(), 3)
		first := c.Extract(tile, 0)
		c.Count(c.sub(c.Extract(tile, 1), first), func(i *ir.Value) {
			quad := c.add(first, i)
			at := c.pixelOf(c.get(Jobs, quad), corner, max(p.Samples, 1))
			c.If(c.with(ir.OpNe, at.live, 0), func() {
				identity := c.rowAddr(Primitives, primitiveRows, at.primitive, identityRow)
				at.layer, _ = c.halves(c.Load(c.PartAddr(identity, 1)))
				for row, out := range colors {
					bits := c.Load(c.rowAddr(Inputs, len(colors), c.add(c.with(ir.OpMul, quad, 4), corner), row))
					at.write(p, out.Location, bits)
				}
			}, nil)
		})
		c.Return()
	})
	return m
}

// write blends the bits of a colour into the pixel's live samples, of which it has at least one.
func (p pixel) write(state *engine.Pipeline, target int, bits *ir.Value) {
	c, format := p.coder, state.Targets[target]
	texel := c.Vector(wordOf(format), 4)
	image := c.global(Target(target), ir.Handle, c.Image(texel, ir.Resource{Dim: ir.DimBuffer, Writable: true}))
	color := c.as(bits, texel.Scalar)

	size := c.get(Size, c.Uint(0))
	index := c.add(c.mul(c.add(c.mul(p.layer, c.Extract(size, 1)), p.y), c.Extract(size, 0)), p.x)
	writeAt := func(at *ir.Value) {
		x := color
		if state.Blend != nil && !format.Encoding.IsInteger() {
			x = c.blend(*state.Blend, c.clamped(color, format), c.Emit(ir.OpImageLoad, texel, c.Load(image), at))
		}
		c.Emit(ir.OpImageStore, c.Void(), c.Load(image), at, x)
	}
	if p.samples == 1 {
		writeAt(index)
		return
	}
	c.Count(c.Uint(p.samples), func(s *ir.Value) {
		isLive := c.with(ir.OpNe, c.with(ir.OpAnd, c.Op(ir.OpShr, p.live, c.with(ir.OpMul, s, 4)), 1), 0)
		c.If(isLive, func() { writeAt(c.add(c.with(ir.OpMul, index, p.samples), s)) }, nil)
	})
}

// wordOf returns the scalar of 32 bits that stands for a channel.
func wordOf(format *ir.Format) ir.Scalar {
	switch format.Encoding {
	case ir.SignedChannel:
		return ir.I32
	case ir.UnsignedChannel:
		return ir.U32
	}
	return ir.F32
}

// clamped brings a colour into the range of a format of fractions.
func (c coder) clamped(color *ir.Value, format *ir.Format) *ir.Value {
	switch format.Encoding {
	case ir.UnormChannel:
		return c.Op(ir.OpSaturate, color)
	case ir.SnormChannel:
		return c.Op(ir.OpClamp, color, c.ConstFloat(color.Type, -1), c.ConstFloat(color.Type, 1))
	}
	return color
}

func (c coder) blend(b engine.Blend, source, target *ir.Value) *ir.Value {
	const alpha = 3
	return c.Assemble(source.Type, func(i int) *ir.Value {
		e, s, t := b.Color, c.Extract(source, i), c.Extract(target, i)
		if i == alpha {
			e = b.Alpha
		}
		weights := [...]*ir.Value{
			engine.SourceColor: s, engine.SourceAlpha: c.Extract(source, alpha),
			engine.TargetColor: t, engine.TargetAlpha: c.Extract(target, alpha),
		}
		term := func(x *ir.Value, f engine.Factor) *ir.Value {
			switch {
			case f == engine.Zero: // even of a NaN
				return c.float(0)
			case f == engine.One:
				return x
			case f%2 == 0:
				return c.mul(x, weights[f])
			}
			return c.mul(x, c.sub(c.float(1), weights[f-1]))
		}
		switch e.Op {
		case engine.BlendSubtract:
			return c.sub(term(s, e.Source), term(t, e.Target))
		case engine.BlendReverseSubtract:
			return c.sub(term(t, e.Target), term(s, e.Source))
		case engine.BlendMin:
			return c.Op(ir.OpMin, s, t)
		case engine.BlendMax:
			return c.Op(ir.OpMax, s, t)
		}
		return c.add(term(s, e.Source), term(t, e.Target))
	})
}
