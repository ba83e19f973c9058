package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/tests/runner"
)

// testFlags say which tests run, how, and where the reports go.
type testFlags struct {
	*sourceFlags
	options        runner.Options
	pattern        *regexp.Regexp
	shard, shards  int
	parallel       int
	engine         string
	checks         *interp.Checks
	binds          []assignment
	verbose, list  bool
	cover          bool
	junit          string
	lcov, coverage string
}

func (t *testFlags) declare(fs *flagSet) {
	t.shard, t.shards, t.parallel = 1, 1, runtime.GOMAXPROCS(0)
	t.engine, t.checks, t.options.Timeout = "interp", &interp.Checks{}, 30*time.Second
	fs.value("run", "REGEXP", "run only the tests whose names match", func(v string) (err error) {
		t.pattern, err = regexp.Compile(v)
		return err
	})
	fs.boolean("v", "show each test, and what those that pass print", &t.verbose)
	fs.boolean("list", "name the tests, and run none", &t.list)
	fs.duration("timeout", "fail a test that runs this long (default 30s; 0 for never)", &t.options.Timeout)
	fs.value("shard", "I/N", "run the Ith of N equal shares of the tests, counting from 1", t.setShard)
	fs.count("parallel", "the tests that run at once (default: one for each CPU)", &t.parallel)
	choice(fs, "engine", "interp|llvm|vulkan|all", "what runs the tests (default interp); all also compares the engines", &t.engine)
	fs.count("wave-size", "the lanes in a wave (default 8)", &t.options.WaveSize)
	fs.assignments("bind", "NAME=VALUE", "bind a resource as run does (default: zeros)", &t.binds)
	sanitizeFlags(fs, &t.checks)
	fs.lookup("sanitize").help = "report undefined behaviour (the default on the interpreter)"
	fs.action("no-sanitize", "do not, and run optimized code", func() { t.checks = nil })
	fs.heading = "Reports"
	fs.text("junit", "FILE", "write the results as JUnit XML", &t.junit)
	fs.boolean("cover", "print line and branch coverage", &t.cover)
	fs.text("cover-lcov", "FILE", "also write it as LCOV", &t.lcov)
	fs.text("cover-html", "FILE", "also write it as an HTML page", &t.coverage)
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

func testCommand(s *session, flags *flagSet) func([]string) error {
	t := &testFlags{}
	t.declare(flags)
	t.sourceFlags = s.sourceFlags(flags)
	flags.remove("entry", "stage", "lang") // the names of the tests, and of their files, say these
	return func(paths []string) error {
		files, err := runner.Find(nil, paths...)
		if missing, ok := errors.AsType[*fs.PathError](err); ok {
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
	if err := t.settle(); err != nil {
		return err
	}
	o.Compile = t.opts
	if t.cover || t.lcov != "" || t.coverage != "" {
		o.Cover = &runner.Coverage{}
	}
	o.Bind = func(set *bind.Set) error {
		set.OnBytes = t.checkLayout
		for _, b := range t.binds {
			if err := set.PutText(b.name, b.value, t.readFile); err != nil {
				return err
			}
		}
		return nil
	}
	for _, name := range []string{"interp", "llvm", "vulkan"} {
		if t.engine != name && t.engine != "all" {
			continue
		}
		e, err := availableEngine(name)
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

// availableEngine returns the engine of that name, once it has loaded an empty shader.
func availableEngine(name string) (engine.Engine, error) {
	e, err := engineNamed(name)
	if err != nil {
		return nil, err
	}
	empty := ir.NewModule(nil)
	f := empty.NewFunc("main", empty.Void())
	f.Entry = &ir.Entry{Name: f.Name, Stage: ir.Compute, GroupSize: [3]int{1, 1, 1}}
	f.Build(func(b *ir.Builder) { b.Return() })
	program, err := e.Load(empty, engine.Options{})
	if err != nil {
		return nil, err
	}
	return e, program.Close()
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
			jobs = append(jobs, testJob{result: runner.Result{File: paths[i], Test: "compile", Failures: runner.Failures(l.err)}})
			continue
		}
		t.report(l.file.Warnings)
		found += len(l.file.Tests)
		for _, name := range l.file.Tests {
			if t.pattern != nil && !t.pattern.MatchString(name) {
				continue
			}
			if matched++; (matched-1)%t.shards == t.shard-1 {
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
