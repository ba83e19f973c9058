package ir

import "slices"

// These methods know each op's type. They skip an instruction that would do nothing, and
// assemble and take apart constants; all other folding is a pass's job.

// Var appends a local variable, and returns its address.
func (b *Builder) Var(name string, t *Type) *Value {
	v := b.Emit(OpVar, b.Pointer(Local, t))
	v.Name = name
	return v
}

// Load reads memory.
func (b *Builder) Load(addr *Value) *Value { return b.Emit(OpLoad, addr.Type.Elem.Plain(), addr) }

// Store writes memory.
func (b *Builder) Store(addr, x *Value) *Value { return b.Op(OpStore, addr, x) }

// FieldAddr returns the address of field i.
func (b *Builder) FieldAddr(addr *Value, i int) *Value {
	return b.EmitImm(OpFieldAddr, b.Pointer(addr.Type.Space, addr.Type.Elem.Part(i)), uint64(i), addr)
}

// ElemAddr returns the address of a component, row or element.
func (b *Builder) ElemAddr(addr, i *Value) *Value {
	return b.Emit(OpElemAddr, b.Pointer(addr.Type.Space, addr.Type.Elem.Elem), addr, i)
}

// PartAddr returns the address of part i of any composite.
func (b *Builder) PartAddr(addr *Value, i int) *Value {
	if addr.Type.Elem.HasFields() {
		return b.FieldAddr(addr, i)
	}
	return b.ElemAddr(addr, b.Int(i))
}

// BufferAddr returns the address of a buffer's contents.
func (b *Builder) BufferAddr(buffer *Value) *Value {
	return b.Emit(OpBufferAddr, b.Pointer(buffer.Type.Resource.Buffer.Space(), buffer.Type.Elem), buffer)
}

// RawAddr returns the address of a laid-out type at a byte offset of a raw buffer.
func (b *Builder) RawAddr(buffer, offset *Value, t *Type) *Value {
	return b.Emit(OpRawAddr, b.Pointer(Storage, t), buffer, offset)
}

// Construct assembles a composite. A number's one part is the number.
func (b *Builder) Construct(t *Type, parts ...*Value) *Value {
	if t.IsNumeric() && len(parts) == 1 {
		return parts[0]
	}
	constant := len(parts) == t.NumParts()
	for _, p := range parts {
		constant = constant && p.IsConst()
	}
	if constant {
		return b.Composite(t, parts...)
	}
	return b.Emit(OpConstruct, t, parts...)
}

// Assemble constructs a composite of part(0), part(1) and so on. A number is part(0).
func (b *Builder) Assemble(t *Type, part func(i int) *Value) *Value {
	if t.Kind == Number {
		return part(0)
	}
	b.Func.needRoom(t.NumParts())
	parts := slices.Grow(make([]*Value, 0, 8), t.NumParts()) // most fit on the stack
	for i := range t.NumParts() {
		parts = append(parts, part(i))
	}
	return b.Construct(t, parts...)
}

// Splat repeats a number n times.
func (b *Builder) Splat(x *Value, n int) *Value {
	switch t := b.Vector(x.Type.Scalar, n); {
	case n == 1:
		return x
	case x.IsConst():
		return b.Const(t, x.Bits(0))
	default:
		return b.Emit(OpSplat, t, x)
	}
}

// Extract returns part i of a composite. A number's one part is the number.
func (b *Builder) Extract(x *Value, i int) *Value {
	switch {
	case x.Type.Kind == Number:
		return x
	case x.IsConst() || x.Op == OpUndef:
		return b.ConstPart(x, i)
	}
	return b.EmitImm(OpExtract, x.Type.Part(i), uint64(i), x)
}

// Insert returns x with part i replaced.
func (b *Builder) Insert(x *Value, i int, part *Value) *Value {
	if x.Type.Kind == Number {
		return part
	}
	return b.EmitImm(OpInsert, x.Type, uint64(i), x, part)
}

// Swizzle picks components of a vector or a number.
func (b *Builder) Swizzle(x *Value, s Swizzle) *Value {
	switch {
	case s.Len() == 1:
		return b.Extract(x, s.At(0))
	case x.Type.Kind == Number:
		return b.Splat(x, s.Len())
	case s == MakeSwizzle([]int{0, 1, 2, 3}[:x.Type.Len]...):
		return x
	}
	return b.EmitImm(OpSwizzle, b.Vector(x.Type.Scalar, s.Len()), uint64(s), x)
}

// Select returns x where cond holds, else y.
func (b *Builder) Select(cond, x, y *Value) *Value { return b.Emit(OpSelect, x.Type, cond, x, y) }

// Convert converts each component of a number or vector.
func (b *Builder) Convert(x *Value, to Scalar) *Value {
	if x.Type.Scalar == to {
		return x
	}
	return b.Emit(OpConvert, b.WithScalar(x.Type, to), x)
}

// Bitcast reinterprets a number or vector.
func (b *Builder) Bitcast(x *Value, to *Type) *Value {
	if x.Type == to {
		return x
	}
	return b.Emit(OpBitcast, to, x)
}

// MatMul multiplies. A number may stand for a vector of one component.
func (b *Builder) MatMul(x, y *Value) *Value {
	return b.Emit(OpMatMul, b.productType(x.Type, y.Type), x, y)
}

func (ts *Types) productType(x, y *Type) *Type {
	switch {
	case x.Kind != Matrix:
		return y.Elem
	case y.Kind != Matrix:
		return ts.Vector(x.Scalar, x.Len)
	}
	return ts.Matrix(x.Scalar, x.Len, y.Cols())
}

// Transpose exchanges the rows and columns of a matrix.
func (b *Builder) Transpose(x *Value) *Value {
	return b.Emit(OpTranspose, b.Matrix(x.Type.Scalar, x.Type.Cols(), x.Type.Len), x)
}
