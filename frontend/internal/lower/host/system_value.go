package host

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// A systemValue is what an SV_ semantic, or [[vk::builtin]], means at some ends of some stages.
type systemValue struct {
	name    string
	ends    ends
	builtin ir.Builtin // NoBuiltin for one that code computes
}

// ends is a set of the ends of stages. Each stage has two bits: for its inputs, and for its outputs.
type ends uint64

const (
	inputEnd  ends = 1
	outputEnd ends = 2

	computeIn       = inputEnd << (2 * ir.Compute)
	vertexIn        = inputEnd << (2 * ir.Vertex)
	vertexOut       = outputEnd << (2 * ir.Vertex)
	fragmentIn      = inputEnd << (2 * ir.Fragment)
	fragmentOut     = outputEnd << (2 * ir.Fragment)
	geometryIn      = inputEnd << (2 * ir.Geometry)
	geometryOut     = outputEnd << (2 * ir.Geometry)
	hullIn          = inputEnd << (2 * ir.Hull)
	hullOut         = outputEnd << (2 * ir.Hull) // of the patch function
	domainIn        = inputEnd << (2 * ir.Domain)
	domainOut       = outputEnd << (2 * ir.Domain)
	meshIn          = inputEnd << (2 * ir.Mesh)
	meshOut         = outputEnd << (2 * ir.Mesh) // of a vertex
	amplificationIn = inputEnd << (2 * ir.Amplification)

	// Two more bits are for the varyings that are arrays.
	between      = inputEnd << (2 * ir.NumStages) // a vertex on its way to a hull, domain or geometry stage
	primitiveOut = outputEnd << (2 * ir.NumStages)

	workgroupIn = computeIn | meshIn | amplificationIn
	primitiveIn = geometryIn | hullIn | domainIn
	lastOut     = vertexOut | domainOut | geometryOut // of a vertex that may go to the rasterizer
	anyVertex   = lastOut | meshOut | between
	anyIn       = workgroupIn | vertexIn | primitiveIn | fragmentIn
)

