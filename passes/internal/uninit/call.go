package uninit

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A summary is what a function does with the cells of its parameters, whatever their state.
type summary struct {
	first   origin // of the first cell of the parameters; the rest follow
	starts  []int  // the first cell of each parameter, and then that of the result
	reads   []read
	final   []cell // the parameters and the result, on return; nil while the walk goes on
	returns bool
	leaks   bool // final has something that the function itself left unwritten
}

// A read is a use of what the caller gave.
type read struct {
	cell  cell
	pos   diag.Pos
	facts []fact // under which it happens

	harmless bool // as in a site
}

// isGiven reports whether c holds what the caller gave, written or not.
func (s *summary) isGiven(c cell) bool {
	return c.origin < 0 || s.first <= c.origin && int(c.origin-s.first) < s.starts[len(s.starts)-1]
}

// keeps reports whether no path writes cell i of the parameters.
func (s *summary) keeps(i int) bool {
	return s.final != nil && s.final[i] == cell{origin: s.first + origin(i), term: s.final[i].term}
}

// summarize walks a function, unless that has been done, and so reports its findings.
func (c *checker) summarize(f *ir.Func) *summary {
	if s := c.summaries[f]; s != nil {
		return s
	}
	if c.summaries == nil {
		c.summaries = map[*ir.Func]*summary{}
	}
	s := &summary{starts: make([]int, len(f.Params)+1)}
	c.summaries[f] = s
	w := &walker{checker: c, summary: s, f: f, values: make([]value, f.NumIDs())}
	w.bindParams()
	w.open(&w.body, c.size(f.Result))
	w.walk(f.Body)
	w.join(&w.body)
	s.final, s.returns = append([]cell{}, w.memory...), !w.dead
	for i := range s.final {
		if c := &s.final[i]; c.origin != 0 && !s.isGiven(*c) {
			if w.answersFor(i) {
				*c = cell{term: c.term}
			}
			s.leaks = s.leaks || c.origin != 0
		}
	}
	return s
}

// answersFor reports whether the function itself is told off for leaving cell i unwritten, or
// cannot be. Its callers then hear no more of it.
func (w *walker) answersFor(i int) bool {
	p, _ := slices.BinarySearch(w.starts, i+1)
	if p == len(w.starts) {
		return w.f.Flags&(ir.Library|ir.Constructor) != 0
	}
	return w.f.Flags&ir.Library != 0 || w.f.Params[p-1].Flags&ir.Out != 0
}

func (w *walker) bindParams() {
	for i, p := range w.f.Params {
		w.starts[i+1] = w.starts[i] + w.size(held(p))
	}
	w.first = origin(w.serial + 1)
	w.allocate(w.unwritten(w.starts[len(w.f.Params)]))
	for i, p := range w.f.Params {
		cells := w.memory[w.starts[i]:w.starts[i+1]]
		w.assumeBounds(p, cells)
		switch {
		case p.Type.Kind == ir.Pointer && p.Type.Space == ir.Local:
			w.values[p.ID].start = int32(w.starts[i]) + 1
			if p.Flags&ir.Out != 0 {
				copy(cells, w.declare(p))
			}
		case p.Type.Kind == ir.Pointer:
		case w.f.Entry != nil:
			for k := range cells {
				cells[k].origin = 0
			}
			fallthrough
		default:
			w.values[p.ID].cells = slices.Clone(cells)
		}
	}
}

// held returns the type of a value, or of what it points to.
func held(v *ir.Value) *ir.Type {
	if v.Type.Kind == ir.Pointer {
		return v.Type.Elem
	}
	return v.Type
}

// A binding translates a callee's summary for one call.
type binding struct {
	*walker
	callee *summary
	call   *ir.Value
	given  []cell // by the callee's cell
	serial uint64
}

func (w *walker) call(v *ir.Value) {
	given, needed := w.arguments(v)
	s := w.summaries[v.Callee]
	if needed {
		s = w.summarize(v.Callee)
	}
	if s == nil || s.final == nil {
		for _, arg := range v.Args {
			w.escape(arg)
		}
		return
	}
	b := binding{w, s, v, given, uint64(w.reserve(1))}
	b.checkReads()
	for i, arg := range v.Args {
		if arg.Type.Kind != ir.Pointer {
			continue
		}
		if p, tracked := w.place(arg); tracked {
			w.write(p, b.cells(s.final[s.starts[i]:s.starts[i+1]]), w.set)
		}
	}
	if w.f.Entry == nil { // an entry point only passes the result on to the pipeline
		result := b.cells(s.final[len(given):])
		onlyComputes := v.Type.Kind == ir.Number && !slices.ContainsFunc(v.Args, isPointer)
		if onlyComputes && w.node(result[0].term).op == ir.OpResult {
			result[0].term = w.compose(v, 0) // so that the same call, made again, gives the same
		}
		w.define(v, result)
	}
	w.dead = w.dead || !s.returns
}

