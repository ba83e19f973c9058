package spirv

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

const (
	drawParameters    = "SPV_KHR_shader_draw_parameters"
	invocationDensity = "SPV_EXT_fragment_invocation_density"
)

var (
	barycentrics  = feature{spv.CapabilityFragmentBarycentricKHR, "SPV_KHR_fragment_shader_barycentric", never}
	earlyAndLate  = feature{0, "SPV_AMD_shader_early_and_late_fragment_tests", never}
	stencilExport = feature{spv.CapabilityStencilExportEXT, "SPV_EXT_shader_stencil_export", never}
	quadControl   = feature{spv.CapabilityQuadControlKHR, "SPV_KHR_quad_control", never}
	postDepth     = feature{spv.CapabilitySampleMaskPostDepthCoverage, "SPV_KHR_post_depth_coverage", never}
	reconvergence = feature{0, "SPV_KHR_maximal_reconvergence", never}
)

// modeNeeds holds what it takes to have each mode.
var modeNeeds = [ir.NumModes]feature{
	ir.PostDepthCoverage:     postDepth,
	ir.EarlyAndLateTests:     earlyAndLate,
	ir.QuadDerivatives:       quadControl,
	ir.FullQuads:             quadControl,
	ir.StencilUnchangedFront: stencilExport,
	ir.StencilGreaterFront:   stencilExport,
	ir.StencilLessFront:      stencilExport,
	ir.StencilUnchangedBack:  stencilExport,
	ir.StencilGreaterBack:    stencilExport,
	ir.StencilLessBack:       stencilExport,
	ir.MaximalReconvergence:  reconvergence,
}

// builtinNeeds holds the same for each built-in.
var builtinNeeds = [ir.NumBuiltins]feature{
	ir.WaveIndex:       {capability: spv.CapabilityGroupNonUniform},
	ir.WaveCount:       {capability: spv.CapabilityGroupNonUniform},
	ir.BaseVertex:      {spv.CapabilityDrawParameters, drawParameters, withSubgroups},
	ir.BaseInstance:    {spv.CapabilityDrawParameters, drawParameters, withSubgroups},
	ir.DrawIndex:       {spv.CapabilityDrawParameters, drawParameters, withSubgroups},
	ir.ViewIndex:       {spv.CapabilityMultiView, "SPV_KHR_multiview", withSubgroups},
	ir.ClipDistance:    {capability: spv.CapabilityClipDistance},
	ir.CullDistance:    {capability: spv.CapabilityCullDistance},
	ir.Layer:           {capability: spv.CapabilityGeometry},
	ir.ViewportIndex:   {capability: spv.CapabilityMultiViewport},
	ir.PrimitiveID:     {capability: spv.CapabilityGeometry},
	ir.SampleIndex:     {capability: spv.CapabilitySampleRateShading},
	ir.Barycentrics:    barycentrics,
	ir.ShadingRate:     {spv.CapabilityFragmentShadingRateKHR, "SPV_KHR_fragment_shading_rate", never},
	ir.FullyCovered:    {spv.CapabilityFragmentFullyCoveredEXT, "SPV_EXT_fragment_fully_covered", never},
	ir.DeviceIndex:     {spv.CapabilityDeviceGroup, "SPV_KHR_device_group", withSubgroups},
	ir.FragSize:        {spv.CapabilityFragmentDensityEXT, invocationDensity, never},
	ir.FragInvocations: {spv.CapabilityFragmentDensityEXT, invocationDensity, never},
	ir.SamplePosition:  {capability: spv.CapabilitySampleRateShading},
	ir.StencilRef:      stencilExport,
	ir.ViewportMask:    {spv.CapabilityShaderViewportMaskNV, "SPV_NV_viewport_array2", never},
}

// declareVaryings gives the parameters of an entry point their variables, and loads the inputs.
// An unused input is left out, unless it makes the stage run for each sample.
func (e *emitter) declareVaryings() {
	for i, p := range e.fn.Params {
		varying := e.fn.Entry.Varyings[i]
		switch {
		case varying.Builtin == ir.MeshPayload:
			e.ids[p.ID] = e.declareMeshPayload(p)
		case p.IsOutput():
			e.ids[p.ID] = e.declareVarying(p, varying, spv.StorageClassOutput, p.Type.Elem)
		case e.inputs[p].evaluated:
			e.declareEvaluated(p, varying)
		case e.uses[p.ID] > 0:
			e.ids[p.ID] = e.loadInput(e.declareVarying(p, varying, spv.StorageClassInput, p.Type), varying, p.Type)
		case e.opts.KeepInputs || varying.Builtin == ir.SampleIndex || varying.Interpolation&ir.PerSample != 0:
			e.declareVarying(p, varying, spv.StorageClassInput, p.Type)
		}
	}
}

