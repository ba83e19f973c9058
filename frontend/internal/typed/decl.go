package typed

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A Decl is a *TypeDecl, a *Func or a *Var.
type Decl interface{ Head() *DeclHead }

// DeclHead is embedded in every declaration.
type DeclHead struct {
	Name string // unqualified; "" if anonymous
	Pos  diag.Pos
	Lang syntax.Lang // of the file that holds it
	// Prelude is set if it is built in.
	Prelude bool
	// Syntax has its semantics. It is nil if the checker made the declaration up.
	// For a cbuffer block, both the variable and its struct have the *syntax.BufferDecl.
	Syntax syntax.Decl
	// Mods holds the modifiers written on it, and the matrix layout that a typedef brings.
	Mods  syntax.Modifiers
	Attrs Attrs
	// Outer is the type, namespace or function that it is declared in, or nil.
	Outer *DeclHead
	// Symbol is the checker's own record of the declaration.
	Symbol Symbol
}

// A Symbol is opaque outside the checker.
type Symbol interface{ IsSymbol() }

// Head returns d.
func (d *DeclHead) Head() *DeclHead { return d }

// QualifiedName returns the name after those of the declarations around it, as in "Light.shade".
func (d *DeclHead) QualifiedName() string {
	if d.Outer == nil || d.Outer.Name == "" {
		return d.Name
	}
	// A translation marks its namespaces with a prime.
	return strings.TrimSuffix(d.Outer.QualifiedName(), "'") + "." + d.Name
}

// A TypeDecl declares a struct, union, enum, interface, associated type or generic parameter.
type TypeDecl struct {
	DeclHead
	Builtin Builtin
	Union   bool
	// Inherited counts the generic arguments that belong to the declarations around it.
	Inherited int
	// Index is the place of a generic parameter among the arguments.
	Index int
}

func (d *TypeDecl) spell(args []*Type) string {
	name := d.QualifiedName()
	if d.Name == "" {
		name += "(anonymous)"
	}
	if n := len(args) - 1; n > 0 && d.Prelude && args[n].Is(DefaultLayout) {
		args = args[:n] // the layout of a buffer, which few write
	}
	if len(args) > d.Inherited {
		name += "<" + strings.TrimSuffix(join(args[d.Inherited:], ", "), ", ") + ">" // the last may be an empty pack
	}
	return name
}

// Storage says where a variable lives.
type Storage uint8

// The kinds of storage.
const (
	Local       Storage = iota
	Parameter           // see Var.Dir
	Member              // a field
	Static              // one for each invocation; a static local has a Declare statement too
	Constant            // static const, whose Init never changes; scalars are folded where used
	GroupShared         //
	Uniform             // given by the host: resources, cbuffers, loose globals, specialization constants
)

// Dir says how an argument is passed.
type Dir uint8

// The directions. An argument for any but In is a place.
const (
	In    Dir = iota // by value; the callee may change its copy
	Out              // copied out
	InOut            // copied in and out
	Ref              // by address if the place has one, else as InOut
)

// A Var is a variable, parameter or field.
type Var struct {
	DeclHead
	Type    *Type
	Storage Storage
	Dir     Dir
}

// Semantics returns what follows the variable's colons.
func (v *Var) Semantics() []*syntax.Semantic {
	switch d := v.Syntax.(type) {
	case *syntax.VarDecl:
		return d.Semantics
	case *syntax.BufferDecl:
		return d.Semantics
	}
	return nil
}

// A Func is a function, method, constructor or accessor, or an instance of a generic one.
// An instance is interned.
type Func struct {
	DeclHead
	// This is the receiver, or nil. It is Ref in a method that may change it, and else In.
	// In a constructor it is a Local that is no parameter: the body begins by declaring it,
	// and returns it.
	This   *Var
	Params []*Var // for a setter, the indices and then the new value
	Result *Type
	Throws *Type // or nil
	// Reference is the Ref<T> that it is declared to return, or nil. Result is then T, and a call is an Access.
	Reference *Type
	// Args holds the generic arguments, beginning with those of the declarations around it.
	Args []*Type
	// Constructor is set for __init.
	Constructor bool
	// Open is set if the function cannot be picked until the tag of a dynamic type is known. It is
	// that type: IShape, in area<IShape>, which runs area<Circle> if its argument holds a Circle.
	Open *Type
	// Decider has that tag: it names This or a parameter, or is a Field or the first element of
	// such. If it is nil, Call.Recv has the tag.
	Decider Expr
}

// Dynamic returns the type on whose tag a call of f must switch, or nil. See Checker.Dispatch.
func (f *Func) Dynamic() *Type { return f.Open }
