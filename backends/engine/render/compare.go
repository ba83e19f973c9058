package render

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
)

// A Difference is how two pictures differ beyond a tolerance.
type Difference struct {
	Pixels int         // those in which some channel differs by more than the tolerance
	Worst  int         // the greatest difference of a channel, out of 255
	At     image.Point // the first pixel with that difference
	// Picture shows those pixels in red, the brighter the worse, over a dim copy of the expected one.
	Picture *image.NRGBA
}

// DecodePNG reads an expected picture, if it has a size that Draw can make.
func DecodePNG(data []byte) (image.Image, error) {
	// The header comes first, so that a small file cannot ask for a huge allocation.
	header, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if err := CheckSize(image.Pt(header.Width, header.Height)); err != nil {
		return nil, err
	}
	return png.Decode(bytes.NewReader(data))
}

// Compare compares two pictures of one size, in 8 bits a channel.
func Compare(got, want image.Image, tolerance int) (Difference, error) {
	size := got.Bounds().Size()
	if other := want.Bounds().Size(); size != other {
		return Difference{}, fmt.Errorf("the picture has %d x %d pixels, but the expected one has %d x %d",
			size.X, size.Y, other.X, other.Y)
	}
	d := Difference{Picture: image.NewNRGBA(image.Rectangle{Max: size})}
	for y := range size.Y {
		for x := range size.X {
			a, b, worst := channels(got, x, y), channels(want, x, y), 0
			for i := range a {
				worst = max(worst, a[i]-b[i], b[i]-a[i])
			}
			if worst > d.Worst {
				d.Worst, d.At = worst, image.Pt(x, y)
			}
			dim := uint8((b[0] + b[1] + b[2]) / 12)
			shown := color.NRGBA{dim, dim, dim, 255}
			if worst > tolerance {
				d.Pixels++
				shown = color.NRGBA{uint8(160 + worst*95/255), 0, 0, 255}
			}
			d.Picture.SetNRGBA(x, y, shown)
		}
	}
	return d, nil
}

func channels(picture image.Image, x, y int) [4]int {
	origin := picture.Bounds().Min
	c := color.NRGBAModel.Convert(picture.At(origin.X+x, origin.Y+y)).(color.NRGBA)
	return [4]int{int(c.R), int(c.G), int(c.B), int(c.A)}
}
