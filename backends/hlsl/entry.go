package hlsl

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// systemValues gives each built-in its semantic, and its name in [[vk::builtin]] if D3D lacks it.
var systemValues = [ir.NumBuiltins]struct{ semantic, vulkan string }{
	ir.GlobalID:         {semantic: "SV_DispatchThreadID"},
	ir.LocalID:          {semantic: "SV_GroupThreadID"},
	ir.LocalIndex:       {semantic: "SV_GroupIndex"},
	ir.GroupID:          {semantic: "SV_GroupID"},
	ir.NumGroups:        {"NUM_WORKGROUPS", "NumWorkgroups"},
	ir.DeviceIndex:      {"DEVICE_INDEX", "DeviceIndex"},
	ir.VertexIndex:      {semantic: "SV_VertexID"},
	ir.InstanceIndex:    {semantic: "SV_InstanceID"},
	ir.BaseVertex:       {semantic: "SV_StartVertexLocation"},
	ir.BaseInstance:     {semantic: "SV_StartInstanceLocation"},
	ir.DrawIndex:        {"DRAW_INDEX", "DrawIndex"},
	ir.ViewIndex:        {semantic: "SV_ViewID"},
	ir.Position:         {semantic: "SV_Position"},
	ir.PointSize:        {"PSIZE", "PointSize"},
	ir.ClipDistance:     {semantic: "SV_ClipDistance"},
	ir.CullDistance:     {semantic: "SV_CullDistance"},
	ir.Layer:            {semantic: "SV_RenderTargetArrayIndex"},
	ir.ViewportIndex:    {semantic: "SV_ViewportArrayIndex"},
	ir.FragCoord:        {semantic: "SV_Position"},
	ir.PointCoord:       {semantic: "SV_PointCoord"},
	ir.FrontFacing:      {semantic: "SV_IsFrontFace"},
	ir.PrimitiveID:      {semantic: "SV_PrimitiveID"},
	ir.SampleIndex:      {semantic: "SV_SampleIndex"},
	ir.SampleMask:       {semantic: "SV_Coverage"},
	ir.Barycentrics:     {semantic: "SV_Barycentrics"},
	ir.ShadingRate:      {semantic: "SV_ShadingRate"},
	ir.FullyCovered:     {semantic: "SV_InnerCoverage"},
	ir.FragDepth:        {semantic: "SV_Depth"},
	ir.FragDepthGreater: {semantic: "SV_DepthGreaterEqual"},
	ir.FragDepthLess:    {semantic: "SV_DepthLessEqual"},
	ir.StencilRef:       {semantic: "SV_StencilRef"},
	ir.FragSize:         {semantic: "SV_FragSize"},
	ir.FragInvocations:  {semantic: "SV_FragInvocationCount"},
	ir.SamplePosition:   {semantic: "SV_VulkanSamplePosition"},
	ir.InvocationID:     {semantic: "SV_OutputControlPointID"},
	ir.TessCoord:        {semantic: "SV_DomainLocation"},
	ir.TessOuter:        {semantic: "SV_TessFactor"},
	ir.TessInner:        {semantic: "SV_InsideTessFactor"},
	ir.ViewportMask:     {"VIEWPORT_MASK", "ViewportMaskNV"},
	ir.CullPrimitive:    {semantic: "SV_CullPrimitive"},
}

// modifiers follows the bits of ir.Interpolation.
var modifiers = [...]string{"nointerpolation ", "noperspective ", "centroid ", "sample ", "precise "}

// modeAttributes holds the attribute for each mode without text. SquareQuads needs none in D3D.
var modeAttributes = [ir.NumModes]string{
	ir.HelpersInWaves:       "[WaveOpsIncludeHelperLanes]",
	ir.MaximalReconvergence: "[MaximallyReconverges]",
	ir.QuadDerivatives:      "[QuadDerivatives]",
	ir.FullQuads:            "[RequireFullQuads]",
	ir.LinearQuads:          "[DerivativeGroupLinear]",
	ir.PostDepthCoverage:    "[[vk::post_depth_coverage]]",
	ir.EarlyAndLateTests:    "[[vk::early_and_late_tests]]",
	ir.DepthUnchanged:       "[[vk::depth_unchanged]]",
	ir.EarlyTests:           "[earlydepthstencil]",

	ir.StencilUnchangedFront: "[[vk::stencil_ref_unchanged_front]]",
	ir.StencilGreaterFront:   "[[vk::stencil_ref_greater_equal_front]]",
	ir.StencilLessFront:      "[[vk::stencil_ref_less_equal_front]]",
	ir.StencilUnchangedBack:  "[[vk::stencil_ref_unchanged_back]]",
	ir.StencilGreaterBack:    "[[vk::stencil_ref_greater_equal_back]]",
	ir.StencilLessBack:       "[[vk::stencil_ref_less_equal_back]]",
}

