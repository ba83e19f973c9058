package raster

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/workers"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// This file is the short way of the arrangement ByPixels, which most opaque meshes take. A tile keeps only the
// last primitive that has passed at each pixel, and the kernel then shades each pixel once.

const blocksPerSide = tileSide / stage.BlockSide

// tilesPerTurn are enough to repay a dispatch, and few enough to stay in the cache of one processor.
const tilesPerTurn = 4

// A painter is the memory in which one thread draws tiles.
type painter struct {
	tile   tile
	jobs   []stage.Row
	rows   [1][tileSide]row
	owners [tilesPerTurn]owners
}

// drawPixels draws the filled bins. A thread shades the tiles that it has scanned, so it finds their owners and
// their primitives in its cache, and waits for no other.
func (r *drawing) drawPixels() error {
	const turnsPerThread = 8
	perTurn := min(max(len(r.filled)/(turnsPerThread*max(r.opts.Threads, 1)), 1), tilesPerTurn)
	turns := slices.Collect(slices.Chunk(r.filled, perTurn))
	job := workers.Job{Groups: int64(len(turns)), Threads: r.opts.Threads}
	return job.Spread(r.ctx, func() func(first, end int64) error {
		return func(first, end int64) error {
			p, _ := r.painters.Get().(*painter)
			if p == nil {
				p = new(painter)
			}
			defer r.painters.Put(p)
			for _, bins := range turns[first:end] {
				if err := r.paint(p, bins); err != nil {
					return err
				}
			}
			return nil
		}
	})
}

// paint scans some bins, and runs a workgroup for each block of their tiles that a shape has touched.
func (r *drawing) paint(p *painter, bins []int) error {
	t, shared := &p.tile, r.units[ir.Fragment]
	p.jobs = p.jobs[:0]
	for i, bin := range bins {
		r.place(t, bin)
		t.rows, t.owners = p.rows[:], &p.owners[i]
		r.claimAll(t)
		for rest := t.blocks; rest != 0; rest &= rest - 1 {
			block := bits.TrailingZeros64(rest)
			x, y := block%blocksPerSide*stage.BlockSide, block/blocksPerSide*stage.BlockSide
			p.jobs = append(p.jobs, stage.Row{})
			job := &p.jobs[len(p.jobs)-1]
			job[0], job[1], job[2] = uint32(t.left+x), uint32(t.top+y), uint32(t.layer)
			job[3] = uint32((i*tileSide+y)*tileSide + x)
		}
	}
	u := &unit{program: shared.program, resources: maps.Clone(shared.resources)}
	bind(u, stage.Jobs, p.jobs)
	bind(u, stage.Owners, p.owners[:])
	return r.run(u, len(p.jobs), engine.Roles{})
}

// claimAll finds the owners of a tile.
func (r *drawing) claimAll(t *tile) {
	r.canvas.warm(t)
	*t.owners, t.blocks = owners{}, 0
	for len(t.shapes) > 0 && r.ctx.Err() == nil {
		some := t.shapes[:min(len(t.shapes), 256)]
		for _, s := range some { // as warm does
			t.unused |= uint32(s.left) | uint32(r.primitives[s.primitive].X) | r.primitives[s.primitive].Depth.Vertex
		}
		for _, s := range some {
			r.claim(t, s)
		}
		t.shapes = t.shapes[len(some):]
	}
}

// claim scans a shape, and makes its primitive the owner of the pixels that pass the tests.
func (r *drawing) claim(t *tile, s *shape) {
	var w walk
	w.start(&r.canvas, s, t.left, t.top, 0)
	if w.left >= w.right || w.top >= w.bottom {
		return
	}
	const eachRowOfBlocks = 0x0101010101010101
	across := ones(w.left/stage.BlockSide, (w.right-1)/stage.BlockSide+1)
	t.blocks |= across * eachRowOfBlocks & ones(w.top&^(blocksPerSide-1), (w.bottom-1)|(blocksPerSide-1)+1)
	rows := t.rows[0][:w.bottom]
	w.cover(rows[w.top:], w.top)
	if r.Depth != nil && r.Stencil == nil {
		r.claimByDepth(t, rows[w.top:], int(w.top), s.primitive)
		return
	}
	if r.schedule.testsEarly {
		r.testRows(rows[w.top:], &r.primitives[s.primitive], t.left, t.top+int(w.top), 0)
	}
	for y := w.top; y < w.bottom; y++ {
		for live := rows[y].live; live != 0; live &= live - 1 {
			t.owners[y][bits.TrailingZeros64(live)%tileSide] = s.primitive + 1
		}
	}
}

// claimByDepth is testDepths for rows that have owners, from row y of a tile on.
func (r *drawing) claimByDepth(t *tile, rows []row, y int, primitive uint32) {
	c, p := &r.canvas, &r.primitives[primitive]
	test, writes, plane := r.schedule.depth, r.Depth.Write, p.Depth
	start, owners := c.index(t.left, t.top+y, t.layer, 0), t.owners[y:][:len(rows)]
	across, down := float32(t.left-int(p.X)), float32(t.top+y-int(p.Y))
	for i := range rows {
		from, to := rows[i].from, rows[i].to
		inRow := plane.Origin + float32(plane.PerY*down)
		claimSpan(c.depths[start+from:start+to], owners[i][from:to], primitive+1,
			inRow, plane.PerX, across+float32(from), test, writes)
		start, down = start+c.width, down+1
	}
}

func claimSpan(depths []float32, owners []uint32, owner uint32, inRow, perX, x float32, test comparison, writes bool) {
	for i := range owners {
		if z := saturate(inRow + float32(perX*x)); test.passes(z, depths[i]) {
			owners[i] = owner
			if writes {
				depths[i] = z
			}
		}
		x++
	}
}
