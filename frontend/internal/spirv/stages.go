package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// primitive translates an instruction that shapes what a stage gives.
func (f *function) primitive(in *instruction) bool {
	count := func(i int) *ir.Value { return f.unsigned(f.value(in.args[i])) }
	switch in.op {
	case spv.OpDemoteToHelperInvocation:
		f.Op(ir.OpDiscard)
	case spv.OpEmitVertex:
		f.Op(ir.OpEmitVertex)
	case spv.OpEndPrimitive:
		f.Op(ir.OpEndStrip)
	case spv.OpEmitStreamVertex:
		f.EmitImm(ir.OpEmitVertex, f.Void(), uint64(f.literal(in.args[0])))
	case spv.OpEndStreamPrimitive:
		f.EmitImm(ir.OpEndStrip, f.Void(), uint64(f.literal(in.args[0])))
	case spv.OpSetMeshOutputsEXT:
		f.Op(ir.OpMeshCounts, count(0), count(1))
	case spv.OpEmitMeshTasksEXT:
		args := []*ir.Value{count(0), count(1), count(2)}
		if len(in.args) > len(args) {
			payload := f.pointer(in.args[3]).variable
			f.need(payload != nil &&
				payload.class == spv.StorageClassTaskPayloadWorkgroupEXT, "the payload is no variable")
			args = append(args, f.internal(payload).Addr)
		}
		f.Op(ir.OpDispatchMesh, args...)
	default:
		return false
	}
	return true
}

// ray translates an instruction of a ray-tracing stage, or of a ray query.
func (f *function) ray(in *instruction) bool {
	last := len(in.args) - 1
	switch in.op {
	case spv.OpConvertUToAccelerationStructureKHR:
		f.define(in, f.Emit(ir.OpSceneAt, f.Scene(), f.bitcast(f.value(in.args[0]), f.Number(ir.U64))))
	case spv.OpTraceRayKHR, spv.OpTraceNV, spv.OpTraceRayMotionNV, spv.OpTraceMotionNV:
		f.passPayload(in.args[last], spv.StorageClassRayPayloadKHR, func(payload *ir.Value) {
			f.Op(ir.OpTraceRay, slices.Insert(f.rayOperands(in.args[:last]), ir.TracePayloadOperand, payload)...)
		})
	case spv.OpExecuteCallableKHR, spv.OpExecuteCallableNV:
		f.passPayload(in.args[1], spv.StorageClassCallableDataKHR, func(payload *ir.Value) {
			f.Op(ir.OpCallShader, f.unsigned(f.value(in.args[0])), payload)
		})
	case spv.OpReportIntersectionKHR:
		f.define(in, f.Op(ir.OpReportHit, append(f.rayOperands(in.args), f.attributes())...))
	case spv.OpIgnoreIntersectionKHR, spv.OpIgnoreIntersectionNV:
		f.Op(ir.OpIgnoreHit)
	case spv.OpTerminateRayKHR, spv.OpTerminateRayNV:
		f.Op(ir.OpAcceptHit)
	case spv.OpRayQueryInitializeKHR:
		f.onQuery(ir.OpQueryStart, in)
	case spv.OpRayQueryProceedKHR:
		f.define(in, f.onQuery(ir.OpQueryProceed, in))
	case spv.OpRayQueryTerminateKHR:
		f.onQuery(ir.OpQueryAbort, in)
	case spv.OpRayQueryConfirmIntersectionKHR:
		f.onQuery(ir.OpQueryConfirm, in)
	case spv.OpRayQueryGenerateIntersectionKHR:
		f.onQuery(ir.OpQueryGenerate, in)
	default:
		return f.queryProperty(in)
	}
	return true
}

// rayOperands returns some operands with each integer as a u32.
func (f *function) rayOperands(ids []id) []*ir.Value {
	values := f.values(ids)
	for i, x := range values {
		if x.Type.Scalar.IsInteger() {
			values[i] = f.unsigned(x)
		}
	}
	return values
}

// passPayload lends a copy of a payload to another stage. NVIDIA's instructions name it by its location.
func (f *function) passPayload(x id, class word, pass func(payload *ir.Value)) {
	if f.typeOf(x).isNumber() {
		location := int(f.literal(x))
		i := slices.IndexFunc(f.globals, func(v *instruction) bool {
			return v.args[0] == class && f.number(whole(v.result), spv.DecorationLocation, -1) == location
		})
		f.need(i >= 0, "no payload has this location")
		x = f.globals[i].result
	}
	p := f.pointer(x)
	payload := f.Var("payload", f.plain.part(p.holds))
	f.Store(payload, f.load(p))
	pass(payload)
	f.store(p, f.Load(payload))
}

// attributes returns those that an intersection stage has written, or a number if it has none.
func (f *function) attributes() *ir.Value {
	candidates := f.stage.listed
	if f.dialect.Minor < 4 { // an entry point lists only its inputs and outputs
		for _, in := range f.globals {
			candidates = append(slices.Clip(candidates), f.variables[in.result])
		}
	}
	for _, v := range candidates {
		if v.class == spv.StorageClassHitAttributeKHR {
			return f.load(pointer{variable: v, holds: v.holds})
		}
	}
	return f.Uint(0)
}

// startQueries gives a variable the queries that it holds. In the IR it holds only their handles.
func (f *function) startQueries(addr *ir.Value) {
	switch t := addr.Type.Elem; {
	case t.Kind == ir.Query:
		f.Store(addr, f.Emit(ir.OpNewQuery, t))
	case t.HoldsQuery():
		for i := range t.NumParts() {
			f.startQueries(f.PartAddr(addr, i))
		}
	}
}

func (f *function) onQuery(op ir.Op, in *instruction) *ir.Value {
	return f.Op(op, append([]*ir.Value{f.load(f.pointer(in.args[0]))}, f.rayOperands(in.args[1:])...)...)
}

func (f *function) queryProperty(in *instruction) bool {
	for i, row := range spelling.RayProperties {
		if row.Op != in.op {
			continue
		}
		op, property := ir.OpCandidate, ir.RayProperty(i)
		if !row.OfRay && f.literal(in.args[1]) != 0 {
			op = ir.OpCommitted
		}
		f.define(in, f.EmitImm(op, f.RayPropertyType(property), uint64(property), f.load(f.pointer(in.args[0]))))
		return true
	}
	return false
}
