package launch

import (
	"context"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/trace"
	"github.com/slir-lang/slir/ir"
)

// Trace launches rays, on the resources of the set. Of opts it ignores Entry and Groups.
func Trace(ctx context.Context, p *engine.RayPipeline, set *bind.Set, size [3]int, opts Options) error {
	names := slices.Concat(p.Miss, p.Callable, []string{p.RayGeneration})
	for _, group := range p.Hit {
		names = append(names, group.Closest, group.Any, group.Intersection)
	}
	runs := func(e *ir.Entry) bool { return slices.Contains(names, e.Name) }
	if err := opts.check(set, bind.NewReadsOf(p.Module, runs)); err != nil {
		return err
	}
	how := opts.forWork(float64(size[0]) * float64(size[1]) * float64(size[2]))
	how.Constants, how.Likely = set.Constants, set.Resources
	program, err := loadTrace(opts.engine(), p, how)
	if err != nil {
		return err
	}
	defer program.Close()
	t := &engine.Trace{Size: size, Resources: set.Resources, Output: opts.Output}
	return opts.repeat(ctx, []*ir.Module{p.Module}, func(int64) error { return program.Trace(ctx, t) })
}

func loadTrace(e engine.Engine, p *engine.RayPipeline, opts engine.Options) (engine.TraceProgram, error) {
	if tracer, ok := e.(engine.Tracer); ok {
		return tracer.LoadTrace(p, opts)
	}
	return trace.Load(e, p, opts)
}
