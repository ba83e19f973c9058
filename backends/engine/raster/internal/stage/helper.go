package stage

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A helper is an invocation of a fragment stage that is outside its primitive, hidden or discarded. It runs on
// for the derivatives of its quad, but writes nothing.

func (c coder) isHelper() *ir.Value {
	return c.global(prefix+"is helper", ir.Private, c.Number(ir.Bool))
}

func (c coder) ownFragment() *ir.Value {
	return c.global(prefix+"fragment", ir.Private, c.Number(ir.U32))
}

// isOfWave reports whether v depends on which invocations of the whole wave are active.
func isOfWave(v *ir.Value) bool {
	switch v.Op {
	case ir.OpQuadRead, ir.OpQuadSwap, ir.OpDdx, ir.OpDdy, ir.OpIsHelper, ir.OpLaneIndex, ir.OpLaneCount:
		return false
	}
	return v.Op.Class() == ir.ClassWave
}

// tameHelpers rewrites all that a helper does differently. Where no invocation looks at another, helpers end.
func (s *Shader) tameHelpers() {
	if !s.needsQuads {
		s.endAfter(ir.OpDiscard)
	}
	s.rewrite(func(c coder, v *ir.Value) bool {
		switch {
		case v.Op == ir.OpDiscard:
			c.Store(c.isHelper(), c.Bool(true))
			c.put(ExtraOutputs, c.Load(c.ownFragment()), c.Uint(1)) // the Verdict
		case v.Op == ir.OpIsHelper:
			v.ReplaceWith(c.Load(c.isHelper()))
		case v.IsInterlock(): // the rasterizer keeps overlapping fragments apart
		case s.needsQuads && analysis.HasOutwardEffect(v):
			c.unlessHelper(v, func() *ir.Value { return c.Zero(v.Type) })
		case isOfWave(v) && !s.HasMode(ir.HelpersInWaves):
			// The helpers form a wave of their own, so that a loop until it is each lane's turn ends for them too.
			c.unlessHelper(v, func() *ir.Value { return c.EmitImm(v.Op, v.Type, v.Imm, v.Args...) })
		default:
			return false
		}
		return true
	})
}

// unlessHelper runs v. If that has a result, instead gives a helper's.
func (c coder) unlessHelper(v *ir.Value, instead func() *ir.Value) {
	c.Pos = 0 // this is no branch of the source
	isHelper := c.Load(c.isHelper())
	if v.Type.Kind == ir.Void {
		c.If(isHelper, nil, func() { c.Keep(v) })
		return
	}
	v.ReplaceWith(c.Choose(isHelper, v.Type, instead, func() *ir.Value {
		c.Pos = v.Pos
		return c.EmitImm(v.Op, v.Type, v.Imm, v.Args...)
	}))
}
