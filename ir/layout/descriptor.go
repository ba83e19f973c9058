package layout

// The CPU targets see an image as a structured buffer of texels. Its shape, or the state of a
// sampler, is in a structured buffer of u32, named as the resource with DescriptorSuffix.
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
	DescriptorBorder      // outside is zero; with none of these three, it is the edge
	DescriptorPassLess    // a comparison holds if the reference is less than the texel
	DescriptorPassEqual   // or equal
	DescriptorPassGreater // or greater
	DescriptorStarts      // the first texel of each level, from here on
)
