// Package interp runs compute shaders in pure Go, and finds their undefined behaviour.
//
// Load compiles each function once, into a flat program over registers of 32-bit words. A gang
// of up to 1,024 invocations then runs it in lockstep: every instruction is a tight loop over a
// list of the active lanes, so decoding costs little and idle lanes cost nothing. A register
// knows when its lanes agree, and arithmetic on such registers runs once. Waves exist only for
// the wave operations, as runs of neighbouring lanes.
package interp

import (
	"context"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// Engine is the interpreter. The zero value runs shaders without checking them.
type Engine struct{}

// Load implements engine.Engine.
func (e Engine) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	entry, err := engine.FindEntry(m.Clone(), opts.Entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	waveSize, err := opts.WaveSizeFor(entry.Entry)
	if err != nil {
		return nil, err
	}
	names := []string{"expand"}
	if passes.Lookup("lower-unions") != nil {
		names = append(names, "lower-unions")
	}
	if err := passes.Run(entry.Module, nil, names...); err != nil {
		return nil, err
	}
	p, err := compile(entry, opts, waveSize)
	if err != nil {
		return nil, err
	}
	return &loaded{program: p, threads: opts.Threads}, nil
}

type loaded struct {
	*program
	threads int
}

func (p *loaded) Run(ctx context.Context, d *engine.Dispatch) error {
	l := &launch{program: p.program, groups: d.Groups, out: d.Output, threads: p.threads}
	return l.run(ctx, d)
}

func (p *loaded) Close() error { return nil }
