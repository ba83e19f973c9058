package datafile

import (
	"bytes"
	"fmt"
	"image"
	"io"
	"testing/iotest"

	"github.com/mdouchement/hdr"
	"github.com/mdouchement/hdr/codec/rgbe"
	"github.com/mdouchement/hdr/hdrcolor"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

func readHDR(data []byte) (*Picture, error) {
	config, err := rgbe.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("this is no Radiance HDR file whose rows run from the top left: %w", err)
	}
	p, err := NewPicture(engine.Extent{Width: config.Width, Height: config.Height}, 3, ir.F32)
	if err != nil {
		return nil, err
	}
	// The library takes a plain end of the file for the end of a row.
	picture, err := rgbe.Decode(io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if err != nil {
		return nil, err
	}
	for i := range config.Width * config.Height {
		r, g, b, _ := picture.(hdr.Image).HDRAt(i%config.Width, i/config.Width).HDRRGBA()
		p.Set(i, [4]float64{r, g, b, 1})
	}
	return p, nil
}

func writeHDR(p *Picture) ([]byte, error) {
	const greatest = 0x1p127
	width, height := p.sheet()
	picture := hdr.NewRGB(image.Rect(0, 0, width, height))
	for i := range width * height {
		c := p.colorAt(i)
		for _, value := range c[:3] {
			if fits := value >= 0 && value < greatest; !fits {
				return nil, fmt.Errorf("the format Radiance HDR cannot hold the %g at (%d, %d); use .exr",
					value, i%width, i/width)
			}
		}
		picture.SetRGB(i%width, i/width, hdrcolor.RGB{R: c[0], G: c[1], B: c[2]})
	}
	var file bytes.Buffer
	err := rgbe.Encode(&file, picture)
	return file.Bytes(), err
}
