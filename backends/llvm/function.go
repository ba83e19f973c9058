package llvm

import (
	"fmt"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// An emitter translates one function of legal IR, for a whole gang.
type emitter struct {
	*builder
	*kernel
	source *ir.Func
	lanes  *analysis.Lanes
	values [][]lanes // the leaves of each value, by ID
	heads  [][]val   // by ID: see operand
	traits []traits  // by ID

	emitted  []bool      // by ID; a batch of loads takes some ahead of their turn
	usesLeft []int32     // by ID
	loose    []*ir.Value // see pin

	state
	scopes []*scope

	dispatch, shared, locals val
	invocation               lanes // numbers that order what the lanes print
	facts                    map[fact]val
	guesses                  // of the accesses being emitted
	discarded                val
	abandon                  *ll.Block // returns at once
	scheduler                *scheduler
	suspends                 bool // at barriers
}

func (k *kernel) newEmitter(f *ir.Func, fn *ll.Func, params []analysis.Shape) *emitter {
	n := f.NumIDs()
	e := &emitter{
		builder: newBuilder(k.owner, fn), kernel: k, source: f, lanes: analysis.AnalyzeLanes(f, k.Gang, params),
		values: make([][]lanes, n), heads: make([][]val, n),
		facts:    map[fact]val{},
		dispatch: fn.Params[0], shared: fn.Params[1], locals: fn.Params[2], abandon: newBlock(),
		emitted: make([]bool, n), usesLeft: countUses(f),
	}
	e.findTraits()
	return e
}

// countUses tells, by ID, how often each value is an operand.
func countUses(f *ir.Func) []int32 {
	uses := make([]int32, f.NumIDs())
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			uses[arg.ID]++
		}
	})
	return uses
}

// body emits the function's own code, and returns its result's leaves.
func (e *emitter) body() []lanes {
	leaves := scalars(nil, e.source.Result)
	s := e.openScope(nil, nil, len(leaves))
	e.region(e.source.Body)
	e.bind(s.join, 1+len(leaves))
	if e.block == nil {
		e.enter(newBlock())
		e.cells = make([]lanes, 1+len(leaves))
	}
	results := make([]lanes, len(leaves))
	for i, leaf := range leaves {
		results[i] = e.spread(e.orZero(e.cells[1+i], leaf))
	}
	return results
}

func (e *emitter) region(r ir.Region) {
	for i, v := range r {
		if e.block != nil && !e.emitted[v.ID] {
			e.emitFirst(r[i:])
		}
	}
}

// emitFirst emits the instruction that r starts with.
func (e *emitter) emitFirst(r ir.Region) {
	v := r[0]
	e.emitted[v.ID] = true
	if v.Op.Is(ir.Construct|ir.Terminator) || isPause(v) {
		e.loose = e.loose[:0]
	}
	switch {
	case v.Op.Is(ir.Construct):
		e.construct(v)
	case v.Op.Is(ir.Terminator):
		e.terminator(v)
	case v.Op.Is(ir.Elementwise), v.Op == ir.OpSelect,
		v.Op == ir.OpConvert, v.Op == ir.OpBitcast, v.Op == ir.OpNonUniform:
		e.compute(v)
		if e.isLoose(v) {
			e.loose = append(e.loose, v)
		}
	case v.Op == ir.OpLoad && !v.Type.IsHandle():
		e.loadBatch(r)
	default:
		e.define(v, e.instruction(v)...)
	}
	for _, arg := range v.Args {
		e.usesLeft[arg.ID]--
	}
}

func (e *emitter) terminator(v *ir.Value) {
	switch v.Op {
	case ir.OpExit:
		e.exit(v.Target(), e.flatten(v.Args))
	case ir.OpReturn:
		e.exit(nil, e.flatten(v.Args))
	case ir.OpNext:
		e.next(v)
	default: // LLVM's unreachable would let a faulty shader run wild
		e.jump(e.waiting(nil).join)
	}
}

