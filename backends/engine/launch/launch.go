// Package launch runs a dispatch, a draw or a trace once on bound values, and reads the results.
//
//	set := bind.NewSet(m)
//	err := set.PutText("sums", "zeros:8", nil)
//	err = launch.Run(ctx, m, set, launch.Options{Groups: []int{2}})
//	text, err := launch.ResultsOf(m, set).Print("sums", bind.Format{})
//
// Run checks that the set holds what the shader needs, loads the module into an engine, dispatches it,
// and closes it. It is the one step that "slir run", run descriptions, rendering and bisection share.
package launch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Options say how an entry point is run. The zero value runs one workgroup on the interpreter.
type Options struct {
	Engine   engine.Engine // nil for the interpreter
	Entry    string        // may be empty if the module has just one
	WaveSize int           // as in engine.Options
	Threads  int           // likewise
	Seed     int           // likewise

	Groups []int // the workgroups along x, y and z; one along each that is left out
	Repeat int   // the dispatches, all on the same resources; 0 means one

	// The rest may be nil.

	Output io.Writer              // receives what the shader prints
	Warn   func(diag.Diagnostics) // hears of bindings that are legal, but likely wrong
	// Watch is called as the first dispatch starts, and its result after the last. In between, done
	// counts workgroups up to total.
	Watch func(done *atomic.Int64, total int64) (stop func())
	// HowToBind words the advice that ends the error for a resource with no value.
	HowToBind func(*ir.Global) string
	// Roles is as in engine.Dispatch.
	Roles engine.Roles
}

// Run runs an entry point of m on the resources of the set, which change in place. If ctx ends first,
// it returns the cause.
func Run(ctx context.Context, m *ir.Module, set *bind.Set, opts Options) error {
	if err := opts.check(set, bind.NewReads(m, opts.Entry)); err != nil {
		return err
	}
	d := &engine.Dispatch{Groups: [3]int{1, 1, 1}, Resources: set.Resources, Output: opts.Output, Roles: opts.Roles}
	if len(opts.Groups) > len(d.Groups) {
		return errGroups
	}
	copy(d.Groups[:], opts.Groups)
	repeat := int64(max(opts.Repeat, 1))
	program, err := opts.engine().Load(m, engine.Options{
		Entry: opts.Entry, WaveSize: opts.WaveSize, Threads: opts.Threads, Seed: opts.Seed, Constants: set.Constants,
		ExpectedGroups: float64(d.NumGroups()) * float64(repeat), Likely: set.Resources,
	})
	if err != nil {
		return err
	}
	defer program.Close()

	var done atomic.Int64
	if opts.Watch != nil {
		stop := opts.Watch(&done, d.NumGroups()*repeat)
		defer stop()
	}
	return opts.repeat(ctx, []*ir.Module{m}, func(round int64) error {
		d.Progress = func(groups int64) { done.Store(round*d.NumGroups() + groups) }
		return program.Run(ctx, d)
	})
}

func (o *Options) engine() engine.Engine {
	if o.Engine == nil {
		return interp.Engine{}
	}
	return o.Engine
}

// forWork returns the engine's options for a draw or a trace of about so many invocations.
func (o *Options) forWork(invocations float64) engine.Options {
	const usualGroup = 64
	return engine.Options{
		WaveSize: o.WaveSize, Threads: o.Threads, Seed: o.Seed,
		ExpectedGroups: invocations / usualGroup * float64(max(o.Repeat, 1)),
	}
}

// repeat runs a program of the modules as often as the options say.
func (o *Options) repeat(ctx context.Context, modules []*ir.Module, run func(round int64) error) error {
	for round := range int64(max(o.Repeat, 1)) {
		if err := run(round); err != nil {
			return o.explain(ctx, modules, err)
		}
	}
	return nil
}

// Findings is the error of a run that the sanitizer found fault with. It came to its end, so it has results.
type Findings struct{ diag.Diagnostics }

func (f Findings) Unwrap() error { return f.Diagnostics }

// HasResults reports whether a run that returned err came to its end.
func HasResults(err error) bool {
	_, isFindings := errors.AsType[Findings](err)
	return err == nil || isFindings
}

func (o *Options) check(set *bind.Set, reads *bind.Reads) error {
	warnings, err := set.CheckSizes()
	if err != nil {
		return err
	}
	if o.Warn != nil {
		for _, w := range warnings {
			o.Warn(diag.Diagnostics{{Severity: diag.Warning, Message: w}})
		}
	}
	return set.CheckFields(reads)
}

// explain adds to an engine's error what the engine does not know.
func (o *Options) explain(ctx context.Context, modules []*ir.Module, err error) error {
	if unbound, ok := errors.AsType[*engine.UnboundError](err); ok && o.HowToBind != nil {
		// The engine's own global may be the buffer that it has made of an image.
		for _, m := range modules {
			i := slices.IndexFunc(m.Globals, func(g *ir.Global) bool { return g.Name == unbound.Global.Name })
			if i >= 0 {
				return fmt.Errorf("%w; %s", err, o.HowToBind(m.Globals[i]))
			}
		}
	}
	sanitizer, maySanitize := o.Engine.(engine.Sanitizer)
	found, isDiagnosed := err.(diag.Diagnostics)
	isSanitized := maySanitize && sanitizer.Sanitizes()
	if isDiagnosed && isSanitized && ctx.Err() == nil {
		return Findings{found}
	}
	if ctx.Err() != nil && err == ctx.Err() {
		return context.Cause(ctx)
	}
	return err
}

var errGroups = errors.New("want one to three counts of workgroups, as in 16,16")

// ParseGroups reads counts of workgroups, for Options.Groups.
func ParseGroups(counts []string) ([]int, error) {
	if len(counts) > 3 {
		return nil, errGroups
	}
	groups := make([]int, len(counts))
	for i, count := range counts {
		n, err := strconv.Atoi(strings.TrimSpace(count))
		if err != nil || n < 0 {
			return nil, errGroups
		}
		groups[i] = n
	}
	return groups, nil
}
