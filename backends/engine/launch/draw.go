package launch

import (
	"cmp"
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
	if err := f.fitImages(); err != nil {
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
	if err := cmp.Or(p.Check(), d.Check(p)); err != nil { // before the time that loading takes
		return err
	}
	d.Output = opts.Output
	vertices := float64(d.Count()) * float64(d.Instances)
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

// fitImages takes the formats, the samples and any missing viewport from the images.
func (f *Frame) fitImages() error {
	p, d := &f.State, &f.Work
	p.Targets = nil
	for i, target := range d.Targets {
		if target.Format.ID == ir.FormatD32F {
			return fmt.Errorf("target %d has the format d32f, which is for depth", i)
		}
		p.Targets = append(p.Targets, target.Format)
	}
	images, hasViewport := d.Images(p), d.Viewport != engine.Viewport{}
	for i, image := range images {
		if slices.Index(images, image) != i {
			return errors.New("a draw has the same image twice")
		}
	}
	if len(images) == 0 && !hasViewport {
		return errors.New("a draw needs a target, a depth image or a viewport")
	} else if len(images) == 0 {
		return nil
	}
	p.Samples = max(images[0].Samples, 1)
	if size := images[0].Extent.Level(0); !hasViewport {
		d.Viewport = engine.Viewport{Width: float32(size.Width), Height: float32(size.Height)}
	}
	return nil
}
