// Package interp runs compute shaders in pure Go, and finds their undefined behaviour.
//
// Load compiles each function once, into a flat program over registers of 32-bit words. A gang
// of up to 1,024 invocations then runs it in lockstep: every instruction is a tight loop over the
// blocks of 16 lanes in which one is active, so decoding and idle lanes cost little. A register
// knows when its lanes agree, and arithmetic on such registers runs once. Waves exist only for
// the wave operations, as runs of neighbouring lanes.
//
// Take "if (i < count) results[i] = scale * 2;". compile.go gives each value its registers, and
// each instruction the loop that runs it (blocks.go, kernels.go). In a run, count and scale are loaded
// once, since the lanes agree on their addresses. The if (control.go) splits the team of active lanes in
// two, and runs its body on one part. The product is computed once, and the store (memory.go)
// checks each lane's address against the bounds of the buffer.
//
// With the sanitizer, each register and each byte also says whether it has been written
// (taint.go) or holds an undefined result (numbers.go), and each word of shared memory who touched it
// last (history.go). So the store would be reported (race.go) if another invocation had written
// results[i], and no barrier or message had come between (order.go).
package interp

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// Engine is the interpreter. The zero value runs shaders without checking them.
type Engine struct {
	// Sanitize, if set, makes Run look for undefined behaviour. A run goes on after a fault, and
	// then returns diag.Diagnostics, with an error for each fault at each line. Optimization
	// may remove a fault or move it, so load IR that has had none.
	Sanitize *Checks
	// Observer, if set, follows each run from within.
	Observer Observer
}

// Checks adds to what the sanitizer always looks for, which docs/sanitizer.md lists.
type Checks struct {
	NaN    bool // the first NaN or infinity
	Unions bool // reads of a union's member that was not the last one written
	// SharedLimit is the bytes of groupshared memory that the device gives a workgroup; 0 for 32 KB.
	SharedLimit int
	Probe       *Probe // may be nil
	// Silent reports nothing. It is for an observer, which wants to know what is not written.
	Silent bool
}

// widestWave is the most lanes that a GPU has in a wave.
const widestWave = 128

// Load implements engine.Engine.
func (e Engine) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	return engine.Specialized(m, opts, func(m *ir.Module, images engine.Images) (engine.Program, error) {
		return e.load(m, images, opts)
	})
}

// load changes m.
func (e Engine) load(m *ir.Module, images engine.Images, opts engine.Options) (engine.Program, error) {
	if err := m.Specialize(opts.Constants); err != nil {
		return nil, err
	}
	entry, err := engine.FindEntry(m, opts.Entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	waveSize, err := opts.WaveSizeFor(entry.Entry)
	if err != nil {
		return nil, err
	}
	entry.Module.Funcs = slices.DeleteFunc(entry.Module.Funcs, func(f *ir.Func) bool {
		return f.Entry != nil && f != entry
	})
	squareQuads := e.Sanitize != nil && analysis.HasSquareQuads(entry)
	var listener Listener
	if e.Observer != nil {
		listener, opts.Threads = e.Observer.Mark(entry), 1
	}
	watched, err := e.lower(entry.Module, images)
	if err != nil {
		return nil, err
	}
	p, err := compile(entry, waveSize, watched)
	if err != nil {
		return nil, err
	}
	p.squareQuads, p.widestWave, p.listener = squareQuads, waveSize, listener
	if opts.WaveSize == 0 && !p.uses.waves {
		p.widestWave = entry.Entry.ChooseWaveSize(widestWave)
	}
	needed := sync.OnceValue(func() map[string]bool { return neededGlobals(entry.Module) })
	return &loaded{program: p, needed: needed, threads: opts.Threads, seed: opts.Seed, checks: e.Sanitize}, nil
}

type loaded struct {
	*program
	threads int
	seed    int
	checks  *Checks
	needed  func() map[string]bool

	spare sync.Pool // of launches that have run a single workgroup

	observed sync.Mutex // a listener follows one dispatch at a time
}

func (p *loaded) Run(ctx context.Context, d *engine.Dispatch) error {
	if p.listener != nil {
		p.observed.Lock()
		defer p.observed.Unlock()
		d = new(*d)
		p.listener.Start(d)
		defer p.listener.End()
	}
	bound, err := p.bindResources(*d)
	if err != nil {
		return err
	}
	l := p.newLaunch(d.NumGroups())
	l.groups, l.out, l.roles, l.threads = d.Groups, d.Output, d.Roles, p.threads
	l.bind(bound)
	l.nameAddressed(d.Resources)
	err = p.check(ctx, l, d)
	if err == nil && p.listener == nil && l.isReusable() {
		p.spare.Put(l)
	}
	return err
}

func (p *loaded) newLaunch(groups int64) *launch {
	if groups == 1 {
		if l, ok := p.spare.Get().(*launch); ok {
			return l
		}
	}
	l := &launch{program: p.program}
	if p.seed != 0 {
		l.order = rand.New(rand.NewPCG(uint64(p.seed), 0))
	}
	if p.checks != nil {
		l.findings = newFindings(p.program, *p.checks, groups)
	}
	return l
}

// check runs a launch, and returns what the sanitizer has found too.
func (p *loaded) check(ctx context.Context, l *launch, d *engine.Dispatch) error {
	if p.checks == nil || p.checks.Silent {
		return l.run(ctx, d)
	}
	// A fault may be why a run never ended, so a cancelled run reports its findings too.
	if err := l.run(ctx, d); err != nil {
		return errors.Join(err, l.diagnose())
	}
	l.answer(p.checks.Probe)
	return l.diagnose()
}

func (p *loaded) Close() error { return nil }
