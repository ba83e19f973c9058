package engine

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Limits of a draw.
const (
	MaxVertices    = 1 << 28 // in all its instances together
	MaxInstances   = 1 << 24
	MaxMeshSide    = 1<<16 - 1 // workgroups of an amplification or a mesh stage, along one axis
	MaxMeshGroups  = 1 << 22   // and in one grid
	MaxTargets     = 8
	MaxViewportEnd = 1 << 15 // pixels from the top left corner, either way
)

// CheckStages returns an error unless the stages make a pipeline.
func CheckStages(stages []ir.Stage) error {
	has := func(s ir.Stage) bool { return slices.Contains(stages, s) }
	switch {
	case has(ir.Vertex) == has(ir.Mesh):
		return errors.New("a draw needs either a vertex stage or a mesh stage")
	case has(ir.Hull) != has(ir.Domain):
		return errors.New("a draw needs both a hull and a domain stage, or neither")
	case has(ir.Mesh) && (has(ir.Hull) || has(ir.Geometry)):
		return errors.New("a draw with a mesh stage can have no hull, domain or geometry stage")
	case has(ir.Vertex) && has(ir.Amplification):
		return errors.New("an amplification stage needs a mesh stage")
	}
	return nil
}

// Check returns an error unless the stages and the state make a pipeline.
func (p *Pipeline) Check() error {
	if err := CheckStages(slices.Collect(maps.Keys(p.Stages))); err != nil {
		return err
	}
	switch _, hasHull := p.Stages[ir.Hull]; {
	case hasHull != (p.Topology == Patches):
		return errors.New("a draw has the topology of patches if, and only if, it has a hull stage")
	case len(p.Targets) > MaxTargets:
		return fmt.Errorf("a draw has %d targets; the limit is %d", len(p.Targets), MaxTargets)
	case slices.Contains(p.Targets, nil):
		return errors.New("a target has no format")
	case !slices.Contains([]int{0, 1, 2, 4, 8}, p.Samples):
		return fmt.Errorf("a pixel has %d samples; it can have 1, 2, 4 or 8", p.Samples)
	}
	return nil
}

// Check returns an error unless the draw is within its limits, and has the images that a pipeline needs.
func (d *Draw) Check(p *Pipeline) error {
	if err := d.checkCounts(p); err != nil {
		return err
	}
	v := d.Viewport
	reach := max(-v.X, -v.Y, v.X+v.Width, v.Y+v.Height)
	if math.IsNaN(float64(reach)) || reach > MaxViewportEnd || min(v.Width, v.Height) < 0 {
		return fmt.Errorf("a viewport can have no negative size, and must lie within %d pixels of the top left corner",
			MaxViewportEnd)
	}
	if len(d.Targets) != len(p.Targets) {
		return fmt.Errorf("the draw has %d targets, but its pipeline has %d", len(d.Targets), len(p.Targets))
	}
	images, formats := d.Images(p), slices.Clone(p.Targets)
	if p.Depth != nil {
		formats = append(formats, new(ir.FormatD32F.Format()))
	}
	if p.Stencil != nil {
		formats = append(formats, new(ir.FormatR8UI.Format()))
	}
	for i, image := range images {
		if err := image.checkDrawable(formats[i], max(p.Samples, 1), images[0]); err != nil {
			return err
		}
	}
	return nil
}

// Images returns the targets, and then the depth and the stencil image if the pipeline has those tests.
func (d *Draw) Images(p *Pipeline) []*Resource {
	images := slices.Clone(d.Targets)
	if p.Depth != nil {
		images = append(images, d.Depth)
	}
	if p.Stencil != nil {
		images = append(images, d.Stencil)
	}
	return images
}

// Count returns how many vertices an instance has.
func (d *Draw) Count() int {
	if d.Indices != nil {
		return len(d.Indices)
	}
	return d.Vertices
}

func (d *Draw) checkCounts(p *Pipeline) error {
	switch {
	case p.Stages[ir.Mesh].Module != nil:
		return CheckMeshGroups(d.Groups)
	case d.Instances < 0 || d.Instances > MaxInstances:
		return fmt.Errorf("cannot draw %d instances; the limit is %d", d.Instances, MaxInstances)
	case d.Count() < 0 || float64(d.Count())*float64(d.Instances) > MaxVertices:
		return fmt.Errorf("cannot draw %d x %d vertices; the limit is %d in all instances together",
			d.Instances, d.Count(), MaxVertices)
	}
	return nil
}

// CheckMeshGroups returns an error unless an amplification or a mesh stage can have such a grid.
func CheckMeshGroups(n [3]int) error {
	fitsSides := slices.Min(n[:]) >= 0 && slices.Max(n[:]) <= MaxMeshSide
	if !fitsSides || int64(n[0])*int64(n[1])*int64(n[2]) > MaxMeshGroups {
		return fmt.Errorf("cannot draw %d x %d x %d workgroups; the limits are %d on a side, and %d in all",
			n[0], n[1], n[2], MaxMeshSide, MaxMeshGroups)
	}
	return nil
}

func (r *Resource) checkDrawable(format *ir.Format, samples int, first *Resource) error {
	if r == nil || r.Format == nil || *r.Format != *format {
		return fmt.Errorf("the draw lacks an image of the format %s", format.Name)
	}
	if err := r.checkExtent(); err != nil {
		return err
	}
	own, size := r.Extent.Level(0), first.Extent.Level(0)
	switch want := r.Extent.Texels() * samples * format.Size(); {
	case own.Width != size.Width || own.Height != size.Height:
		return fmt.Errorf("the images of a draw must have one size, but one has %d x %d pixels and another %d x %d",
			size.Width, size.Height, own.Width, own.Height)
	case max(r.Samples, 1) != samples:
		return errors.New("the images of a draw must have the same number of samples")
	case len(r.Data) != want || want > MaxBufferSize:
		return fmt.Errorf("an image of the draw has %d bytes, and its texels take %d; the limit is %d",
			len(r.Data), want, MaxBufferSize)
	}
	return nil
}
