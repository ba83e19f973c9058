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

	computeIn   = inputEnd << (2 * ir.Compute)
	vertexIn    = inputEnd << (2 * ir.Vertex)
	vertexOut   = outputEnd << (2 * ir.Vertex)
	fragmentIn  = inputEnd << (2 * ir.Fragment)
	fragmentOut = outputEnd << (2 * ir.Fragment)
	anyIn       = computeIn | vertexIn | fragmentIn
)

var systemValues = [...]systemValue{
	{"SV_DispatchThreadID", computeIn, ir.GlobalID},
	{"SV_GroupThreadID", computeIn, ir.LocalID},
	{"SV_GroupIndex", computeIn, ir.LocalIndex},
	{"SV_GroupID", computeIn, ir.GroupID},
	{"NumWorkgroups", computeIn, ir.NumGroups},

	{"SV_VertexID", vertexIn, ir.VertexIndex},
	{"SV_InstanceID", vertexIn, ir.InstanceIndex},
	{"SV_VulkanVertexID", vertexIn, ir.VertexIndex},
	{"SV_VulkanInstanceID", vertexIn, ir.InstanceIndex},
	{"SV_StartVertexLocation", vertexIn, ir.BaseVertex},
	{"SV_StartInstanceLocation", vertexIn, ir.BaseInstance},
	{"BaseVertex", vertexIn, ir.BaseVertex},
	{"BaseInstance", vertexIn, ir.BaseInstance},
	{"SV_DrawIndex", vertexIn, ir.DrawIndex},
	{"DrawIndex", vertexIn, ir.DrawIndex},
	{"SV_ViewID", vertexIn | fragmentIn, ir.ViewIndex},

	{"SV_Position", vertexOut, ir.Position},
	{"SV_PointSize", vertexOut, ir.PointSize},
	{"PointSize", vertexOut, ir.PointSize},
	{"SV_ClipDistance", vertexOut | fragmentIn, ir.ClipDistance},
	{"SV_CullDistance", vertexOut | fragmentIn, ir.CullDistance},
	{"SV_RenderTargetArrayIndex", vertexOut | fragmentIn, ir.Layer},
	{"SV_ViewportArrayIndex", vertexOut | fragmentIn, ir.ViewportIndex},
	{"SV_ShadingRate", vertexOut | fragmentIn, ir.ShadingRate},

	{"SV_Position", fragmentIn, ir.FragCoord},
	{"SV_PointCoord", fragmentIn, ir.PointCoord},
	{"SV_IsFrontFace", fragmentIn, ir.FrontFacing},
	{"SV_PrimitiveID", fragmentIn, ir.PrimitiveID},
	{"SV_SampleIndex", fragmentIn, ir.SampleIndex},
	{"SV_Barycentrics", fragmentIn, ir.Barycentrics},
	{"SV_InnerCoverage", fragmentIn, ir.FullyCovered},
	{"SV_Coverage", fragmentIn | fragmentOut, ir.SampleMask},

	{"SV_Depth", fragmentOut, ir.FragDepth},
	{"SV_DepthGreaterEqual", fragmentOut, ir.FragDepthGreater},
	{"SV_DepthLessEqual", fragmentOut, ir.FragDepthLess},
	{"SV_StencilRef", fragmentOut, ir.StencilRef},

	{"SV_DeviceIndex", anyIn, ir.DeviceIndex},
	{"DeviceIndex", anyIn, ir.DeviceIndex},
	{"SV_FragSize", fragmentIn, ir.FragSize},
	{"SV_FragInvocationCount", fragmentIn, ir.FragInvocations},
	{"SV_VulkanSamplePosition", fragmentIn, ir.SamplePosition},
	{"HelperInvocation", fragmentIn, ir.NoBuiltin},
}

