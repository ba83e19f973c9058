// Package vulkan runs compute shaders on a device with Vulkan 1.2 or newer. It loads the system's
// Vulkan loader when first needed, and uses no cgo.
//
// These environment variables steer it:
//
//	SLIR_VULKAN         the path of the loader, if the system's search does not find it
//	SLIR_VULKAN_DEVICE  a part of the name of the device to use
package vulkan

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// Engine runs shaders on the system's best device. The zero value is ready for use.
type Engine struct {
	// Compile, if set, gives the SPIR-V to run in place of slir's, to compare another compiler's.
	// It must use the bindings of m's globals, and name its entry point "main".
	Compile func(m *ir.Module) ([]byte, error)
	// Timed, if set, hears how long the device took for each dispatch.
	Timed func(time.Duration)
}

// Available returns nil if the engine can run here, and otherwise an error that wraps
// engine.ErrUnavailable and says what to install. Only the first call does any work.
func Available() error {
	_, err := sharedDevice()
	return err
}

var opened struct {
	once   sync.Once
	device *device
	err    error
}

func sharedDevice() (*device, error) {
	opened.once.Do(func() {
		if opened.device, opened.err = openDevice(os.Getenv("SLIR_VULKAN"), os.Getenv("SLIR_VULKAN_DEVICE")); opened.err != nil {
			opened.err = fmt.Errorf("%w: %v; -engine interp needs nothing", engine.ErrUnavailable, opened.err)
		}
	})
	return opened.device, opened.err
}

const entryName = "main"

// Load implements engine.Engine.
func (e Engine) Load(m *ir.Module, opts engine.Options) (_ engine.Program, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &passes.Fault{Pass: "the vulkan engine", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	d, err := sharedDevice()
	if err != nil {
		return nil, err
	}
	m = m.Clone()
	if err := m.Specialize(opts.Constants); err != nil {
		return nil, err
	}
	main, err := engine.FindEntry(m, opts.Entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	if _, err := opts.WaveSizeFor(main.Entry); err != nil {
		return nil, err
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != main })
	rebind(m)
	p := &program{device: d, timed: e.Timed, waveSize: cmp.Or(main.Entry.WaveSize, opts.WaveSize), objects: scope{device: d}}
	if p.code, err = spirv.Emit(m, nil, spirv.Options{EntryName: entryName}); err != nil {
		return nil, err
	}
	if e.Compile != nil {
		if p.code, err = e.Compile(m); err != nil {
			return nil, err
		}
	}
	diags := &diag.List{Files: m.Files}
	p.findResources(m, diags)
	for _, lack := range d.lacks(m, main.Entry, p) {
		diags.Unsupportedf(main.Pos, "on the Vulkan device %s, %s", d.name, lack)
	}
	if err := diags.Err(); err != nil {
		return nil, err
	}
	return p, nil
}

// rebind gives each resource a binding of its own in set 0. The source's bindings may collide,
// as t0 and s0 do, or lie beyond the device's sets.
func rebind(m *ir.Module) {
	next := 0
	for _, g := range m.Globals {
		if g.Space() == ir.Handle {
			g.Binding, g.Counter = ir.Binding{Index: next}, ir.Binding{Index: next + 1}
			g.Flags &^= ir.Paired
			next += 2
		}
	}
}
