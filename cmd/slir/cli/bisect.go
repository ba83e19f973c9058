package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/bisect"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/backends/engine/runner"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// bisectFlags are those of run, and the choice among tests.
type bisectFlags struct {
	dispatchFlags
	options bisect.Options
	tests   testFlags // its engines and wave sizes serve a shader too
	out     resultFlags
}

type replacer = func(*ir.Module) *ir.Module

func (b *bisectFlags) declare(fs *flags.Set) {
	o := &b.options
	fs.Value("passes", "PASS,...", "the passes or levels to try, as in O1,hoist (default O2)", pipeline(&o.Passes))
	toleranceFlag(fs, "0", &o.Tolerance)
	b.dispatchFlags.declare(fs)
	b.declareSeed(fs)
	sanitizeFlags(fs, &b.checks)
	b.tests.declareChoice(fs)
	b.tests.engines, b.launch.Threads = []string{"interp"}, 1 // so that the order of atomics cannot vary

	// Those of test take lists.
	setEngines := func(list string) error { return b.tests.setEngines(strings.Replace(list, "auto", "interp", 1)) }
	fs.Value("engine", "interp|llvm|vulkan|all", "what runs the shader, or a list (default interp)", setEngines)
	fs.Value("wave-size", "N,...", "the lanes in a wave, or a list (default: as in run and test)", b.tests.setWaveSizes)
	fs.Action("no-sanitize", "", func() { b.checks = nil })
	fs.Value("print", "NAME,...", "compare only these resources (default: each that can be written)",
		flags.AppendList(&b.out.prints))
	fs.Assignments("save", "NAME=FILE", "write a resource, as it is with no pass", &b.out.saves)
}

func bisectCommand(s *session, fs *flags.Set) func([]string) error {
	b := &bisectFlags{out: resultFlags{session: s}}
	b.declare(fs)
	b.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		o := &b.options
		if o.Passes == nil {
			o.Passes = passes.Optimization(int(slir.O0 - b.Options.Level))
		}
		b.engine = b.tests.engines[0]
		if err := b.prepare(); err != nil {
			return err
		}
		b.Options.Passes, o.Timeout = []string{}, b.timeout
		ctx, stop := stoppable(0)
		defer stop()
		program, err := b.program(ctx, paths)
		if err != nil {
			return err
		}
		culprit, err := bisect.Search(ctx, program, *o)
		if err != nil {
			return err
		} else if culprit == nil {
			return s.print(fmt.Sprintf("none of the %d passes changes the result\n", len(o.Passes)))
		}
		report := fmt.Sprintf("pass %d of %d, %s, changes the result: %s\n\n%s",
			culprit.Index+1, len(o.Passes), o.Passes[culprit.Index], culprit.Change, culprit.Diff)
		return cmp.Or(s.print(report), errReported)
	}
}

// program takes the paths as test does if one is a folder or a file of tests, and else as run does.
func (b *bisectFlags) program(ctx context.Context, paths []string) (bisect.Program, error) {
	holdsTests := func(path string) bool {
		info, err := os.Stat(strings.TrimSuffix(path, "/..."))
		return runner.IsTestFile(path) || err == nil && info.IsDir()
	}
	switch {
	case b.isDescription(paths) && b.tests.pattern == nil: // its results say more than its verdict
		return b.descriptionProgram(paths[0])
	case b.tests.pattern != nil || slices.ContainsFunc(paths, holdsTests):
		return b.testProgram(ctx, paths)
	}
	shader, err := b.load(paths)
	if err != nil {
		return nil, err
	}
	b.launch.Entry = b.EntryToRun(shader.Module)
	return b.inEachSetting(func(ctx context.Context, replace replacer) (none launch.Results, _ error) {
		// The types of the original say what the bytes mean, whatever the passes make of them.
		set := bind.NewSet(shader.Module)
		if err := b.bindAll(b.binds)(set); err != nil {
			return none, err
		}
		err := launch.Run(ctx, replace(shader.Module), set, b.launch)
		return launch.ResultsOf(shader.Module, set), err
	}), nil
}

