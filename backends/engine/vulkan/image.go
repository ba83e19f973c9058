package vulkan

import (
	"cmp"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// shapes spells each shape of image, and of its view alone and in an array.
var shapes = [...]struct{ image, view, arrayView uint32 }{
	ir.Dim1D:   {vk.ImageType1D, vk.ImageViewType1D, vk.ImageViewType1DArray},
	ir.Dim2D:   {vk.ImageType2D, vk.ImageViewType2D, vk.ImageViewType2DArray},
	ir.Dim3D:   {vk.ImageType3D, vk.ImageViewType3D, vk.ImageViewType3D},
	ir.DimCube: {vk.ImageType2D, vk.ImageViewTypeCube, vk.ImageViewTypeCubeArray},
}

const cubeFaces = 6

func extentOf(e engine.Extent) vk.Extent3D {
	return vk.Extent3D{Width: uint32(e.Width), Height: uint32(e.Height), Depth: uint32(e.Depth)}
}

// image uploads a texture or a storage image, and returns its view.
func (r *run) image(t *ir.Type, resource *engine.Resource) handle {
	f, aspect, extent := formatOf(t), uint32(vk.ImageAspectColorBit), resource.Extent
	if r.program.compared[t] {
		f, aspect = depthFormat(), vk.ImageAspectDepthBit
	}
	shape, isCube := shapes[t.Resource.Dim], t.Resource.Dim == ir.DimCube
	if isCube && resource.Data == nil { // a member of an array that nothing is bound to
		extent.Layers = cubeFaces
	}
	info := vk.ImageCreateInfo{
		ImageType:   shape.image,
		Format:      f.id,
		Extent:      extentOf(extent.Level(0)),
		MipLevels:   uint32(max(extent.Levels, 1)),
		ArrayLayers: uint32(max(extent.Layers, 1)),
		Samples:     vk.SampleCount1Bit,
		Usage: vk.ImageUsageTransferSrcBit | vk.ImageUsageTransferDstBit |
			descriptorTypes[descriptorType(t)].usage,
	}.Tagged()
	if isCube {
		info.Flags = vk.ImageCreateCubeCompatibleBit
	}
	r.checkImage(info, t, extent.Level(0))
	image := create(&r.scope, "Image", info)
	r.allocate("Image", image, vk.MemoryPropertyDeviceLocalBit, 0)

	parts := vk.ImageSubresourceRange{AspectMask: aspect, LevelCount: info.MipLevels, LayerCount: info.ArrayLayers}
	r.makeGeneral(image, parts)
	host, mapped := r.hostBuffer(f.encode(resource.Data, t.Elem, extent.Texels()), 0)
	copies := levelCopies(parts, extent, f)
	n := uintptr(len(copies))
	r.do("CmdCopyBufferToImage", r.commands, host, image, vk.ImageLayoutGeneral, n, uintptr(unsafe.Pointer(&copies[0])))
	if t.Resource.Writable {
		r.downloads = append(r.downloads, func() {
			r.do("CmdCopyImageToBuffer", r.commands, image, vk.ImageLayoutGeneral, host, n,
				uintptr(unsafe.Pointer(&copies[0])))
		})
		r.fetch(mapped, func(data []byte) { f.decode(resource.Data, data, t.Elem) })
	}

	view := vk.ImageViewCreateInfo{Image: image, ViewType: shape.view, Format: f.id, SubresourceRange: parts}
	switch {
	case t.Resource.Arrayed:
		view.ViewType = shape.arrayView
	case isCube:
		view.SubresourceRange.LayerCount = min(parts.LayerCount, cubeFaces)
	default:
		view.SubresourceRange.LayerCount = 1
	}
	return create(&r.scope, "ImageView", view.Tagged())
}

// makeGeneral gives a new image the layout that allows every use, and which it then keeps.
func (r *run) makeGeneral(image handle, parts vk.ImageSubresourceRange) {
	barrier := vk.ImageMemoryBarrier{
		DstAccessMask: anyAccess, NewLayout: vk.ImageLayoutGeneral, Image: image, SubresourceRange: parts,
		SrcQueueFamilyIndex: vk.QueueFamilyIgnored, DstQueueFamilyIndex: vk.QueueFamilyIgnored,
	}.Tagged()
	r.do("CmdPipelineBarrier", r.commands, allCommands, allCommands, 0, 0, 0, 0, 0, 1, uintptr(unsafe.Pointer(barrier)))
}

// levelCopies says where each mip level lies in a buffer that holds them one after another.
func levelCopies(parts vk.ImageSubresourceRange, extent engine.Extent, f format) []vk.BufferImageCopy {
	copies, offset := make([]vk.BufferImageCopy, parts.LevelCount), 0
	for i := range copies {
		copies[i] = vk.BufferImageCopy{
			BufferOffset: uint64(offset),
			ImageExtent:  extentOf(extent.Level(i)),
			ImageSubresource: vk.ImageSubresourceLayers{
				AspectMask: parts.AspectMask, MipLevel: uint32(i), LayerCount: parts.LayerCount,
			},
		}
		offset += extent.Level(i).Texels() * f.Size()
	}
	return copies
}

// checkImage fails the run if the device cannot make such an image.
func (r *run) checkImage(info *vk.ImageCreateInfo, t *ir.Type, e engine.Extent) {
	limit := &vk.ImageFormatProperties{}
	r.try("GetPhysicalDeviceImageFormatProperties", r.device.physical, uintptr(info.Format), uintptr(info.ImageType),
		uintptr(info.Tiling), uintptr(info.Usage), uintptr(info.Flags), uintptr(unsafe.Pointer(limit)))
	most := limit.MaxExtent
	tooLarge := exceeds([3]int{e.Width, e.Height, e.Depth}, [3]uint32{most.Width, most.Height, most.Depth})
	levels := min(limit.MaxMipLevels, uint32(bits.Len(uint(max(e.Width, e.Height, e.Depth)))))
	tooMany := info.ArrayLayers > limit.MaxArrayLayers || info.MipLevels > levels
	badCube := t.Resource.Dim == ir.DimCube && (e.Width != e.Height || e.Layers%cubeFaces != 0)
	if tooLarge || tooMany || badCube {
		err := fmt.Errorf("%s cannot make a %s image of %d x %d x %d texels with %d layers and %d levels",
			r.device.name, t.Resource.Dim, e.Width, e.Height, e.Depth, info.ArrayLayers, info.MipLevels)
		r.err = cmp.Or(r.err, err)
	}
}

var (
	filters    = [...]uint32{engine.Nearest: vk.FilterNearest, engine.Linear: vk.FilterLinear}
	mipFilters = [...]uint32{engine.Nearest: vk.SamplerMipmapModeNearest, engine.Linear: vk.SamplerMipmapModeLinear}
	addresses  = [...]uint32{
		engine.Repeat:        vk.SamplerAddressModeRepeat,
		engine.Mirror:        vk.SamplerAddressModeMirroredRepeat,
		engine.ClampToEdge:   vk.SamplerAddressModeClampToEdge,
		engine.ClampToBorder: vk.SamplerAddressModeClampToBorder,
	}
	comparisons = [...]uint32{
		engine.Less:         vk.CompareOpLess,
		engine.LessEqual:    vk.CompareOpLessOrEqual,
		engine.Greater:      vk.CompareOpGreater,
		engine.GreaterEqual: vk.CompareOpGreaterOrEqual,
	}
)

// checkFilters fails if a linear sampler meets an image whose format the device cannot filter.
func (p *program) checkFilters(bound [][]*engine.Resource) error {
	isLinear := func(r *engine.Resource) bool {
		return r.Sampler.Filter == engine.Linear || r.Sampler.MipFilter == engine.Linear
	}
	for _, image := range p.resources {
		for _, sampler := range p.filtered[image] {
			i := slices.Index(p.resources, sampler)
			if i < 0 || !slices.ContainsFunc(bound[i], isLinear) {
				continue
			}
			f, features := formatOf(image.Handle()), &vk.FormatProperties{}
			p.device.call("GetPhysicalDeviceFormatProperties", p.device.physical,
				uintptr(f.id), uintptr(unsafe.Pointer(features)))
			if features.OptimalTilingFeatures&vk.FormatFeatureSampledImageFilterLinearBit == 0 {
				return fmt.Errorf("%s: %s has no linear filter for %s; make %s nearest",
					image.Name, p.device.name, f.Name, sampler.Name)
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
	hasFilters := int(max(s.Filter, s.MipFilter)) < len(filters)
	if !hasFilters || int(s.Address) >= len(addresses) || int(s.Compare) >= len(comparisons) {
		r.err = cmp.Or(r.err, fmt.Errorf("the sampler's state is invalid: %+v", s))
		return 0
	}
	filter, address := filters[s.Filter], addresses[s.Address]
	return create(&r.scope, "Sampler", vk.SamplerCreateInfo{
		MagFilter: filter, MinFilter: filter, MipmapMode: mipFilters[s.MipFilter], MaxLod: vk.LodClampNone,
		AddressModeU: address, AddressModeV: address, AddressModeW: address,
		CompareEnable: uint32(ir.FromBool(compares)), CompareOp: comparisons[s.Compare],
	}.Tagged())
}
