package spirv

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// A port is one parameter of an entry point. Each function that reaches it gets it as a parameter too.
type port struct {
	ir.Varying
	name string
	typ  *ir.Type // of the parameter: a value for an input, and else an address
	// ofVertices marks an input of a fragment that SPIR-V has as an array, with the value at each vertex.
	ofVertices bool
}

// A shape says which ports hold a variable, or a part of it. A varying of the IR is no struct, so a shape with
// parts stands for one, or for an array of them.
type shape struct {
	parts []*shape
	port  *port
	// builtin is set in place of the two if an op gives the value, or nothing does.
	builtin *spv.Term
	arrayed bool // the variable is an array over vertices or primitives, around all this
}

// isVarying reports whether a variable is a parameter of the entry point.
func (s *stage) isVarying(v *variable) bool {
	switch v.class {
	case spv.StorageClassInput, spv.StorageClassOutput:
		return true
	case spv.StorageClassIncomingRayPayloadKHR, spv.StorageClassIncomingCallableDataKHR:
		return true
	case spv.StorageClassHitAttributeKHR:
		return s.Stage != ir.Intersection
	}
	return v.class == spv.StorageClassTaskPayloadWorkgroupEXT && s.Stage == ir.Mesh
}

// rateOf says what there is one of an input or an output for.
func (r *reader) rateOf(s *stage, v *variable) ir.Rate {
	isOutput := v.class == spv.StorageClassOutput
	builtin := r.builtinOf(whole(v.result))
	isIndices := builtin != nil && isAmong(builtin.Number, spelling.IndexBuiltins[ir.OutputPoints:]...)
	isFactor := builtin != nil && isAmong(builtin.Number, spv.BuiltInTessLevelOuter, spv.BuiltInTessLevelInner)
	switch {
	case isFactor || r.someHas(v, spv.DecorationPatch):
		return ir.PerPatch
	case isIndices && s.Stage == ir.Mesh || r.someHas(v, spv.DecorationPerPrimitiveEXT):
		return ir.PerPrimitive
	case !v.holds.isArray():
	case isOutput && (s.Stage == ir.Hull || s.Stage == ir.Mesh):
		return ir.PerVertex
	case !isOutput && isAmong(s.Stage, ir.Geometry, ir.Hull, ir.Domain):
		return ir.PerVertex
	}
	return ir.PerInvocation
}

func (r *reader) builtinOf(s subject) *spv.Term {
	if args, found := r.decoration(s, spv.DecorationBuiltIn); found {
		return spv.KindBuiltIn.Terms().Numbered(args[0])
	}
	return nil
}

func (f *function) shapeOf(v *variable) *shape {
	if f.stage.varyings[v] == nil {
		f.stage.varyings[v] = f.newShape(v)
	}
	return f.stage.varyings[v]
}

func (f *function) newShape(v *variable) *shape {
	name := f.names[whole(v.result)]
	passed := func(b ir.Builtin, t *ir.Type) *shape {
		return &shape{port: &port{Varying: ir.Varying{Builtin: b}, name: cmp.Or(name, b.String()), typ: t}}
	}
	switch v.class {
	case spv.StorageClassHitAttributeKHR:
		return passed(ir.HitAttributes, f.plain.part(v.holds))
	case spv.StorageClassTaskPayloadWorkgroupEXT:
		return passed(ir.MeshPayload, f.m.Pointer(ir.Workgroup, f.plain.part(v.holds)))
	case spv.StorageClassIncomingRayPayloadKHR, spv.StorageClassIncomingCallableDataKHR:
		return passed(ir.Payload, f.m.Pointer(ir.Local, f.plain.part(v.holds)))
	}
	s := &shaper{function: f, isOutput: v.class == spv.StorageClassOutput, location: -1}
	s.ofVertices = f.someHas(v, spv.DecorationPerVertexKHR)
	varying, t := ir.Varying{Rate: f.rateOf(f.stage, v)}, v.holds
	arrayed := f.stage.IsArrayed(varying) || s.ofVertices
	if arrayed {
		f.need(t.op == spv.OpTypeArray, "a varying is no array over its vertices or primitives")
		t = t.elem
	}
	made := s.shape(t, whole(v.result), varying, name)
	made.arrayed = arrayed
	return made
}

// A shaper takes an input or an output apart.
type shaper struct {
	*function
	isOutput, ofVertices bool
	location             int // the next that is free
	ports                int
}

var interpolations = [...]struct {
	decoration word
	modifier   ir.Interpolation
}{
	{spv.DecorationFlat, ir.Flat}, {spv.DecorationNoPerspective, ir.NoPerspective},
	{spv.DecorationCentroid, ir.Centroid}, {spv.DecorationSample, ir.PerSample},
	{spv.DecorationInvariant, ir.Invariant},
}

