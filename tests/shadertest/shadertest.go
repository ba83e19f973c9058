// Package shadertest brings shaders into go test, with no GPU and no cgo.
//
// Run makes a subtest of each test in shader files. Func makes a Go function of a shader
// function, for table tests and fuzzing. Both use the sanitizer unless told otherwise.
package shadertest

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/runner"
)

// Options say how shaders are compiled and run. A nil *Options means the defaults.
type Options struct {
	// Compile holds the macros, the folders to search, and the FS to read from.
	Compile slir.Options
	// Engine runs the shaders. Nil means the interpreter with its sanitizer.
	Engine engine.Engine
	// Bind holds resources and uniforms by name, as bind.Set.Put takes them.
	Bind     map[string]any
	WaveSize int           // 0 for the default: for Run on the interpreter, each that "slir test" tries
	Timeout  time.Duration // of one test or call; 0 for 30 seconds
}

func (o *Options) withDefaults() Options {
	var all Options
	if o != nil {
		all = *o
	}
	if all.Engine == nil {
		all.Engine, all.Compile.Level = interp.Engine{Sanitize: &interp.Checks{}}, slir.O0
	}
	all.Timeout = cmp.Or(all.Timeout, 30*time.Second)
	return all
}

func (o *Options) bind(set *bind.Set) error {
	// In this order, a resource comes before any part of it.
	for _, path := range slices.Sorted(maps.Keys(o.Bind)) {
		if err := set.Put(path, o.Bind[path]); err != nil {
			return err
		}
	}
	return nil
}

// Run runs the tests that "slir test PATH" would, as subtests named FILE/TEST, where FILE is
// relative to the path. It fails if there are none.
func Run(t *testing.T, path string, opts *Options) {
	t.Helper()
	o := opts.withDefaults()
	paths, err := runner.Find(o.Compile.FS, path)
	if err != nil {
		t.Fatal(err)
	} else if len(paths) == 0 {
		t.Fatalf("%s holds no file named %s", path, runner.Patterns)
	}
	options := o.forRunner()
	var files []*runner.File
	for _, file := range paths {
		name, err := filepath.Rel(strings.TrimSuffix(path, "/..."), file)
		if err != nil || name == "." {
			name = filepath.Base(file)
		}
		t.Run(filepath.ToSlash(name), func(t *testing.T) {
			loaded, err := runner.Load(file, options)
			if err != nil {
				t.Fatalf("\n%v", err)
			}
			files = append(files, loaded)
			runFile(t, loaded)
		})
	}
	// A file that -run leaves out may be the one with the name.
	if err := runner.CheckBinds(files, options.Binds); err != nil && len(files) == len(paths) {
		t.Error(err)
	}
}

func (o *Options) forRunner() runner.Options {
	_, interprets := o.Engine.(interp.Engine)
	options := runner.Options{Engines: []runner.Engine{{Engine: o.Engine, OwnWaves: !interprets}}, Timeout: o.Timeout}
	options.Compile.Options = o.Compile
	if o.WaveSize != 0 {
		options.WaveSizes = []int{o.WaveSize}
	}
	for _, path := range slices.Sorted(maps.Keys(o.Bind)) {
		options.Binds = append(options.Binds, runner.Bind{Path: path, Value: o.Bind[path]})
	}
	return options
}

func runFile(t *testing.T, file *runner.File) {
	if len(file.Warnings) > 0 {
		t.Logf("\n%v", file.Warnings)
	}
	for _, name := range file.Tests {
		t.Run(name, func(t *testing.T) {
			result, err := file.Run(t.Context(), name)
			if result.Output != "" {
				t.Log(result.Output)
			}
			if err != nil {
				t.Fatal(err)
			} else if len(result.Failures) > 0 {
				t.Errorf("\n%v", result.Failures)
			}
		})
	}
}
