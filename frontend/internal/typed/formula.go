package typed

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// FormulaOp is the operator of a Formula: one of the constants below, or a syntax.Kind, whose
// arguments are the operands and then their type.
type FormulaOp int64

// The operators of a Formula that are not tokens.
const (
	SizeOf      FormulaOp = -1 - iota // of the type Args[0], in the layout Args[1] if there is one
	AlignOf                           // likewise
	CountOf                           // of the pack Args[0]
	CastTo                            // the value Args[0], of the type Args[1], as the type Args[2]
	Choose                            // the value Args[1] if Args[0] is true, else Args[2]
	ElementOf                         // the element of the scalar, vector or matrix Args[0]
	ShapedAs                          // the shape of Args[0] with the element Args[1]
	Repeated                          // the type Args[0], which the pack element Args[1] ties to an expansion
	FirstOf                           // the first element of the pack Args[0]
	LastOf                            // its last
	TrimFirst                         // the pack without the first
	TrimLast                          // the pack without the last
	PackBranch                        // the type Args[1] if the pack Args[0] is empty, else Args[2]
	Specialized                       // the specialization constant Decl, of the type Args[0]
)

// IsQuery reports whether op takes an end of a pack, or leaves one out.
func (op FormulaOp) IsQuery() bool { return TrimLast <= op && op <= FirstOf }

// Trims reports whether op leaves one out.
func (op FormulaOp) Trims() bool { return op == TrimFirst || op == TrimLast }

// givesValue tells the operators that compute a number from those that compute a type.
func (op FormulaOp) givesValue() bool {
	return !slices.Contains([]FormulaOp{ElementOf, ShapedAs, Repeated, PackBranch}, op)
}

// IsSpecialized reports whether t is a value that specialization constants decide.
func (t *Type) IsSpecialized() bool {
	return t.Kind == Formula && (FormulaOp(t.Int) == Specialized || slices.ContainsFunc(t.Args, (*Type).IsSpecialized))
}

// HasSpecializedLength reports whether t is an array whose own length is such a value.
func (t *Type) HasSpecializedLength() bool {
	return t.Kind == Array && !t.IsUnsized() && t.Args[1].IsSpecialized()
}

// IsToken reports whether op is a syntax.Kind.
func (op FormulaOp) IsToken() bool { return op >= 0 }

func (op FormulaOp) spell(args []*Type) string {
	switch {
	case !op.IsToken():
		names := [...]string{
			"sizeof", "alignof", "countof", "cast", "select", "__Elem", "__Like", "repeated",
			"__first", "__last", "__trimFirst", "__trimLast", "__packBranch",
		}
		return names[SizeOf-op] + "(" + join(args, ", ") + ")"
	case len(args) == 2:
		return syntax.Kind(op).String() + args[0].String()
	}
	return "(" + join(args[:2], " "+syntax.Kind(op).String()+" ") + ")"
}
