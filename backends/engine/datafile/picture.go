// Package datafile reads and writes data in the formats that people have it in: pictures, textures,
// meshes and NumPy's arrays. It knows nothing of shaders; package bind fits what it reads to their types.
package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A Picture holds the texels of an image, decoded.
type Picture struct {
	Extent   engine.Extent // with no zeros
	IsCube   bool          // each six layers are the faces of a cube
	Channels int           // that the file has; the others are 0, and alpha 1
	// HasOwnLevels is set if the file's format has mip levels, so that one alone is the author's choice.
	HasOwnLevels bool
	// Scalar is F32, or else U32 or I32 if the file holds integers.
	Scalar ir.Scalar
	// White is the integer that stands for 1 in a file of fractions, and else 0.
	White float64
	// Texels are by level, then layer or slice, then row. Each channel has the bits of a Scalar.
	Texels [][4]uint32
}

// maxPixels keeps a picture's four floats a pixel, and its mip levels, within a gigabyte, with their copy.
const maxPixels = 1 << 24

// NewPicture returns a picture of zeros, unless it would be too large. A zero in the extent counts as one.
func NewPicture(e engine.Extent, channels int, s ir.Scalar) (*Picture, error) {
	if err := checkExtent(e); err != nil {
		return nil, err
	}
	levels := max(e.Levels, 1)
	e = e.Level(0)
	e.Levels = levels
	return &Picture{Extent: e, Channels: channels, Scalar: s, Texels: make([][4]uint32, e.Texels())}, nil
}

// checkExtent comes before any decoding, so that a small file cannot ask for a huge allocation.
func checkExtent(e engine.Extent) error {
	first := e.Level(0)
	longest := max(first.Width, first.Height, first.Depth)
	if e.Width < 1 || max(longest, first.Layers) > engine.MaxExtent || first.Texels() > maxPixels {
		return fmt.Errorf("the picture has %s pixels; the limits are %d on a side, and %d in all",
			sides(e), engine.MaxExtent, maxPixels)
	}
	if most := bits.Len(uint(longest)); e.Levels > most {
		return fmt.Errorf("the picture has %d levels, but one of %s pixels can have only %d", e.Levels, sides(e), most)
	}
	const bytesPerPixel = 48
	return engine.CheckRoom("the picture", int64(first.Texels())*bytesPerPixel)
}

func sides(e engine.Extent) string {
	text := fmt.Sprintf("%d x %d", e.Width, e.Height)
	for _, side := range []int{e.Depth, e.Layers} {
		if side > 1 {
			text += fmt.Sprintf(" x %d", side)
		}
	}
	return text
}

// At returns the channels of texel i.
func (p *Picture) At(i int) (channels [4]float64) {
	for c, x := range p.Texels[i] {
		wide, _ := ir.Convert(p.Scalar, ir.F64, ir.Bits(x))
		channels[c] = ir.F64.Float(wide)
	}
	return channels
}

// Set changes the channels of texel i.
func (p *Picture) Set(i int, channels [4]float64) {
	for c, value := range channels {
		x, _ := ir.Convert(ir.F64, p.Scalar, ir.F64.FromFloat(value))
		p.Texels[i][c] = uint32(x)
	}
}

// ScalarFor returns the Scalar of a picture of such numbers.
func ScalarFor(s ir.Scalar) ir.Scalar {
	switch {
	case s.IsFloat():
		return ir.F32
	case s.IsSigned():
		return ir.I32
	}
	return ir.U32
}

// AddLevels gives a flat picture of floats more mip levels, until it has n. A pixel is the mean of four.
func (p *Picture) AddLevels(n int) {
	for ; p.Extent.Levels < n; p.Extent.Levels++ {
		from, to := p.Extent.Level(p.Extent.Levels-1), p.Extent.Level(p.Extent.Levels)
		finer := p.Texels[len(p.Texels)-from.Texels():]
		for i := range to.Texels() {
			var mean [4]uint32
			row, layer := i/to.Width%to.Height, i/to.Width/to.Height
			for corner := range 4 {
				x, y := min(i%to.Width*2+corner%2, from.Width-1), min(row*2+corner/2, from.Height-1)
				for c, value := range finer[(layer*from.Height+y)*from.Width+x] {
					mean[c] = math.Float32bits(math.Float32frombits(mean[c]) + math.Float32frombits(value)/4)
				}
			}
			p.Texels = append(p.Texels, mean)
		}
	}
}

