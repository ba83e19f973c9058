package hlsl

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// In the IR each varying of a vertex is a parameter of its own, which is an array if there are
// several vertices. HLSL wants an array of structs, or a stream of them. So the address
//
//	elem %color, %i
//
// is spelled verts[i].color, and an input is copied to an array at the start.

// A record is the varyings that make up one struct.
type record struct {
	rate   ir.Rate
	output bool
	stream int
}

// A member is the place of a varying in a record.
type member struct {
	holder  string   // the variable that is, or holds, the struct
	fields  []string // one, but distances are vectors of up to four
	count   int      // of distances, and otherwise 0
	arrayed bool     // the parameter of the IR
	isOwn   bool     // the holder is the invocation's own control point, and no array
}

// A stream is an output of a geometry stage, with the variable in which its next vertex is put together.
type stream struct{ name, vertex string }

// recordParams declares the structs of an entry point, and returns the parameters that hold them.
func (w *function) recordParams(semantics []string) (params []string) {
	w.members = map[*ir.Value]*member{}
	e := w.f.Entry
	add := func(format string, r record, hint string) {
		name := w.takeLocal(hint)
		typeName := w.declareRecord(r, name, semantics)
		params = append(params, fmt.Sprintf(format, typeName, name, e.ArrayLen(r.rate, r.output)))
	}
	inputs, vertices := record{rate: ir.PerVertex}, record{rate: ir.PerVertex, output: true}

	switch e.Stage {
	case ir.Geometry:
		add(modeWords[e.InputPrimitive()]+" %s %s[%d]", inputs, "input")
		params = append(params, w.streamParams(semantics)...)
	case ir.Hull, ir.Domain:
		if e.ArrayLen(ir.PerVertex, false) > 0 && e.Stage == ir.Hull {
			add("InputPatch<%s, %[3]d> %[2]s", inputs, "input")
		} else if e.ArrayLen(ir.PerVertex, false) > 0 {
			add("const OutputPatch<%s, %[3]d> %[2]s", inputs, "input")
		}
		switch {
		case !w.hasRecord(vertices):
		case e.HasMode(ir.PatchFunctionOf):
			add("const OutputPatch<%s, %[3]d> %[2]s", vertices, "points")
		default:
			w.result = w.takeLocal("output")
			w.resultType = w.declareRecord(vertices, w.result, semantics)
			w.prologue = append(w.prologue, w.resultType+" "+w.result)
		}
	case ir.Mesh:
		add("out vertices %s %s[%d]", vertices, "verts")
		if primitives := (record{rate: ir.PerPrimitive, output: true}); w.hasRecord(primitives) {
			add("out primitives %s %s[%d]", primitives, "prims")
		}
	}
	w.f.Walk(w.checkMemberAccess)
	return params
}

func (w *function) streamParams(semantics []string) (params []string) {
	last := 0
	for _, v := range w.f.Entry.Varyings {
		last = max(last, v.Stream)
	}
	w.f.Walk(func(v *ir.Value) {
		if v.Op.Info().Imm == ir.ImmStream {
			last = max(last, int(v.Imm))
		}
	})

	for number := range last + 1 {
		s := stream{name: w.takeLocal("stream"), vertex: w.takeLocal("vertex")}
		typeName := w.declareRecord(record{output: true, stream: number}, s.vertex, semantics)
		w.streams, w.prologue = append(w.streams, s), append(w.prologue, typeName+" "+s.vertex)
		params = append(params, fmt.Sprintf("inout %s<%s> %s", streamTypes[w.f.Entry.Topology()], typeName, s.name))
	}
	return params
}

func (w *function) isInRecord(r record, i int) bool {
	v := w.f.Entry.Varyings[i]
	return r == record{v.Rate, w.f.Params[i].IsOutput(), v.Stream} && v.Builtin != ir.PrimitiveIndices
}

func (w *function) hasRecord(r record) bool {
	for i := range w.f.Params {
		if w.isInRecord(r, i) {
			return true
		}
	}
	return false
}

