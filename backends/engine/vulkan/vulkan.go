// Package vulkan runs dispatches, draws and traces on a device with Vulkan 1.2 or newer. It loads the system's
// Vulkan loader when first needed, and uses no cgo.
//
// Loading compiles each stage to SPIR-V (shader.go), and refuses it if it needs a feature or passes a limit
// that the device lacks, since a driver may crash on such a shader. Each run (program.go) then records commands
// that upload the resources, do one job, and download what may have been written. The jobs are in dispatch.go,
// draw.go and trace.go.
//
// These environment variables steer it:
//
//	SLIR_VULKAN         the path of the loader, if the system's search does not find it
//	SLIR_VULKAN_DEVICE  a part of the name of the device to use
package vulkan

import (
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// Engine runs shaders on the system's best device. The zero value is ready for use.
type Engine struct {
	// Compile, if set, gives a compute stage's SPIR-V in place of slir's, to compare another compiler's.
	// It must use the bindings of m's globals, and name its entry point "main".
	Compile func(m *ir.Module) ([]byte, error)
	// Timed, if set, hears how long the device took for each dispatch, draw or trace. That leaves out
	// the copies, and the building of scenes.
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

// reportPanic, if it is deferred, turns a panic into an error.
func reportPanic(err *error) {
	if r := recover(); r != nil {
		*err = &passes.Fault{Pass: "the vulkan engine", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
	}
}
