package runner

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/internal/printf"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

func count(logged []byte, counter int) int {
	return int(binary.LittleEndian.Uint32(logged[4*counter:]))
}

// A failureGroup is the failures of one expectation under one call stack, which make one diagnostic.
type failureGroup struct {
	record bind.Value // of the lowest invocation
	calls  []call     // innermost first
	times  int        // 0 if the log had no room for them all
}

// read returns a diagnostic for each failureGroup in what a test logged.
func (l *log) read(logged []byte) (all diag.Diagnostics) {
	var order []*failureGroup
	byStack, last, recorded := map[string]*failureGroup{}, map[int]*diag.Diagnostic{}, map[int]int{}
	// No call has the number zero, so that marks the end.
	for rest := logged[l.recordsStart():]; len(rest) > 0 && count(rest, 0) != 0; {
		id := count(rest, 0)
		record := bind.Value{Type: l.forms[l.calls[id].to].record, Data: rest}
		rest = rest[roundUp(record.Type.Size()):]
		recorded[id]++
		calls := l.unwind(record)
		key := fmt.Sprint(calls)
		m := byStack[key]
		if m == nil {
			m = &failureGroup{record: record, calls: calls}
			byStack[key], order = m, append(order, m)
		} else if slices.Compare(author(record), author(m.record)) < 0 {
			m.record = record
		}
		m.times++
	}
	for _, m := range order {
		id := count(m.record.Data, 0)
		if count(logged, id) > recorded[id] {
			m.times = 0 // not known
		}
		last[id] = l.explain(m)
		all = append(all, last[id])
	}
	for id := cursorCounter + 1; id < len(l.calls); id++ {
		c, total := l.calls[id], count(logged, id)
		if d := last[id]; d != nil && total > recorded[id] {
			d.Notef(0, "this expectation failed %d times in all", total)
		} else if d == nil && total > 0 {
			const format = "%s failed, after too many other failures to record its values"
			all = append(all, failure(l.entry.Module, c.pos, format, c.to.SourceName())...)
		}
	}
	return all
}

// describeAt words the record that starts so many bytes after the first.
func (l *log) describeAt(logged []byte, offset int) string {
	data := logged[l.recordsStart()+offset:]
	shape := l.forms[l.calls[count(data, 0)].to]
	return shape.describe(bind.Value{Type: shape.record, Data: data})
}

// author returns who wrote a record: the z, y and x of the workgroup, and the index in it.
func author(record bind.Value) []ir.Bits {
	side := func(i int) ir.Bits { return record.Part(groupField).Part(i).Bits() }
	return []ir.Bits{side(2), side(1), side(0), record.Part(invocationField).Bits()}
}

// unwind returns the calls that led to a record, innermost first.
func (l *log) unwind(record bind.Value) (calls []call) {
	for height := 0; ; {
		c := l.calls[record.Part(stackField).Part(height).Bits()]
		if c.from.Entry != nil {
			return calls
		} else if c.from.Flags&ir.Library == 0 {
			calls = append(calls, c)
		}
		height = l.heights[c.from]
	}
}

func (l *log) explain(m *failureGroup) *diag.Diagnostic {
	shape := l.forms[l.calls[count(m.record.Data, 0)].to]
	d := failure(l.entry.Module, m.calls[0].pos, "%s", shape.describe(m.record))[0]
	if got := m.record.Part(firstArgumentField); shape.values > 1 && shape.op != ir.OpNe && got.Len() > 0 {
		place := int(m.record.Part(placeField).Bits())
		path, x := numberAt(got, place)
		_, y := numberAt(m.record.Part(firstArgumentField+1), place)
		if shape.near != nil || shape.op == ir.OpEq {
			d.Notef(0, "the first difference is at %s: got %v, want %v", path, x, y)
		} else {
			d.Notef(0, "it first fails at %s: "+shape.words, path, x, y)
		}
	}
	who, entry := author(m.record), l.entry.Entry
	i, size := int(who[3]), entry.GroupSize
	by := fmt.Sprintf("by invocation (%d, %d, %d)", i%size[0], i/size[0]%size[1], i/size[0]/size[1])
	if entry.Test.Groups != [3]int{1, 1, 1} {
		by += fmt.Sprintf(" of workgroup (%d, %d, %d)", who[2], who[1], who[0])
	}
	if m.times > 1 {
		by += fmt.Sprintf(", the first of %d failures", m.times)
	}
	d.Notef(0, "in %s, %s", m.calls[0].from.SourceName(), by)
	for _, c := range m.calls[1:] {
		d.Notef(c.pos, "called from %s", c.from.SourceName())
	}
	return d
}

// describe words the arguments of an expectation that failed.
func (f form) describe(record bind.Value) string {
	var values []any
	var operands []printf.Arg
	for i := firstArgumentField; i < record.Len(); i++ {
		x := record.Part(i)
		if len(values) < f.values {
			values = append(values, x)
			continue
		}
		operand := printf.Arg{Scalar: x.Type.Scalar}
		for _, number := range x.Numbers() {
			operand.Bits = append(operand.Bits, number.Bits())
		}
		operands = append(operands, operand)
	}
	text := f.name + " failed: "
	if f.message != "" {
		text += strings.TrimSuffix(string(printf.Append(nil, f.message, operands)), "\n") + ": "
	}
	return text + fmt.Sprintf(f.words, values...)
}

// numberAt returns one of all the numbers of v, and the path to it.
func numberAt(v bind.Value, place int) (path string, number bind.Value) {
	for i := range v.Len() {
		part := v.Part(i)
		if place < part.Type.Leaves() {
			path, number = numberAt(part, place)
			return v.Step(i) + path, number
		}
		place -= part.Type.Leaves()
	}
	return "", v
}
