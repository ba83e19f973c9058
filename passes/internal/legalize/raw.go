package legalize

import "github.com/slir-lang/slir/ir"

// RawWords makes each load and store in a raw buffer one of up to four u32, or of a number or
// vector of a narrower scalar. An atomic keeps its type. Each uses a raw address directly.
func RawWords(f *ir.Func) {
	if !hasInstruction(f, func(v *ir.Value) bool { return v.Op == ir.OpRawAddr }) {
		return
	}
	relocate(f, func(_ *ir.Builder, root *ir.Value) place {
		if root.Op != ir.OpRawAddr {
			return nil
		}
		return rawPlace{root.Args[0], span{t: root.Type.Elem}.plus(nil, root.Args[1], 1)}
	})
}

// A span is a laid-out type at a byte offset, which is the sum of a u32, or nil, and a constant.
type span struct {
	t        *ir.Type
	variable *ir.Value
	constant int
}

func (s span) holds() *ir.Type { return s.t }

// plus moves the span by index steps of stride bytes.
func (s span) plus(b *ir.Builder, index *ir.Value, stride int) span {
	if n, ok := index.ConstInt(); ok {
		s.constant += int(n) * stride
		return s
	}
	if index.Type.Scalar != ir.U32 {
		index = b.Convert(index, ir.U32)
	}
	if stride != 1 {
		index = b.Op(ir.OpMul, index, b.Uint(stride))
	}
	if s.variable != nil {
		index = b.Op(ir.OpAdd, s.variable, index)
	}
	s.variable = index
	return s
}

func (s span) inner(b *ir.Builder, index *ir.Value) span {
	outer := s.t
	s.t = partType(outer, index)
	if outer.HasFields() {
		s.constant += outer.Offset(int(index.Bits(0)))
		return s
	}
	return s.plus(b, index, outer.Stride())
}

func (s span) offset(b *ir.Builder) *ir.Value {
	switch {
	case s.variable == nil:
		return b.Uint(s.constant)
	case s.constant == 0:
		return s.variable
	}
	return b.Op(ir.OpAdd, s.variable, b.Uint(s.constant))
}

type rawPlace struct {
	buffer *ir.Value
	span
}

func (p rawPlace) part(b *ir.Builder, index *ir.Value) place {
	return rawPlace{p.buffer, p.inner(b, index)}
}
func (p rawPlace) address(b *ir.Builder) *ir.Value { return b.RawAddr(p.buffer, p.offset(b), p.t) }

// carrier returns the type that the place is accessed as, or nil if it takes its parts.
// A 64-bit number is two words, since its offset need only be a multiple of four.
func (p rawPlace) carrier(b *ir.Builder) *ir.Type {
	switch size := p.t.Scalar.Size(); {
	case !p.t.IsNumeric() || p.t.Layout != nil || size == 8 && p.t.Kind == ir.Vector:
		return nil
	case size < 4:
		return p.t
	}
	return b.Vector(ir.U32, p.t.Size()/4)
}

func (p rawPlace) read(b *ir.Builder) *ir.Value {
	t := p.carrier(b)
	if t == nil {
		return nil
	}
	return reinterpret(b, b.Load(b.RawAddr(p.buffer, p.offset(b), t)), p.t)
}

func (p rawPlace) write(b *ir.Builder, x *ir.Value) bool {
	t := p.carrier(b)
	return t != nil && b.Store(b.RawAddr(p.buffer, p.offset(b), t), reinterpret(b, x, t)) != nil
}

// reinterpret is a bit cast that takes a bool for the u32 that it is in memory.
func reinterpret(b *ir.Builder, x *ir.Value, t *ir.Type) *ir.Value {
	switch {
	case x.Type.Scalar == ir.Bool || t.Scalar == ir.Bool:
		return b.Convert(x, t.Scalar)
	case x.Op == ir.OpBitcast:
		return b.Bitcast(x.Args[0], t)
	}
	return b.Bitcast(x, t)
}
