package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// arrangement is how the values of a type lie in memory.
type arrangement uint8

const (
	// laidOut is the layout of a buffer, which its types record.
	laidOut arrangement = iota
	// planar memory turns an array of vectors or structs into an array for each leaf, so that
	// neighbouring elements fill a register. It holds groupshared variables and constant tables.
	planar
	// perLane memory has a row for each leaf, with a number for each lane. Offsets count the
	// bytes of one lane.
	perLane
)

// maxOffset bounds every offset that is in bounds, so that it is a positive i32.
const maxOffset = 1 << 31

// A place is an address, taken apart. No instruction is emitted for it until it is accessed.
type place struct {
	arrangement
	t      *ir.Type
	base   lanes
	size   lanes // of a buffer, in bytes
	offset int64
	terms  []term
	beyond bool // a constant index is out of bounds
	// These two say that base is known on entry, and that the memory does not change during a dispatch.
	steady   bool // it is small, as a constant buffer is
	readOnly bool // it may be large

	// In planar memory: the elements of the arrays around t, and the constant part of which one is meant.
	elements, element int64
}

// A term is an index that is known only at run time.
type term struct {
	source  *ir.Value
	index   operand
	scale   int64 // in bytes or, if inPlane, in elements
	limit   int64 // 0 if only the buffer's size bounds the index
	inPlane bool
	// isWithin says that the index is sure to be below the limit.
	isWithin bool
}

// packedSize returns the bytes of t outside buffers, where there is no padding.
func (m *module) packedSize(t *ir.Type) int64 {
	if t.HasFields() {
		return m.fieldOffsets(t)[len(t.Fields)]
	}
	if t.HasElems() {
		return min(int64(min(t.NumParts(), maxOffset-1))*m.packedSize(t.Elem), maxOffset)
	}
	return int64(t.Scalar.Size())
}

// fieldOffsets returns where each field starts outside buffers, and where the last one ends.
func (m *module) fieldOffsets(t *ir.Type) []int64 {
	offsets := m.structs[t]
	if offsets == nil {
		offsets = make([]int64, len(t.Fields)+1)
		for i, f := range t.Fields {
			offsets[i+1] = min(offsets[i]+m.packedSize(f.Type), maxOffset)
		}
		m.structs[t] = offsets
	}
	return offsets
}

// part returns the place of a field, or of an element at a constant index.
func (m *module) part(p place, i int64) place {
	if p.t.HasFields() {
		if p.arrangement == laidOut {
			p.offset += int64(p.t.Offset(int(i)))
		} else {
			p.offset += m.fieldOffsets(p.t)[i] * max(p.elements, 1)
		}
		p.t = p.t.Part(int(i))
		return p
	}
	p, t := m.enterElement(p)
	switch {
	case t.limit != 0 && i >= t.limit, p.offset+i*t.scale >= maxOffset:
		p.beyond = true
	case t.inPlane:
		p.element += i
	default:
		p.offset += i * t.scale
	}
	return p
}

// enterElement returns the place of element 0, and a term that leads to the others.
func (m *module) enterElement(p place) (place, term) {
	array := p.t
	t := term{limit: int64(array.NumParts())}
	p.t, p.beyond = array.Elem, p.beyond || array.Len == 0
	switch {
	case p.arrangement == laidOut:
		t.scale = int64(array.Stride())
	case p.arrangement == planar && array.Kind == ir.Array:
		t.scale, t.inPlane = 1, true
		p.elements, p.element, p.terms = p.elements*t.limit, p.element*t.limit, scaleInPlane(p.terms, t.limit)
	default:
		t.scale = m.packedSize(array.Elem) * max(p.elements, 1)
	}
	return p, t
}

func scaleInPlane(terms []term, by int64) []term {
	terms = slices.Clone(terms)
	for i := range terms {
		if terms[i].inPlane {
			terms[i].scale *= by
		}
	}
	return terms
}

func (p place) with(t term) place {
	p.terms = append(slices.Clip(p.terms), t)
	return p
}

// leaves calls visit with the place of each number in p.
func (m *module) leaves(p place, visit func(place)) {
	if p.t.Kind == ir.Number {
		size := int64(p.t.Scalar.Size())
		p.offset, p.terms = p.offset+p.element*size, scaleInPlane(p.terms, size)
		visit(p)
		return
	}
	for i := 0; p.t.Leaves() > 0 && i < p.t.NumParts(); i++ {
		m.leaves(m.part(p, int64(i)), visit)
	}
}