// shape takes apart a t, which has the decorations of a subject beside those that v has inherited.
func (s *shaper) shape(t *dataType, of subject, v ir.Varying, name string) *shape {
	const maxPorts = 1024
	s.ports++
	s.need(s.ports <= maxPorts, "a varying has too many parts")
	for _, row := range interpolations {
		if s.has(of, row.decoration) {
			v.Interpolation |= row.modifier
		}
	}
	s.location = s.number(of, spv.DecorationLocation, s.location)
	v.Index, v.Stream = s.number(of, spv.DecorationIndex, v.Index), s.number(of, spv.DecorationStream, v.Stream)
	if args, found := s.decoration(of, spv.DecorationUserSemantic); found {
		v.Semantic = printable(s.text(args))
	}
	made := &shape{}
	switch builtin := s.builtinOf(of); {
	case builtin != nil:
		return s.builtinShape(builtin, t, v, name)
	case t.isStruct():
		for i, member := range t.members {
			field := memberOf(t.result, i)
			inner := strings.TrimPrefix(name+"."+s.names[field], ".")
			made.parts = append(made.parts, s.shape(member, field, v, inner))
		}
	case t.innermost().isStruct():
		for i := range s.plain.of(t).NumParts() {
			made.parts = append(made.parts, s.shape(t.elem, subject{}, v, name+"."+strconv.Itoa(i)))
		}
	default:
		s.need(s.location >= 0, "a varying has no location")
		plain := s.plain.part(t)
		v.Location, s.location = s.location, s.location+locationsOf(plain)
		made.port = s.port(v, cmp.Or(name, "location"+strconv.Itoa(v.Location)), plain)
	}
	return made
}

// locationsOf returns how many locations a varying takes. Each has 16 bytes.
func locationsOf(t *ir.Type) int {
	if t.IsNumeric() {
		return (t.Size() + 15) / 16
	}
	if !t.HasElems() {
		return 1
	}
	return min(min(t.NumParts(), 1<<15)*locationsOf(t.Elem), 1<<15)
}

func (s *shaper) port(v ir.Varying, name string, t *ir.Type) *port {
	if s.stage.IsArrayed(v) {
		t = s.m.Array(t, s.stage.ArrayLen(v.Rate, s.isOutput))
	}
	if s.isOutput {
		t = s.m.Pointer(ir.Output, t)
	}
	return &port{Varying: v, name: name, typ: t, ofVertices: s.ofVertices}
}

func (s *shaper) builtinShape(builtin *spv.Term, t *dataType, v ir.Varying, name string) *shape {
	v.Builtin = s.builtinFor(builtin.Number)
	if v.Builtin == ir.NoBuiltin {
		return &shape{builtin: builtin}
	}
	if builtin.Number == spv.BuiltInBaryCoordNoPerspKHR {
		v.Interpolation |= ir.NoPerspective
	}
	held := s.m.BuiltinType(v.Builtin)
	switch {
	case v.Builtin == ir.PrimitiveIndices:
		held = s.m.Vector(ir.U32, s.plain.of(t).Lanes())
	case held == nil:
		held = s.plain.part(t)
	}
	made := &shape{port: s.port(v, cmp.Or(name, v.Builtin.String()), held)}
	if v.Builtin == ir.SampleMask {
		if t.count != 1 {
			s.unsupported("a SampleMask of more than one word")
		}
		return &shape{parts: []*shape{made}}
	}
	return made
}

// builtinFor returns the parameter that stands for a built-in, or NoBuiltin.
func (s *shaper) builtinFor(builtin word) ir.Builtin {
	switch {
	case s.stage.Stage.Has(ir.HasLaunch):
		return ir.NoBuiltin
	case builtin == spv.BuiltInFragDepth && s.stage.modes[spv.ExecutionModeDepthGreater]:
		return ir.FragDepthGreater
	case builtin == spv.BuiltInFragDepth && s.stage.modes[spv.ExecutionModeDepthLess]:
		return ir.FragDepthLess
	case builtin == spv.BuiltInPrimitiveShadingRateKHR:
		return ir.ShadingRate
	case builtin == spv.BuiltInBaryCoordNoPerspKHR:
		return ir.Barycentrics
	case builtin == spv.BuiltInPosition: // whose number, 0, is that of an empty row
		return ir.Position
	case isAmong(builtin, spelling.IndexBuiltins[:]...):
		return ir.PrimitiveIndices
	}
	return ir.Builtin(max(slices.Index(spelling.Builtins[:], builtin), 0))
}

// param returns the parameter for a port, which the function gets on first use.
func (f *function) param(p *port) *ir.Value {
	if f.params[p] == nil {
		f.params[p], f.ports = f.Func.AddParam(p.name, p.typ), append(f.ports, p)
		if f.Func.Entry != nil {
			f.stage.Varyings = append(f.stage.Varyings, p.Varying)
		}
	}
	return f.params[p]
}

