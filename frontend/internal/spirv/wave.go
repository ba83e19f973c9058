package spirv

import (
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// wave translates an instruction that looks at other invocations.
func (f *function) wave(in *instruction) bool {
	switch in.op {
	case spv.OpIsHelperInvocationEXT:
		f.define(in, f.Op(ir.OpIsHelper))
	case spv.OpGroupNonUniformQuadAllKHR:
		f.expand(in, in.args, acrossQuad(ir.OpAnd))
	case spv.OpGroupNonUniformQuadAnyKHR:
		f.expand(in, in.args, acrossQuad(ir.OpOr))
	default:
		isOfWaves := spv.OpGroupNonUniformElect <= in.op && in.op <= spv.OpGroupNonUniformQuadSwap
		if !isOfWaves && in.op != spv.OpGroupNonUniformRotateKHR {
			return false
		}
		f.need(f.literal(in.args[0]) == spv.ScopeSubgroup, "Vulkan has this only for the scope Subgroup")
		f.acrossLanes(in, in.args[1:])
	}
	return true
}

func (f *function) acrossLanes(in *instruction, args []word) {
	for op, row := range spelling.WaveOps {
		if row.Op == in.op || ir.Op(op) == ir.OpWaveRead && in.op == spv.OpGroupNonUniformBroadcast {
			values := f.values(args)
			if len(values) > 1 {
				values[1] = f.unsigned(values[1])
			}
			f.define(in, f.Emit(ir.Op(op), f.resultType(in), values...))
			return
		}
	}
	switch in.op {
	case spv.OpGroupNonUniformAllEqual:
		equal := f.Op(ir.OpWaveAllEqual, f.numeric(args[0]))
		if equal.Type.Kind == ir.Vector {
			equal = f.Op(ir.OpAll, equal)
		}
		f.define(in, equal)
	case spv.OpGroupNonUniformQuadSwap:
		f.define(in, f.EmitImm(ir.OpQuadSwap, f.resultType(in), uint64(f.literal(args[1])), f.value(args[0])))
	case spv.OpGroupNonUniformBallotBitCount:
		f.expand(in, args[1:2], countLanes(args[0]))
	default:
		if formula := laneFormula(in.op); formula != nil {
			f.expand(in, args, formula)
		} else {
			f.reduction(in, args[0], args[1:])
		}
	}
}

// laneFormula returns the formula of an instruction on ballots, or of one that picks a lane, or nil.
func laneFormula(op spv.Op) formula {
	shuffle := func(step ir.Op) formula {
		return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
			return f.Op(ir.OpWaveRead, args[0], f.Op(step, f.Op(ir.OpLaneIndex), f.unsigned(args[1])))
		}
	}
	switch op {
	case spv.OpGroupNonUniformShuffleXor:
		return shuffle(ir.OpXor)
	case spv.OpGroupNonUniformShuffleUp:
		return shuffle(ir.OpSub)
	case spv.OpGroupNonUniformShuffleDown:
		return shuffle(ir.OpAdd)
	case spv.OpGroupNonUniformRotateKHR:
		return (*function).rotate
	case spv.OpGroupNonUniformInverseBallot:
		return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
			return f.hasLane(args[0], f.Op(ir.OpLaneIndex))
		}
	case spv.OpGroupNonUniformBallotBitExtract:
		return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
			return f.hasLane(args[0], f.unsigned(args[1]))
		}
	case spv.OpGroupNonUniformBallotFindLSB:
		return findLane(ir.OpFirstBitLow, 3, 2, 1, 0)
	case spv.OpGroupNonUniformBallotFindMSB:
		return findLane(ir.OpFirstBitHigh, 0, 1, 2, 3)
	}
	return nil
}

func (f *function) rotate(_ *ir.Type, args []*ir.Value) *ir.Value {
	lane, size := f.Op(ir.OpLaneIndex), f.Op(ir.OpLaneCount)
	if len(args) > 2 {
		size = f.unsigned(args[2])
	}
	within := f.Op(ir.OpSub, size, f.Uint(1))
	first := f.Op(ir.OpAnd, lane, f.Op(ir.OpNot, within))
	moved := f.Op(ir.OpAnd, f.Op(ir.OpAdd, lane, f.unsigned(args[1])), within)
	return f.Op(ir.OpWaveRead, args[0], f.Op(ir.OpOr, first, moved))
}

