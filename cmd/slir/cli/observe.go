package cli

import (
	"cmp"
	"errors"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/cost"
	"github.com/slir-lang/slir/backends/engine/debug"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

// observerFlags follow a run from within, on the interpreter.
type observerFlags struct {
	choice   debug.Choice // -trace, -trace-step
	costFile string

	stepper debug.Observer // a trace, or the debugger's; else nil
	trace   *debug.Trace
	profile *cost.Profile
}

const costHelp = "write the operations and the idle lanes of each line, for go tool pprof"

// declareObservers takes the kind that plain coordinates stand for, as debug.Choice does.
func (o *observerFlags) declareObservers(fs *flags.Set, kind, coordinates, noun string) {
	fs.Value("trace", coordinates, "print each line that this "+noun+" runs, with the values that it assigns;\n"+
		"or one such as vertex:3", func(v string) error { return o.choice.Parse(v, kind) })
	fs.Text("cost", "FILE", costHelp, &o.costFile)
}

// observe makes the interpreter the engine, if there is an observer for it.
func (d *dispatchFlags) observe() error {
	switch {
	case d.choice.Step != 0 && !d.choice.IsMade():
		return flags.Usagef("-trace-step needs -trace")
	case d.debugging != nil && (d.choice.IsMade() || d.costFile != ""):
		return flags.Usagef("-trace and -cost do not go with the debugger")
	case d.choice.IsMade() && d.costFile != "":
		return flags.Usagef("-trace and -cost each need a run of their own")
	}
	e := interp.Engine{Sanitize: d.checks}
	switch {
	case d.debugging != nil:
		d.stepper, e.Sanitize = d.debugging.observer, cmp.Or(d.checks, &interp.Checks{})
	case d.choice.IsMade():
		d.trace = debug.NewTrace(d.choice, d.stdout)
		d.stepper, e.Sanitize = d.trace, cmp.Or(d.checks, &interp.Checks{Silent: true})
	case d.costFile != "":
		d.profile = &cost.Profile{}
		e.Observer = d.profile
		d.dropLocals()
	default:
		return nil
	}
	if d.engine != "interp" && d.engine != "auto" {
		return flags.Usagef("-trace, -cost and the debugger need -engine interp")
	}
	if d.stepper != nil {
		e.Observer, d.Options.Level, d.launch.Watch = d.stepper, slir.O0, nil
	}
	d.launch.Engine, d.Options.DebugLocals = e, true
	return nil
}

// observe gives the debugger each test once, at one wave size and in one order.
func (t *testFlags) observe() error {
	o := &t.options
	if len(o.Engines) != 1 || o.Engines[0].Name != "interp" || len(o.WaveSizes) > 1 {
		return flags.Usagef("the debugger needs -engine interp, and one wave size")
	}
	checks := cmp.Or(t.checks, &interp.Checks{Silent: true})
	o.Engines[0].Engine = interp.Engine{Sanitize: checks, Observer: t.debugging.observer}
	o.Compile.Options.DebugLocals, o.OnStep = true, t.debugging.observer.AtStep
	o.WaveSizes, o.Seed = append(o.WaveSizes, engine.DefaultWaveSize)[:1], cmp.Or(o.Seed, new(0))
	o.Timeout, t.parallel, t.verbose = 0, 1, true
	return nil
}

// dropLocals leaves the optimizer as free as in any other run.
func (d *dispatchFlags) dropLocals() {
	lowered := d.Options.Lowered
	d.Options.Lowered = func(m *ir.Module) {
		cost.DropLocals(m)
		if lowered != nil {
			lowered(m)
		}
	}
}

// onStep is for description.Options.
func (o *observerFlags) onStep(n int) {
	if o.stepper != nil {
		o.stepper.AtStep(n)
	}
}

// observed comes after a run that has returned err, and delivers what the observer has.
func (d *dispatchFlags) observed(err error) error {
	var own error
	switch {
	case !launch.HasResults(err):
	case d.trace != nil:
		own = d.trace.Err()
	case d.profile != nil:
		own = d.writeCost(d.costFile, d.profile)
	}
	if own == nil {
		return err
	}
	return errors.Join(err, own)
}

func (s *session) writeCost(file string, p *cost.Profile) error {
	if len(p.Lines()) == 0 {
		return errors.New("-cost has nothing to write: no operation has run on a line of source")
	}
	return s.write(file, p.Pprof())
}
