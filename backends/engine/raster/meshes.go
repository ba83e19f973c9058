package raster

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// rowsPerGroup is those of a workgroup's job.
const rowsPerGroup = 2

func (r *drawing) drawMeshes() error {
	mesh := r.units[ir.Mesh]
	mesh.jobs = mesh.jobs[:0]
	first := mesh
	if u := r.units[ir.Amplification]; u != nil {
		first, u.jobs = u, u.jobs[:0]
	}
	if err := r.addGrid(first, r.Draw.Groups, 0); err != nil {
		return err
	}
	return r.runGroups(first)
}

// addGrid gives a stage a job for each workgroup of a grid, and runs them whenever they make a batch.
func (r *drawing) addGrid(u *unit, grid [3]int, payload int) error {
	vertices, primitives := u.Mode(ir.OutputVertices).N, u.Mode(ir.OutputPrimitives).N
	rows := vertices*u.Vertex.Rows + primitives*u.Extra.Rows + u.PayloadSize/16 + rowsPerGroup
	most := min(batchRows/rows, batchPrimitives/max(primitives, 1))
	for i := range grid[0] * grid[1] * grid[2] {
		place := engine.Coordinates[int](int64(i), grid)
		u.jobs = append(u.jobs,
			stage.Row{uint32(place[0]), uint32(place[1]), uint32(place[2]), uint32(payload)},
			stage.Row{uint32(grid[0]), uint32(grid[1]), uint32(grid[2])})
		if len(u.jobs) >= most*rowsPerGroup {
			if err := r.runGroups(u); err != nil {
				return err
			}
		}
	}
	return nil
}

// runGroups runs the jobs of an amplification or a mesh stage, and draws what comes of them.
func (r *drawing) runGroups(u *unit) error {
	groups := len(u.jobs) / rowsPerGroup
	if groups == 0 {
		return nil
	}
	defer func() { u.jobs = u.jobs[:0] }()
	if u.Stage == ir.Amplification {
		resize(&r.payloads, groups*u.PayloadSize)
	}
	bind(u, stage.Jobs, u.jobs)
	bind(u, stage.Payloads, r.payloads)
	bind(u, stage.Counts, cleared(&u.counts, groups))
	bind(u, stage.Outputs, resize(&u.made.vertices, groups*u.Mode(ir.OutputVertices).N*u.Vertex.Rows))
	bind(u, stage.ExtraOutputs, resize(&u.made.extras, groups*u.Mode(ir.OutputPrimitives).N*u.Extra.Rows))
	err := r.run(u, groups, engine.Roles{Name: func(group int64, index int) string {
		at := engine.Coordinates[int](int64(index), u.GroupSize)
		return fmt.Sprintf("invocation (%d, %d, %d) of %s", at[0], at[1], at[2], u.nameGroup(int(group)))
	}})
	switch {
	case err != nil:
		return err
	case u.Stage == ir.Amplification:
		return r.amplify(u)
	}
	if err := u.assembleMeshes(); err != nil {
		return err
	}
	return r.pass(u)
}

func (u *unit) nameGroup(group int) string {
	job := u.jobs[group*rowsPerGroup]
	return fmt.Sprintf("%s workgroup (%d, %d, %d)", u.Stage, job[0], job[1], job[2])
}

// amplify draws the grids that the amplification stage has just asked for.
func (r *drawing) amplify(u *unit) error {
	for group, counts := range u.counts {
		grid := [3]int{int(counts[0]), int(counts[1]), int(counts[2])}
		if err := engine.CheckMeshGroups(grid); err != nil {
			return fmt.Errorf("DispatchMesh in %s: %w", u.nameGroup(group), err)
		}
		if err := r.addGrid(u.next, grid, group); err != nil {
			return err
		}
	}
	return r.runGroups(u.next) // before the next batch overwrites the payloads
}

// assembleMeshes lists the primitives of each workgroup. One with an index out of range is dropped.
func (u *unit) assembleMeshes() error {
	vertices, primitives := u.Mode(ir.OutputVertices).N, u.Mode(ir.OutputPrimitives).N
	indices, culls := u.Extra.Builtins[ir.PrimitiveIndices], u.Extra.Builtins[ir.CullPrimitive]
	u.made.restart(u.Topology().Corners())
	for group, counts := range u.counts {
		if counts[0] > uint32(vertices) || counts[1] > uint32(primitives) {
			return fmt.Errorf("%s counts %d vertices and %d primitives, but %s has room for only %d and %d",
				u.nameGroup(group), counts[0], counts[1], u.Name, vertices, primitives)
		}
		for i := 0; i < int(counts[1]) && indices != nil; i++ {
			extra := group*primitives + i
			record := u.made.extras[extra*u.Extra.Rows:]
			corners := record[indices[0]][:u.made.corners]
			isCulled := culls != nil && record[culls[0]][0] != 0
			if isCulled || slices.Max(corners) >= counts[0] {
				continue
			}
			for _, corner := range corners {
				u.made.indices = append(u.made.indices, uint32(group*vertices)+corner)
			}
			u.made.ids, u.made.extraOf = append(u.made.ids, uint32(i)), append(u.made.extraOf, uint32(extra))
		}
	}
	return nil
}
