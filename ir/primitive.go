package ir

// This file holds what the stages that work on whole primitives and patches add to an entry point.

// A Rate says what there is one of a varying for.
type Rate uint8

// The rates.
const (
	PerInvocation Rate = iota
	PerVertex          // an array, with an element for each vertex or control point
	PerPrimitive       // from a mesh stage an array likewise, and to a fragment stage one element of it
	PerPatch
)

var rateNames = [...]string{"invocation", "vertex", "primitive", "patch"}

func (r Rate) String() string { return rateNames[r] }

// MaxStreams bounds the streams of a geometry stage.
const MaxStreams = 4

// TakesPrimitives reports whether the stage works on whole primitives or patches.
func (s Stage) TakesPrimitives() bool { return Geometry <= s && s <= Amplification }

// IsArrayed reports whether the type of a varying is an array over vertices or primitives.
func (e *Entry) IsArrayed(v Varying) bool {
	return v.Rate == PerVertex || v.Rate == PerPrimitive && e.Stage == Mesh
}

// IsOutput reports whether v is the address of an output, or of a part of one.
func (v *Value) IsOutput() bool { return v.Type.Kind == Pointer && v.Type.Space == Output }

// InputPrimitive returns the mode that says what a geometry stage takes, or NoMode.
func (e *Entry) InputPrimitive() ModeKind {
	return e.modeAmong(InputPoints, InputTrianglesAdjacency).Kind
}

// Topology returns the mode that says which primitives the stage gives, or NoMode.
func (e *Entry) Topology() ModeKind { return e.modeAmong(OutputPoints, OutputCounterclockwise).Kind }

// Domain returns the mode that says what the tessellator divides, or NoMode.
func (e *Entry) Domain() ModeKind { return e.modeAmong(TriangleDomain, IsolineDomain).Kind }

// Spacing returns the mode that says how it does so, or NoMode.
func (e *Entry) Spacing() ModeKind { return e.modeAmong(IntegerSpacing, OddSpacing).Kind }

var corners = [NumModes]int{
	InputPoints: 1, InputLines: 2, InputTriangles: 3, InputLinesAdjacency: 4, InputTrianglesAdjacency: 6,
	OutputPoints: 1, OutputLines: 2, OutputTriangles: 3, OutputClockwise: 3, OutputCounterclockwise: 3,
}

// Corners returns the vertices of the primitive that the mode names, or 0.
func (k ModeKind) Corners() int { return corners[k] }

// TessFactors returns how many of the outer and of the inner factors a domain uses. Without a
// domain, that is all.
func (k ModeKind) TessFactors() (outer, inner int) {
	switch k {
	case TriangleDomain:
		return 3, 1
	case IsolineDomain:
		return 2, 0
	}
	return 4, 2
}

// ArrayLen returns the length of the inputs, or the outputs, that are arrays at a rate. It is 0
// if the stage has none.
func (e *Entry) ArrayLen(rate Rate, output bool) int {
	switch {
	case output && rate == PerPrimitive && e.Stage == Mesh:
		return e.Mode(OutputPrimitives).N
	case rate != PerVertex:
	case output && (e.Stage == Hull || e.Stage == Mesh):
		return e.Mode(OutputVertices).N
	case output:
	case e.Stage == Geometry:
		return e.InputPrimitive().Corners()
	case e.Stage == Hull || e.Stage == Domain:
		return e.Mode(InputVertices).N
	}
	return 0
}

// MeshPayload returns the payload of a dispatch_mesh. It is nil if there is none, and for any other op.
func (v *Value) MeshPayload() *Value {
	const counts = 3
	if v.Op != OpDispatchMesh || len(v.Args) <= counts {
		return nil
	}
	return v.Args[counts]
}
