package legalize

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// register is the size of a D3D constant register.
const register = 16

// A padder finds plain types that one rule lays out as other rules laid out theirs.
type padder struct {
	*ir.Types
	rule    ir.Rule
	structs map[paddedKey]*ir.Type // nil where there is none
	moved   map[*ir.Type][]int     // for each field of a padded struct, its old index, or -1
}

type paddedKey struct {
	old  *ir.Type
	room int
	rule ir.Rule
}

func (p *padder) natural(t *ir.Type, major ir.Major) *ir.Type {
	return layout.Apply(p.Types, t, p.rule, major)
}

// agrees reports whether each number of old has the same offset in t, which may have more.
func (p *padder) agrees(old, t *ir.Type) bool {
	switch {
	case old == t && old.Kind != ir.Struct, old.Kind == ir.Number:
		return true
	case old.Kind != ir.Struct:
		return (old.Len == 1 || old.Stride() == t.Stride()) && p.agrees(old.Elem, t.Elem)
	}
	for i, f := range old.Fields {
		// HLSL leaves out a field that takes no room, and its alignment with it.
		if takesNoRoom(f.Type) || f.Pinned || f.Offset != t.Fields[i].Offset || !p.agrees(f.Type, t.Fields[i].Type) {
			return false
		}
	}
	return true
}

// fit returns a type, and the order of its matrices, to stand for old. Where it can, the type
// fills room bytes, since compilers disagree on what may follow a part of a register.
func (p *padder) fit(old *ir.Type, room int) (f ir.Field, ok bool) {
	if old.Layout != nil {
		f.Major = old.Layout.Major
	}
	fillsAlready := old.Layout != nil && old.Layout.Rule == p.rule && room == old.Size()
	if t := p.natural(old, f.Major); p.agrees(old, t) && (t.Size() == room || fillsAlready) {
		f.Type = old.Plain()
		return f, true
	}
	switch old.Kind {
	case ir.Struct:
		f.Type = p.fitStruct(old, room)
		return f, f.Type != nil
	case ir.Matrix:
		return p.fitMatrix(old, room)
	case ir.Array:
		if old.Layout.Rule != p.rule {
			room = old.Stride()
		} else {
			room = old.Elem.Size()
		}
		f, ok = p.fit(old.Elem, room)
		if ok {
			f.Type = p.Array(f.Type, old.Len)
		}
		return f, ok && (old.Len == 1 || p.natural(f.Type, f.Major).Stride() == old.Stride())
	}
	return ir.Field{Type: p.Vector(old.Scalar, min(room/old.Scalar.Size(), 4))}, true
}

// fitMatrix returns the largest matrix within room that has old in its upper left corner.
func (p *padder) fitMatrix(old *ir.Type, room int) (best ir.Field, ok bool) {
	size := 0
	for _, major := range [...]ir.Major{old.Layout.Major, ir.RowMajor - old.Layout.Major} {
		for rows := old.Len; rows <= 4; rows++ {
			for cols := old.Cols(); cols <= 4; cols++ {
				t := p.natural(p.Matrix(old.Scalar, rows, cols), major)
				if size < t.Size() && t.Size() <= room && p.agrees(old, t) {
					best, size = ir.Field{Type: t.Plain(), Major: major}, t.Size()
				}
			}
		}
	}
	return best, size > 0
}

func (p *padder) fitStruct(old *ir.Type, room int) *ir.Type {
	key := paddedKey{old, room, p.rule}
	t, known := p.structs[key]
	if !known {
		if p.structs == nil {
			p.structs, p.moved = map[paddedKey]*ir.Type{}, map[*ir.Type][]int{}
		}
		t = p.padStruct(old, room)
		p.structs[key] = t
	}
	return t
}

func (p *padder) padStruct(old *ir.Type, room int) *ir.Type {
	var order, moved []int
	for i, f := range old.Fields {
		if !takesNoRoom(f.Type) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(old.Offset(i), old.Offset(j)) })
	var fields []ir.Field
	end := 0
	padTo := func(offset int) {
		for end < offset {
			t := p.filler(end, offset-end)
			fields, moved = append(fields, ir.Field{Name: "padding" + strconv.Itoa(end), Type: t}), append(moved, -1)
			end += p.natural(t, ir.ColumnMajor).Size()
		}
	}
	for _, i := range order {
		f, ok := p.fit(old.Part(i), old.Part(i).Size())
		if !ok {
			return nil
		}
		t := p.natural(f.Type, f.Major)
		fitsRegister := t.IsNumeric() || t.Kind == ir.Matrix && t.Size() <= register
		if offset := old.Offset(i); p.rule != ir.D3DConstant || fitsRegister || offset-end >= register {
			padTo(offset) // otherwise the field starts a register by itself
		}
		f.Name = old.Fields[i].Name
		fields, moved, end = append(fields, f), append(moved, i), old.Offset(i)+t.Size()
	}
	padTo(room)
	t := p.Struct(old.Name+"_padded", fields)
	for i, f := range p.natural(t, ir.ColumnMajor).Fields {
		if moved[i] >= 0 && f.Offset != old.Offset(moved[i]) {
			return nil
		}
	}
	p.moved[t] = moved
	return t
}

// filler returns a type that starts right at offset, and fills as much of the gap as one can.
func (p *padder) filler(offset, gap int) *ir.Type {
	word := p.Number(ir.U32)
	switch {
	case offset%2 != 0 || gap < 2:
		return p.Number(ir.U8)
	case offset%4 != 0 || gap < 4:
		return p.Number(ir.U16)
	case p.rule != ir.D3DConstant && gap >= 8:
		return p.Array(word, gap/4)
	case offset%register == 0 && gap >= 2*register:
		return p.Array(p.Vector(ir.U32, 4), gap/register)
	}
	return p.Vector(ir.U32, min(gap, register-offset%register)/4)
}