func (w *function) entryAttributes(e *ir.Entry) {
	if e.HasMode(ir.PatchFunctionOf) {
		return
	}
	if e.Stage.TakesPrimitives() {
		w.primitiveAttributes(e)
	}
	for _, mode := range e.Modes {
		switch {
		case mode.Kind == ir.RootSignature:
			w.line("[RootSignature(" + strconv.Quote(mode.Text) + ")]")
		case mode.Kind == ir.HLSLAttribute:
			w.line("[" + mode.Text + "]")
		case modeAttributes[mode.Kind] != "":
			w.line(modeAttributes[mode.Kind])
		}
	}
	if sizes := e.WaveRange; sizes[0] < sizes[1] {
		w.needModel(8, "a range of wave sizes")
		text := fmt.Sprintf("%d, %d", sizes[0], sizes[1])
		if e.WaveSize != 0 {
			text += ", " + strconv.Itoa(e.WaveSize)
		}
		w.line("[WaveSize(" + text + ")]")
	} else if size := cmp.Or(e.WaveSize, sizes[0]); size != 0 {
		w.line(fmt.Sprintf("[WaveSize(%d)]", size))
	}
	if e.Stage != ir.Compute || w.isLibrary() { // elsewhere [numthreads] gives it away
		w.line(`[shader("` + cmp.Or(e.Stage.Info().D3D, e.Stage.String()) + `")]`)
	}
	if e.Stage.Has(ir.HasWorkgroup) {
		side := func(i int) string { return w.size(cmp.Or(e.Sides[i], &ir.Size{Op: ir.OpConst, N: e.GroupSize[i]})) }
		w.line(fmt.Sprintf("[numthreads(%s, %s, %s)]", side(0), side(1), side(2)))
	}
}

// varyings returns the parameters of an entry point.
func (w *function) varyings() (params []string) {
	if w.f.Entry.Stage.Has(ir.HasLaunch) {
		w.needModel(3, "ray tracing")
		w.subobjects(w.f.Entry)
		return w.parameters()
	}
	if w.f.Entry.Stage.TakesPrimitives() {
		return w.primitiveParams()
	}
	for i, semantic := range w.semantics() {
		params = append(params, w.varying(i, semantic)...)
	}
	return params
}

// varying returns what stands for parameter i.
func (w *function) varying(i int, semantic string) []string {
	param, builtin := w.f.Params[i], w.f.Entry.Varyings[i].Builtin
	x, direction := w.variableOf(param), ""
	if param.IsOutput() {
		direction = "out "
		if x.hint != "" && w.names.taken[x.hint] {
			x.hint += "_out"
		}
	}
	w.name(x)
	w.checkVarying(builtin, x.typ)
	if builtin == ir.ClipDistance || builtin == ir.CullDistance {
		return w.distances(x, systemValues[builtin].semantic, param.IsOutput())
	}
	return []string{w.annotated(i, direction, x.typ, x.name, semantic)}
}

// annotated declares varying i, as a parameter or a field, with all that the pipeline must know of it.
func (w *function) annotated(i int, direction string, t *ir.Type, name, semantic string) string {
	param, v := w.f.Params[i], w.f.Entry.Varyings[i]
	var text string
	switch system := systemValues[v.Builtin]; {
	case system.vulkan != "":
		text = `[[vk::builtin("` + system.vulkan + `")]] `
	case v.Index != 0:
		text = fmt.Sprintf("[[vk::location(%d)]] [[vk::index(%d)]] ", v.Location, v.Index)
	case v.Builtin == ir.NoBuiltin && !w.isTarget(param) && !w.locationsAreImplied(param.IsOutput()):
		text = fmt.Sprintf("[[vk::location(%d)]] ", v.Location)
	}
	text += direction

	if v.Builtin == ir.FullyCovered {
		t = w.Number(ir.U32) // D3D has no other type for it
	}
	if v.Rate == ir.PerPrimitive && !param.IsOutput() {
		v.Interpolation = ir.Flat
	}
	if !elementOf(t).Scalar.IsFloat() {
		v.Interpolation &= ir.Flat
	}
	for bit, modifier := range modifiers {
		if v.Interpolation&(1<<bit) != 0 {
			text += modifier
		}
	}
	return text + w.declaration(t, name) + " : " + semantic
}

