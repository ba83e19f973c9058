package llvm

import (
	"slices"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/constant"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// Lanes that leave a divergent construct wait for the others at its end. Until then its cells
// hold which lanes they are, and their results. Code runs only while a lane is active, unless
// it is so cheap and harmless that running it beats asking.

// state is what flows along a path through the function, besides the IR's own values.
type state struct {
	mask  lanes   // the active lanes, always as vectors
	cells []lanes // of the open scopes; nil until first set
}

// A scope is an open construct, or the function's body.
type scope struct {
	construct *ir.Value // nil for the body
	results   []*ir.Value
	divergent bool
	first     int    // its cells: the mask of the lanes that have left it, then its results
	join      *label // where to go once no lane is active in the region being emitted
	header    *ll.Block
	carried   []lanes // a loop's phis for its parameters, then for the mask and each cell
}

// A label is a place that paths meet at, further on.
type label struct {
	block *ll.Block
	from  []*ll.Block
	with  []state
}

// arrive records that the current block will branch to l, and returns l's block.
func (e *emitter) arrive(l *label) *ll.Block {
	if l.block == nil {
		l.block = newBlock()
	}
	l.from, l.with = append(l.from, e.block), append(l.with, state{e.mask, slices.Clone(e.cells)})
	return l.block
}

func (e *emitter) jump(l *label) {
	e.block.NewBr(e.arrive(l))
	e.block = nil
}

// jumpUnless goes to l if no lane of the mask is on.
func (e *emitter) jumpUnless(l *label) {
	if some := e.anyLane(e.mask); !is(some, 1) {
		rest := newBlock()
		e.block.NewCondBr(some, rest, e.arrive(l))
		e.enter(rest)
	}
}

// bind goes on at l, if a path leads there, with the first n cells.
func (e *emitter) bind(l *label, n int) {
	if l.block == nil {
		return
	}
	if from := l.from[0]; len(l.from) == 1 && from == e.fn.Blocks[len(e.fn.Blocks)-1] {
		from.Term, e.block = nil, from
	} else {
		e.enter(l.block)
	}
	e.mask, e.cells = e.merge(l, func(s state) lanes { return s.mask }), make([]lanes, n)
	for i := range e.cells {
		e.cells[i] = e.merge(l, func(s state) lanes { return s.cells[i] })
	}
}

// merge returns what pick gives for whichever path led to l. An unset cell counts as zero.
func (e *emitter) merge(l *label, pick func(state) lanes) lanes {
	var model lanes
	same := true
	for _, s := range l.with {
		same = same && slices.Equal(pick(s), pick(l.with[0]))
		if pick(s) != nil {
			model = pick(s)
		}
	}
	if same {
		return model
	}
	out := make(lanes, len(model))
	for c := range out {
		incoming := make([]*ll.Incoming, len(l.from))
		for i, s := range l.with {
			incoming[i] = ll.NewIncoming(e.like(model[c], 0), l.from[i])
			if x := pick(s); x != nil {
				incoming[i].X = x[c]
			}
		}
		out[c] = e.block.NewPhi(incoming...)
	}
	return out
}

func (e *emitter) openScope(construct *ir.Value, results []*ir.Value, cells int) *scope {
	s := &scope{construct: construct, results: results, divergent: e.lanes.Diverges(construct), first: len(e.cells)}
	s.join = &label{}
	e.scopes, e.cells = append(e.scopes, s), append(e.cells, make([]lanes, 1+cells)...)
	return s
}

func (s *scope) end() int { return s.first + 1 + len(s.results) }

// waiting returns the innermost scope in which lanes may be waiting, looking no further than s.
func (e *emitter) waiting(s *scope) *scope {
	for _, inner := range slices.Backward(e.scopes) {
		if inner.divergent || inner == s {
			return inner
		}
	}
	return e.scopes[0]
}

// exit sends the active lanes to the end of a construct.
func (e *emitter) exit(target *ir.Value, results []lanes) {
	i := len(e.scopes) - 1
	for e.scopes[i].construct != target {
		i--
	}
	s := e.scopes[i]
	cells := e.cells[s.first:]
	for i, x := range results {
		switch old := cells[1+i]; {
		case s.divergent && old != nil:
			x = e.blend(e.mask, x, old)
		case target == nil || !e.lanes.IsUniform(s.results[i]):
			x = e.spread(x)
		}
		cells[1+i] = x
	}
	if s.divergent && cells[0] == nil {
		cells[0] = e.mask
	} else if s.divergent {
		cells[0] = e.each2(e.or, cells[0], e.mask)
	}
	e.jump(e.waiting(s).join)
}

func (e *emitter) construct(v *ir.Value) {
	before := e.mask
	s := e.openScope(v, v.Ctl.Results, len(v.Ctl.Results))
	switch {
	case v.Op == ir.OpLoop:
		e.loop(s)
	case v.Op == ir.OpBlock:
		e.region(v.Ctl.Regions[0])
	case e.lanes.IsUniform(v.Args[0]):
		e.branch(v)
	default:
		e.takeTurns(s)
	}
	e.bind(s.join, s.end())
	e.scopes = e.scopes[:len(e.scopes)-1]
	if e.block == nil {
		return
	}
	cells := e.cells[s.first:]
	e.cells = e.cells[:s.first]
	for i, r := range s.results {
		e.define(r, e.orZero(cells[1+i], r.Type.Scalar))
	}
	switch {
	case !s.divergent:
	case cells[0] == nil:
		e.jump(e.waiting(nil).join)
	case e.lanes.Leaks(v):
		e.mask = cells[0]
		e.jumpUnless(e.waiting(nil).join)
	default:
		e.mask = before
	}
}

func (e *emitter) orZero(x lanes, s ir.Scalar) lanes {
	if x == nil {
		return lanes{e.constant(typeOf(s), 0)}
	}
	return x
}

// branch emits an if or a switch that all lanes take the same way.
func (e *emitter) branch(v *ir.Value) {
	x, before := e.number(v.Args[0])[0], e.state
	arms := make([]*ll.Block, len(v.Ctl.Regions))
	for i := range arms {
		arms[i] = newBlock()
	}
	if v.Op == ir.OpIf {
		e.block.NewCondBr(x, arms[0], arms[1])
	} else {
		var cases []*ll.Case
		for i, labels := range v.Ctl.Cases {
			for _, bits := range labels {
				cases = append(cases, ll.NewCase(e.like(x, int64(bits)).(constant.Constant), arms[i]))
			}
		}
		e.block.NewSwitch(x, arms[len(arms)-1], cases...)
	}
	for i, r := range v.Ctl.Regions {
		e.enter(arms[i])
		e.state = state{before.mask, slices.Clone(before.cells)}
		e.region(r)
	}
}

// takeTurns emits an if or a switch as one region after another, each for its own lanes.
func (e *emitter) takeTurns(s *scope) {
	v, rest := s.construct, e.mask
	x := e.number(v.Args[0])
	for i, r := range v.Ctl.Regions {
		if i > 0 {
			e.bind(s.join, s.end())
			s.join = &label{}
		}
		e.mask = rest
		if i < len(v.Ctl.Regions)-1 {
			chosen := x
			if v.Op == ir.OpSwitch {
				chosen = e.each1(func(x val) val { return e.oneOf(x, v.Ctl.Cases[i]) }, x)
			}
			e.mask, rest = e.each2(e.and, rest, chosen), e.each2(e.and, rest, e.each1(e.not, chosen))
		}
		if e.budgetLeft(r, cheapRegion) < 0 {
			e.jumpUnless(s.join)
		}
		e.region(r)
	}
}

func (e *emitter) oneOf(x val, labels []ir.Bits) val {
	found := e.constant(e.shaped(x, types.I1), 0)
	for _, bits := range labels {
		found = e.or(found, e.equal(x, e.like(x, int64(bits))))
	}
	return found
}

// cheapRegion is the instructions that cost about as much as a test of the mask, and the
// mispredictions that come with it.
const cheapRegion = 16

// budgetLeft takes the cost of r from a budget. The result is negative if r costs more, or
// must not run without an active lane.
func (e *emitter) budgetLeft(r ir.Region, budget int) int {
	for _, v := range r {
		switch {
		case budget < 0, v.Op == ir.OpLoop, v.Op.Is(ir.Writes):
			return -1
		case v.Op.Is(ir.Reads|ir.MayTrap|ir.Convergent) && !e.lanes.IsUniform(v):
			budget -= cheapRegion / 2
		case v.Op != ir.OpExtract && !v.Op.Is(ir.Terminator):
			budget--
		}
		for _, inner := range v.Regions() {
			budget = e.budgetLeft(inner, budget)
		}
	}
	return budget
}

func (e *emitter) loop(s *scope) {
	v := s.construct
	entering := e.loopArgs(v, v.Args)
	if s.divergent || e.lanes.Leaks(v) {
		e.presetCells(s)
		entering = append(append(entering, e.mask), e.cells...)
	}
	from := e.block
	if e.suspends && holdsBarrier(v.Ctl.Regions[0]) {
		e.segment++
	}
	s.header = newBlock()
	e.goTo(s.header)
	s.carried = make([]lanes, len(entering))
	for i, x := range entering {
		for _, chunk := range x {
			s.carried[i] = append(s.carried[i], e.block.NewPhi(ll.NewIncoming(chunk, from)))
		}
	}
	for i, p := range v.Ctl.Params {
		e.define(p, s.carried[i])
	}
	if rest := s.carried[len(v.Args):]; len(rest) > 0 {
		e.mask, e.cells = rest[0], slices.Clone(rest[1:])
	}
	e.region(v.Ctl.Regions[0])
}

// presetCells gives a value to each cell that may change from one round of a loop to the next.
func (e *emitter) presetCells(loop *scope) {
	for _, s := range e.scopes {
		if !s.divergent || s != loop && !e.lanes.Leaks(loop.construct) {
			continue
		}
		leaves := []ir.Scalar{ir.Bool}
		if s.construct == nil {
			leaves = scalars(leaves, e.source.Result)
		}
		for _, r := range s.results {
			leaves = append(leaves, r.Type.Scalar)
		}
		for i, leaf := range leaves {
			e.cells[s.first+i] = e.spread(e.orZero(e.cells[s.first+i], leaf))
		}
	}
}

// loopArgs returns values for the parameters of a loop, each in the form that its phi has.
func (e *emitter) loopArgs(loop *ir.Value, args []*ir.Value) []lanes {
	out := make([]lanes, len(args))
	for i, arg := range args {
		out[i] = e.number(arg)
		if !e.lanes.IsUniform(loop.Ctl.Params[i]) {
			out[i] = e.spread(out[i])
		}
	}
	return out
}

func (e *emitter) next(v *ir.Value) {
	s := e.scopes[len(e.scopes)-1]
	if !isShort(s.construct) {
		e.poll()
	}
	again := append(append(e.loopArgs(s.construct, v.Args), e.mask), e.cells...)
	for i, phis := range s.carried {
		for c, phi := range phis {
			addIncoming(phi, again[i][c], e.block)
		}
	}
	e.block.NewBr(s.header)
	e.block = nil
}

// shortLoop is the most rounds that a loop may run without asking whether to stop.
const shortLoop = 1 << 12

// isShort reports whether a loop counts up by one between close constants, with no loop inside.
func isShort(loop *ir.Value) bool {
	body := loop.Ctl.Regions[0]
	i := slices.IndexFunc(body, func(v *ir.Value) bool { return v.Op.Is(ir.Construct) })
	if i < 0 || body[i].Op != ir.OpIf || contains(body, func(v *ir.Value) bool { return v.Op == ir.OpLoop }) {
		return false
	}
	test, leave := body[i].Args[0], body[i].Ctl.Regions[1].Last()
	isUpperBound := test.Op == ir.OpLt || test.Op == ir.OpLe
	elseOnlyLeaves := leave.Op == ir.OpExit && leave.Target() == loop && len(body[i].Ctl.Regions[1]) == 1
	if !isUpperBound || !elseOnlyLeaves {
		return false
	}
	counter := slices.Index(loop.Ctl.Params, test.Args[0])
	if counter < 0 || test.Args[0].Type.Scalar.Size() != 4 {
		return false
	}
	step := body.Last().Args[counter]
	if step.Op != ir.OpAdd || step.Args[0] != test.Args[0] {
		return false
	}
	first, fromConstant := loop.Args[counter].ConstInt()
	last, toConstant := test.Args[1].ConstInt()
	by, _ := step.Args[1].ConstInt()
	isFixed := fromConstant && toConstant && by == 1
	return isFixed && -shortLoop < first && last < shortLoop
}

func contains(r ir.Region, match func(*ir.Value) bool) (found bool) {
	r.Walk(func(v *ir.Value) { found = found || match(v) })
	return found
}

// isPause reports whether other gangs run at v.
func isPause(v *ir.Value) bool {
	return v.Op == ir.OpBarrier && ir.Barrier(v.Imm)&(ir.BarrierSync|ir.BarrierYield) != 0
}

func holdsBarrier(r ir.Region) bool { return contains(r, isPause) }
