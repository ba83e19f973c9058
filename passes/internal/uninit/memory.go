package uninit

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

const (
	// maxArrayCells is the largest array whose elements are told apart. In a larger one, all
	// share the cells of one element.
	maxArrayCells = 64
	// maxStructCells is the largest struct whose fields are told apart.
	maxStructCells = 1024
)

// size returns the number of cells of a type.
func (c *checker) size(t *ir.Type) int {
	switch t.Kind {
	case ir.Void:
		return 0
	case ir.Vector, ir.Matrix:
		return t.Leaves()
	case ir.Array:
		if c.isCollapsed(t) {
			return c.size(t.Elem)
		}
		return t.Len * c.size(t.Elem)
	case ir.Struct:
		if c.isOneCell(t) {
			return 1
		}
		return c.fieldCells(t)
	}
	return 1
}

func (c *checker) fieldCells(t *ir.Type) int {
	n, known := c.sizes[t]
	if !known {
		for _, f := range t.Fields {
			n += c.size(f.Type)
		}
		if c.sizes == nil {
			c.sizes = map[*ir.Type]int{}
		}
		c.sizes[t] = n
	}
	return n
}

func (c *checker) isCollapsed(t *ir.Type) bool {
	return t.Kind == ir.Array && (t.Len == ir.Unsized || t.Leaves() > maxArrayCells)
}

// isOneCell reports whether a write to any part of t counts for all of it.
func (c *checker) isOneCell(t *ir.Type) bool {
	return t.Kind == ir.Union || t.Kind == ir.Struct && c.fieldCells(t) > maxStructCells
}

// A place is where a value lies among the cells of a larger one.
type place struct {
	start   int
	others  []int // how far from start it may lie instead, if an index is not constant
	size    int
	shared  bool // other parts use the same cells
	oneCell bool // all of it lies in the cell at start
}

func (p place) isExact() bool { return !p.shared && p.others == nil }

// each visits the cells that may hold cell i of the value.
func (p place) each(i int, visit func(at int)) {
	if p.oneCell {
		i = 0
	}
	visit(p.start + i)
	for _, offset := range p.others {
		visit(p.start + offset + i)
	}
}

// part narrows a place of type t to part i, or to any part if i is not one.
func (c *checker) part(p place, t *ir.Type, i int) place {
	if t.HasFields() {
		p.size = c.size(t.Part(i))
	} else {
		p.size = c.size(t.Elem)
	}
	switch {
	case p.oneCell || c.isOneCell(t):
		p.shared, p.oneCell = true, true
	case c.isCollapsed(t):
		p.shared = true
	case t.Kind == ir.Struct:
		for _, f := range t.Fields[:i] {
			p.start += c.size(f.Type)
		}
	case 0 <= i && i < t.Len:
		p.start += i * p.size
	case t.Len == 0:
		p.size = 0
	default:
		first := p.others
		p.others = slices.Clone(first)
		for k := 1; k < t.Len && p.size > 0; k++ {
			p.others = append(p.others, k*p.size)
			for _, offset := range first {
				p.others = append(p.others, k*p.size+offset)
			}
		}
	}
	return p
}

// place returns the cells of memory at an address, if it is that of a variable or a parameter.
func (w *walker) place(addr *ir.Value) (p place, tracked bool) {
	if addr.Op != ir.OpFieldAddr && addr.Op != ir.OpElemAddr {
		if start := w.values[addr.ID].start; start != 0 {
			return place{start: int(start) - 1, size: w.size(addr.Type.Elem)}, true
		}
		return p, false
	}
	p, tracked = w.place(addr.Args[0])
	if !tracked {
		return p, false
	}
	i := addr.Index()
	if addr.Op == ir.OpElemAddr {
		i = -1
		if n, constant := addr.Args[1].ConstInt(); constant {
			i = int(n)
		}
	}
	p = w.part(p, addr.Args[0].Type.Elem, i)
	return p, p.size > 0
}

// read returns the cells at a place. It may return a part of from itself.
func (w *walker) read(from []cell, p place) []cell {
	if p.isExact() {
		return from[p.start : p.start+p.size : p.start+p.size]
	}
	cells := make([]cell, p.size)
	var choices []cell
	for i := range cells {
		choices = choices[:0]
		p.each(i, func(at int) { choices = append(choices, from[at]) })
		cells[i] = w.oneOf(choices)
	}
	return cells
}

// oneOf returns a cell that is unwritten only if all of the choices are.
func (w *walker) oneOf(choices []cell) cell {
	one, given := choices[0], false
	for _, c := range choices {
		if c.origin == 0 {
			return cell{term: w.opaque()}
		}
		given = given || w.isGiven(c)
		if one.routes == 0 {
			one.routes = c.routes
		}
	}
	one.term = w.opaque()
	if given && len(choices) > 1 {
		w.groups = append(w.groups, slices.Clone(choices))
		one.origin = origin(-len(w.groups))
	}
	return one
}

// write calls set for each cell that a store changes. If the place is not exact, what is
// written counts for every part that it may be, and what is unwritten for none.
func (w *walker) write(p place, cells []cell, set func(at int, c cell)) {
	for i, c := range cells[:p.size] {
		switch {
		case p.isExact():
			set(p.start+i, c)
		case c.origin == 0 || w.isGiven(c):
			p.each(i, func(at int) { set(at, cell{term: w.opaque()}) })
		}
	}
}

// written returns n cells that are written, with values of which nothing is known.
func (c *checker) written(n int) []cell {
	cells := make([]cell, n)
	for i := range cells {
		cells[i].term = c.opaque()
	}
	return cells
}

// An undo restores a cell at the end of the region that changed it.
type undo struct {
	at     int
	cell   cell
	region int32
}

// allocate adds cells that last to the end of the open region, and returns the first.
func (w *walker) allocate(cells []cell) int {
	w.memory = append(w.memory, cells...)
	for range cells {
		w.loggedIn = append(w.loggedIn, w.region)
	}
	return len(w.memory) - len(cells)
}

// declare returns the cells of a new object.
func (w *walker) declare(addr *ir.Value) []cell {
	cells := w.unwritten(w.size(addr.Type.Elem))
	if len(cells) > 0 {
		w.objects = append(w.objects, object{cells[0].origin, addr})
	}
	return cells
}

func (c *checker) unwritten(n int) []cell {
	cells := c.written(n)
	for i := range cells {
		cells[i].origin = origin(-cells[i].term)
	}
	return cells
}

func (w *walker) set(at int, c cell) {
	if w.loggedIn[at] != w.region {
		w.log = append(w.log, undo{at, w.memory[at], w.loggedIn[at]})
		w.loggedIn[at] = w.region
	}
	w.memory[at] = c
}
