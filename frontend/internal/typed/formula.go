package typed

import "github.com/slir-lang/slir/frontend/internal/syntax"

// FormulaOp is the operator of a Formula: a syntax.Kind, or one of the constants below.
type FormulaOp int64

// The operators of a Formula that are not tokens.
const (
	SizeOf    FormulaOp = -1 - iota // of the type Args[0]
	AlignOf                         // of the type Args[0]
	CountOf                         // of the pack Args[0]
	CastTo                          // the value Args[1] as the type Args[0]
	ElementOf                       // the element of the scalar, vector or matrix Args[0]
	ShapedAs                        // the shape of Args[0] with the element Args[1]
	Repeated                        // the type Args[0], which the pack element Args[1] ties to an expansion
)

func (op FormulaOp) spell(args []*Type) string {
	switch {
	case op < 0:
		return [...]string{"sizeof", "alignof", "countof", "cast", "__Elem", "__Like", "repeated"}[-1-op] + "(" + join(args, ", ") + ")"
	case len(args) == 1:
		return syntax.Kind(op).String() + args[0].String()
	}
	return "(" + join(args, " "+syntax.Kind(op).String()+" ") + ")"
}
