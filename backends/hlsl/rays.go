package hlsl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// slangOnly, as a shader model, stands for what D3D lacks. slir reads it back by Slang's name.
const slangOnly = -1

// rayProperties spells each property.
var rayProperties = [ir.NumRayProperties]struct {
	stage string // the function
	// query is the method, where * stands for Candidate or Committed. The committed hit may have one of its own.
	query, committed string
	parts            []string // what follows the call, for the result or for each of its elements
	model            int      // the minor version of shader model 6 that it came with, if a later one
}{
	ir.LaunchID:   {stage: "DispatchRaysIndex"},
	ir.LaunchSize: {stage: "DispatchRaysDimensions"},
	ir.RayLane:    {stage: "WaveGetLaneIndex"},

	ir.RayOrigin:    {stage: "WorldRayOrigin", query: "WorldRayOrigin"},
	ir.RayDirection: {stage: "WorldRayDirection", query: "WorldRayDirection"},
	ir.RayTMin:      {stage: "RayTMin", query: "RayTMin"},
	ir.RayFlags:     {stage: "RayFlags", query: "RayFlags"},
	ir.RayTime:      {stage: "RayCurrentTime", model: slangOnly},

	ir.HitT:               {stage: "RayTCurrent", query: "*TriangleRayT", committed: "*RayT"},
	ir.HitInstanceIndex:   {stage: "InstanceIndex", query: "*InstanceIndex"},
	ir.HitInstanceID:      {stage: "InstanceID", query: "*InstanceID"},
	ir.HitGroup:           {query: "*InstanceContributionToHitGroupIndex"},
	ir.HitGeometryIndex:   {stage: "GeometryIndex", query: "*GeometryIndex", model: 5},
	ir.HitPrimitiveIndex:  {stage: "PrimitiveIndex", query: "*PrimitiveIndex"},
	ir.HitObjectOrigin:    {stage: "ObjectRayOrigin", query: "*ObjectRayOrigin"},
	ir.HitObjectDirection: {stage: "ObjectRayDirection", query: "*ObjectRayDirection"},
	ir.HitObjectToWorld:   {stage: "ObjectToWorld4x3", query: "*ObjectToWorld4x3"},
	ir.HitWorldToObject:   {stage: "WorldToObject4x3", query: "*WorldToObject4x3"},

	ir.HitKind:         {stage: "HitKind"},
	ir.HitType:         {query: "*Type", committed: "*Status"},
	ir.HitBarycentrics: {query: "*TriangleBarycentrics"},
	ir.HitFrontFace:    {query: "*TriangleFrontFace"},
	ir.HitOpaqueBox:    {query: "*ProceduralPrimitiveNonOpaque"},
	ir.HitPositions: {
		stage: "TriangleObjectPositions", query: "*TriangleObjectPositions",
		parts: []string{".p0", ".p1", ".p2"}, model: 10,
	},

	ir.HitCluster: {stage: "ClusterID", query: "*ClusterID", model: 10},
	ir.HitIsSphere: {
		stage: "IsSphereHit", query: "*IsNonOpaqueSphereNV", committed: "*IsSphereNV", model: slangOnly,
	},
	ir.HitSphereCenter: {
		stage: "GetSpherePositionAndRadius", query: "*SphereObjectPositionAndRadiusNV",
		parts: []string{".xyz"}, model: slangOnly,
	},
	ir.HitSphereRadius: {
		stage: "GetSpherePositionAndRadius", query: "*SphereObjectPositionAndRadiusNV",
		parts: []string{".w"}, model: slangOnly,
	},
	ir.HitIsSwept: {stage: "IsLssHit", query: "*IsNonOpaqueLssNV", committed: "*IsLssNV", model: slangOnly},
	ir.HitSweptCenters: {
		stage: "GetLssPositionsAndRadii", query: "*LssObjectPositionsAndRadiiNV",
		parts: []string{"[0].xyz", "[1].xyz"}, model: slangOnly,
	},
	ir.HitSweptRadii: {
		stage: "GetLssPositionsAndRadii", query: "*LssObjectPositionsAndRadiiNV",
		parts: []string{"[0].w", "[1].w"}, model: slangOnly,
	},
	ir.HitSweptParameter: {query: "*LssHitParameterNV", model: slangOnly},
}

