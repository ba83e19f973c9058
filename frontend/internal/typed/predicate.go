package typed

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// These are the questions that a type answers by itself. Those that depend on the constraints in
// scope, such as whether a T is a scalar, are the checker's.

// HasShape reports whether t is a vector or a matrix.
func (t *Type) HasShape() bool { return t.Kind == Vector || t.Kind == Matrix }

// HasFixedShape reports whether the lengths of t are known numbers, unlike that of vector<float, N>.
func (t *Type) HasFixedShape() bool {
	if t.HasShape() || t.Kind == Array {
		return !slices.ContainsFunc(t.Args[1:], func(n *Type) bool { return n.Kind != Value })
	}
	return true
}

// Component returns the element of a vector or matrix, and any other type itself.
func (t *Type) Component() *Type {
	if t.HasShape() {
		return t.Elem()
	}
	return t
}

// Innermost returns what an array, or an array of arrays, holds, and any other type itself.
func (t *Type) Innermost() *Type {
	for t.Kind == Array {
		t = t.Elem()
	}
	return t
}

// IsInteger reports whether t is one integer, or an enum that is stored as one.
func (t *Type) IsInteger() bool { return t.Scalar.IsInteger() && !t.HasShape() }

// IsUnsized reports whether t is an array without a length.
func (t *Type) IsUnsized() bool { return t.Kind == Array && len(t.Args) == 1 }

// IsAbstract reports whether all that is known about t comes from constraints.
func (t *Type) IsAbstract() bool {
	switch t.Kind {
	case Param, Assoc, Each, Formula:
		return true
	}
	return false
}

// IsPack reports whether t stands for any number of types.
func (t *Type) IsPack() bool {
	if t.Kind == Param {
		return t.Decl.Syntax.(*syntax.GenericParam).Pack
	}
	return t.Kind == Pack || t.Kind == Expansion || t.Kind == Formula && FormulaOp(t.Int).Trims()
}

// PackElements returns the elements of a Pack. Any other type is its own only element.
func (t *Type) PackElements() []*Type {
	if t.Kind == Pack {
		return t.Args
	}
	return []*Type{t}
}

// FirstPack returns the first pack that the pattern t takes an element of, or nil. In
// Box<each T> that is T.
func (t *Type) FirstPack() *Type {
	if t.Kind == Each {
		return t.Args[0]
	}
	for _, arg := range t.Args {
		if arg.Kind == Expansion {
			continue // it uses up its own packs
		}
		if pack := arg.FirstPack(); pack != nil {
			return pack
		}
	}
	return nil
}

// IsValue reports whether t is a generic value argument rather than a type.
func (t *Type) IsValue() bool {
	switch t.Kind {
	case Value:
		return true
	case Formula:
		if FormulaOp(t.Int).IsQuery() {
			return slices.ContainsFunc(t.Args[0].PackElements(), (*Type).IsValue)
		}
		return FormulaOp(t.Int).givesValue()
	case Param:
		return t.Decl.Syntax.(*syntax.GenericParam).IsValue
	case Assoc:
		_, isConstant := t.Decl.Syntax.(*syntax.VarDecl)
		return isConstant
	case Each, Expansion:
		return t.Args[0].IsValue()
	}
	return false
}

// Mentions reports whether t, or a type that spells it, satisfies is.
func (t *Type) Mentions(is func(*Type) bool) bool {
	return is(t) || slices.ContainsFunc(t.Args, func(arg *Type) bool { return arg.Mentions(is) })
}

// Contains reports whether t is part, or is spelled with it.
func (t *Type) Contains(part *Type) bool {
	return t.Mentions(func(each *Type) bool { return each == part })
}

// Nominal returns the scalar that t counts as in conversions and overloads. That of HLSL's half
// has 16 bits even where it is stored in 32.
func (t *Type) Nominal() ir.Scalar {
	if p := t.Precision(); p != Full {
		return p.Nominal()
	}
	return t.Scalar
}

// AnyGeneric reports whether one of the types mentions a generic parameter.
func AnyGeneric(types []*Type) bool {
	return slices.ContainsFunc(types, func(t *Type) bool { return t.Generic })
}

// StoredAlike reports whether two types differ in nothing but precision.
func StoredAlike(a, b *Type) bool {
	switch {
	case a.Kind != b.Kind:
		return false
	case a.Kind == Scalar:
		return a.Scalar == b.Scalar
	case a.HasShape() || a.Kind == Array:
		return slices.Equal(a.Args[1:], b.Args[1:]) && StoredAlike(a.Elem(), b.Elem())
	}
	return false
}
