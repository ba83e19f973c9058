package bind

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/ir"
)

// IsDeep reports whether a picture has 16 bits for each channel.
func IsDeep(picture image.Image) bool { return datafile.WhiteOf(picture) > math.MaxUint8 }

// IsDeep reports whether a picture of the texture at a path needs 16 bits: some picture that was
// bound had more than 8, or the texture declares a normalized format that has.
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

func (p place) putImage(from image.Image) error {
	picture, err := datafile.FromImage(from)
	if err != nil {
		return err
	}
	return p.putPicture(picture)
}

func (p place) putPicture(picture *datafile.Picture) error {
	if p.isSlot() {
		viewed, err := p.asImage(func(*ir.Type) bool { return true })
		if err != nil {
			return err
		}
		return viewed.putPicture(picture)
	}
	texel, err := p.texel()
	if err == nil && p.isImage() {
		err = checkShape(p.global.Handle().Resource, picture.Extent)
	}
	if err != nil {
		return err
	}
	p.chooseLevels(picture)
	data, err := allocate(p.typ, len(picture.Texels))
	if err != nil {
		return err
	}
	for i := range picture.Texels {
		channels := picture.At(i)
		for c, value := range channels[:texel.Lanes()] {
			if picture.White != 0 && !texel.Scalar.IsFloat() { // an integer gets the level that the file stores
				value = math.Round(value * min(picture.White, float64(texel.Scalar.Ones())))
			}
			x, fits := fit(ir.F64, texel.Scalar, ir.F64.FromFloat(value))
			if !fits && picture.White == 0 {
				return fmt.Errorf("texel %d has %v, which is no value of type %s", i, value, scalarNames[texel.Scalar])
			}
			store(texel.Scalar, data[p.typ.Offset(i)+texel.Offset(c):], x)
		}
	}
	p.resource.Data, p.resource.Extent = data, picture.Extent
	p.set.deep = p.set.deep || picture.White > math.MaxUint8
	return nil
}

// chooseLevels leaves the picture with the mip levels that the place takes. A texture that can be
// sampled gets those of the file or, if its format has none, every one.
func (p place) chooseLevels(picture *datafile.Picture) {
	r, e := p.global.Handle().Resource, &picture.Extent
	switch isSampled := p.isImage() && !r.Writable && !r.Multisampled; {
	case !isSampled:
		e.Levels, picture.Texels = 1, picture.Texels[:e.Level(0).Texels()]
	case r.Dim == ir.Dim2D && !picture.HasOwnLevels && picture.Scalar.IsFloat():
		picture.AddLevels(bits.Len(uint(max(e.Width, e.Height))))
	}
}

// Picture returns the first level of a texture, with any layers one below the other. One channel
// makes it grey. A deep picture has 16 bits for each channel, and any other has 8.
func (s *Set) Picture(path string, deep bool) (image.Image, error) {
	picture, err := s.picture(path, deep)
	if err != nil {
		return nil, err
	}
	return picture.Image(), nil
}

func (s *Set) picture(path string, deep bool) (*datafile.Picture, error) {
	p, err := s.held(path)
	if err != nil {
		return nil, err
	}
	if p.isStored() && s.stored.Samples > 1 {
		return nil, fmt.Errorf("%s is multisampled; resolve it to make a picture", path)
	}
	e := p.resource.Extent
	texel, err := p.texel()
	if err != nil || e == (engine.Extent{}) || len(p.bytes()) < e.Texels()*p.typ.Stride() {
		return nil, fmt.Errorf("%s is neither a texture nor bound from a picture, so it has no width and height", path)
	}
	picture, err := datafile.NewPicture(e, texel.Lanes(), datafile.ScalarFor(texel.Scalar))
	if err != nil {
		return nil, err
	}
	picture.IsCube, picture.White = p.global.Handle().Resource.Dim == ir.DimCube, math.MaxUint8
	if deep {
		picture.White = math.MaxUint16
	}
	for i := range picture.Texels {
		for c := range texel.Lanes() {
			x, fits := fit(texel.Scalar, picture.Scalar,
				load(texel.Scalar, p.bytes()[p.typ.Offset(i)+texel.Offset(c):]))
			if !fits {
				return nil, fmt.Errorf("texel %d of %s needs more than the 32 bits that a picture has; use .npy",
					i, path)
			}
			picture.Texels[i][c] = uint32(x)
		}
	}
	return picture, nil
}
