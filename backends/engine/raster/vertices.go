package raster

import (
	"fmt"
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// An assembly says how a row of vertices makes primitives.
type assembly struct{ corners, step int }

func (p *program) assembly() assembly {
	switch p.Topology {
	case engine.Points:
		return assembly{1, 1}
	case engine.Lines:
		return assembly{2, 2}
	case engine.LineStrip:
		return assembly{2, 1}
	case engine.TriangleStrip:
		return assembly{3, 1}
	case engine.Patches:
		return assembly{p.patchSize(), p.patchSize()}
	}
	return assembly{3, 3}
}

func (a assembly) primitives(vertices int) int { return max(vertices-a.corners+a.step, 0) / a.step }

// vertex returns which one is a corner of a primitive. Every other triangle of a strip swaps its last two,
// so that all have the same winding, and keep their first.
func (a assembly) vertex(primitive, corner int) int {
	if a.step == 1 && a.corners == 3 && primitive%2 == 1 {
		corner = (3 - corner) % 3
	}
	return primitive*a.step + corner
}

func (r *drawing) drawVertices() error {
	u, d, a := r.units[ir.Vertex], r.Draw, r.assembly()
	if err := r.bindAttributes(u); err != nil {
		return err
	}
	// As on a GPU, a vertex that several primitives share runs once. This finds its job, by its index.
	recent := resize(&r.recent, 1<<bits.Len(uint(min(d.Count(), batchPrimitives))))
	u.jobs = u.jobs[:0]
	u.made.restart(a.corners)
	primitives := a.primitives(d.Count())
	for instance := range uint32(d.Instances) {
		for primitive := range primitives {
			for corner := range a.corners {
				index := uint32(a.vertex(primitive, corner))
				if d.Indices != nil {
					index = d.Indices[index]
				}
				job := &recent[int(index)&(len(recent)-1)]
				isKnown := int(*job) < len(u.jobs) && u.jobs[*job][0] == index && u.jobs[*job][1] == instance
				if !isKnown {
					*job, u.jobs = uint32(len(u.jobs)), append(u.jobs, stage.Row{index, instance})
				}
				u.made.indices = append(u.made.indices, *job)
			}
			u.made.ids = append(u.made.ids, uint32(primitive))
			if u.isFull() {
				if err := r.shadeVertices(u, r.nameVertex); err != nil {
					return err
				}
			}
		}
	}
	return r.shadeVertices(u, r.nameVertex)
}

func (r *drawing) nameVertex(job stage.Row) string {
	if r.Draw.Instances == 1 {
		return fmt.Sprintf("vertex %d", job[0])
	}
	return fmt.Sprintf("vertex %d of instance %d", job[0], job[1])
}

func (r *drawing) bindAttributes(u *unit) error {
	rates := make([]stage.Row, len(u.Attributes))
	for i, a := range u.Attributes {
		given, ok := r.Draw.Attributes[a.Location]
		if !ok {
			return fmt.Errorf("no attribute is given for %s, which %s takes", a.Name, u.Name)
		}
		bind(u, a.Buffer, given.Data)
		rates[i][0] = uint32(ir.FromBool(given.PerInstance))
	}
	bind(u, stage.Rates, rates)
	return nil
}

// shadeVertices runs the jobs of a vertex or domain stage, draws their primitives, and starts the next batch.
func (r *drawing) shadeVertices(u *unit, name func(job stage.Row) string) error {
	if len(u.jobs) == 0 {
		return nil
	}
	bind(u, stage.Jobs, u.jobs)
	bind(u, stage.Outputs, resize(&u.made.vertices, len(u.jobs)*u.Vertex.Rows))
	err := r.runEach(u, len(u.jobs), func(job int) string { return name(u.jobs[job]) })
	if err == nil {
		err = r.pass(u)
	}
	u.jobs = u.jobs[:0]
	u.made.restart(u.made.corners)
	return err
}
