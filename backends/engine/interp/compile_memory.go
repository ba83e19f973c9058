package interp

import (
	"encoding/binary"

	"github.com/slir-lang/slir/ir"
)

// inRegisters reports whether each invocation has its own memory of the space, as rows of a bank.
func inRegisters(space ir.Space) bool {
	return space == ir.Local || space == ir.Private || space == ir.Output
}

// placeGlobals gives an address to each global that the program uses.
func (c *compiler) placeGlobals() {
	used, escapes := map[*ir.Global]bool{}, map[*ir.Global]bool{}
	for _, fn := range c.order {
		fn.source.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if g := arg.Root().Global; g != nil {
					used[g] = true
					escapes[g] = escapes[g] || v.Op != ir.OpLoad && v.Op != ir.OpFieldAddr && v.Op != ir.OpElemAddr
				}
			}
		})
	}
	for _, g := range c.module.Globals {
		if used[g] && c.fits(g.Type(), g.Pos) {
			c.globals[g] = c.placeGlobal(g, escapes[g])
		}
		if len(c.privates)+(c.sharedSize()+len(c.tables))/4 > maxProgramWords && !c.diags.HasErrors() {
			c.diags.Errorf(g.Pos, "the global variables are too large: the interpreter's limit is %d MB",
				maxProgramWords>>18)
		}
	}
}

// placeGlobal keeps one copy, not one for each lane, of a global that is only ever read.
func (c *compiler) placeGlobal(g *ir.Global, escapes bool) value {
	in := func(memory, offset int) value {
		return value{regs: []reg{c.constant(0), c.constant(uint32(memory))}, offset: offset}
	}
	switch g.Space() {
	case ir.Handle:
		c.resources = append(c.resources, g)
		return in(firstHandleTable+len(c.resources)-1, 0)
	case ir.Workgroup:
		start := c.sharedSize()
		c.shared = append(c.shared, place{g, start, start + 4*c.words(g.Type())})
		return in(sharedMemory, start)
	}
	init := g.Init
	if init == nil {
		init = c.module.Undef(g.Type())
	}
	if g.Space() == ir.Private && escapes {
		start := len(c.privates)
		c.privates = append(c.privates, c.regs(init)...)
		return value{regs: c.zeros(1), offset: start}
	}
	start := len(c.tables)
	for _, x := range c.appendWords(nil, init) {
		c.tables = binary.LittleEndian.AppendUint32(c.tables, x)
	}
	return in(tableMemory, start)
}

// memory compiles the ops that make or use an address.
func (c *compiler) memory(v *ir.Value) value {
	if v.Op == ir.OpVar {
		return c.variable(v)
	}
	x := c.value(v.Args[0])
	switch v.Op {
	case ir.OpFieldAddr:
		x.offset += c.offsetOf(v.Args[0].Type, x, v.Index())
		return x
	case ir.OpElemAddr:
		return c.elementAddr(v, x)
	case ir.OpBufferAddr:
		return value{regs: []reg{c.constant(0), x.regs[0]}}
	case ir.OpRawAddr:
		return value{
			regs: []reg{c.applyOp(ir.OpMin, ir.U32, c.regs(v.Args[1])[0], c.constant(outside)), x.regs[0]},
		}
	case ir.OpBufferLen:
		offset, unit := v.Args[0].Type.Counted()
		return value{regs: c.emit(length, c.fresh(1), x.regs, &operands{offset: offset, count: unit})}
	case ir.OpCounterInc, ir.OpCounterDec:
		return value{regs: c.emit(count, c.fresh(1), x.regs, nil)}
	}
	return value{regs: c.access(v, x)}
}

func (c *compiler) variable(v *ir.Value) value {
	c.fits(v.Type.Elem, v.Pos)
	start, n := c.nextVar, c.words(v.Type.Elem)
	c.nextVar, c.budget = c.nextVar+n, c.budget-n
	c.fn.variableTop = max(c.fn.variableTop, c.nextVar)
	c.emit(declare, nil, nil, &operands{offset: start, count: n})
	return value{regs: []reg{c.constant(uint32(start))}}
}

// offsetOf returns where part i starts in what a pointer reaches: in rows of a variable, else in bytes.
func (c *compiler) offsetOf(pointer *ir.Type, addr value, i int) int {
	switch {
	case pointer.Space.IsBuffer():
		return pointer.Elem.Offset(i)
	case addr.isVariable():
		return c.wordsBefore(pointer.Elem, i)
	}
	return 4 * c.wordsBefore(pointer.Elem, i)
}

