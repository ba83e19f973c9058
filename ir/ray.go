package ir

import "slices"

// A RayProperty is something that a ray-tracing stage, or a query, can tell of a ray and what it meets.
type RayProperty uint64

// The properties.
const (
	LaunchID RayProperty = iota
	LaunchSize
	RayLane // OpLaneIndex, which changes where another stage is called

	RayOrigin
	RayDirection
	RayTMin
	RayFlags
	RayTime

	HitT // in a stage, where the ray ends so far
	HitInstanceIndex
	HitInstanceID
	HitGroup // what the instance adds to the index of a hit group
	HitGeometryIndex
	HitPrimitiveIndex
	HitObjectOrigin
	HitObjectDirection
	HitObjectToWorld // the images of the three axes, and then that of the origin
	HitWorldToObject

	HitKind // as report_hit gave it; of a triangle, 254 for its front and 255 for its back
	HitType // of a candidate, 0 for a triangle and 1 for a box; one more once committed, and 0 for none
	HitBarycentrics
	HitFrontFace
	HitOpaqueBox
	HitPositions // of a triangle's vertices, in object space

	HitCluster
	HitIsSphere
	HitSphereCenter
	HitSphereRadius
	HitIsSwept // a sphere that is swept along a line
	HitSweptCenters
	HitSweptRadii
	HitSweptParameter

	// NumRayProperties is one more than the last property. It grows between releases.
	NumRayProperties
)

// rayPropertyNames is apart from rayProperties, since the table of immediates needs a list of words.
var rayPropertyNames = [NumRayProperties]string{
	LaunchID: "launch_id", LaunchSize: "launch_size", RayLane: "lane",
	RayOrigin: "origin", RayDirection: "direction", RayTMin: "t_min", RayFlags: "flags", RayTime: "time",
	HitT: "t", HitInstanceIndex: "instance_index", HitInstanceID: "instance_id", HitGroup: "hit_group",
	HitGeometryIndex: "geometry_index", HitPrimitiveIndex: "primitive_index",
	HitObjectOrigin: "object_origin", HitObjectDirection: "object_direction",
	HitObjectToWorld: "object_to_world", HitWorldToObject: "world_to_object",
	HitKind: "kind", HitType: "type", HitBarycentrics: "barycentrics", HitFrontFace: "front_face",
	HitOpaqueBox: "opaque_box", HitPositions: "positions", HitCluster: "cluster",
	HitIsSphere: "is_sphere", HitSphereCenter: "sphere_center", HitSphereRadius: "sphere_radius",
	HitIsSwept: "is_swept", HitSweptCenters: "swept_centers", HitSweptRadii: "swept_radii",
	HitSweptParameter: "swept_parameter",
}

// A raySource is a set of the ops that can give a property.
type raySource uint8

const (
	ofStage raySource = 1 << iota
	ofCandidate
	ofCommitted

	ofQuery = ofCandidate | ofCommitted
	ofAll   = ofStage | ofQuery
)

var rayProperties = [NumRayProperties]struct {
	scalar   Scalar
	lanes    int
	rows     int // of a matrix
	elements int // of an array
	source   raySource
	needs    Features // of a stage that asks
}{
	LaunchID:   {scalar: U32, lanes: 3, source: ofStage, needs: HasLaunch},
	LaunchSize: {scalar: U32, lanes: 3, source: ofStage, needs: HasLaunch},
	RayLane:    {scalar: U32, lanes: 1, source: ofStage},

	RayOrigin:    {scalar: F32, lanes: 3, source: ofAll, needs: HasRay},
	RayDirection: {scalar: F32, lanes: 3, source: ofAll, needs: HasRay},
	RayTMin:      {scalar: F32, lanes: 1, source: ofAll, needs: HasRay},
	RayFlags:     {scalar: U32, lanes: 1, source: ofAll, needs: HasRay},
	RayTime:      {scalar: F32, lanes: 1, source: ofStage, needs: HasRay},

	HitT:               {scalar: F32, lanes: 1, source: ofAll, needs: HasRay},
	HitInstanceIndex:   {scalar: U32, lanes: 1, source: ofAll, needs: HasInstance},
	HitInstanceID:      {scalar: U32, lanes: 1, source: ofAll, needs: HasInstance},
	HitGroup:           {scalar: U32, lanes: 1, source: ofQuery},
	HitGeometryIndex:   {scalar: U32, lanes: 1, source: ofAll, needs: HasInstance},
	HitPrimitiveIndex:  {scalar: U32, lanes: 1, source: ofAll, needs: HasInstance},
	HitObjectOrigin:    {scalar: F32, lanes: 3, source: ofAll, needs: HasInstance},
	HitObjectDirection: {scalar: F32, lanes: 3, source: ofAll, needs: HasInstance},
	HitObjectToWorld:   {scalar: F32, lanes: 3, rows: 4, source: ofAll, needs: HasInstance},
	HitWorldToObject:   {scalar: F32, lanes: 3, rows: 4, source: ofAll, needs: HasInstance},

	HitKind:         {scalar: U32, lanes: 1, source: ofStage, needs: HasHit},
	HitType:         {scalar: U32, lanes: 1, source: ofQuery},
	HitBarycentrics: {scalar: F32, lanes: 2, source: ofQuery},
	HitFrontFace:    {scalar: Bool, lanes: 1, source: ofQuery},
	HitOpaqueBox:    {scalar: Bool, lanes: 1, source: ofCandidate},
	HitPositions:    {scalar: F32, lanes: 3, elements: 3, source: ofAll, needs: HasHit},

	HitCluster:        {scalar: I32, lanes: 1, source: ofAll, needs: HasHit},
	HitIsSphere:       {scalar: Bool, lanes: 1, source: ofAll, needs: HasHit},
	HitSphereCenter:   {scalar: F32, lanes: 3, source: ofAll, needs: HasHit},
	HitSphereRadius:   {scalar: F32, lanes: 1, source: ofAll, needs: HasHit},
	HitIsSwept:        {scalar: Bool, lanes: 1, source: ofAll, needs: HasHit},
	HitSweptCenters:   {scalar: F32, lanes: 3, elements: 2, source: ofAll, needs: HasHit},
	HitSweptRadii:     {scalar: F32, lanes: 1, elements: 2, source: ofAll, needs: HasHit},
	HitSweptParameter: {scalar: F32, lanes: 1, source: ofQuery},
}

