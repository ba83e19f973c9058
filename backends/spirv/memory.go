package spirv

import (
	"math/bits"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/spv"
)

func (e *emitter) memory(v *ir.Value) id {
	switch v.Op {
	case ir.OpVar:
		e.ids[v.ID] = e.newID()
		e.locals.add(spv.OpVariable, e.typeOf(v.Type), e.ids[v.ID], spv.StorageClassFunction)
		e.debugName(v)
		return e.ids[v.ID]
	case ir.OpLoad:
		return e.load(v)
	case ir.OpStore:
		e.store(v.Args[0], v.Args[1])
		return 0
	case ir.OpDeref:
		return e.deref(v)
	case ir.OpBufferLen:
		return e.bufferLen(v.Args[0])
	case ir.OpCounterInc, ir.OpCounterDec:
		return e.count(v)
	}
	c := e.chainTo(v, make([]id, 0, 8))
	if class, isPayload := e.payloadClass(v); isPayload {
		return e.emit(spv.OpAccessChain, e.pointerType(class, e.pointee(v)), c.ids...)
	}
	return e.follow(c, v.Type.Space, e.pointee(v))
}

// A chain is an access chain that has not been written: a variable, and then the indices.
type chain struct {
	ids        []id
	nonUniform bool
}

func (c chain) then(index id) chain {
	c.ids = append(c.ids, index)
	return c
}

func (e *emitter) follow(c chain, space ir.Space, pointee id) id {
	if len(c.ids) == 1 {
		return c.ids[0]
	}
	return e.markIf(c.nonUniform, e.emit(spv.OpAccessChain, e.pointerType(e.storageClass(space), pointee), c.ids...))
}

// holdsExternal reports whether the memory at addr has a u32 for each bool.
func holdsExternal(addr *ir.Value) bool {
	return addr.Type.Space.IsBuffer() || addr.Type.Space == ir.Output
}

// stored returns the type that a value has in the memory at addr.
func (e *emitter) stored(addr *ir.Value) *ir.Type {
	if holdsExternal(addr) && e.outputBuiltin(addr) != ir.CullPrimitive {
		return e.external(addr.Type.Elem.Plain())
	}
	return addr.Type.Elem
}

func (e *emitter) pointee(addr *ir.Value) id { return e.typeOf(e.stored(addr)) }

// index returns an index. Constant ones are unsigned, so that there is one of each.
func (e *emitter) index(i *ir.Value) id {
	if n, ok := i.ConstInt(); ok {
		return e.uint(int(n))
	}
	return e.value(i)
}

// chainTo returns the whole way from a variable to addr.
func (e *emitter) chainTo(addr *ir.Value, room []id) chain {
	switch addr.Op {
	case ir.OpFieldAddr:
		return e.chainTo(addr.Args[0], room).then(e.uint(memberIndex(addr.Args[0].Type.Elem, addr.Index())))
	case ir.OpElemAddr:
		if row := addr.Args[0]; isOddRow(row) {
			return e.chainToCell(row.Args[0], row.Args[1], addr.Args[1], room)
		} else if isOddRow(addr) {
			return e.chainToCell(row, addr.Args[1], nil, room)
		}
		return e.chainTo(addr.Args[0], room).then(e.index(addr.Args[1]))
	case ir.OpBufferAddr:
		c := e.chainToResource(addr.Args[0], view{}, room)
		if !isOwnBlock(addr.Args[0].Type) {
			c = c.then(e.uint(0))
		}
		return c
	case ir.OpRawAddr:
		return e.chainToRaw(addr, e.rawIndex(addr), room)
	}
	return chain{ids: append(room, e.value(addr))}
}

// isOddRow reports whether addr is a row, in a buffer, of a matrix that SPIR-V lacks.
func isOddRow(addr *ir.Value) bool {
	if addr.Op != ir.OpElemAddr {
		return false
	}
	t := addr.Args[0].Type.Elem
	return t.Kind == ir.Matrix && t.Layout != nil && !isNativeMatrix(t)
}

func (e *emitter) chainToCell(matrix, row, column *ir.Value, room []id) chain {
	c := e.chainTo(matrix, room)
	for _, a := range axes(matrix.Type.Elem) {
		if a.isColumns {
			c = c.then(e.index(column))
		} else {
			c = c.then(e.index(row))
		}
	}
	return c
}

func (e *emitter) chainToResource(handle *ir.Value, key view, room []id) chain {
	d := e.descriptorOf(handle)
	if e.isInHeap(d.global) {
		return e.chainIntoHeap(d, key, room)
	}
	key.global = d.global
	c := chain{append(room, e.global(key)), d.nonUniform}
	if d.index != 0 {
		c = c.then(d.index)
	}
	return c
}

func (e *emitter) rawContents(s ir.Scalar) *ir.Type {
	return layout.Apply(&e.m.Types, e.m.Array(e.m.Number(s), ir.Unsized), ir.CStyle, ir.ColumnMajor)
}