// arguments returns the cells that a call passes, and whether the callee may see an unwritten one.
func (w *walker) arguments(call *ir.Value) (given []cell, unwritten bool) {
	for i, arg := range call.Args {
		param, start := call.Callee.Params[i], len(given)
		switch {
		case arg.Type.Kind == ir.Number:
			w.useIfNever(arg) // else it matters only if the callee gets to use it
			c := w.cells(arg)[0]
			if c.routes == 0 && !w.isGiven(c) {
				c = cell{term: c.term}
			}
			given = append(given, c)
		case arg.Type.Kind != ir.Pointer:
			if !isAggregate(arg.Type) && param.Name != "this" {
				w.copy(arg)
			}
			given = append(given, w.cells(arg)...)
		default:
			if p, tracked := w.place(arg); tracked {
				given = append(given, w.read(w.memory, p)...)
			} else {
				given = append(given, w.written(w.size(arg.Type.Elem))...)
			}
		}
		unwritten = unwritten || param.Flags&ir.Out == 0 && anyUnwritten(given[start:])
	}
	return given, unwritten
}

func isPointer(v *ir.Value) bool { return v.Type.Kind == ir.Pointer }

func isAggregate(t *ir.Type) bool { return t.HasFields() || t.Kind == ir.Array }

func (b *binding) checkReads() {
	if !anyUnwritten(b.given) {
		return
	}
	for reads := b.callee.reads; len(reads) > 0; {
		use := site{pos: b.call.Pos, callee: b.call.Callee, inner: reads[0].pos, harmless: reads[0].harmless}
		facts, possible := b.facts(reads[0].facts)
		var cells []cell
		first := reads[0]
		for ; len(reads) > 0 && reads[0].pos == first.pos &&
			slices.Equal(reads[0].facts, first.facts); reads = reads[1:] {
			cells = append(cells, b.cell(reads[0].cell))
		}
		if outer := len(b.path); possible && !b.contradict(b.path, facts) {
			use.doubtful = len(facts) > 0 || b.isMutatingReceiver(first)
			b.path = append(b.path, facts...)
			b.useCells(cells, use)
			b.path = b.path[:outer]
		}
	}
}

// isMutatingReceiver reports whether r reads the object of a mutating method. That is never an
// error, since such a call is how existing Slang code sets an object up.
func (b *binding) isMutatingReceiver(r read) bool {
	p := b.call.Callee.Params[0]
	return p.Name == "this" && p.Type.Kind == ir.Pointer && int(r.cell.origin-b.callee.first) < b.callee.starts[1]
}

func (b *binding) cells(final []cell) []cell {
	cells := make([]cell, len(final))
	for i, c := range final {
		cells[i] = b.cell(c)
	}
	return cells
}

// cell returns the caller's view of a cell of the callee.
func (b *binding) cell(inner cell) cell {
	c := cell{origin: inner.origin}
	if inner.origin < 0 {
		c = b.oneOf(b.cells(b.groups[-inner.origin-1]))
	} else if b.callee.isGiven(inner) {
		c = b.given[inner.origin-b.callee.first]
	}
	c.term = b.bound(inner.term, 0)
	if inner.computed != 0 && c.origin != 0 {
		c.computed = cmp.Or(c.computed, b.call.Pos)
	}
	if c.origin == 0 || inner.routes == 0 {
		return c
	}
	var routes []route
	for _, r := range b.routes[inner.routes-1] {
		if facts, possible := b.facts(r.facts); possible {
			if b.call.Callee.Flags&ir.Library != 0 {
				r.step = step{b.call.Pos, jumps}
			}
			routes = b.extend(routes, c, &exit{route: route{r.step, facts}}, 0, nil)
		}
	}
	return b.along(c, routes)
}

// facts returns those of a callee's facts that the arguments leave open, and whether all can hold.
func (b *binding) facts(inner []fact) (open []fact, possible bool) {
	for _, f := range inner {
		f.term = b.bound(f.term, 0)
		if bits, known := b.value(f.term, open); !known {
			open = b.assume(open, f, 0)
		} else if bits != f.bits {
			return nil, false
		}
	}
	return open, true
}

// bound returns a callee's term with the arguments in place of the parameters.
func (b *binding) bound(t term, depth int) term {
	n := b.node(t)
	switch i := int(-t) - int(b.callee.first); {
	case t == 0 || n.op == ir.OpConst:
		return t
	case t < 0 && 0 <= i && i < len(b.given):
		return b.given[i].term
	case t < 0 || depth == maxTermDepth || n.op == ir.OpResult:
		return b.intern(node{op: ir.OpResult, imm: b.serial, x: t}) // another value at each call
	}
	n.x, n.y = b.bound(n.x, depth+1), b.bound(n.y, depth+1)
	return b.intern(n)
}
