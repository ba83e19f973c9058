package raster

import (
	"image"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
)

// Places in the image are integers, in which a pixel has so many steps.
const (
	subpixelBits = 8
	subpixels    = 1 << subpixelBits
)

// A canvas is where a draw lands.
type canvas struct {
	width, height, layers int
	visible               image.Rectangle // the pixels whose centres are in both the viewport and the images
	samples               []image.Point   // in subpixels, from the top left corner of their pixel
	first, last           image.Point     // the least and the greatest coordinates of those
	depths                []float32       // nil without a depth test

	centerX, centerY, halfWidth, halfHeight float64 // of the viewport, in subpixels
}

func newCanvas(p *engine.Pipeline, d *engine.Draw) canvas {
	x, y := float64(d.Viewport.X), float64(d.Viewport.Y)
	width, height := float64(d.Viewport.Width), float64(d.Viewport.Height)
	pixel := func(edge float64) int { return int(math.Ceil(edge - 0.5)) }
	c := canvas{
		visible: image.Rect(pixel(x), pixel(y), pixel(x+width), pixel(y+height)),
		centerX: (x + width/2) * subpixels, halfWidth: width / 2 * subpixels,
		centerY: (y + height/2) * subpixels, halfHeight: height / 2 * subpixels,
		first: image.Pt(subpixels, subpixels),
	}
	c.width, c.height, c.layers = max(c.visible.Max.X, 0), max(c.visible.Max.Y, 0), 1
	for i, target := range d.Images(p) {
		e := target.Extent.Level(0)
		c.width, c.height = e.Width, e.Height
		if i == 0 || e.Layers*e.Depth < c.layers {
			c.layers = min(e.Layers*e.Depth, engine.MaxExtent)
		}
	}
	c.visible = c.visible.Intersect(image.Rect(0, 0, c.width, c.height))
	if p.Depth != nil {
		c.depths = reinterpret[float32](d.Depth.Data)
	}
	for _, at := range stage.SamplePlaces(p.Samples) {
		s := image.Pt(at[0]+8, at[1]+8).Mul(subpixels / 16)
		c.samples = append(c.samples, s)
		c.first = image.Pt(min(c.first.X, s.X), min(c.first.Y, s.Y))
		c.last = image.Pt(max(c.last.X, s.X), max(c.last.Y, s.Y))
	}
	return c
}

// pixelFrom returns the first pixel in which a sample with this offset lies at or after a place.
func pixelFrom(place int32, offset int) int {
	return (int(place) - offset + subpixels - 1) >> subpixelBits
}

// pixelsIn returns the visible pixels that may have a sample within bounds.
func (c *canvas) pixelsIn(b bounds) (left, top, right, bottom int) {
	return max(pixelFrom(b.left, c.last.X), c.visible.Min.X), max(pixelFrom(b.top, c.last.Y), c.visible.Min.Y),
		min(pixelFrom(b.right, c.first.X), c.visible.Max.X), min(pixelFrom(b.bottom, c.first.Y), c.visible.Max.Y)
}

// index returns where an image has a sample.
func (c *canvas) index(x, y, layer, sample int) int {
	return ((layer*c.height+y)*c.width+x)*len(c.samples) + sample
}

// offset returns the place of a sample, in pixels from the centre of its own.
func (c *canvas) offset(sample int) (x, y float32) {
	at := c.samples[sample]
	return float32(at.X)/subpixels - 0.5, float32(at.Y)/subpixels - 0.5
}
