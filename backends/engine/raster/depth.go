package raster

import (
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// A comparison has a bit for each way in which two numbers can stand, which is set if it passes.
type comparison uint8

func comparisonOf(c engine.Compare) comparison {
	less, equal, greater := c.Passes()
	const unordered, above, below, same = 0, 1, 2, 3
	return comparison(bitIf(less && greater, unordered) | bitIf(greater, above) | bitIf(less, below) | bitIf(equal, same))
}

func (c comparison) passes(x, y float32) bool { return c>>(ir.FromBool(x >= y)+2*ir.FromBool(x <= y))&1 != 0 }

// depthAt rounds in the same steps as the kernel does for SV_Position. X and y count from the plane's origin.
func depthAt(p *stage.Plane, x, y float32) float32 {
	return saturate(p.Origin + float32(p.PerY*y) + float32(p.PerX*x))
}

func saturate(z float32) float32 {
	switch {
	case z > 1:
		return 1
	case z > 0:
		return z
	}
	return 0
}

// testSpan runs the early tests for one sample of n pixels in a row. It returns a bit for each that passes.
func (r *drawing) testSpan(p *stage.Primitive, x, n, y, sample int) (passed uint64) {
	offsetX, offsetY := r.canvas.offset(sample)
	across, down := float32(x-int(p.X))+offsetX, float32(y-int(p.Y))+offsetY
	at, step := r.canvas.index(x, y, int(p.Layer), sample), len(r.canvas.samples)
	if r.Stencil != nil {
		for i := range n {
			z := depthAt(&p.Depth, across+float32(i), down)
			passed |= uint64(ir.FromBool(r.testSample(p, at+i*step, z, r.Stencil.Reference))) << i
		}
		return passed
	}
	depths, compare, writes := r.canvas.depths, r.schedule.depth, r.Depth.Write && !r.schedule.testsLate
	for i := range n {
		z := depthAt(&p.Depth, across, down)
		if compare.passes(z, depths[at]) {
			passed |= 1 << (i & 63)
			if writes {
				depths[at] = z
			}
		}
		at, across = at+step, across+1
	}
	return passed
}

// testSample runs the stencil and the depth test, and updates both images.
func (r *drawing) testSample(p *stage.Primitive, at int, z float32, reference uint8) bool {
	passes := r.Depth == nil || r.schedule.depth.passes(z, r.canvas.depths[at])
	if s := r.Stencil; s != nil {
		face, old := &s.Front, r.Draw.Stencil.Data[at]
		if p.IsBack != 0 {
			face = &s.Back
		}
		op := face.Pass
		if !r.schedule.stencil[p.IsBack].passes(float32(reference&s.ReadMask), float32(old&s.ReadMask)) {
			op, passes = face.Fail, false
		} else if !passes {
			op = face.DepthFail
		}
		r.Draw.Stencil.Data[at] = old&^s.WriteMask | applyStencil(op, old, reference)&s.WriteMask
	}
	if passes && r.Depth != nil && r.Depth.Write {
		r.canvas.depths[at] = z
	}
	return passes
}

func applyStencil(op engine.StencilOp, old, reference uint8) uint8 {
	return [...]uint8{
		engine.StencilKeep: old, engine.StencilZero: 0, engine.StencilReplace: reference,
		engine.StencilIncrement: min(old, 254) + 1, engine.StencilDecrement: max(old, 1) - 1,
		engine.StencilInvert: ^old, engine.StencilIncrementWrap: old + 1, engine.StencilDecrementWrap: old - 1,
	}[op]
}

func writesStencil(s *engine.StencilTest) bool {
	changes := func(f engine.StencilFace) bool { return max(f.Fail, f.DepthFail, f.Pass) != engine.StencilKeep }
	return s.WriteMask != 0 && (changes(s.Front) || changes(s.Back))
}
