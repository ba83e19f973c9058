// Package layout computes every byte layout that slir knows.
package layout

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// register is the size of a D3D constant register, and Vulkan's extended alignment.
const register = 16

// MaxSize is where sizes stop growing, so that those of absurd types do not overflow.
const MaxSize = 1<<31 - 1

// traits are the ways in which the rules differ.
type traits struct {
	alignVectors bool // a vector aligns to 2 or 4 components, not to one
	packVectors  bool // except as a field, where it packs as long as it does not straddle a register
	registers    bool // arrays, their elements and structs start at a register
	padStructs   bool // a struct's size is a multiple of its alignment
	padArrays    bool // the last element takes a whole stride
}

var rules = [...]traits{
	ir.Natural:       {},
	ir.CStyle:        {padStructs: true, padArrays: true},
	ir.ScalarBlock:   {padStructs: true, padArrays: true},
	ir.D3DConstant:   {packVectors: true, registers: true},
	ir.Std430:        {alignVectors: true, padStructs: true, padArrays: true},
	ir.Std140:        {alignVectors: true, registers: true, padStructs: true, padArrays: true},
	ir.RelaxedStd430: {alignVectors: true, packVectors: true, padStructs: true, padArrays: true},
	ir.RelaxedStd140: {alignVectors: true, packVectors: true, registers: true, padStructs: true, padArrays: true},
}

// Apply returns the twin of t that is laid out by the rule. The order applies if t is a matrix
// or an array of them; fields carry their own. A handle inside t takes no room.
func Apply(ts *ir.Types, t *ir.Type, rule ir.Rule, major ir.Major) *ir.Type {
	t = t.Plain()
	inner := t
	for inner.Kind == ir.Array {
		inner = inner.Elem
	}
	if inner.Kind != ir.Matrix {
		major = ir.ColumnMajor
	}
	p := placer{ts, rule, major, rules[rule]}
	switch t.Kind {
	case ir.Matrix:
		return ts.LaidOut(t, rule, major, p.matrix)
	case ir.Array:
		return ts.LaidOut(t, rule, major, p.array)
	case ir.Struct:
		return ts.LaidOut(t, rule, major, p.structure)
	case ir.Union:
		return ts.LaidOut(t, rule, major, p.union)
	case ir.Opaque:
		return ts.LaidOut(t, rule, major, func(t *ir.Type) {
			t.Layout.Size, t.Layout.Align = t.Definition.Size, max(t.Definition.Align, 1)
		})
	}
	return t
}

// Align returns the alignment of a type that Apply has laid out by the rule.
func Align(t *ir.Type, rule ir.Rule) int {
	switch {
	case t.Layout != nil:
		return t.Layout.Align
	case t.Kind == ir.Vector && rules[rule].alignVectors:
		return roundUp(t.Len, 2) * t.Scalar.Size()
	}
	return max(t.Scalar.Size(), 1)
}

// Straddles reports whether size bytes at offset cross into another 16-byte register without
// starting at one, which D3D calls an improper straddle.
func Straddles(offset, size int) bool {
	return offset%register != 0 && offset%register+size > register
}

func roundUp(n, multiple int) int {
	return bounded((int64(n) + int64(multiple) - 1) / int64(multiple) * int64(multiple))
}

func bounded(n int64) int { return int(min(n, MaxSize)) }

type placer struct {
	ts    *ir.Types
	rule  ir.Rule
	major ir.Major
	traits
}

// sequence lays out n elements, and sets all of l but Plain.
func (p placer) sequence(l *ir.Layout, elem *ir.Type, n int) {
	l.Align = Align(elem, p.rule)
	if p.registers {
		l.Align = max(l.Align, register)
	}
	l.Stride = roundUp(elem.Size(), l.Align)
	l.Size = bounded(int64(min(n, MaxSize)) * int64(l.Stride))
	if n > 0 && !p.padArrays && l.Size < MaxSize {
		l.Size -= l.Stride - elem.Size()
	}
}

func (p placer) array(t *ir.Type) {
	t.Elem = Apply(p.ts, t.Elem, p.rule, p.major)
	p.sequence(t.Layout, t.Elem, t.NumParts())
}

// storedShape returns how many vectors a laid-out matrix is stored as, and their length.
func storedShape(t *ir.Type) (count, lanes int) {
	if t.Layout.Major == ir.RowMajor {
		return t.Len, t.Cols()
	}
	return t.Cols(), t.Len
}