// instruction emits what is neither control flow nor arithmetic, and returns its leaves.
func (e *emitter) instruction(v *ir.Value) []lanes {
	switch op := v.Op; {
	case op == ir.OpVar:
		e.clearLocal(v)
	case v.Type.Kind == ir.Pointer, v.Type.IsHandle(): // taken apart where it is used
	case op == ir.OpStore:
		e.write(e.placeOf(v.Args[0]), e.leavesOf(v.Args[1]))
	case op == ir.OpBufferLen:
		return []lanes{e.bufferLength(v.Args[0])}
	case op == ir.OpConstruct:
		return e.flatten(v.Args)
	case op == ir.OpExtract:
		first := firstLeaf(v.Args[0].Type, v.Index())
		return e.leavesOf(v.Args[0])[first : first+v.Type.Leaves()]
	case op == ir.OpCall:
		return e.call(v)
	case op == ir.OpCounterInc, op == ir.OpCounterDec:
		return []lanes{e.counter(v)}
	case op.Class() == ir.ClassAtomic:
		return []lanes{e.atomic(v)}
	case op == ir.OpBarrier:
		e.barrier(ir.Barrier(v.Imm))
	case op.Class() == ir.ClassWave:
		return e.wave(v)
	case op.Class() == ir.ClassGang:
		return []lanes{{e.poolGang(v)}}
	case op == ir.OpPrint:
		e.print(v)
	default:
		e.unsupported(v, "%s in a compute shader", op)
		return e.constantLeaves(nil, e.source.Module.Undef(v.Type))
	}
	return nil
}

func (e *emitter) unsupported(v *ir.Value, format string, args ...any) {
	e.diags.Unsupportedf(v.Pos, format, args...)
}

func firstLeaf(t *ir.Type, part int) int {
	if !t.HasFields() {
		return part * t.Elem.Leaves()
	}
	n := 0
	for _, f := range t.Fields[:part] {
		n += f.Type.Leaves()
	}
	return n
}

// compute emits an op on numbers. If its runs are long, scalar code computes their heads too;
// whichever form nothing uses is removed.
func (e *emitter) compute(v *ir.Value) {
	apply := func(args []val) val { return e.apply(v, args) }
	operands, shape, uniform := make([]lanes, len(v.Args)), e.lanes.Shape(v), true
	for i, arg := range v.Args {
		operands[i] = e.number(arg)
		uniform = uniform && operands[i].isUniform()
	}
	if !uniform && shape.Run >= shortestRun && (e.lanes.IsUniform(v) || !v.Type.Scalar.IsFloat()) {
		heads := make([]val, e.Width/shape.Run)
		for i := range heads {
			args := make([]val, len(v.Args))
			for j, arg := range v.Args {
				args[j] = e.lane(e.operand(arg), i*shape.Run)
			}
			heads[i] = e.lowBits(v, i*shape.Run)
			if heads[i] == nil {
				heads[i] = apply(args)
			}
		}
		e.heads[v.ID] = heads
		if e.lanes.IsUniform(v) || v.Op.Is(ir.MayTrap) && 2*shape.Run >= e.chunk {
			e.define(v, e.fromHeads(heads, shape))
			return
		}
	}
	var result lanes
	if !uniform {
		result = e.shortExtreme(v)
	}
	if result == nil {
		result = e.each(apply, operands...)
	}
	e.define(v, result)
}

// lowBits returns v in a lane if that is a constant: v keeps only bits that are known to be zero
// where a run of its operand starts. So it is with the x of each row of a workgroup.
func (e *emitter) lowBits(v *ir.Value, lane int) val {
	if v.Op != ir.OpAnd && (v.Op != ir.OpRem || v.Type.Scalar != ir.U32) || !isWord(v) {
		return nil
	}
	mask, constant := v.Args[1].ConstInt()
	if v.Op == ir.OpRem {
		mask--
	}
	x := e.lanes.Shape(v.Args[0])
	if !constant || mask < 0 || mask&(mask+1) != 0 || mask >= 1<<x.Align {
		return nil
	}
	return e.i32(lane % x.Run * int(x.Stride) & int(mask))
}

