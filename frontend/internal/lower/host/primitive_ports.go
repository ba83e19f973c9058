package host

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// The stages that work on whole primitives have parameters that stand for several vertices:
//
//	void main(triangle Vertex corners[3], inout TriangleStream<Vertex> strip)
//
// Each is split as one Vertex would be. A varying of corners is then an array of three, and one of
// strip is written for each Append.

// A role is what such a parameter is to its stage.
type role uint8

const (
	ordinary role = iota
	inputPrimitive
	stream
	inputPatch
	outputPatch
	meshVertices
	meshIndices
	meshPrimitives
	meshPayload
)

var roles = [...]struct {
	description string
	mods        syntax.Modifiers
	builtin     typed.Builtin
	stages      stageSet
}{
	inputPrimitive: {description: "an input primitive", mods: syntax.InputPrimitives, stages: 1 << ir.Geometry},
	stream:         {description: "a stream", stages: 1 << ir.Geometry},
	inputPatch:     {description: "an InputPatch", builtin: typed.InputPatch, stages: 1 << ir.Hull},
	outputPatch:    {description: "an OutputPatch", builtin: typed.OutputPatch, stages: tessellation},
	meshVertices:   {"an array of vertices", syntax.Vertices, typed.OutputVertices, meshOnly},
	meshIndices:    {"an array of indices", syntax.Indices, typed.OutputIndices, meshOnly},
	meshPrimitives: {"an array of primitives", syntax.Primitives, typed.OutputPrimitives, meshOnly},
	meshPayload:    {description: "a payload", mods: syntax.Payload, stages: meshOnly},
}

func roleOf(v *typed.Var) role {
	if v.Type.IsStream() {
		return stream
	}
	for r, row := range roles {
		if v.Mods.Has(row.mods) || row.builtin != typed.NotBuiltin && v.Type.Is(row.builtin) {
			return role(r)
		}
	}
	return ordinary
}

var inputPrimitives = [...]struct {
	modifier syntax.Modifiers
	mode     ir.ModeKind
}{
	{syntax.Point, ir.InputPoints}, {syntax.Line, ir.InputLines}, {syntax.Triangle, ir.InputTriangles},
	{syntax.LineAdj, ir.InputLinesAdjacency}, {syntax.TriangleAdj, ir.InputTrianglesAdjacency},
}

// addSpecial gives a parameter its port, if it has a role, and reports whether it has.
func (w *Pipeline) addSpecial(v *typed.Var) bool {
	r := roleOf(v)
	if r == ordinary {
		return false
	}
	p := &Port{pipeline: w, typ: w.lowering.TypeOf(v.Type), role: r}
	w.ports[v] = p
	earlier := w.special[r]
	w.special[r] = append(earlier, v)

	switch stage := w.entry.Stage; {
	case r == inputPatch && stage == ir.Geometry:
		w.diags.Unsupportedf(v.Pos, "a patch as the input of a geometry stage")
	case roles[r].stages&(1<<stage) == 0:
		w.diags.Errorf(v.Pos, "%s is %s, which the %s stage does not take", v.Name, roles[r].description, stage)
	case r == stream:
		w.addStream(p, v, len(earlier))
	case earlier != nil && r == inputPatch && earlier[0].Type == v.Type:
		w.ports[v] = w.ports[earlier[0]] // the patch function sees what the entry point does
	case earlier != nil && r != inputPrimitive:
		w.diags.Errorf(v.Pos, "%s is %s, but %s has another", v.Name, roles[r].description, w.entry.Source.Name).
			Notef(earlier[0].Pos, "here it is")
	case r == meshPayload:
		w.addPayload(p, v)
	default:
		w.addArray(p, v)
	}
	return true
}

func (w *Pipeline) addStream(p *Port, v *typed.Var, number int) {
	topology := ir.OutputPoints
	switch {
	case v.Type.Is(typed.LineStream):
		topology = ir.OutputLines
	case v.Type.Is(typed.TriangleStream):
		topology = ir.OutputTriangles
	}
	entry := w.Func.Entry
	switch {
	case number >= ir.MaxStreams:
		w.diags.Errorf(v.Pos, "a geometry stage has at most %d streams", ir.MaxStreams)
	case number > 0 && (topology != ir.OutputPoints || entry.Topology() != ir.OutputPoints):
		w.diags.Errorf(v.Pos, "where there are several streams, each must be a PointStream")
	}
	entry.AddMode(ir.Mode{Kind: topology})

	vertex := v.Type.Args[0]
	p.typ, p.stream = w.lowering.TypeOf(vertex), number
	p.outs = w.flatten(&w.outputs, vertex, v, v.Semantics())
	for _, out := range p.outs {
		out.stream = number
	}
}

