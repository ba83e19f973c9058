package syntax

import "github.com/slir-lang/slir/ir"

var binaryOps = [...]ir.Op{
	Add: ir.OpAdd, Sub: ir.OpSub, Mul: ir.OpMul, Div: ir.OpDiv, Rem: ir.OpRem,
	And: ir.OpAnd, Or: ir.OpOr, Xor: ir.OpXor, Shl: ir.OpShl, Shr: ir.OpShr,
	LogicalAnd: ir.OpAnd, LogicalOr: ir.OpOr,
	Eq: ir.OpEq, Ne: ir.OpNe, Lt: ir.OpLt, Le: ir.OpLe, Gt: ir.OpGt, Ge: ir.OpGe,
}

// Op returns the op that a binary operator applies to each component.
func (k Kind) Op() ir.Op { return binaryOps[k] }

// ShiftOut returns what is left of x once a shift has moved all its bits out, as slangc folds it.
func (k Kind) ShiftOut(s ir.Scalar, x ir.Bits) ir.Bits {
	if k == Shr && s.IsSigned() && s.Int(x) < 0 {
		return s.FromInt(-1)
	}
	return 0
}

// IsComparison reports whether k is one of == != < <= > >=.
func (k Kind) IsComparison() bool { return Eq <= k && k <= Ge }

// IsShift reports whether k is << or >>.
func (k Kind) IsShift() bool { return k == Shl || k == Shr }

// IsBitwise reports whether k is &, | or ^.
func (k Kind) IsBitwise() bool { return k == And || k == Or || k == Xor }

// IsLogical reports whether k is && or ||.
func (k Kind) IsLogical() bool { return k == LogicalAnd || k == LogicalOr }
