package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// YieldInWaits ends each round of a loop that may wait for another invocation with barrier[yield].
// A GPU runs the other waves meanwhile, and a CPU engine must be told to. Such a loop polls memory,
// and what it finds there decides whether it ends:
//
//	do { InterlockedCompareExchange(lock, 0, 1, old); } while (old != 0);
func YieldInWaits(m *ir.Module) {
	w := &waitFinder{pollers: map[*ir.Func]bool{}, coherent: m.HasGlobal(ir.Coherent)}
	for _, f := range analysis.NewCallGraph(m.Funcs).BottomUp {
		w.pollers[f] = hasInstruction(f, w.polls)
		if !w.pollers[f] {
			continue
		}
		w.learned, w.waits = map[*ir.Value]bool{}, map[*ir.Value]bool{}
		w.changed = true
		for w.changed {
			w.changed = false
			w.region(f.Body, 0)
		}
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op == ir.OpNext && w.waits[v.Target()] && w.holdsPoll(v.Target()) {
				b.EmitImm(ir.OpBarrier, b.Void(), uint64(ir.BarrierYield))
			}
			b.Keep(v)
		})
	}
}

type waitFinder struct {
	coherent bool              // plain loads may see what other workgroups write
	pollers  map[*ir.Func]bool // the functions that poll

	// learned holds the values that depend on a poll, and the variables that hold one.
	learned map[*ir.Value]bool
	waits   map[*ir.Value]bool // the loops that are left under such a condition
	open    []*ir.Value        // the constructs around the walk
	changed bool
}

// polls reports whether v may see a write of an invocation that is still running.
func (w *waitFinder) polls(v *ir.Value) bool {
	switch v.Op {
	case ir.OpCall:
		return w.pollers[v.Callee]
	case ir.OpLoad:
		return w.coherent && v.Args[0].Type.Space.IsShared() && !analysis.IsImmutable(v.Args[0])
	case ir.OpImageLoad:
		return w.coherent && v.Args[0].Type.Resource.Writable
	}
	// An atomic or a counter does, if it gives a result.
	return v.Op.Info().Touches == ir.SharedSpaces && v.Type.Kind != ir.Void
}

func (w *waitFinder) holdsPoll(loop *ir.Value) (found bool) {
	loop.Ctl.Regions[0].Walk(func(v *ir.Value) { found = found || w.polls(v) })
	return found
}

func (w *waitFinder) learn(values ...*ir.Value) {
	for _, v := range values {
		if !w.learned[v] {
			w.learned[v], w.changed = true, true
		}
	}
}

func (w *waitFinder) dependsOnPoll(v *ir.Value) bool {
	return w.polls(v) || slices.ContainsFunc(v.Args, func(x *ir.Value) bool {
		if isPointer(x) && x.Type.Space == ir.Private {
			return analysis.IsPerLane(x) // any function may have written it
		}
		return w.learned[x] || w.learned[x.Root()]
	})
}

// region walks code that a poll may have decided to run. That was at this depth, or 0 for none.
func (w *waitFinder) region(r ir.Region, decidedAt int) {
	for _, v := range r {
		depends := w.dependsOnPoll(v)
		switch {
		case v.Op.Is(ir.Construct):
			w.construct(v, depends, decidedAt)
		case v.Op.Is(ir.Terminator):
			w.leave(v, decidedAt)
		case v.Op == ir.OpStore || v.Op == ir.OpCall:
			if depends || decidedAt > 0 {
				w.learnVariables(v)
			}
		case depends:
			w.learn(v)
		}
	}
}

func (w *waitFinder) construct(v *ir.Value, depends bool, decidedAt int) {
	w.open = append(w.open, v)
	if v.Op == ir.OpLoop {
		w.pass(v.Args, v.Ctl.Params)
	} else if depends {
		decidedAt = len(w.open)
	}
	for _, r := range v.Ctl.Regions {
		w.region(r, decidedAt)
	}
	w.open = w.open[:len(w.open)-1]
}

func (w *waitFinder) learnVariables(v *ir.Value) {
	w.learn(v)
	for _, x := range v.Args {
		if isPointer(x) && analysis.IsPerLane(x) {
			w.learn(x.Root())
		}
	}
}

func (w *waitFinder) pass(from, to []*ir.Value) {
	for i, x := range from {
		if w.learned[x] {
			w.learn(to[i])
		}
	}
}

// leave follows a terminator. If a poll decides on a jump, it also decides on all that the jump
// skips, which may be the end of any loop around it.
func (w *waitFinder) leave(v *ir.Value, decidedAt int) {
	switch v.Op {
	case ir.OpNext:
		w.pass(v.Args, v.Ctl.Params)
		return
	case ir.OpExit:
		w.pass(v.Args, v.Ctl.Results)
		if decidedAt > 0 {
			w.learn(v.Ctl.Results...)
		}
		if slices.Index(w.open, v.Target()) >= decidedAt-1 {
			return // it stays within what was decided
		}
	}
	for _, outer := range w.open[:decidedAt] {
		w.waits[outer] = outer.Op == ir.OpLoop
	}
}
