package engine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// describe returns the descriptors of the image or sampler with this name, which the pass
// lower-images has replaced by buffers. Those of an image's texels are among the globals.
func (d *Dispatch) describe(name string, globals []*ir.Global) (*Resource, error) {
	r := d.Resources[name]
	if r == nil {
		r = &Resource{}
	}
	texels := slices.IndexFunc(globals, func(g *ir.Global) bool { return g.Name == name })
	descriptors := &Resource{}
	for _, member := range r.members() {
		err := member.checkExtent()
		if err == nil && texels >= 0 && d.Resources[name] != nil {
			err = member.checkTexels(globals[texels].Handle().Elem.Elem)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		descriptors.Elements = append(descriptors.Elements, &Resource{Data: member.descriptor()})
	}
	return descriptors, nil
}

func (r *Resource) descriptor() []byte {
	e, s, flag := r.Extent.Level(0), r.Sampler, func(b bool) int { return int(ir.FromBool(b)) }
	words := []int{
		layout.DescriptorWidth:       e.Width,
		layout.DescriptorHeight:      e.Height,
		layout.DescriptorDepth:       e.Depth,
		layout.DescriptorLayers:      e.Layers,
		layout.DescriptorLevels:      max(r.Extent.Levels, 1),
		layout.DescriptorNearest:     flag(s.Filter == Nearest),
		layout.DescriptorNearestMip:  flag(s.MipFilter == Nearest),
		layout.DescriptorRepeat:      flag(s.Address == Repeat),
		layout.DescriptorMirror:      flag(s.Address == Mirror),
		layout.DescriptorBorder:      flag(s.Address == ClampToBorder),
		layout.DescriptorPassLess:    flag(s.Compare == Less || s.Compare == LessEqual),
		layout.DescriptorPassEqual:   flag(s.Compare == LessEqual || s.Compare == GreaterEqual),
		layout.DescriptorPassGreater: flag(s.Compare == Greater || s.Compare == GreaterEqual),
		layout.DescriptorStarts:      0,
	}
	for level := range r.Extent.Levels - 1 {
		words = append(words, words[len(words)-1]+r.Extent.Level(level).Texels())
	}
	var data []byte
	for _, w := range words {
		data = binary.LittleEndian.AppendUint32(data, uint32(w))
	}
	return data
}
