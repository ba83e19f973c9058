package vulkan

import (
	"context"
	"errors"
	"time"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// The engine's barriers are as wide as can be: one dispatch has nothing to overlap with.
const (
	allCommands = vk.PipelineStageAllCommandsBit
	anyAccess   = vk.AccessMemoryReadBit | vk.AccessMemoryWriteBit
)

// A run is one dispatch: a command buffer that uploads the resources, runs the shader, and
// downloads what it may have written.
type run struct {
	scope
	program              *program
	pipeline             *pipeline
	commands, set, fence handle
	storage              map[*engine.Resource]handle // so that a buffer that is bound twice is one
	views                map[view]handle             // likewise for images
	written              map[*engine.Resource]bool   // under any of its names
	downloads            []func()                    // record commands that follow the dispatch
	fetches              []func()                    // copy results to the host's resources
}

// A view is a resource as one type of image.
type view struct {
	image    *ir.Type
	resource *engine.Resource
}

func newRun(p *program, pl *pipeline) *run {
	return &run{
		scope: scope{device: p.device}, program: p, pipeline: pl,
		storage: map[*engine.Resource]handle{}, views: map[view]handle{}, written: map[*engine.Resource]bool{},
	}
}

func (r *run) record(d *engine.Dispatch, bound [][]*engine.Resource) {
	pool := create(&r.scope, "CommandPool", vk.CommandPoolCreateInfo{QueueFamilyIndex: r.device.family}.Tagged())
	info := vk.CommandBufferAllocateInfo{CommandPool: pool, CommandBufferCount: 1}.Tagged()
	r.try("AllocateCommandBuffers", r.device.logical, uintptr(unsafe.Pointer(info)),
		uintptr(unsafe.Pointer(&r.commands)))
	r.try("BeginCommandBuffer", r.commands, uintptr(unsafe.Pointer(vk.CommandBufferBeginInfo{}.Tagged())))
	r.do("CmdBindPipeline", r.commands, vk.PipelineBindPointCompute, r.pipeline.object)
	r.uploadMemory(d)
	r.bindSet(bound)
	r.barrier(allCommands, anyAccess)
	r.do("CmdDispatch", r.commands, uintptr(d.Groups[0]), uintptr(d.Groups[1]), uintptr(d.Groups[2]))
	r.barrier(allCommands, anyAccess)
	for _, download := range r.downloads {
		download()
	}
	r.barrier(vk.PipelineStageHostBit, vk.AccessHostReadBit)
	r.try("EndCommandBuffer", r.commands)
}

// barrier makes all earlier commands visible to a kind of access in later stages.
func (r *run) barrier(stages uintptr, access uint32) {
	b := vk.MemoryBarrier{SrcAccessMask: anyAccess, DstAccessMask: access}.Tagged()
	r.do("CmdPipelineBarrier", r.commands, allCommands, stages, 0, 1, uintptr(unsafe.Pointer(b)), 0, 0, 0, 0)
}

// submit runs the commands. It reports false if ctx ended first.
func (r *run) submit(ctx context.Context) bool {
	r.fence = create(&r.scope, "Fence", vk.FenceCreateInfo{}.Tagged())
	info := vk.SubmitInfo{CommandBufferCount: 1, PCommandBuffers: &r.commands}.Tagged()
	if timed, start := r.program.timed, time.Now(); timed != nil {
		defer func() { timed(time.Since(start)) }()
	}
	r.device.submit.Lock()
	r.try("QueueSubmit", r.device.queue, 1, uintptr(unsafe.Pointer(info)), r.fence)
	r.device.submit.Unlock()
	return r.wait(ctx)
}

func (r *run) wait(ctx context.Context) bool {
	const patience = 20 * time.Millisecond
	for ctx.Err() == nil {
		r.try("WaitForFences", r.device.logical, 1, uintptr(unsafe.Pointer(&r.fence)), 1, uintptr(patience))
		if !errors.Is(r.err, timeout) {
			return true
		}
		r.err = nil
	}
	return false
}

func (r *run) finish() {
	r.close()
	r.program.release()
}
