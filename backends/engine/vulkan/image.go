package vulkan

import (
	"math/bits"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// shapes spells each shape of image, and of its view alone and in an array.
var shapes = [ir.DimBuffer + 1]struct{ image, view, arrayView uint32 }{
	ir.Dim1D:   {vk.ImageType1D, vk.ImageViewType1D, vk.ImageViewType1DArray},
	ir.Dim2D:   {vk.ImageType2D, vk.ImageViewType2D, vk.ImageViewType2DArray},
	ir.Dim3D:   {vk.ImageType3D, vk.ImageViewType3D, vk.ImageViewType3D},
	ir.DimCube: {vk.ImageType2D, vk.ImageViewTypeCube, vk.ImageViewTypeCubeArray},
}

const cubeFaces = 6

// An image is one on the device. It keeps the layout that allows every use.
type image struct {
	handle
	format  uint32
	extent  engine.Extent // with no zeros
	samples int
	planes  []*plane
}

// A plane is the colours, the depths or the stencil values of an image, with the host's copy of them.
type plane struct {
	aspect uint32
	data   []byte
	size   int // of a texel on the device
	conversion
	staging *buffer
	isKept  bool
}

// An imageKey is a resource as one kind of image.
type imageKey struct {
	resource          *engine.Resource
	format, imageType uint32
	conversion
}

func (r *run) imageKey(b *binding, resource *engine.Resource) imageKey {
	f, t := r.device.formatFor(b, resource), b.Handle()
	return imageKey{resource, f.id, shapes[t.Resource.Dim].image, convert(hostFormat(t, resource), f.Format)}
}

// imageView uploads a texture or a storage image, and returns its view.
func (r *run) imageView(b *binding, resource *engine.Resource) handle {
	t := b.Handle().Resource
	isEmpty := len(resource.Data) == 0
	switch {
	case r.views[resource] != 0:
		return r.views[resource]
	case isEmpty && r.device.has(vk.NullDescriptor):
		return 0
	case isEmpty:
		resource = blankImage(t)
		r.stored[r.imageKey(b, resource)] = t.Writable
	}
	switch e := resource.Extent.Level(0); {
	case t.Multisampled && resource.Samples <= 1:
		r.failf("the image has one sample in a texel, and Vulkan needs more for a multisampled texture")
	case !t.Multisampled && resource.Samples > 1:
		r.failf("the image has %d samples in a texel, and the texture is not multisampled", resource.Samples)
	case t.Dim == ir.DimCube && (e.Width != e.Height || e.Layers%cubeFaces != 0):
		r.failf("a cube needs six square layers, and the image has %d of %d x %d", e.Layers, e.Width, e.Height)
	}
	im := r.sharedImage(b, resource)
	if t.Writable {
		r.keepImage(im)
	}
	viewType, parts := shapes[t.Dim].view, im.whole()
	switch {
	case t.Arrayed:
		viewType = shapes[t.Dim].arrayView
	case t.Dim == ir.DimCube:
		parts.LayerCount = cubeFaces
	default:
		parts.LayerCount = 1
	}
	return r.view(im, viewType, im.format, parts)
}

// blankImage returns the least image of a type, to stand for one that is not given.
func blankImage(t ir.Resource) *engine.Resource {
	blank := &engine.Resource{}
	if t.Dim == ir.DimCube {
		blank.Extent.Layers = cubeFaces
	}
	if t.Multisampled {
		blank.Samples = 4 // which every device has
	}
	return blank
}

// sharedImage uploads a resource the first time that it is bound in this way.
func (r *run) sharedImage(b *binding, resource *engine.Resource) *image {
	key, f := r.imageKey(b, resource), r.device.formatFor(b, resource)
	if r.images[key] != nil {
		return r.images[key]
	}
	texels := &plane{aspect: vk.ImageAspectColorBit, data: resource.Data, size: f.Size(), conversion: key.conversion}
	if b.purpose() == forComparing {
		texels.aspect = vk.ImageAspectDepthBit
	}
	im := &image{format: f.id, extent: resource.Extent, samples: resource.Samples, planes: []*plane{texels}}
	usage := uint32(vk.ImageUsageSampledBit)
	if r.stored[key] {
		usage |= vk.ImageUsageStorageBit
	}
	r.uploadImage(im, key.imageType, usage, f.Name)
	r.images[key] = im
	return im
}

// uploadImage makes an image on the device, and fills its planes. Messages call its format by a name.
func (r *run) uploadImage(im *image, imageType, usage uint32, name string) {
	e := im.extent.Level(0)
	e.Levels = max(im.extent.Levels, 1)
	im.extent, im.samples = e, max(im.samples, 1)
	info := vk.ImageCreateInfo{
		ImageType: imageType, Format: im.format, Samples: uint32(im.samples),
		Extent: extentOf(e), MipLevels: uint32(e.Levels), ArrayLayers: uint32(e.Layers),
		Usage: usage | vk.ImageUsageTransferSrcBit | vk.ImageUsageTransferDstBit,
	}.Tagged()
	canBeCube := imageType == vk.ImageType2D && e.Width == e.Height && e.Layers%cubeFaces == 0
	if im.samples > 1 {
		allowSampleCopies(info, im)
	} else if canBeCube {
		info.Flags = vk.ImageCreateCubeCompatibleBit
	}
	r.checkImage(info, e, name)
	im.handle = create(&r.scope, "Image", info)
	r.allocate("Image", im.handle, vk.MemoryPropertyDeviceLocalBit, 0)

	barrier := vk.ImageMemoryBarrier{
		DstAccessMask: anyAccess, NewLayout: vk.ImageLayoutGeneral, Image: im.handle, SubresourceRange: im.whole(),
		SrcQueueFamilyIndex: vk.QueueFamilyIgnored, DstQueueFamilyIndex: vk.QueueFamilyIgnored,
	}.Tagged()
	r.do("CmdPipelineBarrier", r.commands, allCommands, allCommands, 0, 0, 0, 0, 0, 1, uintptr(unsafe.Pointer(barrier)))
	for _, p := range im.planes {
		if r.err != nil || p.data == nil && len(im.planes) > 1 {
			continue // it is a depth that no test looks at
		} else if im.samples > 1 {
			r.putSamples(im, p)
			continue
		}
		p.staging = r.hostBuffer(e.Texels()*p.size, 0)
		copy(p.staging.mapped, p.toDevice(p.data))
		copies := im.levelCopies(p)
		r.do("CmdCopyBufferToImage", r.commands, p.staging.handle, im.handle, vk.ImageLayoutGeneral,
			uintptr(len(copies)), uintptr(unsafe.Pointer(&copies[0])))
		r.barrier(allCommands, anyAccess)
	}
}

// keepImage has an image downloaded after the work.
func (r *run) keepImage(im *image) {
	for _, p := range im.planes {
		if r.err != nil || p.data == nil || p.isKept {
			continue
		}
		p.isKept = true
		if im.samples > 1 {
			r.gathers = append(r.gathers, func() { r.getSamples(im, p) })
			continue
		}
		r.downloads = append(r.downloads, func() {
			copies := im.levelCopies(p)
			r.do("CmdCopyImageToBuffer", r.commands, im.handle, vk.ImageLayoutGeneral, p.staging.handle,
				uintptr(len(copies)), uintptr(unsafe.Pointer(&copies[0])))
		})
		r.keep(p.staging, func(data []byte) { p.toHost(p.data, data) })
	}
}

func (im *image) whole() vk.ImageSubresourceRange {
	parts := vk.ImageSubresourceRange{LevelCount: uint32(im.extent.Levels), LayerCount: uint32(im.extent.Layers)}
	for _, p := range im.planes {
		parts.AspectMask |= p.aspect
	}
	return parts
}

func (r *run) view(im *image, viewType, format uint32, parts vk.ImageSubresourceRange) handle {
	info := vk.ImageViewCreateInfo{Image: im.handle, ViewType: viewType, Format: format, SubresourceRange: parts}
	return create(&r.scope, "ImageView", info.Tagged())
}

func extentOf(e engine.Extent) vk.Extent3D {
	return vk.Extent3D{Width: uint32(e.Width), Height: uint32(e.Height), Depth: uint32(e.Depth)}
}

// levelCopies says where each mip level of a plane lies in a buffer that holds them one after another.
func (im *image) levelCopies(p *plane) []vk.BufferImageCopy {
	copies, offset := make([]vk.BufferImageCopy, im.extent.Levels), 0
	for i := range copies {
		copies[i] = vk.BufferImageCopy{
			BufferOffset: uint64(offset),
			ImageExtent:  extentOf(im.extent.Level(i)),
			ImageSubresource: vk.ImageSubresourceLayers{
				AspectMask: p.aspect, MipLevel: uint32(i), LayerCount: uint32(im.extent.Layers),
			},
		}
		offset += im.extent.Level(i).Texels() * p.size
	}
	return copies
}

// checkImage fails the run if the device cannot make such an image.
func (r *run) checkImage(info *vk.ImageCreateInfo, e engine.Extent, format string) {
	d, limit := r.device, &vk.ImageFormatProperties{}
	lacksFormat := d.call("GetPhysicalDeviceImageFormatProperties", d.physical, uintptr(info.Format),
		uintptr(info.ImageType), uintptr(info.Tiling), uintptr(info.Usage), uintptr(info.Flags),
		uintptr(unsafe.Pointer(limit))) != vk.Success
	most := limit.MaxExtent
	tooLarge := exceeds([3]int{e.Width, e.Height, e.Depth}, [3]uint32{most.Width, most.Height, most.Depth})
	levels := min(limit.MaxMipLevels, uint32(bits.Len(uint(max(e.Width, e.Height, e.Depth)))))
	switch {
	case lacksFormat:
		r.lack("this use of an image of the format %s", format)
	case limit.SampleCounts&info.Samples == 0 || bits.OnesCount32(info.Samples) != 1:
		r.lack("an image of the format %s with %d samples", format, info.Samples)
	case tooLarge || info.ArrayLayers > limit.MaxArrayLayers || info.MipLevels > levels:
		r.failf("%s cannot make such an image of %d x %d x %d texels with %d layers and %d levels",
			d.name, e.Width, e.Height, e.Depth, e.Layers, e.Levels)
	}
}
