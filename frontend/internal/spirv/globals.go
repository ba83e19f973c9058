package spirv

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A variable is one that stands outside the functions, or a specialization constant.
type variable struct {
	*instruction
	class  word
	holds  *dataType
	global *ir.Global // nil for a varying

	// Of a resource.
	kind       ir.BufferKind
	isCounter  bool // it is the counter of the global
	isVolatile bool
}

// declareGlobals gives the module its resources, used or not. Other variables come with their first use.
func (r *reader) declareGlobals() {
	var resources []*variable
	probed := map[*dataType]bool{}
	for _, in := range r.globals {
		r.at = in
		v := r.newVariable(in)
		if v.kind != ir.NoBuffer && !probed[v.holds.innermost()] {
			probed[v.holds.innermost()] = true
			r.pinIfNeeded(v.holds.innermost(), v.kind)
		}
		if v.kind != ir.NoBuffer || v.class == spv.StorageClassUniformConstant {
			resources = append(resources, v)
		}
	}
	r.declareResources(resources)
}

func (r *reader) newVariable(in *instruction) *variable {
	v := &variable{instruction: in, class: in.args[0], holds: r.pointee(r.typeNamed(in.typ))}
	r.need(v.class == r.typeNamed(in.typ).class, "a variable and its type differ in storage class")
	r.variables[in.result] = v
	block := v.holds.innermost()
	switch v.class {
	case spv.StorageClassUniform:
		v.kind = ir.Constant
		if r.has(whole(block.result), spv.DecorationBufferBlock) {
			v.kind = ir.StorageBlock
		}
	case spv.StorageClassStorageBuffer:
		v.kind = ir.StorageBlock
	case spv.StorageClassPushConstant:
		v.kind = ir.PushBlock
	case spv.StorageClassShaderRecordBufferKHR:
		v.kind = ir.RecordBlock
	}
	r.need(v.kind == ir.NoBuffer || block.isStruct(), "a buffer is no struct")
	return v
}

// internal returns the global of a variable that no host sees.
func (f *function) internal(v *variable) *ir.Global {
	if v.global == nil {
		space := ir.Private
		switch v.class {
		case spv.StorageClassWorkgroup, spv.StorageClassTaskPayloadWorkgroupEXT:
			space = ir.Workgroup
		case spv.StorageClassPrivate, spv.StorageClassFunction:
		case spv.StorageClassRayPayloadKHR, spv.StorageClassCallableDataKHR, spv.StorageClassHitAttributeKHR:
		default:
			f.unsupported("a variable of the storage class %s", nameOf(spv.KindStorageClass, v.class))
		}
		v.global = f.newInternal(v, space)
	}
	if !f.stage.started[v] {
		f.stage.started[v] = true
		f.stage.internals = append(f.stage.internals, v)
	}
	return v.global
}

func (r *reader) newInternal(v *variable, space ir.Space) *ir.Global {
	var t *ir.Type
	if v.holds.length != nil {
		t = r.m.Array(r.plain.part(v.holds.elem), ir.Unsized)
	} else {
		t = r.plain.part(v.holds)
	}
	g := r.m.NewGlobal(cmp.Or(r.names[whole(v.result)], space.String()), space, t)
	g.Pos, g.Length = v.pos, v.holds.length
	if len(v.args) > 1 {
		if space == ir.Workgroup || g.Length != nil {
			r.unsupported("an initializer of %s, which is shared or sized by specialization constants,", g.Name)
		}
		if init := r.constant(v.args[1]); init != nil && init.IsConst() {
			g.Init = init
		}
	}
	return g
}

// startInternals gives the variables that a stage uses what an initializer of the IR cannot.
func (f *function) startInternals() {
	for i := 0; i < len(f.stage.internals); i++ {
		v := f.stage.internals[i]
		f.startQueries(v.global.Addr)
		if len(v.args) > 1 && v.global.Init == nil {
			f.Store(v.global.Addr, f.value(v.args[1]))
		}
	}
}