// placeOf takes an address apart.
func (e *emitter) placeOf(addr *ir.Value) place {
	switch addr.Op {
	case ir.OpFieldAddr:
		return e.part(e.placeOf(addr.Args[0]), int64(addr.Index()))
	case ir.OpElemAddr:
		p := e.placeOf(addr.Args[0])
		if i, ok := addr.Args[1].ConstInt(); ok {
			return e.part(p, int64(uint32(i)))
		}
		p, t := e.enterElement(p)
		t.source, t.index = addr.Args[1], e.operand(addr.Args[1])
		t.isWithin = e.most(t.source) < uint64(max(t.limit, 0))
		return p.with(t)
	case ir.OpBufferAddr:
		return e.contents(addr.Args[0], addr.Type.Elem)
	case ir.OpRawAddr:
		return e.contents(addr.Args[0], addr.Type.Elem).
			with(term{source: addr.Args[1], index: e.operand(addr.Args[1]), scale: 1})
	case ir.OpParam:
		return e.local(addr.Type.Elem, 0).with(term{
			source: addr, index: e.operand(addr), scale: 1, limit: maxOffset / 2,
		})
	case ir.OpGlobal:
		if !analysis.IsPerLane(addr) {
			return e.plane(addr.Global)
		}
	case ir.OpVar:
	default:
		e.unsupported(addr, "an address made by %s", addr.Op)
		return place{arrangement: perLane, t: addr.Type.Elem, base: lanes{e.locals}, beyond: true}
	}
	return e.local(addr.Type.Elem, e.reserve(addr, &e.localSize))
}

func (e *emitter) local(t *ir.Type, offset int64) place {
	return place{arrangement: perLane, t: t, base: lanes{e.locals}, offset: offset}
}

// reserve returns the offset of a variable in the memory of which size bytes are taken.
func (e *emitter) reserve(addr *ir.Value, size *int64) int64 {
	offset, ok := e.variables[addr]
	if !ok {
		// Rows of lanes are aligned anyway. A plane should start at a cache line.
		offset = *size
		if addr.Type.Space == ir.Workgroup {
			offset = roundUp(offset, cacheLine)
		}
		e.variables[addr], *size = offset, offset+e.packedSize(addr.Type.Elem)
	}
	return offset
}

func (e *emitter) plane(g *ir.Global) place {
	p := place{arrangement: planar, t: g.Type(), elements: 1}
	if g.Space() == ir.Workgroup {
		p.base, p.offset = lanes{e.shared}, e.reserve(g.Addr, &e.sharedSize)
	} else {
		p.base = lanes{e.constantTable(g)}
	}
	return p
}

// record returns the place of a field of the slir_resource behind a handle.
func (e *emitter) record(handle *ir.Value, offset int64, s ir.Scalar) place {
	p := place{t: e.source.Module.Number(s), offset: offset, size: lanes{e.i32(0)}}
	if handle.Op != ir.OpLoad || handle.Args[0].Root().Op != ir.OpGlobal {
		e.unsupported(handle, "a resource that is chosen at run time")
		p.base, p.beyond = lanes{e.dispatch}, true
		return p
	}
	g := handle.Args[0].Root().Global
	table, own := e.fixed(e.dispatch, dispatchResources, types.I8Ptr), resourceSize*e.slotOf(g)
	if g.Type().Kind != ir.Array {
		p.base, p.offset, p.size, p.steady = lanes{table}, own+offset, lanes{e.i32(int(own + resourceSize))}, true
		return p
	}
	p.base = lanes{e.fixed(table, own+resourceData, types.I8Ptr)}
	p.size = lanes{e.mul(e.fixed(table, own+resourceLength, types.I32), e.i32(resourceSize))}
	scale := int64(resourceSize)
	for addr := handle.Args[0]; addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		n := int64(addr.Args[0].Type.Elem.NumParts())
		p = p.with(term{source: addr.Args[1], index: e.operand(addr.Args[1]), scale: scale, limit: n})
		scale = min(scale*n, maxOffset)
	}
	return p
}

// contents returns the place of a buffer's first byte. A member beyond the end of an array
// of buffers is an empty one.
func (e *emitter) contents(handle *ir.Value, t *ir.Type) place {
	data := e.record(handle, resourceData, ir.U64)
	if !data.steady {
		base := e.each1(func(x val) val { return e.block.NewIntToPtr(x, e.shaped(x, types.I8Ptr)) },
			e.read(false, data)[0])
		return place{t: t, base: base, size: e.read(false, e.record(handle, resourceLength, ir.U32))[0]}
	}
	return place{
		t:        t,
		base:     lanes{e.fixed(data.base[0], data.offset, types.I8Ptr)},
		size:     lanes{e.fixed(data.base[0], data.offset+resourceLength, types.I32)},
		steady:   handle.Type.Resource.Buffer.Space().IsReadOnly(),
		readOnly: e.leavesAlone(handle.Args[0].Root().Global),
	}
}

// A fact names memory that does not change during a dispatch.
type fact struct {
	base   val
	offset int64
	t      types.Type
}

// once computes a fact in the entry block, where barriers and loops do not touch it.
func (e *emitter) once(f fact, emit func() val) val {
	if e.facts[f] == nil {
		e.facts[f] = e.hoist(emit)
	}
	return e.facts[f]
}

// fixed reads a field of the dispatch, or of what that points to.
func (e *emitter) fixed(base val, offset int64, t types.Type) val {
	return e.once(fact{base, offset, t}, func() val { return e.load(t, e.advance(base, e.i32(int(offset)))) })
}
