package interp

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// An evaluation computes one lane of an op, of any width.
type evaluation = func(x, y, z ir.Bits) ir.Bits

// evaluator returns the op table's evaluation, or a shorter way to it for a common 64-bit op.
func evaluator(op ir.Op, t ir.Scalar) evaluation {
	if t.Size() == 8 && int(op) < len(wideEvaluations) {
		direct := wideEvaluations[op].integers
		if t == ir.F64 {
			direct = wideEvaluations[op].doubles
		}
		if direct != nil {
			return direct
		}
	}
	if op == ir.OpAdd && (t == ir.I32 || t == ir.U32) { // what waves and atomics mostly do
		return func(x, y, _ ir.Bits) ir.Bits { return ir.Bits(uint32(x + y)) }
	}
	eval := op.Info().Eval
	return func(x, y, z ir.Bits) ir.Bits {
		result, _ := eval(t, x, y, z)
		return result
	}
}

func double(x ir.Bits) float64     { return math.Float64frombits(uint64(x)) }
func doubleBits(f float64) ir.Bits { return ir.Bits(math.Float64bits(f)) }

var wideEvaluations = [...]struct{ doubles, integers evaluation }{
	ir.OpAdd: {
		func(x, y, _ ir.Bits) ir.Bits { return doubleBits(double(x) + double(y)) },
		func(x, y, _ ir.Bits) ir.Bits { return x + y },
	},
	ir.OpSub: {
		func(x, y, _ ir.Bits) ir.Bits { return doubleBits(double(x) - double(y)) },
		func(x, y, _ ir.Bits) ir.Bits { return x - y },
	},
	ir.OpMul: {
		func(x, y, _ ir.Bits) ir.Bits { return doubleBits(double(x) * double(y)) },
		func(x, y, _ ir.Bits) ir.Bits { return x * y },
	},
	ir.OpDiv: {doubles: func(x, y, _ ir.Bits) ir.Bits { return doubleBits(double(x) / double(y)) }},
	ir.OpAnd: {integers: func(x, y, _ ir.Bits) ir.Bits { return x & y }},
	ir.OpOr:  {integers: func(x, y, _ ir.Bits) ir.Bits { return x | y }},
	ir.OpXor: {integers: func(x, y, _ ir.Bits) ir.Bits { return x ^ y }},
	ir.OpLt:  {doubles: func(x, y, _ ir.Bits) ir.Bits { return ir.FromBool(double(x) < double(y)) }},
	ir.OpLe:  {doubles: func(x, y, _ ir.Bits) ir.Bits { return ir.FromBool(double(x) <= double(y)) }},
	ir.OpGt:  {doubles: func(x, y, _ ir.Bits) ir.Bits { return ir.FromBool(double(x) > double(y)) }},
	ir.OpGe:  {doubles: func(x, y, _ ir.Bits) ir.Bits { return ir.FromBool(double(x) >= double(y)) }},
}

func (g *gang) computeWide(in *instr) {
	on, varying := firstLane[:], lane(0)
	for _, s := range in.src {
		varying |= g.regs[s].mask
	}
	var from [6]*row
	for i, s := range in.src {
		from[i] = g.regs[s].row
		if varying != 0 {
			on, from[i] = g.active.lanes(), g.regs[s].spread(g.width)
		}
	}
	// The low word is written last, so a result of one word needs no case of its own.
	low, high, eval := g.regs[in.dst[0]].row, g.regs[in.dst[len(in.dst)-1]].row, in.eval
	for _, l := range on {
		l &= laneMask
		join := func(i int) ir.Bits { return ir.Bits(from[i][l]) | ir.Bits(from[i+1][l])<<32 }
		result := eval(join(0), join(2), join(4))
		high[l], low[l] = uint32(result>>32), uint32(result)
	}
	for _, d := range in.dst {
		if r := &g.regs[d]; varying == 0 {
			r.overwrite(r.row[0])
		} else {
			r.fresh()
		}
	}
}

// pair reads a number from the first two of regs.
func (g *gang) pair(regs []reg, l lane) ir.Bits {
	return ir.Bits(g.regs[regs[0]].at(l)) | ir.Bits(g.regs[regs[1]].at(l))<<32
}

// setPair writes a number to one register, or two.
func (g *gang) setPair(regs []reg, l lane, x ir.Bits) {
	for i, r := range regs {
		g.regs[r].fresh()[l&laneMask] = uint32(x >> (32 * i))
	}
}