// inEachSetting returns the program that runs a shader or a description on each engine, at each wave size.
func (b *bisectFlags) inEachSetting(run func(context.Context, replacer) (launch.Results, error)) bisect.Program {
	engines, sizes, warn := b.tests.engines, b.tests.options.WaveSizes, b.report
	if sizes == nil {
		sizes = []int{0}
	}
	once := func(ctx context.Context, replace replacer) ([]bisect.Result, error) {
		if err := b.prepare(); err != nil {
			return nil, err
		}
		var printed strings.Builder
		b.launch.Output, b.launch.Warn = &printed, warn
		results, err := run(ctx, replace)
		if err == nil && b.out.saves != nil {
			err = (&resultFlags{session: b.session, saves: b.out.saves}).deliver(results)
		}
		b.out.saves, warn = nil, nil // only the first run, which has had no pass, saves and warns
		if err != nil {
			return nil, err
		}
		if b.out.prints != nil {
			results.Written = b.out.prints
		}
		return bisect.ResultsOf(printed.String(), results)
	}
	return func(ctx context.Context, replace replacer) (all []bisect.Result, _ error) {
		for _, b.engine = range engines {
			for _, b.launch.WaveSize = range sizes {
				results, err := once(ctx, replace)
				if err != nil {
					return nil, err
				}
				for _, r := range results {
					if len(engines) > 1 {
						r.Name += " on " + b.engine
					}
					if len(sizes) > 1 {
						r.Name += fmt.Sprintf(" in waves of %d", b.launch.WaveSize)
					}
					all = append(all, r)
				}
			}
		}
		return all, nil
	}
}

func (b *bisectFlags) descriptionProgram(path string) (bisect.Program, error) {
	described, err := b.readDescription(path)
	return b.inEachSetting(func(ctx context.Context, replace replacer) (launch.Results, error) {
		opts := b.descriptionOptions()
		opts.Replace = replace
		return described.Run(ctx, opts)
	}), err
}

// testProgram gives the verdict on each test, and what it prints.
func (b *bisectFlags) testProgram(ctx context.Context, paths []string) (bisect.Program, error) {
	if b.launch.Groups != nil || b.launch.Repeat != 0 {
		return nil, flags.Usagef("-groups and -repeat are not for tests, which have their own")
	} else if b.out.prints != nil || b.out.saves != nil {
		return nil, flags.Usagef("-print and -save are not for tests, whose results are their verdicts")
	}
	t := &b.tests
	t.sourceFlags, t.checks, t.binds = b.sourceFlags, b.checks, b.binds
	if b.launch.Seed != 0 {
		t.options.Seed = &b.launch.Seed
	}
	var current replacer
	t.options.Replace = func(m *ir.Module) *ir.Module { return current(m) }
	files, err := findTests(paths)
	if err == nil {
		err = t.prepare()
	}
	if err != nil {
		return nil, err
	}
	t.options.WriteFile = nil
	jobs, err := t.selectTests(ctx, files)
	return func(ctx context.Context, replace replacer) (results []bisect.Result, _ error) {
		current = replace
		for _, job := range jobs {
			if job.file == nil {
				return nil, job.result.Failures
			}
			r, err := job.file.Run(ctx, job.result.Test)
			if err != nil {
				return nil, err
			}
			name, verdict := r.Test+" in "+r.File, "passes"
			if len(r.Failures) > 0 {
				verdict = fmt.Sprintf("fails (%s)", r.Failures[0].Message)
			}
			printed := bisect.Result{Name: "the printed text of " + name, Words: strings.Fields(r.Output)}
			results = append(results, bisect.Result{Name: name, Verdict: verdict}, printed)
		}
		return results, nil
	}, err
}

func toleranceFlag(fs *flags.Set, byDefault string, share *float64) {
	fs.Value("tolerance", "X", "let floats differ by this share of their size, or of 1 (default "+byDefault+")",
		func(v string) (err error) {
			*share, err = strconv.ParseFloat(v, 64)
			if err != nil || *share < 0 || math.IsNaN(*share) {
				return errors.New("want a number such as 1e-5")
			}
			return nil
		})
}
