// Package constant does the front end's arithmetic on scalars that are known at compile time.
//
// Every operation is the Eval of the IR's op table, so a constant that the checker folds has the
// value that running code would compute. A number without a suffix is an Exact, which keeps 64 bits
// until its use gives it a type.
package constant

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Binary returns x op y. It reports false where that is undefined, as a division by zero is.
func Binary(op syntax.Kind, s ir.Scalar, x, y ir.Bits) (ir.Bits, bool) {
	return op.Op().Info().Eval(s, x, y, 0)
}

// Unary returns -x, !x or ~x.
func Unary(op syntax.Kind, s ir.Scalar, x ir.Bits) ir.Bits {
	if op != syntax.Sub {
		return x ^ s.Ones()
	}
	bits, _ := ir.OpNeg.Info().Eval(s, x, 0, 0)
	return bits
}

// Convert returns k as another scalar. A literal is converted from its exact value.
func Convert(k *typed.Const, to ir.Scalar) ir.Bits {
	if k.Literal {
		return ExactOf(k).As(to)
	}
	bits, _ := ir.Convert(k.T.Scalar, to, k.Bits)
	return bits
}

// Int returns the value of an integer, bool or enum. It reports false for a float.
func Int(k *typed.Const) (int64, bool) {
	switch {
	case k.T.Scalar.IsFloat():
		return 0, false
	case k.Literal:
		return int64(k.Exact), true
	}
	return k.T.Scalar.Int(k.Bits), true
}

// OfValue returns a generic value, such as the 3 in Box<3>, as a scalar.
func OfValue(value *typed.Type, s ir.Scalar) ir.Bits { return Exact{ir.I64, ir.Bits(value.Int)}.As(s) }

// Formula applies a cast or an operator to generic values. The last of args is the type to compute
// in, so that N + 1 wraps around as it would in running code.
func Formula(op typed.FormulaOp, args []*typed.Type) int64 {
	operands, s := args[:len(args)-1], args[len(args)-1].Scalar
	if op == typed.CastTo {
		value, from := operands[0], operands[1].Scalar
		bits, _ := ir.Convert(from, s, OfValue(value, from))
		return s.Int(bits)
	}
	token := syntax.Kind(op)
	if len(operands) == 1 {
		return s.Int(Unary(token, s, OfValue(operands[0], s)))
	}
	bits, _ := Binary(token, s, OfValue(operands[0], s), OfValue(operands[1], s))
	if token.IsComparison() {
		return ir.Bool.Int(bits)
	}
	return s.Int(bits)
}