var rayFunctions = [ir.NumOps]string{
	ir.OpTraceRay: "TraceRay", ir.OpCallShader: "CallShader", ir.OpReportHit: "ReportHit",
	ir.OpIgnoreHit: "IgnoreHit", ir.OpAcceptHit: "AcceptHitAndEndSearch",
}

// rayFunction returns the function that an op of ir.ClassRay calls, or "".
func rayFunction(v *ir.Value) string {
	switch {
	case v.Op == ir.OpRayValue:
		return rayProperties[v.RayProperty()].stage
	case v.Op == ir.OpTraceRay && len(v.Args) > ir.TraceTimeOperand:
		return "TraceMotionRay"
	}
	return rayFunctions[v.Op]
}

// queryMethods holds those that take the operands of an op as they are.
var queryMethods = [ir.NumOps]string{
	ir.OpQueryProceed: "Proceed", ir.OpQueryAbort: "Abort",
	ir.OpQueryConfirm: "CommitNonOpaqueTriangleHit", ir.OpQueryGenerate: "CommitProceduralPrimitiveHit",
}

const sceneType = "RaytracingAccelerationStructure"

func (p *printer) needRayModel(minor int, what string) {
	if minor == slangOnly {
		p.warn("D3D has no " + what + ", so dxc will refuse the output")
	} else if minor != 0 {
		p.needModel(minor, what)
	}
}

// ray spells an op of ir.ClassRay that is an expression.
func (w *function) ray(v *ir.Value) expr {
	switch {
	case v.Op.Info().Imm == ir.ImmRayProperty:
		return w.rayProperty(v)
	case v.Op == ir.OpSceneAt:
		w.needRayModel(slangOnly, "acceleration structure at an address")
		return call(sceneType, w.value(v.Args[0]))
	case queryMethods[v.Op] != "":
		return w.value(v.Args[0]).method(queryMethods[v.Op], w.values(v.Args[1:])...)
	}
	return call(rayFunction(v), w.values(v.Args)...)
}

func (w *function) rayProperty(v *ir.Value) expr {
	row := rayProperties[v.RayProperty()]
	name := row.stage
	switch v.Op {
	case ir.OpCandidate:
		name = strings.Replace(row.query, "*", "Candidate", 1)
	case ir.OpCommitted:
		name = strings.Replace(cmp.Or(row.committed, row.query), "*", "Committed", 1)
	}
	w.needRayModel(row.model, name)
	x := call(name)
	if v.Op != ir.OpRayValue {
		x = w.value(v.Args[0]).method(name)
	}
	parts := make([]expr, len(row.parts))
	for i, part := range row.parts {
		parts[i] = primary(x.text + part)
	}
	switch {
	case len(parts) > 1:
		return w.list(v.Type, parts)
	case len(parts) == 1:
		return parts[0]
	case v.RayProperty() == ir.HitOpaqueBox:
		return unary("!", x)
	case v.RayProperty() == ir.HitCluster:
		return call("int", x)
	}
	return x
}

// isRayStatement reports whether v is an op of ir.ClassRay that no expression can stand for.
func isRayStatement(v *ir.Value) bool {
	givesList := v.Op.Class() == ir.ClassRay && v.Type.Kind == ir.Array
	return givesList || v.Op == ir.OpNewQuery || v.Op == ir.OpQueryStart || v.Op == ir.OpTraceRay
}

func (w *function) rayStatement(v *ir.Value) {
	switch v.Op {
	case ir.OpNewQuery:
		x := w.variableOf(v)
		x.hint = cmp.Or(x.hint, "query")
		w.statement(w.queryType(v) + " " + w.name(x))
	case ir.OpQueryStart:
		args := append(w.values(v.Args[1:ir.QueryRayOperand]), w.rayDesc(v.Args[ir.QueryRayOperand:]))
		w.statement(w.value(v.Args[0]).method("TraceRayInline", args...).text)
	case ir.OpTraceRay:
		args := append(w.values(v.Args[:ir.TraceRayOperand]), w.rayDesc(v.Args[ir.TraceRayOperand:]))
		if len(v.Args) > ir.TraceTimeOperand {
			args = append(args, w.value(v.Args[ir.TraceTimeOperand]))
			w.needRayModel(slangOnly, rayFunction(v))
		}
		w.statement(call(rayFunction(v), append(args, w.value(v.Args[ir.TracePayloadOperand]))...).text)
	default:
		w.set(w.variableOf(v), w.rayProperty(v))
	}
}

