package uninit

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A route is a way to get somewhere without writing a cell.
type route struct {
	step         // at which it first parts from a way that writes
	facts []fact // that hold if it is taken
}

// maxRoutes bounds the routes that a cell tells apart.
const maxRoutes = 6

// A step is a turn that control takes, for the note of a finding.
type step struct {
	pos  diag.Pos
	turn turn
}

type turn uint8

const (
	jumps turn = iota
	takesThen
	takesElse
	takesCase
	takesDefault
	firstRound
)

func stepOf(exit *ir.Value, arm int) step {
	switch v := exit.Target(); {
	case v.Op == ir.OpBlock || v.Ctl.Regions[arm].Last() != exit:
		return step{exit.Pos, jumps}
	case v.Op == ir.OpIf:
		return step{v.Pos, takesThen + turn(arm)}
	case arm == len(v.Ctl.Cases):
		return step{v.Pos, takesDefault}
	}
	return step{exit.Pos, takesCase}
}

// A phi is the value of a cell after a join, with its value on each way in.
type phi struct {
	term term
	args []term
}

// mayBeKnown reports whether facts are likely to decide a term: it is a constant, a test, or a
// flag that has been through a join.
func (ts *terms) mayBeKnown(t term) bool {
	n := ts.node(t)
	isTest := n.from == ir.Bool || n.op == ir.OpEq || n.op == ir.OpLt
	return t < 0 || n.op == ir.OpConst || isTest
}

// join sets the state after a construct from those at its exits.
func (w *walker) join(f *frame) {
	exits := f.exits
	live := slices.DeleteFunc(slices.Clone(exits), func(e exit) bool { return e.dead })
	changed, states := w.statesAt(exits)
	var phis []phi
	terms := make([]term, len(changed))
	for i := range changed {
		p := w.phiOf(exits, states[i])
		terms[i] = p.term
		if p.args != nil {
			phis = append(phis, p)
		}
	}
	slices.Reverse(phis) // results come last, and matter most
	phis = phis[:min(len(phis), maxFacts/2)]
	for _, p := range phis {
		w.imply(p, exits)
	}
	for i, at := range changed {
		c := w.merge(exits, states[i], phis)
		c.term = terms[i]
		w.set(at, c)
	}
	w.dead = len(live) == 0
	if len(live) == 1 {
		w.path = append(w.path, live[0].facts...)
	}
}

// statesAt returns the cells that change on the way to some exit, and each one's state at each.
func (w *walker) statesAt(exits []exit) (changed []int, states [][]cell) {
	for _, e := range exits {
		for _, c := range e.changes {
			changed = append(changed, c.at)
		}
	}
	slices.Sort(changed)
	changed = slices.Compact(changed)
	for _, at := range changed {
		states = append(states, slices.Repeat(w.memory[at:at+1], len(exits)))
	}
	for k, e := range exits {
		for _, c := range e.changes {
			i, _ := slices.BinarySearch(changed, c.at)
			states[i][k] = c.cell
		}
	}
	return changed, states
}

// phiOf returns a cell's value after a join. It has operands only if it could serve as a flag.
func (w *walker) phiOf(exits []exit, states []cell) (p phi) {
	differ, flag := false, false
	for k, c := range states {
		if !exits[k].dead {
			differ = differ || p.term != 0 && p.term != c.term
			flag = flag || c.origin == 0 && w.mayBeKnown(c.term)
			p.term = c.term
		}
	}
	if differ || p.term == 0 {
		p.term = w.opaque()
	}
	for i := 0; differ && flag && i < len(states); i++ {
		p.args = append(p.args, states[i].term)
	}
	return p
}

// imply records what follows from a flag being false or true, if only one exit can make it so.
func (w *walker) imply(p phi, exits []exit) {
	for bits := range ir.Bits(2) {
		sole, count := 0, 0
		for k, e := range exits {
			if got, known := w.value(p.args[k], e.facts); !e.dead && (!known || got == bits) {
				sole, count = k, count+1
			}
		}
		if count == 1 {
			if w.implied == nil {
				w.implied = map[fact][]fact{}
			}
			w.implied[fact{p.term, bits}] = newest(w.assume(slices.Clip(exits[sole].facts),
				fact{p.args[sole], bits}, 0))
		}
	}
}

// merge returns whether, and how, a cell may be unwritten after a join.
func (w *walker) merge(exits []exit, states []cell, phis []phi) (merged cell) {
	never := true
	for _, c := range states {
		if merged.origin == 0 || c.origin != 0 && w.isGiven(merged) && !w.isGiven(c) {
			merged.origin, merged.computed = c.origin, c.computed
		}
		never = never && c.origin != 0 && c.routes == 0 && w.isGiven(c) == w.isGiven(states[0])
	}
	if merged.origin == 0 {
		return merged
	}
	var routes []route
	for k, c := range states {
		if w.isGiven(merged) && c.origin != merged.origin { // the caller may have written the other
			never = false
		} else if c.origin != 0 && !exits[k].dead && w.isGiven(c) == w.isGiven(merged) {
			if routes == nil {
				merged.origin, merged.computed = c.origin, c.computed
			}
			routes = w.extend(routes, c, &exits[k], k, phis)
		}
	}
	if never {
		return merged
	}
	return w.along(merged, routes)
}

// extend appends the routes by which c is unwritten at exit k, with the facts of that exit.
func (w *walker) extend(routes []route, c cell, e *exit, k int, phis []phi) []route {
	for _, r := range w.routesOf(c, e.step) {
		if w.contradict(r.facts, e.facts) {
			continue
		}
		r.facts = slices.Concat(r.facts, e.facts)
		for _, p := range phis {
			if bits, known := w.value(p.args[k], r.facts); known {
				r.facts = append(r.facts, fact{p.term, bits})
			}
		}
		r.facts = newest(r.facts)
		if len(routes) < maxRoutes {
			routes = append(routes, r)
		} // any more are dropped, which can only lose a finding
	}
	return routes
}

// routesOf returns the routes of a cell. One that no path has written has one, by this step.
func (c *checker) routesOf(unwritten cell, s step) []route {
	if unwritten.routes == 0 {
		return []route{{step: s}}
	}
	return c.routes[unwritten.routes-1]
}

// along returns a cell that is unwritten on these routes alone.
func (c *checker) along(unwritten cell, routes []route) cell {
	if len(routes) == 0 {
		return cell{term: unwritten.term}
	}
	c.routes = append(c.routes, routes)
	unwritten.routes = int32(len(c.routes))
	return unwritten
}
