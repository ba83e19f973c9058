package llvm

import (
	"math/bits"
	"slices"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/constant"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir/analysis"
)

// A groupEmitter wraps the code of an entry point in loops over workgroups and their gangs.
type groupEmitter struct {
	*emitter
	frames val
	// Only a gang that suspends needs memory of its own. These are the steps to the next gang's.
	localStep, frameStep *pending
	sharedBytes          *pending
}

func (k *kernel) emit() {
	if k.owner.diags.HasErrors() {
		return
	}
	k.deriveBuiltins()
	shapes := slices.Repeat([]analysis.Shape{k.Uniform()}, numParams)
	shapes[laneParam] = analysis.Shape{Run: k.Width, Stride: 1, Align: bits.TrailingZeros(uint(k.Width))}
	first, end := ll.NewParam("first", types.I32), ll.NewParam("end", types.I32)
	fn := k.owner.internalFunc(k.name+".groups", types.Void,
		append(memoryParams("shared", "locals", "frames"), first, end))
	e := groupEmitter{k.newEmitter(k.main, fn, shapes), fn.Params[3], newPending(), newPending(), newPending()}
	e.suspends = k.syncs && k.gangs > 1
	e.workgroups(first, end)
	e.block.NewRet(nil)
	e.finish()
	for i := 0; i < len(k.unfinished); i++ {
		k.emitVariant(k.unfinished[i])
	}

	localBytes, frameBytes := roundUp(k.localSize*int64(k.Width), cacheLine), int64(0)
	e.sharedBytes.settle(roundUp(k.sharedSize, cacheLine))
	if e.suspends {
		frameBytes = e.spill(e.scheduler.frame)
		e.localStep.settle(localBytes)
		e.frameStep.settle(frameBytes)
		localBytes, frameBytes = localBytes*int64(k.gangs), frameBytes*int64(k.gangs)
	}
	k.export(fn, localBytes, frameBytes)
}

// workgroups runs those from first up to end, which are numbered with x running fastest.
func (e groupEmitter) workgroups(first, end val) {
	params := e.source.Params
	var counts [3]val
	for i := range counts {
		counts[i] = e.fixed(e.dispatch, dispatchGroups+4*int64(i), types.I32)
		e.define(params[groupsParam+i], lanes{counts[i]})
	}
	e.goTo(newBlock())
	rows := e.divide(false, false, first, counts[0])
	start := []val{
		first, e.divide(true, false, first, counts[0]), e.divide(true, false, rows, counts[1]),
		e.divide(false, false, rows, counts[1]),
	}
	e.repeat(start, func(state []val) ([]val, val) {
		number, id := state[0], state[1:]
		for i, x := range id {
			e.define(params[groupParam+i], lanes{x})
		}
		e.poll()
		step := e.i32(1)
		if e.pack > 1 {
			step = e.intrinsic("umin", e.intrinsic("umin", e.sub(end, number), e.sub(counts[0], id[0])), e.i32(e.pack))
		}
		e.workgroup(number, step)
		next := []val{e.add(number, step)}
		for i, x := range id {
			x = e.add(x, step)
			wraps := e.equal(x, counts[i])
			next, step = append(next, e.choose(wraps, e.i32(0), x)), e.resize(wraps, 32, false)
		}
		return next, e.below(next[0], end)
	})
}

// workgroup runs the gangs of one workgroup, or of a pack of count workgroups.
func (e groupEmitter) workgroup(number, count val) {
	if e.shares {
		e.clear(e.shared, e.sharedBytes, cacheLine)
	}
	if !e.suspends {
		e.eachGang(func(gang val) {
			e.startGang(number, count, gang)
			e.body()
		})
		return
	}
	s := &scheduler{paused: e.hoist(func() val { return e.typed(e.alloca(types.I32), types.I8) }), yield: newBlock()}
	e.scheduler = s
	frameOf := func(gang val) val { return e.advance(e.frames, e.mul(gang, e.frameStep)) }
	e.eachGang(func(gang val) { e.store(frameOf(gang), e.i32(atStart)) })
	e.repeat([]val{e.i32(0)}, func(state []val) ([]val, val) {
		// While a gang waits in a loop, those at the barrier are held there.
		held := e.i32(0)
		if e.waits {
			held = e.choose(e.nonZero(e.and(state[0], e.i32(inWait))), e.i32(atBarrier), held)
		}
		e.store(s.paused, held)
		e.eachGang(func(gang val) {
			s.frame, e.locals = frameOf(gang), e.advance(e.locals, e.mul(gang, e.localStep))
			e.startGang(number, count, gang)
			start := newBlock()
			var place val = e.load(types.I32, s.frame)
			if e.waits {
				place = e.choose(e.nonZero(e.and(place, held)), e.i32(atEnd), place)
			}
			s.resume = e.block.NewSwitch(place, s.yield, ll.NewCase(e.i32(atStart).(constant.Constant), start))
			e.segment++
			e.enter(start)
			e.body()
			e.store(s.frame, e.i32(atEnd))
			e.segment = 0
			e.goTo(s.yield)
		})
		paused := e.load(types.I32, s.paused)
		return []val{paused}, e.nonZero(paused)
	})
}

func (e groupEmitter) eachGang(body func(gang val)) {
	if e.gangs == 1 {
		body(e.i32(0))
		return
	}
	e.repeat([]val{e.i32(0)}, func(state []val) ([]val, val) {
		body(state[0])
		next := e.add(state[0], e.i32(1))
		return []val{next}, e.below(next, e.i32(e.gangs))
	})
}

// startGang numbers the lanes of a gang, and turns on those that have an invocation.
func (e groupEmitter) startGang(number, count, gang val) {
	p, heads := e.source.Params[laneParam], []val{e.mul(gang, e.i32(e.Width))}
	lane := e.fromHeads(heads, e.lanes.Shape(p))
	e.values[p.ID], e.heads[p.ID] = []lanes{lane}, heads
	stride := e.gangs * e.Width / e.pack // the lanes from one workgroup to the next
	switch {
	case e.abreast:
		e.mask = e.spread(lanes{e.below(e.ramp(e.chunk, 0, 1), e.mul(count, e.i32(e.point.GroupSize[0])))})
	case e.pack > 1:
		e.mask = e.each1(func(lane val) val {
			return e.and(e.below(lane, e.mul(count, e.i32(stride))), e.where(e.chunk, func(i int) bool {
				return i%stride < e.size
			}))
		}, lane)
	case stride > e.size:
		e.mask = e.each2(e.below, lane, lanes{e.i32(e.size)})
	default:
		e.mask = e.allOn()
	}
	e.invocation = e.each1(func(lane val) val {
		return e.add(e.mul(e.resize(number, 64, false), e.constant(types.I64, uint64(stride))),
			e.resize(lane, 64, false))
	}, lane)
}