// ordinaryAt lists where a system value's semantic marks a varying like any other.
var ordinaryAt = [...]systemValue{
	{name: "SV_Position", ends: vertexIn},
	{name: "SV_ClipDistance", ends: vertexIn},
	{name: "SV_CullDistance", ends: vertexIn},
	{name: "SV_RenderTargetArrayIndex", ends: vertexIn},
	{name: "SV_ViewportArrayIndex", ends: vertexIn},
	{name: "SV_InstanceID", ends: vertexOut | fragmentIn},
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
		w.classifyAt(v, in, "an input")
	}
	for _, v := range w.outputs {
		w.classifyAt(v, out, "an output")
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
	case w.entry.Stage == ir.Compute:
		w.diags.Errorf(v.at,
			"%s cannot be %s of the compute stage, which has only system values such as SV_DispatchThreadID",
			v.name, role)
	case v.semantic == "" && w.convention().needsSemantics:
		w.diags.Errorf(v.at, "%s is %s of %s, so it needs a semantic", v.name, role, w.entry.Source.Name)
	case end == fragmentOut && name != "" && v.location < 0:
		v.location = v.index
	}
}

func (w *Pipeline) checkSystemType(v *varying) {
	want := w.BuiltinType(v.system.builtin)
	switch {
	case want == nil && scalarOf(v.typ).IsFloat():
	case want == nil:
		w.diags.Errorf(v.at, "%s must be made of floats", v.system.name)
	case v.typ.Leaves() > maxChannels || v.typ.Leaves() > want.Lanes() && v.system.builtin != ir.LocalIndex:
		w.diags.Errorf(v.at, "%s has more components than the %d of %s", v.name, want.Lanes(), v.system.name)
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
		case v.system == nil:
			v.value = w.Reshape(w.declareLocated(v, false), v.typ)
		case v.system.name == "HelperInvocation":
			v.value = w.Reshape(w.Op(ir.OpIsHelper), v.typ)
		case v.system.builtin == ir.NoBuiltin:
			v.value = w.Zero(v.typ)
		case v.system.builtin == ir.DeviceIndex && !w.opts.SPIRV: // only Vulkan has several
			v.value = w.Zero(v.typ)
		case w.BuiltinType(v.system.builtin) != nil:
			v.value = w.Reshape(w.systemInput(v), v.typ)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.inputs, builtin)
		if t == nil {
			continue
		}
		all := w.declare(builtin.String(), t, ir.Varying{Builtin: builtin, Semantic: parts[0].system.name})
		for _, v := range parts {
			own := w.Assemble(w.Array(t.Elem, v.typ.Leaves()), func(i int) *ir.Value {
				return w.Extract(all, v.first+i)
			})
			v.value = w.Reshape(own, v.typ)
		}
	}
}

func (w *Pipeline) systemInput(v *varying) *ir.Value {
	wanted := ir.Varying{Builtin: v.system.builtin, Semantic: v.written}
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
		case w.BuiltinType(v.system.builtin) == nil: // a distance
		default:
			if seen[v.system.builtin] {
				w.diags.Errorf(v.at, "%s is written by another output too", v.system.name)
			}
			seen[v.system.builtin] = true
			v.value = w.declareSystemOutput(v)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.outputs, builtin)
		if t == nil {
			continue
		}
		described := ir.Varying{Builtin: builtin, Semantic: parts[0].system.name}
		all := w.declare(builtin.String(), w.Pointer(ir.Output, t), described)
		for _, v := range parts {
			v.value = all
		}
	}
}

func (w *Pipeline) declareSystemOutput(v *varying) *ir.Value {
	described := ir.Varying{Builtin: v.system.builtin, Semantic: v.written}
	if described.Builtin == ir.Position && v.mods.Has(syntax.Precise) {
		described.Interpolation = ir.Invariant
	}
	return w.declare(v.name, w.Pointer(ir.Output, w.BuiltinType(described.Builtin)), described)
}

func (w *Pipeline) writeOutput(v *varying, x *ir.Value) {
	builtin := ir.NoBuiltin
	if v.system != nil {
		builtin = v.system.builtin
	}
	if slices.Contains(distanceBuiltins[:], builtin) {
		n := v.typ.Leaves()
		x = w.Reshape(x, w.Array(w.Number(ir.F32), n))
		for i := range n {
			w.Store(w.ElemAddr(v.value, w.Int(v.first+i)), w.Extract(x, i))
		}
		return
	}
	x = w.Reshape(x, v.value.Type.Elem)
	if builtin == ir.Position && w.opts.InvertY {
		x = w.Insert(x, 1, w.Op(ir.OpNeg, w.Extract(x, 1)))
	}
	w.Store(v.value, x)
}
