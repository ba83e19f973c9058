package debug

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// A Value is a number, or has parts. Those are read on demand, so only while the run stands where it did.
type Value struct {
	Type string // as the source spells it
	Len  int    // the number of parts

	part  func(i int) Variable
	shape *ir.Type // nil for a mere list, such as the locals
	bits  ir.Bits
	state interp.State
	words string // if set, they stand for the value
	width int    // of an image, whose parts are its texels, row by row
}

// A Variable is a value with its name. That of an element is its index in brackets.
type Variable struct {
	Name string
	Value
}

// Part returns one of the Len parts.
func (v Value) Part(i int) Variable { return v.part(i) }

// IsIndexed reports whether the parts are elements, of which there may be millions.
func (v Value) IsIndexed() bool { return v.shape != nil && v.shape.Kind == ir.Array }

func listOf(all []Variable) Value {
	return Value{Len: len(all), part: func(i int) Variable { return all[i] }}
}

// stepTo spells the way to a part, as in ".x" or "[2]".
func stepTo(t *ir.Type, i int) string { return bind.Value{Type: t}.Step(i) }

// composite returns a value of type t with n parts.
func composite(t *ir.Type, n int, part func(i int) Value) Value {
	return Value{Type: bind.TypeName(t), Len: n, shape: t, part: func(i int) Variable {
		return Variable{strings.TrimPrefix(stepTo(t, i), "."), part(i)}
	}}
}

func number(t *ir.Type, bits ir.Bits, state interp.State) Value {
	return Value{Type: bind.TypeName(t), shape: t, bits: bits, state: state}
}

func fromDatum(d interp.Datum) Value {
	if d.Type.Kind == ir.Number {
		bits, state := d.Number()
		return number(d.Type, bits, state)
	}
	return composite(d.Type, d.Type.NumParts(), func(i int) Value { return fromDatum(d.Part(i)) })
}

// A memory is bytes that hold laid-out values.
type memory struct {
	data   []byte
	states []interp.State // of each byte; nil in a buffer
}

func fromBytes(t *ir.Type, data []byte) Value { return memory{data: data}.value(t, 0) }

func (m memory) value(t *ir.Type, offset int) Value {
	stored := bind.Value{Type: t, Data: m.data[min(offset, len(m.data)):]}
	switch {
	case t.IsHandle():
		return Value{Type: t.String(), words: "<resource>"}
	case t.Kind == ir.Number && len(stored.Data) < t.Size():
		return Value{Type: bind.TypeName(t), words: "<out of bounds>"}
	case t.Kind == ir.Number && m.states != nil:
		return number(t, stored.Bits(), slices.Max(m.states[offset:offset+t.Size()]))
	case t.Kind == ir.Number:
		return number(t, stored.Bits(), interp.Defined)
	}
	n := t.NumParts()
	if stored.IsList() {
		n = stored.Len()
	}
	return composite(t, n, func(i int) Value { return m.value(t.Part(i), offset+t.Offset(i)) })
}

// eachNumber visits the numbers of v in order, until visit returns false.
func (v Value) eachNumber(visit func(Value) bool) bool {
	if v.part == nil {
		return visit(v)
	}
	for i := range v.Len {
		if !v.Part(i).eachNumber(visit) {
			return false
		}
	}
	return true
}

// kept returns a copy that outlasts the run. Unless they are worse off, its numbers have this state.
func (v Value) kept(state interp.State) Value {
	v.state = max(v.state, state)
	if v.part != nil {
		parts := make([]Variable, v.Len)
		for i := range parts {
			parts[i] = v.Part(i)
			parts[i].Value = parts[i].kept(state)
		}
		v.part = listOf(parts).part
	}
	return v
}

// String spells v as "slir run" prints results, on one line that is cut short if it is long.
func (v Value) String() string { return string(v.appendTo(nil)) }

func (v Value) appendTo(out []byte) []byte {
	const longest = 160
	isUnwritten := func(x Value) bool { return x.state == interp.Unwritten }
	switch {
	case v.words != "":
		return append(out, v.words...)
	case (v.part == nil || v.Len > 0) && v.eachNumber(isUnwritten):
		return append(out, "<unwritten>"...)
	case v.part == nil:
		text := bind.Value{Type: v.shape, Data: binary.LittleEndian.AppendUint64(nil, uint64(v.bits))}.String()
		switch v.state {
		case interp.PartlyWritten:
			text = fmt.Sprintf("<partly written: %s>", text)
		case interp.Undefined:
			text = fmt.Sprintf("<undefined: %s>", text)
		}
		return append(out, text...)
	}
	brackets, hasNames := "[]", v.shape != nil && v.shape.HasFields()
	if hasNames {
		brackets = "{}"
	}
	out = append(out, brackets[0])
	for i := range v.Len {
		if i > 0 {
			out = append(out, ", "...)
		}
		if len(out) > longest {
			out = append(out, "..."...)
			break
		}
		part := v.Part(i)
		if hasNames {
			out = append(out, part.Name+": "...)
		}
		out = part.appendTo(out)
	}
	return append(out, brackets[1])
}
