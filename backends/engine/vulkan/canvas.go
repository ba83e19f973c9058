package vulkan

import (
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// A canvas is what a draw goes to.
type canvas struct {
	views       []handle // as the render pass lists them
	size        vk.Extent2D
	layers      int
	stencilMask uint8 // the bits that may be written
}

// uploadCanvas uploads the first level of each of a draw's images, and has it downloaded. A shader that
// samples one of them has a copy of its own.
func (r *run) uploadCanvas(p *painter, d *engine.Draw) canvas {
	u := canvasUpload{run: r, samples: p.state.Samples}
	if len(d.Targets) != len(p.state.Targets) {
		r.failf("the pipeline has %d targets, and the draw %d", len(p.state.Targets), len(d.Targets))
		return canvas{}
	}
	for i, f := range p.state.Targets {
		u.attach(formatOf(f).id, f.Name, vk.ImageUsageColorAttachmentBit, u.plane(vk.ImageAspectColorBit, d.Targets[i], *f))
	}
	tested := []*plane{{aspect: vk.ImageAspectDepthBit}}
	if p.state.Depth != nil {
		tested[0] = u.plane(vk.ImageAspectDepthBit, d.Depth, ir.FormatD32F.Format())
	}
	if p.state.Stencil != nil {
		tested = append(tested, u.plane(vk.ImageAspectStencilBit, d.Stencil, ir.FormatR8UI.Format()))
		u.stencilMask = p.state.Stencil.WriteMask
	}
	if f := p.depthFormat(); f != 0 {
		u.attach(f, "d32f", vk.ImageUsageDepthStencilAttachmentBit, tested...)
	}
	if u.canvas.views == nil {
		side := func(end float32) uint32 { return uint32(min(max(math.Ceil(float64(end)), 1), engine.MaxExtent)) }
		u.size.Width, u.size.Height = side(d.Viewport.X+d.Viewport.Width), side(d.Viewport.Y+d.Viewport.Height)
		u.layers = 1
	}
	limits := &r.device.limits
	most := [3]uint32{limits.MaxFramebufferWidth, limits.MaxFramebufferHeight, limits.MaxFramebufferLayers}
	if exceeds([3]int{int(u.size.Width), int(u.size.Height), u.layers}, most) {
		r.lack("a draw to more than %d x %d pixels in %d layers", most[0], most[1], most[2])
	}
	return u.canvas
}

type canvasUpload struct {
	canvas
	*run
	samples int
}

// plane returns the first level of an image, and fits the canvas to it. The slices of a volume count as layers.
func (u *canvasUpload) plane(aspect uint32, resource *engine.Resource, f ir.Format) *plane {
	if resource == nil {
		u.failf("the draw lacks an image of the format %s", f.Name)
		return nil
	}
	e := resource.Extent.Level(0)
	size, bytes := vk.Extent2D{Width: uint32(e.Width), Height: uint32(e.Height)}, e.Texels()*u.samples*f.Size()
	if u.layers == 0 {
		u.size, u.layers = size, e.Layers*e.Depth
	}
	u.layers = min(u.layers, e.Layers*e.Depth)
	isOther := resource.Format != nil && *resource.Format != f || max(resource.Samples, 1) != u.samples
	if isOther || size != u.size || len(resource.Data) < bytes {
		u.failf("an image of the draw must have %d x %d pixels of the format %s, with %d samples",
			u.size.Width, u.size.Height, f.Name, u.samples)
		return nil
	}
	return &plane{aspect: aspect, data: resource.Data[:bytes], size: f.Size()}
}

// attach uploads an image of the canvas. Layers beyond those that all images have stay on the host.
func (u *canvasUpload) attach(format uint32, name string, usage uint32, planes ...*plane) {
	if u.err != nil {
		return
	}
	extent := engine.Extent{Width: int(u.size.Width), Height: int(u.size.Height), Layers: u.layers}
	im := &image{format: format, extent: extent, samples: u.samples, planes: planes}
	u.uploadImage(im, vk.ImageType2D, usage, name)
	u.keepImage(im)
	u.canvas.views = append(u.canvas.views, u.view(im, vk.ImageViewType2DArray, format, im.whole()))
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
