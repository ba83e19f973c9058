package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// D3DLayout gives each buffer a type that D3D's own rules lay out as the buffer is laid out now,
// with padding and wider vectors. A constant buffer that packs more tightly than D3D can becomes
// an array of words. Afterwards the contents of a constant buffer are a struct, which is never
// loaded whole if it is an open block.
func D3DLayout(m *ir.Module, diags *diag.List) {
	r := newRelayout(m)
	for _, g := range m.Globals {
		if g.Space() != ir.Handle || g.Handle().Kind != ir.Buffer || g.Handle().Elem == nil {
			continue
		}
		if !r.plan(g.Handle()) {
			diags.Unsupportedf(g.Pos, "the layout of %s in HLSL, where no padding reproduces it", g.Name)
		}
		g.Addr.Type = r.retype(g.Addr.Type)
		if needsOpening(g.Type()) {
			g.Flags |= ir.OpenBlock
		}
		r.opens = r.opens || g.Flags&ir.OpenBlock != 0
	}
	if r.opens || len(r.handles) > 0 {
		r.apply(m)
	}
}

func newRelayout(m *ir.Module) *relayout {
	return &relayout{padder: padder{Types: &m.Types}, handles: map[*ir.Type]*ir.Type{}, forms: map[*ir.Type]form{}}
}

// apply rewrites the accesses to the buffers whose types have changed.
func (r *relayout) apply(m *ir.Module) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) { v.Type = r.retype(v.Type) })
		relocate(f, r.placeOf)
	}
}

// needsOpening reports whether a constant buffer must be a cbuffer, since glslang overlooks
// row_major on the fields of a ConstantBuffer<T>.
func needsOpening(t *ir.Type) bool {
	return t.Resource.Buffer == ir.Constant && slices.ContainsFunc(t.Elem.Fields, func(f ir.Field) bool {
		return f.Type.Layout != nil && f.Type.Layout.Major == ir.RowMajor
	})
}

// A form says how the new contents of a buffer stand for the old.
type form uint8

const (
	padded  form = iota
	wrapped      // the contents, or each element, is the one field of a struct
	inWords
)

type relayout struct {
	padder
	handles map[*ir.Type]*ir.Type // the new types of those that change
	forms   map[*ir.Type]form     // by the old contents
	opens   bool                  // open blocks must be accessed field by field
}

func (r *relayout) plan(handle *ir.Type) bool {
	kind, old := handle.Resource.Buffer, handle.Elem
	if r.handles[handle] != nil {
		return true
	}
	r.rule = layout.D3D.Rule(kind)
	contents, ok := r.fitContents(old)
	if !ok && kind == ir.Structured {
		return false
	}
	if !ok {
		contents = r.asWords(old).Plain()
	}
	if contents != old.Plain() {
		r.handles[handle] = r.Buffer(kind, r.natural(contents, ir.ColumnMajor), handle.Resource.Writable)
	}
	return true
}

// asWords returns the contents of a constant buffer that has no other way to hold old.
func (r *relayout) asWords(old *ir.Type) *ir.Type {
	r.forms[old] = inWords
	words := r.Array(r.Vector(ir.U32, 4), (old.Size()+register-1)/register)
	return layout.Apply(r.Types, r.Struct(old.Name+"_words", []ir.Field{{Name: "words", Type: words}}),
		ir.D3DConstant, ir.ColumnMajor)
}

func (r *relayout) fitContents(old *ir.Type) (*ir.Type, bool) {
	wrap := func(f ir.Field) *ir.Type {
		r.forms[old], f.Name = wrapped, "value"
		return r.Struct("Element", []ir.Field{f})
	}
	if old.Len != ir.Unsized {
		if old.Kind == ir.Struct && r.agrees(old, r.natural(old, ir.ColumnMajor)) {
			return old.Plain(), true
		}
		f, ok := r.fit(old, old.Size())
		if ok && old.Kind != ir.Struct {
			return wrap(f), true
		}
		return f.Type, ok
	}
	if takesNoRoom(old.Elem) {
		return r.Array(r.Number(ir.U32), ir.Unsized), true
	}
	f, ok := r.fit(old.Elem, old.Stride())
	if !ok {
		return nil, false
	}
	// Only a field can say how its matrix is stored.
	if elem := f.Type; elem.Kind == ir.Array || f.Major == ir.RowMajor {
		f.Type = wrap(f)
	}
	return r.Array(f.Type, ir.Unsized), r.natural(f.Type, f.Major).Size() == old.Stride()
}

