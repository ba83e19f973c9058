package vulkan

import (
	_ "embed"
	"math"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
)

// Vulkan copies nothing between a buffer and a multisampled image. So a draw that runs for each sample puts
// them in, and a dispatch gets them out. Both see colours as integers of their size, which keeps each bit.

//go:embed samples.slir
var samplesText string

const wordSize = 4

// allowSampleCopies adds to a multisampled image what the copies need.
func allowSampleCopies(info *vk.ImageCreateInfo, im *image) {
	info.Usage |= vk.ImageUsageSampledBit
	if im.planes[0].aspect == vk.ImageAspectColorBit {
		info.Usage |= vk.ImageUsageColorAttachmentBit
		info.Flags |= vk.ImageCreateMutableFormatBit
	}
}

// asIntegers returns the format of integers whose texels have so many bytes.
func asIntegers(size int) *ir.Format {
	return ir.FindFormat(func(f ir.Format) bool {
		return f.Encoding == ir.UnsignedChannel && f.Size() == size && f.Widths[0] == 8*min(size, wordSize)
	})
}

// A copierKey names a program of samples.slir.
type copierKey struct {
	entry         string
	size, samples int
	hasStencil    bool
}

// copier returns a program that copies samples, which the device keeps.
func copier[P any](r *run, key copierKey, bindPoint uintptr, load func(*program, *ir.Module) (P, error)) (p P) {
	if kept, ok := r.device.copiers.Load(key); ok {
		return kept.(P)
	}
	diags := &diag.List{}
	m := text.Parse("samples.slir", []byte(samplesText), diags)
	r.fail(diags.Err())
	if r.err != nil {
		return p
	}
	p, err := load(&program{device: r.device, bindPoint: bindPoint}, m)
	r.fail(err)
	if err == nil {
		r.device.copiers.Store(key, p)
	}
	return p
}

// A sheet is one layer of a plane, as the copiers have it.
type sheet struct {
	parts vk.ImageSubresourceRange
	data  []byte // the host's
	words *engine.Resource
	shape [4]uint32
}

// sheets returns the layers of a plane, with words that are zero.
func (im *image) sheets(p *plane) []sheet {
	e, size := im.extent, max(p.size, wordSize)
	n, hostSize := e.Width*e.Height*im.samples, p.size
	if p.conversion != (conversion{}) {
		hostSize = p.host.Size()
	}
	sheets := make([]sheet, e.Layers)
	for i := range sheets {
		sheets[i] = sheet{
			parts: vk.ImageSubresourceRange{
				AspectMask: p.aspect, LevelCount: 1, BaseArrayLayer: uint32(i), LayerCount: 1,
			},
			words: &engine.Resource{Data: make([]byte, n*size)},
			shape: [4]uint32{uint32(e.Width), uint32(im.samples), uint32(size / wordSize)},
		}
		if p.data != nil {
			sheets[i].data = p.data[i*n*hostSize:][:n*hostSize]
		}
	}
	return sheets
}

func (s sheet) resources() map[string]*engine.Resource {
	return map[string]*engine.Resource{"words": s.words, "shape": {Data: bytesOf(s.shape[:])}}
}

// restride copies numbers from one size to another. They are little-endian, and fit both.
func restride(dst []byte, to int, src []byte, from int) {
	for i := range min(len(dst)/to, len(src)/from) {
		copy(dst[i*to:][:to], src[i*from:][:from])
	}
}

// putSamples fills a plane of a multisampled image.
func (r *run) putSamples(im *image, p *plane) {
	key := copierKey{size: p.size, samples: im.samples, hasStencil: len(im.planes) > 1}
	state, format := engine.Pipeline{Samples: im.samples}, im.format
	if key.hasStencil {
		replace := engine.StencilFace{Compare: engine.Always, Pass: engine.StencilReplace}
		state.Stencil = &engine.StencilTest{Reference: math.MaxUint8, Front: replace, Back: replace}
	}
	masks := []uint8{0} // of the stencil, for each draw
	switch p.aspect {
	case vk.ImageAspectColorBit:
		key.entry, state.Targets = "put_color", []*ir.Format{asIntegers(p.size)}
		format = formatOf(state.Targets[0]).id
	case vk.ImageAspectDepthBit:
		key.entry, state.Depth = "put_depth", &engine.DepthTest{Compare: engine.Always, Write: true}
	default: // few devices let a shader write the stencil, so it is cleared, and each bit then set
		key.entry, masks = "put_stencil", []uint8{1, 2, 4, 8, 16, 32, 64, 128}
		parts := im.whole()
		parts.AspectMask = p.aspect
		r.do("CmdClearDepthStencilImage", r.commands, im.handle, vk.ImageLayoutGeneral,
			uintptr(unsafe.Pointer(&vk.ClearDepthStencilValue{})), 1, uintptr(unsafe.Pointer(&parts)))
	}
	put := copier(r, key, vk.PipelineBindPointGraphics, func(p *program, m *ir.Module) (*painter, error) {
		state.Stages = map[ir.Stage]engine.Shader{ir.Vertex: {Module: m}, ir.Fragment: {Module: m, Entry: key.entry}}
		return newPainter(p, &state, engine.Options{})
	})
	if r.err != nil {
		return
	}
	c := canvas{size: vk.Extent2D{Width: uint32(im.extent.Width), Height: uint32(im.extent.Height)}, layers: 1}
	d := &engine.Draw{
		Vertices: 3, Instances: 1,
		Viewport: engine.Viewport{Width: float32(c.size.Width), Height: float32(c.size.Height)},
	}
	for _, s := range im.sheets(p) {
		restride(s.words.Data, max(p.size, wordSize), p.toDevice(s.data), p.size)
		s.parts.AspectMask = im.whole().AspectMask
		c.views = []handle{r.view(im, vk.ImageViewType2D, format, s.parts)}
		for _, mask := range masks {
			c.stencilMask, s.shape[3] = mask, uint32(mask)
			r.stage(put.program, job{
				resources: []map[string]*engine.Resource{nil, s.resources()},
				prepare:   func(r *run, _ *pipeline) func() { return put.prepare(r, c, d) },
			})()
		}
	}
}

// getSamples has a plane of a multisampled image copied to the host.
func (r *run) getSamples(im *image, p *plane) {
	name, format := "integers", im.format
	switch p.aspect {
	case vk.ImageAspectColorBit:
		format = formatOf(asIntegers(p.size)).id
	case vk.ImageAspectDepthBit:
		name = "depths"
	}
	key := copierKey{entry: "get_" + name}
	get := copier(r, key, vk.PipelineBindPointCompute, func(p *program, m *ir.Module) (kernel, error) {
		return kernel{p}, kernel{p}.load(m, engine.Options{Entry: key.entry}, nil)
	})
	if r.err != nil {
		return
	}
	for _, s := range im.sheets(p) {
		// It stands for the view, as an element that is empty.
		standIn, resources := &engine.Resource{}, s.resources()
		r.views[standIn] = r.view(im, vk.ImageViewType2D, format, s.parts)
		resources[name] = &engine.Resource{Elements: []*engine.Resource{standIn}}
		r.stage(get.program, dispatch(resources, [3]int{im.extent.Width, im.extent.Height, im.samples}))()
		r.fetches = append(r.fetches, func() {
			size := max(p.size, wordSize)
			texels := make([]byte, len(s.words.Data)/size*p.size)
			restride(texels, p.size, s.words.Data, size)
			p.toHost(s.data, texels)
		})
	}
}