// rawIndex returns the offset of a raw address in units of its scalar.
func (e *emitter) rawIndex(addr *ir.Value) id {
	shift := bits.TrailingZeros(uint(addr.Type.Elem.Scalar.Size()))
	if n, ok := addr.Args[1].ConstInt(); ok {
		return e.uint(int(n >> shift))
	}
	if shift == 0 {
		return e.value(addr.Args[1])
	}
	return e.emit(spv.OpShiftRightLogical, e.vectorType(ir.U32, 1), e.value(addr.Args[1]), e.uint(shift))
}

func (e *emitter) chainToRaw(addr *ir.Value, index id, room []id) chain {
	return e.chainToResource(addr.Args[0], view{as: addr.Type.Elem.Scalar}, room).then(e.uint(0)).then(index)
}

// rawLanes returns the address of each component of a vector in a raw buffer.
func (e *emitter) rawLanes(addr *ir.Value) []id {
	t := addr.Type.Elem
	first, lanes := e.rawIndex(addr), make([]id, t.Len)
	for i := range lanes {
		index := first
		if n, ok := addr.Args[1].ConstInt(); ok {
			index = e.uint(int(n)/t.Scalar.Size() + i)
		} else if i > 0 {
			index = e.emit(spv.OpIAdd, e.vectorType(ir.U32, 1), first, e.uint(i))
		}
		lanes[i] = e.follow(e.chainToRaw(addr, index, nil), ir.Storage, e.typeOf(t.Elem))
	}
	return lanes
}

func isRawVector(addr *ir.Value) bool {
	return addr.Op == ir.OpRawAddr && addr.Type.Elem.Kind == ir.Vector
}

func (e *emitter) load(v *ir.Value) id {
	switch addr := v.Args[0]; {
	case addr.Type.Space == ir.Special:
		return e.specialization(addr.Root().Global)
	case v.Type.Kind == ir.Scene && addr.Root().Op == ir.OpGlobal && e.isInHeap(addr.Root().Global):
		return e.sceneInHeap(v)
	case v.Type.IsHandle():
		t := e.typeOf(v.Type)
		c := e.chainToResource(v, view{}, nil)
		return e.markIf(c.nonUniform, e.emit(spv.OpLoad, t, e.follow(c, ir.Handle, t)))
	case addr.Op == ir.OpDeref:
		return e.loadFrom(addr, e.typeOf(v.Type), e.value(addr))
	case isRawVector(addr):
		lanes := e.rawLanes(addr)
		for i, lane := range lanes {
			lanes[i] = e.loadFrom(addr, e.typeOf(v.Type.Elem), lane)
		}
		return e.emit(spv.OpCompositeConstruct, e.typeOf(v.Type), lanes...)
	default:
		stored := e.stored(addr)
		return e.recast(e.loadFrom(addr, e.typeOf(stored), e.value(addr)), stored, v.Type)
	}
}

func (e *emitter) store(addr, x *ir.Value) {
	if addr.Op == ir.OpDeref {
		e.storeTo(addr, e.value(addr), e.value(x))
		return
	}
	if e.isNVMesh() && e.outputBuiltin(addr) == ir.PrimitiveIndices {
		e.storeNVIndices(addr, x)
		return
	}
	if !isRawVector(addr) {
		e.storeTo(addr, e.value(addr), e.recast(e.value(x), x.Type, e.stored(addr)))
		return
	}
	for i, lane := range e.rawLanes(addr) {
		e.storeTo(addr, lane, e.part(e.value(x), x.Type, i))
	}
}

func (e *emitter) bufferLen(buffer *ir.Value) id {
	var key view
	if buffer.Type.Resource.Buffer == ir.Raw {
		key.as = ir.U32
	}
	u32 := e.vectorType(ir.U32, 1)
	c := e.chainToResource(buffer, key, nil)
	last := 0
	if isOwnBlock(buffer.Type) {
		last = memberIndex(buffer.Type.Elem, len(buffer.Type.Elem.Fields)-1)
	}
	n := e.emit(spv.OpArrayLength, u32, e.follow(c, ir.Storage, e.bufferType(buffer.Type, key.as)), word(last))
	if key.as != ir.NoScalar {
		return e.emit(spv.OpIMul, u32, n, e.uint(key.as.Size()))
	}
	return n
}

func (e *emitter) count(v *ir.Value) id {
	u32 := e.typeOf(v.Type)
	addr := e.follow(e.chainToResource(v.Args[0], view{counter: true}, nil).then(e.uint(0)), ir.Storage, u32)
	scope, relaxed := e.uint(e.deviceScope()), e.uint(spv.MemorySemanticsRelaxed)
	if v.Op == ir.OpCounterInc {
		return e.emit(spv.OpAtomicIIncrement, u32, addr, scope, relaxed)
	}
	return e.emit(spv.OpISub, u32, e.emit(spv.OpAtomicIDecrement, u32, addr, scope, relaxed), e.uint(1))
}
