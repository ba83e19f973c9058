package ir

import "slices"

type constKey struct {
	typ *Type
	imm uint64
	op  Op
}

// intern returns the module's one value like this. A composite's Imm is a hash of its parts.
func (m *Module) intern(op Op, t *Type, imm uint64, parts []*Value) *Value {
	for ; ; imm++ { // a collision of hashes moves on to the next
		key := constKey{t, imm, op}
		v := m.consts[key]
		if v == nil {
			v = m.newValue(op, t, parts)
			v.Imm = imm
			if m.consts == nil {
				m.consts = map[constKey]*Value{}
			}
			m.consts[key] = v
		}
		if slices.Equal(v.Args, parts) {
			return v
		}
	}
}

// Const returns the number with these bits, or the vector with them in each component.
func (m *Module) Const(t *Type, bits Bits) *Value {
	if t.Kind == Vector {
		c := m.Const(t.Elem, bits)
		return m.Composite(t, []*Value{c, c, c, c}[:t.Len]...)
	}
	return m.intern(OpConst, t, uint64(bits), nil)
}

// ConstInt returns n as a number or vector of any scalar.
func (m *Module) ConstInt(t *Type, n int64) *Value {
	bits, _ := Convert(I64, t.Scalar, Bits(n))
	return m.Const(t, bits)
}

// ConstFloat returns f as a floating-point number or vector.
func (m *Module) ConstFloat(t *Type, f float64) *Value { return m.Const(t, t.Scalar.FromFloat(f)) }

// Int returns an i32 constant.
func (m *Module) Int(n int) *Value { return m.Const(m.Number(I32), I32.FromInt(int64(n))) }

// Uint returns a u32 constant.
func (m *Module) Uint(n int) *Value { return m.Const(m.Number(U32), U32.FromInt(int64(n))) }

// Bool returns true or false.
func (m *Module) Bool(b bool) *Value { return m.Const(m.Number(Bool), FromBool(b)) }

// Composite returns the vector, matrix, array or struct with one constant for each part.
func (m *Module) Composite(t *Type, parts ...*Value) *Value {
	hash, zero := uint64(0), t.Kind != Vector
	for _, p := range parts {
		hash = (hash ^ hash>>29 ^ p.Imm) * 0x9E3779B97F4A7C15
		hash++
		zero = zero && p.IsZero()
	}
	if zero {
		return m.Zero(t)
	}
	return m.intern(OpConst, t, hash, parts)
}

// Zero returns the constant of plain data with no bit set. Numbers and vectors are OpConst,
// and the rest OpZero, so that a large array costs nothing.
func (m *Module) Zero(t *Type) *Value {
	if t.IsNumeric() {
		return m.Const(t, 0)
	}
	return m.intern(OpZero, t, 0, nil)
}

// Undef returns a value of which nothing is known.
func (m *Module) Undef(t *Type) *Value { return m.intern(OpUndef, t, 0, nil) }

// ConstPart returns part i of a constant or an undef.
func (m *Module) ConstPart(c *Value, i int) *Value {
	switch c.Op {
	case OpZero:
		return m.Zero(c.Type.Part(i))
	case OpUndef:
		return m.Undef(c.Type.Part(i))
	}
	return c.Args[i]
}
