// Package description reads and runs run descriptions: JSON files that chain dispatches, draws and traces
// which share resources. docs/descriptions.md has the format.
//
//	{"version": 1,
//	 "resources": {"particles": [{"height": 100}]},
//	 "steps": [{"file": "particles.slang", "bind": {"dt": 0.5}, "repeat": 2}]}
//
// Parse checks the file's shape, and keeps each value as a literal with its place: what
// [{"height": 100}] means in bytes is not known until a shader declares particles. Run then takes the
// steps in order. It compiles a step's file, gives the shader the shared resources and the step's own
// values, and launches it. The first step that declares a shared resource turns its literal into bytes,
// and later steps get those same bytes. An image has a format, and so needs no shader for that.
//
// A mistake in either stage is a diag.Diagnostics that points into the file, where it has a place.
package description

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Version is the newest format that Parse reads. It reads all older ones.
const Version = 2

// A Description is a parsed file. It may be run any number of times, each from the same start.
type Description struct {
	// Print and Save are what the file wants done with the results. That is up to the caller of Run.
	Print []string
	Save  []Save

	name    string
	version int
	entries []*entry
	steps   []*step
	expect  []expectation // nil if the file has no such key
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
	// OnStep, if set, hears that a step starts, counted from 1.
	OnStep func(n int)
	// Replace, if set, returns what is to run in place of a module that has been compiled.
	Replace func(*ir.Module) *ir.Module
}

// Run runs the steps. The paths of the results start with the names of the shared resources. They are also
// there if launch.HasResults says so of the error.
func (d *Description) Run(ctx context.Context, opts Options) (launch.Results, error) {
	c := &chain{
		Description: d, opts: opts,
		byName: map[string]*shared{}, compiled: map[*source]*compiled{}, meshes: map[string]*datafile.Mesh{},
	}
	for _, e := range d.entries {
		r := &shared{entry: e}
		c.shared, c.byName[e.name.Text] = append(c.shared, r), cmp.Or(c.byName[e.name.Text], r)
	}
	for _, name := range slices.Sorted(maps.Keys(opts.Overrides)) {
		if r := c.byName[name]; r == nil {
			return launch.Results{}, c.unknown(name)
		} else if r.sampler != nil || r.scene != nil {
			return launch.Results{}, fmt.Errorf("%s holds no data to replace; change it in %s", name, d.name)
		}
	}
	var results launch.Results
	found, err := c.runAll(ctx)
	if err == nil {
		results, err = c.results()
	}
	later, isLocated := errors.AsType[diag.Diagnostics](err)
	switch {
	case found == nil:
		return results, err
	case err == nil:
		return results, launch.Findings{Diagnostics: found}
	case isLocated:
		return results, append(found, later...)
	}
	return results, errors.Join(found, err)
}

// IsImage reports whether a name is among the "images".
func (d *Description) IsImage(name string) bool {
	return slices.ContainsFunc(d.entries, func(e *entry) bool { return e.image != nil && e.name.Text == name })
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
