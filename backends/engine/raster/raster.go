// Package raster draws with an engine that runs only compute shaders.
//
// Package stage makes a kernel of each stage, and this one has the fixed functions between them. Primitives
// flow through in batches, so a draw of any length takes bounded memory:
//
//	vertices.go   indices and instances → the vertex stage
//	patches.go    the hull stage → the tessellator → the domain stage
//	geometry.go   the geometry stage
//	meshes.go     in place of those three, the amplification and the mesh stage
//	setup.go      culling and clipping → shapes in the image
//	tiles.go      shapes → tiles → quads, with the early tests
//	fragments.go  the fragment stage → the late tests → blending
//	pixels.go     for most opaque meshes, in place of quads: tiles → pixels → the fragment stage, in one step
//
// Threads share each step, and wait for each other after it. What a step makes, and in which order, does not
// depend on how many they are. Coverage and the tests are computed here, in the same way for all engines.
package raster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A program is a pipeline whose stages are kernels.
type program struct {
	engine.Pipeline
	engine engine.Engine
	opts   engine.Options

	units    [ir.NumStages]*unit // nil for a stage that it lacks
	last     *unit               // the stage before the rasterizer
	merge    *unit               // nil unless the fragment stage leaves its colours in a buffer
	schedule schedule
	// unwritten is the inputs that no stage gives. A sanitizer draws nonetheless, and reports them afterwards.
	unwritten diag.Diagnostics

	mu      sync.Mutex // draws take turns, since they share memory
	scratch scratch
}

// Load prepares a pipeline for an engine, and leaves its modules as they are. Of opts it ignores Entry,
// Constants and ExpectedGroups. The engine gets the kernels at the first draw, whose size tells it their worth.
func Load(e engine.Engine, p *engine.Pipeline, opts engine.Options) (engine.DrawProgram, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	opts.Entry, opts.Constants, opts.Threads = "", nil, cmp.Or(max(opts.Threads, 0), runtime.GOMAXPROCS(0))
	prog := &program{Pipeline: *p, engine: e, opts: opts}
	prog.Samples = max(p.Samples, 1)
	for _, step := range []func() error{prog.link, prog.checkStages, prog.makeKernels} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return prog, nil
}

var stagesInOrder = [...]ir.Stage{ir.Amplification, ir.Mesh, ir.Vertex, ir.Hull, ir.Domain, ir.Geometry, ir.Fragment}

func (p *program) link() error {
	for _, s := range stagesInOrder {
		if p.Stages[s].Module == nil {
			continue
		}
		shader, err := stage.Open(p.Stages[s], s)
		if err != nil {
			return err
		}
		p.units[s] = &unit{Shader: shader}
		if p.last != nil {
			p.unwritten = append(p.unwritten, stage.Link(p.last.Shader, shader, engine.Sanitizes(p.engine))...)
			p.last.next = p.units[s]
		}
		if s != ir.Fragment {
			p.last = p.units[s]
		}
	}
	if p.units[ir.Fragment] == nil {
		stage.Link(p.last.Shader, nil, false)
	}
	if len(p.unwritten) > 0 && !engine.Sanitizes(p.engine) {
		return p.unwritten
	}
	return nil
}

// Limits of a stage's own declarations.
const (
	maxControlPoints     = 32
	maxEmitted           = 1024 // vertices of a geometry or mesh stage, and primitives of the latter
	maxGeometryInstances = 32
	maxDistances         = 8 // to clip by, and as many to cull by
)

func (p *program) checkStages() error {
	for _, limit := range []struct {
		stage ir.Stage
		mode  ir.ModeKind
		most  int
		what  string
	}{
		{ir.Hull, ir.InputVertices, maxControlPoints, "control points"},
		{ir.Hull, ir.OutputVertices, maxControlPoints, "control points"},
		{ir.Geometry, ir.OutputVertices, maxEmitted, "vertices"},
		{ir.Geometry, ir.Instances, maxGeometryInstances, "instances"},
		{ir.Mesh, ir.OutputVertices, maxEmitted, "vertices"},
		{ir.Mesh, ir.OutputPrimitives, maxEmitted, "primitives"},
	} {
		if u := p.units[limit.stage]; u != nil && u.Mode(limit.mode).N > limit.most {
			return fmt.Errorf("the %s stage has %d %s; the limit is %d",
				u.Stage, u.Mode(limit.mode).N, limit.what, limit.most)
		}
	}
	rows, geometry := &p.last.Vertex.Builtins, p.units[ir.Geometry]
	switch {
	case p.rasterizes() && rows[ir.Position] == nil:
		return fmt.Errorf("the %s stage %s gives no SV_Position to draw at", p.last.Stage, p.last.Name)
	case max(len(rows[ir.ClipDistance]), len(rows[ir.CullDistance])) > maxDistances:
		return fmt.Errorf("a vertex can have at most %d clip distances, and as many cull distances", maxDistances)
	case p.units[ir.Hull] != nil && p.tessellator().Domain == ir.NoMode:
		return errors.New("neither the hull nor the domain stage names a domain")
	case geometry != nil && geometry.InputPrimitive().Corners() != p.geometryCorners():
		return fmt.Errorf("the geometry stage takes primitives of %d vertices, but is given ones of %d",
			geometry.InputPrimitive().Corners(), p.geometryCorners())
	}
	return nil
}

// rasterizes reports whether anything takes notice of where the primitives land.
func (p *program) rasterizes() bool {
	return p.units[ir.Fragment] != nil || p.Depth != nil || p.Stencil != nil
}

func (p *program) makeKernels() (err error) {
	p.schedule = p.chooseSchedule()
	for _, s := range stagesInOrder {
		switch u := p.units[s]; {
		case u == nil:
		case s != ir.Fragment:
			u.module, err = u.Kernel()
		default:
			u.module, err = u.FragmentKernel(&p.Pipeline, p.schedule.arrangement)
			if p.schedule.arrangement == stage.ToMerge && u.Vertex.Rows > 0 {
				p.merge = &unit{module: u.Merge(&p.Pipeline)}
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Draw implements engine.DrawProgram.
func (p *program) Draw(ctx context.Context, d *engine.Draw) error {
	if err := d.Check(&p.Pipeline); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	r := &drawing{program: p, Draw: d, ctx: ctx, scratch: &p.scratch, canvas: newCanvas(&p.Pipeline, d)}
	r.findings.add(p.unwritten)
	if err := r.start(); err != nil {
		return err
	}
	var err error
	if p.units[ir.Mesh] != nil {
		err = r.drawMeshes()
	} else {
		err = r.drawVertices()
	}
	// A fault may be why a draw failed or never ended, so that reports its findings too.
	return r.findings.after(err)
}

// Close implements engine.DrawProgram.
func (p *program) Close() (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, u := range append(p.units[:], p.merge) {
		if u != nil && u.program != nil {
			err = errors.Join(err, u.program.Close())
		}
	}
	return err
}
