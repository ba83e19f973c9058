package typed

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// Kind is the kind of a Type.
type Kind uint8

// The kinds of type. A generic value argument, such as the 3 in vector<float, 3>, is a Type
// too, so that one substitution and one inference serve both.
const (
	Invalid   Kind = iota // its error has been reported
	Void                  //
	Scalar                // see Type.Scalar
	Vector                // Args: element, length (which may be 1)
	Matrix                // Args: element, rows, columns; m[i] is a row. Int marks a vector of vectors
	Array                 // Args: element, and length unless it is unsized
	Enum                  // stored as its Type.Scalar
	Struct                // a struct, class or union, with its generic arguments
	Interface             // as the type of a value, any of its conformers
	All                   // the conjunction of the interfaces in Args
	Assoc                 // an associated type or constant; Args: those of its interface, the conformer, and its own
	Pack                  // Args in a row; as the type of a value it is laid out as a struct
	String                // of string literals
	Value                 // the generic argument Int

	// The other kinds occur only inside the checker.

	Param     // a generic parameter
	Formula   // the operator Int applied to Args, some of which depend on a parameter
	Expansion // the pattern Args[0], once for each element of the packs in it
	Each      // the current element of the pack Args[0]
	Function  // functype: Args are the result and the parameters
	// Qualified is Args[0] with the modifiers in Int. No value has such a type: it is what a
	// typedef names, or a generic argument of a struct.
	Qualified
)

// A Type is interned: two types are the same if their pointers are equal.
type Type struct {
	Kind    Kind
	Scalar  ir.Scalar // of a Scalar or Enum, and of the elements of a Vector or Matrix of those
	Generic bool      // it mentions a generic parameter
	Size    int32     // the number of types that spell it, which the checker bounds
	Decl    *TypeDecl // of an Enum, Struct, Interface, Assoc or Param
	// Args of a declared type begin with those of the declarations around it.
	Args []*Type
	// Int depends on the kind: the number of a Value, the Precision of a Scalar, the FormulaOp of a
	// Formula, the syntax.Modifiers of a Qualified type, and 1 in a Matrix that is a vector of vectors.
	Int int64
}

// Elem returns the element type of a vector, matrix or array.
func (t *Type) Elem() *Type { return t.Args[0] }

// Len returns the length of a vector or array, or the rows of a matrix. It is -1 for an
// unsized array.
func (t *Type) Len() int {
	if len(t.Args) < 2 {
		return -1
	}
	return int(t.Args[1].Int)
}

// Cols returns the number of columns of a matrix.
func (t *Type) Cols() int { return int(t.Args[2].Int) }

// Components returns the number of scalars in a vector or matrix, and 1 for any other type.
func (t *Type) Components() int {
	switch t.Kind {
	case Vector:
		return t.Len()
	case Matrix:
		return t.Len() * t.Cols()
	}
	return 1
}

// Conformer returns the type that the associated type t belongs to.
func (t *Type) Conformer() *Type { return t.Args[t.Decl.Inherited-1] }

// IsUnion reports whether the fields of t share their storage.
func (t *Type) IsUnion() bool { return t.Kind == Struct && t.Decl.Union }

// IsDynamic reports whether a value of t holds one of several types, and a tag that tells
// which: t is an interface, a conjunction of them, or an associated type of either.
func (t *Type) IsDynamic() bool {
	if t.Kind == Assoc {
		return t.Conformer().IsDynamic()
	}
	return t.Kind == Interface || t.Kind == All
}

// String spells t as the source would.
func (t *Type) String() string {
	switch t.Kind {
	case Void:
		return "void"
	case Scalar:
		if p := t.Precision(); p != Full {
			return precisions[p].name
		}
		return ScalarName(t.Scalar)
	case Vector, Matrix:
		return t.shapeString()
	case Array:
		return t.arrayString()
	case Enum, Struct, Interface, Param:
		if t.Is(Texture) {
			return t.textureString()
		}
		if t.IsPointer() || t.Is(WrappedPointer) {
			return t.pointerString()
		}
		return t.Decl.spell(t.Args)
	case All:
		return join(t.Args, " & ")
	case Assoc:
		name := t.Conformer().String() + "." + t.Decl.Name
		if own := t.Args[t.Decl.Inherited:]; len(own) > 0 {
			name += "<" + join(own, ", ") + ">"
		}
		return name
	case Pack:
		return join(t.Args, ", ")
	case String:
		return "string"
	case Value:
		return strconv.FormatInt(t.Int, 10)
	case Formula:
		if FormulaOp(t.Int) == Specialized {
			return t.Decl.Name
		}
		return FormulaOp(t.Int).spell(t.Args)
	case Expansion:
		return "expand " + t.Args[0].String()
	case Each:
		return "each " + t.Args[0].String()
	case Qualified:
		return syntax.Modifiers(t.Int).String() + " " + t.Args[0].String()
	case Function:
		return "functype(" + join(t.Args[1:], ", ") + ") -> " + t.Args[0].String()
	}
	return "invalid type"
}

func (t *Type) shapeString() string {
	switch {
	case !t.Generic && t.Elem().Kind == Scalar:
		return t.Elem().String() + join(t.Args[1:], "x")
	case t.Kind == Vector:
		return "vector<" + join(t.Args, ", ") + ">"
	}
	return "matrix<" + join(t.Args, ", ") + ">"
}

func (t *Type) arrayString() string {
	lengths := ""
	for ; t.Kind == Array; t = t.Elem() {
		lengths += "[" + join(t.Args[1:], "") + "]"
	}
	return t.String() + lengths
}

func join(types []*Type, sep string) string {
	words := make([]string, len(types))
	for i, t := range types {
		words[i] = t.String()
	}
	return strings.Join(words, sep)
}

// ScalarName returns the name of a scalar type in the source languages.
func ScalarName(s ir.Scalar) string {
	return [...]string{
		ir.Bool: "bool", ir.I8: "int8_t", ir.I16: "int16_t", ir.I32: "int", ir.I64: "int64_t",
		ir.U8: "uint8_t", ir.U16: "uint16_t", ir.U32: "uint", ir.U64: "uint64_t",
		ir.F16: "half", ir.F32: "float", ir.F64: "double",
	}[s]
}
