package interp

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A value is the registers that hold an IR value. Until allocation, a constant's is negative.
//
// An address is an offset and, unless it is of a variable, a memory.
type value struct {
	regs   []reg
	offset int // to be added to an address
}

func (c *compiler) fresh(n int) []reg {
	regs := make([]reg, n)
	for i := range regs {
		regs[i] = c.nextReg
		c.nextReg++
	}
	return regs
}

// defineAll gives the values new registers, and returns them all.
func (c *compiler) defineAll(values []*ir.Value) []reg {
	var all []reg
	for _, v := range values {
		if c.fits(v.Type, v.Pos) {
			c.values[v.ID].regs = c.fresh(c.words(v.Type))
			all = append(all, c.values[v.ID].regs...)
		}
	}
	return all
}

func (c *compiler) flatten(values []*ir.Value) []reg {
	var all []reg
	for _, v := range values {
		all = append(all, c.regs(v)...)
	}
	return all
}

func (c *compiler) value(v *ir.Value) value {
	switch v.Op {
	case ir.OpGlobal:
		return c.globals[v.Global]
	case ir.OpConst, ir.OpZero, ir.OpUndef:
		words := c.appendWords(nil, v)
		regs := make([]reg, len(words))
		for i, x := range words {
			regs[i] = c.constant(x)
		}
		return value{regs: regs}
	}
	return c.values[v.ID]
}

// regs returns registers that hold the whole of v, an address included.
func (c *compiler) regs(v *ir.Value) []reg {
	x := c.value(v)
	if x.offset == 0 {
		return x.regs
	}
	// An offset below outside cannot carry an address that is outside back in.
	moved := c.applyInt(ir.OpAdd, x.regs[0], x.offset)
	return append([]reg{moved}, x.regs[1:]...)
}

func (c *compiler) constant(x uint32) reg {
	r, ok := c.constRegs[x]
	if !ok {
		r = ^reg(len(c.constants))
		c.constRegs[x], c.constants = r, append(c.constants, x)
	}
	return r
}

func (c *compiler) zeros(n int) []reg { return slices.Repeat([]reg{c.constant(0)}, n) }

// appendWords appends the words of a constant.
func (c *compiler) appendWords(words []uint32, v *ir.Value) []uint32 {
	switch {
	case v.Op != ir.OpConst:
		return append(words, make([]uint32, c.words(v.Type))...)
	case v.Type.Kind == ir.Number:
		return append(words, uint32(v.Imm), uint32(v.Imm>>32))[:len(words)+c.words(v.Type)]
	}
	for _, part := range v.Args {
		words = c.appendWords(words, part)
	}
	return words
}

// sizes remembers the words of structs.
type sizes map[*ir.Type]int

// words returns how many registers hold a value of type t, up to just over the limit.
func (s sizes) words(t *ir.Type) int {
	switch t.Kind {
	case ir.Void:
		return 0
	case ir.Number, ir.Vector:
		return t.Lanes() * ((t.Scalar.Size() + 3) / 4)
	case ir.Pointer:
		if inRegisters(t.Space) {
			return 1
		}
		return 2
	case ir.Matrix, ir.Array:
		return int(min(int64(min(t.NumParts(), maxObjectWords+1))*int64(s.words(t.Elem)), maxObjectWords+1))
	case ir.Struct, ir.Union:
		n, known := s[t]
		if !known {
			n = s.wordsBefore(t, len(t.Fields))
			s[t] = n
		}
		return n
	}
	return 1
}

// wordsBefore returns where part i of a composite starts among its words.
func (s sizes) wordsBefore(t *ir.Type, i int) int {
	if !t.HasFields() {
		return i * s.words(t.Elem)
	}
	n := 0
	for _, f := range t.Fields[:i] {
		n = min(n+s.words(f.Type), maxObjectWords+1)
	}
	return n
}
