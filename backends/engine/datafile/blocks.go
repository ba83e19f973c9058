//go:build !(386 || arm || mips || mipsle)

package datafile

import (
	"encoding/binary"
	"math"

	"github.com/woozymasta/bcn"

	"github.com/slir-lang/slir/ir"
)

// byteFormats holds the library's name for each compression whose channels are bytes.
var byteFormats = [...]bcn.Format{
	bc1: bcn.FormatBC1, bc2: bcn.FormatBC2, bc3: bcn.FormatBC3, bc4: bcn.FormatBC4, bc4S: bcn.FormatBC4S,
	bc5: bcn.FormatBC5, bc5S: bcn.FormatBC5S, bc7: bcn.FormatBC7,
}

// expand turns blocks into texels, which may be followed by padding.
func (s *storage) expand(data []byte, width, height int) ([]byte, error) {
	serial := &bcn.DecodeOptions{Workers: 1}
	if s.blocks == bc6HU || s.blocks == bc6HS {
		halves, err := bcn.DecodeBC6HWithOptions(data, width, height, s.blocks == bc6HS, serial)
		if err != nil {
			return nil, err
		}
		return binary.Append(nil, binary.LittleEndian, halves)
	}
	picture, err := bcn.DecodeImageWithOptions(data, width, height, byteFormats[s.blocks], serial)
	if err != nil {
		return nil, err
	}
	if s.format().Encoding == ir.SnormChannel { // the library spreads -127 to 127 over 0 to 255
		for i, x := range picture.Pix {
			picture.Pix[i] = byte(int8(math.Round(float64(x)*254/255 - 127)))
		}
	}
	return picture.Pix, nil
}
