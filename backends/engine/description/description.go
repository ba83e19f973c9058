// Package description reads and runs run descriptions: JSON files that chain dispatches which share
// resources. docs/running.md has the format.
//
//	{"version": 1,
//	 "resources": {"particles": [{"height": 100}]},
//	 "steps": [{"file": "particles.slang", "bind": {"dt": 0.5}, "repeat": 2}]}
//
// Parse checks the file's shape, and keeps each value as a literal with its place: what
// [{"height": 100}] means in bytes is not known until a shader declares particles. Run then takes the
// steps in order. It compiles a step's file, gives the shader the shared resources and the step's own
// values, and launches it. The first step that declares a shared resource turns its literal into bytes,
// and later steps get those same bytes.
//
// A mistake in either stage is a diag.Diagnostics that points into the file, where it has a place.
package description

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver"
)

// Version is the newest format that Parse reads. It reads all older ones.
const Version = 1

// A Description is a parsed file. It may be run any number of times, each from the same start.
type Description struct {
	// Print and Save are what the file wants done with the results. That is up to the caller of Run.
	Print []string
	Save  []Save

	name      string
	resources []*bind.Literal // the key is the resource's name
	steps     []step
	expect    []expectation // nil if the file has no such key
}

// A Save asks that a resource, or a part of one, be written to a file.
type Save struct{ Path, File string }

// Options say how a description is run. The zero value reads from the disk, and runs on the interpreter.
type Options struct {
	// Compile holds the flags that come before each step's own.
	Compile driver.Settings
	// Launch applies to each step, which has its own Entry and Groups. Repeat repeats the whole list of
	// steps, and Warn hears the compiler's warnings too.
	Launch launch.Options
	// Overrides gives shared resources other values, spelled as bind.Set.PutText takes them.
	Overrides map[string]string
	// ReadFile reads the files that values name. Nil means from Compile.Options.FS, or else the disk.
	ReadFile func(name string) ([]byte, error)
}

// Run runs the steps. The paths of the results start with the names of the shared resources.
func (d *Description) Run(ctx context.Context, opts Options) (launch.Results, error) {
	c := &chain{Description: d, opts: opts}
	for _, value := range d.resources {
		c.shared = append(c.shared, &sharedResource{value: value})
	}
	for _, name := range slices.Sorted(maps.Keys(opts.Overrides)) {
		if c.find(name) == nil {
			return launch.Results{}, c.unknown(name)
		}
	}
	for range max(opts.Launch.Repeat, 1) {
		for _, s := range d.steps {
			if err := c.run(ctx, s); err != nil {
				return launch.Results{}, err
			}
		}
	}
	return c.results()
}

func (o *Options) readFile(name string) ([]byte, error) {
	if o.ReadFile != nil {
		return o.ReadFile(name)
	}
	if files := o.Compile.Options.FS; files != nil {
		return fs.ReadFile(files, filepath.ToSlash(name))
	}
	return os.ReadFile(name)
}
