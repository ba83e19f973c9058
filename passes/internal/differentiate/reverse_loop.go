package differentiate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// loop goes through the rounds of a loop from the last to the first.
func (r *reverser) loop(v *ir.Value) {
	l := &reversedLoop{reverser: r, loopPlan: r.plan.loops[v], loop: v}
	l.made = r.Uint(l.count)
	if l.loopPlan.rounds.frame != nil {
		l.made = r.load(l.loopPlan.rounds)
	}
	if l.hasBreaks() {
		l.last = r.load(l.reached)
	}
	switch {
	case l.round.t == nil:
	case l.ring.frame == nil:
		l.frames = r.Var("ring", r.Array(l.round.t, l.capacity))
	default:
		l.frames = r.frames.of(r.Builder, l.ring)
	}

	canRefill := r.plan.reruns[v] != nil
	overflows := l.frames != nil && !l.fits
	if overflows && !canRefill {
		r.If(r.Op(ir.OpGt, l.made, r.Uint(l.capacity)), r.scoped(func() { r.spoil(v, l.made) }), nil)
	}
	l.leave()
	r.depth++
	switch {
	case overflows && canRefill:
		l.eachFilling()
	case canRefill:
		l.fill(l.made)
		fallthrough
	default:
		l.eachRound(r.Uint(0), l.made)
	}
	r.depth--
	r.carry(v.Args, v.Ctl.Params)
}

// A reversedLoop is a loop whose reverse is being written.
type reversedLoop struct {
	*reverser
	*loopPlan
	loop   *ir.Value
	made   *ir.Value // its number of rounds
	last   *ir.Value // the stretch that the last of them came to, if it has breaks
	frames *ir.Value // the address of its ring, or nil
}

// leave transposes the exit of the loop's test, if that is how it ended.
func (l *reversedLoop) leave() {
	if l.test == nil || !l.plan.facts[l.testExit().ID].hasWork {
		return
	}
	leave := func() { l.carry(l.testExit().Args, l.testExit().Ctl.Results) }
	if l.hasBreaks() {
		l.If(l.Op(ir.OpEq, l.last, l.Uint(len(l.list)-1)), l.scoped(leave), nil)
	} else {
		leave()
	}
}

// fill runs the loop again, up to a round. The ring then holds the last of those.
func (l *reversedLoop) fill(rounds *ir.Value) {
	s := l.restore(l.loop)
	s.again = &again{l.loop, l.frames, rounds}
	s.loop(l.loop)
}

// countDown appends a loop over the numbers below n, from the greatest.
func (l *reversedLoop) countDown(n *ir.Value, name string, body func(i *ir.Value)) *ir.Value {
	return l.Loop(func(own *ir.Value) {
		left := own.Ctl.Params[0]
		left.Name = name + "s"
		l.If(l.Op(ir.OpGt, left, l.Uint(0)), nil, func() { l.Exit(own) })
		i := l.Op(ir.OpSub, left, l.Uint(1))
		i.Name = name
		l.scoped(func() { body(i) })()
		l.Pos = l.loop.Pos
		l.Next(own, i)
	}, n)
}

// eachFilling takes the rounds a ringful at a time. The sweep has left the last, unless it keeps none.
func (l *reversedLoop) eachFilling() {
	capacity := l.Uint(l.capacity)
	fillings := l.Op(ir.OpDiv, l.Op(ir.OpAdd, l.made, l.Uint(l.capacity-1)), capacity)
	l.countDown(fillings, "filling", func(i *ir.Value) {
		start := l.Op(ir.OpMul, i, capacity)
		end := l.Op(ir.OpMin, l.Op(ir.OpAdd, start, capacity), l.made)
		if l.ring.frame == nil {
			l.fill(end)
		} else {
			l.If(l.Op(ir.OpLt, end, l.made), l.scoped(func() { l.fill(end) }), nil)
		}
		l.eachRound(start, l.Op(ir.OpSub, end, start))
	})
}

// eachRound transposes n rounds, of which the first lies at the start of the ring.
//
// Invocations that run side by side may have made different numbers. If each began with its own last, each
// would read another frame, which is slow. So all go through the whole ring, where that costs little.
func (l *reversedLoop) eachRound(start, n *ir.Value) {
	const skipsPerInstruction = 2
	size := int(l.plan.facts[l.loop.ID].lastID - l.loop.ID)
	inStep := l.frames != nil && !n.IsConst() && l.capacity <= skipsPerInstruction*(size+l.plan.size(l.round.t))
	steps := n
	if inStep {
		steps = l.Uint(l.capacity)
	} else if l.frames != nil && !l.fits {
		steps = l.Op(ir.OpMin, n, l.Uint(l.capacity))
	}
	l.countDown(steps, "round", func(i *ir.Value) {
		if inStep {
			l.If(l.Op(ir.OpLt, i, n), func() { l.oneRound(start, i) }, nil)
		} else {
			l.oneRound(start, i)
		}
	}).Flags = l.loop.Flags & ir.KeepLoop
}

func (l *reversedLoop) oneRound(start, i *ir.Value) {
	r, round := l.reverser, l.Op(ir.OpAdd, start, i)
	r.rounds[l.round] = round
	if l.frames != nil {
		r.frames[l.round] = r.ElemAddr(l.frames, i)
	}
	r.declare(l.loop.Ctl.Regions[0]...)
	r.stretches(l.loopPlan.stretches, l.first(), func(stretch int) *ir.Value {
		isWhole := r.Op(ir.OpLt, r.Op(ir.OpAdd, round, r.Uint(1)), l.made)
		return r.Op(ir.OpOr, isWhole, r.Op(ir.OpGe, l.last, r.Uint(stretch)))
	})
}

// spoil is for a loop that has run past its bound, and cannot run again. It makes each gradient that
// depends on the loop NaN, and on the CPU says why.
func (r *reverser) spoil(loop, rounds *ir.Value) {
	place := strings.ReplaceAll(r.Files.Position(loop.Pos).String(), "%", "%%")
	format := fmt.Sprintf("%s: this loop ran %%u rounds, past its [MaxIters(%d)], so its gradients are NaN\n",
		place, loop.MaxIters())
	r.If(r.EmitImm(ir.OpCompiledFor, r.Number(ir.Bool), r.AddText(ir.TargetCPU)), func() {
		r.EmitImm(ir.OpPrint, r.Void(), r.AddText(format), rounds)
	}, nil)

	tangents := outerOperands(loop, func(user *ir.Value, i int) bool { return isLinear(user.Args[i]) })
	for _, d := range slices.Concat(tangents, loop.Ctl.Params, loop.Ctl.Results) {
		if isLinear(d) {
			addr := r.touch(r.address(d.Root()))
			r.Store(addr, r.notANumber(addr.Type.Elem))
		}
	}
}

func (r *reverser) notANumber(t *ir.Type) *ir.Value {
	switch {
	case t.IsNumeric() && t.Scalar.IsFloat():
		return r.Const(t, t.Scalar.NaN())
	case t.IsNumeric() || t.Kind == ir.Union || t.NumParts() == 0:
		return r.Zero(t)
	}
	return r.Assemble(t, func(i int) *ir.Value { return r.notANumber(t.Part(i)) })
}
