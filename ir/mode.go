package ir

import "slices"

// A Mode asks something of how an entry point is run. A target or a stage for which it has no
// meaning leaves it out.
type Mode struct {
	Kind ModeKind
	Text string // of a kind that has some
	N    int    // likewise
}

// ModeKind is the kind of a Mode.
type ModeKind uint8

// The kinds of mode.
const (
	NoMode               ModeKind = iota
	RootSignature                 // D3D's, as text
	HelpersInWaves                // wave ops count helper invocations as active
	MaximalReconvergence          // invocations that part meet again as soon as they can
	QuadDerivatives               // derivatives are defined wherever a whole quad is active
	FullQuads                     // every quad starts with four active invocations
	LinearQuads                   // a quad of a workgroup is four invocations in a row
	SquareQuads                   // a quad of a workgroup is 2 x 2, also for quad ops
	PostDepthCoverage             // the sample mask comes after the depth test
	EarlyAndLateTests             // depth and stencil tests come before and after the fragment stage
	DepthUnchanged                // the depth that is written is the one that was rasterized
	EarlyTests                    // depth and stencil tests come before the fragment stage
	Interlocked                   // the stage has an interlock, even if nothing that is left of its code needs one
	Subobject                     // the declaration in HLSL of a part of D3D's ray-tracing pipeline
	HLSLAttribute                 // text that HLSL output has between brackets, which only IR text can ask for

	// What the stencil reference that is written is, beside the one that was set, for front and back faces.
	StencilUnchangedFront
	StencilGreaterFront
	StencilLessFront
	StencilUnchangedBack
	StencilGreaterBack
	StencilLessBack

	// The primitive that a geometry stage takes.
	InputPoints
	InputLines
	InputTriangles
	InputLinesAdjacency
	InputTrianglesAdjacency

	// What a stage gives: strips from a geometry stage, lists from a mesh stage, or what the tessellator makes.
	OutputPoints
	OutputLines
	OutputTriangles
	OutputClockwise // triangles of the tessellator, as D3D winds them
	OutputCounterclockwise

	// What the tessellator divides, and how.
	TriangleDomain
	QuadDomain
	IsolineDomain
	IntegerSpacing
	Pow2Spacing
	EvenSpacing
	OddSpacing

	InputVertices    // the control points that a hull or domain stage takes
	OutputVertices   // the control points that a hull stage gives; the most vertices of a geometry or mesh stage
	OutputPrimitives // the most of a mesh stage
	Instances        // how often a geometry stage runs for a primitive
	MaxTessFactor    // a promise to D3D
	PatchFunctionOf  // it runs once for a patch, after the hull stage of this name: see the pass split-hull

	// NumModes is one more than the last kind. It grows between releases.
	NumModes
)

var modes = [NumModes]struct {
	name      string
	hasText   bool
	hasNumber bool
}{
	NoMode:               {name: "none"},
	RootSignature:        {name: "root_signature", hasText: true},
	HelpersInWaves:       {name: "helpers_in_waves"},
	MaximalReconvergence: {name: "maximal_reconvergence"},
	QuadDerivatives:      {name: "quad_derivatives"},
	FullQuads:            {name: "full_quads"},
	Interlocked:          {name: "interlocked"},
	LinearQuads:          {name: "linear_quads"},
	SquareQuads:          {name: "square_quads"},
	PostDepthCoverage:    {name: "post_depth_coverage"},
	EarlyAndLateTests:    {name: "early_and_late_tests"},
	DepthUnchanged:       {name: "depth_unchanged"},
	EarlyTests:           {name: "early_tests"},
	Subobject:            {name: "subobject", hasText: true},
	HLSLAttribute:        {name: "attribute", hasText: true},

	StencilUnchangedFront: {name: "stencil_unchanged_front"},
	StencilGreaterFront:   {name: "stencil_greater_front"},
	StencilLessFront:      {name: "stencil_less_front"},
	StencilUnchangedBack:  {name: "stencil_unchanged_back"},
	StencilGreaterBack:    {name: "stencil_greater_back"},
	StencilLessBack:       {name: "stencil_less_back"},

	InputPoints:             {name: "input_points"},
	InputLines:              {name: "input_lines"},
	InputTriangles:          {name: "input_triangles"},
	InputLinesAdjacency:     {name: "input_lines_adjacency"},
	InputTrianglesAdjacency: {name: "input_triangles_adjacency"},
	OutputPoints:            {name: "output_points"},
	OutputLines:             {name: "output_lines"},
	OutputTriangles:         {name: "output_triangles"},
	OutputClockwise:         {name: "output_clockwise"},
	OutputCounterclockwise:  {name: "output_counterclockwise"},
	TriangleDomain:          {name: "triangle_domain"},
	QuadDomain:              {name: "quad_domain"},
	IsolineDomain:           {name: "isoline_domain"},
	IntegerSpacing:          {name: "integer_spacing"},
	Pow2Spacing:             {name: "pow2_spacing"},
	EvenSpacing:             {name: "even_spacing"},
	OddSpacing:              {name: "odd_spacing"},

	InputVertices:    {name: "input_vertices", hasNumber: true},
	OutputVertices:   {name: "output_vertices", hasNumber: true},
	OutputPrimitives: {name: "output_primitives", hasNumber: true},
	Instances:        {name: "instances", hasNumber: true},
	MaxTessFactor:    {name: "max_tess_factor", hasNumber: true},
	PatchFunctionOf:  {name: "patch_function_of", hasText: true},
}

func (k ModeKind) String() string { return modes[k].name }

// HasText reports whether a mode of this kind has text.
func (k ModeKind) HasText() bool { return modes[k].hasText }

// HasNumber reports whether a mode of this kind has a number.
func (k ModeKind) HasNumber() bool { return modes[k].hasNumber }

// Mode returns the entry point's first mode of this kind, or the zero Mode.
func (e *Entry) Mode(kind ModeKind) Mode { return e.modeAmong(kind, kind) }

func (e *Entry) modeAmong(first, last ModeKind) Mode {
	for _, m := range e.Modes {
		if first <= m.Kind && m.Kind <= last {
			return m
		}
	}
	return Mode{}
}

// HasMode reports whether the entry point has a mode of this kind.
func (e *Entry) HasMode(kind ModeKind) bool {
	return slices.ContainsFunc(e.Modes, func(m Mode) bool { return m.Kind == kind })
}

// AddMode gives the entry point a mode, unless it has it already.
func (e *Entry) AddMode(m Mode) {
	if !slices.Contains(e.Modes, m) {
		e.Modes = append(slices.Clip(e.Modes), m)
	}
}
