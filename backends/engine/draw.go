package engine

import (
	"context"
	"io"

	"github.com/slir-lang/slir/ir"
)

// Draws follow Direct3D 12: clip space has +y up and depth from 0 to 1, and row 0 of an image is its top.

// A Drawer is an engine with a rasterizer of its own. Package raster draws with any other.
type Drawer interface {
	// LoadDraw prepares a pipeline, and leaves its modules as they are. Of opts it ignores Entry and Constants.
	LoadDraw(p *Pipeline, opts Options) (DrawProgram, error)
}

// A DrawProgram is a loaded pipeline.
type DrawProgram interface {
	// Draw runs a draw to its end, or until ctx is done. Targets and resources change in place.
	Draw(ctx context.Context, d *Draw) error
	Close() error
}

// A Shader is one stage of a pipeline.
type Shader struct {
	Module    *ir.Module
	Entry     string             // may be empty if the module has just one of the stage
	Constants map[string]ir.Bits // as in Options
}

// A Pipeline is all of a draw that code may be made for.
type Pipeline struct {
	// Stages has a vertex stage, with any of hull and domain, and geometry; or a mesh stage, with or
	// without amplification. The fragment stage is optional.
	Stages   map[ir.Stage]Shader
	Topology Topology

	Cull       Cull
	FrontIsCCW bool // as seen in the image

	Targets []*ir.Format // of SV_Target0, SV_Target1, ...
	Samples int          // in a pixel of every target: 1, 2, 4 or 8, at the standard places; 0 counts as 1
	Blend   *Blend       // nil for none
	Depth   *DepthTest   // likewise
	Stencil *StencilTest // likewise
}

// Topology is how vertices make primitives.
type Topology uint8

// The topologies.
const (
	Triangles Topology = iota
	TriangleStrip
	Lines
	LineStrip
	Points
	Patches // of the size that the hull stage takes
)

// Cull is which triangles are dropped.
type Cull uint8

// The choices.
const (
	CullNone Cull = iota
	CullBack
	CullFront
)

// Blend is how a fragment's colour is combined with every target of floats or fractions.
type Blend struct{ Color, Alpha Equation }

// An Equation is Op(fragment * Source, target * Target). Min and Max ignore the factors.
type Equation struct {
	Source, Target Factor
	Op             BlendOp
}

// Factor is a weight in an Equation.
type Factor uint8

// The factors. Each odd one is one minus the one before it.
const (
	Zero Factor = iota
	One
	SourceColor
	OneMinusSourceColor
	SourceAlpha
	OneMinusSourceAlpha
	TargetColor
	OneMinusTargetColor
	TargetAlpha
	OneMinusTargetAlpha
)

// BlendOp is the operation of an Equation.
type BlendOp uint8

// The operations.
const (
	BlendAdd BlendOp = iota
	BlendSubtract
	BlendReverseSubtract
	BlendMin
	BlendMax
)

// A DepthTest sets a fragment's depth, on the left, against the image's.
type DepthTest struct {
	Compare Compare
	Write   bool
}

// A StencilTest sets Reference, on the left, against the image's value.
type StencilTest struct {
	Reference, ReadMask, WriteMask uint8
	Front, Back                    StencilFace
}

// A StencilFace is the test for one side of a triangle. Points and lines take the front's.
type StencilFace struct {
	Compare               Compare
	Fail, DepthFail, Pass StencilOp
}

// StencilOp is what becomes of a stencil value.
type StencilOp uint8

// The operations.
const (
	StencilKeep StencilOp = iota
	StencilZero
	StencilReplace
	StencilIncrement // up to 255
	StencilDecrement // down to 0
	StencilInvert
	StencilIncrementWrap
	StencilDecrementWrap
)

// A Draw is one run of a pipeline. Each count is taken as it is, so a zero draws nothing.
type Draw struct {
	// Resources holds what is bound for each stage, as in a Dispatch.
	Resources map[ir.Stage]map[string]*Resource

	// Attributes holds the inputs of the vertex stage that are no built-ins, by their Location.
	Attributes map[int]Attribute
	Vertices   int      // how many are drawn, unless there are Indices
	Indices    []uint32 // which are
	Instances  int
	Groups     [3]int // in place of all those, the workgroups of an amplification or a lone mesh stage

	// The images all have one size, and the pipeline's samples. Their first levels are drawn to.
	Targets []*Resource
	Depth   *Resource // d32f, if the pipeline has the test
	Stencil *Resource // r8ui, likewise

	Viewport Viewport
	Output   io.Writer // receives what the shaders print; may be nil
}

// An Attribute gives an input a value for each vertex, or instance. One past its end is zeros.
type Attribute struct {
	Data        []byte // values of the input's own type, with no padding; a matrix by rows
	PerInstance bool
}

// A Viewport is where clip space lands, in pixels from the top left. With no images, it is all that is drawn.
type Viewport struct{ X, Y, Width, Height float32 }
