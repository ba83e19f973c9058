package runner

import (
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// A log is the buffer in which a test reports. It starts with counters: of the bytes of its
// records, of each call's failures, and of each coverage probe. A record for each failure follows.
//
// Shaders cannot recurse, so a call stack needs no pointer. A function's height is the longest
// chain of calls from it to an expectation, and each call notes its number at its callee's height.
type log struct {
	module   *ir.Module
	buffer   *ir.Global
	counters int
	room     int // for records, in bytes

	heights map[*ir.Func]int // of the functions that reach an expectation
	calls   map[uint32]call  // of those functions, by the call's counter
	records map[*ir.Func]*ir.Type

	stack, invocation *ir.Global
}

type call struct {
	from, to *ir.Func
	pos      diag.Pos
}

// The fields of a record. The expectation's other arguments follow.
const (
	stackField = iota
	invocationField
	gotField
	wantField
	toleranceField
)

const (
	cursorCounter = 0
	recordAlign   = 8
	// One expectation that fails in a loop may fill only so much of the log.
	callRoom = 32 << 10
	logRoom  = 4 * callRoom
	// maxCompared bounds the numbers in a value that an expectation takes.
	maxCompared = 1 << 16
)

// isExpectation reports whether f is an instance of one of the prelude's expect functions.
func isExpectation(f *ir.Func) bool {
	return f.Flags&ir.Library != 0 && strings.HasPrefix(f.Name, "expect")
}

func newLog(m *ir.Module) (*log, error) {
	l := &log{
		module: m, counters: cursorCounter + 1,
		heights: map[*ir.Func]int{}, calls: map[uint32]call{}, records: map[*ir.Func]*ir.Type{},
	}
	binding := 0
	for _, g := range m.Globals {
		if g.Space() == ir.Handle {
			binding = max(binding, g.Binding.Index+1, g.Counter.Index+1)
		}
	}
	l.buffer = m.NewGlobal("test.log", ir.Handle, m.Buffer(ir.Raw, nil, true))
	l.buffer.Binding.Index = binding

	list, seen := diag.List{Files: m.Files}, map[*ir.Func]bool{}
	var measure func(*ir.Func)
	measure = func(f *ir.Func) {
		seen[f] = true
		if isExpectation(f) {
			l.heights[f] = 0
		}
		f.Walk(func(v *ir.Value) {
			if v.Op != ir.OpCall {
				return
			}
			if !seen[v.Callee] {
				measure(v.Callee)
			}
			if height, ok := l.heights[v.Callee]; ok {
				l.heights[f] = max(l.heights[f], height+1)
			}
			if isExpectation(v.Callee) {
				checkComparable(&list, v)
			}
		})
	}
	for _, f := range m.Entries() {
		measure(f)
	}
	return l, list.Err()
}

func checkComparable(list *diag.List, call *ir.Value) {
	switch {
	case len(call.Args) == 0:
		list.Errorf(call.Pos, "there is nothing to compare")
	case !call.Args[0].Type.IsPlainData() || call.Args[0].Type.HoldsUnion():
		list.Errorf(call.Pos,
			"cannot compare values that hold a resource, a union or an interface; compare their members")
	case call.Args[0].Type.Leaves() > maxCompared:
		list.Errorf(call.Pos, "cannot compare values of over %d numbers; compare their elements in a loop", maxCompared)
	}
}

func (l *log) newCounter() int {
	l.counters++
	return l.counters - 1
}

func (l *log) recordsStart() int { return roundUp(4 * l.counters) }
func (l *log) size() int         { return l.recordsStart() + l.room }

func roundUp(size int) int { return (size + recordAlign - 1) / recordAlign * recordAlign }

// add appends an atomic addition to a counter, and returns the old count.
func (l *log) add(b *ir.Builder, counter *ir.Value, n int) *ir.Value {
	u32 := b.Number(ir.U32)
	addr := b.RawAddr(b.Load(l.buffer.Addr), b.Op(ir.OpMul, counter, b.Uint(4)), u32)
	return b.EmitImm(ir.OpAtomic, u32, uint64(ir.CombineAdd), addr, b.Uint(n))
}

// instrument gives the expectations their bodies, and makes the calls that lead to them known.
func (l *log) instrument() error {
	m, depth := l.module, 1
	for _, height := range l.heights {
		depth = max(depth, height)
	}
	l.stack = m.NewGlobal("test.stack", ir.Private, m.Array(m.Number(ir.U32), depth))
	l.invocation = m.NewGlobal("test.invocation", ir.Private, m.Number(ir.U32))
	l.stack.Init, l.invocation.Init = m.Zero(l.stack.Type()), m.Uint(0)
	var expectations []*ir.Func
	for _, f := range m.Funcs {
		if height, reaches := l.heights[f]; height > 0 {
			l.noteCalls(f)
		} else if reaches {
			expectations = append(expectations, f)
			l.records[f] = l.recordType(f)
			l.room = max(l.room, logRoom, 2*roundUp(l.records[f].Size()))
		}
	}
	for _, f := range expectations {
		f.Flags |= ir.NoInline
		f.Build(func(b *ir.Builder) {
			b.If(holds(b, f.Params), nil, func() { l.record(b) })
			b.Return()
		})
	}
	return ir.Verify(m)
}

func (l *log) noteCalls(f *ir.Func) {
	starts := f.Entry != nil
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if starts {
			starts = false
			b.Store(l.invocation.Addr, f.BuiltinInput(ir.Varying{Builtin: ir.LocalIndex}, "invocation"))
		}
		if height, reaches := l.heights[v.Callee]; reaches {
			id := l.newCounter()
			l.calls[uint32(id)] = call{f, v.Callee, v.Pos}
			b.Store(b.PartAddr(l.stack.Addr, height), b.Uint(id))
		}
		b.Keep(v)
	})
}

func (l *log) recordType(expectation *ir.Func) *ir.Type {
	fields := []ir.Field{
		stackField:      {Name: "stack", Type: l.stack.Type()},
		invocationField: {Name: "invocation", Type: l.invocation.Type()},
	}
	for _, p := range expectation.Params {
		fields = append(fields, ir.Field{Name: p.Name, Type: p.Type})
	}
	return layout.Apply(&l.module.Types, l.module.Struct("Failure", fields), ir.CStyle, ir.RowMajor)
}

// record appends the code that counts a failure and, if there is room, logs it.
func (l *log) record(b *ir.Builder) {
	t := l.records[b.Func]
	size := roundUp(t.Size())
	earlier := l.add(b, b.Load(b.PartAddr(l.stack.Addr, 0)), 1)
	b.If(b.Op(ir.OpLe, earlier, b.Uint(callRoom/size)), func() {
		at := l.add(b, b.Uint(cursorCounter), size)
		b.If(b.Op(ir.OpLe, at, b.Uint(l.room-size)), func() {
			addr := b.RawAddr(b.Load(l.buffer.Addr), b.Op(ir.OpAdd, at, b.Uint(l.recordsStart())), t)
			for i, x := range append([]*ir.Value{b.Load(l.stack.Addr), b.Load(l.invocation.Addr)}, b.Func.Params...) {
				b.Store(b.FieldAddr(addr, i), x)
			}
		}, nil)
	}, nil)
}
