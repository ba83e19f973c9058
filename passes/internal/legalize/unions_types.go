package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// replace returns what a union, or a buffer that holds one, becomes.
func (u *unionLowering) replace(t *ir.Type) *ir.Type {
	if t.Kind == ir.Buffer {
		return u.m.Buffer(t.Resource.Buffer, u.laidOut(t.Elem), t.Resource.Writable)
	}
	return u.words(u.cLayout(t))
}

func (u *unionLowering) cLayout(t *ir.Type) *ir.Type {
	return layout.Apply(&u.m.Types, t, ir.CStyle, ir.ColumnMajor)
}

// words returns the plain array that covers a laid-out union.
func (u *unionLowering) words(union *ir.Type) *ir.Type {
	word := wordOf(union, ir.NoScalar)
	if word == ir.NoScalar {
		word = ir.U32
	}
	return u.m.Array(u.m.Number(word), max(union.Size()/word.Size(), 1))
}

// wordOf returns the word for the scalars of t together with word. It is their own type if they
// all agree, which saves the casts.
func wordOf(t *ir.Type, word ir.Scalar) ir.Scalar {
	switch s := t.Scalar; {
	case t.Kind == ir.Array:
		return wordOf(t.Elem, word)
	case t.HasFields():
		for _, f := range t.Fields {
			word = wordOf(f.Type, word)
		}
		return word
	case s != ir.Bool && (word == ir.NoScalar || word == s):
		return s
	case word != ir.NoScalar && word.Size() < s.Size():
		return word.Unsigned()
	default:
		return s.Unsigned()
	}
}

// laidOut returns a type with the same bytes as the laid-out t, and no unions.
func (u *unionLowering) laidOut(t *ir.Type) *ir.Type {
	if !t.HoldsUnion() || u.kept != nil {
		return t
	}
	if u.laid[t] == nil {
		u.laid[t] = layout.Apply(&u.m.Types, u.pinned(t), t.Layout.Rule, t.Layout.Major)
	}
	return u.laid[t]
}

// pinned returns the plain twin of laidOut(t). Words may be less aligned than their union was,
// so a struct pins its fields where they were, and is padded to its old size.
func (u *unionLowering) pinned(t *ir.Type) *ir.Type {
	switch t.Kind {
	case ir.Union:
		return u.words(t)
	case ir.Array:
		return u.m.Array(u.laidOut(t.Elem).Plain(), t.Len)
	}
	fields, end, align := slices.Clone(t.Fields), 0, 1
	for i, f := range fields {
		laid := u.laidOut(f.Type)
		fields[i].Type, fields[i].Pinned = laid.Plain(), true
		end, align = max(end, f.Offset+laid.Size()), max(align, layout.Align(laid, t.Layout.Rule))
	}
	if t.Size()-end >= align {
		pad := [...]ir.Scalar{1: ir.U8, 2: ir.U16, 4: ir.U32}[min(align, 4)]
		fields = append(fields, ir.Field{
			Name: "_end", Type: u.m.Number(pad), Offset: t.Size() - pad.Size(), Pinned: true,
		})
	}
	return u.m.Struct(t.Name, fields)
}