var systemValues = [...]systemValue{
	{"SV_DispatchThreadID", workgroupIn, ir.GlobalID},
	{"SV_GroupThreadID", workgroupIn, ir.LocalID},
	{"SV_GroupIndex", workgroupIn, ir.LocalIndex},
	{"SV_GroupID", workgroupIn, ir.GroupID},
	{"NumWorkgroups", workgroupIn, ir.NumGroups},

	{"SV_VertexID", vertexIn, ir.VertexIndex},
	{"SV_InstanceID", vertexIn, ir.InstanceIndex},
	{"SV_VulkanVertexID", vertexIn, ir.VertexIndex},
	{"SV_VulkanInstanceID", vertexIn, ir.InstanceIndex},
	{"SV_StartVertexLocation", vertexIn, ir.BaseVertex},
	{"SV_StartInstanceLocation", vertexIn, ir.BaseInstance},
	{"BaseVertex", vertexIn, ir.BaseVertex},
	{"BaseInstance", vertexIn, ir.BaseInstance},
	{"SV_DrawIndex", vertexIn | meshIn | amplificationIn, ir.DrawIndex},
	{"DrawIndex", vertexIn | meshIn | amplificationIn, ir.DrawIndex},
	{"SV_ViewID", vertexIn | primitiveIn | meshIn | fragmentIn, ir.ViewIndex},

	{"SV_Position", anyVertex, ir.Position},
	{"SV_PointSize", anyVertex, ir.PointSize},
	{"PointSize", anyVertex, ir.PointSize},
	{"SV_ClipDistance", anyVertex | fragmentIn, ir.ClipDistance},
	{"SV_CullDistance", anyVertex | fragmentIn, ir.CullDistance},
	{"SV_RenderTargetArrayIndex", lastOut | primitiveOut | fragmentIn, ir.Layer},
	{"SV_ViewportArrayIndex", lastOut | primitiveOut | fragmentIn, ir.ViewportIndex},
	{"SV_ShadingRate", lastOut | primitiveOut | fragmentIn, ir.ShadingRate},

	{"SV_Position", fragmentIn, ir.FragCoord},
	{"SV_PointCoord", fragmentIn, ir.PointCoord},
	{"SV_IsFrontFace", fragmentIn, ir.FrontFacing},
	{"SV_PrimitiveID", primitiveIn | geometryOut | primitiveOut | fragmentIn, ir.PrimitiveID},
	{"SV_SampleIndex", fragmentIn, ir.SampleIndex},
	{"SV_Barycentrics", fragmentIn, ir.Barycentrics},
	{"SV_InnerCoverage", fragmentIn, ir.FullyCovered},
	{"SV_Coverage", fragmentIn | fragmentOut, ir.SampleMask},

	{"SV_Depth", fragmentOut, ir.FragDepth},
	{"SV_DepthGreaterEqual", fragmentOut, ir.FragDepthGreater},
	{"SV_DepthLessEqual", fragmentOut, ir.FragDepthLess},
	{"SV_StencilRef", fragmentOut, ir.StencilRef},

	{"SV_OutputControlPointID", hullIn, ir.InvocationID},
	{"SV_GSInstanceID", geometryIn, ir.InvocationID},
	{"SV_DomainLocation", domainIn, ir.TessCoord},
	{"SV_TessFactor", hullOut | domainIn, ir.TessOuter},
	{"SV_InsideTessFactor", hullOut | domainIn, ir.TessInner},
	{"SV_CullPrimitive", primitiveOut, ir.CullPrimitive},
	{"ViewportMaskNV", lastOut | primitiveOut, ir.ViewportMask},
	{"PrimitiveIndices", primitiveOut, ir.PrimitiveIndices},

	{"SV_DeviceIndex", anyIn, ir.DeviceIndex},
	{"DeviceIndex", anyIn, ir.DeviceIndex},
	{"SV_FragSize", fragmentIn, ir.FragSize},
	{"SV_FragInvocationCount", fragmentIn, ir.FragInvocations},
	{"SV_VulkanSamplePosition", fragmentIn, ir.SamplePosition},
	{"HelperInvocation", fragmentIn, ir.NoBuiltin},
}

// ordinaryAt lists where a system value's semantic marks a varying like any other.
var ordinaryAt = [...]systemValue{
	{name: "SV_Position", ends: vertexIn | hullOut | domainIn},
	{name: "SV_ClipDistance", ends: vertexIn | hullOut | domainIn},
	{name: "SV_CullDistance", ends: vertexIn | hullOut | domainIn},
	{name: "SV_RenderTargetArrayIndex", ends: vertexIn | between | hullOut | domainIn},
	{name: "SV_ViewportArrayIndex", ends: vertexIn | between | hullOut | domainIn},
	{name: "SV_InstanceID", ends: anyVertex | fragmentIn},
	{name: "SV_ShadingRate", ends: between},
	{name: "SV_IsFrontFace", ends: geometryOut},
	{name: "SV_Target", ends: fragmentOut},
}

func findSystemValue(table []systemValue, name string, end ends) *systemValue {
	for i := range table {
		if table[i].ends&end != 0 && strings.EqualFold(table[i].name, name) {
			return &table[i]
		}
	}
	return nil
}

// classify tells the system values from the other varyings, and reports whether all are sound.
func (w *Pipeline) classify() bool {
	in, out := inputEnd<<(2*w.entry.Stage), outputEnd<<(2*w.entry.Stage)
	for _, v := range w.inputs {
		if findSystemValue(systemValues[:], v.semantic, in&primitiveIn) != nil {
			v.rate = ir.PerInvocation // as SV_PrimitiveID is, even in a vertex
		}
		if v.isArrayed() {
			w.classifyAt(v, between, "an input for each vertex")
		} else {
			w.classifyAt(v, in, "an input")
		}
	}
	for _, v := range w.outputs {
		switch stage := w.entry.Stage; {
		case v.rate == ir.PerPrimitive:
			w.classifyAt(v, primitiveOut, "an output for each primitive")
		case v.rate == ir.PerVertex && stage == ir.Hull:
			w.classifyAt(v, between, "an output for each control point")
		case v.rate == ir.PerVertex:
			w.classifyAt(v, out, "an output for each vertex")
		case stage == ir.Mesh || stage == ir.Amplification:
			w.diags.Errorf(v.at, "%s cannot be an output of the %s stage", v.name, stage)
		default:
			w.classifyAt(v, out, "an output")
		}
	}
	return !w.diags.HasErrors()
}

