// Package runner finds and runs the tests that are written in shader files. It is what
// "slir test" and package shadertest share.
//
// Expectations and coverage become ordinary IR that writes to a buffer, so every engine runs
// tests without knowing of them. Take this test:
//
//	void testTwice() { expectEqual(twice(2), 5); }
//
// Load compiles it as an entry point, and gives expectEqual a body: compare, and on a mismatch append
// the values and the call stack to the buffer (log.go). Run makes a trial for each engine, which cuts
// the module down to this test, binds zeros to its resources and dispatches it. It then reads the
// buffer, and words each record as a diagnostic: "expectEqual failed: got 4, want 5" (failure.go).
package runner

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// Options say how tests are compiled and run. The zero value runs them under the sanitizer.
type Options struct {
	Compile slir.Options
	// Engines each run every test, and must agree. None means the sanitizer.
	Engines  []Engine
	WaveSize int           // 0 for the default
	Timeout  time.Duration // of one test on one engine; 0 for none
	// Bind, if set, gives a test's resources their contents. Those that it leaves out hold zeros.
	Bind func(*bind.Set) error
	// Cover, if set, gathers what the tests reach.
	Cover *Coverage
}

// An Engine is an engine.Engine with a name for reports.
type Engine struct {
	Name string
	engine.Engine
	// Silent means that the engine cannot print, so tests run on it without their printf.
	Silent bool
}

// A File is a compiled file of tests. It is safe for concurrent use.
type File struct {
	Path     string
	Tests    []string // in the order of the source
	Warnings diag.Diagnostics

	opts   Options
	module *ir.Module
	log    *log
	probes []probe
}

// A Result is the outcome of one test.
type Result struct {
	File, Test string
	Failures   diag.Diagnostics // none if it passed
	Output     string           // what it printed
	Elapsed    time.Duration
}

// Load compiles a file of tests.
func Load(path string, opts Options) (f *File, err error) {
	defer catch(&err)
	if len(opts.Engines) == 0 {
		opts.Engines = []Engine{{Name: "interp", Engine: interp.Engine{Sanitize: &interp.Checks{}}}}
	}
	compile := opts.Compile
	compile.Tests, compile.Entries, compile.Passes = true, nil, []string{}
	compile.CheckAll = opts.Cover != nil // so that what no test calls counts too
	shader, err := slir.Load(&compile, slir.Source{Name: path})
	if err != nil {
		return nil, err
	}
	f = &File{Path: path, Warnings: shader.Warnings, opts: opts, module: shader.Module}
	for _, entry := range f.module.Entries() {
		if slices.Contains(f.Tests, entry.Entry.Name) {
			return nil, failure(f.module, entry.Pos, "there is another test named %s", entry.Entry.Name)
		}
		f.Tests = append(f.Tests, entry.Entry.Name)
	}
	f.log, err = newLog(f.module)
	if err != nil {
		return nil, err
	}
	if opts.Cover != nil {
		f.probes = opts.Cover.instrument(f.module, f.log)
	}
	return f, f.log.instrument()
}

// Run runs one of the file's tests. An error means that the test could not be judged: ctx has
// ended, an engine is missing, or slir is at fault.
func (f *File) Run(ctx context.Context, test string) (result Result, err error) {
	defer catch(&err)
	start := time.Now()
	result = Result{File: f.Path, Test: test}
	var first *trial
	for _, e := range f.opts.Engines {
		t := &trial{File: f, engine: e}
		if err := t.run(ctx, test); err != nil {
			return result, err
		}
		if first == nil {
			first, result.Output = t, t.output.String()
			if f.opts.Cover != nil {
				f.opts.Cover.add(f.probes, t.logged)
			}
		} else if len(result.Failures)+len(t.failures) == 0 {
			t.compare(first)
		}
		result.add(t)
	}
	result.Elapsed = time.Since(start)
	return result, nil
}

// add takes the failures of a trial. One that several engines meet is reported once.
func (r *Result) add(t *trial) {
	for _, d := range t.failures {
		if len(t.opts.Engines) == 1 {
			r.Failures = append(r.Failures, d)
			continue
		}
		const prefix = "on the engine "
		i := slices.IndexFunc(r.Failures, func(old *diag.Diagnostic) bool {
			return slices.EqualFunc(old.Notes[:len(old.Notes)-1], d.Notes, sameText) && sameText(old, d)
		})
		if i < 0 {
			d.Notes = append(d.Notes, &diag.Diagnostic{Severity: diag.Note, Message: prefix + t.engine.Name})
			r.Failures = append(r.Failures, d)
			continue
		}
		note := r.Failures[i].Notes[len(d.Notes)]
		note.Message = strings.Replace(note.Message, prefix, "on the engines ", 1) + ", " + t.engine.Name
	}
}

func sameText(a, b *diag.Diagnostic) bool { return a.Position == b.Position && a.Message == b.Message }

// Failures returns an error as diagnostics, which is how a Result holds it.
func Failures(err error) (all diag.Diagnostics) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			all = append(all, Failures(err)...)
		}
	} else if ds, ok := errors.AsType[diag.Diagnostics](err); ok {
		all = ds
	} else if err != nil {
		all = diag.Diagnostics{{Severity: diag.Error, Message: err.Error()}}
	}
	return all
}

func failure(m *ir.Module, pos diag.Pos, format string, args ...any) diag.Diagnostics {
	list := diag.List{Files: m.Files}
	return diag.Diagnostics{list.Errorf(pos, format, args...)}
}

func catch(err *error) {
	if r := recover(); r != nil {
		*err = &passes.Fault{Pass: "the test runner", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
	}
}
