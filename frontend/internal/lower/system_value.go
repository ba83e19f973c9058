package lower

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

// ends is a set of the inputs and outputs of stages.
type ends uint8

const (
	computeIn ends = 1 << iota
	vertexIn
	vertexOut
	fragmentIn
	fragmentOut
	anyIn = computeIn | vertexIn | fragmentIn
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
func (w *wrapper) classify() bool {
	in := [...]ends{ir.Compute: computeIn, ir.Vertex: vertexIn, ir.Fragment: fragmentIn}[w.stage]
	for _, v := range w.inputs {
		w.classifyAt(v, in, "an input")
	}
	out := [...]ends{ir.Vertex: vertexOut, ir.Fragment: fragmentOut}[w.stage]
	for _, v := range w.outputs {
		w.classifyAt(v, out, "an output")
	}
	return !w.diags.HasErrors()
}

func (w *wrapper) classifyAt(v *varying, end ends, role string) {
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
		w.diags.Errorf(v.at, "%s is not %s of the %s stage", name, role, w.stage)
	case w.stage == ir.Compute:
		w.diags.Errorf(v.at, "%s cannot be %s of the compute stage, which has only system values such as SV_DispatchThreadID", v.name, role)
	case v.semantic == "" && w.convention().needsSemantics:
		w.diags.Errorf(v.at, "%s is %s of %s, so it needs a semantic", v.name, role, w.source.Name)
	case end == fragmentOut && name != "" && v.location < 0:
		v.location = v.index
	}
}

func (w *wrapper) checkSystemType(v *varying) {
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
func (w *wrapper) distances(all []*varying, builtin ir.Builtin) ([]*varying, *ir.Type) {
	var parts []*varying
	n := 0
	for _, v := range all {
		if v.system != nil && v.system.builtin == builtin {
			parts, n = append(parts, v), n+v.typ.Leaves()
		}
	}
	if n == 0 {
		return nil, nil
	}
	slices.SortStableFunc(parts, func(a, b *varying) int { return a.index - b.index })
	return parts, w.Array(w.Number(ir.F32), n)
}

var distanceBuiltins = [...]ir.Builtin{ir.ClipDistance, ir.CullDistance}

func (w *wrapper) readInputs() {
	for _, v := range w.inputs {
		switch {
		case v.system == nil:
			v.value = w.reshape(w.declareLocated(v, false), v.typ)
		case v.system.name == "HelperInvocation":
			v.value = w.reshape(w.Op(ir.OpIsHelper), v.typ)
		case v.system.builtin == ir.NoBuiltin, v.system.builtin == ir.DeviceIndex && !w.opts.SPIRV: // only Vulkan has several
			v.value = w.Zero(v.typ)
		case w.BuiltinType(v.system.builtin) != nil:
			v.value = w.reshape(w.systemInput(v), v.typ)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.inputs, builtin)
		if t == nil {
			continue
		}
		rest := w.appendScalars(nil, w.declare(builtin.String(), t, ir.Varying{Builtin: builtin, Semantic: parts[0].system.name}))
		for _, v := range parts {
			n := v.typ.Leaves()
			v.value, rest = w.reshape(w.Construct(w.Array(t.Elem, n), rest[:n]...), v.typ), rest[n:]
		}
	}
}

// builtinInput returns the parameter for a built-in, which it declares on first use.
// Barycentrics that are interpolated differently are two inputs.
func (w *wrapper) builtinInput(wanted ir.Varying, name string) *ir.Value {
	for i, v := range w.Func.Entry.Varyings {
		isOutput := w.Func.Params[i].Type.Kind == ir.Pointer
		if v.Builtin == wanted.Builtin && !isOutput && (v.Builtin != ir.Barycentrics || v.Interpolation == wanted.Interpolation) {
			return w.Func.Params[i]
		}
	}
	return w.declare(name, w.BuiltinType(wanted.Builtin), wanted)
}

func (w *wrapper) systemInput(v *varying) *ir.Value {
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
	x := w.builtinInput(wanted, v.name)
	zeroBased := w.opts.SPIRV && w.convention().zeroBasedIDs
	switch {
	case v.system.builtin == ir.FragCoord && w.opts.DXPositionW && v.typ.Leaves() == x.Type.Len:
		return w.Insert(x, 3, w.Op(ir.OpDiv, w.ConstFloat(x.Type.Elem, 1), w.Extract(x, 3)))
	case v.system.name == "SV_VertexID" && (zeroBased || w.opts.ZeroBaseVertex):
		return w.Op(ir.OpSub, x, w.builtinInput(ir.Varying{Builtin: ir.BaseVertex, Semantic: "SV_StartVertexLocation"}, "baseVertex"))
	case v.system.name == "SV_InstanceID" && (zeroBased || w.opts.ZeroBaseInstance):
		return w.Op(ir.OpSub, x, w.builtinInput(ir.Varying{Builtin: ir.BaseInstance, Semantic: "SV_StartInstanceLocation"}, "baseInstance"))
	}
	return x
}

func (w *wrapper) writeOutputs() {
	seen := map[ir.Builtin]bool{}
	for _, v := range w.outputs {
		switch {
		case v.system == nil:
			addr := w.declareLocated(v, true)
			w.Store(addr, w.reshape(v.value, addr.Type.Elem))
		case w.BuiltinType(v.system.builtin) == nil:
		case seen[v.system.builtin]:
			w.diags.Errorf(v.at, "%s is written by another output too", v.system.name)
		default:
			seen[v.system.builtin] = true
			w.systemOutput(v)
		}
	}
	for _, builtin := range distanceBuiltins {
		parts, t := w.distances(w.outputs, builtin)
		if t == nil {
			continue
		}
		var all []*ir.Value
		for _, v := range parts {
			all = w.appendScalars(all, v.value)
		}
		addr := w.declare(builtin.String(), w.Pointer(ir.Output, t), ir.Varying{Builtin: builtin, Semantic: parts[0].system.name})
		w.Store(addr, w.Assemble(t, func(i int) *ir.Value { return w.Convert(all[i], ir.F32) }))
	}
}

func (w *wrapper) systemOutput(v *varying) {
	described := ir.Varying{Builtin: v.system.builtin, Semantic: v.written}
	x := w.reshape(v.value, w.BuiltinType(described.Builtin))
	if described.Builtin == ir.Position {
		if w.opts.InvertY {
			x = w.Insert(x, 1, w.Op(ir.OpNeg, w.Extract(x, 1)))
		}
		if v.mods.Has(syntax.Precise) {
			described.Interpolation = ir.Invariant
		}
	}
	w.Store(w.declare(v.name, w.Pointer(ir.Output, x.Type), described), x)
}
