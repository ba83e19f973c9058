package interp

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A Datum is a value as one invocation sees it, for an observer of a sanitized run. It is read on demand.
type Datum struct {
	Type *ir.Type

	sanitizer *sanitizer
	word      func(i int) (x, taint uint32)
	first     int // of its words
}

// A State says how far a number can be trusted.
type State uint8

// The states.
const (
	Defined       State = iota
	PartlyWritten       // as the word of some bit fields may be
	Unwritten           // nothing has written it, or what it was computed from
	Undefined           // an operation gave it that GPUs disagree on
)

// Operand returns that of a debug op, or for debug_declare what is now at the address. The op must be in
// scope: before the instruction that runs, or before one of the calls.
func (g Gang) Operand(op *ir.Value, l Lane) Datum {
	s, regs, t := g.g.sanitizer, g.g.probed[op], op.Args[0].Type
	if op.Op == ir.OpDebugDeclare {
		return s.variableAt(t.Elem, s.regs[regs[0]].at(l), l)
	}
	return Datum{Type: t, sanitizer: s, word: func(i int) (x, taint uint32) {
		return s.regs[regs[i]].at(l), s.shadow.regs[regs[i]].at(l)
	}}
}

func (s *sanitizer) variableAt(t *ir.Type, row uint32, l lane) Datum {
	return Datum{Type: t, sanitizer: s, word: func(i int) (x, taint uint32) {
		if row >= outside {
			return 0, clean
		}
		return s.vars[int(row)+i].at(l), s.shadow.vars[int(row)+i].at(l)
	}}
}

// Globals returns the private and workgroup variables that the program uses.
func (g Gang) Globals() []*ir.Global {
	return slices.DeleteFunc(slices.Clone(g.g.module.Globals), func(global *ir.Global) bool {
		_, isUsed := g.g.globals[global]
		return !isUsed || global.Space() != ir.Private && global.Space() != ir.Workgroup
	})
}

// Global returns one of those.
func (g Gang) Global(global *ir.Global, l Lane) Datum {
	s, addr := g.g.sanitizer, g.g.globals[global]
	if addr.isVariable() {
		return s.variableAt(global.Type(), uint32(addr.offset), l)
	}
	return Datum{Type: global.Type(), sanitizer: s, first: addr.offset / 4, word: func(i int) (x, taint uint32) {
		if global.Space() == ir.Workgroup {
			return s.memories[sharedMemory].read(4*int64(i), 4), s.sharedTaints[i]
		}
		return s.memories[tableMemory].read(4*int64(i), 4), clean
	}}
}

// Part returns a component, row, element or field.
func (d Datum) Part(i int) Datum {
	d.Type, d.first = d.Type.Part(i), d.first+sizes{}.wordsBefore(d.Type, i)
	return d
}

// Number returns the value of a number.
func (d Datum) Number() (bits ir.Bits, state State) {
	for i := range (sizes{}).words(d.Type) {
		x, taint := d.word(d.first + i)
		bits |= ir.Bits(x) << (32 * i)
		switch c := d.sanitizer.causes[taint>>wordBits]; {
		case d.sanitizer.harmless(taint):
		case c.hazard != 0:
			state = Undefined
		case c.written != 0:
			state = max(state, PartlyWritten)
		default:
			state = max(state, Unwritten)
		}
	}
	return bits, state
}
