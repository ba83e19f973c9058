package interp

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/workers"
	"github.com/slir-lang/slir/ir"
)

const (
	// idealWidth is where the cost of decoding an instruction stops mattering, while the rows
	// of a loop still fit in the first-level cache.
	idealWidth = 512
	// maxGangBytes bounds the registers and variables of all the gangs of a dispatch together.
	maxGangBytes = 1 << 28
	// maxHistoryBytes bounds what the sanitizer remembers of accesses to buffers.
	maxHistoryBytes = 1 << 30
)

// A launch is one dispatch of a program.
type launch struct {
	*program
	groups [3]int
	bound  []*memory // by handle
	out    io.Writer
	roles  engine.Roles

	groupSize int
	stride    int // lanes from one workgroup of a gang to the next
	pack      int // workgroups in a gang
	threads   int
	order     *rand.Rand // nil for the natural order
	resident  int        // workgroups under way on a thread

	cancel    context.CancelCauseFunc
	cancelled atomic.Bool
	findings  *findings // nil in a plain run
	lone      *crew     // of a launch of one workgroup, which keeps it for the next dispatch
}

func (l *launch) run(ctx context.Context, d *engine.Dispatch) error {
	if err := l.plan(d.NumGroups()); err != nil {
		return err
	}
	if err := l.startHistories(d.NumGroups() * int64(l.groupSize)); err != nil {
		return err
	}
	if d.NumGroups() == 1 && l.order == nil {
		return l.runLone(ctx, d)
	}
	ctx, l.cancel = context.WithCancelCause(ctx)
	defer l.cancel(nil)
	defer context.AfterFunc(ctx, func() { l.cancelled.Store(true) })()
	if l.order != nil {
		return l.runShuffled(ctx, d)
	}
	job := workers.Job{Groups: d.NumGroups(), Threads: l.threads, Progress: d.Progress}
	return job.Spread(ctx, func() func(first, end int64) error {
		var c *crew
		return func(first, end int64) (err error) {
			defer catchFault(&err)
			if c == nil {
				c = newCrew(l)
			}
			for ; first < end && !l.cancelled.Load(); first += int64(l.pack) {
				c.runGroups(first, int(min(end-first, int64(l.pack))))
			}
			return context.Cause(ctx)
		}
	})
}

// runLone runs a single workgroup. A test may call a function that way a million times, so it spares all it can.
func (l *launch) runLone(ctx context.Context, d *engine.Dispatch) (err error) {
	defer catchFault(&err)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	var failure error
	l.cancel = func(err error) {
		failure = cmp.Or(failure, err)
		l.cancelled.Store(true)
	}
	if l.main.steps == manySteps { // or else it ends before anyone could cancel it
		stop := context.AfterFunc(ctx, func() { l.cancelled.Store(true) })
		defer func() {
			if !stop() {
				l.cancelled.Store(true) // now, and not during the next dispatch
			}
		}()
	}
	if l.lone == nil {
		l.lone = newCrew(l)
	}
	l.lone.rebind()
	l.lone.runGroups(0, 1)
	if failure == nil && l.cancelled.Load() {
		failure = context.Cause(ctx)
	}
	if failure == nil && d.Progress != nil {
		d.Progress(1)
	}
	return failure
}

// isReusable reports whether a launch that has ended without an error can run another single workgroup.
func (l *launch) isReusable() bool {
	if l.lone == nil || l.cancelled.Load() {
		return false
	}
	const fewCauses = 256
	fs := l.findings
	if fs == nil {
		return true
	}
	isBlank := len(fs.found) == 0 && fs.messages == nil && len(fs.calendar.owners) == 0
	return isBlank && len(l.lone.watch.causes) < fewCauses
}

// catchFault keeps a fault of the interpreter from ending the process. Each goroutine must defer it.
func catchFault(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("internal fault of the interpreter: %v", fault)
	}
}

// splitsWaves reports whether each wave is a gang of its own.
func (l *launch) splitsWaves() bool { return l.uses.waits || l.order != nil }

// bind numbers the memories of a dispatch. A resource that is bound twice is one memory.
func (l *launch) bind(bound [][]*engine.Resource) {
	earlier := l.bound
	l.bound = l.bound[:0]
	add := func(data []byte, r *engine.Resource, g *ir.Global) {
		if n := len(l.bound); n < len(earlier) {
			l.bound = earlier[:n+1]
		} else {
			l.bound = append(l.bound, &memory{})
		}
		*l.bound[len(l.bound)-1] = memory{data: data, resource: r, global: g}
	}
	add(nil, nil, nil) // noMemory
	add(nil, nil, nil) // each crew has its own sharedMemory
	add(l.tables, nil, nil)
	for _, g := range l.resources {
		add(nil, nil, g)
	}

	handles := map[*engine.Resource]uint32{}
	for i, members := range bound {
		table := l.bound[firstHandleTable+i]
		for _, r := range members {
			if handles[r] == noMemory {
				handles[r] = uint32(len(l.bound))
				add(r.Data, r, table.global)
			}
			switch m := l.bound[handles[r]]; {
			case l.findings == nil || l.findings.checks.Silent || l.isKernelsOwn(table.global):
			case table.global.Handle().Resource.Writable:
				l.watch(m, table.global)
				m.isWritten = m.isWritten || l.watched.written[table.global] || l.watched.written[nil]
			case l.roles.Drawn != nil:
				m.drawn = l.roles.Drawn(r.Data)
			}
			table.data = binary.LittleEndian.AppendUint32(table.data, handles[r])
		}
	}
}

// plan chooses the width of the gangs, and their number.
func (l *launch) plan(groups int64) error {
	size := l.entry.GroupSize
	l.groupSize = size[0] * size[1] * size[2]
	l.stride, l.pack = l.groupSize, 1
	if l.uses.waves || l.splitsWaves() || l.listener != nil {
		l.stride = (l.stride + l.waveSize - 1) / l.waveSize * l.waveSize
	}
	fit := maxGangBytes / max(l.groupBytes(), 1) // workgroups
	if fit == 0 {
		return fmt.Errorf("a workgroup of %s needs %d MB for its variables; the interpreter's limit is %d MB",
			l.entry.Name, l.groupBytes()>>20, maxGangBytes>>20)
	}
	if l.threads <= 0 {
		l.threads = runtime.GOMAXPROCS(0)
	}
	// One thread keeps what is printed in order, and the findings of a small dispatch the same.
	// Messages between workgroups need it too, to be followed in the order in which they pass.
	findsInOrder := l.findings != nil && (groups*int64(l.groupSize) <= smallDispatch || l.findings.messages != nil)
	if l.uses.prints && l.out != nil || findsInOrder {
		l.threads = 1
	}
	l.threads = int(min(int64(l.threads), fit, max(groups, 1)))
	l.resident = 1
	if l.order != nil {
		l.threads, l.resident = 1, int(min(mostResident, fit, groups))
	}
	if !l.uses.barriers && !l.splitsWaves() && len(l.shared) == 0 {
		l.pack = int(max(min(int64(idealWidth/l.stride), min(groups, fit)/int64(l.threads)), 1))
	}
	return engine.CheckRoom("the shader's variables", l.groupBytes()*int64(l.threads*l.pack*l.resident))
}

// groupBytes returns the memory that one workgroup takes, in a gang of its own.
func (l *launch) groupBytes() int64 {
	banks := int64(l.registers+l.variables) * int64(4*l.stride+int(unsafe.Sizeof(register{})))
	shared := int64(l.sharedSize())
	if l.findings != nil {
		return 2*(banks+shared) + shared/4*historyBytes
	}
	return banks + shared
}
