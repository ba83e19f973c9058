package differentiate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// loop goes through the rounds of a loop from the last to the first.
func (r *reverser) loop(v *ir.Value) {
	l := r.plan.loops[v]
	rounds := r.Uint(l.count)
	if l.rounds.frame != nil {
		rounds = r.load(l.rounds)
	}
	var reached *ir.Value // in the last round
	if l.hasBreaks() {
		reached = r.load(l.reached)
	}
	ring, refill := r.ring(v, l, rounds)

	if l.test != nil && r.plan.facts[l.testExit().ID].hasWork {
		leave := func() { r.carry(l.testExit().Args, l.testExit().Ctl.Results) }
		if l.hasBreaks() {
			r.If(r.Op(ir.OpEq, reached, r.Uint(len(l.list)-1)), r.scoped(leave), nil)
		} else {
			leave()
		}
	}

	own := r.Loop(func(own *ir.Value) {
		left := own.Ctl.Params[0]
		left.Name = "rounds"
		r.If(r.Op(ir.OpGt, left, r.Uint(0)), nil, func() { r.Exit(own) })
		round := r.Op(ir.OpSub, left, r.Uint(1))
		round.Name, r.rounds[l.round] = "round", round
		if refill != nil {
			refill(left)
		}
		if ring != nil {
			r.frames[l.round] = l.frameOf(r.Builder, ring, round)
		}
		r.scoped(func() {
			r.declare(v.Ctl.Regions[0]...)
			r.stretches(l.stretches, l.first(), func(i int) *ir.Value {
				return r.Op(ir.OpOr, r.Op(ir.OpLt, left, rounds), r.Op(ir.OpGe, reached, r.Uint(i)))
			})
		})()
		r.Pos = v.Pos
		r.Next(own, round)
	}, rounds)
	own.Flags = v.Flags & ir.KeepLoop
	r.carry(v.Args, v.Ctl.Params)
}

// ring returns the address of a loop's ring, or nil. If that may not hold all rounds, it also returns what
// makes sure that it holds the last of so many.
func (r *reverser) ring(v *ir.Value, l *loopPlan, rounds *ir.Value) (ring *ir.Value, refill func(left *ir.Value)) {
	if l.round.t == nil {
		return nil, nil
	}
	capacity := r.Uint(l.capacity)
	lost := func(rounds *ir.Value) *ir.Value { return r.Op(ir.OpSub, r.Op(ir.OpMax, rounds, capacity), capacity) }
	fill := func(rounds *ir.Value) {
		s := r.restore(v)
		s.again = &again{v, ring, rounds}
		s.loop(v)
	}

	missing := rounds
	if l.ring.frame == nil {
		ring = r.Var("ring", r.Array(l.round.t, l.capacity))
	} else {
		ring = r.frames.of(r.Builder, l.ring)
	}
	switch {
	case l.fits && l.ring.frame == nil:
		fill(rounds)
		return ring, nil
	case l.fits:
		return ring, nil
	case r.plan.reruns[v] == nil:
		r.If(r.Op(ir.OpGt, rounds, capacity), r.scoped(func() { r.spoil(v, rounds) }), nil)
		return ring, nil
	case l.ring.frame != nil:
		missing = lost(rounds)
	}

	gone := newVariable(r.Builder, "missing", missing) // the rounds before those that the ring holds
	return ring, func(left *ir.Value) {
		r.If(r.Op(ir.OpLe, left, r.Load(gone)), r.scoped(func() {
			fill(left)
			r.Store(gone, lost(left))
		}), nil)
	}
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
			addr := r.address(d.Root())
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
