package uninit

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A frame collects the ways out of a construct, or out of the function.
type frame struct {
	results   int // the first cell of the results
	limit     int // the cells from here on are declared inside
	log, path int // their lengths on entry
	arm       int // the region being walked
	exits     []exit
}

// An exit is the state in which control leaves a construct.
type exit struct {
	route   // its facts are those learned inside
	dead    bool
	changes []change
}

type change struct {
	at   int
	cell cell
}

func (w *walker) open(f *frame, resultCells int) {
	f.results = w.allocate(make([]cell, resultCells))
	f.limit, f.log, f.path = len(w.memory), len(w.log), len(w.path)
}

// walk goes through a region with more facts, and then undoes all that it did.
func (w *walker) walk(r ir.Region, assumed ...fact) {
	cells, log, path, region, dead := len(w.memory), len(w.log), len(w.path), w.region, w.dead
	w.regions++
	w.region = w.regions
	w.dead = dead || w.refutes(w.path, assumed)
	for _, f := range assumed {
		w.path = w.assume(w.path, f, 0)
	}
	for _, v := range r {
		w.instruction(v)
	}
	for _, u := range slices.Backward(w.log[log:]) {
		w.memory[u.at], w.loggedIn[u.at] = u.cell, u.region
	}
	w.memory, w.loggedIn, w.log, w.path = w.memory[:cells], w.loggedIn[:cells], w.log[:log], w.path[:path]
	w.region, w.dead = region, dead
}

func (w *walker) branch(v *ir.Value) {
	for _, arg := range v.Args {
		w.use(arg)
	}
	f, cells := &frame{}, 0
	for _, r := range v.Ctl.Results {
		cells += w.size(r.Type)
	}
	w.values[v.ID].frame = f
	w.open(f, cells)
	for i, r := range v.Ctl.Regions {
		f.arm = i
		w.walk(r, w.conditions(v, i)...)
	}
	w.join(f)
	at := f.results
	for _, r := range v.Ctl.Results {
		end := at + w.size(r.Type)
		w.define(r, slices.Clone(w.memory[at:end]))
		at = end
	}
}

// maxLabels bounds the labels of a switch that become facts.
const maxLabels = 8

// conditions returns what holds at the start of region i.
func (w *walker) conditions(v *ir.Value, i int) (facts []fact) {
	if v.Op == ir.OpBlock {
		return nil
	}
	x := w.term(v.Args[0], 0)
	if v.Op == ir.OpIf {
		return []fact{{x, ir.FromBool(i == 0)}}
	}
	is := func(label ir.Bits) term {
		return w.intern(node{op: ir.OpEq, from: v.Args[0].Type.Scalar, x: x, y: w.constant(label)})
	}
	if i < len(v.Ctl.Cases) {
		labels := v.Ctl.Cases[i]
		matches := is(labels[0])
		for _, label := range labels[1:] {
			matches = w.intern(node{op: ir.OpOr, from: ir.Bool, x: matches, y: is(label)})
		}
		return []fact{{matches, 1}}
	}
	if w.isExhaustive(v, x) {
		return []fact{{w.constant(0), 1}}
	}
	for _, labels := range v.Ctl.Cases[:min(i, maxLabels)] {
		for _, label := range labels[:min(len(labels), maxLabels)] {
			facts = append(facts, fact{is(label), 0})
		}
	}
	return facts
}

// isExhaustive reports whether a switch has a label for all that its selector x can be: each
// member of an enum, or each number from zero up to a bound that is in plain sight.
func (w *walker) isExhaustive(v *ir.Value, x term) bool {
	var count uint64
	switch n := w.node(x); {
	case v.Flags&ir.Exhaustive != 0:
		return true
	case n.op == ir.OpAnd && w.node(n.y).op == ir.OpConst:
		count = w.node(n.y).imm + 1
	case n.op == ir.OpRem && w.node(n.y).op == ir.OpConst:
		count = w.node(n.y).imm
	}
	for _, f := range newest(w.path) {
		if n := w.node(f.term); f.bits == 1 && n.op == ir.OpLt && n.x == x && w.node(n.y).op == ir.OpConst {
			count = w.node(n.y).imm
		}
	}
	covered := uint64(0)
	for _, label := range slices.Concat(v.Ctl.Cases...) {
		if uint64(label) < count {
			covered++
		}
	}
	return count > 0 && covered == count
}

func (w *walker) exit(v *ir.Value) {
	f, step := &w.body, step{v.Pos, jumps}
	if v.Op == ir.OpReturn {
		w.leave(v)
	} else {
		f = w.values[v.Target().ID].frame
		if f != nil {
			step = stepOf(v, f.arm)
		}
	}
	for _, arg := range v.Args {
		w.escape(arg)
		if v.Op == ir.OpExit {
			w.copy(arg)
		}
	}
	if f == nil { // it leaves a loop
		return
	}
	e := exit{route: route{step, slices.Clone(newest(w.path[f.path:]))}, dead: w.dead}
	for _, u := range w.log[f.log:] {
		if u.at < f.results {
			e.changes = append(e.changes, change{u.at, w.memory[u.at]})
		}
	}
	at := f.results
	for _, arg := range v.Args {
		for _, c := range w.cells(arg) {
			e.changes = append(e.changes, change{at, c})
			at++
		}
	}
	f.exits = append(f.exits, e)
}

// loop walks the body once. What it writes may be unwritten in the first round, and is taken
// to be written once the loop is over.
func (w *walker) loop(v *ir.Value) {
	for _, arg := range v.Args {
		w.copy(arg)
		w.escape(arg)
	}
	writes := w.writesOf(v.Ctl.Regions[0])
	var carried []phi
	entry := exit{route: route{step: step{v.Pos, firstRound}}}
	outer := len(w.firstRound)
	for _, at := range writes {
		c := w.memory[at]
		p := phi{w.opaque(), []term{c.term}}
		if c.origin == 0 && len(carried) < maxFacts/2 && w.mayBeKnown(c.term) {
			carried = append(carried, p)
			if bits, known := w.value(c.term, w.firstRound); known {
				w.firstRound = append(w.firstRound, fact{p.term, bits})
			}
		}
		c.term = p.term
		w.set(at, c)
	}
	for _, at := range writes {
		if c := w.memory[at]; c.origin != 0 {
			w.set(at, w.along(c, w.extend(nil, c, &entry, 0, carried)))
		}
	}
	w.walk(v.Ctl.Regions[0])
	w.firstRound = w.firstRound[:outer]
	for _, at := range writes {
		w.set(at, cell{term: w.opaque()})
	}
}

// writesOf returns the cells, declared before it, that a region may write.
func (w *walker) writesOf(r ir.Region) (cells []int) {
	add := func(at int) { cells = append(cells, at) }
	r.Walk(func(v *ir.Value) {
		if !v.Op.Is(ir.Writes) {
			return
		}
		for i, arg := range v.Args {
			if arg.Type.Kind != ir.Pointer {
				continue
			}
			p, tracked := w.place(arg)
			if !tracked {
				continue
			}
			var s *summary
			if v.Op == ir.OpCall && anyUnwritten(w.read(w.memory, p)) {
				s = w.summarize(v.Callee)
			}
			for k := range p.size {
				if s == nil || !s.keeps(s.starts[i]+k) {
					p.each(k, add)
				}
			}
		}
	})
	slices.Sort(cells)
	return slices.Compact(cells)
}
