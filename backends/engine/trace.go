package engine

import (
	"context"
	"io"

	"github.com/slir-lang/slir/ir"
)

// A Tracer is an engine that runs ray-tracing stages by itself. Package trace runs them on any other.
type Tracer interface {
	// LoadTrace prepares a pipeline, and leaves its module as it is. Of opts it ignores Entry.
	LoadTrace(p *RayPipeline, opts Options) (TraceProgram, error)
}

// A TraceProgram is a loaded pipeline of rays.
type TraceProgram interface {
	// Trace runs a launch to its end, or until ctx is done. Resources change in place.
	Trace(ctx context.Context, t *Trace) error
	Close() error
}

// A RayPipeline names entry points of one module. Their places in the lists are those that rays ask for.
type RayPipeline struct {
	Module         *ir.Module
	RayGeneration  string
	Miss, Callable []string
	Hit            []HitGroup
}

// A HitGroup is what runs for a geometry. Any of its names may be empty.
type HitGroup struct{ Closest, Any, Intersection string }

// A Trace is one launch of rays.
type Trace struct {
	Size      [3]int
	Resources map[string]*Resource // as in a Dispatch
	Output    io.Writer            // receives what the shaders print; may be nil
}