// checkVarying reports a varying that D3D lacks, or got late.
func (w *function) checkVarying(b ir.Builtin, t *ir.Type) {
	const mostDistances = 8
	switch b {
	case ir.NoBuiltin:
		if elementOf(t).Scalar.Size() == 8 {
			w.warn("D3D has no inputs or outputs of 64 bits, so dxc takes the output only with -spirv")
		}
	case ir.ClipDistance, ir.CullDistance:
		if t.Len > mostDistances {
			w.warn("D3D has no more than 8 clip and cull distances, so dxc takes the output only with -spirv")
		}
	case ir.BaseVertex, ir.BaseInstance:
		w.needModel(8, systemValues[b].semantic)
	case ir.NumGroups, ir.DeviceIndex, ir.DrawIndex, ir.PointCoord, ir.FragSize, ir.FragInvocations, ir.SamplePosition,
		ir.ViewportMask:
		w.warn("D3D has no system value for " + b.String() + ", so the output is of no use there")
	}
}

func (w *function) isTarget(param *ir.Value) bool {
	return w.f.Entry.Stage == ir.Fragment && param.IsOutput()
}

// semantics keeps those of the source. A varying with none is a TEXCOORD, numbered by its
// location so that stages agree.
func (w *function) semantics() []string {
	all := make([]string, len(w.f.Params))
	type key struct {
		semantic string
		output   bool
		rate     ir.Rate
		stream   int
	}
	taken := map[key]bool{}
	for i, v := range w.f.Entry.Varyings {
		param := w.f.Params[i]
		if w.isTarget(param) && v.Builtin == ir.NoBuiltin {
			v.Semantic = "SV_Target" + strconv.Itoa(v.Location+v.Index)
		}
		all[i] = cmp.Or(systemValues[v.Builtin].semantic, v.Semantic)
		if v.Builtin == ir.InvocationID && w.f.Entry.Stage == ir.Geometry {
			all[i] = "SV_GSInstanceID"
		}
		k := key{strings.ToUpper(all[i]), param.IsOutput(), v.Rate, v.Stream}
		if taken[k] && v.Builtin == ir.Barycentrics {
			all[i] += "1"
		} else if taken[k] {
			all[i] = ""
		}
		taken[k] = true
	}
	for i, v := range w.f.Entry.Varyings {
		if all[i] != "" {
			continue
		}
		all[i] = "TEXCOORD" + strconv.Itoa(v.Location)
		isTaken := func(semantic string) bool {
			return taken[key{semantic, w.f.Params[i].IsOutput(), v.Rate, v.Stream}]
		}
		if isTaken(all[i]) || v.Location == 0 && isTaken("TEXCOORD") {
			all[i] = "LOCATION" + strconv.Itoa(v.Location)
		}
	}
	return all
}

// locationsAreImplied reports whether the inputs, or the outputs, have the locations that
// their order would give them.
func (w *function) locationsAreImplied(outputs bool) bool {
	if w.f.Entry.Stage.TakesPrimitives() {
		return false
	}
	next := 0
	for i, v := range w.f.Entry.Varyings {
		if v.Builtin != ir.NoBuiltin || w.f.Params[i].IsOutput() != outputs {
			continue
		}
		if t := w.variableOf(w.f.Params[i]).typ; v.Location != next || !t.IsNumeric() || t.Size() > 16 {
			return false
		}
		next++
	}
	return true
}

// distances returns the vectors that D3D wants in place of an array of clip or cull
// distances, and arranges for the copies between the two.
func (w *function) distances(array *variable, semantic string, output bool) (params []string) {
	var components []expr
	for first := 0; first < array.typ.Len; first += 4 {
		t, number := w.Vector(ir.F32, min(array.typ.Len-first, 4)), strconv.Itoa(first/4)
		name := w.takeLocal(array.name + number)
		param := w.declaration(t, name) + " : " + semantic + number
		var elements []expr
		for i := range t.Lanes() {
			components = append(components, w.part(primary(name), t, i))
			elements = append(elements, w.part(primary(array.name), array.typ, first+i))
		}
		if output {
			param = "out " + param
			w.epilogue = append(w.epilogue, name+" = "+call(w.typeName(t), elements...).text)
		}
		params = append(params, param)
	}
	text := w.declaration(array.typ, array.name)
	if !output {
		text += " = " + w.list(array.typ, components).text
	}
	w.prologue = append(w.prologue, text)
	return params
}
