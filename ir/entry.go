package ir

import "cmp"

// Entry makes a function an entry point. Such a function returns nothing. Its inputs are its
// value parameters, and its outputs are pointer parameters in the space Output, which only a hull
// stage reads. Each is a number, vector or matrix, or an array of those. A payload is a pointer to any data.
type Entry struct {
	Name      string // as the host knows it
	Stage     Stage
	Varyings  []Varying // one for each parameter
	GroupSize [3]int    // of a compute stage
	Sides     [3]*Size  // of GroupSize, each that specialization constants decide, and else nil
	WaveSize  int       // that the source demands, or 0
	WaveRange [2]int    // the least and the greatest size that the source allows, or zeros
	Modes     []Mode
	Test      *Test // nil unless it is a shader test
}

// IsWaveSize reports whether a wave can have n lanes: a power of two from 4 to 128.
func IsWaveSize(n int64) bool { return 4 <= n && n <= 128 && n&(n-1) == 0 }

// ChooseWaveSize returns the size that the source demands, or else the nearest to usual that it allows.
func (e *Entry) ChooseWaveSize(usual int) int {
	if e.WaveSize == 0 && e.WaveRange[1] != 0 {
		return min(max(usual, e.WaveRange[0]), e.WaveRange[1])
	}
	return cmp.Or(e.WaveSize, usual)
}

// A Varying says how a parameter of an entry point meets the pipeline.
type Varying struct {
	Builtin       Builtin
	Semantic      string // as the source wrote it; may be empty
	Location      int    // unless it is a built-in
	Index         int    // of a second output for blending
	Interpolation Interpolation
	Rate          Rate
	Stream        int // of an output of the geometry stage
}

// Interpolation is a set of modifiers of a varying.
type Interpolation uint8

// The modifiers.
const (
	Flat Interpolation = 1 << iota
	NoPerspective
	Centroid
	PerSample
	Invariant
)

// Builtin is a value that the pipeline itself gives or takes.
type Builtin uint8

// The built-ins. FragCoord is as Vulkan defines it.
const (
	NoBuiltin Builtin = iota
	GlobalID
	LocalID
	LocalIndex
	GroupID
	NumGroups
	WaveIndex // in the workgroup
	WaveCount
	DeviceIndex
	VertexIndex
	InstanceIndex
	BaseVertex
	BaseInstance
	DrawIndex
	ViewIndex
	Payload       // of a ray or a callable stage: a local pointer to any data
	HitAttributes // any data
	Position
	PointSize
	ClipDistance
	CullDistance
	Layer
	ViewportIndex
	FragCoord
	PointCoord
	FrontFacing
	PrimitiveID
	SampleIndex
	SampleMask
	Barycentrics
	ShadingRate
	FullyCovered
	FragDepth
	FragDepthGreater
	FragDepthLess
	StencilRef
	FragSize
	FragInvocations
	SamplePosition
	InvocationID // the control point of a hull stage, or the instance of a geometry stage
	TessCoord
	TessOuter
	TessInner
	PrimitiveIndices // one to three u32, as the topology has corners
	CullPrimitive
	ViewportMask
	MeshPayload // a workgroup pointer to any data, which the mesh stage only reads

	// NumBuiltins is one more than the last built-in. It grows between releases.
	NumBuiltins
)

var builtins = [NumBuiltins]struct {
	name   string
	scalar Scalar
	lanes  int // 0 for an array of any length
}{
	NoBuiltin: {"none", NoScalar, 1},
	GlobalID:  {"global_id", U32, 3}, LocalID: {"local_id", U32, 3}, LocalIndex: {"local_index", U32, 1},
	GroupID: {"group_id", U32, 3}, NumGroups: {"num_groups", U32, 3},
	WaveIndex: {"wave_index", U32, 1}, WaveCount: {"wave_count", U32, 1},
	VertexIndex: {"vertex_index", U32, 1}, InstanceIndex: {"instance_index", U32, 1},
	BaseVertex: {"base_vertex", U32, 1}, BaseInstance: {"base_instance", U32, 1},
	DrawIndex: {"draw_index", U32, 1}, ViewIndex: {"view_index", U32, 1},
	Payload: {"payload", NoScalar, 0}, HitAttributes: {"hit_attributes", NoScalar, 0},
	Position: {"position", F32, 4}, PointSize: {"point_size", F32, 1},
	ClipDistance: {"clip_distance", F32, 0}, CullDistance: {"cull_distance", F32, 0},
	Layer: {"layer", U32, 1}, ViewportIndex: {"viewport_index", U32, 1},
	FragCoord: {"frag_coord", F32, 4}, PointCoord: {"point_coord", F32, 2}, FrontFacing: {"front_facing", Bool, 1},
	PrimitiveID: {"primitive_id", U32, 1}, SampleIndex: {"sample_index", U32, 1}, SampleMask: {"sample_mask", U32, 1},
	Barycentrics: {"barycentrics", F32, 3}, ShadingRate: {"shading_rate", U32, 1},
	FullyCovered: {"fully_covered", Bool, 1},
	FragDepth:    {"frag_depth", F32, 1}, FragDepthGreater: {"frag_depth_greater", F32, 1},
	FragDepthLess: {"frag_depth_less", F32, 1},
	StencilRef:    {"stencil_ref", U32, 1}, DeviceIndex: {"device_index", U32, 1},
	FragSize: {"frag_size", U32, 2}, FragInvocations: {"frag_invocations", U32, 1},
	SamplePosition: {"sample_position", F32, 2},
	InvocationID:   {"invocation_id", U32, 1}, TessCoord: {"tess_coord", F32, 3},
	TessOuter: {"tess_outer", F32, 4}, TessInner: {"tess_inner", F32, 2},
	PrimitiveIndices: {"primitive_indices", U32, 0}, CullPrimitive: {"cull_primitive", Bool, 1},
	ViewportMask: {"viewport_mask", U32, 1},
	MeshPayload:  {"mesh_payload", NoScalar, 0},
}

func (b Builtin) String() string { return builtins[b].name }

// BuiltinType returns the one type that a built-in has in the IR; the front end converts.
// It returns nil for one whose type varies, as the length of the array of clip distances does.
func (ts *Types) BuiltinType(b Builtin) *Type {
	switch {
	case builtins[b].lanes == 0:
		return nil
	case b == TessOuter || b == TessInner || b == ViewportMask:
		return ts.Array(ts.Number(builtins[b].scalar), builtins[b].lanes)
	}
	return ts.Vector(builtins[b].scalar, builtins[b].lanes)
}

// BuiltinInput returns the parameter of an entry point for a built-in, which it declares on first
// use. Barycentrics that are interpolated differently are two inputs.
func (f *Func) BuiltinInput(wanted Varying, name string) *Value {
	for i, v := range f.Entry.Varyings {
		isOutput := f.Params[i].Type.Kind == Pointer
		isAlike := v.Builtin != Barycentrics || v.Interpolation == wanted.Interpolation
		if v.Builtin == wanted.Builtin && !isOutput && isAlike {
			return f.Params[i]
		}
	}
	f.Entry.Varyings = append(f.Entry.Varyings, wanted)
	return f.AddParam(name, f.Module.BuiltinType(wanted.Builtin))
}

// Input is BuiltinInput for a built-in that has no semantic or modifiers, and goes by its own name.
func (f *Func) Input(b Builtin) *Value { return f.BuiltinInput(Varying{Builtin: b}, b.String()) }
