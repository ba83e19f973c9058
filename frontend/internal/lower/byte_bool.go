package lower

import "github.com/slir-lang/slir/ir"

// A structured buffer with CDataLayout keeps each bool in one byte. Its IR type has u8 for them.

// byteBools is a part of such a buffer that holds bools, which the source sees as typ.
type byteBools struct {
	stored place
	typ    *ir.Type
}

// withBools returns the place at addr, as one of the type t.
func withBools(addr *ir.Value, t *ir.Type, hasByteBools bool) place {
	if hasByteBools {
		return byteBools{memory{addr}, t}
	}
	return memory{addr}
}

func (p byteBools) load(b *body) *ir.Value { return b.convertParts(p.stored.load(b), p.typ) }

func (p byteBools) store(b *body, x *ir.Value) {
	p.stored.store(b, b.convertParts(x, b.host.WithByteBools(p.typ)))
}

func (p byteBools) field(b *body, i int) place { return p.part(b, b.field(p.stored, i), p.typ.Part(i)) }

func (p byteBools) elem(b *body, i *ir.Value) place {
	return p.part(b, b.elem(p.stored, i), p.typ.Elem)
}

func (byteBools) part(b *body, stored place, t *ir.Type) place {
	if b.host.WithByteBools(t) == t {
		return stored
	}
	return byteBools{stored, t}
}

// convertParts converts each scalar of x, to give the type t of the same shape.
func (b *body) convertParts(x *ir.Value, t *ir.Type) *ir.Value {
	switch {
	case x.Type == t:
		return x
	case t.IsNumeric():
		return b.Convert(x, t.Scalar)
	}
	return b.Assemble(t, func(i int) *ir.Value { return b.convertParts(b.Extract(x, i), t.Part(i)) })
}
