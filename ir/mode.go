package ir

import "slices"

// A Mode asks something of how an entry point is run. A target or a stage for which it has no
// meaning leaves it out.
type Mode struct {
	Kind ModeKind
	Text string // of a kind that has some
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
	HLSLAttribute                 // text that HLSL output has between brackets, which only IR text can ask for

	// NumModes is one more than the last kind. It grows between releases.
	NumModes
)

var modes = [NumModes]struct {
	name    string
	hasText bool
}{
	NoMode:               {name: "none"},
	RootSignature:        {name: "root_signature", hasText: true},
	HelpersInWaves:       {name: "helpers_in_waves"},
	MaximalReconvergence: {name: "maximal_reconvergence"},
	QuadDerivatives:      {name: "quad_derivatives"},
	FullQuads:            {name: "full_quads"},
	LinearQuads:          {name: "linear_quads"},
	SquareQuads:          {name: "square_quads"},
	PostDepthCoverage:    {name: "post_depth_coverage"},
	EarlyAndLateTests:    {name: "early_and_late_tests"},
	DepthUnchanged:       {name: "depth_unchanged"},
	EarlyTests:           {name: "early_tests"},
	HLSLAttribute:        {name: "attribute", hasText: true},
}

func (k ModeKind) String() string { return modes[k].name }

// HasText reports whether a mode of this kind has text.
func (k ModeKind) HasText() bool { return modes[k].hasText }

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
