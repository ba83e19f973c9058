package uninit

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A walker goes through one function.
type walker struct {
	*checker
	*summary
	f      *ir.Func
	values []value // by ID

	// memory holds the parameters, the result, and the variables in scope.
	memory   []cell
	loggedIn []int32 // for each cell, the region that declared it or last logged it
	log      []undo
	region   int32
	regions  int32

	path       []fact // what the branches that lead here have tested
	firstRound []fact // what holds in the first round of the enclosing loops
	dead       bool   // the facts rule this point out, or a discard comes before it
	body       frame
	readCounts map[origin]int
}

type value struct {
	cells []cell // nil until needed, if all are written
	term  term   // 0 until needed
	start int32  // of a variable or a pointer parameter: one more than its first cell
	frame *frame // of a construct
}

func (w *walker) instruction(v *ir.Value) {
	switch v.Op {
	case ir.OpVar:
		w.values[v.ID].start = int32(w.allocate(w.declare(v))) + 1
	case ir.OpDebugDeclare, ir.OpDebugValue:
	case ir.OpFieldAddr, ir.OpUnreachable:
	case ir.OpElemAddr:
		w.use(v.Args[1])
	case ir.OpLoad:
		if p, tracked := w.place(v.Args[0]); tracked && v.Flags&ir.Implicit == 0 {
			w.define(v, slices.Clone(w.read(w.memory, p)))
		}
	case ir.OpStore:
		w.store(v, v.Args[0], v.Args[1])
	case ir.OpExtract, ir.OpIndex, ir.OpSwizzle, ir.OpInsert, ir.OpConstruct:
		w.define(v, w.moved(v))
	case ir.OpCall:
		w.call(v)
	case ir.OpExit, ir.OpReturn:
		w.exit(v)
	case ir.OpLoop:
		w.loop(v)
	case ir.OpIf, ir.OpSwitch, ir.OpBlock:
		w.branch(v)
	case ir.OpDiscard, ir.OpIgnoreHit, ir.OpAcceptHit:
		w.dead = true
	case ir.OpReportHit: // D3D demands attributes even where no stage reads them
		w.use(v.Args[0])
		w.use(v.Args[1])
	case ir.OpSelect:
		w.use(v.Args[0])
		w.chosen(v, v.Args[1], 1)
		w.chosen(v, v.Args[2], 0)
	case ir.OpWaveReadFirst, ir.OpWaveRead, ir.OpQuadRead, ir.OpQuadSwap: // another lane took another path
		w.useIfNever(v.Args[0])
		for _, lane := range v.Args[1:] {
			w.use(lane)
		}
	default:
		if isByComponent(v) {
			w.byComponent(v)
			return
		}
		for _, arg := range v.Args {
			w.use(arg)
			w.escape(arg)
		}
	}
}

// define gives a value its cells. A value with a name is a variable that needed no memory.
func (w *walker) define(v *ir.Value, cells []cell) {
	w.values[v.ID].cells = cells
	if v.Name != "" {
		w.copy(v)
	}
}

// escape counts memory as written once its address goes where it cannot be followed.
func (w *walker) escape(v *ir.Value) {
	if v.Type.Kind != ir.Pointer {
		return
	}
	if p, tracked := w.place(v); tracked {
		w.write(p, w.written(p.size), w.set)
	}
}

func (w *walker) store(v, addr, x *ir.Value) {
	p, tracked := w.place(addr)
	switch {
	case v.Flags&ir.Implicit != 0:
	case v.Flags&ir.Temporary != 0: // D3D demands a payload even where the mesh stage reads none
		w.useCells(w.values[x.ID].cells, site{pos: x.Pos, harmless: true})
	case addr.Type.Space == ir.Output && x.Op == ir.OpExtract && isAggregate(x.Args[0].Type):
		w.copy(wholeOf(x)) // a vertex is copied part by part
		w.useCells(w.values[x.ID].cells, site{pos: x.Pos, harmless: true})
	case !tracked && x.Type.Kind == ir.Number:
		w.use(x)
	case !tracked:
		w.copy(x)
		w.useComputed(w.values[x.ID].cells, false)
		if addr.Type.Space.IsBuffer() {
			w.useCells(w.values[x.ID].cells, site{pos: x.Pos, harmless: true})
		}
	default:
		if addr.Root().Flags&ir.Temporary == 0 && !isCopyBack(x) {
			w.copy(x)
		}
		w.write(p, w.cells(x), w.set)
	}
}

// wholeOf returns the value that x is a part of, at any depth.
func wholeOf(x *ir.Value) *ir.Value {
	for x.Op == ir.OpExtract {
		x = x.Args[0]
	}
	return x
}

// isCopyBack reports whether x is what a callee left in the copy of an argument.
func isCopyBack(x *ir.Value) bool { return x.Op == ir.OpLoad && x.Args[0].Flags&ir.Temporary != 0 }

