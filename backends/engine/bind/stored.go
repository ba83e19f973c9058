package bind

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
)

// An image that has a Format keeps that format's bytes, whatever type a shader reads it as. This file
// fills such an image, and shows it as numbers.
//
// The numbers of an sRGB image are those that it stores, as are a PNG's. Only the other formats of
// pictures hold linear light, and are converted.

// ViewOf returns a set that has a copy of such an image under a name, to print, save or compare.
func ViewOf(name string, image *engine.Resource) (*Set, error) {
	s := setOf(name, image.Format, ir.Resource{Dim: dimOf(image.Extent), Arrayed: image.Extent.Layers > 1})
	data, err := s.decode(image.Data)
	extent := image.Extent
	extent.Width *= max(image.Samples, 1) // so a row has every sample
	s.Resources[name], s.stored = &engine.Resource{Data: data, Extent: extent}, image
	return s, err
}

func dimOf(e engine.Extent) ir.Dim {
	if e.Depth > 1 {
		return ir.Dim3D
	}
	return ir.Dim2D
}

// setOf returns a set with one image, whose texels have a number of 32 bits for each channel of a format.
func setOf(name string, format *ir.Format, shape ir.Resource) *Set {
	m := ir.NewModule(nil)
	m.NewGlobal(name, ir.Handle, m.Image(m.Vector(format.Scalar(), format.Channels()), shape))
	s := NewSet(m)
	s.stored = &engine.Resource{Format: format}
	return s
}

// formats returns the format of the stored image's bytes, with no curve, and that of the set's numbers.
func (s *Set) formats() (narrow, wide ir.Format) {
	narrow = *s.stored.Format
	if narrow.IsSRGB(0) {
		narrow = ir.FormatRGBA8.Format()
	}
	wide = ir.Format{Encoding: ir.EncodingOf(narrow.Scalar())}
	for i := range narrow.Channels() {
		wide.Widths[i] = narrow.Scalar().Width()
	}
	return narrow, wide
}

func (s *Set) decode(data []byte) ([]byte, error) {
	narrow, wide := s.formats()
	return convertTexels(wide, narrow, data)
}

func (s *Set) encode(data []byte) ([]byte, error) {
	narrow, wide := s.formats()
	return convertTexels(narrow, wide, data)
}

func convertTexels(to, from ir.Format, data []byte) ([]byte, error) {
	n := len(data) / from.Size()
	if len(data)%from.Size() != 0 {
		return nil, fmt.Errorf("%d bytes are given, which make no whole texels of %d", len(data), from.Size())
	} else if err := engine.CheckRoom("the texels", int64(n)*int64(to.Size())); err != nil {
		return nil, err
	}
	out := make([]byte, n*to.Size())
	if to.Encoding == from.Encoding && to.Widths == from.Widths {
		return append(out[:0], data...), nil
	}
	for i := range n {
		to.Encode(out[i*to.Size():], from.Decode(data[i*from.Size():]))
	}
	return out, nil
}

// isStored reports whether p is the whole of a set that ViewOf has made.
func (p place) isStored() bool { return p.whole && p.set.stored != nil }

// putStored binds the numbers that an image would hold if it were given a value.
func (p place) putStored(value *Literal, read ReadFile) error {
	data, err := texelBytes(p.set.stored.Format, value, read)
	if err == nil {
		p.resource.Data, err = p.set.decode(data)
	}
	return err
}

// pictureFile returns the file that a value names, if that holds a picture.
func (l *Literal) pictureFile() (name string, ok bool) {
	name, ok = strings.CutPrefix(l.Text, "@")
	return name, ok && datafile.PictureFormatOf(name) != nil
}

// isBytes reports whether a value is packed numbers or a raw file, which mean the same for any type.
func (l *Literal) isBytes() bool {
	if file, ok := strings.CutPrefix(l.Text, "@"); ok {
		kind, _ := KindOfFile(file)
		return kind == RawFile
	}
	prefix, _, _ := strings.Cut(l.Text, ":")
	return scalarNamed(prefix) != ir.NoScalar
}

// texelBytes returns the texels of a value that is either their bytes, or a number for each channel.
func texelBytes(format *ir.Format, value *Literal, read ReadFile) ([]byte, error) {
	const name = "data"
	list := setOf(name, format, ir.Resource{Dim: ir.DimBuffer})
	plain := NewSet(list.module)
	if err := plain.PutLiteral(name, value, read); err != nil {
		return nil, err
	} else if value.isBytes() {
		return plain.Resources[name].Data, nil
	}
	return list.encode(plain.Resources[name].Data)
}

// NewTexels gives an image its Data, with every texel the same. It has its Format and Extent.
func NewTexels(image *engine.Resource, channels [4]float64) error {
	size, err := sizeOfTexels(image)
	if err != nil {
		return err
	}
	image.Data = make([]byte, size)
	image.Format.Encode(image.Data, channels)
	for n := image.Format.Size(); n < size; n *= 2 {
		copy(image.Data[n:], image.Data[:n])
	}
	return nil
}

func sizeOfTexels(image *engine.Resource) (int, error) {
	size := int64(image.Extent.Texels()) * int64(max(image.Samples, 1)*image.Format.Size())
	if size > maxAllocation {
		return 0, fmt.Errorf("the image would take more than the limit of %d MB", maxAllocation>>20)
	}
	return int(size), engine.CheckRoom("the image", size)
}

// FillTexels gives an image its Data from a value: a picture, the bytes, or a number for each channel.
// The image has its Format. A picture also decides the parts of the Extent that are zero.
func FillTexels(image *engine.Resource, value *Literal, read ReadFile) error {
	if name, ok := value.pictureFile(); ok {
		picture, err := readPicture(name, read)
		if err != nil {
			return err
		}
		return fillFromPicture(image, picture, isLinear(name))
	}
	if image.Extent.Width == 0 {
		return errors.New(`an image needs a "size", unless its data is a picture`)
	}
	size, err := sizeOfTexels(image)
	if err != nil {
		return err
	}
	image.Data, err = texelBytes(image.Format, value, read)
	if err == nil && len(image.Data) != size {
		return fmt.Errorf("the data has %d bytes, but %d texels of %s take %d",
			len(image.Data), size/image.Format.Size(), image.Format.Name, size)
	}
	return err
}

// isLinear reports whether a file of pictures holds linear light, where the image is sRGB.
func isLinear(file string) bool {
	kind, _ := KindOfFile(file)
	return kind == PictureFile
}

func fillFromPicture(image *engine.Resource, picture *datafile.Picture, linear bool) error {
	format := image.Format
	if image.Samples > 1 {
		return errors.New("a picture cannot fill a multisampled image")
	}
	if format.IsSRGB(0) && !linear {
		picture.MapColors(ir.FromSRGB) // so that the levels are means of light
	}
	if err := picture.Reshape(image.Extent); err != nil {
		return err
	}
	image.Extent = picture.Extent
	if err := NewTexels(image, [4]float64{}); err != nil {
		return err
	}
	for i := range picture.Texels {
		channels := picture.At(i)
		for c, width := range format.Widths {
			if picture.White != 0 && format.Encoding.IsInteger() { // an integer gets the level that the file stores
				channels[c] = math.Round(channels[c] * min(picture.White, math.Ldexp(1, width)-1))
			}
		}
		format.Encode(image.Data[i*format.Size():], channels)
	}
	return nil
}

// isSRGBIn reports whether the set shows an sRGB image, which the file holds as linear light.
func (s *Set) isSRGBIn(file string) bool {
	return s.stored != nil && s.stored.Format.IsSRGB(0) && isLinear(file)
}