func acrossQuad(combine ir.Op) formula {
	return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		x := args[0]
		for _, direction := range [...]ir.Direction{ir.AcrossX, ir.AcrossY} {
			x = f.Op(combine, x, f.EmitImm(ir.OpQuadSwap, x.Type, uint64(direction), x))
		}
		return x
	}
}

const laneBits = 32 // in each word of a ballot

func (f *function) ballotType() *ir.Type { return f.Vector(ir.U32, 4) }

// lanesBelow returns the ballot of the lanes below n.
func (f *function) lanesBelow(n *ir.Value) *ir.Value {
	starts := f.Assemble(f.ballotType(), func(i int) *ir.Value { return f.Uint(i * laneBits) })
	return f.lowBits(f.Op(ir.OpSub, f.Op(ir.OpMax, f.Splat(n, 4), starts), starts))
}

// laneMask returns a built-in such as SubgroupLtMask.
func (f *function) laneMask(builtin word) *ir.Value {
	lane := f.Op(ir.OpLaneIndex)
	next := f.Op(ir.OpAdd, lane, f.Uint(1))
	between := func(first, end *ir.Value) *ir.Value { return f.Op(ir.OpXor, f.lanesBelow(first), f.lanesBelow(end)) }
	switch builtin {
	case spv.BuiltInSubgroupEqMask:
		return between(lane, next)
	case spv.BuiltInSubgroupGeMask:
		return between(lane, f.Op(ir.OpLaneCount))
	case spv.BuiltInSubgroupGtMask:
		return between(next, f.Op(ir.OpLaneCount))
	case spv.BuiltInSubgroupLeMask:
		return f.lanesBelow(next)
	}
	return f.lanesBelow(lane)
}

func (f *function) hasLane(ballot, lane *ir.Value) *ir.Value {
	bits := f.Op(ir.OpIndex, f.as(ballot, f.ballotType()), f.Op(ir.OpDiv, lane, f.Uint(laneBits)))
	return f.Op(ir.OpNe, f.Op(ir.OpAnd, f.shift(ir.OpShr, bits, lane), f.Uint(1)), f.Uint(0))
}

// endOf returns the first lane that an operation across the wave leaves out, of those from 0 on.
func (f *function) endOf(operation word) *ir.Value {
	switch operation {
	case spv.GroupOperationInclusiveScan:
		return f.Op(ir.OpAdd, f.Op(ir.OpLaneIndex), f.Uint(1))
	case spv.GroupOperationExclusiveScan:
		return f.Op(ir.OpLaneIndex)
	case spv.GroupOperationReduce, spv.GroupOperationClusteredReduce:
		return f.Op(ir.OpLaneCount)
	}
	f.unsupported("the group operation %s", nameOf(spv.KindGroupOperation, operation))
	return nil
}

func countLanes(operation word) formula {
	return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		counted := f.Op(ir.OpAnd, f.as(args[0], f.ballotType()), f.lanesBelow(f.endOf(operation)))
		return f.Op(ir.OpDot, f.Op(ir.OpCountBits, counted), f.ConstInt(f.ballotType(), 1))
	}
}

// findLane looks for a bit in each word of a ballot. The last word in the order that has one wins.
func findLane(find ir.Op, order ...int) formula {
	return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		ballot := f.Op(ir.OpAnd, f.as(args[0], f.ballotType()), f.lanesBelow(f.Op(ir.OpLaneCount)))
		lane := f.Uint(-1)
		for _, i := range order {
			bits := f.Extract(ballot, i)
			lane = f.Select(f.Op(ir.OpNe, bits, f.Uint(0)), f.Op(ir.OpAdd, f.Op(find, bits), f.Uint(i*laneBits)), lane)
		}
		return lane
	}
}

