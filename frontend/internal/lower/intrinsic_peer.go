package lower

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// peerOps holds the instructions of slangc's IR that __intrinsic_op may name, with the op that each is.
var peerOps = [...]struct {
	name string
	op   ir.Op
}{
	{"add", ir.OpAdd}, {"sub", ir.OpSub}, {"mul", ir.OpMul}, {"div", ir.OpDiv}, {"irem", ir.OpRem}, {"frem", ir.OpRem},
	{"neg", ir.OpNeg}, {"shl", ir.OpShl}, {"shr", ir.OpShr}, {"dot", ir.OpDot},
	{"and", ir.OpAnd}, {"or", ir.OpOr}, {"xor", ir.OpXor}, {"bitnot", ir.OpNot},
	{"logicalAnd", ir.OpAnd}, {"logicalOr", ir.OpOr}, {"not", ir.OpNot},
	{"cmpEQ", ir.OpEq}, {"cmpNE", ir.OpNe}, {"cmpLT", ir.OpLt}, {"cmpLE", ir.OpLe}, {"cmpGT", ir.OpGt},
	{"cmpGE", ir.OpGe},
	{"intCast", ir.OpConvert}, {"floatCast", ir.OpConvert}, {"castIntToFloat", ir.OpConvert},
	{"castFloatToInt", ir.OpConvert}, {"bitCast", ir.OpBitcast},
	{"select", ir.OpSelect}, {"MakeVectorFromScalar", ir.OpSplat},
	{"makeVector", ir.OpConstruct}, {"makeArray", ir.OpConstruct}, {"makeStruct", ir.OpConstruct},
}

// peerOp returns the result of a function that is one of those, or nil. Without a name of its own,
// __intrinsic_op takes the function's.
func (b *body) peerOp(f *typed.Func) *ir.Value {
	a := f.Attrs.Find(typed.AttrIntrinsicOp)
	if a == nil || len(b.Func.Params) == 0 {
		return nil
	}
	for _, row := range peerOps {
		if row.name == cmp.Or(a.Text(), f.Name) {
			return b.applyIfFits(row.op, b.typeOf(f.Result), b.Func.Params)
		}
	}
	return nil
}

// applyIfFits returns an op on some operands, or nil if it cannot make a t of them.
func (b *body) applyIfFits(op ir.Op, t *ir.Type, args []*ir.Value) *ir.Value {
	allAre := func(t *ir.Type, args []*ir.Value) bool {
		return !slices.ContainsFunc(args, func(x *ir.Value) bool { return x.Type != t })
	}
	sig, first := op.Info().Sig, args[0].Type
	var fits bool
	switch op {
	case ir.OpConvert:
		fits = first.IsNumeric() && t.IsNumeric() && first.Lanes() == t.Lanes()
	case ir.OpBitcast:
		fits = ir.CanBitcast(first, t)
	case ir.OpSelect:
		isCondition := first == b.Number(ir.Bool) || first == b.Vector(ir.Bool, t.Lanes())
		fits = isCondition && allAre(t, args[1:])
	case ir.OpSplat:
		fits = t.Kind == ir.Vector && first == t.Elem
	case ir.OpConstruct:
		fits = t.Kind != ir.Union && len(args) == t.NumParts()
		for i, x := range args {
			fits = fits && x.Type == t.Part(i)
		}
	default:
		hasShape := first.Kind == ir.Vector || first.Kind == ir.Number && op != ir.OpDot
		fits = hasShape && sig.Elem.Has(first.Scalar) && allAre(first, args) && t == b.ResultType(op, first)
	}
	if !fits || sig.Args != ir.Variadic && sig.Args != len(args) {
		return nil
	}
	return b.Emit(op, t, args...)
}
