package syntax

import "github.com/slir-lang/slir/ir/diag"

// A Node is any part of the tree. Its position is where a message about it points:
// the name of a declaration, the operator of an operation, else the first token.
type Node interface{ Pos() diag.Pos }

// An Expr is an expression or a type.
type Expr interface {
	Node
	// own returns the span of the node's own tokens, without its operands.
	own() diag.Span
}

// ExprAt is embedded in every expression.
type ExprAt struct {
	At diag.Pos
	// Last is the node's last token, where that belongs to no operand: the ")" of a call, or the
	// "int" of "unsigned int". Else it is 0. Span gives the whole extent.
	Last diag.Pos
}

func (e ExprAt) Pos() diag.Pos  { return e.At }
func (e ExprAt) own() diag.Span { return diag.Span{}.Add(e.At).Add(e.Last) }

// LitKind is the kind of a Literal.
type LitKind uint8

// The kinds of literal. A character literal is an IntLit.
const (
	IntLit LitKind = iota
	FloatLit
	BoolLit
	StringLit
)

type (
	// BadExpr stands for text whose error has been reported.
	BadExpr struct{ ExprAt }

	// Ident is a name. So are this, This, none and nullptr; an operator is named as in "operator+".
	// "unsigned int" and its kin arrive as the one-word name.
	Ident struct {
		ExprAt
		Name string
	}

	// Literal is a number, a boolean, or a run of adjacent strings.
	Literal struct {
		ExprAt
		Kind    LitKind
		Decimal bool    // an integer written in base ten
		Suffix  string  // in lower case: "u", "ull", "f", "h", "lf"
		Int     uint64  // IntLit and BoolLit
		Float   float64 // FloatLit
		Text    string  // StringLit, with escapes resolved
	}

	// Unary is a prefix or postfix operation. And takes an address, and Mul follows one.
	Unary struct {
		ExprAt
		Op      Kind
		Postfix bool
		X       Expr
	}

	// Binary is X Op Y, the comma operator included.
	Binary struct {
		ExprAt
		Op   Kind
		X, Y Expr
	}

	// Assignment is X = Y, or a compound form.
	Assignment struct {
		ExprAt
		Op   Kind
		X, Y Expr
	}

	// Conditional is Cond ? Then : Else.
	Conditional struct {
		ExprAt
		Cond, Then, Else Expr
	}

	// Call is a call or a construction. sizeof, alignof and countof are calls of those names.
	Call struct {
		ExprAt
		Fun  Expr
		Args []Expr
	}

	// Index is X[Args]: a subscript, or an array type when X is a type.
	Index struct {
		ExprAt
		X    Expr
		Args []Expr
	}

	// Member is X.Name, X::Name or X->Name. X is nil in ::Name.
	Member struct {
		ExprAt
		X    Expr
		Sep  Kind
		Name string
	}

	// Instance is X<Args>.
	Instance struct {
		ExprAt
		X    Expr
		Args []Expr
	}

	// Cast is (Type)X.
	Cast struct {
		ExprAt
		Type, X Expr
	}

	// InitList is {Elems}.
	InitList struct {
		ExprAt
		Elems []Expr
	}

	// Paren is (X). Whether (a, b) is a tuple depends on the language version, so it arrives
	// as a Paren around a comma. X is nil in ().
	Paren struct {
		ExprAt
		X Expr
	}

	// TypeTest is X is Type, or X as Type.
	TypeTest struct {
		ExprAt
		X, Type Expr
		As      bool
	}

	// Prefixed is a keyword applied to an expression: try, each, expand, new, no_diff.
	Prefixed struct {
		ExprAt
		Word string
		X    Expr
	}

	// Lambda is (Params) => Body. An expression body arrives as a block that returns it.
	Lambda struct {
		ExprAt
		Params []*VarDecl
		Body   *Block
	}

	// ArrayType is the type that a declarator's brackets make: int a[2][3] has the type
	// ArrayType{2, ArrayType{3, int}}. Len is nil in [].
	ArrayType struct {
		ExprAt
		Len, Elem Expr
	}

	// PointerType is Elem*, or BWSL's Elem^.
	PointerType struct {
		ExprAt
		Elem Expr
	}

	// ModifiedType is a type with modifiers inside another construct, as in Buffer<unorm float>.
	ModifiedType struct {
		ExprAt
		Mods Modifiers
		Type Expr
	}

	// FuncType is functype(Params) -> Result.
	FuncType struct {
		ExprAt
		Params []Expr
		Result Expr
	}

	// DeclaredType is the type of x in "struct { ... } x;". Decl, a struct or an enum, also
	// stands just before the variable in the enclosing list.
	DeclaredType struct {
		ExprAt
		Decl Decl
	}
)
