package engine

// Sampler is how an image is filtered. The zero value is trilinear and repeats.
type Sampler struct {
	Filter, MipFilter Filter
	Address           Address
	Compare           Compare
	// Details, if set, says what few samplers need to, and replaces Address.
	Details *SamplerDetails
}

// SamplerDetails is the rest of a sampler's state.
type SamplerDetails struct {
	Magnify        Filter // Filter is then only for a level of detail above 0
	Address        [3]Address
	Border         [4]float32
	MinLod, MaxLod float32
	Bias           float32
}

// AllDetails returns the sampler's Details, or those that its other fields imply.
func (s Sampler) AllDetails() SamplerDetails {
	if s.Details != nil {
		return *s.Details
	}
	const anyLod = 1000
	return SamplerDetails{Magnify: s.Filter, Address: [3]Address{s.Address, s.Address, s.Address}, MaxLod: anyLod}
}

// Filter is how texels, or mip levels, are blended.
type Filter uint8

// The filters.
const (
	Linear Filter = iota
	Nearest
)

// Address is what a coordinate outside the image means.
type Address uint8

// The address modes.
const (
	Repeat Address = iota
	Mirror
	ClampToEdge
	ClampToBorder
	MirrorOnce // about zero, and then clamped to the edge
)

// Compare is how a reference, on the left, is set against a texel, a depth or a stencil value.
type Compare uint8

// The comparisons.
const (
	LessEqual Compare = iota
	Less
	GreaterEqual
	Greater
	Equal
	NotEqual
	Always
	Never
)

// Passes tells whether the comparison holds if the reference is less than the other, equal, or greater.
func (c Compare) Passes() (less, equal, greater bool) {
	holds := [...][3]bool{
		LessEqual: {true, true, false}, Less: {true, false, false},
		GreaterEqual: {false, true, true}, Greater: {false, false, true},
		Equal: {false, true, false}, NotEqual: {true, false, true},
		Always: {true, true, true}, Never: {},
	}[c]
	return holds[0], holds[1], holds[2]
}
