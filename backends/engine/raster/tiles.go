package raster

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
)

const (
	tileSide     = stage.TileSide // pixels, so that a row is one word of bits
	quadsPerTile = tileSide * tileSide / 4

	// These bound what is in memory at once, however many primitives cover however many tiles.
	maxBinned    = 1 << 20
	tilesPerPass = 64
	quadsPerPass = 4 * quadsPerTile // of one tile, and then those of one more shape
)

// scratch is the memory that one draw leaves to the next.
type scratch struct {
	recent   []uint32
	payloads []byte

	vertices   []vertex
	primitives []stage.Primitive
	shapes     [][]shape // by share of the batch
	reaches    [][]reach // of those
	bins       [][]*shape
	filled     []int // the bins that have shapes
	tiles      []*tile
	painters   sync.Pool

	quads    []stage.Quad // each tile has a part
	spans    []stage.Row
	colors   []stage.Row
	verdicts []stage.Verdict
}

type owners = [tileSide][tileSide]uint32

// A tile is a square of the image while it is drawn. One thread has it at a time.
type tile struct {
	left, top, layer int
	shapes           []*shape     // that are still to be scanned
	quads            []stage.Quad // that have been found, and not yet shaded
	first            int          // where those start in the scratch memory
	ready            int          // how many of them this pass shades

	// ByPixels, it has no quads.
	owners *owners
	blocks uint64 // a bit for each that may have an owner

	rows    [][tileSide]row         // of the shape that is being scanned, for each sample
	seen    [tileSide / 2][2]uint64 // the pixels that the quads have, by pairs of rows
	overlap uint64                  // not zero if one has several
	unused  uint32                  // keeps the loads of warm alive
}

func tilesIn(pixels int) int { return (pixels + tileSide - 1) / tileSide }

// A reach is the tiles that the bounds of a shape touch. One thread bins the shapes, and reads only this of them.
type reach struct {
	first         uint32
	columns, rows uint16
}

func (c *canvas) reachOf(s *shape) reach {
	left, top, right, bottom := c.pixelsIn(s.bounds)
	column, row := left/tileSide, top/tileSide
	first := (int(s.layer)*tilesIn(c.height)+row)*tilesIn(c.width) + column
	return reach{uint32(first), uint16(tilesIn(right) - column), uint16(tilesIn(bottom) - row)}
}

func (r *drawing) rasterize(in *batch) error {
	if !r.rasterizes() || r.canvas.visible.Empty() {
		return nil
	}
	if err := r.setUp(in); err != nil {
		return err
	}
	r.bindBatch(in)
	r.emptyBins()
	columns, rows := tilesIn(r.canvas.width), tilesIn(r.canvas.height)
	resize(&r.bins, columns*rows*r.canvas.layers)
	binned := 0
	for share, reaches := range r.reaches {
		for i, reach := range reaches {
			s := &r.shapes[share][i]
			for row := range int(reach.rows) {
				for column := range int(reach.columns) {
					bin := int(reach.first) + row*columns + column
					if len(r.bins[bin]) == 0 {
						r.filled = append(r.filled, bin)
					}
					r.bins[bin] = append(r.bins[bin], s)
					binned++
				}
			}
			if binned < maxBinned {
				continue
			}
			if err := r.drawBins(); err != nil {
				return err
			}
			binned = 0
		}
	}
	return r.drawBins()
}

// emptyBins lets a bin keep little memory, or else each could come to hold as much as all may together.
func (r *drawing) emptyBins() {
	for _, bin := range r.filled {
		r.bins[bin] = r.bins[bin][:0]
		if cap(r.bins[bin]) > 4*maxBinned/len(r.bins) {
			r.bins[bin] = nil
		}
	}
	r.filled = r.filled[:0]
}

