package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A universe interns types.
type universe struct {
	interned  map[typeKey]*Type
	scalars   [ir.F64 + 1]*Type
	imprecise [typed.NumPrecisions]*Type // as they are needed
	vectors   [ir.F64 + 1][5]*Type

	invalid, void, text, boolean, int32, uint32, float32 *Type
	// oversized is set once a type has outgrown maxTypeSize. Such a type becomes invalid.
	oversized bool
}

type typeKey struct {
	kind typed.Kind
	decl *typed.TypeDecl
	n    int64
	args [3]*Type
	rest *Type // the further arguments
}

func (u *universe) init() {
	u.interned = make(map[typeKey]*Type, 64)
	u.invalid, u.void, u.text = &Type{}, &Type{Kind: typed.Void}, &Type{Kind: typed.String}
	all := make([]Type, len(u.scalars))
	for s := ir.Bool; s <= ir.F64; s++ {
		all[s] = Type{Kind: typed.Scalar, Scalar: s, Size: 1}
		u.scalars[s] = &all[s]
	}
	u.boolean, u.int32, u.uint32, u.float32 = u.scalars[ir.Bool], u.scalars[ir.I32], u.scalars[ir.U32], u.scalars[ir.F32]
}

// intern returns the one type with these parts. It does not keep args.
func (u *universe) intern(kind typed.Kind, decl *typed.TypeDecl, n int64, args ...*Type) *Type {
	key := typeKey{kind: kind, decl: decl, n: n}
	if copy(key.args[:], args) < len(args) {
		key.rest = u.list(args[len(key.args):])
	}
	if t := u.interned[key]; t != nil {
		return t
	}
	t := &Type{Kind: kind, Decl: decl, Int: n, Args: slices.Clone(args), Generic: kind == typed.Param, Size: 1}
	for _, a := range args {
		if a == u.invalid {
			return a
		}
		t.Generic = t.Generic || a.Generic
		t.Size += a.Size
	}
	if t.Size > maxTypeSize {
		u.oversized = true
		return u.invalid
	}
	if kind == typed.Vector || kind == typed.Matrix {
		t.Scalar = args[0].Scalar
	}
	u.interned[key] = t
	return t
}

// list returns a type that stands for the sequence args in a key.
func (u *universe) list(args []*Type) *Type { return u.intern(typed.Pack, nil, 1, args...) }

// number returns the generic argument n.
func (u *universe) number(n int) *Type { return u.intern(typed.Value, nil, int64(n)) }

func (u *universe) vector(elem *Type, n int) *Type {
	if elem != u.scalars[elem.Scalar] || n >= len(u.vectors[0]) {
		return u.intern(typed.Vector, nil, 0, elem, u.number(n))
	}
	cached := &u.vectors[elem.Scalar][n]
	if *cached == nil {
		*cached = u.intern(typed.Vector, nil, 0, elem, u.number(n))
	}
	return *cached
}

// vectorOrScalar is vector, but gives the element itself for one component.
func (u *universe) vectorOrScalar(elem *Type, n int) *Type {
	if n == 1 {
		return elem
	}
	return u.vector(elem, n)
}

func (u *universe) matrix(elem *Type, rows, cols int) *Type {
	return u.intern(typed.Matrix, nil, 0, elem, u.number(rows), u.number(cols))
}

func (u *universe) array(elem *Type, n int) *Type {
	return u.intern(typed.Array, nil, 0, elem, u.number(n))
}

// part returns the type that indexing a vector, matrix or array gives.
func (u *universe) part(t *Type) *Type {
	if t.Kind == typed.Matrix {
		return u.intern(typed.Vector, nil, 0, t.Elem(), t.Args[2])
	}
	return t.Elem()
}

// shaped returns the type with the shape of t and another element.
func (u *universe) shaped(t, elem *Type) *Type {
	switch {
	case !hasShape(t):
		return elem
	case t.Elem() == elem:
		return t
	case t.Kind == typed.Matrix:
		return u.intern(typed.Matrix, nil, 0, elem, t.Args[1], t.Args[2])
	case t.Args[1].Kind == typed.Value:
		return u.vector(elem, t.Len())
	}
	return u.intern(typed.Vector, nil, 0, elem, t.Args[1])
}

// pack returns the pack of these types, into which it splices those that are packs themselves.
func (u *universe) pack(elems ...*Type) *Type {
	var flat []*Type
	for _, e := range elems {
		if e.Kind == typed.Pack {
			flat = append(flat, e.Args...)
		} else {
			flat = append(flat, e)
		}
	}
	if len(flat) == 1 && isPack(flat[0]) {
		return flat[0]
	}
	return u.intern(typed.Pack, nil, 0, flat...)
}

func isInteger(t *Type) bool { return t.Scalar.IsInteger() && !hasShape(t) }

func hasShape(t *Type) bool { return t.Kind == typed.Vector || t.Kind == typed.Matrix }

// element returns the element of a vector or matrix, and any other type itself.
func element(t *Type) *Type {
	if hasShape(t) {
		return t.Elem()
	}
	return t
}

// innermost returns what an array, or an array of arrays, holds.
func innermost(t *Type) *Type {
	for t.Kind == typed.Array {
		t = t.Elem()
	}
	return t
}

func isUnsized(t *Type) bool { return t.Kind == typed.Array && len(t.Args) == 1 }

// hasFixedShape reports whether the lengths of t are known numbers.
func hasFixedShape(t *Type) bool {
	if hasShape(t) || t.Kind == typed.Array {
		return !slices.ContainsFunc(t.Args[1:], func(n *Type) bool { return n.Kind != typed.Value })
	}
	return true
}

// isPack reports whether t stands for any number of types.
func isPack(t *Type) bool {
	return t.Kind == typed.Pack || t.Kind == typed.Expansion || t.Kind == typed.Param && declOf(t).param().Pack
}

// isValue reports whether t is a generic value argument rather than a type.
func isValue(t *Type) bool {
	switch t.Kind {
	case typed.Value:
		return true
	case typed.Formula:
		return typed.FormulaOp(t.Int) > typed.ElementOf
	case typed.Param:
		return declOf(t).param().IsValue
	case typed.Assoc:
		return declOf(t).kind == symVar
	case typed.Each, typed.Expansion:
		return isValue(t.Args[0])
	}
	return false
}

// isAbstract reports whether all that is known about t comes from constraints.
func isAbstract(t *Type) bool {
	return t.Kind == typed.Param || t.Kind == typed.Assoc || t.Kind == typed.Each || t.Kind == typed.Formula
}

func anyGeneric(types []*Type) bool {
	return slices.ContainsFunc(types, func(t *Type) bool { return t.Generic })
}

// mentions reports whether t or a part of it satisfies is.
func mentions(t *Type, is func(*Type) bool) bool {
	return is(t) || slices.ContainsFunc(t.Args, func(a *Type) bool { return mentions(a, is) })
}

// declOf returns the symbol that declares t.
func declOf(t *Type) *symbol { return t.Decl.Symbol.(*symbol) }
