package datafile

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

func readPNG(data []byte) (*Picture, error) {
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if err := checkExtent(engine.Extent{Width: config.Width, Height: config.Height}); err != nil {
		return nil, err
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return FromImage(picture)
}

func writePNG(p *Picture) ([]byte, error) {
	var file bytes.Buffer
	err := png.Encode(&file, p.Image())
	return file.Bytes(), err
}

// WhiteOf returns the integer that stands for 1 in a picture of 8 bits a channel, or of 16.
func WhiteOf(picture image.Image) float64 {
	switch picture.ColorModel() {
	case color.NRGBA64Model, color.RGBA64Model, color.Gray16Model:
		return math.MaxUint16
	}
	return math.MaxUint8
}

// FromImage takes the channels as they are stored, with no conversion from sRGB.
func FromImage(picture image.Image) (*Picture, error) {
	area := picture.Bounds()
	if area.Empty() {
		area = image.Rectangle{}
	}
	p, err := NewPicture(engine.Extent{Width: area.Dx(), Height: area.Dy()}, 4, ir.F32)
	if err != nil {
		return nil, err
	}
	p.White = WhiteOf(picture)
	share := func(x uint16) uint32 { return math.Float32bits(float32(x) / math.MaxUint16) }
	for i := range p.Texels {
		c := straight(picture.At(area.Min.X+i%area.Dx(), area.Min.Y+i/area.Dx()))
		p.Texels[i] = [4]uint32{share(c.R), share(c.G), share(c.B), share(c.A)}
	}
	return p, nil
}

// straight returns a colour that is not multiplied by its alpha.
func straight(c color.Color) color.NRGBA64 {
	if c, ok := c.(color.NRGBA); ok { // the model would lose the colour of clear pixels
		widen := func(x uint8) uint16 { return uint16(x) * 0x101 }
		return color.NRGBA64{R: widen(c.R), G: widen(c.G), B: widen(c.B), A: widen(c.A)}
	}
	return color.NRGBA64Model.Convert(c).(color.NRGBA64)
}

// Image returns the first level, with any layers one below the other, clamped and rounded. It has 16
// bits a channel if White asks for more than 8. One channel makes it grey, and integers are its levels.
func (p *Picture) Image() image.Image {
	width, height := p.sheet()
	level := ir.U8
	if p.White > math.MaxUint8 {
		level = ir.U16
	}
	white, scale := float64(level.Ones()), 1.0
	if p.Scalar.IsFloat() {
		scale = white
	}
	samples := make([]byte, 0, 4*width*height*level.Size())
	for i := range width * height {
		for c, value := range p.colorAt(i) {
			if c == 3 && p.Channels < 4 {
				value = white
			}
			x, _ := ir.Convert(ir.F64, level, ir.F64.FromFloat(math.Round(value*scale)))
			if level == ir.U16 {
				samples = append(samples, byte(x>>8))
			}
			samples = append(samples, byte(x))
		}
	}
	area := image.Rect(0, 0, width, height)
	if level == ir.U16 {
		return &image.NRGBA64{Pix: samples, Stride: 8 * width, Rect: area}
	}
	return &image.NRGBA{Pix: samples, Stride: 4 * width, Rect: area}
}

// colorAt is At for a format that always has three colours, in which one channel is grey.
func (p *Picture) colorAt(i int) [4]float64 {
	c := p.At(i)
	if p.Channels == 1 {
		c[1], c[2] = c[0], c[0]
	}
	return c
}
