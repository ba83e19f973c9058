package syntax

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
)

// Modifiers is a set of the keywords that may come before a declaration.
type Modifiers uint64

// The modifiers. inout is In|Out. #pragma pack_matrix arrives as RowMajor or ColumnMajor,
// with FromPragma.
const (
	In Modifiers = 1 << iota
	Out
	Ref
	ConstRef
	Const
	Let
	Constexpr
	Static
	Uniform
	Extern
	Export
	Exported
	Inline
	Volatile
	GroupShared
	Shared
	GloballyCoherent
	ReadOnly
	WriteOnly
	// Ordered makes a writable resource a rasterizer-ordered view.
	Ordered
	Precise
	RowMajor
	ColumnMajor
	FromPragma
	Unorm
	Snorm
	Linear
	NoInterpolation
	NoPerspective
	Centroid
	Sample
	Public
	Internal
	Private
	Protected
	Override
	Dyn
	Some
	NoDiff
	Prefix
	Postfix
	Point
	Line
	Triangle
	LineAdj
	TriangleAdj
	Vertices
	Indices
	Primitives
	Payload
	// GlobalParam marks the extern struct or constant that type_param or __generic_value_param declares.
	GlobalParam
	// OnDemand marks a function that is checked only if something calls it.
	OnDemand
)

// The modifiers of a geometry stage's input, and of a mesh stage's outputs.
const (
	InputPrimitives = Point | Line | Triangle | LineAdj | TriangleAdj
	MeshOutputs     = Vertices | Indices | Primitives
)

var modifierNames = [...]string{
	"in", "out", "__ref", "__constref", "const", "let", "constexpr", "static", "uniform", "extern", "export",
	"__exported", "inline", "volatile", "groupshared", "shared", "globallycoherent", "readonly", "writeonly",
	"__ordered", "precise",
	"row_major",
	"column_major", "#pragma pack_matrix", "unorm", "snorm", "linear", "nointerpolation", "noperspective", "centroid",
	"sample", "public", "internal", "private", "protected", "override", "dyn", "some", "no_diff", "__prefix",
	"__postfix", "point", "line", "triangle", "lineadj", "triangleadj",
	"vertices", "indices", "primitives", "payload",
	"global parameter", "on demand",
}

// ModifierNamed returns the modifier that word spells, or 0.
func ModifierNamed(word string) Modifiers {
	if i := slices.Index(modifierNames[:], word); i >= 0 {
		return 1 << i
	}
	return 0
}

// Has reports whether m holds one of the modifiers in set.
func (m Modifiers) Has(set Modifiers) bool { return m&set != 0 }

func (m Modifiers) String() string {
	var words []string
	for ; m != 0; m &= m - 1 {
		words = append(words, modifierNames[bits.TrailingZeros64(uint64(m))])
	}
	return strings.Join(words, " ")
}

// An Attribute is [Name(Args)] or [[Name(Args)]]. A scope is joined with "::", as in
// "vk::binding", and layout(...) qualifiers arrive as the attributes of the same meaning.
type Attribute struct {
	At   diag.Pos
	Name string
	Args []Expr
}

// A Semantic follows a colon: SV_Position, register(t0, space1), packoffset(c1.y).
type Semantic struct {
	At   diag.Pos
	Name string
	Args []string // each without white space: "t0", "space1", "c1.y"
}
