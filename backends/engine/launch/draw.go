package launch

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/raster"
	"github.com/slir-lang/slir/ir"
)

// A Shader is one stage of a draw, with what is bound for it.
type Shader struct {
	Module *ir.Module
	Entry  string // may be empty if the module has just one of the stage
	Set    *bind.Set
}

// A Frame is a draw as its author gives it. Draw works out the rest.
type Frame struct {
	Shaders    map[ir.Stage]Shader
	Attributes Attributes
	// State needs no Stages, Targets or Samples.
	State engine.Pipeline
	// Work needs no Resources, Attributes or Output. A Viewport of zeros is the whole image.
	Work engine.Draw
}

// Draw draws into the frame's images. Of opts it ignores Entry and Groups.
func Draw(ctx context.Context, f Frame, opts Options) error {
	p, d := &f.State, &f.Work
	if err := engine.CheckStages(slices.Collect(maps.Keys(f.Shaders))); err != nil {
		return err
	} else if err := f.fitImages(); err != nil {
		return err
	}
	p.Stages, d.Resources = map[ir.Stage]engine.Shader{}, map[ir.Stage]map[string]*engine.Resource{}
	var modules []*ir.Module
	for _, stage := range slices.Sorted(maps.Keys(f.Shaders)) {
		s := f.Shaders[stage]
		main, err := engine.FindEntry(s.Module, s.Entry, stage)
		if err != nil {
			return err
		}
		runs := func(e *ir.Entry) bool { return e.Stage == stage && e.Name == main.Entry.Name }
		if err := opts.check(s.Set, bind.NewReadsOf(s.Module, runs)); err != nil {
			return err
		}
		if stage == ir.Vertex {
			d.Attributes, err = f.Attributes.inputs(main)
			if err != nil {
				return err
			}
		}
		p.Stages[stage] = engine.Shader{Module: s.Module, Entry: s.Entry, Constants: s.Set.Constants}
		d.Resources[stage], modules = s.Set.Resources, append(modules, s.Module)
	}
	d.Output = opts.Output
	vertices := float64(max(d.Vertices, len(d.Indices))) * float64(d.Instances)
	how := opts.forWork(vertices + float64(d.Viewport.Width*d.Viewport.Height))
	how.Likely = map[string]*engine.Resource{}
	for _, stage := range slices.Sorted(maps.Keys(d.Resources)) {
		maps.Copy(how.Likely, d.Resources[stage])
	}
	program, err := loadDraw(opts.engine(), p, how)
	if err != nil {
		return err
	}
	defer program.Close()
	return opts.repeat(ctx, modules, func(int64) error { return program.Draw(ctx, d) })
}

func loadDraw(e engine.Engine, p *engine.Pipeline, opts engine.Options) (engine.DrawProgram, error) {
	if drawer, ok := e.(engine.Drawer); ok {
		return drawer.LoadDraw(p, opts)
	}
	return raster.Load(e, p, opts)
}

// DrawStages returns the stages that a draw may have, in their order.
func DrawStages() []ir.Stage {
	return []ir.Stage{ir.Vertex, ir.Hull, ir.Domain, ir.Geometry, ir.Amplification, ir.Mesh, ir.Fragment}
}

// fitImages takes the formats, the samples and any missing viewport from the images, which must agree.
func (f *Frame) fitImages() error {
	p, d := &f.State, &f.Work
	images := slices.Clone(d.Targets)
	p.Targets = nil
	for i, target := range d.Targets {
		if target.Format.ID == ir.FormatD32F {
			return fmt.Errorf("target %d has the format d32f, which is for depth", i)
		}
		p.Targets = append(p.Targets, target.Format)
	}
	for _, test := range []struct {
		name   string
		image  *engine.Resource
		format ir.Format
	}{{"depth", d.Depth, ir.FormatD32F.Format()}, {"stencil", d.Stencil, ir.FormatR8UI.Format()}} {
		if test.image == nil {
			continue
		} else if *test.image.Format != test.format {
			return fmt.Errorf("the %s image has the format %s, and must have %s",
				test.name, test.image.Format.Name, test.format.Name)
		}
		images = append(images, test.image)
	}
	hasViewport := d.Viewport != engine.Viewport{}
	if len(images) == 0 && !hasViewport {
		return errors.New("a draw needs a target, a depth image or a viewport")
	} else if len(images) == 0 {
		return nil
	}
	size := images[0].Extent.Level(0)
	p.Samples = max(images[0].Samples, 1)
	for i, image := range images {
		switch e := image.Extent.Level(0); {
		case e.Width != size.Width || e.Height != size.Height:
			return fmt.Errorf("the images of a draw must have one size, but one has %d x %d pixels and another %d x %d",
				size.Width, size.Height, e.Width, e.Height)
		case max(image.Samples, 1) != p.Samples:
			return errors.New("the images of a draw must have the same number of samples")
		case slices.Index(images, image) != i:
			return errors.New("a draw has the same image twice")
		}
	}
	if !hasViewport {
		d.Viewport = engine.Viewport{Width: float32(size.Width), Height: float32(size.Height)}
	}
	return nil
}
