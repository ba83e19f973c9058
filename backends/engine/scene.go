package engine

// A Scene is the contents of an acceleration structure. Engines keep what they build from it, so it must
// not change once it has been used.
type Scene struct {
	Meshes    [][]Geometry // a geometry's place in its mesh is its GeometryIndex
	Instances []Instance   // an instance's place is its InstanceIndex

	built built
}

// A Geometry has triangles, or else the boxes of procedural primitives.
type Geometry struct {
	Vertices  [][3]float32
	Indices   []uint32        // three for each triangle; nil for the vertices in order
	Transform *Transform      // of the vertices; nil for none
	Boxes     [][2][3]float32 // each has its least corner first
	NonOpaque bool
}

// A Transform is applied to the column (x, y, z, 1).
type Transform [3][4]float32

// An Instance puts a mesh in the world.
type Instance struct {
	Mesh      int        // its place in the scene's
	Transform *Transform // nil for none
	ID        uint32     // of 24 bits
	Mask      uint8      // a ray's must share a bit with it
	HitGroup  uint32     // likewise of 24 bits: its offset among the pipeline's
	Flags     InstanceFlags
}

// InstanceFlags change how rays meet an instance.
type InstanceFlags uint8

// The flags, which have the values of Vulkan's and D3D's.
const (
	CullDisable InstanceFlags = 1 << iota
	FrontIsCCW
	ForceOpaque
	ForceNonOpaque
)
