package ir

import "slices"

// A device address is a u64, so it is plain data, and pointer arithmetic is arithmetic. OpDeref makes a
// pointer of one. Which buffer that lies in is unknown: it may overlap all storage but the read-only
// resources that are not Aliased.

// MaxAlignment bounds the alignment that an OpDeref promises.
const MaxAlignment = 1 << 30

// Deref returns the pointer to the laid-out type t at a device address, which is a multiple of align.
// An align of 0 promises only that each number in t lies at a multiple of its size.
func (b *Builder) Deref(address *Value, t *Type, align int) *Value {
	return b.EmitImm(OpDeref, b.Pointer(Storage, t), uint64(align), address)
}

// Alignment returns the immediate of a deref.
func (v *Value) Alignment() int { return int(v.Imm) }

// Advance returns the device address that lies index steps of stride bytes after another.
// A signed index may be negative.
func (b *Builder) Advance(address, index *Value, stride int) *Value {
	u64 := b.Number(U64)
	if n, ok := index.ConstInt(); ok {
		if n == 0 || stride == 0 {
			return address
		}
		return b.Op(OpAdd, address, b.ConstInt(u64, n*int64(stride)))
	}
	if index.Type.Scalar.IsSigned() {
		index = b.Convert(index, I64)
	}
	return b.Op(OpAdd, address, b.Op(OpMul, b.Convert(index, U64), b.ConstInt(u64, int64(stride))))
}

func derefRule(c *verifier, v *Value) {
	c.same("the address", v.Args[0].Type, c.Number(U64))
	isData := v.Type.Kind == Pointer && v.Type.Space == Storage && !v.Type.Elem.handles
	c.need(isData, "has type %s, want a pointer to data in storage", v.Type)
	c.need(v.Imm&(v.Imm-1) == 0 && v.Imm <= MaxAlignment, "an alignment is 0 or a power of two, up to %d", MaxAlignment)
}

// UsesAddresses reports whether the module reaches memory through a device address.
func (m *Module) UsesAddresses() bool {
	uses := false
	for _, f := range m.Funcs {
		f.Walk(func(v *Value) { uses = uses || v.Op == OpDeref })
	}
	return uses
}

// A Pointee tells the host what the addresses in a field, or in a buffer of nothing but addresses, lead to.
// It stands apart from the types, since a struct may point to itself. No pass reads it.
type Pointee struct {
	Struct *Type  // a plain type, or nil
	Name   string // of its field, or else of the buffer
	// Elements is the laid-out, unsized array of which an address is the first element.
	Elements *Type
}

// PointeeOf returns the Elements for a field of a struct, or for a buffer if that is nil. It is nil if
// nothing is known.
func (m *Module) PointeeOf(owner *Type, name string) *Type {
	if owner != nil {
		owner = owner.Plain()
	}
	i := slices.IndexFunc(m.Pointees, func(p Pointee) bool { return p.Struct == owner && p.Name == name })
	if i < 0 {
		return nil
	}
	return m.Pointees[i].Elements
}