func (addr value) isVariable() bool { return len(addr.regs) == 1 }

func (c *compiler) elementAddr(v *ir.Value, base value) value {
	pointer := v.Args[0].Type
	stride, n := c.offsetOf(pointer, base, 1), pointer.Elem.Len
	if i, ok := v.Args[1].ConstInt(); ok && i >= 0 && i < int64(n) {
		base.offset += int(i) * stride
		return base
	}
	regs := append([]reg(nil), base.regs...)
	memory := c.constant(noMemory)
	if n == ir.Unsized {
		n, memory = (outside-1)/max(stride, 1), regs[len(regs)-1]
	}
	regs[0] = c.element(regs[0], c.regs(v.Args[1])[0], memory, stride, n)
	base.regs = regs
	return base
}

// element emits an indexing of n elements. If memory is given, they end where that does.
func (c *compiler) element(offset, index, memory reg, stride, n int) reg {
	return c.emit(element, c.fresh(1), []reg{offset, index, memory}, &operands{offset: stride, count: n})[0]
}

// access compiles a load, a store or an atomic.
func (c *compiler) access(v *ir.Value, addr value) []reg {
	pointer, dst := v.Args[0].Type, c.fresh(c.words(v.Type))
	src := append(addr.regs[:len(addr.regs):len(addr.regs)], c.flatten(v.Args[1:])...)
	imm := &operands{offset: addr.offset, scalar: pointer.Elem.Scalar}
	switch {
	case addr.isVariable() && v.Op == ir.OpLoad:
		return c.emit(loadVariable, dst, src, imm)
	case addr.isVariable() && v.Op == ir.OpStore:
		return c.emit(storeVariable, nil, src, imm)
	case addr.isVariable():
		c.diags.Unsupportedf(v.Pos, "an atomic operation on a variable that is not shared")
		return dst
	}
	imm.cells = c.cellsOf(pointer)
	if v.Op == ir.OpLoad {
		return c.emit(load, dst, src, imm)
	}
	for _, cell := range imm.cells {
		c.grain = min(c.grain, max(int(cell.size), 1))
	}
	if v.Op == ir.OpStore {
		return c.emit(store, nil, src, imm)
	}
	src = append(src[:2], c.zeros(4)...)
	for i, arg := range v.Args[1:] {
		copy(src[2+2*i:], c.regs(arg))
	}
	imm.eval = atomicEvaluator(v, imm.scalar)
	return c.emit(atomically, dst, src, imm)
}

// atomicEvaluator returns what an atomic leaves in memory, given the old number and its operands.
func atomicEvaluator(v *ir.Value, t ir.Scalar) func(old, x, y ir.Bits) ir.Bits {
	switch v.Op {
	case ir.OpAtomicLoad:
		return func(old, _, _ ir.Bits) ir.Bits { return old }
	case ir.OpAtomicStore, ir.OpAtomicExchange:
		return func(_, x, _ ir.Bits) ir.Bits { return x }
	case ir.OpAtomicCompareExchange:
		return func(old, expected, x ir.Bits) ir.Bits {
			if old == expected {
				return x
			}
			return old
		}
	}
	return evaluator(v.Combine().Op(), t)
}

// cellsOf returns where each word lies in what a pointer reaches.
func (c *compiler) cellsOf(pointer *ir.Type) []cell {
	cells, known := c.layouts[pointer]
	if known {
		return cells
	}
	if pointer.Space.IsBuffer() {
		cells = appendCells(nil, pointer.Elem, 0)
	} else {
		for i := range c.words(pointer.Elem) {
			cells = append(cells, cell{offset: int32(4 * i), size: 4})
		}
	}
	c.layouts[pointer] = cells
	return cells
}

func appendCells(cells []cell, t *ir.Type, offset int) []cell {
	switch size := t.Scalar.Size(); {
	case t.IsHandle():
		return append(cells, cell{})
	case t.Kind != ir.Number:
		for i := 0; i < t.NumParts() && t.Leaves() > 0; i++ {
			cells = appendCells(cells, t.Part(i), offset+t.Offset(i))
		}
		return cells
	case size == 8:
		return append(cells, cell{int32(offset), 4, t.Scalar}, cell{offset: int32(offset + 4), size: 4})
	default:
		return append(cells, cell{int32(offset), uint8(size), t.Scalar})
	}
}
