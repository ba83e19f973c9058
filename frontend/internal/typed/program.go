// Package typed is the checker's output: types, declarations and function bodies in which
// every name, overload, conversion, default argument and initializer list is resolved.
//
// All that is reachable from a Program is concrete. The checker makes an instance of a
// generic function, with its types substituted, its packs expanded and its interface
// requirements replaced by their witnesses, when Body asks for it. Lowering never meets
// a generic parameter, and makes no decision that depends on the source language.
//
// With an int n and a float3 v, the statement "v.xy *= n;" arrives as
//
//	Eval
//	  Update float2
//	    Place:   Swizzle [0 1] of Name v
//	    Operand: Name n
//	    New:     Binary * of Hole, and Splat of Convert to float of Hole{Operand}
//
// Walk visits such a tree, and a Copier copies it.
package typed

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A Program is a checked compilation.
type Program struct {
	// Files holds the files given to the checker, and then the modules that they import.
	Files []*syntax.File
	// Funcs holds each function, method and accessor that has a body and is not generic.
	Funcs []*Func
	// Globals holds each variable outside functions that is not generic, in the order of
	// declaration, with a module's imports ahead of it.
	Globals []*Var
	// Types holds each struct and union outside functions that is not generic.
	Types []*Type
	// TypeAttrs holds the [[vk::ext_capability]] and [[vk::ext_extension]] of aliases, by the type that they name.
	TypeAttrs map[*Type]Attrs
	// WrittenAt holds a place where each type of inline SPIR-V is written.
	WrittenAt map[*Type]diag.Pos
	// HasPreciseFields is set once a field marked precise has been seen.
	HasPreciseFields bool
	// HasDerivatives is set if the user's code has a differentiable function, or asks for a derivative.
	HasDerivatives bool
	// HasResizableArrays is set once a specialization constant has been seen in a type.
	HasResizableArrays bool

	Checker
}

// A Conformer is a concrete type, with the tag that stands for it in the values of an interface.
type Conformer struct {
	Type *Type
	Tag  uint32
}

// A Checker answers the questions whose answers are worked out on demand. It may report
// errors as it does so, since a template is checked for each instance.
type Checker interface {
	Differentiation

	// Body returns the statements of f, or nil if it has none: then f is a prelude function
	// marked [__op] or [__intrinsic], is Dynamic, or is a prototype that was never defined.
	// After an error the body is empty.
	Body(f *Func) *Block
	// Init returns the initializer of a variable that is not local, or nil.
	Init(v *Var) Expr
	// Fields returns the storage of a Struct or Pack type, in order. A base struct is the
	// first field, an anonymous member is a field without a name, and a run of bit fields
	// is one integer. An opaque prelude type has none.
	Fields(t *Type) []*Var

	// Conformers returns the types that the host may put in a value of the dynamic type t.
	Conformers(t *Type) []Conformer
	// Dispatch returns the function that a call of f runs when the values of the dynamic
	// type f.Dynamic() hold a concrete type. The result may be dynamic in another type.
	// Where its parameters or result differ in type from those of f, the caller unwraps or
	// wraps the value. It is nil if no call can meet that type.
	Dispatch(f *Func, concrete *Type) *Func

	// IsSpecialized reports whether e reads a specialization constant, perhaps through other constants.
	IsSpecialized(e Expr) bool
	// Length returns the length of an array as an int, which may read specialization constants.
	Length(pos diag.Pos, array *Type) Expr
	// Prelude returns the built-in function that a call with these types of argument picks.
	// It reports an error at pos, and returns nil, if there is none.
	Prelude(pos diag.Pos, name string, args ...*Type) *Func
}
