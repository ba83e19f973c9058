package llvm

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// Traits are what is known of a number in every lane, idle ones included. They spare tests.
type traits struct {
	// unused is how much of the range of a 32-bit integer, as an unsigned one, it never reaches.
	unused uint32
	// opaque says that LLVM cannot work a float out, since it depends on a buffer.
	opaque bool
	// quiet says that a float is no signalling NaN.
	quiet bool
	// gathered says that it depends on a load that differs between lanes.
	gathered bool
}

// findTraits returns those of each value, by ID. It knows nothing of what leaves a construct.
func (e *emitter) findTraits() {
	e.traits = make([]traits, e.source.NumIDs())
	if e.source == e.main {
		e.traits[e.main.Params[laneParam].ID].unused = math.MaxUint32 - uint32(e.gangs*e.Width-1)
	}
	e.source.Walk(func(v *ir.Value) {
		t := &e.traits[v.ID]
		isFloatMath := v.Op.Is(ir.Elementwise) && v.Type.Scalar.IsFloat()
		for _, arg := range v.Args {
			t.opaque = t.opaque || e.traits[arg.ID].opaque && (isFloatMath || v.Op == ir.OpExtract)
			t.gathered = t.gathered || e.traits[arg.ID].gathered
		}
		switch {
		case v.Op == ir.OpLoad:
			t.opaque, t.gathered = v.Args[0].Type.Space.IsBuffer(), !e.lanes.IsUniform(v)
		case v.Type.Kind != ir.Number:
		case v.Type.Scalar == ir.F32:
			t.quiet = e.makesQuiet(v)
		case isWord(v) && len(v.Args) > 0:
			t.unused = math.MaxUint32 - uint32(min(e.bound(v), math.MaxUint32))
		}
	})
}

// most returns the greatest that a 32-bit integer can be, as an unsigned one.
func (e *emitter) most(v *ir.Value) uint64 {
	if v.Op == ir.OpConst {
		return v.Imm
	}
	return uint64(math.MaxUint32 - e.traits[v.ID].unused)
}

// bound works most out from the operands. Its result is past 32 bits if v may wrap.
func (e *emitter) bound(v *ir.Value) uint64 {
	const unknown = math.MaxUint32
	first, last := v.Args[0], v.Args[len(v.Args)-1]
	if v.Op == ir.OpSelect {
		first = v.Args[1]
	}
	if !isWord(first) || first.Type.Kind != ir.Number {
		return unknown
	}
	x, y := e.most(first), e.most(last)
	signless := v.Type.Scalar == ir.U32 || max(x, y) <= math.MaxInt32
	byConstant := last.Op == ir.OpConst && y != 0 && signless
	switch op := v.Op; {
	case op == ir.OpConvert, op == ir.OpBitcast, op == ir.OpNonUniform:
		return x
	case op == ir.OpAdd, op == ir.OpOr, op == ir.OpXor:
		return x + y
	case op == ir.OpMul:
		return x * y
	case op == ir.OpAnd, op == ir.OpMin && signless:
		return min(x, y)
	case op == ir.OpSelect, op == ir.OpMax && signless:
		return max(x, y)
	case op == ir.OpMax && min(x, y) <= math.MaxInt32: // no negative number wins
		return math.MaxInt32
	case op == ir.OpShl && byConstant:
		return x << (y & 31)
	case op == ir.OpShr && byConstant:
		return x >> (y & 31)
	case op == ir.OpDiv && byConstant:
		return x / y
	case op == ir.OpRem && byConstant:
		return y - 1
	}
	return unknown
}

func (e *emitter) isQuiet(v *ir.Value) bool {
	if v.Op == ir.OpConst {
		return !math.IsNaN(ir.F32.Float(v.Bits(0)))
	}
	return e.traits[v.ID].quiet
}

// makesQuiet works isQuiet out from the operands. All arithmetic quiets a NaN, unless LLVM drops it, as in x * 1.
func (e *emitter) makesQuiet(v *ir.Value) bool {
	switch v.Op {
	case ir.OpSqrt, ir.OpRsqrt, ir.OpConvert:
		return v.Op != ir.OpConvert || !v.Args[0].Type.Scalar.IsFloat()
	case ir.OpNeg, ir.OpAbs:
		return e.isQuiet(v.Args[0])
	case ir.OpMin, ir.OpMax, ir.OpSelect:
		return e.isQuiet(v.Args[len(v.Args)-2]) && e.isQuiet(v.Args[len(v.Args)-1])
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv:
		x, y := v.Args[0], v.Args[1]
		return (e.isQuiet(x) || e.changes(y)) && (e.isQuiet(y) || e.changes(x))
	}
	return false
}

// changes reports whether LLVM cannot take an operand for 0 or 1.
func (e *emitter) changes(v *ir.Value) bool {
	if v.Op != ir.OpConst {
		return e.traits[v.ID].opaque
	}
	size := math.Abs(ir.F32.Float(v.Bits(0)))
	return size != 0 && size != 1
}
