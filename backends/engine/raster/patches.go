package raster

import (
	"cmp"
	"fmt"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/backends/engine/raster/internal/tessellate"
	"github.com/slir-lang/slir/ir"
)

// patchSize returns the control points that the hull stage takes.
func (p *program) patchSize() int {
	hull := p.units[ir.Hull]
	return cmp.Or(hull.Mode(ir.InputVertices).N, hull.Mode(ir.OutputVertices).N)
}

// tessellator takes its modes from the hull stage, as in D3D, and any others from the domain stage.
func (p *program) tessellator() tessellate.Modes {
	hull, domain := p.units[ir.Hull], p.units[ir.Domain]
	return tessellate.Modes{
		Domain:   cmp.Or(hull.Domain(), domain.Domain()),
		Spacing:  cmp.Or(hull.Spacing(), domain.Spacing(), ir.IntegerSpacing),
		Topology: cmp.Or(hull.Entry.Topology(), domain.Entry.Topology(), ir.OutputClockwise),
	}
}

func (r *drawing) drawPatches(in *batch) error {
	u := r.units[ir.Hull]
	points := u.Mode(ir.OutputVertices).N
	share := max(batchRows/(points*u.Vertex.Rows+u.Extra.Rows+in.corners), 1)
	for first := 0; first < len(in.ids); first += share {
		ids := in.ids[first:min(first+share, len(in.ids))]
		u.cornerJobs(in, first, first+len(ids))
		bind(u, stage.Jobs, u.jobs)
		bind(u, stage.Inputs, in.vertices)
		bind(u, stage.Outputs, resize(&u.made.vertices, len(ids)*points*u.Vertex.Rows))
		bind(u, stage.ExtraOutputs, resize(&u.made.extras, len(ids)*u.Extra.Rows))
		err := r.run(u, len(ids), engine.Roles{Name: func(patch int64, point int) string {
			return fmt.Sprintf("control point %d of patch %d", point, ids[patch])
		}})
		if err == nil {
			err = r.tessellate(u, ids)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tessellate draws the patches that the hull stage has just made.
func (r *drawing) tessellate(hull *unit, ids []uint32) error {
	u, t := r.units[ir.Domain], tessellate.Tessellator{Modes: r.tessellator()}
	bind(u, stage.Inputs, hull.made.vertices)
	bind(u, stage.ExtraInputs, hull.made.extras)
	u.jobs = u.jobs[:0]
	u.made.restart(t.Corners())
	for patch, id := range ids {
		var factors tessellate.Factors
		constants := hull.made.extras[patch*hull.Extra.Rows:]
		for i, row := range hull.Extra.Builtins[ir.TessOuter] {
			factors.Outer[i] = math.Float32frombits(constants[row][0])
		}
		for i, row := range hull.Extra.Builtins[ir.TessInner] {
			factors.Inner[i] = math.Float32frombits(constants[row][0])
		}
		points, indices := t.Divide(factors)
		for i, index := range indices {
			u.made.indices = append(u.made.indices, uint32(len(u.jobs))+index)
			if i%u.made.corners == 0 {
				u.made.ids = append(u.made.ids, id)
			}
		}
		for _, at := range points {
			u.jobs = append(u.jobs, stage.Row{math.Float32bits(at.U), math.Float32bits(at.V), uint32(patch), id})
		}
		if u.isFull() {
			if err := r.shadeVertices(u, nameDomainPoint); err != nil {
				return err
			}
		}
	}
	return r.shadeVertices(u, nameDomainPoint)
}

func nameDomainPoint(job stage.Row) string {
	return fmt.Sprintf("the vertex at (%.4g, %.4g) of patch %d",
		math.Float32frombits(job[0]), math.Float32frombits(job[1]), job[3])
}