// storesAsVector reports whether a laid-out type is one vector in memory. Vulkan has no
// matrix of one row or column, so under its rules such a matrix is a vector in either order.
func (p placer) storesAsVector(t *ir.Type) bool {
	if t.Kind != ir.Matrix {
		return t.Kind == ir.Vector
	}
	count, lanes := storedShape(t)
	return count == 1 || lanes == 1 && p.alignVectors
}

// matrix stores t as an array of its rows or of its columns.
func (p placer) matrix(t *ir.Type) {
	l := t.Layout
	count, lanes := storedShape(t)
	if p.storesAsVector(t) {
		vector := p.ts.Vector(t.Scalar, count*lanes)
		l.Size, l.Align, l.Stride = vector.Size(), Align(vector, p.rule), t.Elem.Size()
		return
	}
	p.sequence(l, p.ts.Vector(t.Scalar, lanes), count)
	if p.major == ir.ColumnMajor {
		t.Elem, l.Stride = p.ts.Strided(t.Elem, l.Stride), t.Scalar.Size()
	}
}

func (p placer) structure(t *ir.Type) {
	l := t.Layout
	t.Fields, l.Align = slices.Clone(t.Fields), 1
	for i := range t.Fields {
		f := &t.Fields[i]
		f.Type = Apply(p.ts, f.Type, p.rule, f.Major)
		l.Align = max(l.Align, Align(f.Type, p.rule))
		if !f.Pinned {
			f.Offset = p.offset(l.Size, f.Type)
		}
		l.Size = max(l.Size, bounded(int64(f.Offset)+int64(f.Type.Size())))
	}
	if p.registers && len(t.Fields) > 0 {
		l.Align = max(l.Align, register)
	}
	if p.padStructs {
		l.Size = roundUp(l.Size, l.Align)
	}
}

// offset returns where a field of type t goes, when the fields before it reach to end.
func (p placer) offset(end int, t *ir.Type) int {
	// dxc does not relax the vectors of 8-byte scalars.
	if !p.packVectors || !p.storesAsVector(t) || p.alignVectors && t.Scalar.Size() == 8 {
		return roundUp(end, Align(t, p.rule))
	}
	offset := roundUp(end, t.Scalar.Size())
	if Straddles(offset, t.Size()) {
		return roundUp(offset, register)
	}
	return offset
}

// union aligns t by the rule, but lays its members out as C does, wherever it is stored.
// Copying a union copies bytes, so a member must mean the same bytes on both sides.
func (p placer) union(t *ir.Type) {
	l := t.Layout
	t.Fields, l.Align = slices.Clone(t.Fields), 1
	for i := range t.Fields {
		f := &t.Fields[i]
		l.Align = max(l.Align, Align(Apply(p.ts, f.Type, p.rule, f.Major), p.rule))
		f.Type, f.Offset = Apply(p.ts, f.Type, ir.CStyle, f.Major), 0
		l.Size = max(l.Size, f.Type.Size())
	}
	l.Size = roundUp(l.Size, l.Align)
}

// Agrees reports whether a rule would put each number of a laid-out type where it is now.
func Agrees(ts *ir.Types, t *ir.Type, rule ir.Rule) bool {
	inner := t
	for inner.Kind == ir.Array {
		inner = inner.Elem
	}
	major := ir.ColumnMajor
	if inner.Kind == ir.Matrix {
		major = inner.Layout.Major
	}
	return samePlaces(t, Apply(ts, t, rule, major), map[[2]*ir.Type]bool{})
}

// samePlaces compares two twins, unless it has seen them.
func samePlaces(t, twin *ir.Type, seen map[[2]*ir.Type]bool) bool {
	if seen[[2]*ir.Type{t, twin}] {
		return true
	}
	seen[[2]*ir.Type{t, twin}] = true
	if t.HasElems() {
		return (t.Len == 1 || t.Stride() == twin.Stride()) && samePlaces(t.Elem, twin.Elem, seen)
	}
	for i, f := range t.Fields {
		if f.Offset != twin.Offset(i) && f.Type.Size() > 0 || !samePlaces(f.Type, twin.Part(i), seen) {
			return false
		}
	}
	return true
}
