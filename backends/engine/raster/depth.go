package raster

import (
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
)

// A comparison has a bit for each way in which two numbers can stand, which is set if it passes.
type comparison uint8

const (
	unordered comparison = 1 << iota
	above
	below
	same
)

func comparisonOf(c engine.Compare) comparison {
	less, equal, greater := c.Passes()
	return comparison(bitIf(less && greater, 0) | bitIf(greater, 1) | bitIf(less, 2) | bitIf(equal, 3))
}

func (c comparison) passes(x, y float32) bool {
	stand := unordered
	switch {
	case x < y:
		stand = below
	case x > y:
		stand = above
	case x == y:
		stand = same
	}
	return c&stand != 0
}

// depthAt rounds in the same steps as the kernel does for SV_Position. X and y count from the plane's origin.
func depthAt(p *stage.Plane, x, y float32) float32 {
	return saturate(p.Origin + float32(p.PerY*y) + float32(p.PerX*x))
}

func saturate(z float32) float32 {
	const one = 0x3F800000
	switch {
	case math.Float32bits(z) <= one: // one test for all that is in range
		return z
	case z > 1:
		return 1
	}
	return 0
}

// testRows runs the early tests for one sample of some rows, of which the first starts at the pixel (x, y).
func (r *drawing) testRows(rows []row, p *stage.Primitive, x, y, sample int) {
	c := &r.canvas
	offsetX, offsetY := c.offset(sample)
	across, down := float32(x-int(p.X))+offsetX, float32(y-int(p.Y))+offsetY
	start := c.index(x, y, int(p.Layer), sample)
	if r.Stencil == nil {
		c.testDepths(rows, &p.Depth, start, across, down, r.schedule.depth, r.Depth.Write && !r.schedule.testsLate)
		return
	}
	for i := range rows {
		for j := rows[i].from; j < rows[i].to; j++ {
			at, z := start+(i*c.width+j)*len(c.samples), depthAt(&p.Depth, across+float32(j), down+float32(i))
			if !r.testSample(p, at, z, r.schedule.reference) {
				rows[i].live &^= 1 << j
			}
		}
	}
}

// testDepths is for a depth test alone.
func (c *canvas) testDepths(rows []row, p *stage.Plane, start int, across, down float32, test comparison, writes bool) {
	step := len(c.samples)
	for i := range rows {
		row := &rows[i]
		inRow, x, at := p.Origin+float32(p.PerY*down), across+float32(row.from), start+row.from*step
		for j := row.from; j < row.to; j++ {
			z, old := saturate(inRow+float32(p.PerX*x)), &c.depths[at]
			if !test.passes(z, *old) {
				row.live &^= 1 << (j & 63)
			} else if writes {
				*old = z
			}
			x, at = x+1, at+step
		}
		start, down = start+c.width*step, down+1
	}
}

// warm brings the depths of a tile into the cache. These loads overlap, which those of the test could not.
func (c *canvas) warm(t *tile) {
	const perLine, manyShapes = 16, 16
	if len(t.shapes) < manyShapes || c.depths == nil {
		return
	}
	for y := t.top; y < min(t.top+tileSide, c.height); y++ {
		start, end := c.index(t.left, y, t.layer, 0), c.index(min(t.left+tileSide, c.width), y, t.layer, 0)
		for at := start; at < end; at += perLine {
			t.unused |= math.Float32bits(c.depths[at])
		}
	}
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
