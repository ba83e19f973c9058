package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// synchronize translates an atomic or a barrier. The IR's atomics have the widest scope, which serves for any.
func (f *function) synchronize(in *instruction) bool {
	switch in.op {
	case spv.OpControlBarrier:
		f.controlBarrier(f.literal(in.args[0]), f.memoryOf(f.literal(in.args[2])))
	case spv.OpMemoryBarrier:
		f.barrier(f.memoryOf(f.literal(in.args[1])))
	case spv.OpBeginInvocationInterlockEXT:
		f.barrier(ir.BarrierLock)
	case spv.OpEndInvocationInterlockEXT:
		f.barrier(ir.BarrierUnlock)
	default:
		_, set := findCombine(spelling.Atomics[:], in.op)
		if set == 0 && (in.op < spv.OpAtomicLoad || in.op > spv.OpAtomicISub) {
			return false
		}
		f.orderedAtomic(in)
	}
	return true
}

// memoryOf returns the kinds of memory that some semantics order.
func (f *function) memoryOf(semantics word) (b ir.Barrier) {
	if semantics&spv.MemorySemanticsWorkgroupMemory != 0 && f.stage.Stage.Has(ir.HasWorkgroup) {
		b |= ir.BarrierWorkgroup
	}
	if semantics&spv.MemorySemanticsUniformMemory != 0 {
		b |= ir.BarrierStorage
	}
	if semantics&spv.MemorySemanticsImageMemory != 0 {
		b |= ir.BarrierImage
	}
	return b
}

func (f *function) barrier(b ir.Barrier) {
	if b != 0 {
		f.EmitImm(ir.OpBarrier, f.Void(), uint64(b))
	}
}

func (f *function) controlBarrier(scope word, memory ir.Barrier) {
	switch {
	case scope == spv.ScopeSubgroup:
		f.barrier(ir.BarrierWave | memory)
	case f.stage.Stage == ir.Hull:
		f.barrier(memory)
		f.Op(ir.OpPatchBarrier)
	default:
		f.need(scope == spv.ScopeWorkgroup, "a barrier waits for a subgroup or a workgroup")
		f.barrier(ir.BarrierSync | memory)
	}
}

// orderedAtomic puts a fence before an atomic that releases, and after one that acquires. The IR's are relaxed.
func (f *function) orderedAtomic(in *instruction) {
	const both = spv.MemorySemanticsAcquireRelease | spv.MemorySemanticsSequentiallyConsistent
	semantics := f.literal(in.args[2])
	if semantics&(both|spv.MemorySemanticsRelease) != 0 {
		f.barrier(f.memoryOf(semantics))
	}
	if p := f.pointer(in.args[0]); p.variable != nil && p.variable.isCounter {
		f.define(in, f.count(in, p))
	} else {
		f.atomic(in, p)
	}
	if semantics&(both|spv.MemorySemanticsAcquire) != 0 {
		f.barrier(f.memoryOf(semantics))
	}
}

func (f *function) atomic(in *instruction, p pointer) {
	f.need(p.holds.isNumber() && p.holds.scalar != ir.Bool, "an atomic works on a number")
	addr := f.addressOf(p)
	f.need(addr != nil && addr.Type.Elem.IsNumeric(), "an atomic works on a number")
	t := addr.Type.Elem
	operand := func(i int) *ir.Value { return f.as(f.value(in.args[i]), t) }
	add := func(x *ir.Value) *ir.Value { return f.EmitImm(ir.OpAtomic, t, uint64(ir.CombineAdd), addr, x) }
	switch in.op {
	case spv.OpAtomicLoad:
		f.define(in, f.Emit(ir.OpAtomicLoad, t, addr))
	case spv.OpAtomicStore:
		f.Op(ir.OpAtomicStore, addr, operand(3))
	case spv.OpAtomicExchange:
		f.define(in, f.Emit(ir.OpAtomicExchange, t, addr, operand(3)))
	case spv.OpAtomicCompareExchange, spv.OpAtomicCompareExchangeWeak:
		f.define(in, f.Emit(ir.OpAtomicCompareExchange, t, addr, operand(5), operand(4)))
	case spv.OpAtomicIIncrement:
		f.define(in, add(f.ConstInt(t, 1)))
	case spv.OpAtomicIDecrement:
		f.define(in, add(f.ConstInt(t, -1)))
	case spv.OpAtomicISub:
		f.define(in, add(f.Op(ir.OpNeg, operand(3))))
	default:
		combine, set := findCombine(spelling.Atomics[:], in.op)
		if x := f.inClass(operand(3), set.class(t.Scalar)); x.Type != t {
			f.define(in, f.exchangeUntil(addr, combine.Op(), x))
		} else {
			f.define(in, f.EmitImm(ir.OpAtomic, t, uint64(combine), addr, x))
		}
	}
}

// exchangeUntil is an atomic minimum or maximum in the other sign than the memory has, as in a byte-address buffer.
func (f *function) exchangeUntil(addr *ir.Value, op ir.Op, x *ir.Value) *ir.Value {
	t := addr.Type.Elem
	loop := f.Loop(func(loop *ir.Value) {
		expected := loop.Ctl.Params[0]
		wanted := f.as(f.Op(op, f.as(expected, x.Type), x), t)
		found := f.Emit(ir.OpAtomicCompareExchange, t, addr, expected, wanted)
		f.If(f.Op(ir.OpEq, found, expected), func() { f.Exit(loop, found) }, nil)
		f.Next(loop, found)
	}, f.Emit(ir.OpAtomicLoad, t, addr))
	return f.Func.AddResult(loop, t)
}

// count translates an atomic on the counter of a buffer.
func (f *function) count(in *instruction, p pointer) *ir.Value {
	step := int32(0)
	switch in.op {
	case spv.OpAtomicIIncrement:
		step = 1
	case spv.OpAtomicIDecrement:
		step = -1
	case spv.OpAtomicIAdd, spv.OpAtomicISub:
		n, _ := f.value(in.args[3]).ConstInt()
		step = int32(n)
		if in.op == spv.OpAtomicISub {
			step = -step
		}
	}
	switch step {
	case 1:
		return f.Op(ir.OpCounterInc, f.handle(&p))
	case -1:
		return f.Op(ir.OpAdd, f.Op(ir.OpCounterDec, f.handle(&p)), f.Uint(1)) // SPIR-V gives the old count
	}
	return f.addressOf(p) // which refuses it
}
