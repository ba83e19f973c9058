package differentiate

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A loopPlan says how the rounds of a loop are kept. They go into a ring of frames. If there are more
// rounds than frames, the reverse half fills the ring again whenever it runs out, by running the loop from its start.
type loopPlan struct {
	*stretches
	round *frame
	// test is the "if (...) break" with which it starts, or nil. A round counts only once it has passed that.
	test *ir.Value

	rounds   slot // how many there were, unless that is known
	count    int  // if it is
	capacity int
	fits     bool // the ring is proven to hold them all
	ring     slot // or none, if the sweep keeps nothing, and the reverse half has the ring to itself
}

const (
	maxCounted    = 4096     // the rounds that are counted ahead
	maxRingBytes  = 64 << 10 // of a loop that can be run again
	ringBytes     = 4 << 10  // of one that must
	leastCapacity = 4
)

// first returns the stretch with which a round starts.
func (l *loopPlan) first() int { return int(ir.FromBool(l.test != nil)) }

// hasBreaks reports whether a round that has started can end early.
func (l *loopPlan) hasBreaks() bool { return len(l.list) > l.first()+1 }

// testExit returns the terminator by which the test leaves the loop.
func (l *loopPlan) testExit() *ir.Value {
	arms := l.test.Ctl.Regions
	if exit := arms[0][0]; exit.Op != ir.OpExit || exit.Target() != l.test {
		return exit
	}
	return arms[1][0]
}

func (p *plan) loop(v *ir.Value, in *frame) {
	body := v.Ctl.Regions[0]
	l := &loopPlan{stretches: p.cut(body), round: p.facts[v.ID].inner}
	p.loops[v] = l
	if body.Last().Op == ir.OpNext && len(l.list) > 1 && p.isTest(l.list[0]) {
		l.test = l.list[0].Last()
	}
	for _, stretch := range l.list[l.first():] {
		p.instructions(stretch, l.round)
	}
	p.close(l.round, ".Round")

	bound, isProven := p.optimizer.Rounds(p.Module, v, maxCounted)
	l.count = bound
	if isExact := isProven && l.test != nil && !l.hasBreaks() && p.countsAlone(l.test.Args[0]); !isExact {
		l.rounds = in.add("rounds", p.Number(ir.U32))
	}
	if l.hasBreaks() {
		l.reached = in.add("reached", p.Number(ir.U32))
	}
	if l.round.t == nil {
		return
	}
	if promised := v.MaxIters(); promised > 0 && (!isProven || promised < bound) {
		bound, isProven = promised, false
	} else if !isProven {
		bound = unbounded
	}
	p.chooseRing(v, l, bound, isProven, in)
}

const unbounded = -1

// isTest reports whether the first stretch of a loop only decides whether to leave.
func (p *plan) isTest(stretch ir.Region) bool {
	head, test := stretch[:len(stretch)-1], stretch.Last()
	isVariable := func(v *ir.Value) bool { return v.Op == ir.OpVar }
	if test.Op != ir.OpIf || len(test.Ctl.Results) > 0 || p.hasWork(head) || slices.ContainsFunc(head, isVariable) {
		return false
	}
	arms := test.Ctl.Regions
	stays := func(arm ir.Region) bool { return arm[0].Op == ir.OpExit && arm[0].Target() == test }
	return len(arms[0]) == 1 && len(arms[1]) == 1 && stays(arms[0]) != stays(arms[1])
}

// countsAlone reports whether a condition compares a counter with a constant, so that each round knows it ahead.
func (p *plan) countsAlone(cond *ir.Value) bool {
	isUnknown := func(x *ir.Value) bool {
		start := p.facts[x.ID].start
		return !x.IsConst() && (start == nil || !start.IsConst())
	}
	return cond.Op.Class() == ir.ClassComparison && !slices.ContainsFunc(cond.Args, isUnknown)
}

// chooseRing takes how often the loop goes round at most, as far as that is known.
func (p *plan) chooseRing(v *ir.Value, l *loopPlan, bound int, isProven bool, in *frame) {
	inputs := p.inputsOf(v)
	canRerun, size := p.canRerun(v, inputs), p.size(l.round.t)
	l.capacity, l.fits = max(bound, 1), isProven
	if l.test == nil || l.hasBreaks() {
		l.capacity = bound + 1 // the round that it leaves in
	}
	switch {
	case bound == unbounded && !canRerun:
		p.diags.Errorf(v.Pos, "a backward derivative needs [MaxIters] on this loop: its number of rounds is not "+
			"evident, and it cannot be run again, since it has effects or reads memory that may change")
		return
	case canRerun && (bound == unbounded || l.capacity*size > maxRingBytes):
		affordable := max(ringBytes/max(size, 1), leastCapacity)
		l.capacity, l.fits = 1<<(bits.Len(uint(affordable))-1), false // a power of two, to divide by
	}

	isPutOff := canRerun && in.loop != nil && l.capacity*size > maxNestedBytes
	if !isPutOff {
		l.ring = in.add("ring", p.Array(l.round.t, l.capacity))
	}
	if isPutOff || canRerun && !l.fits {
		p.rerun(v, inputs, in)
	}
	p.explain(v, l, size)
}

func (p *plan) explain(v *ir.Value, l *loopPlan, size int) {
	if p.remarkf == nil {
		return
	}
	var names []string
	for _, field := range l.round.fields {
		names = append(names, field.Name)
	}
	message := fmt.Sprintf("the backward derivative keeps %d bytes for this loop: %d rounds of %d (%s)",
		l.capacity*size, l.capacity, size, strings.Join(names, ", "))
	if l.ring.frame == nil {
		message += "; it fills them by running the loop again"
	}
	switch {
	case l.fits:
	case p.reruns[v] != nil:
		message += fmt.Sprintf("; n rounds beyond those cost about n*n/%d more", 2*l.capacity)
	default:
		message += "; more rounds than those give a gradient of NaN"
	}
	p.remark(p.f, v.Pos, "%s", message)
}
