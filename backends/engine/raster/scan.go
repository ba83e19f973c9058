package raster

import (
	"math/bits"

	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
)

// A row is what a shape has of one row of a tile, for one sample. Its masks have a bit for each pixel.
type row struct {
	covered, live uint64
	from, to      int // the covered pixels
}

// scan finds the samples of a shape in a tile, runs the early tests, and appends the quads that are left.
func (r *drawing) scan(t *tile, s *shape) {
	c := &r.canvas
	top := max(pixelFrom(s.top, c.last.Y)-t.top, 0) &^ 1
	bottom := (min(pixelFrom(s.bottom, c.first.Y)-t.top, tileSide) + 1) &^ 1
	for sample := range c.samples {
		rows := t.rows[sample][top:bottom]
		var w walk
		w.start(c, s, t.left, t.top, sample)
		w.cover(rows, int64(top))
		if r.schedule.testsEarly {
			r.testRows(rows, &r.primitives[s.primitive], t.left, t.top+top, sample)
		}
	}
	switch {
	case !r.schedule.shades:
	case len(c.samples) == 1:
		t.addQuads(top, bottom, s.primitive)
	default:
		t.addSampledQuads(top, bottom, s.primitive, len(c.samples), r.schedule.runsPerSample)
	}
}

// A walk finds the pixels of a shape in the rows of a tile, for one sample. It counts from the tile's corner.
type walk struct {
	left, top, right, bottom int64

	// Each edge gives the first pixel of a row that is to its right. The middle one is moved aside, out of the
	// way, on the side that it does not bound.
	x, slope [3]float64
	below    float64 // how far the tile's first row is from the top of the shape
	asLeft   int64
}

const aside = 1 << 50

// start takes the corner of the tile.
func (w *walk) start(c *canvas, s *shape, x, y, sample int) {
	at := c.samples[sample]
	w.left = int64(max(pixelFrom(s.left, at.X), c.visible.Min.X, x) - x)
	w.right = int64(min(pixelFrom(s.right, at.X), c.visible.Max.X, x+tileSide) - x)
	w.top = int64(max(pixelFrom(s.top, at.Y), c.visible.Min.Y, y) - y)
	w.bottom = int64(min(pixelFrom(s.bottom, at.Y), c.visible.Max.Y, y+tileSide) - y)

	origin := float64((x-1)*subpixels + at.X)
	for i := range s.edges {
		w.x[i], w.slope[i] = (s.edges[i].x-origin)/subpixels, s.edges[i].slope
	}
	w.below = float64(y*subpixels+at.Y-int(s.top)) / subpixels
	w.asLeft = aside * (int64(bitIf(s.middleIsLeft, 0)) - 1)
}

// span returns the pixels of a row between the top and the bottom. It has none unless from is less than to.
func (w *walk) span(y int64) (from, to int64) {
	down := w.below + float64(y)
	middle := int64(w.x[1]+down*w.slope[1]) + w.asLeft
	return max(int64(w.x[0]+down*w.slope[0]), middle, w.left), min(int64(w.x[2]+down*w.slope[2]), middle+aside, w.right)
}

// cover fills in the rows of a tile from y on.
func (w *walk) cover(rows []row, y int64) {
	for i := range rows {
		from, to := w.span(y)
		// With no branch, this is all ones if the row has no pixel.
		isEmpty := ((to - from - 1) | (y - w.top) | (w.bottom - 1 - y)) >> 63
		mask, row := ones(from, to)&^uint64(isEmpty), &rows[i]
		row.covered, row.live, row.from, row.to = mask, mask, int(from&^isEmpty), int(to&^isEmpty)
		y++
	}
}

// ones returns the bits from one place up to a later one.
func ones(from, to int64) uint64 { return ^uint64(0) >> ((from - to) & 63) << (from & 63) }

// addQuads appends those of the scanned rows, where a pixel has one sample.
func (t *tile) addQuads(top, bottom int, primitive uint32) {
	n, quads := len(t.quads), t.quads[:cap(t.quads)]
	for y := top; y < bottom; y += 2 {
		upper, lower := t.rows[0][y%tileSide].live, t.rows[0][(y+1)%tileSide].live
		t.note(y, upper, lower)
		x := bits.TrailingZeros64(upper|lower) & (tileSide - 2)
		for upper, lower = upper>>x, lower>>x; upper|lower != 0; upper, lower = upper>>2, lower>>2 {
			q, live := &quads[n], uint32(upper&3|lower&3<<2)
			q.X, q.Y, q.Primitive, q.Live, q.Covered = uint16(t.left+x), uint16(t.top+y), primitive, live, live
			n += int((live + 15) >> 4)
			x += 2
		}
	}
	t.quads = quads[:n]
}

// addSampledQuads is addQuads for several samples. If each is to be shaded apart, it gets a quad of its own.
func (t *tile) addSampledQuads(top, bottom int, primitive uint32, samples int, apart bool) {
	rows := t.rows[:samples]
	for y := top; y < bottom; y += 2 {
		var upper, lower uint64
		for i := range rows {
			upper, lower = upper|rows[i][y].live, lower|rows[i][y+1].live
		}
		t.note(y, upper, lower)
		for rest := upper | lower; rest != 0; {
			x := bits.TrailingZeros64(rest) & (tileSide - 2)
			rest &^= 3 << x
			q := stage.Quad{X: uint16(t.left + x), Y: uint16(t.top + y), Primitive: primitive}
			for i := range rows {
				above, below := &rows[i][y], &rows[i][y+1]
				q.Live |= uint32(above.live>>x&3|below.live>>x&3<<2) << (4 * i)
				q.Covered |= uint32(above.covered>>x&3|below.covered>>x&3<<2) << (4 * i)
			}
			for all := q.Live; all != 0; all &^= q.Live {
				if apart {
					q.Live = all & (0xF << (bits.TrailingZeros32(all) &^ 3))
				}
				t.quads = append(t.quads, q)
			}
		}
	}
}

// note finds out whether any pixel of the tile has several fragments, given those of two more rows.
func (t *tile) note(y int, upper, lower uint64) {
	seen := &t.seen[y/2%len(t.seen)]
	t.overlap |= seen[0]&upper | seen[1]&lower
	seen[0], seen[1] = seen[0]|upper, seen[1]|lower
}
