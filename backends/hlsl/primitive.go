package hlsl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// This file writes the attributes, the parameters and the ops of the geometry, tessellation and
// mesh stages. records.go has the structs into which HLSL wants their vertices.

// modeWords holds how HLSL names the primitives, the domains and the spacings.
var modeWords = [ir.NumModes]string{
	ir.InputPoints: "point", ir.InputLines: "line", ir.InputTriangles: "triangle",
	ir.InputLinesAdjacency: "lineadj", ir.InputTrianglesAdjacency: "triangleadj",
	ir.OutputPoints: "point", ir.OutputLines: "line", ir.OutputTriangles: "triangle",
	ir.OutputClockwise: "triangle_cw", ir.OutputCounterclockwise: "triangle_ccw",
	ir.TriangleDomain: "tri", ir.QuadDomain: "quad", ir.IsolineDomain: "isoline",
	ir.IntegerSpacing: "integer", ir.Pow2Spacing: "pow2",
	ir.EvenSpacing: "fractional_even", ir.OddSpacing: "fractional_odd",
}

var streamTypes = [...]string{
	ir.OutputPoints: "PointStream", ir.OutputLines: "LineStream", ir.OutputTriangles: "TriangleStream",
}

func (w *function) primitiveAttributes(e *ir.Entry) {
	word := func(attribute string, kind ir.ModeKind) {
		if kind != ir.NoMode {
			w.line(fmt.Sprintf("[%s(%q)]", attribute, modeWords[kind]))
		}
	}
	number := func(attribute string, kind ir.ModeKind) {
		if e.HasMode(kind) {
			w.line(fmt.Sprintf("[%s(%d)]", attribute, e.Mode(kind).N))
		}
	}
	switch e.Stage {
	case ir.Geometry:
		number("maxvertexcount", ir.OutputVertices)
		number("instance", ir.Instances)
	case ir.Hull:
		word("domain", e.Domain())
		word("partitioning", e.Spacing())
		word("outputtopology", e.Topology())
		number("outputcontrolpoints", ir.OutputVertices)
		number("maxtessfactor", ir.MaxTessFactor)
		for _, f := range w.Entries() {
			if f.Entry.Mode(ir.PatchFunctionOf).Text == e.Name {
				w.line(fmt.Sprintf("[patchconstantfunc(%q)]", w.funcs[f]))
			}
		}
	case ir.Domain:
		word("domain", e.Domain())
	case ir.Mesh:
		word("outputtopology", e.Topology())
	}
	if e.Stage.Has(ir.HasWorkgroup) {
		w.needModel(5, "the "+e.Stage.String()+" stage")
	}
}

// primitiveParams returns the parameters of such a stage.
func (w *function) primitiveParams() (params []string) {
	e, semantics := w.f.Entry, w.semantics()
	params = w.recordParams(semantics)
	hasIndices := false
	for i, param := range w.f.Params {
		x := w.variableOf(param)
		outer, inner := e.Domain().TessFactors()
		switch v := e.Varyings[i]; {
		case w.members[param] != nil:
		case v.Builtin == ir.MeshPayload:
			params = append(params, "in payload "+w.declaration(x.typ, w.name(x)))
		case v.Builtin == ir.PrimitiveIndices:
			params, hasIndices = append(params, "out indices "+w.declaration(x.typ, w.name(x))), true
		case v.Builtin == ir.TessOuter:
			params = append(params, w.shortened(param, outer, semantics[i])...)
		case v.Builtin == ir.TessInner:
			params = append(params, w.shortened(param, inner, semantics[i])...)
		case v.Builtin == ir.TessCoord && e.Domain() != ir.TriangleDomain:
			params = append(params, w.shortened(param, 2, semantics[i])...)
		default:
			params = append(params, w.varying(i, semantics[i])...)
		}
	}
	if e.Stage == ir.Mesh && !hasIndices {
		t := w.Array(w.Vector(ir.U32, e.Topology().Corners()), e.ArrayLen(ir.PerPrimitive, true))
		params = append(params, "out indices "+w.declaration(t, w.takeLocal("corners")))
	}
	return params
}

// shortened returns the parameter for a built-in of which the domain has only n components, and
// arranges for the copies between it and the whole.
func (w *function) shortened(param *ir.Value, n int, semantic string) []string {
	x := w.variableOf(param)
	name := w.takeLocal(x.hint)
	whole := w.declaration(x.typ, w.name(x))
	t := w.Array(x.typ.Elem, n)
	if x.typ.Kind == ir.Vector || n == 1 {
		t = w.Vector(ir.F32, n)
	}

	parts := slices.Repeat([]string{"0.0"}, x.typ.Len)
	for i := range n {
		parts[i] = w.part(primary(name), t, i).text
		if param.IsOutput() {
			w.epilogue = append(w.epilogue, parts[i]+" = "+w.part(primary(x.name), x.typ, i).text)
		}
	}
	direction := "out "
	if !param.IsOutput() {
		direction, whole = "", whole+" = {"+strings.Join(parts, ", ")+"}"
	}
	w.prologue = append(w.prologue, whole)
	if n == 0 {
		return nil
	}
	return []string{direction + w.declaration(t, name) + " : " + semantic}
}

// primitive writes an op of ClassPrimitive.
func (w *function) primitive(v *ir.Value) {
	switch {
	case v.Op == ir.OpMeshCounts:
		w.statement(call("SetMeshOutputCounts", w.values(v.Args)...).text)
	case v.Op == ir.OpDispatchMesh:
		args := w.values(v.Args)
		if v.MeshPayload() == nil {
			t := w.Struct("NoPayload", nil)
			args = append(args, w.declare(w.temporary(t, w.constant(w.Zero(t)))))
		}
		w.statement(call("DispatchMesh", args...).text)
	case int(v.Imm) >= len(w.streams):
		w.diags.Unsupportedf(v.Pos, "%s outside its entry point in HLSL", v.Op)
	case v.Op == ir.OpEmitVertex:
		s := w.streams[v.Imm]
		w.statement(primary(s.name).method("Append", primary(s.vertex)).text)
	default:
		w.statement(primary(w.streams[v.Imm].name).method("RestartStrip").text)
	}
}
