package vulkan

import (
	"cmp"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
)

// A canvas is what a draw goes to.
type canvas struct {
	views       []handle // as the render pass lists them
	size        vk.Extent2D
	layers      int
	stencilMask uint8 // the bits that may be written
}

// layersOf returns how many layers all of a draw's images have. The slices of a volume count as such.
func layersOf(images []*engine.Resource) (layers int) {
	for _, image := range images {
		e := image.Extent.Level(0)
		layers = min(cmp.Or(layers, engine.MaxExtent), e.Layers*e.Depth)
	}
	return max(layers, 1)
}

// uploadCanvas uploads the first level of each of a draw's images, and has it downloaded. A shader that
// samples one of them has a copy of its own.
func (r *run) uploadCanvas(p *painter, d *engine.Draw) (c canvas) {
	side := func(end float32) int { return max(int(math.Ceil(float64(end))), 1) }
	e := engine.Extent{Width: side(d.Viewport.X + d.Viewport.Width), Height: side(d.Viewport.Y + d.Viewport.Height)}
	images := d.Images(&p.state)
	if len(images) > 0 {
		e = images[0].Extent.Level(0)
	}
	e.Depth, e.Layers = 1, layersOf(images)
	c.size, c.layers = vk.Extent2D{Width: uint32(e.Width), Height: uint32(e.Height)}, e.Layers
	limits := &r.device.limits
	most := [3]uint32{limits.MaxFramebufferWidth, limits.MaxFramebufferHeight, limits.MaxFramebufferLayers}
	if exceeds([3]int{e.Width, e.Height, e.Layers}, most) {
		r.lack("a draw to more than %d x %d pixels in %d layers", most[0], most[1], most[2])
	}

	planeOf := func(aspect uint32, resource *engine.Resource) *plane {
		size := resource.Format.Size()
		return &plane{aspect: aspect, data: resource.Data[:e.Texels()*p.state.Samples*size], size: size}
	}
	attach := func(format uint32, name string, usage uint32, planes ...*plane) {
		im := &image{format: format, extent: e, samples: p.state.Samples, planes: planes}
		r.uploadImage(im, vk.ImageType2D, usage, name)
		r.keepImage(im)
		c.views = append(c.views, r.view(im, vk.ImageViewType2DArray, format, im.whole()))
	}
	for _, target := range d.Targets {
		f := formatOf(target.Format)
		attach(f.id, f.Name, vk.ImageUsageColorAttachmentBit, planeOf(vk.ImageAspectColorBit, target))
	}
	tested := []*plane{{aspect: vk.ImageAspectDepthBit}}
	if p.state.Depth != nil {
		tested[0] = planeOf(vk.ImageAspectDepthBit, d.Depth)
	}
	if p.state.Stencil != nil {
		tested, c.stencilMask = append(tested, planeOf(vk.ImageAspectStencilBit, d.Stencil)), p.state.Stencil.WriteMask
	}
	if f := p.depthFormat(); f != 0 {
		attach(f, "d32f", vk.ImageUsageDepthStencilAttachmentBit, tested...)
	}
	return c
}

// fitViewport returns a viewport that has +y up, as D3D's does, and the pixels whose centres it holds.
func (r *run) fitViewport(v engine.Viewport, c canvas) (vk.Viewport, vk.Rect2D) {
	if isEmpty := !(v.Width > 0 && v.Height > 0); isEmpty { // Vulkan has no such viewport
		return vk.Viewport{Width: 1, Height: 1, MaxDepth: 1}, vk.Rect2D{}
	}
	most, bounds := r.device.limits.MaxViewportDimensions, r.device.limits.ViewportBoundsRange
	isInBounds := min(v.X, v.Y) >= bounds[0] && max(v.X+v.Width, v.Y+v.Height) <= bounds[1]
	if !isInBounds || v.Width > float32(most[0]) || v.Height > float32(most[1]) {
		r.lack("a viewport of %v x %v pixels at (%v, %v)", v.Width, v.Height, v.X, v.Y)
	}
	edge := func(at float32, end uint32) int32 {
		return int32(min(max(math.Ceil(float64(at)-0.5), 0), float64(end)))
	}
	left, top := edge(v.X, c.size.Width), edge(v.Y, c.size.Height)
	right, bottom := edge(v.X+v.Width, c.size.Width), edge(v.Y+v.Height, c.size.Height)
	return vk.Viewport{X: v.X, Y: v.Y + v.Height, Width: v.Width, Height: -v.Height, MaxDepth: 1}, vk.Rect2D{
		Offset: vk.Offset2D{X: left, Y: top},
		Extent: vk.Extent2D{Width: uint32(right - left), Height: uint32(bottom - top)},
	}
}