func (w *Pipeline) addPayload(p *Port, v *typed.Var) {
	switch {
	case v.Mods.Has(syntax.Out):
		w.diags.Errorf(v.Pos, "the mesh stage can only read its payload")
	case !p.typ.IsPlainData():
		w.diags.Errorf(v.Pos, "a payload cannot hold a resource, and %s does", v.Type)
	}
	p.Payload = w.declare(v.Name, w.Pointer(ir.Workgroup, p.typ), ir.Varying{Builtin: ir.MeshPayload})
}

// addArray splits a parameter that has an element for each vertex or primitive.
func (w *Pipeline) addArray(p *Port, v *typed.Var) {
	array := v.Type
	if array.WrapsArray() {
		array = w.prog.Fields(array)[0].Type
	}
	if array.Kind != typed.Array || array.Len() <= 0 {
		w.diags.Errorf(v.Pos, "%s must be an array of a known length, since it is %s",
			v.Name, roles[p.role].description)
		return
	}
	elem, n := array.Elem(), array.Len()

	switch p.role {
	case inputPrimitive:
		w.takePrimitive(v, n)
		p.ins = atRate(ir.PerVertex, w.flatten(&w.inputs, elem, v, v.Semantics()))
	case inputPatch, outputPatch:
		if p.role == outputPatch && w.entry.Stage == ir.Hull {
			w.readBack(p, v, elem, n)
			return
		}
		w.bound(ir.InputVertices, v, n, maxControlPoints)
		p.ins = atRate(ir.PerVertex, w.flatten(&w.inputs, elem, v, v.Semantics()))
	case meshVertices:
		w.bound(ir.OutputVertices, v, n, maxMeshOutputs)
		p.outs = atRate(ir.PerVertex, w.flatten(&w.outputs, elem, v, v.Semantics()))
	case meshPrimitives:
		w.bound(ir.OutputPrimitives, v, n, maxMeshOutputs)
		p.outs = atRate(ir.PerPrimitive, w.flatten(&w.outputs, elem, v, v.Semantics()))
	case meshIndices:
		w.bound(ir.OutputPrimitives, v, n, maxMeshOutputs)
		w.addIndices(p, v, elem)
	}
}

func atRate(rate ir.Rate, list []*varying) []*varying {
	for _, v := range list {
		v.rate = rate
	}
	return list
}

func (w *Pipeline) takePrimitive(v *typed.Var, n int) {
	entry := w.Func.Entry
	for _, row := range inputPrimitives {
		switch {
		case !v.Mods.Has(row.modifier):
		case n != row.mode.Corners():
			w.diags.Errorf(v.Pos, "%s is a %s, so its length must be %d, not %d",
				v.Name, row.modifier, row.mode.Corners(), n)
		case cmp.Or(entry.InputPrimitive(), row.mode) != row.mode:
			w.diags.Errorf(v.Pos, "%s is a %s, but an earlier input is another primitive", v.Name, row.modifier)
		default:
			entry.AddMode(ir.Mode{Kind: row.mode})
		}
	}
}

// bound gives the entry point a mode whose number is the length of v.
func (w *Pipeline) bound(kind ir.ModeKind, v *typed.Var, n, most int) {
	switch other := w.Func.Entry.Mode(kind).N; {
	case n > most:
		w.diags.Errorf(v.Pos, "%s can have at most %d elements, not %d", v.Name, most, n)
	case other != 0 && other != n:
		w.diags.Errorf(v.Pos, "the indices and the primitives must be equally many, not %d and %d", other, n)
	default:
		w.Func.Entry.AddMode(ir.Mode{Kind: kind, N: n})
	}
}

func (w *Pipeline) addIndices(p *Port, v *typed.Var, elem *typed.Type) {
	t, corners := w.lowering.TypeOf(elem), w.Func.Entry.Topology().Corners()
	if corners != 0 && !(t.IsNumeric() && t.Scalar.IsInteger() && t.Lanes() == corners) {
		w.diags.Errorf(v.Pos, "each element of %s must be %d integers, to match [outputtopology], and not %s",
			v.Name, corners, elem)
	}
	described := annotations{at: v.Pos, name: v.Name, location: -1, builtin: "PrimitiveIndices"}
	p.outs = []*varying{{annotations: described, typ: t, rate: ir.PerPrimitive}}
	w.outputs = append(w.outputs, p.outs...)
}