func (p RayProperty) String() string { return rayPropertyNames[p] }

// IsGivenBy reports whether OpRayValue, OpCandidate or OpCommitted can give the property.
func (p RayProperty) IsGivenBy(op Op) bool {
	i := slices.Index([]Op{OpRayValue, OpCandidate, OpCommitted}, op)
	return i >= 0 && rayProperties[p].source&(ofStage<<i) != 0
}

// RayPropertyType returns the type of a property.
func (ts *Types) RayPropertyType(p RayProperty) *Type {
	switch row := rayProperties[p]; {
	case row.rows > 0:
		return ts.Matrix(row.scalar, row.rows, row.lanes)
	case row.elements > 0:
		return ts.Array(ts.Vector(row.scalar, row.lanes), row.elements)
	default:
		return ts.Vector(row.scalar, row.lanes)
	}
}

// RayProperty returns the immediate of OpRayValue, OpCandidate or OpCommitted.
func (v *Value) RayProperty() RayProperty { return RayProperty(v.Imm) }

// QueryOptions is the immediate of OpQueryStart.
type QueryOptions uint64

// QueryMicromaps says that the scene may hold opacity micromaps. Only D3D needs to be told.
const QueryMicromaps QueryOptions = 1

// The places of some operands of OpTraceRay. The ray is its origin, t_min, direction and t_max.
const (
	TraceRayOperand     = 6
	TracePayloadOperand = 10
	TraceTimeOperand    = 11
)

// QueryRayOperand is the place of the ray among the operands of OpQueryStart.
const QueryRayOperand = 4

// Scene returns the type of a handle to an acceleration structure.
func (ts *Types) Scene() *Type { return ts.derive(typeKey{kind: Scene}) }

// Query returns the type of a handle to a ray query.
func (ts *Types) Query() *Type { return ts.derive(typeKey{kind: Query}) }

// HoldsQuery reports whether t is a query, or an aggregate with one inside.
func (t *Type) HoldsQuery() bool {
	switch {
	case !t.handles || t.IsHandle():
		return t.Kind == Query
	case t.Kind == Array:
		return t.Elem.HoldsQuery()
	}
	return slices.ContainsFunc(t.Fields, func(f Field) bool { return f.Type.HoldsQuery() })
}

// EndsInvocation reports whether nothing runs after the op, not even in the callers.
func (op Op) EndsInvocation() bool {
	return op == OpIgnoreHit || op == OpAcceptHit || op == OpDispatchMesh
}

// RayParam returns the parameter of an entry point for Payload or HitAttributes, or nil.
func (f *Func) RayParam(b Builtin) *Value {
	if f.Entry == nil {
		return nil
	}
	i := slices.IndexFunc(f.Entry.Varyings, func(v Varying) bool { return v.Builtin == b })
	if i < 0 {
		return nil
	}
	return f.Params[i]
}

// raySpaces is what the stages that a ray-tracing stage calls may read and write. The state of a
// ray, and that of a query, count as private memory.
const raySpaces Spaces = 1<<Private | 1<<Storage | 1<<Texel
