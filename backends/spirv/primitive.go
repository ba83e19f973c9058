package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// This file writes the geometry, tessellation and mesh stages. mesh_nv.go has what differs in
// NVIDIA's older extension for the last.

var (
	meshShading   = feature{spv.CapabilityMeshShadingEXT, "SPV_EXT_mesh_shader", never}
	nvMeshShading = feature{spv.CapabilityMeshShadingNV, "SPV_NV_mesh_shader", never}
)

// isNVMesh reports whether the mesh stages are NVIDIA's. The others need SPIR-V 1.4.
func (e *emitter) isNVMesh() bool { return e.opts.NVMesh || e.version < withInterfaces }

func (e *emitter) needMeshShading() {
	if e.isNVMesh() {
		e.enable(nvMeshShading)
	} else {
		e.enable(meshShading)
	}
}

// declarePrimitiveStage writes the capability and the modes of such a stage, and returns its execution model.
func (e *emitter) declarePrimitiveStage(f *function) word {
	entry, stage := f.Entry, f.Entry.Stage
	if stage == ir.Domain {
		stage = ir.Hull
	}
	for _, row := range spelling.PrimitiveModes {
		switch mode := entry.Mode(row.Kind); {
		case row.Stage != stage || mode.Kind == ir.NoMode:
		case mode.Kind.HasNumber():
			e.modes.add(spv.OpExecutionMode, f.id, row.Mode, word(max(mode.N, 1)))
		default:
			e.modes.add(spv.OpExecutionMode, f.id, row.Mode)
		}
	}
	if entry.HasMode(ir.Pow2Spacing) {
		e.diags.Unsupportedf(f.Pos, "the partitioning pow2 in SPIR-V; use integer, and round the factors up")
	}
	e.checkPayloads(f)

	switch entry.Stage {
	case ir.Geometry:
		e.require(spv.CapabilityGeometry)
		e.modes.add(spv.OpExecutionMode, f.id, spv.ExecutionModeInvocations, word(max(entry.Mode(ir.Instances).N, 1)))
		return spelling.Models[entry.Stage]
	case ir.Hull:
		e.require(spv.CapabilityTessellation)
		return spelling.Models[entry.Stage]
	case ir.Domain:
		e.require(spv.CapabilityTessellation)
		return spelling.Models[entry.Stage]
	}

	e.needMeshShading()
	switch isMesh := entry.Stage == ir.Mesh; {
	case e.isNVMesh() && isMesh:
		return spv.ExecutionModelMeshNV
	case e.isNVMesh():
		return spv.ExecutionModelTaskNV
	}
	return spelling.Models[entry.Stage]
}

// checkPayloads reports an entry point that uses more payloads than Vulkan allows it. A mesh stage
// may have one, which is its parameter, and an amplification stage one global.
func (e *emitter) checkPayloads(f *function) {
	var own *variable
	for _, callee := range f.callTree() {
		for _, v := range callee.variables {
			switch {
			case v.class != spv.StorageClassTaskPayloadWorkgroupEXT || v.global == nil || v == own:
			case f.Entry.Stage != ir.Amplification:
				e.diags.Unsupportedf(f.Pos, "in SPIR-V, using %s both in the %s stage and as the payload of another",
					v.global.Name, f.Entry.Stage)
				return
			case own != nil:
				e.diags.Unsupportedf(f.Pos, "in SPIR-V, an amplification stage with two payloads, %s and %s",
					own.global.Name, v.global.Name)
				return
			default:
				own = v
			}
		}
	}
}

// payloadClass returns the storage class of an address, if it lies in a mesh payload that has one of its own.
func (e *emitter) payloadClass(addr *ir.Value) (word, bool) {
	switch root := addr.Root(); {
	case !e.meshPayloads[root]:
		return 0, false
	case !e.isNVMesh():
		return spv.StorageClassTaskPayloadWorkgroupEXT, true
	default:
		return spv.StorageClassPrivate, root.Op == ir.OpParam
	}
}

// declareMeshPayload returns the address of what a mesh stage is passed.
func (e *emitter) declareMeshPayload(p *ir.Value) id {
	class, _ := e.payloadClass(p)
	addr := e.use(e.newVariable(class, e.typeOf(p.Type.Elem), p.Name))
	if e.isNVMesh() {
		e.receiveNVPayload(addr, p.Type.Elem)
	}
	return addr
}

