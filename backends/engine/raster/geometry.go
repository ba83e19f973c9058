package raster

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// geometryCorners returns those of the primitives that reach the geometry stage.
func (p *program) geometryCorners() int {
	if p.units[ir.Hull] != nil {
		return p.tessellator().Corners()
	}
	return p.assembly().corners
}

func (r *drawing) drawGeometry(in *batch) error {
	u := r.units[ir.Geometry]
	instances, most := max(u.Mode(ir.Instances).N, 1), max(u.Mode(ir.OutputVertices).N, 1)
	share := max(min(batchRows/(u.Vertex.Rows+1), batchPrimitives)/(instances*most), 1)
	for first := 0; first < len(in.ids); first += share {
		ids := in.ids[first:min(first+share, len(in.ids))]
		records := len(ids) * instances * most
		u.cornerJobs(in, first, first+len(ids))
		bind(u, stage.Jobs, u.jobs)
		bind(u, stage.Inputs, in.vertices)
		bind(u, stage.Outputs, resize(&u.made.vertices, records*u.Vertex.Rows))
		bind(u, stage.Counts, cleared(&u.counts, records))
		err := r.runEach(u, len(ids)*instances, func(job int) string {
			if instances == 1 {
				return fmt.Sprintf("primitive %d", ids[job])
			}
			return fmt.Sprintf("instance %d of primitive %d", job%instances, ids[job/instances])
		})
		if err == nil {
			u.assembleStrips(ids)
			err = r.pass(u)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// assembleStrips makes primitives of the emitted vertices. Each keeps the ID of the one that it came from.
func (u *unit) assembleStrips(ids []uint32) {
	strip, start := assembly{corners: u.Topology().Corners(), step: 1}, 0
	u.made.restart(strip.corners)
	for record, row := range u.counts {
		if row[0] == stage.StartsStrip {
			start = record
		}
		primitive := record - start - (strip.corners - 1)
		if row[0] == 0 || primitive < 0 {
			continue
		}
		for corner := range strip.corners {
			u.made.indices = append(u.made.indices, uint32(start+strip.vertex(primitive, corner)))
		}
		u.made.ids = append(u.made.ids, ids[record/(len(u.counts)/len(ids))])
	}
}
