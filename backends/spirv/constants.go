package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

func (e *emitter) uint(n int) id { return e.number(ir.U32, ir.Bits(word(n))) }

// filled returns the number, or the vector, with n in each component.
func (e *emitter) filled(t *ir.Type, n int64) id { return e.constant(e.m.ConstInt(t, n)) }

// literal returns the words of a number. One that is narrower than a word extends by its sign.
func literal(s ir.Scalar, bits ir.Bits, into []word) []word {
	if s.IsSigned() {
		bits = ir.Bits(s.Int(bits))
	}
	into = append(into, word(bits))
	if s.Size() == 8 {
		into = append(into, word(bits>>32))
	}
	return into
}

func (e *emitter) number(s ir.Scalar, bits ir.Bits) id {
	t := e.vectorType(s, 1)
	switch {
	case s != ir.Bool:
		return e.intern(spv.OpConstant, false, literal(s, bits, append(make([]word, 0, 3), t))...)
	case bits != 0:
		return e.intern(spv.OpConstantTrue, false, t)
	}
	return e.intern(spv.OpConstantFalse, false, t)
}

func (e *emitter) undef(t *ir.Type) id { return e.intern(spv.OpUndef, false, e.typeOf(t)) }

func (e *emitter) constant(c *ir.Value) id {
	switch {
	case c.Op == ir.OpUndef:
		return e.undef(c.Type)
	case c.Op == ir.OpZero:
		return e.intern(spv.OpConstantNull, false, e.typeOf(c.Type))
	case c.Type.Kind == ir.Number:
		return e.number(c.Type.Scalar, c.Bits(0))
	}
	result := e.constants[c]
	if result == 0 {
		parts := make([]id, len(c.Args))
		for i, part := range c.Args {
			parts[i] = e.constant(part)
		}
		t := e.typeOf(c.Type)
		result = e.newID()
		e.declarations.join(spv.OpConstantComposite, []word{t, result}, parts)
		e.constants[c] = result
	}
	return result
}

// specialization returns the value of a specialization constant.
func (e *emitter) specialization(g *ir.Global) id {
	if result := e.constants[g.Addr]; result != 0 {
		return result
	}
	if g.Type().Kind != ir.Number {
		return e.unsupported("a specialization constant of type %s", g.Type())
	}
	var bits ir.Bits
	if g.Init != nil {
		bits = g.Init.Bits(0)
	}
	t, result := e.typeOf(g.Type()), e.newID()
	switch s := g.Type().Scalar; {
	case s != ir.Bool:
		e.declarations.add(spv.OpSpecConstant, literal(s, bits, []word{t, result})...)
	case bits != 0:
		e.declarations.add(spv.OpSpecConstantTrue, t, result)
	default:
		e.declarations.add(spv.OpSpecConstantFalse, t, result)
	}
	e.name(result, g.Name)
	e.decorate(result, spv.DecorationSpecId, word(g.Binding.Index))
	e.constants[g.Addr] = result
	return result
}
