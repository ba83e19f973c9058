package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/choose"
	"github.com/slir-lang/slir/backends/engine/cost"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/runner"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

// testFlags say which tests run, how, and where the reports go.
type testFlags struct {
	*sourceFlags
	options        runner.Options
	pattern        *regexp.Regexp
	shard, shards  int // -shard I/N
	parallel       int
	engines        []string
	checks         *interp.Checks
	binds          []flags.Assignment
	verbose, list  bool
	cover          bool
	least          float64 // -cover-min
	junit, cost    string
	lcov, coverage string // the files of -cover-lcov and -cover-html
}

// declareChoice declares the flags that say which tests run.
func (t *testFlags) declareChoice(fs *flags.Set) {
	t.shard, t.shards, t.parallel = 1, 1, runtime.GOMAXPROCS(0)
	fs.Value("run", "REGEXP", "run only the tests whose names match", func(v string) (err error) {
		t.pattern, err = regexp.Compile(v)
		return err
	})
	fs.Value("shard", "I/N", "run the Ith of N equal shares of the tests, counting from 1", t.setShard)
}

func (t *testFlags) declare(fs *flags.Set) {
	t.engines, t.checks, t.options.Timeout = []string{"interp"}, &interp.Checks{}, 30*time.Second
	t.declareChoice(fs)
	fs.Bool("v", "show each test, and what those that pass print", &t.verbose)
	fs.Bool("list", "name the tests, and run none", &t.list)
	fs.Duration("timeout", "fail a test that runs this long (default 30s; 0 for never)", &t.options.Timeout)
	fs.Count("parallel", "the tests that run at once (default: one for each CPU)", &t.parallel)
	fs.Value("engine", "interp|llvm|vulkan|all",
		"what runs the tests (default interp); all, or a list, also compares the engines", t.setEngines)
	fs.Value("wave-size", "N,...", "the lanes in a wave (default: each of 4, 8, 32, 64 and 128)", t.setWaveSizes)
	fs.Value("seed", "N", "use only this order of waves, and these values for properties", func(v string) error {
		seed, err := strconv.Atoi(v)
		if err != nil {
			return errors.New("want an integer")
		}
		t.options.Seed = &seed
		return nil
	})
	fs.Assignments("bind", "NAME=VALUE", "bind a resource as run does, in the tests that have it", &t.binds)
	fs.Bool("update", "write the golden files that are missing or do not match", &t.options.Update)
	sanitizeFlags(fs, &t.checks)
	fs.Lookup("sanitize").Help = "report undefined behaviour (the default on the interpreter)"
	fs.Action("no-sanitize", "do not, and run optimized code", func() { t.checks = nil })
	fs.Heading = "Reports"
	fs.Text("junit", "FILE", "write the results as JUnit XML", &t.junit)
	fs.Bool("cover", "print line and branch coverage", &t.cover)
	fs.Text("cover-lcov", "FILE", "also write it as LCOV", &t.lcov)
	fs.Text("cover-html", "FILE", "also write it as an HTML page", &t.coverage)
	fs.Text("cost", "FILE", costHelp+";\n-cover-html then shows them as a heat map", &t.cost)
	fs.Value("cover-min", "PERCENT", "also fail if fewer of the lines run", func(v string) (err error) {
		t.cover = true
		t.least, err = strconv.ParseFloat(strings.TrimSuffix(v, "%"), 64)
		if isPercent := err == nil && 0 <= t.least && t.least <= 100; !isPercent {
			return errors.New("want a number from 0 to 100")
		}
		return nil
	})
}

func (t *testFlags) setEngines(v string) error {
	t.engines = strings.Split(v, ",")
	if v == "all" {
		t.engines = choose.Names()
	}
	for _, name := range t.engines {
		if !slices.Contains(choose.Names(), name) {
			return errors.New("want interp, llvm, vulkan, a list of those, or all")
		}
	}
	return nil
}

func (t *testFlags) setWaveSizes(v string) error {
	t.options.WaveSizes = nil
	for word := range strings.SplitSeq(v, ",") {
		size, _ := strconv.Atoi(strings.TrimSpace(word))
		if !ir.IsWaveSize(int64(size)) {
			return errors.New("want powers of two from 4 to 128, as in 32,64")
		}
		t.options.WaveSizes = append(t.options.WaveSizes, size)
	}
	return nil
}