// drawBins works in passes. In each, some tiles find their next quads, and one dispatch shades them all.
func (r *drawing) drawBins() error {
	defer r.emptyBins()
	slices.Sort(r.filled)
	if r.schedule.arrangement == stage.ByPixels {
		return r.drawPixels()
	}
	waiting, busy := r.filled, 0
	r.makeTiles(min(len(waiting), r.schedule.tiles))
	for len(waiting) > 0 || busy > 0 {
		for ; len(waiting) > 0 && busy < r.schedule.tiles; busy++ {
			r.place(r.tiles[busy], waiting[0])
			waiting = waiting[1:]
		}
		tiles := r.tiles[:busy]
		if err := r.inParallel(busy, func(i int) { r.fill(tiles[i]) }); err != nil {
			return err
		}
		if err := r.shade(tiles); err != nil {
			return err
		}
		busy = 0
		for i, t := range tiles {
			t.quads = slices.Delete(t.quads, 0, t.ready)
			if len(t.quads) > 0 || len(t.shapes) > 0 {
				tiles[busy], tiles[i] = t, tiles[busy]
				busy++
			}
		}
	}
	return nil
}

// place starts a tile on a bin.
func (r *drawing) place(t *tile, bin int) {
	columns, rows := tilesIn(r.canvas.width), tilesIn(r.canvas.height)
	t.left, t.top, t.layer = bin%columns*tileSide, bin/columns%rows*tileSide, bin/columns/rows
	t.shapes, t.quads = r.bins[bin], t.quads[:0]
}

// makeTiles readies n tiles, each with room for all the quads of a pass.
func (r *drawing) makeTiles(n int) {
	room := quadsPerPass + quadsPerTile + 1
	if r.schedule.runsPerSample {
		room += quadsPerTile * (r.Samples - 1)
	}
	for len(r.tiles) < n {
		r.tiles = append(r.tiles, &tile{rows: make([][tileSide]row, r.Samples)})
	}
	resize(&r.quads, n*room)
	for i, t := range r.tiles[:n] {
		t.first, t.quads = i*room, r.quads[i*room:][:0:room]
	}
}

// fill finds the quads of a tile for one pass.
func (r *drawing) fill(t *tile) {
	r.canvas.warm(t)
	clear(t.seen[:])
	t.overlap = 0
	for len(t.shapes) > 0 && len(t.quads) < quadsPerPass {
		for len(t.shapes) > 0 && len(t.quads) < quadsPerPass {
			r.scan(t, t.shapes[0])
			t.shapes = t.shapes[1:]
		}
		if r.schedule.arrangement == stage.ByQuads && t.overlap != 0 {
			t.hide()
		}
		if len(t.quads) > quadsPerPass*3/4 || r.ctx.Err() != nil {
			break
		}
	}
	t.ready = len(t.quads)
	if r.schedule.isOrdered {
		t.ready = t.untilOverlap(r.schedule.runsPerSample)
	}
}

// placeOf numbers the quads of a tile.
func placeOf(q *stage.Quad) int { return int(q.Y%tileSide/2*(tileSide/2) + q.X%tileSide/2) }

// hide takes from each quad the samples that a later one writes, and drops it if none is left.
func (t *tile) hide() {
	var taken [quadsPerTile]uint32
	kept := len(t.quads)
	for i := len(t.quads) - 1; i >= 0; i-- {
		from, to := &t.quads[i], &t.quads[kept-1]
		own := &taken[placeOf(from)]
		live := from.Live &^ *own
		*own |= live
		*to = *from
		to.Live = live
		kept -= int(min(live, 1))
	}
	t.quads = t.quads[:copy(t.quads, t.quads[kept:])]
}

// untilOverlap returns how many quads come before the first that shares a pixel, or a sample, with one of them.
func (t *tile) untilOverlap(bySample bool) int {
	var taken [quadsPerTile]uint32
	for i := range t.quads {
		own, live := &taken[placeOf(&t.quads[i])], t.quads[i].Live
		if *own&live != 0 {
			return i
		}
		for turn := 4; turn < 32 && !bySample; turn *= 2 {
			live |= bits.RotateLeft32(live, turn)
		}
		*own |= live
	}
	return len(t.quads)
}
