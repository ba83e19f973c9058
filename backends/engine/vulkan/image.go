package vulkan

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// shapes holds the VkImageType of each shape, and its VkImageViewType alone and in an array.
var shapes = [...]struct {
	image uint32
	views [2]uint32
}{
	ir.Dim1D: {0, [2]uint32{0, 4}}, ir.Dim2D: {1, [2]uint32{1, 5}}, ir.Dim3D: {2, [2]uint32{2, 2}}, ir.DimCube: {1, [2]uint32{3, 6}},
}

const cubeFaces = 6

func extentOf(e engine.Extent) [3]uint32 {
	return [3]uint32{uint32(e.Width), uint32(e.Height), uint32(e.Depth)}
}

// image uploads a texture or a storage image, and returns its view.
func (r *run) image(t *ir.Type, resource *engine.Resource) handle {
	const color, depth, cubeCompatible = 1, 2, 0x10
	f, aspect, extent := formatOf(t), uint32(color), resource.Extent
	if r.program.compared[t] {
		f, aspect = depthFormat, depth
	}
	info := &imageInfo{header: header{kind: kindImage}, imageType: shapes[t.Resource.Dim].image, format: f.id, samples: 1}
	if t.Resource.Dim == ir.DimCube {
		if info.flags = cubeCompatible; resource.Data == nil { // a member of an array that nothing is bound to
			extent.Layers = cubeFaces
		}
	}
	info.extent, info.layers, info.levels = extentOf(extent.Level(0)), uint32(max(extent.Layers, 1)), uint32(max(extent.Levels, 1))
	info.usage = descriptorTypes[descriptorType(t)].usage | transfers
	r.checkImage(info, t, extent.Level(0))
	image := create(&r.scope, "Image", info)
	r.allocate("Image", image, deviceLocal, 0)

	const anyFamily = 1<<32 - 1
	parts := imageRange{aspect: aspect, levels: info.levels, layers: info.layers}
	barrier := &imageBarrier{header: header{kind: kindImageBarrier}, after: anyAccess, layout: generalLayout, families: [2]uint32{anyFamily, anyFamily}, image: image, parts: parts}
	r.do("CmdPipelineBarrier", r.commands, allCommands, allCommands, 0, 0, 0, 0, 0, 1, uintptr(unsafe.Pointer(barrier)))
	host, mapped := r.hostBuffer(f.encode(resource.Data, t.Elem, extent.Texels()), 0)
	copies, offset := make([]imageCopy, info.levels), 0
	for i := range copies {
		copies[i] = imageCopy{offset: uint64(offset), aspect: aspect, level: uint32(i), layers: info.layers, extent: extentOf(extent.Level(i))}
		offset += extent.Level(i).Texels() * f.Size()
	}
	r.do("CmdCopyBufferToImage", r.commands, host, image, generalLayout, uintptr(len(copies)), uintptr(unsafe.Pointer(&copies[0])))
	if t.Resource.Writable {
		r.downloads = append(r.downloads, func() {
			r.do("CmdCopyImageToBuffer", r.commands, image, generalLayout, host, uintptr(len(copies)), uintptr(unsafe.Pointer(&copies[0])))
		})
		r.fetches = append(r.fetches, func() { f.decode(resource.Data, mapped, t.Elem) })
	}
	if !t.Resource.Arrayed {
		parts.layers = min(parts.layers, max(cubeFaces*uint32(ir.FromBool(t.Resource.Dim == ir.DimCube)), 1))
	}
	viewType := shapes[t.Resource.Dim].views[ir.FromBool(t.Resource.Arrayed)]
	return create(&r.scope, "ImageView", &imageViewInfo{header: header{kind: kindImageView}, image: image, viewType: viewType, format: f.id, parts: parts})
}

// checkImage fails the run if the device cannot make such an image.
func (r *run) checkImage(info *imageInfo, t *ir.Type, e engine.Extent) {
	limit := &imageLimits{}
	r.try("GetPhysicalDeviceImageFormatProperties", r.device.physical, uintptr(info.format), uintptr(info.imageType), 0,
		uintptr(info.usage), uintptr(info.flags), uintptr(unsafe.Pointer(limit)))
	levels := min(limit.levels, uint32(bits.Len(uint(max(e.Width, e.Height, e.Depth)))))
	badCube := t.Resource.Dim == ir.DimCube && (e.Width != e.Height || e.Layers%cubeFaces != 0)
	if exceeds([3]int{e.Width, e.Height, e.Depth}, limit.extent) || info.layers > limit.layers || info.levels > levels || badCube {
		r.err = cmp.Or(r.err, fmt.Errorf("%s cannot make a %s image of %d x %d x %d texels with %d layers and %d levels",
			r.device.name, t.Resource.Dim, e.Width, e.Height, e.Depth, info.layers, info.levels))
	}
}

var (
	filters     = [...]uint32{engine.Nearest: 0, engine.Linear: 1}
	addresses   = [...]uint32{engine.Repeat: 0, engine.Mirror: 1, engine.ClampToEdge: 2, engine.ClampToBorder: 3}
	comparisons = [...]uint32{engine.Less: 1, engine.LessEqual: 3, engine.Greater: 4, engine.GreaterEqual: 6}
)

// checkFilters fails if a linear sampler meets an image whose format the device cannot filter.
func (p *program) checkFilters(bound [][]*engine.Resource) error {
	const filtersLinearly = 0x1000
	isLinear := func(r *engine.Resource) bool {
		return r.Sampler.Filter == engine.Linear || r.Sampler.MipFilter == engine.Linear
	}
	for _, image := range p.resources {
		for _, sampler := range p.filtered[image] {
			i := slices.Index(p.resources, sampler)
			if i < 0 || !slices.ContainsFunc(bound[i], isLinear) {
				continue
			}
			f, features := formatOf(image.Handle()), &formatFeatures{}
			p.device.call("GetPhysicalDeviceFormatProperties", p.device.physical, uintptr(f.id), uintptr(unsafe.Pointer(features)))
			if features.optimal&filtersLinearly == 0 {
				return fmt.Errorf("%s: %s has no linear filter for %s; make %s nearest", image.Name, p.device.name, f.Name, sampler.Name)
			}
		}
	}
	return nil
}

// samplerState returns the state of a sampler or a combined image, with no filter where Vulkan has none.
func (p *program) samplerState(g *ir.Global, s engine.Sampler) engine.Sampler {
	isTwin := slices.Contains(slices.Collect(maps.Values(p.nearest)), g)
	if t := g.Handle(); isTwin || t.Kind == ir.Image && t.Elem.Scalar.IsInteger() {
		s.Filter, s.MipFilter = engine.Nearest, engine.Nearest
	}
	return s
}

func (r *run) sampler(s engine.Sampler, compares bool) handle {
	const noClamp = 1000
	if int(max(s.Filter, s.MipFilter)) >= len(filters) || int(s.Address) >= len(addresses) || int(s.Compare) >= len(comparisons) {
		r.err = cmp.Or(r.err, fmt.Errorf("the sampler's state is invalid: %+v", s))
		return 0
	}
	filter, address := filters[s.Filter], addresses[s.Address]
	return create(&r.scope, "Sampler", &samplerInfo{
		header: header{kind: kindSampler}, magnify: filter, minify: filter, mip: filters[s.MipFilter], maxLod: noClamp,
		address: [3]uint32{address, address, address}, compares: uint32(ir.FromBool(compares)), compare: comparisons[s.Compare],
	})
}