// MapColors changes each channel but alpha.
func (p *Picture) MapColors(change func(float64) float64) {
	for i := range p.Texels {
		c := p.At(i)
		p.Set(i, [4]float64{change(c[0]), change(c[1]), change(c[2]), c[3]})
	}
}

// Reshape gives the picture an extent, of which it decides what is zero. A flat one may be cut into layers
// or slices, which lie one below the other. Levels are dropped, or added.
func (p *Picture) Reshape(to engine.Extent) error {
	from := p.Extent
	to.Layers, to.Levels = cmp.Or(to.Layers, from.Layers), cmp.Or(to.Levels, from.Levels)
	if to.Width == 0 {
		to.Width, to.Height, to.Depth = from.Width, from.Height*from.Layers/to.Layers, from.Depth
	}
	first := to.Level(0)
	isSheet := from.Levels == 1 && from.Width == first.Width && from.Texels() == first.Texels()
	if !isSheet && first != from.Level(0) {
		return fmt.Errorf("the picture has %s pixels, but the image has %s", sides(from), sides(first))
	}
	if to.Levels > from.Levels && (first.Depth > 1 || !p.Scalar.IsFloat()) {
		return unsupported("making the levels of a volume or of integers; give a file that has them")
	}
	p.Extent = first
	p.Extent.Levels = to.Levels
	if err := checkExtent(p.Extent); err != nil {
		return err
	}
	p.Extent.Levels = min(from.Levels, to.Levels)
	p.Texels = p.Texels[:p.Extent.Texels()]
	p.AddLevels(to.Levels)
	return nil
}

// sheet returns the size of the first level, with its layers or slices one below the other.
func (p *Picture) sheet() (width, height int) {
	return p.Extent.Width, p.Extent.Level(0).Texels() / p.Extent.Width
}

// A PictureFormat is a kind of file that holds a picture.
type PictureFormat struct {
	Name      string
	extension string
	read      func(data []byte) (*Picture, error)
	// Write returns the contents of a file. Only DDS and KTX2 keep levels, layers and slices; the
	// others have the first level, with its layers or slices one below the other.
	Write func(*Picture) ([]byte, error)
}

var pictureFormats = [...]PictureFormat{
	{"PNG", ".png", readPNG, writePNG},
	{"OpenEXR", ".exr", readEXR, writeEXR},
	{"Radiance HDR", ".hdr", readHDR, writeHDR},
	{"DDS", ".dds", readDDS, writeDDS},
	{"KTX2", ".ktx2", readKTX2, writeKTX2},
}

// PictureFormatOf goes by a file's extension, and returns nil if that is no picture's.
func PictureFormatOf(name string) *PictureFormat {
	for i := range pictureFormats {
		if strings.EqualFold(filepath.Ext(name), pictureFormats[i].extension) {
			return &pictureFormats[i]
		}
	}
	return nil
}

// Read decodes the contents of a file.
func (f *PictureFormat) Read(data []byte) (p *Picture, err error) {
	defer func() {
		// Decoders index their buffers by what the file says.
		switch r := recover().(type) {
		case nil:
		case runtime.Error:
			p, err = nil, fmt.Errorf("this %s file is damaged", f.Name)
		default:
			panic(r)
		}
	}()
	p, err = f.read(data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("this %s file ends too early", f.Name)
	}
	return p, err
}

// unsupported is the error for a feature of a format that slir lacks.
func unsupported(format string, args ...any) error {
	return fmt.Errorf("not supported: "+format, args...)
}
