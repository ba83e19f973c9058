package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/spv"
)

// In SPV_NV_mesh_shader the counts are outputs, the indices are one flat array, and each field of a
// payload is a varying with an offset. The mesh workgroups form a row.

func (e *emitter) storeNVCount(builtin word, n id) {
	v := e.builtins[builtin]
	if v == nil {
		v = e.newVariable(spv.StorageClassOutput, e.vectorType(ir.U32, 1), "")
		e.decorate(v.id, spv.DecorationBuiltIn, builtin)
		e.builtins[builtin] = v
	}
	e.do(spv.OpStore, e.use(v), n)
}

// storeNVIndices stores the indices of one primitive, or one of those.
func (e *emitter) storeNVIndices(addr, x *ir.Value) {
	all := addr.Root()
	if addr == all {
		e.unsupported("writing all indices at once with %s", nvMeshShading.extension)
		return
	}
	u32, corners := e.vectorType(ir.U32, 1), all.Type.Elem.Elem.Lanes()
	primitive, corner := addr, e.uint(0)
	if addr.Args[0] != all {
		primitive, corner = addr.Args[0], e.index(addr.Args[1])
	}
	first := e.emit(spv.OpIAdd, u32, e.emit(spv.OpIMul, u32, e.index(primitive.Args[1]), e.uint(corners)), corner)
	for i := range x.Type.Lanes() {
		part := e.value(x)
		if x.Type.Kind == ir.Vector {
			part = e.part(part, x.Type, i)
		}
		at := chain{ids: []id{e.value(all), e.emit(spv.OpIAdd, u32, first, e.uint(i))}}
		e.do(spv.OpStore, e.follow(at, ir.Output, u32), part)
	}
}

func (e *emitter) dispatchNV(v *ir.Value) {
	e.barrier(ir.BarrierSync | ir.BarrierWorkgroup)
	u32 := e.vectorType(ir.U32, 1)
	area := e.emit(spv.OpIMul, u32, e.value(v.Args[0]), e.value(v.Args[1]))
	e.storeNVCount(spv.BuiltInTaskCountNV, e.emit(spv.OpIMul, u32, area, e.value(v.Args[2])))

	payload := v.MeshPayload()
	if payload == nil {
		return
	}
	t := payload.Type.Elem
	if e.nvPayload == nil {
		e.nvPayload = e.declareNVPayload(spv.StorageClassOutput, t)
	}
	whole := e.emit(spv.OpLoad, e.typeOf(t), e.value(payload))
	for i, addr := range e.nvPayload {
		e.do(spv.OpStore, addr, e.recast(e.part(whole, t, i), t.Part(i), e.external(t.Part(i))))
	}
}

func (e *emitter) receiveNVPayload(addr id, t *ir.Type) {
	fields := e.declareNVPayload(spv.StorageClassInput, t)
	for i, field := range fields {
		fields[i] = e.loadInput(field, ir.Varying{}, t.Part(i))
	}
	e.do(spv.OpStore, addr, e.emit(spv.OpCompositeConstruct, e.typeOf(t), fields...))
}

// declareNVPayload returns a variable for each field of a payload.
func (e *emitter) declareNVPayload(class word, t *ir.Type) (fields []id) {
	if t.Kind != ir.Struct {
		e.unsupported("a payload that is no struct with %s", nvMeshShading.extension)
		return nil
	}
	for i, f := range layout.Apply(&e.m.Types, t, ir.Std430, ir.ColumnMajor).Fields {
		v := e.newVariable(class, e.typeOf(e.external(t.Part(i))), f.Name)
		e.decorate(v.id, spv.DecorationPerTaskNV)
		e.decorate(v.id, spv.DecorationOffset, word(f.Offset))
		fields = append(fields, e.use(v))
	}
	return fields
}
