package layout

import "github.com/slir-lang/slir/ir"

// The CPU targets see an image as a buffer of texels. Its shape, or the state of a sampler, is in a
// structured buffer of u32, named as the resource with DescriptorSuffix.
const DescriptorSuffix = ".descriptor"

// The words of a descriptor. Those from DescriptorNearest to DescriptorPassGreater are 0 or 1.
const (
	DescriptorWidth = iota
	DescriptorHeight
	DescriptorDepth
	DescriptorLayers
	DescriptorLevels
	DescriptorNearest     // texels are not blended
	DescriptorNearestMip  // levels are not blended
	DescriptorRepeat      // coordinates wrap around
	DescriptorMirror      // they wrap, and every other copy is mirrored
	DescriptorBorder      // outside is the border; with none of these three, it is the edge
	DescriptorPassLess    // a comparison holds if the reference is less than the texel
	DescriptorPassEqual   // or equal
	DescriptorPassGreater // or greater
	DescriptorStarts      // the first texel of each level, from here on
)

// MaxLevels bounds the mip levels of an image.
const MaxLevels = 15

// The words that follow in an engine's descriptors. A host in C gives none of them.
const (
	DescriptorFormat         = DescriptorStarts + MaxLevels + iota // an ir.FormatID, or OwnFormat
	DescriptorSamples                                              // in each texel
	DescriptorHasLevels                                            // there are more than one
	DescriptorMagnifyNearest                                       // DescriptorNearest, up to a level of detail of 0
	DescriptorBias                                                 // this and the next two are floats
	DescriptorMinLod
	DescriptorMaxLod
	DescriptorAxes                                    // AxisWords for each of three axes
	DescriptorColor    = DescriptorAxes + 3*AxisWords // the four floats of the border
	NumDescriptorWords = DescriptorColor + 4
)

// The words for an axis. They replace DescriptorRepeat and the two after it, and are in that order.
const (
	AxisRepeat = iota
	AxisMirror
	AxisBorder
	AxisMirrorOnce // coordinates are mirrored about zero
	AxisWords
)

// OwnFormat stands for texels that are stored as the shader's own type.
const OwnFormat = ir.NumFormats

// Bound is what is known of all that is bound to an image or a sampler, or to an array of them.
type Bound struct {
	Formats []ir.FormatID // in order; none if each is OwnFormat
	Words   map[int]int   // of the descriptors, some on which they all agree
}
