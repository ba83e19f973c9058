package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// dispatchFlags say how a compute shader is run.
type dispatchFlags struct {
	*sourceFlags
	engine  string
	options engine.Options
	groups  [3]int
	repeat  int
	timeout time.Duration
	binds   []assignment
	checks  *interp.Checks
}

func (d *dispatchFlags) declare(fs *flagSet) {
	d.engine, d.groups, d.repeat = "auto", [3]int{1, 1, 1}, 1
	fs.assignments("bind", "NAME=VALUE", "bind a resource, or set a uniform: 1,2,3 or {x: 1} or f32:1,2 or\n"+
		"zeros:N or zeros:WxH or range:N or @FILE (.json, .png or raw bytes)", &d.binds)
	fs.alias("set", "bind")
	fs.value("groups", "X,Y,Z", "the workgroups to dispatch (default 1,1,1)", func(v string) (err error) {
		d.groups, err = parseGroups(strings.Split(v, ","))
		return err
	})
	choice(fs, "engine", "auto|interp|llvm|vulkan", "what runs the shader (default: llvm for much work, else interp)", &d.engine)
	fs.count("repeat", "dispatch N times on the same buffers", &d.repeat)
	fs.count("wave-size", "the lanes in a wave (default 8)", &d.options.WaveSize)
	fs.count("threads", "the threads that run workgroups (default: one for each CPU)", &d.options.Threads)
	fs.duration("timeout", "stop after this long (default: never)", &d.timeout)
}

func parseGroups(counts []string) (groups [3]int, err error) {
	groups = [3]int{1, 1, 1}
	for i, count := range counts {
		n, err := strconv.Atoi(strings.TrimSpace(count))
		if err != nil || n < 0 || i >= len(groups) {
			return groups, errors.New("want one to three counts of workgroups, as in 16,16")
		}
		groups[i] = n
	}
	return groups, nil
}

func runCommand(s *session, fs *flagSet) func([]string) error {
	d, results := &dispatchFlags{}, &resultFlags{session: s}
	d.declare(fs)
	results.declare(fs)
	sanitizeFlags(fs, &d.checks)
	d.sourceFlags = s.sourceFlags(fs)
	dumps := d.dumpFlags(fs)
	return func(paths []string) error {
		if err := d.settleEngine(); err != nil {
			return err
		}
		ctx, stop := stoppable(d.timeout)
		defer stop()
		return dumps.around(func() error {
			if len(paths) == 1 && d.lang == "" && strings.EqualFold(filepath.Ext(paths[0]), ".json") {
				return d.runDescription(ctx, paths[0], results)
			}
			shader, err := d.load(paths)
			if err != nil {
				return err
			}
			set, err := d.bindings(shader.Module)
			if err == nil {
				err = d.dispatch(ctx, shader.Module, set, d.stdout)
			}
			if err != nil {
				return err
			}
			return results.deliver(resultsOf(set, shader.Module))
		})
	}
}

// settleEngine makes the other flags follow -sanitize.
func (d *dispatchFlags) settleEngine() error {
	if d.checks == nil {
		return nil
	} else if d.engine != "interp" && d.engine != "auto" {
		return usagef("-sanitize needs -engine interp")
	}
	d.engine, d.opts.Level = "interp", slir.O0
	return nil
}

// bindings returns a set with what -bind gave.
func (d *dispatchFlags) bindings(m *ir.Module) (*bind.Set, error) {
	set := bind.NewSet(m)
	set.OnBytes = d.checkLayout
	for _, b := range d.binds {
		if err := set.PutText(b.name, b.value, d.readFile); err != nil {
			return nil, err
		}
	}
	return set, nil
}

// dispatch runs the module's entry point on what the set holds.
func (d *dispatchFlags) dispatch(ctx context.Context, m *ir.Module, set *bind.Set, printed io.Writer) error {
	warnings, err := set.CheckSizes()
	if err != nil {
		return err
	}
	for _, w := range warnings {
		d.report(diag.Diagnostics{{Severity: diag.Warning, Message: w}})
	}
	options := d.options
	options.Constants = set.Constants
	if n := len(d.opts.Entries); n > 0 && len(m.Entries()) > 1 {
		options.Entry = d.opts.Entries[n-1].Name
	}
	if err := set.CheckFields(bind.NewReads(m, options.Entry)); err != nil {
		return err
	}
	launch := &engine.Dispatch{Groups: d.groups, Resources: set.Resources, Output: printed}
	e, err := d.chooseEngine(m, options.Entry, float64(launch.NumGroups())*float64(d.repeat))
	if err != nil {
		return err
	}
	program, err := e.Load(m, options)
	if err != nil {
		return err
	}
	defer program.Close()

	var done atomic.Int64
	defer d.showProgress(&done, launch.NumGroups()*int64(d.repeat), "workgroups")()
	for i := range int64(d.repeat) {
		launch.Progress = func(groups int64) { done.Store(i*launch.NumGroups() + groups) }
		if err := program.Run(ctx, launch); err != nil {
			return explainRun(ctx, m, err)
		}
	}
	return nil
}

// explainRun adds to an engine's error what the command line has to do with it.
func explainRun(ctx context.Context, m *ir.Module, err error) error {
	if unbound, ok := errors.AsType[*engine.UnboundError](err); ok {
		// The engine's own global may be the buffer that it has made of an image.
		if i := slices.IndexFunc(m.Globals, func(g *ir.Global) bool { return g.Name == unbound.Global.Name }); i >= 0 {
			return fmt.Errorf("%w; add, for example, -bind %s", err, shellWords([]string{bind.Example(m.Globals[i])}))
		}
	}
	if ctx.Err() != nil && err == ctx.Err() {
		return context.Cause(ctx)
	}
	return err
}