// retype returns a handle, or the address of one or of an array of them, with its new contents.
func (r *relayout) retype(t *ir.Type) *ir.Type {
	switch {
	case t.Kind == ir.Pointer && t.Space == ir.Handle:
		return r.Pointer(ir.Handle, r.retype(t.Elem))
	case t.Kind == ir.Array && t.HoldsHandle():
		return r.Array(r.retype(t.Elem), t.Len)
	case t.Kind == ir.Buffer && r.handles[t] != nil:
		return r.handles[t]
	}
	return t
}

func (r *relayout) placeOf(b *ir.Builder, root *ir.Value) place {
	if root.Op != ir.OpBufferAddr {
		return nil
	}
	old, handle := root.Type.Elem, root.Args[0]
	open := r.opens && handle.Args[0].Root().Global.Flags&ir.OpenBlock != 0
	if old == handle.Type.Elem && !open {
		return nil
	}
	addr, how := b.BufferAddr(handle), padded
	if old != handle.Type.Elem {
		how = r.forms[old]
	}
	switch {
	case how == inWords:
		return registerPlace{b.FieldAddr(addr, 0), span{t: old}}
	case how == wrapped && old.Len != ir.Unsized:
		return r.place(b, old, b.FieldAddr(addr, 0))
	}
	return paddedPlace{padder: &r.padder, old: old, addr: addr, wraps: how == wrapped, open: open}
}

// A paddedPlace is an address whose type has been padded or widened. Indices mean what they did.
type paddedPlace struct {
	*padder
	old         *ir.Type
	addr        *ir.Value
	wraps, open bool
}

func (p *padder) place(b *ir.Builder, old *ir.Type, addr *ir.Value) place {
	if old.Kind == ir.Number && addr.Type.Elem.Kind == ir.Vector {
		addr = b.PartAddr(addr, 0)
	}
	return paddedPlace{padder: p, old: old, addr: addr}
}

func (p paddedPlace) holds() *ir.Type               { return p.old }
func (p paddedPlace) address(*ir.Builder) *ir.Value { return p.addr }
func (p paddedPlace) isWhole() bool                 { return !p.open && p.old.Plain() == p.addr.Type.Elem.Plain() }

func (p paddedPlace) part(b *ir.Builder, index *ir.Value) place {
	t := partType(p.old, index)
	if moved := p.moved[p.addr.Type.Elem.Plain()]; moved != nil {
		index = b.Int(slices.Index(moved, int(index.Bits(0))))
	}
	addr := partAddr(b, p.addr, index)
	if p.wraps {
		addr = b.FieldAddr(addr, 0)
	}
	return p.place(b, t, addr)
}

func (p paddedPlace) read(b *ir.Builder) *ir.Value {
	switch {
	case p.isWhole():
		return b.Load(p.addr)
	case p.old.Kind == ir.Vector:
		return b.Swizzle(b.Load(p.addr), ir.MakeSwizzle([]int{0, 1, 2}[:p.old.Len]...))
	}
	return nil
}

func (p paddedPlace) write(b *ir.Builder, x *ir.Value) bool {
	return p.isWhole() && b.Store(p.addr, x) != nil
}

// A registerPlace lies in a read-only array of vectors of four words.
type registerPlace struct {
	registers *ir.Value
	span
}

func (p registerPlace) part(b *ir.Builder, index *ir.Value) place {
	return registerPlace{p.registers, p.inner(b, index)}
}

func (p registerPlace) write(*ir.Builder, *ir.Value) bool { panic("a store to a constant buffer") }
func (p registerPlace) address(*ir.Builder) *ir.Value     { panic("an atomic in a constant buffer") }

// digit returns the offset divided by unit, and modulo count unless that is 0.
func (p registerPlace) digit(b *ir.Builder, unit, count int) *ir.Value {
	if p.variable == nil && count == 0 {
		return b.Uint(p.constant / unit)
	} else if p.variable == nil {
		return b.Uint(p.constant / unit % count)
	}
	x := b.Op(ir.OpDiv, p.offset(b), b.Uint(unit))
	if count == 0 {
		return x
	}
	return b.Op(ir.OpRem, x, b.Uint(count))
}

func (p registerPlace) word(b *ir.Builder) *ir.Value {
	return b.Load(b.ElemAddr(b.ElemAddr(p.registers, p.digit(b, register, 0)), p.digit(b, 4, 4)))
}

func (p registerPlace) read(b *ir.Builder) *ir.Value {
	if p.t.Kind != ir.Number {
		return nil
	}
	x := p.word(b)
	switch size := p.t.Size(); {
	case size == 8:
		p.constant += 4
		x = b.Construct(b.Vector(ir.U32, 2), x, p.word(b))
	case size < 4:
		x = b.Convert(b.Op(ir.OpShr, x, b.Op(ir.OpMul, p.digit(b, 1, 4), b.Uint(8))), p.t.Scalar.Unsigned())
	}
	return reinterpret(b, x, p.t)
}
