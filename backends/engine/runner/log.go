package runner

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// A log is the buffer in which a test reports. It starts with counters: of the bytes of its
// records, and of each call's failures. A record for each failure follows.
//
// Shaders cannot recurse, so a call stack needs no pointer. A function's height is the longest
// chain of calls from it to an expectation, and each call notes its number at its callee's height.
type log struct {
	entry  *ir.Func
	buffer *ir.Global
	room   int // for records, in bytes

	heights map[*ir.Func]int // of the functions that reach an expectation
	calls   []call           // of those functions, by the call's counter
	forms   map[*ir.Func]form

	stack, invocation, group *ir.Global
}

type call struct {
	from, to *ir.Func
	pos      diag.Pos
}

// A form is what the records of one instance of an expectation have in common.
type form struct {
	*expectation
	record  *ir.Type
	message string // a format for the arguments after the values; "" if there is none
}

// The fields of a record.
const (
	stackField = iota
	invocationField
	groupField
	placeField // of the first number that fails
	firstArgumentField
)

const (
	cursorCounter = 0 // which is why no call has that number
	recordAlign   = 8
	// One expectation that fails in a loop may fill only so much of the log: see quota.
	callRoom = 32 << 10
	logRoom  = 4 * callRoom
)

// newLog gives the expectations that an entry point reaches their bodies, and makes the calls that lead
// to them known.
func newLog(entry *ir.Func) *log {
	m, graph := entry.Module, analysis.NewCallGraph([]*ir.Func{entry})
	l := &log{
		entry: entry, buffer: addBuffer(m, "test.log", true),
		heights: map[*ir.Func]int{}, calls: make([]call, cursorCounter+1), forms: map[*ir.Func]form{},
	}
	for _, f := range graph.BottomUp {
		if expectationOf(f) != nil {
			l.heights[f] = 0
		}
		for _, v := range graph.Calls(f) {
			if height, reaches := l.heights[v.Callee]; reaches {
				l.heights[f] = max(l.heights[f], height+1)
			}
		}
	}
	private := func(name string, t *ir.Type) *ir.Global {
		g := m.NewGlobal(name, ir.Private, t)
		g.Init = m.Zero(t)
		return g
	}
	l.stack = private("test.stack", m.Array(m.Number(ir.U32), max(l.heights[entry], 1)))
	l.invocation, l.group = private("test.invocation", m.Number(ir.U32)), private("test.group", m.Vector(ir.U32, 3))
	for _, f := range graph.BottomUp {
		if height, reaches := l.heights[f]; height > 0 {
			l.noteCalls(f)
		} else if reaches {
			l.define(f)
		}
	}
	l.makeRoom()
	for _, f := range graph.BottomUp {
		if _, isExpectation := l.forms[f]; isExpectation {
			f.Flags |= ir.NoInline
			f.Build(l.build)
		}
	}
	entry.Prepend(func(b *ir.Builder) {
		b.Store(l.invocation.Addr, entry.Input(ir.LocalIndex))
		b.Store(l.group.Addr, entry.Input(ir.GroupID))
	})
	return l
}

func (l *log) recordsStart() int { return roundUp(4 * len(l.calls)) }
func (l *log) size() int         { return l.recordsStart() + l.room }

func roundUp(size int) int { return (size + recordAlign - 1) / recordAlign * recordAlign }

// increase appends an atomic addition to one of the counters in a buffer, and returns the old count.
func increase(b *ir.Builder, buffer *ir.Global, counter *ir.Value, n int) *ir.Value {
	u32 := b.Number(ir.U32)
	addr := b.RawAddr(b.Load(buffer.Addr), b.Op(ir.OpMul, counter, b.Uint(4)), u32)
	return b.EmitImm(ir.OpAtomic, u32, uint64(ir.CombineAdd), addr, b.Uint(n))
}

func (l *log) noteCalls(f *ir.Func) {
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if height, reaches := l.heights[v.Callee]; reaches {
			b.Store(b.PartAddr(l.stack.Addr, height), b.Uint(len(l.calls)))
			l.calls = append(l.calls, call{f, v.Callee, v.Pos})
		}
		b.Keep(v)
	})
}

// define works out the records of an instance of an expectation.
func (l *log) define(f *ir.Func) {
	m, shape := f.Module, form{expectation: expectationOf(f)}
	if first := f.Body[0]; first.Op == ir.OpPrint {
		shape.message = m.Text(first)
	}
	fields := []ir.Field{
		stackField:      {Name: "stack", Type: l.stack.Type()},
		invocationField: {Name: "invocation", Type: l.invocation.Type()},
		groupField:      {Name: "group", Type: l.group.Type()},
		placeField:      {Name: "place", Type: m.Number(ir.I32)},
	}
	for i, p := range f.Params {
		fields = append(fields, ir.Field{Name: "argument" + strconv.Itoa(i), Type: p.Type})
	}
	shape.record = layout.Apply(&m.Types, m.Struct("Failure", fields), ir.CStyle, ir.RowMajor)
	l.forms[f] = shape
}

// quota returns how many failures of one call are recorded. A small test gets a small log, since the
// sanitizer's history of a large one would take longer to clear than the test to run.
func (l *log) quota(expectation *ir.Func) int {
	const each, spare = 4, 12
	entry := l.entry.Entry
	invocations := volume(entry.GroupSize) * min(volume(entry.Test.Groups), callRoom)
	return min(each*max(invocations, 1)+spare, callRoom/l.recordSize(expectation)+1)
}

func (l *log) recordSize(expectation *ir.Func) int {
	return roundUp(l.forms[expectation].record.Size())
}

// makeRoom comes once the calls are known.
func (l *log) makeRoom() {
	most := logRoom
	for _, c := range l.calls {
		if _, isExpectation := l.forms[c.to]; isExpectation {
			l.room += l.quota(c.to) * l.recordSize(c.to)
			most = max(most, 2*l.recordSize(c.to))
		}
	}
	l.room = min(l.room, most)
}

// build gives an instance of an expectation its body: it counts a failure and, if there is room, logs it.
func (l *log) build(b *ir.Builder) {
	shape, size := l.forms[b.Func], l.recordSize(b.Func)
	b.Pos = 0 // so that it adds to the cost of no line
	holds, place := shape.judge(b, b.Func.Params)
	b.If(holds, func() { b.Return() }, nil)
	earlier := increase(b, l.buffer, b.Load(b.PartAddr(l.stack.Addr, 0)), 1)
	b.If(b.Op(ir.OpGe, earlier, b.Uint(l.quota(b.Func))), func() { b.Return() }, nil)
	at := increase(b, l.buffer, b.Uint(cursorCounter), size)
	b.If(b.Op(ir.OpLe, at, b.Uint(l.room-size)), func() {
		addr := b.RawAddr(b.Load(l.buffer.Addr), b.Op(ir.OpAdd, at, b.Uint(l.recordsStart())), shape.record)
		who := []*ir.Value{b.Load(l.stack.Addr), b.Load(l.invocation.Addr), b.Load(l.group.Addr), place}
		for i, x := range slices.Concat(who, b.Func.Params) {
			b.Store(b.FieldAddr(addr, i), x)
		}
		if b.Debug != nil {
			mark := b.Debug.AddLocal(ir.SourceLocal{Name: engine.FailureMark, Scope: 1})
			b.EmitImm(ir.OpDebugValue, b.Void(), mark, at)
		}
	}, nil)
	b.Return()
}