func (w *Pipeline) classifyAt(v *varying, end ends, role string) {
	name := v.builtin
	if name == "" && len(v.semantic) > 3 && strings.EqualFold(v.semantic[:3], "SV_") {
		name = v.semantic
	}
	v.system = findSystemValue(systemValues[:], name, end)
	switch {
	case v.system != nil && v.system.builtin == ir.NoBuiltin:
	case v.system != nil:
		w.checkSystemType(v)
	case end == fragmentIn && strings.HasSuffix(strings.ToLower(name), "pointsize"):
		v.system = &systemValue{} // a struct that both stages share may hold it; it reads as zero
	case name != "" && findSystemValue(ordinaryAt[:], name, end) == nil:
		w.diags.Errorf(v.at, "%s is not %s of the %s stage", name, role, w.entry.Stage)
	case end&(geometryIn|hullIn) != 0:
		w.diags.Errorf(v.at, "%s is no system value, so it must be a part of the %s stage's input vertices",
			v.name, w.entry.Stage)
	case w.entry.Stage == ir.Compute || end&workgroupIn != 0:
		w.diags.Errorf(v.at,
			"%s cannot be %s of the %s stage, which has only system values such as SV_DispatchThreadID",
			v.name, role, w.entry.Stage)
	case v.semantic == "" && w.convention().needsSemantics:
		w.diags.Errorf(v.at, "%s is %s of %s, so it needs a semantic", v.name, role, w.entry.Source.Name)
	case end == fragmentOut && name != "" && v.location < 0:
		v.location = v.index
	}
}

// systemType returns the type of a built-in, or nil for the distances.
func (w *Pipeline) systemType(v *varying) *ir.Type {
	if v.is(ir.PrimitiveIndices) {
		return w.Vector(ir.U32, v.typ.Lanes())
	}
	return w.BuiltinType(v.system.builtin)
}

func (w *Pipeline) checkSystemType(v *varying) {
	want := w.systemType(v)
	switch {
	case want == nil && scalarOf(v.typ).IsFloat():
	case want == nil:
		w.diags.Errorf(v.at, "%s must be made of floats", v.system.name)
	case v.typ.Leaves() > maxChannels || v.typ.Leaves() > want.Leaves() && v.system.builtin != ir.LocalIndex:
		w.diags.Errorf(v.at, "%s has more components than the %d of %s", v.name, want.Leaves(), v.system.name)
	}
}

// distances returns the varyings that make up the clip or the cull distances, in order, and
// the type of the array of them all.
func (w *Pipeline) distances(all []*varying, builtin ir.Builtin) ([]*varying, *ir.Type) {
	var parts []*varying
	n := 0
	for _, v := range all {
		if v.system != nil && v.system.builtin == builtin {
			parts = append(parts, v)
		}
	}
	slices.SortStableFunc(parts, func(a, b *varying) int { return a.index - b.index })
	for _, v := range parts {
		v.first = n
		n += v.typ.Leaves()
	}
	if n == 0 {
		return nil, nil
	}
	return parts, w.Array(w.Number(ir.F32), n)
}

var distanceBuiltins = [...]ir.Builtin{ir.ClipDistance, ir.CullDistance}