// declareVarying returns the address of a varying's value.
func (e *emitter) declareVarying(p *ir.Value, varying ir.Varying, class word, t *ir.Type) id {
	declared := t
	switch varying.Builtin {
	case ir.NoBuiltin:
		declared = e.external(t)
	case ir.SampleMask:
		declared = e.m.Array(t, 1)
	case ir.PrimitiveIndices:
		if e.isNVMesh() {
			declared = e.m.Array(e.m.Number(ir.U32), t.Leaves())
		}
	}
	v := e.newVariable(class, e.typeOf(declared), p.Name)
	v.param = p
	e.use(v)
	if varying.Builtin == ir.NoBuiltin {
		e.decorate(v.id, spv.DecorationLocation, word(varying.Location))
		if varying.Index != 0 {
			e.decorate(v.id, spv.DecorationIndex, word(varying.Index))
		}
	} else {
		e.declareBuiltin(v, varying)
	}
	if e.inputs[p].perVertex {
		e.decorate(v.id, spv.DecorationPerVertexKHR)
	} else {
		e.decorateInterpolation(v, varying, scalarOf(declared))
	}
	e.decorateRate(v, varying)
	e.decorateSemantic(v, varying.Semantic)
	if scalarOf(declared).Size() == 2 {
		e.enable(feature{spv.CapabilityStorageInputOutput16, "SPV_KHR_16bit_storage", withSubgroups})
	}
	if varying.Builtin == ir.SampleMask {
		return e.emit(spv.OpAccessChain, e.pointerType(class, e.typeOf(t)), v.id, e.uint(0))
	}
	return v.id
}

func scalarOf(t *ir.Type) ir.Scalar {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	return t.Scalar
}

func (e *emitter) loadInput(addr id, varying ir.Varying, t *ir.Type) id {
	if varying.Builtin != ir.NoBuiltin {
		return e.emit(spv.OpLoad, e.typeOf(t), addr)
	}
	return e.recast(e.emit(spv.OpLoad, e.typeOf(e.external(t)), addr), e.external(t), t)
}

func (e *emitter) declareBuiltin(v *variable, varying ir.Varying) {
	builtin, needs := spelling.Builtins[varying.Builtin], builtinNeeds[varying.Builtin]
	isOutput := v.class == spv.StorageClassOutput
	own, ownNeeds, differs := e.primitiveBuiltin(varying.Builtin, isOutput)
	switch b := varying.Builtin; {
	case differs:
		builtin, needs = own, ownNeeds
	case b == ir.ShadingRate && isOutput:
		builtin = spv.BuiltInPrimitiveShadingRateKHR
	case b == ir.Barycentrics && varying.Interpolation&ir.NoPerspective != 0:
		builtin = spv.BuiltInBaryCoordNoPerspKHR
	case b == ir.WaveIndex || b == ir.WaveCount:
		e.needWaves()
	case b == ir.Layer && isOutput && e.version >= withIndexing:
		needs = feature{capability: spv.CapabilityShaderLayer}
	case b == ir.ViewportIndex && isOutput && e.version >= withIndexing:
		needs = feature{capability: spv.CapabilityShaderViewportIndex}
	case (b == ir.Layer || b == ir.ViewportIndex) && isOutput:
		needs = feature{spv.CapabilityShaderViewportIndexLayerEXT, "SPV_EXT_shader_viewport_index_layer", never}
	}
	e.decorate(v.id, spv.DecorationBuiltIn, builtin)
	e.enable(needs)
	if builtin == spv.BuiltInFragDepth {
		e.modes.add(spv.OpExecutionMode, e.fn.id, spv.ExecutionModeDepthReplacing)
	}
	if mode := spelling.BuiltinModes[varying.Builtin]; mode != 0 {
		e.modes.add(spv.OpExecutionMode, e.fn.id, mode)
	}
}

func (e *emitter) decorateInterpolation(v *variable, varying ir.Varying, s ir.Scalar) {
	modifiers := varying.Interpolation
	if modifiers&ir.Invariant != 0 && v.class == spv.StorageClassOutput {
		e.decorate(v.id, spv.DecorationInvariant)
	}
	isFragment := e.fn.Entry.Stage == ir.Fragment
	if isFragment != (v.class == spv.StorageClassInput) || e.fn.Entry.Stage == ir.Compute {
		return // it does not pass through the rasterizer
	}
	if varying.Builtin != ir.NoBuiltin {
		modifiers &= ir.Centroid | ir.PerSample
	}
	if isFragment && (s.IsInteger() || s == ir.F64) {
		modifiers = modifiers&^ir.NoPerspective | ir.Flat
	}
	for i, decoration := range [...]word{
		spv.DecorationFlat, spv.DecorationNoPerspective, spv.DecorationCentroid, spv.DecorationSample,
	} {
		if modifiers&(ir.Flat<<i) != 0 {
			e.decorate(v.id, decoration)
		}
	}
	if modifiers&ir.PerSample != 0 {
		e.require(spv.CapabilitySampleRateShading)
	}
}

