// Package universe makes the types of one compilation. It makes each once, so that two types are
// the same if their pointers are equal:
//
//	u := universe.New()
//	u.Vector(u.Float, 3) == u.Shaped(u.Vector(u.Int, 3), u.Float) // true
//
// It knows nothing of names, scopes or constraints. The questions that a type can answer by
// itself are methods of typed.Type.
package universe

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Type is typed.Type.
type Type = typed.Type

// MaxTypeSize bounds typed.Type.Size, so that a generic which grows without end comes to a stop.
const MaxTypeSize = 2000

// MaxLanes is the greatest length of a vector, and the most rows or columns of a matrix.
const MaxLanes = 4

// A Universe holds the types that have been made so far.
type Universe struct {
	// Invalid stands for a type whose error has been reported. A type made from it is Invalid too.
	Invalid                            *Type
	Void, Text, Bool, Int, Uint, Float *Type
	// Scalars holds the type of each ir.Scalar, and nil for ir.NoScalar.
	Scalars [ir.F64 + 1]*Type

	interned  map[key]*Type
	reduced   [typed.NumPrecisions]*Type
	vectors   [ir.F64 + 1][MaxLanes + 1]*Type // a short cut past interned, by element and length
	oversized bool
}

// A key holds the parts of a type in a form that a map can compare.
type key struct {
	kind typed.Kind
	decl *typed.TypeDecl
	n    int64
	args [3]*Type
	rest *Type // the List of the further arguments
}

// New returns a universe with only the scalars in it.
func New() Universe {
	u := Universe{
		Invalid:  &Type{Kind: typed.Invalid},
		Void:     &Type{Kind: typed.Void},
		Text:     &Type{Kind: typed.String},
		interned: make(map[key]*Type, 64),
	}
	all := make([]Type, len(u.Scalars))
	for s := ir.Bool; s <= ir.F64; s++ {
		all[s] = Type{Kind: typed.Scalar, Scalar: s, Size: 1}
		u.Scalars[s] = &all[s]
	}
	u.Bool, u.Float = u.Scalars[ir.Bool], u.Scalars[ir.F32]
	u.Int, u.Uint = u.Scalars[ir.I32], u.Scalars[ir.U32]
	return u
}

// Intern returns the one type with this Kind, Decl, Int and Args. It does not keep args.
// A type past MaxTypeSize is Invalid: see TakeOversized.
func (u *Universe) Intern(kind typed.Kind, decl *typed.TypeDecl, n int64, args ...*Type) *Type {
	k := key{kind: kind, decl: decl, n: n}
	inKey := copy(k.args[:], args)
	if inKey < len(args) {
		k.rest = u.List(args[inKey:])
	}
	if t := u.interned[k]; t != nil {
		return t
	}
	t := &Type{Kind: kind, Decl: decl, Int: n, Args: slices.Clone(args), Generic: kind == typed.Param, Size: 1}
	for _, a := range args {
		if a == u.Invalid {
			return a
		}
		t.Generic = t.Generic || a.Generic
		t.Size += a.Size
	}
	if t.Size > MaxTypeSize {
		u.oversized = true
		return u.Invalid
	}
	if t.HasShape() {
		t.Scalar = args[0].Scalar
	}
	u.interned[k] = t
	return t
}

// TakeOversized reports whether a type has outgrown MaxTypeSize since the last call.
func (u *Universe) TakeOversized() bool {
	oversized := u.oversized
	u.oversized = false
	return oversized
}

// List returns a type that stands for a sequence of types in the key of a map.
func (u *Universe) List(args []*Type) *Type {
	const unlikeAnyPack = 1
	return u.Intern(typed.Pack, nil, unlikeAnyPack, args...)
}

// Number returns the generic argument n.
func (u *Universe) Number(n int) *Type { return u.Intern(typed.Value, nil, int64(n)) }

// Vector returns vector<elem, n>.
func (u *Universe) Vector(elem *Type, n int) *Type {
	if elem != u.Scalars[elem.Scalar] || n > MaxLanes {
		return u.Intern(typed.Vector, nil, 0, elem, u.Number(n))
	}
	cached := &u.vectors[elem.Scalar][n]
	if *cached == nil {
		*cached = u.Intern(typed.Vector, nil, 0, elem, u.Number(n))
	}
	return *cached
}

// VectorOrScalar is Vector, but gives the element itself for one component.
func (u *Universe) VectorOrScalar(elem *Type, n int) *Type {
	if n == 1 {
		return elem
	}
	return u.Vector(elem, n)
}

// Matrix returns matrix<elem, rows, cols>.
func (u *Universe) Matrix(elem *Type, rows, cols int) *Type {
	return u.Intern(typed.Matrix, nil, 0, elem, u.Number(rows), u.Number(cols))
}

// Array returns elem[n].
func (u *Universe) Array(elem *Type, n int) *Type {
	return u.Intern(typed.Array, nil, 0, elem, u.Number(n))
}

// Indexed returns the type that indexing a vector, matrix or array gives.
func (u *Universe) Indexed(t *Type) *Type {
	if t.Kind == typed.Matrix {
		return u.Intern(typed.Vector, nil, 0, t.Elem(), t.Args[2])
	}
	return t.Elem()
}

// Shaped returns the type with the shape of t and another element: bool3, for float3 and bool.
func (u *Universe) Shaped(t, elem *Type) *Type {
	switch {
	case !t.HasShape():
		return elem
	case t.Elem() == elem:
		return t
	case t.Kind == typed.Matrix:
		return u.Intern(typed.Matrix, nil, 0, elem, t.Args[1], t.Args[2])
	case t.Args[1].Kind == typed.Value:
		return u.Vector(elem, t.Len())
	}
	return u.Intern(typed.Vector, nil, 0, elem, t.Args[1])
}

// Pack returns the pack of these types, into which it splices those that are packs themselves.
func (u *Universe) Pack(elems ...*Type) *Type {
	var flat []*Type
	for _, e := range elems {
		if e.Kind == typed.Pack {
			flat = append(flat, e.Args...)
		} else {
			flat = append(flat, e)
		}
	}
	if len(flat) == 1 && flat[0].IsPack() {
		return flat[0]
	}
	return u.Intern(typed.Pack, nil, 0, flat...)
}

// Each returns "each pack", the current element of a pack. A plain type is its own element.
func (u *Universe) Each(pack *Type) *Type {
	switch {
	case pack.Kind == typed.Expansion:
		return pack.Args[0]
	case pack.IsPack():
		return u.Intern(typed.Each, nil, 0, pack)
	}
	return pack
}

// Expansion returns "expand pattern", which has one pattern for each element of the packs in it.
func (u *Universe) Expansion(pattern *Type) *Type {
	if pattern.Kind == typed.Each {
		return pattern.Args[0]
	}
	return u.Intern(typed.Expansion, nil, 0, pattern)
}
