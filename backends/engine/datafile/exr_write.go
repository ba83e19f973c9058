package datafile

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// writeEXR writes rows of 32-bit channels, with no compression.
func writeEXR(p *Picture) ([]byte, error) {
	width, height := p.sheet()
	isNegative := func(texel [4]uint32) bool { return slices.Max(texel[:]) > math.MaxInt32 }
	if p.Scalar.IsSigned() && slices.ContainsFunc(p.Texels[:width*height], isNegative) {
		return nil, errors.New("OpenEXR cannot hold negative integers; use .npy, .dds or .ktx2")
	}
	file := p.exrHeader(width, height)
	rowSize := width * p.Channels * p.Scalar.Size()
	firstRow := len(file) + 8*height
	for y := range height {
		file = binary.LittleEndian.AppendUint64(file, uint64(firstRow+y*(8+rowSize)))
	}
	for y := range height {
		file = appendWords(file, uint32(y), uint32(rowSize))
		for c := p.Channels - 1; c >= 0; c-- { // in the order of their names
			for _, texel := range p.Texels[y*width:][:width] {
				file = appendWords(file, texel[c])
			}
		}
	}
	return file, nil
}

func (p *Picture) exrHeader(width, height int) []byte {
	const version = 2
	kind := slices.Index(exrScalars[:], ir.U32)
	if p.Scalar.IsFloat() {
		kind = slices.Index(exrScalars[:], ir.F32)
	}
	var channels []byte
	for _, name := range slices.Backward(exrColors[:p.Channels]) {
		channels = appendWords(append(channels, name+"\x00"...), uint32(kind), 0, 1, 1)
	}
	window, one := appendWords(nil, 0, 0, uint32(width-1), uint32(height-1)), appendWords(nil, math.Float32bits(1))
	header := appendWords([]byte(exrMagic), version)
	for _, a := range []struct {
		name, kind string
		value      []byte
	}{
		{"channels", "chlist", append(channels, 0)},
		{"compression", "compression", []byte{0}},
		{"dataWindow", "box2i", window},
		{"displayWindow", "box2i", window},
		{"lineOrder", "lineOrder", []byte{0}},
		{"pixelAspectRatio", "float", one},
		{"screenWindowCenter", "v2f", appendWords(nil, 0, 0)},
		{"screenWindowWidth", "float", one},
	} {
		header = append(header, a.name+"\x00"+a.kind+"\x00"...)
		header = append(appendWords(header, uint32(len(a.value))), a.value...)
	}
	return append(header, 0)
}

func appendWords(file []byte, words ...uint32) []byte {
	for _, word := range words {
		file = binary.LittleEndian.AppendUint32(file, word)
	}
	return file
}
