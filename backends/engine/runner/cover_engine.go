package runner

import (
	"context"
	"maps"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// counting is an engine that adds what its programs reach to a Coverage. Being an engine, it covers
// any step of a run description as it does a test function.
type counting struct {
	coverage *Coverage
	inner    engine.Engine
}

// engine returns one that counts. It is like the given one if that runs on the CPU, but never sanitizes.
func (c *Coverage) engine(like Engine) Engine {
	inner := like.Engine
	if _, interprets := inner.(interp.Engine); interprets || like.OwnWaves {
		inner = interp.Engine{}
	}
	return Engine{Name: "coverage", Engine: counting{c, inner}}
}

func (c counting) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	m = m.Clone()
	counters := c.coverage.instrument(m, "")
	program, err := c.inner.Load(m, opts)
	if err != nil {
		return nil, err
	}
	return counted{program, c.coverage, counters}, nil
}

type counted struct {
	engine.Program
	coverage *Coverage
	counters *counters
}

func (p counted) Run(ctx context.Context, d *engine.Dispatch) error {
	counts, own := make([]byte, 4*max(p.counters.n, 1)), *d
	own.Resources = map[string]*engine.Resource{p.counters.buffer.Name: {Data: counts}}
	maps.Copy(own.Resources, d.Resources)
	err := p.Program.Run(ctx, &own)
	p.coverage.add(p.counters.probes, counts)
	return err
}
