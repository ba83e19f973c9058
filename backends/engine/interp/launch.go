package interp

import (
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
)

const (
	// idealWidth is where the cost of decoding an instruction stops mattering, while the rows
	// of a loop still fit in the first-level cache.
	idealWidth = 256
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
}

func (l *launch) run(ctx context.Context, d *engine.Dispatch) error {
	if err := l.plan(d.NumGroups()); err != nil {
		return err
	}
	if err := l.startHistories(); err != nil {
		return err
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
	l.bound = make([]*memory, firstHandleTable+len(bound))
	l.bound[noMemory], l.bound[tableMemory] = &memory{}, &memory{data: l.tables}
	handles := map[*engine.Resource]uint32{}
	for i, members := range bound {
		table := &memory{global: l.resources[i]}
		for _, r := range members {
			if handles[r] == noMemory {
				handles[r] = uint32(len(l.bound))
				l.bound = append(l.bound, &memory{data: r.Data, resource: r, global: table.global})
			}
			switch m := l.bound[handles[r]]; {
			case l.findings == nil || l.findings.checks.Silent || l.isKernelsOwn(table.global):
			case table.global.Handle().Resource.Writable:
				l.watch(m, table.global)
			case l.roles.Drawn != nil:
				m.drawn = l.roles.Drawn(r.Data)
			}
			table.data = binary.LittleEndian.AppendUint32(table.data, handles[r])
		}
		l.bound[firstHandleTable+i] = table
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
	return engine.CheckRoom("the variables of "+l.entry.Name, l.groupBytes()*int64(l.threads*l.pack*l.resident))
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