// primitiveBuiltin returns a built-in as the stage being written has it, if that differs from the table.
func (e *emitter) primitiveBuiltin(b ir.Builtin, isOutput bool) (builtin word, needs feature, differs bool) {
	stage, builtin := e.fn.Entry.Stage, spelling.Builtins[b]
	switch {
	case !stage.TakesPrimitives():
		return 0, feature{}, false
	case b == ir.PrimitiveIndices && e.isNVMesh():
		builtin = spv.BuiltInPrimitiveIndicesNV
	case b == ir.PrimitiveIndices:
		builtin = spelling.IndexBuiltins[e.fn.Entry.Topology()]
	case b == ir.PointSize && stage == ir.Geometry:
		needs.capability = spv.CapabilityGeometryPointSize
	case b == ir.PointSize && stage != ir.Mesh:
		needs.capability = spv.CapabilityTessellationPointSize
	case (b == ir.CullPrimitive || b == ir.ShadingRate) && stage == ir.Mesh && e.isNVMesh():
		e.unsupported("the output %s with %s", b, nvMeshShading.extension)
	case b == ir.ShadingRate && stage == ir.Domain && isOutput:
		e.unsupported("a shading rate from the domain stage in SPIR-V")
	case b == ir.ViewportIndex && stage == ir.Geometry:
		needs = builtinNeeds[b]
	case b == ir.PrimitiveID, (b == ir.Layer || b == ir.ViewportIndex) && stage != ir.Domain:
		// The stage's own capability is enough.
	default:
		return 0, feature{}, false
	}
	return builtin, needs, true
}

// decorateRate says which patch, primitive or stream a varying belongs to.
func (e *emitter) decorateRate(v *variable, varying ir.Varying) {
	switch {
	case varying.Rate == ir.PerPatch:
		e.decorate(v.id, spv.DecorationPatch)
	case varying.Rate == ir.PerPrimitive && varying.Builtin != ir.PrimitiveIndices:
		e.needMeshShading()
		e.decorate(v.id, spv.DecorationPerPrimitiveEXT)
	case varying.Stream != 0:
		e.require(spv.CapabilityGeometryStreams)
		e.decorate(v.id, spv.DecorationStream, word(varying.Stream))
	}
}

// outputBuiltin returns the built-in output that addr lies in, or NoBuiltin.
func (e *emitter) outputBuiltin(addr *ir.Value) ir.Builtin {
	if !addr.IsOutput() || e.fn.Entry == nil {
		return ir.NoBuiltin
	}
	return e.fn.Entry.Varyings[slices.Index(e.fn.Params, addr.Root())].Builtin
}

// primitive writes an op of ClassPrimitive.
func (e *emitter) primitive(v *ir.Value) id {
	switch {
	case v.Op == ir.OpEmitVertex:
		e.toStream(v, spv.OpEmitVertex, spv.OpEmitStreamVertex)
	case v.Op == ir.OpEndStrip:
		e.toStream(v, spv.OpEndPrimitive, spv.OpEndStreamPrimitive)
	case v.Op == ir.OpPatchBarrier: // in this stage it orders the outputs without being asked to
		e.do(spv.OpControlBarrier, e.uint(spv.ScopeWorkgroup), e.uint(spv.ScopeInvocation),
			e.uint(spv.MemorySemanticsRelaxed))
	case v.Op == ir.OpMeshCounts && e.isNVMesh():
		e.storeNVCount(spv.BuiltInPrimitiveCountNV, e.value(v.Args[1]))
	case v.Op == ir.OpMeshCounts:
		e.do(spv.OpSetMeshOutputsEXT, e.value(v.Args[0]), e.value(v.Args[1]))
	case e.isNVMesh():
		e.dispatchNV(v)
	default:
		operands := make([]word, len(v.Args))
		for i, arg := range v.Args {
			operands[i] = e.value(arg)
		}
		e.terminate(spv.OpEmitMeshTasksEXT, operands...)
	}
	return 0
}

// toStream writes an instruction that has a variant with the number of a stream. A stage that has
// several streams must use that throughout.
func (e *emitter) toStream(v *ir.Value, plain, numbered spv.Op) {
	isInLaterStream := func(varying ir.Varying) bool { return varying.Stream != 0 }
	if v.Imm == 0 && (e.fn.Entry == nil || !slices.ContainsFunc(e.fn.Entry.Varyings, isInLaterStream)) {
		e.do(plain)
		return
	}
	e.require(spv.CapabilityGeometryStreams)
	e.do(numbered, e.uint(int(v.Imm)))
}