// moved returns the cells of a value that only rearranges its operands.
func (w *walker) moved(v *ir.Value) (cells []cell) {
	switch v.Op {
	case ir.OpExtract:
		return w.read(w.cells(v.Args[0]), w.part(place{}, v.Args[0].Type, v.Index()))
	case ir.OpIndex:
		w.use(v.Args[1])
		return []cell{w.oneOf(w.cells(v.Args[0]))}
	case ir.OpSwizzle:
		for i := range v.Type.Len {
			cells = append(cells, w.cells(v.Args[0])[v.Swizzle().At(i)])
		}
	case ir.OpInsert:
		cells = slices.Clone(w.cells(v.Args[0]))
		w.write(w.part(place{}, v.Type, v.Index()), w.cells(v.Args[1]), func(at int, c cell) { cells[at] = c })
	case ir.OpConstruct:
		for _, part := range v.Args {
			// named in the source, unlike the parts of a conversion
			if part.Op == ir.OpLoad || part.Op == ir.OpSwizzle {
				w.copy(part)
			}
		}
		if w.isCollapsed(v.Type) || w.isOneCell(v.Type) {
			return nil
		}
		for _, part := range v.Args {
			cells = append(cells, w.cells(part)...)
		}
	}
	return cells
}

// chosen checks the operand that a select takes when its condition has these bits.
func (w *walker) chosen(v, x *ir.Value, bits ir.Bits) {
	if cond := v.Args[0]; cond.Type.Kind == ir.Number && w.mayBeUnwritten(x) {
		outer := len(w.path)
		w.path = w.assume(w.path, fact{w.term(cond, 0), bits}, 0)
		w.copy(x)
		w.path = w.path[:outer]
	}
}

func (w *walker) mayBeUnwritten(v *ir.Value) bool { return anyUnwritten(w.values[v.ID].cells) }

func anyUnwritten(cells []cell) bool {
	return slices.ContainsFunc(cells, func(c cell) bool { return c.origin != 0 })
}

// cells returns the cells of a value, which the caller must not change.
func (w *walker) cells(v *ir.Value) []cell {
	cells := w.values[v.ID].cells
	if cells != nil {
		return cells
	}
	switch n := w.size(v.Type); {
	case v.Type.Kind == ir.Number:
		cells = []cell{{term: w.term(v, 0)}}
	case v.IsZero():
		cells = slices.Repeat([]cell{{term: w.constant(0)}}, n)
	case v.Op == ir.OpConst && !w.isCollapsed(v.Type) && !w.isOneCell(v.Type):
		for _, part := range v.Args {
			cells = append(cells, w.cells(part)...)
		}
	case v.Type.Kind == ir.Vector:
		for i := range n {
			cells = append(cells, cell{term: w.intern(node{op: ir.OpExtract, imm: uint64(i), x: w.term(v, 0)})})
		}
	default:
		cells = w.written(n)
	}
	if v.ID != 0 {
		w.values[v.ID].cells = cells
	}
	return cells
}

// term names a value by how it is computed. It takes buffers to be unchanged and calls to be
// pure: if that is wrong, a finding is lost, and no false one is made.
func (w *walker) term(v *ir.Value, depth int) term {
	known := &w.values[v.ID]
	switch {
	case v.Op == ir.OpConst && v.Type.Kind == ir.Number:
		return w.constant(v.Bits(0))
	case v.Op == ir.OpConst && v.Type.Kind == ir.Vector:
		return w.intern(node{op: ir.OpConstruct, imm: v.Imm})
	case v.Op == ir.OpGlobal:
		return w.intern(node{op: ir.OpGlobal, imm: symbol(v.Global.Name)})
	case v.ID == 0:
		return w.opaque()
	case known.term != 0:
	case len(known.cells) == 1:
		known.term = known.cells[0].term
	case known.cells != nil && v.Type.Kind == ir.Vector:
		for _, c := range known.cells {
			known.term = w.intern(node{op: ir.OpConstruct, x: known.term, y: c.term})
		}
	case depth == maxTermDepth || known.cells != nil || v.Op == ir.OpVar || v.Op.Is(ir.Detached):
		known.term = w.opaque()
	default:
		known.term = w.compose(v, depth)
	}
	return known.term
}

func (w *walker) compose(v *ir.Value, depth int) term {
	n := node{op: v.Op, imm: v.Imm}
	switch {
	case v.Op == ir.OpCall:
		n.imm = symbol(v.Callee.Name)
	case v.Type.Kind != ir.Number || len(v.Args) > 2: // not for eval, which knows only numbers and two operands
		n.op, n.imm = ir.OpForward, v.Imm<<16|uint64(v.Op)
	case v.Op == ir.OpConvert:
		n.from, n.to = v.Args[0].Type.Scalar, v.Type.Scalar
	case len(v.Args) > 0:
		n.from = v.Args[0].Type.Scalar
	}
	for i, arg := range v.Args {
		if i > 1 {
			n.x = w.intern(n)
		}
		n.y = w.term(arg, depth+1)
		if i == 0 {
			n.x, n.y = n.y, 0
		}
	}
	return w.intern(n)
}

// symbol returns a hash of the name of a global or a function.
func symbol(name string) (hash uint64) {
	for i := range len(name) {
		hash = (hash ^ uint64(name[i])) * 0x100000001B3
	}
	return hash
}