// loadBuiltin reads a built-in that any function may use.
func (e *emitter) loadBuiltin(builtin word, t *ir.Type, access ...word) id {
	v := e.builtins[builtin]
	if v == nil {
		v = e.newVariable(spv.StorageClassInput, e.typeOf(t), "")
		v.needsFlat = t.Scalar.IsInteger()
		e.decorate(v.id, spv.DecorationBuiltIn, builtin)
		e.builtins[builtin] = v
	}
	return e.emit(spv.OpLoad, e.typeOf(t), append([]word{e.use(v)}, access...)...)
}

// declareEntry writes an entry point's declaration, once all functions have been written.
func (e *emitter) declareEntry(f *function) {
	entry, name := f.Entry, f.Entry.Name
	if e.opts.EntryName != "" {
		name = e.opts.EntryName
	}
	var listed []id
	var pushed []*ir.Global
	var derivative *ir.Value
	seen := map[*variable]bool{}
	for _, callee := range f.callTree() {
		if v := callee.asksHelper; v != nil && !entry.Stage.Has(ir.CanDiscard) {
			e.diags.Errorf(v.Pos, "only a fragment stage can do this, but the %s stage %s reaches it",
				entry.Stage, entry.Name)
		}
		derivative = cmp.Or(derivative, callee.derivative)
		for _, v := range callee.variables {
			if seen[v] {
				continue
			}
			seen[v] = true
			if v.class == spv.StorageClassPushConstant {
				pushed = append(pushed, v.global)
			}
			if e.version >= withInterfaces || v.class == spv.StorageClassInput || v.class == spv.StorageClassOutput {
				listed = append(listed, v.id)
			}
			if v.needsFlat && entry.Stage == ir.Fragment {
				v.needsFlat = false
				e.decorate(v.id, spv.DecorationFlat)
			}
		}
	}
	if len(pushed) > 1 {
		e.diags.Errorf(cmp.Or(pushed[1].Pos, f.Pos),
			"%s uses the push constants %s and %s, but Vulkan allows an entry point only one block of them",
			entry.Name, pushed[0].Name, pushed[1].Name)
	}
	if entry.Stage.Has(ir.HasLaunch) {
		e.declareRayStage(f)
	}
	model := spelling.Models[entry.Stage]
	if entry.Stage.TakesPrimitives() {
		model = e.declarePrimitiveStage(f)
	} else {
		e.checkPayloads(f)
	}
	e.entries.addText(spv.OpEntryPoint, []word{model, f.id}, name, listed...)
	switch entry.Stage {
	case ir.Compute, ir.Mesh, ir.Amplification:
		e.arrangeQuads(f, derivative)
		e.declareGroupSize(f)
	case ir.Fragment:
		e.modes.add(spv.OpExecutionMode, f.id, spv.ExecutionModeOriginUpperLeft)
	}
	for _, row := range spelling.Modes {
		if cmp.Or(row.Stage, entry.Stage) == entry.Stage && entry.HasMode(row.Kind) {
			e.enable(modeNeeds[row.Kind])
			if modeNeeds[row.Kind] == stencilExport {
				e.enable(earlyAndLate) // whose extension has the mode
			}
			e.modes.add(spv.OpExecutionMode, f.id, row.Mode)
		}
	}
}

// arrangeQuads gives a workgroup its quads, if it needs any. The derivative, which may be nil, is
// one that the entry point reaches.
func (e *emitter) arrangeQuads(entry *function, derivative *ir.Value) {
	switch size := entry.Entry.GroupSize; {
	case analysis.HasSquareQuads(entry.Func):
		e.declareQuads(entry, spv.CapabilityComputeDerivativeGroupQuadsKHR, spv.ExecutionModeDerivativeGroupQuadsKHR)
	case derivative == nil:
	case size[0]*size[1]*size[2]%4 == 0:
		e.declareQuads(entry, spv.CapabilityComputeDerivativeGroupLinearKHR, spv.ExecutionModeDerivativeGroupLinearKHR)
	default:
		const needs = "a fragment stage, or a workgroup of a multiple of 4 invocations"
		e.diags.Errorf(derivative.Pos, "this takes derivatives, which need %s; %s is neither", needs, entry.Entry.Name)
	}
}

func (e *emitter) declareQuads(entry *function, capability, mode word) {
	e.enable(feature{capability, "SPV_KHR_compute_shader_derivatives", never})
	e.modes.add(spv.OpExecutionMode, entry.id, mode)
}
