package engine

import "errors"

// Resolve gives each texel of an image the mean of the samples that it has in another. Of integers it takes
// the first sample. Both have a Format.
func Resolve(into, from *Resource) error {
	switch {
	case from.Samples <= 1 || into.Samples > 1:
		return errors.New("only a multisampled image can be resolved, and only into one that is not")
	case from.Extent.Level(0) != into.Extent.Level(0):
		return errors.New("the images differ in size")
	case from.Format.Scalar() != into.Format.Scalar():
		return errors.New("the images hold different kinds of numbers")
	}
	size, samples := from.Format.Size(), from.Samples
	if from.Format.Encoding.IsInteger() {
		samples = 1
	}
	for i := range from.Extent.Texels() {
		var mean [4]float64
		for sample := range samples {
			for c, x := range from.Format.Decode(from.Data[(i*from.Samples+sample)*size:]) {
				mean[c] += x / float64(samples)
			}
		}
		into.Format.Encode(into.Data[i*into.Format.Size():], mean)
	}
	return nil
}
