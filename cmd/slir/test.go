package main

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
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/runner"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// testFlags say which tests run, how, and where the reports go.
type testFlags struct {
	*sourceFlags
	options        runner.Options
	pattern        *regexp.Regexp
	shard, shards  int // -shard I/N
	parallel       int
	engine         string
	checks         *interp.Checks
	binds          []flags.Assignment
	verbose, list  bool
	cover          bool
	junit          string
	lcov, coverage string // the files of -cover-lcov and -cover-html
}

func (t *testFlags) declare(fs *flags.Set) {
	t.shard, t.shards, t.parallel = 1, 1, runtime.GOMAXPROCS(0)
	t.engine, t.checks, t.options.Timeout = "interp", &interp.Checks{}, 30*time.Second
	fs.Value("run", "REGEXP", "run only the tests whose names match", func(v string) (err error) {
		t.pattern, err = regexp.Compile(v)
		return err
	})
	fs.Bool("v", "show each test, and what those that pass print", &t.verbose)
	fs.Bool("list", "name the tests, and run none", &t.list)
	fs.Duration("timeout", "fail a test that runs this long (default 30s; 0 for never)", &t.options.Timeout)
	fs.Value("shard", "I/N", "run the Ith of N equal shares of the tests, counting from 1", t.setShard)
	fs.Count("parallel", "the tests that run at once (default: one for each CPU)", &t.parallel)
	flags.Choice(fs, "engine", "interp|llvm|vulkan|all",
		"what runs the tests (default interp); all also compares the engines", &t.engine)
	fs.Count("wave-size", "the lanes in a wave (default 8)", &t.options.WaveSize)
	fs.Assignments("bind", "NAME=VALUE", "bind a resource as run does (default: zeros)", &t.binds)
	sanitizeFlags(fs, &t.checks)
	fs.Lookup("sanitize").Help = "report undefined behaviour (the default on the interpreter)"
	fs.Action("no-sanitize", "do not, and run optimized code", func() { t.checks = nil })
	fs.Heading = "Reports"
	fs.Text("junit", "FILE", "write the results as JUnit XML", &t.junit)
	fs.Bool("cover", "print line and branch coverage", &t.cover)
	fs.Text("cover-lcov", "FILE", "also write it as LCOV", &t.lcov)
	fs.Text("cover-html", "FILE", "also write it as an HTML page", &t.coverage)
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
		files, err := runner.Find(nil, paths...)
		if missing, ok := errors.AsType[*os.PathError](err); ok {
			return fileError("read", missing.Path, missing)
		} else if err != nil {
			return err
		} else if len(files) == 0 {
			return errors.New("no tests found: there is no file named *_test.slang, *_test.hlsl or *_test.bwsl")
		}
		if err := t.prepare(); err != nil {
			return err
		}
		ctx, stop := stoppable(0)
		defer stop()
		jobs, err := t.selectTests(ctx, files)
		if err != nil {
			return err
		}
		return t.runTests(ctx, jobs)
	}
}

// prepare completes the runner's options from the flags.
func (t *testFlags) prepare() error {
	o := &t.options
	if err := t.Resolve(); err != nil {
		return err
	}
	o.Compile = t.Options
	if t.cover || t.lcov != "" || t.coverage != "" {
		o.Cover = &runner.Coverage{}
	}
	o.Bind = t.bindAll(t.binds)
	for _, name := range choose.Names() {
		if t.engine != name && t.engine != "all" {
			continue
		}
		e, err := choose.Available(name)
		if name == "interp" {
			e = interp.Engine{Sanitize: t.checks}
		}
		if err == nil {
			o.Engines = append(o.Engines, runner.Engine{Name: name, Engine: e, Silent: name == "vulkan"})
		} else if t.engine == "all" && errors.Is(err, engine.ErrUnavailable) {
			fmt.Fprintf(t.stderr, "slir: warning: the engine %s is left out: %v\n", name, err)
		} else {
			return err
		}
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
		found += len(l.file.Tests)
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
	case matched > 0 || slices.ContainsFunc(jobs, func(j testJob) bool { return j.file == nil }):
		return jobs, nil
	case found > 0:
		return nil, fmt.Errorf("no tests found: -run %s matches none of the %d", t.pattern, found)
	}
	return nil, errors.New("no tests found: a test is a function with no parameters whose name starts with test")
}
