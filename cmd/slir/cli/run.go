package cli

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/choose"
	"github.com/slir-lang/slir/backends/engine/description"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

// dispatchFlags say how a compute shader is run.
type dispatchFlags struct {
	*sourceFlags
	observerFlags
	engine  string
	launch  launch.Options
	timeout time.Duration
	binds   []flags.Assignment
	checks  *interp.Checks // nil unless the run is sanitized
}

func (d *dispatchFlags) declare(fs *flags.Set) {
	d.engine = "auto"
	fs.Assignments("bind", "NAME=VALUE", "bind a resource, or set a uniform: 1,2,3 or {x: 1} or f32:1,2 or\n"+
		"zeros:N or zeros:WxH or range:N or @FILE (.json, .png or raw bytes)", &d.binds)
	fs.Alias("set", "bind")
	fs.Value("groups", "X,Y,Z", "the workgroups to dispatch (default 1,1,1)", func(v string) (err error) {
		d.launch.Groups, err = launch.ParseGroups(strings.Split(v, ","))
		return err
	})
	flags.Choice(fs, "engine", "auto|interp|llvm|vulkan", engineHelp, &d.engine)
	fs.Count("repeat", "dispatch N times on the same buffers", &d.launch.Repeat)
	fs.Count("wave-size", "the lanes in a wave (default 8)", &d.launch.WaveSize)
	fs.Count("threads", "the threads that run workgroups (default: one for each CPU)", &d.launch.Threads)
	fs.Duration("timeout", "stop after this long (default: never)", &d.timeout)
}

func (d *dispatchFlags) declareSeed(fs *flags.Set) {
	seedFlag(fs, "shuffle the order of waves and workgroups, on the interpreter (default 0: in order)", &d.launch.Seed)
}

const engineHelp = "what runs the shader (default: llvm for much work, else interp)"

// prepare completes the options of the launch from the flags. It comes before the shader is loaded,
// since -sanitize turns optimization off.
func (d *dispatchFlags) prepare() (err error) {
	d.launch.Output, d.launch.Warn = d.stdout, d.report
	d.launch.Watch = func(done *atomic.Int64, total int64) func() { return d.showProgress(done, total, "workgroups") }
	d.launch.HowToBind = func(g *ir.Global) string {
		return "add, for example, -bind " + shellWords([]string{bind.Example(g)})
	}
	interprets := d.engine == "interp" || d.engine == "auto"
	switch {
	case d.launch.Seed != 0 && !interprets:
		err = flags.Usagef("-seed needs -engine interp")
	case d.launch.Seed != 0 && d.checks == nil:
		d.launch.Engine = interp.Engine{}
	case d.checks == nil:
		d.launch.Engine, err = choose.Named(d.engine)
	case interprets:
		d.launch.Engine, d.Options.Level = interp.Engine{Sanitize: d.checks}, slir.O0
	default:
		err = flags.Usagef("-sanitize needs -engine interp")
	}
	return err
}

func seedFlag(fs *flags.Set, help string, seed *int) {
	fs.Value("seed", "N", help, func(v string) (err error) {
		*seed, err = strconv.Atoi(v)
		if err != nil {
			return errors.New("want an integer")
		}
		return nil
	})
}

func runCommand(s *session, fs *flags.Set) func([]string) error {
	d, out := &dispatchFlags{}, &resultFlags{session: s}
	d.declare(fs)
	out.declare(fs)
	sanitizeFlags(fs, &d.checks)
	d.declareSeed(fs)
	d.declareObservers(fs, "", "X,Y,Z", "invocation, pixel or ray")
	fs.Count("trace-step", "trace only this step of a description", &d.choice.Step)
	d.sourceFlags = s.sourceFlags(fs)
	dumps := d.dumpFlags(fs)
	return func(paths []string) error {
		if err := d.prepare(); err != nil {
			return err
		}
		ctx, stop := d.stoppable(d.timeout)
		defer stop()
		return dumps.around(func() error {
			if err := d.observe(); err != nil {
				return err
			} else if d.isDescription(paths) {
				return d.runDescription(ctx, paths[0], out)
			}
			return d.runShader(ctx, paths, out)
		})
	}
}

func (d *dispatchFlags) isDescription(paths []string) bool {
	return len(paths) == 1 && d.Lang == "" && strings.EqualFold(filepath.Ext(paths[0]), ".json")
}

func (d *dispatchFlags) runShader(ctx context.Context, paths []string, out *resultFlags) error {
	shader, err := d.load(paths)
	if err != nil {
		return err
	}
	set := bind.NewSet(shader.Module)
	if err := d.bindAll(d.binds)(set); err != nil {
		return err
	}
	d.launch.Entry = d.EntryToRun(shader.Module)
	if err := d.observed(launch.Run(ctx, shader.Module, set, d.launch)); err != nil {
		return err
	}
	return out.deliver(launch.ResultsOf(shader.Module, set))
}

func (d *dispatchFlags) readDescription(path string) (*description.Description, error) {
	text, err := d.readFile(path)
	if err != nil {
		return nil, err
	}
	return description.Parse(path, text)
}

func (d *dispatchFlags) descriptionOptions() description.Options {
	overrides := map[string]string{}
	for _, b := range d.binds {
		overrides[b.Name] = b.Value
	}
	opts := description.Options{
		Compile: *d.Settings, Launch: d.launch, Overrides: overrides, ReadFile: d.readFile, OnStep: d.onStep,
	}
	if d.stepper != nil {
		opts.Compile.Options.Passes = []string{} // whatever a step's flags say
	}
	return opts
}

func (d *dispatchFlags) runDescription(ctx context.Context, path string, out *resultFlags) error {
	described, err := d.readDescription(path)
	if err != nil {
		return err
	}
	results, findings := described.Run(ctx, d.descriptionOptions())
	findings = d.observed(findings)
	if !launch.HasResults(findings) {
		return findings
	}
	if out.prints == nil && out.saves == nil {
		out.prints = described.Print
		for _, save := range described.Save {
			out.saves = append(out.saves, flags.Assignment{Name: save.Path, Value: save.File})
		}
	}
	if findings != nil { // the pictures show what the faults do
		out.prints = []string{}
		out.saves = slices.DeleteFunc(out.saves, func(s flags.Assignment) bool { return !described.IsImage(s.Name) })
		if len(out.saves) == 0 {
			return findings
		}
		out.asJSON = false
		return cmp.Or(out.deliver(results), findings)
	}
	if err := out.deliver(results); err != nil {
		return err
	}
	return described.Check(results, description.Goldens{Read: d.readFile})
}
