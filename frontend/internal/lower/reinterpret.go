package lower

import (
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// reinterpret returns the value of type t that has the bytes of x, and zeros past them.
// Both are taken to be in Slang's natural layout.
func (b *body) reinterpret(x *ir.Value, t *ir.Type) *ir.Value {
	from := x.Type
	if from == t {
		return x
	}
	if !from.IsPlainData() || !t.IsPlainData() {
		b.diags.Errorf(b.Pos, "only plain data can be reinterpreted, and a resource has no bytes")
		return b.zero(t)
	}
	if ir.CanBitcast(from, t) {
		return b.Bitcast(x, t)
	}
	x, to := b.reshape(x, b.naturalTwin(from)), b.naturalTwin(t)
	both := b.Union("Bytes", []ir.Field{
		{Name: "from", Type: x.Type, Major: ir.RowMajor}, {Name: "to", Type: to, Major: ir.RowMajor},
	})
	return b.reshape(b.Load(b.FieldAddr(b.unionOf(both, 0, x), 1)), t)
}

// naturalTwin returns a type with the scalars of t, which a union stores where the natural layout
// does. Unions are laid out as in C, which differs only by the padding at the end of inner structs.
func (l *lowerer) naturalTwin(t *ir.Type) *ir.Type {
	natural := layout.Apply(&l.m.Types, t, ir.Natural, ir.RowMajor)
	if t.HoldsUnion() || sameOffsets(natural, layout.Apply(&l.m.Types, t, ir.CStyle, ir.RowMajor)) {
		return t
	}
	return l.m.Struct(t.Name+"_flat", l.appendPinned(nil, natural, 0))
}

func sameOffsets(a, b *ir.Type) bool {
	if a.Kind == ir.Array {
		return a.Stride() == b.Stride() && sameOffsets(a.Elem, b.Elem)
	}
	for i, f := range a.Fields {
		if f.Offset != b.Fields[i].Offset || !sameOffsets(f.Type, b.Fields[i].Type) {
			return false
		}
	}
	return true
}

// appendPinned appends a field for each number, vector and matrix of a laid-out type.
func (l *lowerer) appendPinned(fields []ir.Field, t *ir.Type, offset int) []ir.Field {
	switch t.Kind {
	case ir.Array:
		for i := range t.Len {
			fields = l.appendPinned(fields, t.Elem, offset+i*t.Stride())
		}
	case ir.Struct:
		for _, f := range t.Fields {
			fields = l.appendPinned(fields, f.Type, offset+f.Offset)
		}
	default:
		leaf := ir.Field{Name: "at" + strconv.Itoa(offset), Type: t.Plain(), Pinned: true, Offset: offset}
		if t.Kind == ir.Matrix {
			leaf.Major = t.Layout.Major
		}
		fields = append(fields, leaf)
	}
	return fields
}

// unionOf returns the address of a union whose member i is x, and whose other bytes are zero.
func (b *body) unionOf(t *ir.Type, i int, x *ir.Value) *ir.Value {
	addr := b.spill(b.zero(t))
	b.Store(b.FieldAddr(addr, i), x)
	return addr
}
