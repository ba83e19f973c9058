package interp

import "github.com/slir-lang/slir/ir"

// Masks, shifts and changes of width are followed bit by bit, since a bit field is written by
// masking a word whose other bits may be undefined, and read by masking those away.

// movesBits reports whether each bit of v's result follows from single bits of its operands.
func movesBits(v *ir.Value) bool {
	switch v.Op {
	case ir.OpAnd, ir.OpOr, ir.OpShl, ir.OpShr:
		return true
	case ir.OpConvert:
		return v.Type.Scalar.IsInteger() && v.Args[0].Type.Scalar.IsInteger()
	}
	return false
}

// undefinedBits returns the bits of operand i that nothing has written.
func (s *sanitizer) undefinedBits(in *instr, i int, l lane) (bits ir.Bits) {
	for word, r := range operandRegs(in, i) {
		if taint := s.shadow.regs[r].at(l); !s.harmless(taint) {
			bits |= ir.Bits(^s.causes[taint>>wordBits].written) << (32 * word)
		}
	}
	return bits & in.v.Args[0].Type.Scalar.Ones()
}

func operandRegs(in *instr, i int) []reg {
	if in.kind == computeWide {
		return in.src[2*i : 2*i+2]
	}
	return in.src[i : i+1]
}

// undefinedResult returns the bits of the result that depend on undefined ones.
func (s *sanitizer) undefinedResult(in *instr, l lane) ir.Bits {
	t, x, y := in.v.Args[0].Type.Scalar, s.undefinedBits(in, 0, l), s.undefinedBits(in, 1, l)
	switch in.v.Op {
	case ir.OpConvert:
		x, _ = ir.Convert(t, in.v.Type.Scalar, x)
		return x
	case ir.OpShl, ir.OpShr:
		if y != 0 {
			return t.Ones()
		}
		x, _ = in.v.Op.Info().Eval(t, x, s.operand(in, 1, l), 0)
		return x
	}
	// A defined zero decides an and, and a defined one an or.
	decides := func(i int, undefined ir.Bits) ir.Bits {
		if in.v.Op == ir.OpAnd {
			return ^s.operand(in, i, l) &^ undefined
		}
		return s.operand(in, i, l) &^ undefined
	}
	return (x | y) &^ decides(0, x) &^ decides(1, y)
}

// propagateBits leaves the cause's first use open, as only a later op can misuse the bits.
func (s *sanitizer) propagateBits(in *instr) {
	for _, l := range s.active.lanes() {
		taint, undefined := s.firstTaint(in.src, l), s.undefinedResult(in, l)
		for word, d := range in.dst {
			s.shadow.regs[d].fresh()[l] = s.partly(taint, uint32(undefined>>(32*word)))
		}
	}
	s.settle(in.dst)
}

// partly returns a taint that holds only for some bits of its word.
func (s *sanitizer) partly(taint, undefined uint32) uint32 {
	if undefined == 0 {
		return clean
	}
	c := s.causes[taint>>wordBits]
	c.written = ^undefined
	if narrowed := s.taintOf(c); narrowed != clean {
		return narrowed | taint&someWord
	}
	return taint // there is no room for another cause
}
