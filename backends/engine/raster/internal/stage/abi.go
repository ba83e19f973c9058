// Package stage turns the stages of a draw into compute kernels.
//
// A kernel runs its stage over a batch. Each invocation, or workgroup, takes a job from one buffer, reads
// the records that the stage before has left in another, runs the shader, and writes a record of its own.
// A record is a few rows of four words, which hold those components of the varyings that something reads.
//
// Open a Shader for each stage, Link each to the one before it, and then ask each for its Kernel. This file
// has all that the kernels and the rasterizer must agree on.
package stage

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A Row is the unit of the kernels' buffers.
type Row = [4]uint32

// The globals of the kernels. No language lets a name start as they do.
const (
	prefix = "draw:"

	// Jobs says what to do. For these stages, a row is:
	//
	//	vertex               the index, and the instance
	//	hull, geometry       a corner's record, and the ID of its primitive
	//	domain               u and v, the patch's place in the batch, and its ID
	//	amplification, mesh  the workgroup's x, y and z, and its payload; a second row has the size of its grid
	//	fragment             a Quad or, ByPixels, a block's x, y and layer, and where its Owners start
	Jobs = prefix + "jobs"

	Inputs       = prefix + "inputs"        // the records of vertices, or control points, from the stage before
	ExtraInputs  = prefix + "extra inputs"  // those of its patches, or primitives
	Outputs      = prefix + "outputs"       // as Inputs; from a fragment stage, its colours
	ExtraOutputs = prefix + "extra outputs" // as ExtraInputs; from a fragment stage, its Verdicts

	// Counts has a row for each workgroup of an amplification or a mesh stage, with the counts that it has set.
	// For a geometry stage it has one for each vertex that may be emitted, which says whether that StartsStrip.
	Counts   = prefix + "counts"
	Payloads = prefix + "payloads"

	Rates      = prefix + "rates"      // for each of Shader.Attributes, a row that is 1 if it goes by instance
	Primitives = prefix + "primitives" // those that the quads belong to
	Size       = prefix + "size"       // the width and the height of the targets
	// Owners has a word for each pixel of some tiles, by rows: one more than its Primitive, or 0 if it has none.
	Owners = prefix + "owners"
	// Spans has where some quads start and end: those of a fragment stage's workgroup or, for Merge, of a tile.
	// The colours and the Verdicts of quad i are those from 4*i on.
	Spans = prefix + "spans"
)

// Owns reports whether a global is a kernel's, and not its shader's.
func Owns(global string) bool { return strings.HasPrefix(global, prefix) }

// Target returns the name of the image for SV_Target i.
func Target(i int) string { return prefix + "target " + strconv.Itoa(i) }

// The invocations in a workgroup, where the stage has none of its own.
const (
	GroupSize      = 128
	MergeGroupSize = 32
)

// The pixels on a side of a tile, and of the block that a workgroup has ByPixels.
const (
	TileSide  = 64
	BlockSide = 8
)

// An Arrangement is how the kernel of a fragment stage gets its work, and gives its colours.
type Arrangement uint8

// The arrangements.
const (
	// ToMerge takes any quads, and leaves their colours in Outputs.
	ToMerge Arrangement = iota
	// ByQuads writes the targets itself, so no two quads of a dispatch may share a sample.
	ByQuads
	// ByPixels does too, with one sample in a pixel, and just one invocation.
	ByPixels
)

// What a geometry stage leaves in Counts for a vertex that it emits.
const (
	StartsStrip = 1 + iota
	ContinuesStrip
)

// A Layout says what the rows of a record hold.
type Layout struct {
	Rows     int
	Builtins [ir.NumBuiltins][]int // the row of each that the pipeline itself reads, or of each of its elements
	words    int
}

// A Quad is the part of a primitive that lies in 2 x 2 pixels. In its masks, bit 4*s + p stands for sample s
// of pixel p, and the pixels go by rows.
type Quad struct {
	X, Y      uint16 // of the top left pixel
	Primitive uint32
	Live      uint32 // the samples that the fragments are for
	Covered   uint32 // those and the ones that have failed a test
}

// EverySample is the bits of the first pixel in a mask of a Quad.
const EverySample = 0x11111111

// A Primitive is what fragments need to know of a point, line or triangle, however it was clipped.
type Primitive struct {
	// The weights of the second and the third vertex, both over w, and the reciprocal of w.
	Second, Third, InverseW Plane

	X, Y   uint16 // the pixel from whose centre the planes count
	Layer  uint16
	IsBack uint16
	ID     uint32
	Extra  uint32 // its record in ExtraInputs

	Depth Plane
}

// A Plane is a value that changes evenly across the image.
type Plane struct {
	Origin, PerX, PerY float32
	Vertex             uint32 // the first three planes fill their rows with the records of the corners
}

// The rows of a Primitive.
const (
	secondRow = iota
	thirdRow
	inverseWRow
	identityRow
	depthRow
	primitiveRows
)

// A Verdict is what one fragment says of its own tests.
type Verdict struct {
	IsDiscarded uint32
	Mask        uint32
	Depth       float32
	Stencil     uint32
}

// SamplePlaces returns the standard places of the samples, in sixteenths of a pixel from its centre.
func SamplePlaces(samples int) [][2]int {
	switch samples {
	case 2:
		return [][2]int{{4, 4}, {-4, -4}}
	case 4:
		return [][2]int{{-2, -6}, {6, -2}, {-6, 2}, {2, 6}}
	case 8:
		return [][2]int{{1, -3}, {-1, 3}, {5, 1}, {-3, -5}, {-5, 5}, {-7, -1}, {3, 7}, {7, -7}}
	}
	return [][2]int{{0, 0}}
}
