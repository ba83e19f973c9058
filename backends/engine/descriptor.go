package engine

import (
	"encoding/binary"
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A descriptor tells a kernel on the CPU about an image or a sampler. Package layout names its words.
type descriptor [layout.NumDescriptorWords]uint32

// describe returns the descriptor of what is bound to g.
func (r *Resource) describe(g *ir.Global) *descriptor {
	e, s, details := r.Extent.Level(0), r.Sampler, r.Sampler.AllDetails()
	flag := func(b bool) uint32 { return uint32(ir.FromBool(b)) }
	less, equal, greater := s.Compare.Passes()
	d := &descriptor{
		layout.DescriptorWidth:          uint32(e.Width),
		layout.DescriptorHeight:         uint32(e.Height),
		layout.DescriptorDepth:          uint32(e.Depth),
		layout.DescriptorLayers:         uint32(e.Layers),
		layout.DescriptorLevels:         uint32(max(r.Extent.Levels, 1)),
		layout.DescriptorHasLevels:      flag(r.Extent.Levels > 1),
		layout.DescriptorSamples:        uint32(max(r.Samples, 1)),
		layout.DescriptorFormat:         uint32(r.formatFor(g)),
		layout.DescriptorNearest:        flag(s.Filter == Nearest),
		layout.DescriptorMagnifyNearest: flag(details.Magnify == Nearest),
		layout.DescriptorNearestMip:     flag(s.MipFilter == Nearest),
		layout.DescriptorPassLess:       flag(less),
		layout.DescriptorPassEqual:      flag(equal),
		layout.DescriptorPassGreater:    flag(greater),
		layout.DescriptorBias:           math.Float32bits(details.Bias),
		layout.DescriptorMinLod:         math.Float32bits(details.MinLod),
		layout.DescriptorMaxLod:         math.Float32bits(details.MaxLod),
	}
	for level := range min(r.Extent.Levels, layout.MaxLevels) - 1 {
		d[layout.DescriptorStarts+level+1] = d[layout.DescriptorStarts+level] + uint32(r.Extent.Level(level).Texels())
	}
	for axis, address := range details.Address {
		words := d[layout.DescriptorAxes+axis*layout.AxisWords:]
		words[layout.AxisRepeat] = flag(address == Repeat)
		words[layout.AxisMirror] = flag(address == Mirror)
		words[layout.AxisBorder] = flag(address == ClampToBorder)
		words[layout.AxisMirrorOnce] = flag(address == MirrorOnce)
	}
	for i, x := range details.Border {
		d[layout.DescriptorColor+i] = math.Float32bits(x)
	}
	return d
}

// formatFor returns the format that code must be made for. One that is just the shader's type needs none.
func (r *Resource) formatFor(g *ir.Global) ir.FormatID {
	texel := g.Handle().Elem
	if r.Format == nil || texel == nil {
		return layout.OwnFormat
	}
	isPlain := r.Format.Holds(texel) && r.Format.Size() == texel.Size() && texel.Scalar.Size() >= ir.U32.Size()
	if isPlain && g.Format == "" {
		return layout.OwnFormat
	}
	return r.Format.ID
}

// steers reports whether a word of a descriptor decides which code runs, and not just with what numbers.
func steers(word int) bool {
	isFlag := layout.DescriptorNearest <= word && word <= layout.DescriptorPassGreater
	isAxis := layout.DescriptorAxes <= word && word < layout.DescriptorColor
	return isFlag || isAxis || word == layout.DescriptorHasLevels || word == layout.DescriptorMagnifyNearest
}

func (d *descriptor) bytes() []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, d[:])
	return data
}