// declareRecord makes members of the varyings of r, and returns the name of their struct.
func (w *function) declareRecord(r record, holder string, semantics []string) string {
	var fields names
	var text strings.Builder
	for i, param := range w.f.Params {
		if !w.isInRecord(r, i) {
			continue
		}
		v, x := w.f.Entry.Varyings[i], w.variableOf(param)
		m := &member{holder: holder, arrayed: w.f.Entry.IsArrayed(v), isOwn: holder == w.result}
		t, hint := x.typ, cmp.Or(identifier(param.Name), "value")
		if m.arrayed {
			t = t.Elem
		}
		w.checkVarying(v.Builtin, t)

		if v.Builtin != ir.ClipDistance && v.Builtin != ir.CullDistance {
			m.fields = []string{fields.take(hint)}
			text.WriteString(indentation + w.annotated(i, "", t, m.fields[0], semantics[i]) + ";\n")
		} else {
			m.count = t.Len
		}
		for first := 0; first < m.count; first += 4 {
			number := strconv.Itoa(first / 4)
			m.fields = append(m.fields, fields.take(hint+number))
			declaration := w.declaration(w.Vector(ir.F32, min(m.count-first, 4)), m.fields[first/4])
			text.WriteString(indentation + declaration + " : " + systemValues[v.Builtin].semantic + number + ";\n")
		}

		w.members[param] = m
		if r.output {
			x.name = holder + "." + m.fields[0]
		} else if len(w.of(param).uses) > 0 {
			w.copyInput(x, m)
		}
	}
	return w.recordType(r, text.String())
}

// recordType returns the name of the struct with these fields. A hull stage shares it with its patch function.
func (w *function) recordType(r record, fields string) string {
	if name, known := w.records[fields]; known {
		return name
	}
	hint := "InputVertex"
	if r.rate == ir.PerPrimitive {
		hint = "OutputPrimitive"
	} else if r.output {
		hint = "OutputVertex"
	}
	name := w.names.take(hint)
	w.records[fields] = name
	paragraph(&w.typeText, "struct "+name+"\n{\n"+fields+"};\n")
	return name
}

// copyInput arranges for an array that has a member of each input vertex.
func (w *function) copyInput(x *variable, m *member) {
	w.prologue = append(w.prologue, w.declaration(x.typ, w.name(x)))
	for vertex := range x.typ.Len {
		from := primary(m.holder).index(primary(strconv.Itoa(vertex)))
		to := w.part(primary(x.name), x.typ, vertex)
		if m.count == 0 {
			w.prologue = append(w.prologue, to.text+" = "+from.member(m.fields[0]).text)
		}
		for k := range m.count {
			w.prologue = append(w.prologue, w.part(to, x.typ.Elem, k).text+" = "+w.distance(from, m, k).text)
		}
	}
}

// distance spells clip or cull distance k of a struct.
func (w *function) distance(holder expr, m *member, k int) expr {
	return w.part(holder.member(m.fields[k/4]), w.Vector(ir.F32, min(m.count-k/4*4, 4)), k%4)
}

// depth returns how many indices lead from the parameter of an output to something that HLSL has a name for.
func (m *member) depth() int { return int(ir.FromBool(m.arrayed) + ir.FromBool(m.count > 0)) }

// memberOf returns the member that an address lies in, or nil, and the indices that lead to it, outermost first.
func (w *function) memberOf(addr *ir.Value) (m *member, indices []*ir.Value) {
	if w.members == nil || !addr.IsOutput() {
		return nil, nil
	}
	for ; addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		indices = append(indices, addr.Args[1])
	}
	slices.Reverse(indices)
	return w.members[addr], indices
}

// checkMemberAccess reports a load or store of outputs that HLSL has no way to name.
func (w *function) checkMemberAccess(v *ir.Value) {
	if !v.Op.Is(ir.Addressed) {
		return
	}
	switch m, indices := w.memberOf(v.Args[0]); {
	case m == nil:
	case len(indices) < m.depth():
		w.diags.Unsupportedf(v.Pos, "in HLSL, reaching all vertices or all distances of an output at once")
	case m.isOwn && !w.isInvocation(indices[0]):
		w.diags.Unsupportedf(v.Pos, "in HLSL, a control point that reaches the outputs of another")
	case m.count > 4 && !indices[m.depth()-1].IsConst():
		w.diags.Unsupportedf(v.Pos, "in HLSL, an index that varies into more than four clip or cull distances")
	}
}

func (w *function) isInvocation(x *ir.Value) bool {
	for x.Op == ir.OpConvert || x.Op == ir.OpBitcast {
		x = x.Args[0]
	}
	i := slices.Index(w.f.Params, x)
	return i >= 0 && w.f.Entry.Varyings[i].Builtin == ir.InvocationID
}

// memberAt spells an address, if it is that of a field of a record or of one distance.
func (w *function) memberAt(addr *ir.Value) (expr, bool) {
	m, indices := w.memberOf(addr)
	if m == nil || len(indices) != m.depth() {
		return expr{}, false
	}
	holder := primary(m.holder)
	if m.arrayed && !m.isOwn {
		holder = holder.index(w.value(indices[0]))
	}
	if m.count <= 1 {
		return holder.member(m.fields[0]), true
	}
	k := indices[len(indices)-1]
	if n, isFixed := k.ConstInt(); isFixed {
		return w.distance(holder, m, min(max(int(n), 0), m.count-1)), true
	}
	return holder.member(m.fields[0]).index(w.value(k)), true
}
