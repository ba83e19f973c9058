package runner

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A value is a laid-out type with its bytes.
type value struct {
	t    *ir.Type
	data []byte
}

func (v value) part(i int) value { return value{v.t.Part(i), v.data[v.t.Offset(i):]} }

func (v value) bits() ir.Bits {
	var word [8]byte
	copy(word[:], v.data[:v.t.Size()])
	return ir.Bits(binary.LittleEndian.Uint64(word[:]))
}

func (v value) String() string {
	const longest = 400
	text := bind.Format{OneLine: true}.Print(v.t, v.data)
	if len(text) > longest {
		return string(text[:longest]) + " ..."
	}
	return string(text)
}

func count(logged []byte, counter int) uint32 { return binary.LittleEndian.Uint32(logged[4*counter:]) }

// A failureGroup is the failures of one expectation under one call stack, which make one diagnostic.
type failureGroup struct {
	record value  // of the lowest invocation
	calls  []call // innermost first
	times  int    // 0 if the log had no room for them all
}

// read returns a diagnostic for each failureGroup in what a test logged.
func (l *log) read(logged []byte, entry *ir.Entry) (all diag.Diagnostics) {
	if logged == nil {
		return nil
	}
	var order []*failureGroup
	byStack, last, recorded := map[string]*failureGroup{}, map[uint32]*diag.Diagnostic{}, map[uint32]uint32{}
	// No call has the number zero, so that marks the end.
	for rest := logged[l.recordsStart():]; len(rest) > 0 && count(rest, 0) != 0; {
		id := count(rest, 0)
		record := value{l.records[l.calls[id].to], rest}
		rest = rest[roundUp(record.t.Size()):]
		recorded[id]++
		calls := l.unwind(record)
		key := fmt.Sprint(calls)
		m := byStack[key]
		if m == nil {
			m = &failureGroup{record: record, calls: calls}
			byStack[key], order = m, append(order, m)
		} else if record.part(invocationField).bits() < m.record.part(invocationField).bits() {
			m.record = record
		}
		m.times++
	}
	for _, m := range order {
		id := count(m.record.data, 0)
		if count(logged, int(id)) > recorded[id] {
			m.times = 0 // not known
		}
		last[id] = l.explain(m, entry)
		all = append(all, last[id])
	}
	for _, id := range slices.Sorted(maps.Keys(l.calls)) {
		c, total := l.calls[id], count(logged, int(id))
		if d := last[id]; d != nil && total > recorded[id] {
			d.Notef(0, "this expectation failed %d times in all", total)
		} else if d == nil && total > 0 {
			const format = "%s failed, after too many other failures to record its values"
			all = append(all, failure(l.module, c.pos, format, c.to.SourceName())...)
		}
	}
	return all
}

// unwind returns the calls that led to a record, innermost first.
func (l *log) unwind(record value) (calls []call) {
	for height := 0; ; {
		c := l.calls[uint32(record.part(stackField).part(height).bits())]
		if c.from.Entry == nil && c.from.Flags&ir.Library == 0 {
			calls = append(calls, c)
		} else if c.from.Entry != nil {
			return calls
		}
		height = l.heights[c.from]
	}
}

func (l *log) explain(m *failureGroup, entry *ir.Entry) *diag.Diagnostic {
	message, notes := describe(m.record)
	d := failure(l.module, m.calls[0].pos, "%s", message)[0]
	for _, note := range notes {
		d.Notef(0, "%s", note)
	}
	i, size, times := int(m.record.part(invocationField).bits()), entry.GroupSize, ""
	if m.times > 1 {
		times = fmt.Sprintf(", the first of %d failures", m.times)
	}
	d.Notef(0, "in %s, by invocation (%d, %d, %d)%s",
		m.calls[0].from.SourceName(), i%size[0], i/size[0]%size[1], i/size[0]/size[1], times)
	for _, c := range m.calls[1:] {
		d.Notef(c.pos, "called from %s", c.from.SourceName())
	}
	return d
}

// describe words the arguments of an expectation that failed.
func describe(record value) (message string, notes []string) {
	got, fields := record.part(gotField), record.t.NumParts()
	if fields == wantField {
		return fmt.Sprintf("expect failed: the condition is %v", got), nil
	}
	name, want, tolerance, within := "expectEqual", record.part(wantField), -1.0, ""
	if fields > toleranceField {
		t := record.part(toleranceField)
		name, tolerance, within = "expectNear", ir.F32.Float(t.bits()), fmt.Sprint(" within ", t)
	}
	if path, x, y := differingPart(got, want, tolerance); path != "" {
		notes = []string{fmt.Sprintf("the first difference is at %s: got %v, want %v", path, x, y)}
	}
	return fmt.Sprintf("%s failed: got %v, want %v%s", name, got, want, within), notes
}

// differingPart returns the path to the first number that disagrees, and its two values, which
// have no type if there is none.
func differingPart(got, want value, tolerance float64) (path string, x, y value) {
	if got.t.Kind == ir.Number && !agree(got.t.Scalar, got.bits(), want.bits(), tolerance) {
		return "", got, want
	}
	for i := range got.t.NumParts() {
		path, x, y = differingPart(got.part(i), want.part(i), tolerance)
		switch {
		case x.t == nil:
		case got.t.HasFields():
			return "." + got.t.Fields[i].Name + path, x, y
		case got.t.Kind == ir.Vector:
			return "." + "xyzw"[i:i+1], x, y
		default:
			return "[" + strconv.Itoa(i) + "]" + path, x, y
		}
	}
	return "", value{}, value{}
}