func (w *Pipeline) readInputs() {
	for _, v := range w.inputs {
		switch {
		case v.isDistance():
		case v.isArrayed() && v.system == nil:
			v.value = w.declareLocated(v, false)
		case v.isArrayed():
			v.value = w.declareSystem(v, false)
		case v.system == nil:
			v.value = w.Reshape(w.declareLocated(v, false), v.typ)
		case v.system.name == "HelperInvocation":
			v.value = w.Reshape(w.Op(ir.OpIsHelper), v.typ)
		case v.system.builtin == ir.NoBuiltin:
			v.value = w.Zero(v.typ)
		case v.system.builtin == ir.DeviceIndex && !w.opts.SPIRV: // only Vulkan has several
			v.value = w.Zero(v.typ)
		default:
			v.value = w.Reshape(w.systemInput(v), v.typ)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.inputs, builtin)
		if t == nil {
			continue
		}
		all := w.declareAtRate(parts[0], t, ir.Varying{Builtin: builtin, Semantic: parts[0].system.name}, false)
		for _, v := range parts {
			if v.isArrayed() {
				v.value = all
				continue
			}
			own := w.Assemble(w.Array(t.Elem, v.typ.Leaves()), func(i int) *ir.Value {
				return w.Extract(all, v.first+i)
			})
			v.value = w.Reshape(own, v.typ)
		}
	}
}

func (w *Pipeline) systemInput(v *varying) *ir.Value {
	wanted := ir.Varying{Builtin: v.system.builtin, Semantic: v.written, Rate: v.rate}
	if wanted.Builtin == ir.FragCoord || wanted.Builtin == ir.Barycentrics {
		wanted.Interpolation = interpolation(v.mods) &^ ir.Flat
	}
	clashes := func(other ir.Varying) bool {
		differences := other.Interpolation ^ wanted.Interpolation
		return other.Builtin == ir.Barycentrics && differences != 0 && differences&ir.NoPerspective == 0
	}
	if wanted.Builtin == ir.Barycentrics && slices.ContainsFunc(w.Func.Entry.Varyings, clashes) {
		w.diags.Unsupportedf(v.at, "two barycentric inputs that differ only in where they are sampled")
	}
	x := w.Func.BuiltinInput(wanted, v.name)
	zeroBased := w.opts.SPIRV && w.convention().zeroBasedIDs
	switch {
	case v.system.builtin == ir.FragCoord && w.opts.DXPositionW && v.typ.Leaves() == x.Type.Len:
		return w.Insert(x, 3, w.Op(ir.OpDiv, w.ConstFloat(x.Type.Elem, 1), w.Extract(x, 3)))
	case v.system.name == "SV_VertexID" && (zeroBased || w.opts.ZeroBaseVertex):
		base := ir.Varying{Builtin: ir.BaseVertex, Semantic: "SV_StartVertexLocation"}
		return w.Op(ir.OpSub, x, w.Func.BuiltinInput(base, "baseVertex"))
	case v.system.name == "SV_InstanceID" && (zeroBased || w.opts.ZeroBaseInstance):
		base := ir.Varying{Builtin: ir.BaseInstance, Semantic: "SV_StartInstanceLocation"}
		return w.Op(ir.OpSub, x, w.Func.BuiltinInput(base, "baseInstance"))
	}
	return x
}

// declareOutputs gives each output its address.
func (w *Pipeline) declareOutputs() {
	seen := map[ir.Builtin]bool{}
	for _, v := range w.outputs {
		switch {
		case v.system == nil:
			v.value = w.declareLocated(v, true)
		case v.isDistance():
		default:
			if seen[v.system.builtin] {
				w.diags.Errorf(v.at, "%s is written by another output too", v.system.name)
			}
			seen[v.system.builtin] = true
			v.value = w.declareSystem(v, true)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.outputs, builtin)
		if t == nil {
			continue
		}
		described := ir.Varying{Builtin: builtin, Semantic: parts[0].system.name}
		all := w.declareAtRate(parts[0], t, described, true)
		for _, v := range parts {
			v.value = all
		}
	}
}

func (w *Pipeline) declareSystem(v *varying, output bool) *ir.Value {
	described := ir.Varying{Builtin: v.system.builtin, Semantic: v.written}
	if described.Builtin == ir.Position && v.mods.Has(syntax.Precise) {
		described.Interpolation = ir.Invariant
	}
	return w.declareAtRate(v, w.systemType(v), described, output)
}
