package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A place stands for an address in a buffer, in a pass that changes how the buffer is accessed.
type place interface {
	// holds returns the laid-out type that was at the address.
	holds() *ir.Type
	// part returns the place of a field, whose index is a constant, or of an element.
	part(b *ir.Builder, index *ir.Value) place
	// read and write access the place at once. They give nil and false if it takes its parts.
	read(b *ir.Builder) *ir.Value
	write(b *ir.Builder, x *ir.Value) bool
	// address returns the address of a number, for an atomic.
	address(b *ir.Builder) *ir.Value
}

// relocate rewrites each access to memory for whose root, an OpBufferAddr, OpRawAddr or OpDeref,
// placeOf gives a place. No address in a buffer may be used for anything else.
func relocate(f *ir.Func, placeOf func(b *ir.Builder, root *ir.Value) place) {
	places := make([]place, f.NumIDs())
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		var p place
		if v.Op == ir.OpBufferAddr || v.Op == ir.OpRawAddr || v.Op == ir.OpDeref {
			places[v.ID] = placeOf(b, v)
			if places[v.ID] != nil {
				return
			}
		} else if len(v.Args) > 0 && v.Args[0].Type.Kind == ir.Pointer {
			p = places[v.Args[0].ID]
		}
		switch {
		case p == nil:
			b.Keep(v)
		case v.Op == ir.OpFieldAddr:
			places[v.ID] = partOf(b, p, b.Int(v.Index()))
		case v.Op == ir.OpElemAddr:
			places[v.ID] = partOf(b, p, v.Args[1])
		case v.Op == ir.OpLoad:
			v.ReplaceWith(readPlace(b, p))
		case v.Op == ir.OpStore:
			writePlace(b, p, v.Args[1])
		default:
			v.Args[0] = p.address(b)
			b.Keep(v)
		}
	})
}

func takesNoRoom(t *ir.Type) bool { return t.Size() == 0 && t.Len != ir.Unsized }

func partType(t *ir.Type, index *ir.Value) *ir.Type {
	if t.HasFields() {
		return t.Fields[index.Bits(0)].Type
	}
	return t.Elem
}

func partOf(b *ir.Builder, p place, index *ir.Value) place {
	if t := partType(p.holds(), index); takesNoRoom(t) {
		return nowhere{t}
	}
	return p.part(b, index)
}

// maxUnrolledLeaves is the size of the largest array that is copied without a loop.
const maxUnrolledLeaves = 64

func isCopiedByLoop(t *ir.Type) bool { return t.Kind == ir.Array && t.Leaves() > maxUnrolledLeaves }

func readPlace(b *ir.Builder, p place) *ir.Value {
	t := p.holds().Plain()
	if x := p.read(b); x != nil {
		return x
	}
	if !isCopiedByLoop(t) {
		return b.Assemble(t, func(i int) *ir.Value { return readPlace(b, partOf(b, p, b.Int(i))) })
	}
	array := b.Var("copy", t)
	b.Count(b.Int(t.Len), func(i *ir.Value) { b.Store(b.ElemAddr(array, i), readPlace(b, partOf(b, p, i))) })
	return b.Load(array)
}

func writePlace(b *ir.Builder, p place, x *ir.Value) {
	switch {
	case p.write(b, x):
	case isCopiedByLoop(x.Type):
		array := b.Var("copy", x.Type)
		b.Store(array, x)
		b.Count(b.Int(x.Type.Len), func(i *ir.Value) { writePlace(b, partOf(b, p, i), b.Load(b.ElemAddr(array, i))) })
	default:
		for i := range x.Type.NumParts() {
			writePlace(b, partOf(b, p, b.Int(i)), optimize.PartOf(b, x, i))
		}
	}
}

// nowhere is the place of what takes no room, and of all inside it. It reads as zero.
type nowhere struct{ t *ir.Type }

func (p nowhere) holds() *ir.Type                       { return p.t }
func (p nowhere) part(_ *ir.Builder, i *ir.Value) place { return nowhere{partType(p.t, i)} }
func (p nowhere) read(b *ir.Builder) *ir.Value          { return b.Zero(p.t.Plain()) }
func (p nowhere) write(*ir.Builder, *ir.Value) bool     { return true }

func (p nowhere) address(b *ir.Builder) *ir.Value {
	return b.NewGlobal("nowhere", ir.Workgroup, p.t).Addr
}
