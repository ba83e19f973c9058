package syntax

import "github.com/slir-lang/slir/ir/diag"

// A File is a preprocessed source file with the files that it names through __include.
type File struct {
	Name    string
	Lang    Lang
	Version int    // from #language or the command line, as a year; 0 for the default
	Module  string // from a module declaration
	Decls   []Decl
	// HasVisibility is set if anything in it is marked public, internal or private.
	HasVisibility bool
	// GLSL is set if it may have GLSL's declarations, which implies the import of glsl.
	GLSL bool
	// IsGLSLModule marks the empty file that stands for that module, whose names the prelude has.
	IsGLSLModule bool
	// EntryAttrs holds what "layout(local_size_x = 64) in;" says about the entry points.
	EntryAttrs []*Attribute
	// Subobjects holds the declarations of the parts of D3D's ray-tracing pipelines, as text.
	Subobjects []string
	// LeakyFor is set if the variable of a for loop outlives it, whatever the version.
	LeakyFor bool
	// Postpones, if set, picks the bodies that are parsed only if the checker turns out to need them.
	Postpones func(body diag.Span) bool
	// Partial is set if an error has lost declarations that no BadDecl stands for, as a broken
	// import does. Much of what the checker would report would only follow from that.
	Partial bool
}

// A Decl is a declaration.
type Decl interface {
	Node
	Head() *DeclHead
}

// DeclHead is embedded in every declaration.
type DeclHead struct {
	At       diag.Pos
	Name     string // "" if anonymous
	Mods     Modifiers
	Attrs    []*Attribute
	Generics *Generics // nil unless it has parameters or a where clause
}

func (d *DeclHead) Pos() diag.Pos   { return d.At }
func (d *DeclHead) Head() *DeclHead { return d }

// Generics holds Slang's <...>, __generic<...> and where, or HLSL's template<...>.
type Generics struct {
	Template bool
	Params   []*GenericParam
	// Where also holds the constraints written on parameters, one for each side of an &.
	Where []*Constraint
	// Specialize holds the arguments of a template specialization: template<> struct S<int>.
	Specialize []Expr
}

// A GenericParam is a type parameter or, with IsValue, a value parameter.
type GenericParam struct {
	DeclHead
	IsValue bool
	Pack    bool // each T
	Type    Expr // of a value; may be nil
	Default Expr
}

// ConstraintKind says what a Constraint asks of its subject.
type ConstraintKind uint8

// The kinds of constraint.
const (
	Conforms ConstraintKind = iota // Subject : Bound
	Equals                         // Subject == Bound
	Coerces                        // Subject(Bound)
	Holds                          // Subject is a condition on packs, such as nonempty(T); Bound is nil
	OneOf                          // Subject is one of the types in the InitList Bound
)

// A Constraint restricts generic arguments.
type Constraint struct {
	At             diag.Pos
	Kind           ConstraintKind
	Subject, Bound Expr
	Optional       bool
	Implicit       bool // a coercion must be an implicit one
}

// AggregateKind tells the declarations with members apart.
type AggregateKind uint8

// The kinds of aggregate.
const (
	Struct AggregateKind = iota
	Class
	Union
	Interface
	Extension
)

// FuncKind tells the declarations with bodies apart.
type FuncKind uint8

// The kinds of function.
const (
	Function    FuncKind = iota // an operator is named as in "operator+", "operator()", "operator[]"
	Constructor                 // named "__init"
	Accessor                    // named "get", "set" or "ref"
	Conversion                  // HLSL's "operator T()": Result is T
)

type (
	// BadDecl stands for a declaration whose error has been reported. Uses of its name stay quiet,
	// also where other declarations share that name.
	BadDecl struct{ DeclHead }

	// VarDecl is one variable, field or parameter. "int a, b;" arrives as two.
	VarDecl struct {
		DeclHead
		Type      Expr // nil if inferred
		Init      Expr // or a parameter's default
		Bits      Expr // the width of a bit field
		Semantics []*Semantic
		Modern    bool // declared with var or let; let also sets the modifier Let
		// Outside holds the definitions of a static member of a template.
		Outside []*StaticDefinition
	}

	// FuncDecl is a function, method, constructor or accessor.
	FuncDecl struct {
		DeclHead
		Kind      FuncKind
		Owner     Expr // S in the out-of-line definition S::f
		Params    []*VarDecl
		Result    Expr // nil if not written
		Throws    Expr
		Semantics []*Semantic
		ConstThis bool   // const follows the parameters
		Body      *Block // nil in a prototype
	}

	// PropertyDecl is a property or, with the name "__subscript", a subscript.
	PropertyDecl struct {
		DeclHead
		Params    []*VarDecl
		Type      Expr
		Accessors []*FuncDecl // none means a lone get without a body
	}

	// AggregateDecl is a struct, class, union, interface or extension.
	AggregateDecl struct {
		DeclHead
		Kind    AggregateKind
		Target  Expr // what an extension extends; T in "struct S : I = T;"
		Bases   []Expr
		Members []Decl
		End     diag.Pos // the closing brace; 0 if it has none, or comes from a translation
		Forward bool     // has no body
		// Anonymous marks a struct or union with neither a name nor a declarator:
		// its members belong to the enclosing scope.
		Anonymous bool
		// HasConstraints is set if a __constraint is among its members.
		HasConstraints bool
		// Broken is set if a member has a syntax error, so that it may seem to lack what it needs.
		Broken bool
	}

	// EnumDecl is an enumeration.
	EnumDecl struct {
		DeclHead
		Class   bool   // enum class
		Bases   []Expr // the underlying type, and interfaces
		Cases   []*EnumCase
		Members []Decl   // BWSL's methods
		End     diag.Pos // as in an AggregateDecl
	}

	// EnumCase is one case of an enumeration.
	EnumCase struct {
		DeclHead
		Value   Expr
		Payload []*VarDecl // BWSL
	}

	// AliasDecl is typedef, typealias or "using N = T".
	AliasDecl struct {
		DeclHead
		Type Expr
	}

	// AssocTypeDecl is an interface's associated type. Its where clause is in Generics.
	AssocTypeDecl struct {
		DeclHead
		Bases []Expr
	}

	// NamespaceDecl is a namespace. "namespace a.b" arrives as two nested ones.
	NamespaceDecl struct {
		DeclHead
		Members []Decl
		End     diag.Pos // as in an AggregateDecl
	}

	// UsingDecl opens a namespace, or brings one name into scope.
	UsingDecl struct {
		DeclHead
		Target Expr
	}

	// ImportDecl imports the module Name. Each module is loaded once.
	ImportDecl struct {
		DeclHead
		File *File // nil if loading failed, which has been reported
	}

	// BufferDecl is a cbuffer or tbuffer block, or one of GLSL's that has no instance name.
	BufferDecl struct {
		DeclHead
		Texture   bool // tbuffer
		Storage   bool // GLSL's buffer
		Layout    Expr // a type such as Std140DataLayout, or nil
		Semantics []*Semantic
		Members   []Decl
	}

	// AssertDecl is static_assert or _Static_assert. Message may be nil. Without a Cond it is an
	// interface's __constraint, which is in Generics.
	AssertDecl struct {
		DeclHead
		Cond, Message Expr
	}
)

// A StaticDefinition is "template <...> T S<Args>::name = Init;", outside the template S.
type StaticDefinition struct {
	Args   []Expr
	Params []*GenericParam // for each argument, the definition's parameter that it names, or nil
	Init   Expr
}

// StorageBlockType is the prelude's type for GLSL's buffer blocks.
const StorageBlockType = "GLSLShaderStorageBuffer"
