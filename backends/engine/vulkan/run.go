package vulkan

import (
	"context"
	"errors"
	"time"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
)

// The engine's barriers are as wide as can be: one job has nothing to overlap with.
const (
	allCommands = vk.PipelineStageAllCommandsBit
	anyAccess   = vk.AccessMemoryReadBit | vk.AccessMemoryWriteBit
)

// A run is one dispatch, draw or trace: commands that upload the resources, do the work, and download
// what it may have written.
type run struct {
	scope
	pool, fence handle
	batches     []handle // command buffers
	commands    handle   // the last of them, which is being recorded

	// What is bound twice is uploaded once, if both can use it in one format.
	buffers  map[bufferKey]*buffer
	images   map[imageKey]*image
	stored   map[imageKey]bool           // it is bound as a storage image
	views    map[*engine.Resource]handle // of images that have no copy on the host
	counters map[*engine.Resource]handle
	hasHeap  bool

	gathers   []func() // record commands that follow the work
	downloads []func() // and those that follow them
	fetches   []func() // copy results to the host's resources
}

func newRun(d *device) *run {
	r := &run{
		scope: scope{device: d}, buffers: map[bufferKey]*buffer{}, images: map[imageKey]*image{},
		stored: map[imageKey]bool{}, views: map[*engine.Resource]handle{}, counters: map[*engine.Resource]handle{},
	}
	r.pool = create(&r.scope, "CommandPool", vk.CommandPoolCreateInfo{QueueFamilyIndex: d.family}.Tagged())
	r.nextBatch()
	return r
}

// nextBatch starts a command buffer.
func (r *run) nextBatch() {
	info := vk.CommandBufferAllocateInfo{CommandPool: r.pool, CommandBufferCount: 1}.Tagged()
	r.try("AllocateCommandBuffers", r.device.logical, uintptr(unsafe.Pointer(info)),
		uintptr(unsafe.Pointer(&r.commands)))
	r.try("BeginCommandBuffer", r.commands, uintptr(unsafe.Pointer(vk.CommandBufferBeginInfo{}.Tagged())))
	r.batches = append(r.batches, r.commands)
}

// download records the last commands.
func (r *run) download() {
	for _, gather := range r.gathers {
		gather()
	}
	for _, download := range r.downloads {
		download()
	}
	r.barrier(vk.PipelineStageHostBit, vk.AccessHostReadBit)
}

// barrier makes all earlier commands visible to a kind of access in later stages.
func (r *run) barrier(stages uintptr, access uint32) {
	b := vk.MemoryBarrier{SrcAccessMask: anyAccess, DstAccessMask: access}.Tagged()
	r.do("CmdPipelineBarrier", r.commands, allCommands, stages, 0, 1, uintptr(unsafe.Pointer(b)), 0, 0, 0, 0)
}

// submit runs a batch. It reports false if ctx ended first.
func (r *run) submit(ctx context.Context, batch handle) bool {
	r.try("EndCommandBuffer", batch)
	r.fence = create(&r.scope, "Fence", vk.FenceCreateInfo{}.Tagged())
	info := vk.SubmitInfo{CommandBufferCount: 1, PCommandBuffers: &batch}.Tagged()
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
