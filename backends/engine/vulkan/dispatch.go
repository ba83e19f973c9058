package vulkan

import (
	"context"
	"fmt"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/ir"
)

const entryName = "main"

// A kernel is a program with one compute stage.
type kernel struct{ *program }

// Load implements engine.Engine.
func (e Engine) Load(m *ir.Module, opts engine.Options) (_ engine.Program, err error) {
	defer reportPanic(&err)
	p, err := e.newProgram(vk.PipelineBindPointCompute)
	if err != nil {
		return nil, err
	}
	k := kernel{p}
	if err := k.load(m, opts, e.Compile); err != nil {
		return nil, err
	}
	return k, nil
}

func (k kernel) load(m *ir.Module, opts engine.Options, compile func(*ir.Module) ([]byte, error)) error {
	m, err := isolate(m, opts.Constants)
	if err != nil {
		return err
	}
	main, err := engine.FindEntry(m, opts.Entry, ir.Compute)
	if err != nil {
		return err
	}
	keepEntries(main)
	err = k.add(m, opts, func(m *ir.Module) ([]byte, error) {
		code, err := spirv.Emit(m, nil, spirv.Options{EntryName: entryName})
		if err == nil && compile != nil {
			return compile(m)
		}
		return code, err
	})
	if err != nil {
		return err
	}
	k.build = func(s *scope, pl *pipeline, modules []handle) {
		stage := k.shaders[0].stageInfo(modules[0], ir.Compute, entryName)
		info := vk.ComputePipelineCreateInfo{Stage: stage, Layout: pl.layout}.Tagged()
		s.try("CreateComputePipelines", s.device.logical, 0,
			1, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&pl.object)))
	}
	return k.settle()
}

func (k kernel) Run(ctx context.Context, d *engine.Dispatch) error {
	if _, err := d.Bind(nil); err != nil {
		return err
	}
	if limit := k.device.limits.MaxComputeWorkGroupCount; exceeds(d.Groups, limit) {
		return fmt.Errorf("%s dispatches at most %d x %d x %d workgroups", k.device.name, limit[0], limit[1], limit[2])
	}
	err := k.run(ctx, dispatch(d.Resources, d.Groups))
	if err == nil && d.Progress != nil {
		d.Progress(d.NumGroups())
	}
	return err
}

func dispatch(resources map[string]*engine.Resource, groups [3]int) job {
	return job{resources: []map[string]*engine.Resource{resources}, prepare: func(r *run, _ *pipeline) func() {
		return func() { r.do("CmdDispatch", r.commands, uintptr(groups[0]), uintptr(groups[1]), uintptr(groups[2])) }
	}}
}
