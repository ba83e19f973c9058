package bind

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// isImage reports whether p is the whole of an image that has a shape, which a typed buffer has not.
func (p place) isImage() bool {
	h := p.global.Handle()
	hasShape := h.Kind == ir.Image && h.Resource.Dim != ir.DimBuffer
	return p.whole && p.typ != nil && hasShape
}

func exampleExtent(r ir.Resource) string { return strings.Repeat("x64", r.Sizes())[1:] }

const mipsSuffix = "+mips"

// setExtent takes a size as the shader's GetDimensions gives it: 64x64, or 64x64x4 with layers.
// With mipsSuffix, the image has every level.
func (p place) setExtent(size string) error {
	r := p.global.Handle().Resource
	var e engine.Extent
	sides := []*int{&e.Width, &e.Height, &e.Depth}[:r.Sizes()]
	if r.Arrayed {
		sides[len(sides)-1] = &e.Layers
	}
	size, hasMips := strings.CutSuffix(size, mipsSuffix)
	given := strings.Split(size, "x")
	for i, side := range sides {
		if len(given) == len(sides) {
			*side, _ = strconv.Atoi(given[i])
		}
		if *side < 1 || *side > engine.MaxExtent {
			return fmt.Errorf("give the image's size, as in %s; a side has 1 to %d texels",
				exampleExtent(r), engine.MaxExtent)
		}
	}
	if r.Dim == ir.DimCube {
		e.Layers = 6 * max(e.Layers, 1)
	}
	if hasMips {
		e.Levels = bits.Len(uint(max(e.Width, e.Height, e.Depth)))
	}
	p.resource.Extent = e
	return nil
}

func (p place) putPNG(r *bytes.Reader) error {
	// The header comes first, so that a small file cannot ask for a huge allocation.
	config, err := png.DecodeConfig(r)
	if err == nil {
		err = checkSides(config.Width, config.Height)
	}
	if err != nil {
		return err
	}
	r.Seek(0, io.SeekStart)
	picture, err := png.Decode(r)
	if err != nil {
		return err
	}
	return p.putImage(picture)
}

// maxPixels keeps a picture's four floats a pixel, and its mip levels, within a gigabyte, with their copy.
const maxPixels = 1 << 24

func checkSides(width, height int) error {
	if min(width, height) < 1 || max(width, height) > engine.MaxExtent || width*height > maxPixels {
		return fmt.Errorf("the picture has %d x %d pixels; the limits are %d on a side, and %d in all",
			width, height, engine.MaxExtent, maxPixels)
	}
	const bytesPerPixel = 48
	return engine.CheckRoom("the picture", int64(width*height)*bytesPerPixel)
}

// white returns what a texel holds for a channel at its fullest, in a picture of 8 bits or a deep one of 16.
func white(s ir.Scalar, deep bool) float64 {
	switch {
	case s.IsFloat():
		return 1
	case deep && s.Size() > 1:
		return math.MaxUint16
	}
	return math.MaxUint8
}

// IsDeep reports whether a picture has 16 bits for each channel.
func IsDeep(picture image.Image) bool {
	model := picture.ColorModel()
	return model == color.NRGBA64Model || model == color.RGBA64Model || model == color.Gray16Model
}

// IsDeep reports whether a picture of the texture at a path needs 16 bits: some picture that was
// bound had them, or the texture declares a normalized format of more than 8.
func (s *Set) IsDeep(path string) bool {
	g, _, err := s.owner(path)
	if err != nil {
		return false
	}
	format := ir.FormatNamed(g.Format)
	hasDeepFormat := format != nil && format.Encoding == ir.UnormChannel && format.Widths[0] > 8
	return s.deep || hasDeepFormat
}

func (p place) texel() (*ir.Type, error) {
	holdsNumbers := p.typ != nil && isUnsized(p.typ) && p.typ.Elem.IsNumeric()
	if !p.whole || !holdsNumbers {
		return nil, errors.New("a picture needs a texture, or a buffer of numbers or vectors")
	}
	return p.typ.Elem, nil
}

