package syntax

import "github.com/slir-lang/slir/ir/diag"

// These nodes have no spelling. The translation of BWSL makes them, as it knows the names
// but not the types of expressions.
type (
	// Resolved names declarations outside functions directly: a variable, a type, or overloads.
	Resolved struct {
		ExprAt
		Name  string
		Decls []Decl
	}

	// Fault is a mistake that counts only if the function that holds it is checked.
	Fault struct {
		ExprAt
		Message string
	}

	// Compose makes a struct from its fields or an array from its elements, in order. A nil
	// element is zero, and so are those past the last. With none, Type may be any type.
	Compose struct {
		ExprAt
		Type  Expr
		Elems []Expr
	}

	// Choice is the place Places[Tag-1]. For any other Tag it reads as zero, and drops what is
	// written. Every place has the type Type.
	Choice struct {
		ExprAt
		Type, Tag Expr
		Places    []Expr
	}

	// TypeOf is the type of X, which is not evaluated.
	TypeOf struct {
		ExprAt
		X Expr
	}

	// VaryingType is the type of a variable that takes it from the first value assigned to
	// it: a numeric scalar or vector. The function that assigns it comes before any other use.
	VaryingType struct {
		ExprAt
		// Interpolated is the place of a decorator that only floats can have, or 0.
		Interpolated diag.Pos
	}
)

// BWSLLibrary is the prelude's namespace for BWSL's intrinsics and operators.
const BWSLLibrary = "__bwsl"