// rayDesc returns the ray that the first four operands make. A helper can stand where a declaration cannot.
func (w *function) rayDesc(operands []*ir.Value) expr {
	const rest = "(float3 origin, float tMin, float3 direction, float tMax)\n{\n" +
		indentation + "RayDesc ray = { origin, tMin, direction, tMax };\n" + indentation + "return ray;\n}\n"
	return call(w.helper("makeRay", "RayDesc", rest), w.values(operands[:4])...)
}

// rayFlagNames follows the bits of a ray's flags.
var rayFlagNames = [...]string{
	"FORCE_OPAQUE", "FORCE_NON_OPAQUE", "ACCEPT_FIRST_HIT_AND_END_SEARCH", "SKIP_CLOSEST_HIT_SHADER",
	"CULL_BACK_FACING_TRIANGLES", "CULL_FRONT_FACING_TRIANGLES", "CULL_OPAQUE", "CULL_NON_OPAQUE",
	"SKIP_TRIANGLES", "SKIP_PROCEDURAL_PRIMITIVES",
}

// queryType gives a query the flags that all of its rays have, by which a driver specializes the search.
func (w *function) queryType(query *ir.Value) string {
	w.needModel(5, "a ray query")
	common, options := int64(-1), ""
	w.f.Walk(func(v *ir.Value) {
		if v.Op != ir.OpQueryStart || v.Args[0] != query {
			return
		}
		common &= knownFlags(v.Args[2])
		if ir.QueryOptions(v.Imm)&ir.QueryMicromaps != 0 {
			w.needModel(9, "a ray query with micromaps")
			options = ", RAYQUERY_FLAG_ALLOW_OPACITY_MICROMAPS"
		}
	})
	var flags []string
	for bit, name := range rayFlagNames {
		if common > 0 && common&(1<<bit) != 0 {
			flags = append(flags, "RAY_FLAG_"+name)
		}
	}
	return "RayQuery<" + cmp.Or(strings.Join(flags, " | "), "RAY_FLAG_NONE") + options + ">"
}

// knownFlags returns the bits that are set in a constant, or in one of the operands of an or.
func knownFlags(flags *ir.Value) int64 {
	if flags.Op != ir.OpOr {
		n, _ := flags.ConstInt()
		return n
	}
	x, _ := flags.Args[0].ConstInt()
	y, _ := flags.Args[1].ConstInt()
	return x | y
}

// subobjects declares those of an entry point, after the globals.
func (w *function) subobjects(e *ir.Entry) {
	for _, mode := range e.Modes {
		if mode.Kind == ir.Subobject {
			paragraph(&w.globalText, mode.Text+";\n")
		}
	}
}

// isPayload reports whether a struct must say which stages use its fields, as the payload of a ray must
// from shader model 6.7.
func (p *printer) isPayload(t *ir.Type) bool {
	if slices.Compare(p.opts.ShaderModel[:], []int{6, 7}) < 0 {
		return false
	}
	if p.payloads == nil {
		p.payloads = rayPayloads(p.Module)
	}
	return p.payloads[t]
}

func rayPayloads(m *ir.Module) map[*ir.Type]bool {
	payloads := map[*ir.Type]bool{}
	for _, f := range m.Funcs {
		if param := f.RayParam(ir.Payload); param != nil && f.Entry.Stage.Has(ir.HasRay) {
			payloads[param.Type.Elem] = true
		}
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpTraceRay {
				payloads[v.Args[ir.TracePayloadOperand].Type.Elem] = true
			}
		})
	}
	return payloads
}

// payloadAccess returns what follows a field of a struct: for a payload, that every stage may use it.
func (p *printer) payloadAccess(t, field *ir.Type) string {
	if !p.isPayload(t) || field != nil && p.isPayload(field) {
		return ""
	}
	return " : read(caller, anyhit, closesthit, miss) : write(caller, anyhit, closesthit, miss)"
}

// isLibrary reports whether the module has ray-tracing stages or exports, which dxc takes only as a library.
func (p *printer) isLibrary() bool {
	return slices.ContainsFunc(p.Funcs, func(f *ir.Func) bool {
		return f.Flags&ir.Exported != 0 || f.Entry != nil && f.Entry.Stage.Has(ir.HasLaunch)
	})
}