// findCombine returns what an instruction of a table of atomics or reductions does. Its classes are none if the
// table lacks it.
func findCombine(table []spelling.Opcodes, op spv.Op) (ir.Combine, classes) {
	for combine := range table {
		if set := classesOf(table[combine][:], op); set != 0 {
			return ir.Combine(combine), set
		}
	}
	return 0, 0
}

// reduction translates an instruction that combines a value across lanes. Its operands may end in the
// size of a cluster.
func (f *function) reduction(in *instruction, operation word, operands []id) {
	const toBitwise = spv.OpGroupNonUniformLogicalAnd - spv.OpGroupNonUniformBitwiseAnd
	x, op := f.numeric(operands[0]), in.op
	isLogical := op >= spv.OpGroupNonUniformLogicalAnd
	if isLogical {
		op -= toBitwise
	}
	combine, set := findCombine(spelling.Reductions[:], op)
	hasPrefix := combine <= ir.CombineMul
	compute := func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		if isLogical {
			x = f.Convert(x, ir.U32)
		}
		x = f.inClass(x, set.class(x.Type.Scalar))
		switch {
		case operation == spv.GroupOperationReduce:
			x = f.EmitImm(ir.OpWaveReduce, x.Type, uint64(combine), x)
		case operation == spv.GroupOperationExclusiveScan && hasPrefix:
			x = f.EmitImm(ir.OpWavePrefix, x.Type, uint64(combine), x)
		case operation == spv.GroupOperationInclusiveScan && hasPrefix:
			x = f.Op(combine.Op(), f.EmitImm(ir.OpWavePrefix, x.Type, uint64(combine), x), x)
		default:
			x = f.laneByLane(combine, operation, x, args[1:])
		}
		if isLogical {
			return f.Convert(x, ir.Bool)
		}
		return x
	}
	isOneOp := operation == spv.GroupOperationReduce || operation == spv.GroupOperationExclusiveScan && hasPrefix
	if isOneOp && !isLogical {
		f.define(in, compute(f, nil, nil))
	} else {
		f.expand(in, operands, compute)
	}
}

// laneByLane combines x over the active lanes that an operation takes in, in a loop that the whole wave runs.
func (f *function) laneByLane(combine ir.Combine, operation word, x *ir.Value, cluster []*ir.Value) *ir.Value {
	first, end := f.Uint(0), f.endOf(operation)
	if operation == spv.GroupOperationClusteredReduce {
		f.need(len(cluster) > 0, "an operand is missing")
		size := f.unsigned(cluster[0])
		first = f.Op(ir.OpAnd, f.Op(ir.OpLaneIndex), f.Op(ir.OpNeg, size))
		end = f.Op(ir.OpAdd, first, size)
	}
	active, total := f.Emit(ir.OpWaveBallot, f.ballotType(), f.Bool(true)), f.Var("total", x.Type)
	f.Store(total, f.Const(x.Type, identity(combine, x.Type.Scalar)))
	f.Count(f.Op(ir.OpLaneCount), func(lane *ir.Value) {
		f.If(f.hasLane(active, lane), func() {
			before := f.Load(total)
			after := f.Op(combine.Op(), before, f.Op(ir.OpWaveRead, x, lane))
			f.Store(total,
				f.Select(f.Op(ir.OpAnd, f.Op(ir.OpGe, lane, first), f.Op(ir.OpLt, lane, end)), after, before))
		}, nil)
	})
	return f.Load(total)
}

// identity returns the number that changes nothing when it is combined with another.
func identity(combine ir.Combine, s ir.Scalar) ir.Bits {
	from := func(x float64) ir.Bits {
		bits, _ := ir.Convert(ir.F64, s, ir.F64.FromFloat(x)) // which saturates
		return bits
	}
	switch combine {
	case ir.CombineMul:
		return from(1)
	case ir.CombineMin:
		return from(math.Inf(1))
	case ir.CombineMax:
		return from(math.Inf(-1))
	case ir.CombineAnd:
		return s.Ones()
	}
	return 0
}
