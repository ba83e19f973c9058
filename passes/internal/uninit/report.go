package uninit

import (
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// The names by which flags select the warnings.
const (
	codeNever     = "uninitialized"
	codeSometimes = "maybe-uninitialized"
	codeOutput    = "uninitialized-output"
)

// maxReadsPerCell bounds the reads of one cell that a summary tells apart.
const maxReadsPerCell = 3

// A site is where cells are used.
type site struct {
	pos      diag.Pos
	callee   *ir.Func // if it is a call that uses them
	inner    diag.Pos // where the callee does
	doubtful bool     // it deserves a warning at most, as when the callee may not get there
	harmless bool     // it deserves a warning at most, since nothing may ever read the copy
}

// A finding is an object and a place where it is reported.
type finding struct {
	object origin
	pos    diag.Pos
}

// use checks a value that is computed with.
func (w *walker) use(v *ir.Value) { w.useCells(w.values[v.ID].cells, site{pos: v.Pos}) }

// copy checks a value that is only passed on. That is fine unless none of it is written, since
// nobody can mean to copy that. A struct or an array gets the benefit of any doubt.
func (w *walker) copy(v *ir.Value) {
	cells := w.values[v.ID].cells
	for _, c := range cells {
		if _, open := w.openRoute(c); !open || w.isGiven(c) || c.routes != 0 && isAggregate(v.Type) {
			return
		}
	}
	w.use(v)
}

// openRoute returns a route that gets here without writing c, if the facts allow one.
func (w *walker) openRoute(c cell) (route, bool) {
	if c.origin == 0 || w.dead {
		return route{}, false
	}
	for _, r := range w.routesOf(c, step{}) {
		if !w.contradict(r.facts, w.path) {
			return r, true
		}
	}
	return route{}, false
}

func (w *walker) useCells(cells []cell, at site) {
	var never, sometimes []cell
	for _, c := range cells {
		switch _, open := w.openRoute(c); {
		case !open:
		case w.isGiven(c):
			w.recordRead(c, at)
		case c.routes == 0 && !at.doubtful:
			never = append(never, c)
		default:
			sometimes = append(sometimes, c)
		}
	}
	if w.f.Flags&ir.Library == 0 {
		w.report(never, diag.Error, at)
		w.report(sometimes, diag.Warning, at)
	}
}

func (w *walker) recordRead(c cell, at site) {
	if w.readCounts == nil {
		w.readCounts = map[origin]int{}
	}
	if w.readCounts[c.origin] >= maxReadsPerCell {
		return
	}
	r := read{cell: c, pos: at.pos, harmless: at.harmless}
	if len(w.path) > 0 {
		r.facts = slices.Concat(newest(w.firstRound), newest(w.path))
	}
	w.readCounts[c.origin]++
	if r.facts == nil && c.routes == 0 && !r.harmless {
		w.readCounts[c.origin] = maxReadsPerCell // no later read says more
	}
	w.reads = append(w.reads, r)
}

// report names the first part that the cells make up. Each is reported once.
func (w *walker) report(cells []cell, severity diag.Severity, at site) {
	cells = slices.DeleteFunc(cells, func(c cell) bool {
		return w.reported[c.origin] == severity || w.reported[c.origin] == diag.Error
	})
	if len(cells) == 0 {
		return
	}
	if w.reported == nil {
		w.reported, w.found = map[origin]diag.Severity{}, map[finding]bool{}
	}
	for _, c := range cells {
		w.reported[c.origin] = severity
	}
	if computed := cells[0].computed; computed != 0 {
		at = site{pos: computed}
	}
	o := w.objectOf(cells[0].origin)
	if w.found[finding{o.first, at.pos}] { // another row of a matrix, say
		return
	}
	w.found[finding{o.first, at.pos}] = true
	name := w.describe(o, cells)
	var d *diag.Diagnostic
	switch {
	case severity == diag.Warning:
		d = w.diags.Warnf(at.pos, codeSometimes, "'%s' may be uninitialized", name)
	case w.lenient || at.harmless:
		d = w.diags.Warnf(at.pos, codeNever, "'%s' is uninitialized", name)
	default:
		d = w.diags.Errorf(at.pos, "'%s' is uninitialized", name)
	}
	if at.callee != nil && at.callee.Flags&ir.Library == 0 {
		d.Notef(at.inner, "'%s' reads it here", at.callee.Name)
	}
	w.explain(d, o, cells[0])
}

var turns = [...]string{
	jumps:        "it is not written on the path that leaves here",
	takesThen:    "it is not written when this condition is true",
	takesElse:    "it is not written when this condition is false",
	takesCase:    "it is not written in the case that ends here",
	takesDefault: "it is not written when no label of this switch matches",
	firstRound:   "it is not yet written in the first round of this loop",
}

// explain adds a note that shows the path which skips the write, or else the declaration.
func (w *walker) explain(d *diag.Diagnostic, o object, c cell) {
	switch r, _ := w.openRoute(c); {
	case c.routes != 0:
		d.Notef(r.pos, "%s", turns[r.turn])
	case o.addr.Op == ir.OpParam:
		d.Notef(o.addr.Pos, "'%s' is an out parameter, which starts without a value", o.addr.Name)
	case o.addr.Name != "" && o.addr.Name != "this":
		d.Notef(o.addr.Pos, "'%s' is declared here without a value", o.addr.Name)
	}
}

// leave checks what a return hands to the caller.
func (w *walker) leave(ret *ir.Value) {
	for i, p := range w.f.Params {
		if p.Flags&ir.Out != 0 && p.Type.Space == ir.Local {
			w.demand(ret, p, w.memory[w.starts[i]:w.starts[i+1]], "out parameter '%s' %s uninitialized at this return")
		}
	}
	for _, x := range ret.Args {
		w.useComputed(w.values[x.ID].cells, true)
		if w.f.Flags&ir.Constructor == 0 {
			w.copy(x)
		} else {
			w.demand(ret, x, w.values[x.ID].cells, "'%s' %s uninitialized when this constructor returns")
		}
	}
}

// demand warns unless all cells of v, an out parameter or a constructed object, are written.
func (w *walker) demand(ret, v *ir.Value, cells []cell, format string) {
	var missing []cell // each with its place in v for an origin
	var first cell
	for i, c := range cells {
		if _, open := w.openRoute(c); open && !w.isGiven(c) {
			missing = append(missing, cell{origin: origin(i)})
			if first.origin == 0 {
				first = c
			}
		}
	}
	if missing == nil || w.f.Flags&ir.Library != 0 {
		return
	}
	name, verb := v.Name, "is"
	if v.Op != ir.OpParam {
		name = "this"
	}
	if first.routes != 0 {
		verb = "may be"
	}
	d := w.diags.Warnf(ret.Pos, codeOutput, format, w.partName(name, held(v), 0, missing), verb)
	if o := w.objectOf(first.origin); first.routes != 0 || o.addr != v {
		w.explain(d, o, first)
	}
}

func (c *checker) objectOf(o origin) object {
	return c.objects[sort.Search(len(c.objects), func(i int) bool { return c.objects[i].first > o })-1]
}

func (c *checker) describe(o object, cells []cell) string {
	name := o.addr.Name
	if name == "" {
		name = "a temporary"
	}
	return c.partName(name, o.addr.Type.Elem, o.first, cells)
}

// partName returns the largest part of an object that has the first of the cells, and no cell
// that is not among them. The object's own cells start at first.
func (c *checker) partName(name string, t *ir.Type, first origin, cells []cell) string {
	among := func(o origin) bool { return slices.ContainsFunc(cells, func(c cell) bool { return c.origin == o }) }
	whole := true
	for i := 0; whole && i < c.size(t); i++ {
		whole = among(first + origin(i))
	}
	if whole {
		return name
	}
	if t.Kind == ir.Vector {
		name += "."
		for i := range t.Len {
			if among(first + origin(i)) {
				name += "xyzw"[i : i+1]
			}
		}
		return name
	}
	if c.isCollapsed(t) {
		return c.partName(name+"[]", t.Elem, first, cells)
	}
	i := 0
	for ; cells[0].origin >= first+origin(c.size(t.Part(i))); i++ {
		first += origin(c.size(t.Part(i)))
	}
	if t.Kind != ir.Struct {
		name += "[" + strconv.Itoa(i) + "]"
	} else if field := t.Fields[i].Name; field != "" && !strings.HasPrefix(field, "$") { // not anonymous
		name += "." + field
	}
	return c.partName(name, t.Part(i), first, cells)
}
