// Package engine defines what the engines share: programs, dispatches and resources.
//
// On the CPU, a read out of bounds gives zero, a write out of bounds is dropped, and integer
// division never traps, so no shader can crash the host process.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An Engine turns compute entry points into programs.
type Engine interface {
	// Load prepares an entry point of m. It leaves m as it is. Faulty or unsupported IR gives
	// diag.Diagnostics, and a missing library or device an error that wraps ErrUnavailable.
	Load(m *ir.Module, opts Options) (Program, error)
}

// ErrUnavailable means that an engine cannot run on this machine. The error that wraps it says what to install.
var ErrUnavailable = errors.New("engine unavailable")

// ErrClosed is the error for running a program after its Close.
var ErrClosed = errors.New("the program is closed")

// DefaultWaveSize is the lanes in a wave, unless the options or the shader choose. It is lavapipe's.
const DefaultWaveSize = 8

// Options control how a program is prepared.
type Options struct {
	Entry    string // may be empty if the module has just one
	WaveSize int    // a power of two from 4 to 128; 0 for the default
	Threads  int    // that run workgroups; 0 for one on each CPU
	// Seed chooses the order in which the interpreter runs workgroups, waves, and the lanes of an
	// atomic. A seed always gives the same order, and 0 the natural one. Other engines have their own.
	Seed int
	// Constants holds the values of specialization constants, by name.
	Constants map[string]ir.Bits
	// ExpectedGroups guesses how many workgroups the program will run in all, or is 0. It changes no
	// result, and only tells what preparation is worth its time.
	ExpectedGroups float64
	// Likely holds what the first dispatch will likely bind, or is nil. It changes no result either. On the CPU,
	// code is made for the formats and the samplers that are bound, and this spares making it twice.
	Likely map[string]*Resource
}

// A Program is a loaded entry point. It is safe for concurrent use.
type Program interface {
	// Run runs a dispatch to its end, or until ctx is done. Resources change in place.
	Run(ctx context.Context, d *Dispatch) error
	Close() error
}

// A Dispatch is one launch of a grid of workgroups.
type Dispatch struct {
	Groups [3]int
	// Resources holds what is bound, by the global's name. Unused ones are ignored.
	Resources map[string]*Resource
	// Output receives what the shader prints. It may be nil.
	Output io.Writer
	// Progress, if set, is called now and then, from any goroutine, with the workgroups done.
	Progress func(done int64)
	// Roles is for the sanitizer.
	Roles Roles
}

// Limits of a dispatch.
const (
	maxGroups    = 1<<31 - 1 // in a whole dispatch
	MaxGroupSize = 1024      // invocations in a workgroup
)

// NumGroups returns the number of workgroups.
func (d *Dispatch) NumGroups() int64 {
	return int64(d.Groups[0]) * int64(d.Groups[1]) * int64(d.Groups[2])
}

// FindEntry returns the entry point with this name or, if the name is empty, the only one of the stage.
func FindEntry(m *ir.Module, name string, stage ir.Stage) (*ir.Func, error) {
	var names []string
	var found *ir.Func
	for _, f := range m.Entries() {
		if f.Entry.Stage == stage {
			names = append(names, f.Entry.Name)
			if name == "" || name == f.Entry.Name {
				found = f
			}
		}
	}
	switch {
	case len(names) == 0:
		return nil, fmt.Errorf("there is no %s entry point", stage)
	case found == nil:
		hint := diag.Suggest(name, slices.Values(names))
		return nil, fmt.Errorf("there is no %s entry point named %q%s", stage, name, hint)
	case name == "" && len(names) > 1:
		return nil, fmt.Errorf("choose an entry point: %s", strings.Join(names, ", "))
	}
	if size := found.Entry.GroupSize; float64(size[0])*float64(size[1])*float64(size[2]) > MaxGroupSize {
		list := diag.List{Files: m.Files}
		list.Errorf(found.Pos, "a workgroup of %d x %d x %d invocations is too large: the limit is %d in all",
			size[0], size[1], size[2], MaxGroupSize)
		return nil, list.Err()
	}
	return found, nil
}

// WaveSizeFor returns the lanes in a wave of an entry point. The shader's own demand comes first.
func (o Options) WaveSizeFor(entry *ir.Entry) (int, error) {
	size := entry.ChooseWaveSize(cmp.Or(o.WaveSize, DefaultWaveSize))
	if !ir.IsWaveSize(int64(size)) {
		return 0, fmt.Errorf("the wave size is %d; it must be a power of two from 4 to 128", size)
	}
	return size, nil
}

// Coordinates returns the place of the nth cell of a grid, with x running fastest.
func Coordinates[T int | uint32](n int64, grid [3]int) [3]T {
	x, y := int64(grid[0]), int64(grid[1])
	return [3]T{T(n % x), T(n / x % y), T(n / x / y)}
}
