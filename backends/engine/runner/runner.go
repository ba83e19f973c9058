// Package runner finds and runs shader tests: the functions of files such as color_test.slang, and run
// descriptions such as sort_test.json. It is what "slir test" and package shadertest share.
//
// Expectations become ordinary IR that writes to a buffer, so every engine runs tests without knowing
// of them. Take this test:
//
//	void testTwice() { expectEqual(twice(2), 5); }
//
// Load compiles it as an entry point. Run copies out what that reaches (shader.go), and gives expectEqual
// a body: compare (expect.go), and on a mismatch append the values and the call stack to the buffer
// (log.go). For each engine, wave size and order (schedule.go), it binds the test's inputs and dispatches
// it. It then reads the buffer, and words each record as a diagnostic: "expectEqual failed: got 4, want 5"
// (failure.go).
package runner

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/cost"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// Options say how tests are compiled and run. The zero value runs them under the sanitizer.
type Options struct {
	Compile driver.Settings
	// Engines each run every test, and must agree. None means the sanitizer.
	Engines []Engine
	// WaveSizes holds those at which a test that uses waves runs. None means from 4 to 128 lanes.
	WaveSizes []int
	// Seed, if set, is the only one: of the order of invocations, and of the values of properties.
	Seed    *int
	Timeout time.Duration // of one run of a test; 0 for none
	// Binds go to the tests that have their names, over what those say themselves.
	Binds []Bind
	// Cover, if set, gathers what the tests reach.
	Cover *Coverage
	// Cost, if set, gathers what their lines cost, unoptimized and at the first wave size.
	Cost *cost.Profile
	// OnStep and Replace are as in description.Options. Replace also gets the module of each test function.
	OnStep  func(n int)
	Replace func(*ir.Module) *ir.Module
	// WriteFile, if set, writes the pictures that show where a golden one differs, and with Update the
	// golden files themselves.
	WriteFile func(name string, data []byte) error
	Update    bool
}

// An Engine is an engine.Engine with a name for reports.
type Engine struct {
	Name string
	engine.Engine
	// Silent means that the engine cannot print, so tests run on it without their printf.
	Silent bool
	// OwnWaves means that it has only some wave sizes, and so keeps to its own unless the options name any.
	OwnWaves bool
}

// optimizes reports whether the engine gets optimized code, which would hide faults and lines.
func (e Engine) optimizes() bool {
	switch e := e.Engine.(type) {
	case interp.Engine:
		return e.Sanitize == nil && e.Observer == nil
	case counting:
		return false
	}
	return true
}

// A File is a loaded file of tests. It is safe for concurrent use.
type File struct {
	Path     string
	Tests    []string // in the order of the source
	Warnings diag.Diagnostics

	opts    Options
	names   []string // that a Bind can start with
	prepare func(name string) (test, error)
}

// A test can be run any number of times, one after the other.
type test interface {
	// run fills in the outcome. An error is one more failure, unless it is fatal.
	run(ctx context.Context, e Engine, s schedule, o *outcome) error
	// traits is complete once the test has run.
	traits() traits
	// failure returns a diagnostic at the test itself.
	failure(message string) *diag.Diagnostic
}

// An outcome is what one run of a test gives.
type outcome struct {
	failures, warnings diag.Diagnostics
	output             string
	updated            []string
	results            launch.Results // of which engines must agree on the Written
}

// A Result is the verdict on one test.
type Result struct {
	File, Test string
	Failures   diag.Diagnostics // none if it passed
	Warnings   diag.Diagnostics
	Output     string   // what it printed
	Updated    []string // the golden files that were written
	Elapsed    time.Duration
}

// Load reads a file of tests, of which there must be at least one.
func Load(path string, opts Options) (f *File, err error) {
	defer catch(&err)
	if len(opts.Engines) == 0 {
		opts.Engines = []Engine{{Name: "interp", Engine: interp.Engine{Sanitize: &interp.Checks{}}}}
	}
	opts.Compile.Options.DebugLocals = opts.Compile.Options.DebugLocals || opts.Cost != nil
	f = &File{Path: path, opts: opts}
	if isDescription(path) {
		err = f.loadDescription()
	} else {
		err = f.loadShader()
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Run runs one of the file's tests. An error means that the test could not be judged: ctx has
// ended, an engine is missing, or slir is at fault.
func (f *File) Run(ctx context.Context, name string) (_ Result, err error) {
	defer catch(&err)
	start := time.Now()
	t := &trial{Options: &f.opts, Result: Result{File: f.Path, Test: name}}
	t.test, err = f.prepare(name)
	if err == nil {
		err = t.runAll(ctx)
	} else if !isFatal(err) {
		t.Failures, err = Failures(err), nil
	}
	t.Elapsed = time.Since(start)
	return t.Result, err
}

// isFatal reports whether an error is no verdict on a test.
func isFatal(err error) bool {
	_, isFault := errors.AsType[*passes.Fault](err)
	return isFault || errors.Is(err, engine.ErrUnavailable)
}

func (o *Options) readFile(name string) ([]byte, error) {
	if files := o.Compile.Options.FS; files != nil {
		return fs.ReadFile(files, filepath.ToSlash(name))
	}
	return os.ReadFile(name)
}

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
