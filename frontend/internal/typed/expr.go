package typed

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An Expr is an expression. Operands are evaluated from left to right. A node may be shared,
// as a default argument is, and is evaluated anew wherever it stands.
//
// Name, Deref, Access, Choice and Temp are places. So are Field, Index, Swizzle, BitField and Convert
// of a place. The checker has made sure that whatever is assigned to can be written.
type Expr interface {
	Pos() diag.Pos
	Type() *Type
}

// Node is embedded in every expression.
type Node struct {
	At diag.Pos
	T  *Type
}

// Pos returns the place that a message about the expression points to.
func (n *Node) Pos() diag.Pos { return n.At }

// Type returns the type of the expression.
func (n *Node) Type() *Type { return n.T }

type (
	// Const is a scalar or an enum.
	Const struct {
		Node
		Bits ir.Bits
		// Literal marks a number without a suffix, whose type the checker may yet change.
		// Exact is then its value as an int64 or a float64.
		Literal bool
		Exact   ir.Bits
	}

	// Text is a string literal.
	Text struct {
		Node
		Value string
	}

	// Zero is the value of any type whose data is all zeros. Resources in it stay unset.
	Zero struct{ Node }

	// Name is a variable or parameter, this included.
	Name struct {
		Node
		Var *Var
	}

	// Deref is what a pointer leads to, or the content of a ConstantBuffer or ParameterBlock. A member
	// of a cbuffer block is a Field of the Deref of the block's variable.
	Deref struct {
		Node
		X Expr
	}

	// Temp is a fresh place that holds X: the receiver of an HLSL method that could change
	// an object which cannot be written.
	Temp struct {
		Node
		X Expr
	}

	// Choice is the place Places[Tag-1], for an int Tag. For any other Tag it reads as zero, and
	// drops what is written. Evaluating the places has no effects.
	Choice struct {
		Node
		Tag    Expr
		Places []Expr
	}

	// Field is Fields(X.Type())[Index].
	Field struct {
		Node
		X     Expr
		Index int
	}

	// BitField is Width bits of the integer X, from bit Offset up, converted to the node's
	// type. It is sign-extended if that type is signed.
	BitField struct {
		Node
		X             Expr
		Offset, Width int
	}

	// Index is an element of an array or vector, or a row of a matrix. I is an integer.
	Index struct {
		Node
		X, I Expr
	}

	// Swizzle picks components of a scalar, vector or matrix, and arranges them as the
	// scalar, vector or matrix that is its type. A matrix counts row by row. Truncation and
	// reshaping arrive as swizzles too. Of a tuple it picks elements, and makes a tuple.
	Swizzle struct {
		Node
		X     Expr
		Picks []int
	}

	// Access is a property or subscript. At least one accessor is set, and each that the
	// use needs: Ref stands in for both others, and its body returns a place. Recv is nil
	// if it is static. Recv is a place if an accessor in use takes This as Ref.
	Access struct {
		Node
		Recv          Expr
		Args          []Expr
		Get, Set, Ref *Func
	}

	// Call calls Func with one argument for each parameter, of exactly its type. Recv is nil
	// unless Func.This is a parameter, or Func is static and Dynamic. An error that Func throws
	// goes to the innermost Catch that takes its type, and else leaves the caller.
	Call struct {
		Node
		Func *Func
		Recv Expr
		Args []Expr
		// MayLoseDerivative is set if no_diff stands before it.
		MayLoseDerivative bool
	}

	// Construct makes a struct or pack from each of its Fields, an array from its elements,
	// a matrix from its rows, or a vector from scalars and vectors of its element type.
	Construct struct {
		Node
		Args []Expr
	}

	// MakeUnion makes a union whose field Index is X, and whose other bytes are zero.
	MakeUnion struct {
		Node
		Index int
		X     Expr
	}

	// Splat fills a vector, matrix or array with X, which has its element type.
	Splat struct {
		Node
		X Expr
	}

	// Convert changes the element type of a scalar, enum, vector or matrix, and keeps its
	// shape. As a place, which only an argument can be, it converts back what is stored.
	Convert struct {
		Node
		X Expr
	}

	// Unary is Sub, Not or Tilde on each component. Not takes bools.
	Unary struct {
		Node
		Op syntax.Kind
		X  Expr
	}

	// Binary is Add to Shr, or Eq to Ge, on each component. X and Y have the same type, also
	// in a shift. Of bools it is only And, Or, Xor, Eq or Ne, and evaluates both.
	Binary struct {
		Node
		Op   syntax.Kind
		X, Y Expr
	}

	// Logical is LogicalAnd or LogicalOr of scalar bools. It evaluates Y only if need be.
	Logical struct {
		Node
		Op   syntax.Kind
		X, Y Expr
	}

	// Cond evaluates Then or Else, by a scalar bool. Its type may be void.
	Cond struct {
		Node
		If, Then, Else Expr
	}

	// Select evaluates all three operands, which have the same shape, and picks by component.
	Select struct {
		Node
		If, Then, Else Expr
	}

	// Assign evaluates the indices of Place, then X, and stores. Its value is X.
	Assign struct {
		Node
		Place, X Expr
	}

	// Update is a compound assignment, ++ or --. It evaluates the indices of Place, evaluates
	// Operand unless that is nil, loads Place, and stores New, in which a Hole stands for either
	// value. Its own value is New or, with Postfix, the one that was loaded.
	Update struct {
		Node
		Place, Operand, New Expr
		Postfix             bool
	}

	// Hole is the Operand of the Update around it, or else the value that it loaded.
	Hole struct {
		Node
		Operand bool
	}

	// Let evaluates Init once, for Body to read as the variable Var, which is never written.
	Let struct {
		Node
		Var        *Var
		Init, Body Expr
	}

	// Seq evaluates First for its effects, and has the value of Then.
	Seq struct {
		Node
		First, Then Expr
	}

	// Wrap makes a value of a dynamic type from X, which is one of its conformers or has
	// another dynamic type.
	Wrap struct {
		Node
		X Expr
	}

	// ByConformer is what For gives for the concrete type that the dynamic X holds.
	ByConformer struct {
		Node
		X   Expr
		For func(concrete *Type) Expr
	}

	// Holds tells whether X, of a dynamic type, holds the concrete type Want.
	Holds struct {
		Node
		X    Expr
		Want *Type
	}

	// Unwrap is the value that X holds, which is known to have the node's type. Of a struct or
	// array, it gives each dynamic part the type that the node's type has there.
	Unwrap struct {
		Node
		X Expr
	}
)