// readBack lets the patch function read the control points that the entry point returns.
func (w *Pipeline) readBack(p *Port, v *typed.Var, elem *typed.Type, n int) {
	f, count := w.entry.Source, w.Func.Entry.Mode(ir.OutputVertices).N
	switch {
	case slices.Contains(f.Params, v):
		w.diags.Errorf(v.Pos, "only the patch function of a hull stage can read its OutputPatch")
	case elem != f.Result || n != count:
		w.diags.Errorf(v.Pos, "%s must be an OutputPatch<%s, %d>, which is what %s gives",
			v.Name, f.Result, count, f.Name)
	default:
		p.ins = w.ports[f].outs
	}
}

// completePrimitives does what must wait until the entry point's own parameters have their ports.
func (w *Pipeline) completePrimitives() {
	switch f := w.entry.Source; w.entry.Stage {
	case ir.Geometry:
		for _, v := range w.outputs {
			isOwn := func(s *typed.Var) bool { return slices.Contains(w.ports[s].outs, v) }
			if !slices.ContainsFunc(w.special[stream], isOwn) {
				w.diags.Errorf(v.at, "%s cannot be an output of the geometry stage, which has only streams", v.name)
			}
		}
		w.supply(w.Func.Entry.InputPrimitive(), ir.Mode{Kind: ir.InputTriangles}, inputPrimitive)
		if w.Func.Entry.Topology() == ir.NoMode {
			w.Func.Entry.AddMode(ir.Mode{Kind: ir.OutputPoints})
		}
	case ir.Mesh:
		w.supply(w.Func.Entry.Mode(ir.OutputVertices).Kind, ir.Mode{Kind: ir.OutputVertices, N: 1}, meshVertices)
		w.supply(w.Func.Entry.Mode(ir.OutputPrimitives).Kind, ir.Mode{Kind: ir.OutputPrimitives, N: 1}, meshIndices)
	case ir.Hull:
		points := len(atRate(ir.PerVertex, w.outputs))
		w.PatchFunction = w.patchFunction(f)
		if w.PatchFunction != nil {
			w.addFunction(w.PatchFunction)
			atRate(ir.PerPatch, w.outputs[points:])
		}
	}
}

// supply adds a mode that no parameter has given, as slangc does. For dxc, that is an error.
func (w *Pipeline) supply(given ir.ModeKind, usual ir.Mode, r role) {
	if given != ir.NoMode || w.special[r] != nil {
		return
	}
	if w.convention().needsSemantics {
		f := w.entry.Source
		w.diags.Errorf(f.Pos, "the %s entry point %s needs %s", w.entry.Stage, f.Name, roles[r].description)
	}
	w.Func.Entry.AddMode(usual)
}

// settleRates finishes the classification of the varyings.
func (w *Pipeline) settleRates() {
	for _, v := range w.inputs {
		isFactor := v.is(ir.TessOuter) || v.is(ir.TessInner)
		if w.entry.Stage == ir.Domain && v.rate == ir.PerInvocation && (v.system == nil || isFactor) {
			v.rate = ir.PerPatch
		}
	}
	// In SPIR-V a built-in belongs to one stream, so the later ones have ordinary outputs in its place.
	for i, v := range w.outputs {
		isEarlier := func(other *varying) bool { return other.stream < v.stream && other.is(v.system.builtin) }
		if v.system != nil && slices.ContainsFunc(w.outputs[:i], isEarlier) {
			if v.is(ir.PointSize) {
				v.written = "PSIZE" // D3D knows no SV_PointSize
			}
			v.system = nil
		}
	}
}

// readArrays returns the value of a port whose inputs are arrays over the vertices.
func (p *Port) readArrays(t *ir.Type) *ir.Value {
	w := p.pipeline
	if t.Kind == ir.Struct {
		return w.Construct(t, p.readArrays(t.Part(0)))
	}
	if len(p.ins) == 1 && p.ins[0].isArrayed() && p.ins[0].value.Type == t {
		return p.ins[0].value
	}
	return w.Assemble(t, func(vertex int) *ir.Value {
		return w.gather(t.Elem, p.ins, func(v *varying) *ir.Value { return w.readAt(v, vertex) })
	})
}

// readAt returns what a varying is at one vertex. It may be an output of the hull stage.
func (w *Pipeline) readAt(v *varying, vertex int) *ir.Value {
	if !v.isArrayed() {
		return v.value
	}
	part, read := w.Extract, func(x *ir.Value) *ir.Value { return x }
	if v.value.IsOutput() {
		part, read = w.PartAddr, w.Load
	}
	x := part(v.value, vertex)
	if !v.isDistance() {
		return w.Reshape(read(x), v.typ)
	}
	own := w.Array(w.Number(ir.F32), v.typ.Leaves())
	return w.Reshape(w.Assemble(own, func(i int) *ir.Value { return read(part(x, v.first+i)) }), v.typ)
}
