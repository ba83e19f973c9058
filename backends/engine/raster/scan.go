package raster

import (
	"math/bits"

	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
)

// scan finds the samples of a shape in a tile, runs the early tests, and appends the quads that are left.
func (r *drawing) scan(t *tile, s *shape) {
	_, top, _, bottom := r.canvas.pixelsIn(s.bounds)
	top, bottom = max(top-t.top, 0)&^1, (min(bottom-t.top, tileSide)+1)&^1
	for sample := range r.canvas.samples {
		clear(t.rows[sample][top:bottom])
		r.scanSample(t, s, sample)
	}
	if !r.schedule.shades {
		return
	}
	samples := t.rows[:len(r.canvas.samples)]
	for y := top; y < bottom; y += 2 {
		var live uint64
		for i := range samples {
			live |= samples[i][y].live | samples[i][y+1].live
		}
		for live != 0 {
			x := bits.TrailingZeros64(live) & (tileSide - 2)
			live &^= 3 << x
			q := stage.Quad{X: uint16(t.left + x), Y: uint16(t.top + y), Primitive: s.primitive}
			for i := len(samples) - 1; i >= 0; i-- {
				upper, lower := &samples[i][y], &samples[i][y+1]
				q.Live = q.Live<<4 | uint32(upper.live>>x&3|lower.live>>x&3<<2)
				q.Covered = q.Covered<<4 | uint32(upper.covered>>x&3|lower.covered>>x&3<<2)
			}
			t.quads = append(t.quads, q)
		}
	}
}

// scanSample fills in the rows of a tile for one of the samples.
func (r *drawing) scanSample(t *tile, s *shape, sample int) {
	c, at, p := &r.canvas, r.canvas.samples[sample], &r.primitives[s.primitive]
	left := max(pixelFrom(s.left, at.X), c.visible.Min.X, t.left) - t.left
	right := min(pixelFrom(s.right, at.X), c.visible.Max.X, t.left+tileSide) - t.left
	top := max(pixelFrom(s.top, at.Y), c.visible.Min.Y, t.top)
	bottom := min(pixelFrom(s.bottom, at.Y), c.visible.Max.Y, t.top+tileSide)

	// Each edge gives the first pixel of a row that is to its right. The middle one is moved out of the way on
	// the side that it does not bound.
	var starts [3]float64
	for i, e := range s.edges {
		starts[i] = (e.x-float64(at.X))/subpixels + float64(1-t.left)
	}
	const aside = 1 << 50
	asLeft := aside * (int64(bitIf(s.middleIsLeft, 0)) - 1)
	asRight := asLeft + aside
	for y := top; y < bottom; y++ {
		down := float64(y*subpixels+at.Y-int(s.top)) / subpixels
		middle := int64(starts[1] + down*s.edges[1].slope)
		from := int(max(int64(starts[0]+down*s.edges[0].slope), middle+asLeft, int64(left)))
		to := int(min(int64(starts[2]+down*s.edges[2].slope), middle+asRight, int64(right)))
		if from >= to {
			continue
		}
		row := &t.rows[sample][y%tileSide]
		row.covered = ^uint64(0) >> ((tileSide - (to - from)) & 63) << (from & 63)
		row.live = row.covered
		if r.schedule.testsEarly {
			row.live = r.testSpan(p, t.left+from, to-from, y, sample) << (from & 63)
		}
	}
}
