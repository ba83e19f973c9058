// Package trace runs ray-tracing pipelines on an engine that has only compute shaders.
//
// Load joins the stages into one kernel, with an invocation for each ray of the launch. A stage becomes a
// function, and what it can ask of its ray a private variable (stages.go). TraceRay becomes a ray query, whose
// loop calls the any-hit and intersection stages (search.go), and then a call of the closest-hit or miss stage.
//
// The engine's own passes do the rest: lower-queries expands the query, and lower-recursion gives the stages a
// stack if they trace in turn. So the sanitizer and coverage see the stages much as they were written.
package trace

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir/layout"
)

// MaxRays bounds the invocations of a launch, as in D3D.
const MaxRays = 1 << 30

// Load prepares a pipeline on an engine, and leaves its module as it is. Of opts it ignores Entry.
func Load(e engine.Engine, p *engine.RayPipeline, opts engine.Options) (engine.TraceProgram, error) {
	k, err := newKernel(p)
	if err != nil {
		return nil, err
	}
	opts.Entry = k.entry.Name
	loaded, err := e.Load(k.Module, opts)
	if err != nil {
		return nil, err
	}
	return &program{loaded, *p, k.grid.Name, k.faults.Name}, nil
}

type program struct {
	engine.Program
	pipeline     engine.RayPipeline
	grid, faults string // the names of the kernel's own buffers
}

func (p *program) Trace(ctx context.Context, t *engine.Trace) error {
	x, y, z := t.Size[0], t.Size[1], t.Size[2]
	if min(x, y, z) < 0 || max(x, y, z) > MaxRays || float64(x)*float64(y)*float64(z) > MaxRays {
		return fmt.Errorf("cannot launch %d x %d x %d rays; the limit is %d in all", x, y, z, MaxRays)
	}
	g := newGrid(t.Size)
	faults := binary.LittleEndian.AppendUint64(nil, math.MaxUint64)
	d := &engine.Dispatch{
		Groups: g.groups(), Resources: map[string]*engine.Resource{}, Output: t.Output,
		Roles: engine.Roles{Name: func(group int64, index int) string { return nameOf(g.rayOf(group, index)) }},
	}
	maps.Copy(d.Resources, t.Resources)
	d.Resources[p.grid], d.Resources[p.faults] = &engine.Resource{Data: g.bytes()}, &engine.Resource{Data: faults}
	err := p.Run(ctx, d)
	if first := binary.LittleEndian.Uint64(faults); first != math.MaxUint64 {
		ray := nameOf(engine.Coordinates[int](int64(first>>faultBits), t.Size))
		return errors.Join(fmt.Errorf("%s %s", ray, p.explain(fault(first>>32&3), uint32(first))), err)
	}
	return err
}

func nameOf(ray [3]int) string { return fmt.Sprintf("ray (%d, %d, %d)", ray[0], ray[1], ray[2]) }

// A fault is what an invocation asks for, and cannot have. It traces and calls nothing after that.
type fault uint8

const (
	tooDeep fault = iota
	noHitGroup
	noMiss
	noCallable
)

// faultBits hold a fault, and below it the index at fault. With the ray's number above them, the least such u64
// is the same for any number of threads.
const faultBits = 34

func (p *program) explain(f fault, index uint32) string {
	lacks := func(what string, n int) string {
		return fmt.Sprintf("asks for %s %d, but the pipeline has only %d", what, index, n)
	}
	switch f {
	case noHitGroup:
		return lacks("hit group", len(p.pipeline.Hit))
	case noMiss:
		return lacks("miss shader", len(p.pipeline.Miss))
	case noCallable:
		return lacks("callable shader", len(p.pipeline.Callable))
	}
	return fmt.Sprintf("nests TraceRay and CallShader too deeply: the limit is %d", layout.MaxStageDepth)
}