// apply computes v from operands that are all scalars, or all vectors.
func (e *emitter) apply(v *ir.Value, args []val) val {
	from := v.Args[0].Type.Scalar
	switch v.Op {
	case ir.OpSelect:
		return e.choose(args[0], args[1], args[2])
	case ir.OpConvert:
		return e.convert(from, v.Type.Scalar, args[0])
	case ir.OpBitcast, ir.OpNonUniform:
		return e.cast(args[0], typeOf(v.Type.Scalar))
	}
	result := e.arithmetic(v.Op, from, args...)
	if result == nil {
		panic(fmt.Sprintf("%s on %s was not legalized", v.Op, from))
	}
	return result
}

// define gives v its leaves: as scalars if the analysis calls it uniform.
func (e *emitter) define(v *ir.Value, leaves ...lanes) {
	for i, x := range leaves {
		if x != nil && !x.isUniform() && e.lanes.IsUniform(v) {
			leaves[i] = lanes{e.element(x[0], e.i32(0))}
		}
	}
	e.values[v.ID] = leaves
}

func (e *emitter) leavesOf(v *ir.Value) []lanes {
	if v.ID == 0 {
		return e.constantLeaves(nil, v)
	}
	return e.values[v.ID]
}

// constantLeaves appends the leaves of a constant. An undef is zero.
func (e *emitter) constantLeaves(leaves []lanes, c *ir.Value) []lanes {
	if c.Type.Kind == ir.Number {
		return append(leaves, lanes{e.constant(typeOf(c.Type.Scalar), c.Imm)})
	}
	for i := 0; c.Type.Leaves() > 0 && i < c.Type.NumParts(); i++ {
		leaves = e.constantLeaves(leaves, e.source.Module.ConstPart(c, i))
	}
	return leaves
}

func (e *emitter) flatten(values []*ir.Value) (leaves []lanes) {
	for _, v := range values {
		leaves = append(leaves, e.leavesOf(v)...)
	}
	return leaves
}

func (e *emitter) number(v *ir.Value) lanes { return e.leavesOf(v)[0] }

func (e *emitter) operand(v *ir.Value) operand {
	return operand{e.number(v), e.lanes.Shape(v), e.heads[v.ID]}
}

func (e *emitter) bufferLength(handle *ir.Value) lanes {
	size := e.contents(handle, nil).size
	if handle.Type.Elem == nil {
		return size
	}
	offset, stride := handle.Type.Counted()
	return e.each1(func(x val) val {
		if offset > 0 {
			start := e.like(x, int64(offset))
			x = e.block.NewSub(e.block.NewSelect(e.block.NewICmp(enum.IPredUGT, x, start), x, start), start)
		}
		return e.block.NewUDiv(x, e.like(x, int64(stride)))
	}, size)
}

// clearLocal zeroes a variable, so that no result depends on which gang had its memory before.
func (e *emitter) clearLocal(addr *ir.Value) {
	start := e.reserve(addr, &e.localSize) * int64(e.Width)
	e.clear(e.advance(e.locals, e.i32(int(start))),
		e.i32(int(e.packedSize(addr.Type.Elem))*e.Width), min(e.Width, cacheLine))
}

// clear zeroes a number of bytes that is a multiple of step.
func (b *builder) clear(start, size val, step int) {
	b.count(size, step, func(at val) { b.store(b.advance(start, at), b.constant(b.vector(types.I32, step/4), 0)) })
}

// poll abandons the dispatch if the host has asked for that.
func (e *emitter) poll() {
	stop := e.load(types.I32, e.advance(e.dispatch, e.i32(dispatchStop)))
	stop.Volatile, stop.Align = true, alignOf(types.I32)
	e.leaveIf(e.nonZero(stop), e.abandon)
}