// putImage binds a picture's channels as they are stored, with no conversion from sRGB.
// A texture that can be sampled also gets every mip level.
func (p place) putImage(picture image.Image) error {
	texel, err := p.texel()
	area := picture.Bounds()
	if err == nil {
		err = checkSides(area.Dx(), area.Dy())
	}
	if err != nil {
		return err
	}
	extent := engine.Extent{Width: area.Dx(), Height: area.Dy(), Levels: 1}
	r := p.global.Handle().Resource
	isFlat := r.Dim == ir.Dim2D && !r.Multisampled
	if p.isImage() && isFlat && !r.Writable {
		extent.Levels = bits.Len(uint(max(extent.Width, extent.Height)))
	}
	data, err := allocate(p.typ, extent.Texels())
	if err != nil {
		return err
	}
	p.resource.Data, p.resource.Extent = data, extent
	level, s, deep := pixels(picture), texel.Scalar, IsDeep(picture)
	p.set.deep = p.set.deep || deep
	for i := range extent.Levels {
		if i > 0 {
			level = halve(level, extent.Level(i-1), extent.Level(i))
		}
		for _, pixel := range level {
			for c := range texel.Lanes() {
				value := float64(pixel[c]) * white(s, deep)
				if !s.IsFloat() {
					value = math.Round(value)
				}
				x, _ := ir.Convert(ir.F64, s, ir.F64.FromFloat(value))
				store(s, data[texel.Offset(c):], x)
			}
			data = data[p.typ.Stride():]
		}
	}
	return nil
}

func pixels(picture image.Image) [][4]float32 {
	area := picture.Bounds()
	all := make([][4]float32, 0, area.Dx()*area.Dy())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			var c color.NRGBA64
			if at, ok := picture.At(x, y).(color.NRGBA); ok { // the model would lose the colour of clear pixels
				widen := func(x uint8) uint16 { return uint16(x) * 0x101 }
				c = color.NRGBA64{R: widen(at.R), G: widen(at.G), B: widen(at.B), A: widen(at.A)}
			} else {
				c = color.NRGBA64Model.Convert(picture.At(x, y)).(color.NRGBA64)
			}
			share := func(x uint16) float32 { return float32(x) / 0xffff }
			all = append(all, [4]float32{share(c.R), share(c.G), share(c.B), share(c.A)})
		}
	}
	return all
}

// halve returns the next mip level, in which a pixel is the mean of four.
func halve(level [][4]float32, from, to engine.Extent) [][4]float32 {
	next := make([][4]float32, to.Width*to.Height)
	for i := range next {
		for corner := range 4 {
			x, y := min(i%to.Width*2+corner%2, from.Width-1), min(i/to.Width*2+corner/2, from.Height-1)
			for c, value := range level[y*from.Width+x] {
				next[i][c] += value / 4
			}
		}
	}
	return next
}

// Picture returns the first level of a texture, with any layers one below the other. One channel
// makes it grey. A deep picture has 16 bits for each channel, and any other has 8.
func (s *Set) Picture(path string, deep bool) (image.Image, error) {
	p, err := s.held(path)
	if err != nil {
		return nil, err
	}
	e := p.resource.Extent.Level(0)
	texel, err := p.texel()
	if err != nil || p.resource.Extent == (engine.Extent{}) || len(p.bytes()) < e.Texels()*p.typ.Stride() {
		return nil, fmt.Errorf("%s is neither a texture nor bound from a picture, so it has no width and height", path)
	}
	area, channel := image.Rect(0, 0, e.Width, e.Texels()/e.Width), ir.U8
	if deep {
		channel = ir.U16
	}
	fullest := white(channel, deep)
	samples := make([]byte, 0, 4*e.Texels()*channel.Size())
	for i := range e.Texels() {
		pixel := [4]ir.Bits{3: ir.Bits(fullest)}
		for c := range texel.Lanes() {
			x, _ := ir.Convert(texel.Scalar, ir.F64, load(texel.Scalar, p.bytes()[p.typ.Offset(i)+texel.Offset(c):]))
			level := math.Round(ir.F64.Float(x) * fullest / white(texel.Scalar, deep))
			pixel[c], _ = ir.Convert(ir.F64, channel, ir.F64.FromFloat(level))
		}
		if texel.Lanes() == 1 {
			pixel[1], pixel[2] = pixel[0], pixel[0]
		}
		for _, x := range pixel {
			if deep {
				samples = append(samples, byte(x>>8))
			}
			samples = append(samples, byte(x))
		}
	}
	if deep {
		return &image.NRGBA64{Pix: samples, Stride: 8 * e.Width, Rect: area}, nil
	}
	return &image.NRGBA{Pix: samples, Stride: 4 * e.Width, Rect: area}, nil
}