func (t *testFlags) setShard(v string) error {
	i, n, _ := strings.Cut(v, "/")
	t.shard, _ = strconv.Atoi(i)
	t.shards, _ = strconv.Atoi(n)
	if t.shard < 1 || t.shard > t.shards {
		return errors.New("want I/N with I from 1 to N, as in 2/4")
	}
	return nil
}

func testCommand(s *session, fs *flags.Set) func([]string) error {
	t := &testFlags{}
	t.declare(fs)
	t.sourceFlags = s.sourceFlags(fs)
	fs.Remove("entry", "stage", "lang") // the names of the tests, and of their files, say these
	return func(paths []string) error {
		files, err := findTests(paths)
		if err != nil {
			return err
		}
		if err := t.prepare(); err != nil {
			return err
		}
		ctx, stop := t.stoppable(0)
		defer stop()
		jobs, err := t.selectTests(ctx, files)
		if err != nil {
			return err
		}
		return t.runTests(ctx, jobs, paths)
	}
}

func findTests(paths []string) ([]string, error) {
	files, err := runner.Find(nil, paths...)
	if missing, ok := errors.AsType[*os.PathError](err); ok {
		return nil, fileError("read", missing.Path, missing)
	} else if err == nil && len(files) == 0 {
		return nil, errors.New("no tests found: there is no file named " + runner.Patterns)
	}
	return files, err
}

// prepare completes the runner's options from the flags.
func (t *testFlags) prepare() error {
	o := &t.options
	o.Compile, o.WriteFile = *t.Settings, t.write // before Resolve, since a description's steps add flags
	if err := t.Resolve(); err != nil {
		return err
	}
	if t.cover || t.lcov != "" || t.coverage != "" {
		o.Cover = &runner.Coverage{}
	}
	if t.cost != "" {
		o.Cost = &cost.Profile{}
	}
	for _, b := range t.binds {
		t.guard.noteInput(strings.TrimPrefix(b.Value, "@"))
		o.Binds = append(o.Binds, runner.Bind{Path: b.Name, Text: b.Value})
	}
	for _, name := range choose.Names() {
		if !slices.Contains(t.engines, name) {
			continue
		}
		e, err := choose.Available(name)
		if errors.Is(err, engine.ErrUnavailable) && len(t.engines) > 1 {
			return fmt.Errorf("%s: %w; to leave it out, list the others, as in -engine interp,llvm", name, err)
		} else if err != nil {
			return err
		}
		if name == "interp" {
			e = interp.Engine{Sanitize: t.checks}
		}
		isDevice := name == "vulkan"
		o.Engines = append(o.Engines, runner.Engine{Name: name, Engine: e, Silent: isDevice, OwnWaves: isDevice})
	}
	if t.debugging != nil {
		return t.observe()
	}
	return nil
}

// A testJob is a test to run or, with no file, the result of a file that does not compile.
type testJob struct {
	file   *runner.File
	result runner.Result
}

// selectTests compiles the files, and returns this shard's share of the tests that match.
func (t *testFlags) selectTests(ctx context.Context, paths []string) (jobs []testJob, err error) {
	type loaded struct {
		file *runner.File
		err  error
	}
	var files []*runner.File
	found, matched := 0, 0
	for i, l := range inParallel(ctx, len(paths), t.parallel, func(i int) (l loaded) {
		l.file, l.err = runner.Load(paths[i], t.options)
		return l
	}) {
		if isFault(l.err) {
			return nil, l.err
		} else if l.err != nil {
			result := runner.Result{File: paths[i], Test: "compile", Failures: runner.Failures(l.err)}
			jobs = append(jobs, testJob{result: result})
			continue
		}
		t.report(l.file.Warnings)
		files, found = append(files, l.file), found+len(l.file.Tests)
		for _, name := range l.file.Tests {
			if t.pattern != nil && !t.pattern.MatchString(name) {
				continue
			}
			matched++
			if (matched-1)%t.shards == t.shard-1 {
				jobs = append(jobs, testJob{l.file, runner.Result{File: paths[i], Test: name}})
			}
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case len(files) < len(paths): // the run fails anyway, and the file that is left out may have any name
		return jobs, nil
	case matched == 0:
		return nil, fmt.Errorf("no tests found: -run %s matches none of the %d", t.pattern, found)
	}
	return jobs, runner.CheckBinds(files, t.options.Binds)
}
