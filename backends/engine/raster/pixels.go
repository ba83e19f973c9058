package raster

import (
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// This file is the short way of the arrangement ByPixels, which most opaque meshes take. A tile keeps only the
// last primitive that has passed at each pixel, and the kernel then shades each pixel once.

const blocksPerSide = tileSide / stage.BlockSide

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
	if r.schedule.isUsualTest {
		r.claimUsually(t, &w, s.primitive)
		return
	}
	rows := t.rows[0][:w.bottom]
	w.cover(rows[w.top:], w.top)
	if r.schedule.testsEarly {
		r.testRows(rows[w.top:], &r.primitives[s.primitive], t.left, t.top+int(w.top), 0)
	}
	for y := w.top; y < w.bottom; y++ {
		for live := rows[y].live; live != 0; live &= live - 1 {
			t.owners[y][bits.TrailingZeros64(live)%tileSide] = s.primitive + 1
		}
	}
}

// claimUsually does in one loop what cover and testUsually do in two.
func (r *drawing) claimUsually(t *tile, w *walk, primitive uint32) {
	c, p := &r.canvas, &r.primitives[primitive]
	test, writes, owner := r.schedule.depth, r.Depth.Write, primitive+1
	start := c.index(t.left, t.top+int(w.top), t.layer, 0)
	across, down := float32(t.left-int(p.X)), float32(t.top+int(w.top)-int(p.Y))
	for y := w.top; y < w.bottom; y++ {
		if from, to := w.span(y); from < to {
			depths, owners := c.depths[start+int(from):start+int(to)], t.owners[y%tileSide][from:to]
			inRow, x := p.Depth.Origin+float32(p.Depth.PerY*down), across+float32(from)
			for i, old := range depths[:len(owners)] {
				if z := saturate(inRow + float32(p.Depth.PerX*x)); test.usuallyPasses(z, old) {
					owners[i] = owner
					if writes {
						depths[i] = z
					}
				}
				x++
			}
		}
		start, down = start+c.width, down+1
	}
}

// shadePixels runs a workgroup for each block of the tiles that a shape has touched.
func (r *drawing) shadePixels(tiles []*tile) error {
	u := r.units[ir.Fragment]
	u.jobs = u.jobs[:0]
	for _, t := range tiles {
		for rest := t.blocks; rest != 0; rest &= rest - 1 {
			block := bits.TrailingZeros64(rest)
			x, y := block%blocksPerSide*stage.BlockSide, block/blocksPerSide*stage.BlockSide
			u.jobs = append(u.jobs, stage.Row{})
			job := &u.jobs[len(u.jobs)-1]
			job[0], job[1], job[2], job[3] = uint32(t.left+x), uint32(t.top+y), uint32(t.layer), uint32(t.first+y*tileSide+x)
		}
	}
	bind(u, stage.Jobs, u.jobs)
	bind(u, stage.Owners, r.owners)
	return r.run(u, len(u.jobs), engine.Roles{})
}