// declareInterface gives an entry point the parameters that it has whether it uses them or not. GLSL declares the
// members of gl_PerVertex in every shader, so a built-in output, or one in a block, counts only if it is used.
func (f *function) declareInterface() {
	var declare func(s *shape, takesBuiltin bool)
	declare = func(s *shape, takesBuiltin bool) {
		if s.port != nil && (takesBuiltin || s.port.Builtin == ir.NoBuiltin) {
			f.param(s.port)
		}
		for _, part := range s.parts {
			declare(part, false)
		}
	}
	for _, v := range f.stage.listed {
		if !f.stage.isVarying(v) {
			continue
		}
		f.at = v.instruction
		declare(f.shapeOf(v), v.class != spv.StorageClassOutput)
		if len(v.args) > 1 {
			f.store(pointer{variable: v, holds: v.holds}, f.value(v.args[1]))
		}
	}
}

// reach follows a pointer into a varying. It returns where that ends among the shapes, and the indices that are left.
func (f *function) reach(p pointer) (s *shape, rest []*ir.Value) {
	s, rest = f.shapeOf(p.variable), p.indices
	var vertex []*ir.Value
	if s.arrayed {
		if len(rest) == 0 {
			return &shape{}, nil
		}
		vertex, rest = rest[:1:1], rest[1:]
	}
	for ; len(s.parts) > 0 && len(rest) > 0; rest = rest[1:] {
		i, isKnown := rest[0].ConstInt()
		if !isKnown && len(s.parts) > 1 {
			f.unsupported("a varying that is an array of structs, with an index that varies,")
		}
		f.need(0 <= i && i < int64(len(s.parts)), "a varying has no such part")
		s = s.parts[i]
	}
	return s, append(vertex, rest...)
}

// loadVarying returns what a pointer into a varying leads to, or nil if that takes several ports.
func (f *function) loadVarying(p pointer) *ir.Value {
	s, rest := f.reach(p)
	switch {
	case s.builtin != nil:
		return f.partAt(f.builtinValue(s.builtin), rest)
	case s.port == nil:
		return nil
	case s.port.typ.Kind == ir.Pointer:
		return f.Load(f.follow(f.param(s.port), rest))
	case !s.port.ofVertices:
		return f.inputAt(s.port, rest)
	case !p.holds.isNumeric():
		return nil
	}
	return f.Op(ir.OpAtVertex, f.inputAt(s.port, rest[1:]), f.unsigned(rest[0]))
}

// inputAt returns a part of an input. For an index that varies, the function keeps a copy in a variable.
func (f *function) inputAt(p *port, indices []*ir.Value) *ir.Value {
	x := f.param(p)
	if !slices.ContainsFunc(indices, func(i *ir.Value) bool { return !i.IsConst() }) || x.Type.IsNumeric() {
		return f.partAt(x, indices)
	}
	if f.copies[p] == nil {
		f.atStart(func() {
			f.copies[p] = f.Var(p.name, x.Type)
			f.Store(f.copies[p], x)
		})
	}
	return f.Load(f.follow(f.copies[p], indices))
}

// varyingAddress returns the address of an output or a payload, or nil if the pointer leads to several ports.
func (f *function) varyingAddress(p pointer) *ir.Value {
	s, rest := f.reach(p)
	switch {
	case s.builtin != nil:
		f.unsupported("the output %s", s.builtin.Name)
	case s.port == nil:
		return nil
	}
	f.need(s.port.typ.Kind == ir.Pointer, "an input is written")
	return f.follow(f.param(s.port), rest)
}

// builtinValue returns a built-in that the IR has an op for, and no parameter.
func (f *function) builtinValue(builtin *spv.Term) *ir.Value {
	isRayStage := f.stage.Stage.Has(ir.HasLaunch)
	for p, row := range spelling.RayProperties {
		if isRayStage && row.Builtin == builtin.Number && row.Builtin != 0 {
			return f.EmitImm(ir.OpRayValue, f.RayPropertyType(ir.RayProperty(p)), uint64(p))
		}
	}
	switch number := builtin.Number; number {
	case spv.BuiltInHitTNV:
		return f.EmitImm(ir.OpRayValue, f.RayPropertyType(ir.HitT), uint64(ir.HitT))
	case spv.BuiltInHelperInvocation:
		return f.Op(ir.OpIsHelper)
	case spv.BuiltInSubgroupLocalInvocationId:
		return f.Op(ir.OpLaneIndex)
	case spv.BuiltInSubgroupSize:
		return f.Op(ir.OpLaneCount)
	case spv.BuiltInSubgroupEqMask, spv.BuiltInSubgroupGeMask, spv.BuiltInSubgroupGtMask,
		spv.BuiltInSubgroupLeMask, spv.BuiltInSubgroupLtMask:
		return f.laneMask(number)
	}
	f.unsupported("the built-in %s", builtin.Name)
	return nil
}
