// Package vulkan runs compute shaders on a device with Vulkan 1.2 or newer. It loads the system's
// Vulkan loader when first needed, and uses no cgo.
//
// Load compiles the entry point to SPIR-V, and refuses it if it needs a feature or passes a limit that
// the device lacks, since a driver may crash on such a shader. Each Run then records one command buffer,
// which uploads the resources, dispatches, and downloads what may have been written.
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

// The device is opened with recent extensions only for a shader that needs one, since layers and
// tools that are older than those take them for mistakes.
var (
	sharedDevice = sync.OnceValues(func() (*device, error) { return open(false) })
	recentDevice = sync.OnceValues(func() (*device, error) { return open(true) })
)

func open(recent bool) (*device, error) {
	d, err := openDevice(os.Getenv("SLIR_VULKAN"), os.Getenv("SLIR_VULKAN_DEVICE"), recent)
	if err != nil {
		return nil, fmt.Errorf("%w: %v; -engine interp needs nothing", engine.ErrUnavailable, err)
	}
	return d, nil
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
	p := &program{timed: e.Timed, waveSize: cmp.Or(main.Entry.WaveSize, opts.WaveSize)}
	if main.Entry.WaveRange[1] != 0 {
		p.waveSize = main.Entry.ChooseWaveSize(cmp.Or(opts.WaveSize, int(d.wave.SubgroupSize)))
	}
	if err := p.prepare(m); err != nil {
		return nil, err
	}
	p.code, err = spirv.Emit(m, nil, spirv.Options{EntryName: entryName})
	if err != nil {
		return nil, err
	}
	if e.Compile != nil {
		p.code, err = e.Compile(m)
		if err != nil {
			return nil, err
		}
	}
	if d.missingFeatures(m, p.code) != nil {
		d, err = recentDevice()
		if err != nil {
			return nil, err
		}
	}
	p.device, p.objects = d, scope{device: d}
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
