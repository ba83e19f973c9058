package jit

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/workers"
	"github.com/slir-lang/slir/ir"
)

// These mirror slir_kernel, slir_dispatch and slir_resource, which docs/cpu.md describes.
type (
	kernel struct {
		_             uint32 // version
		_             [3]uint32
		scratchSize   uint32
		resourceCount uint32
		resourceNames **byte
		run           uintptr
		batch, prints uint32
	}
	dispatch struct {
		resources *resource
		groups    [3]uint32
		stop      atomic.Uint32
		print     uintptr
		user      *printer
		counters  *uint32 // see llvm.Options.SharedCounters
	}
	resource struct {
		data    unsafe.Pointer
		size    uint32
		counter uint32
	}
)

const (
	cacheLine = 64
	// maxScratch bounds the scratch memory of all the threads of a dispatch together.
	maxScratch = 1 << 30
)

type program struct {
	kernel    *kernel
	resources []*ir.Global // in the kernel's order
	threads   int
	scratch   sync.Pool

	open   sync.RWMutex // Close waits for the runs, whose code it unmaps
	unload func() error // nil once closed
}

func (p *program) close() error {
	p.open.Lock()
	defer p.open.Unlock()
	unload := p.unload
	p.unload = nil
	if unload == nil {
		return nil
	}
	return unload()
}

func (p *program) run(ctx context.Context, d *engine.Dispatch, bound [][]*engine.Resource) error {
	p.open.RLock()
	defer p.open.RUnlock()
	if p.unload == nil {
		return engine.ErrClosed
	}
	var pins runtime.Pinner
	defer pins.Unpin()
	args := &dispatch{groups: [3]uint32{uint32(d.Groups[0]), uint32(d.Groups[1]), uint32(d.Groups[2])}}
	defer p.bind(args, bound, &pins)()

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(ctx, func() { args.stop.Store(1) })()
	threads := min(cmp.Or(max(p.threads, 0), runtime.GOMAXPROCS(0)), maxScratch/int(p.kernel.scratchSize))
	if p.kernel.prints != 0 && d.Output != nil {
		// One thread keeps what is printed in order.
		threads, args.print, args.user = 1, printCallback(), &printer{out: d.Output, fail: cancel}
		pins.Pin(args.user)
	}
	err := engine.CheckRoom("the shader's variables", min(int64(threads), d.NumGroups())*int64(p.kernel.scratchSize))
	if err != nil {
		return err
	}
	job := workers.Job{Groups: d.NumGroups(), Batch: int64(p.kernel.batch), Threads: threads, Progress: d.Progress}
	return job.Spread(ctx, func() func(first, end int64) error {
		return func(first, end int64) error {
			p.runGroups(args, first, end)
			if args.user != nil {
				args.user.flush()
			}
			return context.Cause(ctx)
		}
	})
}

func (p *program) runGroups(args *dispatch, first, end int64) {
	scratch, _ := p.scratch.Get().(*[]byte)
	if scratch == nil {
		// A line at each end keeps the threads out of each other's cache lines.
		scratch = new(make([]byte, p.kernel.scratchSize+2*cacheLine))
	}
	aligned := &(*scratch)[-uintptr(unsafe.Pointer(&(*scratch)[0]))%cacheLine]
	purego.SyscallN(p.kernel.run, uintptr(unsafe.Pointer(args)),
		uintptr(unsafe.Pointer(aligned)), uintptr(first), uintptr(end))
	p.scratch.Put(scratch)
}

// bind fills in the resources of a dispatch. It returns a function that brings their counters back.
func (p *program) bind(args *dispatch, bound [][]*engine.Resource, pins *runtime.Pinner) (finish func()) {
	counters := []uint32{0} // the first is for members beyond the end of an array
	counterOf := map[*engine.Resource]uint32{}
	slots := make([]resource, len(bound))
	for i, members := range bound {
		records := slots[i : i+1]
		if p.resources[i].Type().Kind == ir.Array {
			records = make([]resource, len(members))
			slots[i] = resource{data: unsafe.Pointer(&records[0]), size: uint32(len(members))}
			pins.Pin(&records[0])
		}
		for j := range records {
			r := members[j]
			if counterOf[r] == 0 && p.resources[i].Handle().Resource.Writable {
				counterOf[r] = uint32(len(counters))
				counters = append(counters, r.Counter)
			}
			records[j] = resource{unsafe.Pointer(unsafe.SliceData(r.Data)), uint32(len(r.Data)), counterOf[r]}
			pins.Pin(records[j].data)
		}
	}
	args.resources, args.counters = unsafe.SliceData(slots), &counters[0]
	pins.Pin(args.resources)
	pins.Pin(args.counters)
	before := slices.Clone(counters)
	return func() {
		for r, i := range counterOf {
			if counters[i] != before[i] { // another run may be reading a counter that this one left alone
				r.Counter += counters[i] - before[i]
			}
		}
	}
}
