package datafile

import (
	"io"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A storage is a way in which DDS and KTX2 files keep texels.
type storage struct {
	dxgi, vulkan uint32      // its number in DDS and in KTX2; 0 if it has none
	texel        ir.FormatID // or, of blocks, what they decode to
	blocks       compression
	quirks       quirks
}

// A compression packs blocks of 4 x 4 texels. An S marks a signed one, and a U an unsigned one.
type compression uint8

const (
	uncompressed compression = iota
	bc1
	bc2
	bc3
	bc4
	bc4S
	bc5
	bc5S
	bc6HU
	bc6HS
	bc7
)

// quirks are the ways in which a storage departs from its texel.
type quirks uint8

const (
	sRGB    quirks = 1 << iota // the colours are encoded
	swapped                    // blue comes first
	opaque                     // the bits of alpha mean nothing
	noAlpha                    // they are left out
)

var storages = [...]storage{
	{dxgi: 2, vulkan: 109, texel: ir.FormatRGBA32F},
	{dxgi: 3, vulkan: 107, texel: ir.FormatRGBA32UI},
	{dxgi: 4, vulkan: 108, texel: ir.FormatRGBA32I},
	{dxgi: 6, vulkan: 106, texel: ir.FormatRGBA32F, quirks: noAlpha},
	{dxgi: 7, vulkan: 104, texel: ir.FormatRGBA32UI, quirks: noAlpha},
	{dxgi: 8, vulkan: 105, texel: ir.FormatRGBA32I, quirks: noAlpha},
	{dxgi: 10, vulkan: 97, texel: ir.FormatRGBA16F},
	{dxgi: 11, vulkan: 91, texel: ir.FormatRGBA16},
	{dxgi: 12, vulkan: 95, texel: ir.FormatRGBA16UI},
	{dxgi: 13, vulkan: 92, texel: ir.FormatRGBA16Snorm},
	{dxgi: 14, vulkan: 96, texel: ir.FormatRGBA16I},
	{vulkan: 90, texel: ir.FormatRGBA16F, quirks: noAlpha},
	{vulkan: 84, texel: ir.FormatRGBA16, quirks: noAlpha},
	{dxgi: 16, vulkan: 103, texel: ir.FormatRG32F},
	{dxgi: 17, vulkan: 101, texel: ir.FormatRG32UI},
	{dxgi: 18, vulkan: 102, texel: ir.FormatRG32I},
	{dxgi: 24, vulkan: 64, texel: ir.FormatRGB10A2},
	{dxgi: 25, vulkan: 68, texel: ir.FormatRGB10A2UI},
	{dxgi: 26, vulkan: 122, texel: ir.FormatR11FG11FB10F},
	{dxgi: 28, vulkan: 37, texel: ir.FormatRGBA8},
	{dxgi: 29, vulkan: 43, texel: ir.FormatRGBA8, quirks: sRGB},
	{dxgi: 30, vulkan: 41, texel: ir.FormatRGBA8UI},
	{dxgi: 31, vulkan: 38, texel: ir.FormatRGBA8Snorm},
	{dxgi: 32, vulkan: 42, texel: ir.FormatRGBA8I},
	{vulkan: 23, texel: ir.FormatRGBA8, quirks: noAlpha},
	{vulkan: 29, texel: ir.FormatRGBA8, quirks: noAlpha | sRGB},
	{vulkan: 30, texel: ir.FormatRGBA8, quirks: noAlpha | swapped},
	{dxgi: 87, vulkan: 44, texel: ir.FormatRGBA8, quirks: swapped},
	{dxgi: 88, texel: ir.FormatRGBA8, quirks: swapped | opaque},
	{dxgi: 91, vulkan: 50, texel: ir.FormatRGBA8, quirks: swapped | sRGB},
	{dxgi: 93, texel: ir.FormatRGBA8, quirks: swapped | opaque | sRGB},
	{dxgi: 34, vulkan: 83, texel: ir.FormatRG16F},
	{dxgi: 35, vulkan: 77, texel: ir.FormatRG16},
	{dxgi: 36, vulkan: 81, texel: ir.FormatRG16UI},
	{dxgi: 37, vulkan: 78, texel: ir.FormatRG16Snorm},
	{dxgi: 38, vulkan: 82, texel: ir.FormatRG16I},
	{dxgi: 41, vulkan: 100, texel: ir.FormatR32F},
	{dxgi: 40, vulkan: 126, texel: ir.FormatR32F}, // depth
	{dxgi: 42, vulkan: 98, texel: ir.FormatR32UI},
	{dxgi: 43, vulkan: 99, texel: ir.FormatR32I},
	{dxgi: 49, vulkan: 16, texel: ir.FormatRG8},
	{vulkan: 22, texel: ir.FormatRG8, quirks: sRGB},
	{dxgi: 50, vulkan: 20, texel: ir.FormatRG8UI},
	{dxgi: 51, vulkan: 17, texel: ir.FormatRG8Snorm},
	{dxgi: 52, vulkan: 21, texel: ir.FormatRG8I},
	{dxgi: 54, vulkan: 76, texel: ir.FormatR16F},
	{dxgi: 56, vulkan: 70, texel: ir.FormatR16},
	{dxgi: 55, vulkan: 124, texel: ir.FormatR16}, // depth
	{dxgi: 57, vulkan: 74, texel: ir.FormatR16UI},
	{dxgi: 58, vulkan: 71, texel: ir.FormatR16Snorm},
	{dxgi: 59, vulkan: 75, texel: ir.FormatR16I},
	{dxgi: 61, vulkan: 9, texel: ir.FormatR8},
	{vulkan: 15, texel: ir.FormatR8, quirks: sRGB},
	{dxgi: 62, vulkan: 13, texel: ir.FormatR8UI},
	{dxgi: 63, vulkan: 10, texel: ir.FormatR8Snorm},
	{dxgi: 64, vulkan: 14, texel: ir.FormatR8I},

	{dxgi: 71, vulkan: 133, texel: ir.FormatRGBA8, blocks: bc1},
	{dxgi: 72, vulkan: 134, texel: ir.FormatRGBA8, blocks: bc1, quirks: sRGB},
	{vulkan: 131, texel: ir.FormatRGBA8, blocks: bc1, quirks: opaque},
	{vulkan: 132, texel: ir.FormatRGBA8, blocks: bc1, quirks: opaque | sRGB},
	{dxgi: 74, vulkan: 135, texel: ir.FormatRGBA8, blocks: bc2},
	{dxgi: 75, vulkan: 136, texel: ir.FormatRGBA8, blocks: bc2, quirks: sRGB},
	{dxgi: 77, vulkan: 137, texel: ir.FormatRGBA8, blocks: bc3},
	{dxgi: 78, vulkan: 138, texel: ir.FormatRGBA8, blocks: bc3, quirks: sRGB},
	{dxgi: 80, vulkan: 139, texel: ir.FormatR8, blocks: bc4},
	{dxgi: 81, vulkan: 140, texel: ir.FormatR8Snorm, blocks: bc4S},
	{dxgi: 83, vulkan: 141, texel: ir.FormatRG8, blocks: bc5},
	{dxgi: 84, vulkan: 142, texel: ir.FormatRG8Snorm, blocks: bc5S},
	{dxgi: 95, vulkan: 143, texel: ir.FormatRGBA16F, blocks: bc6HU, quirks: noAlpha},
	{dxgi: 96, vulkan: 144, texel: ir.FormatRGBA16F, blocks: bc6HS, quirks: noAlpha},
	{dxgi: 98, vulkan: 145, texel: ir.FormatRGBA8, blocks: bc7},
	{dxgi: 99, vulkan: 146, texel: ir.FormatRGBA8, blocks: bc7, quirks: sRGB},
}

// findStorage returns the first storage that matches, or nil.
func findStorage(matches func(storage) bool) *storage {
	if i := slices.IndexFunc(storages[:], matches); i >= 0 {
		return &storages[i]
	}
	return nil
}

// exactStorage returns the storage that holds the picture's channels just as they are.
func (p *Picture) exactStorage() *storage {
	return findStorage(func(s storage) bool {
		f := s.format()
		return f.Widths[0] == p.Scalar.Width() && f.Channels() == p.Channels && f.Encoding == ir.EncodingOf(p.Scalar)
	})
}

// appendExact appends texels in the exactStorage.
func (p *Picture) appendExact(file []byte, texels [][4]uint32) []byte {
	for _, texel := range texels {
		file = appendWords(file, texel[:p.Channels]...)
	}
	return file
}

func (s *storage) format() ir.Format {
	f := s.texel.Format()
	if s.quirks&noAlpha != 0 {
		f.Widths[3] = 0
	}
	return f
}

// describe gives a new picture the channels and the kind of numbers that the storage has.
func (s *storage) describe(p *Picture) {
	f := s.format()
	p.Channels, p.HasOwnLevels = f.Channels(), true
	switch f.Encoding {
	case ir.SignedChannel:
		p.Scalar = ir.I32
	case ir.UnsignedChannel:
		p.Scalar = ir.U32
	case ir.UnormChannel:
		p.White = float64(int(1)<<f.Widths[0] - 1)
	}
}

// size returns the bytes of one slice.
func (s *storage) size(width, height int) int {
	blocks := (width + 3) / 4 * ((height + 3) / 4)
	switch s.blocks {
	case uncompressed:
		return width * height * s.format().Size()
	case bc1, bc4, bc4S:
		return 8 * blocks
	}
	return 16 * blocks
}

// readSlice decodes the slice that data starts with into p, from texel first on, and returns the rest.
func (s *storage) readSlice(p *Picture, first, width, height int, data []byte) (rest []byte, err error) {
	size := s.size(width, height)
	if len(data) < size {
		return nil, io.ErrUnexpectedEOF
	}
	texels := data[:size]
	if s.blocks != uncompressed {
		texels, err = s.expand(texels, width, height)
		if err != nil {
			return nil, err
		}
	}
	format, stride := s.format(), len(texels)/(width*height)
	for i := range width * height {
		p.Set(first+i, s.quirks.undo(format.Decode(texels[i*stride:])))
	}
	return data[size:], nil
}

func (q quirks) undo(c [4]float64) [4]float64 {
	if q&swapped != 0 {
		c[0], c[2] = c[2], c[0]
	}
	if q&opaque != 0 {
		c[3] = 1
	}
	if q&sRGB != 0 {
		c[0], c[1], c[2] = ir.FromSRGB(c[0]), ir.FromSRGB(c[1]), ir.FromSRGB(c[2])
	}
	return c
}

// start returns the first texel of a layer of a level.
func (p *Picture) start(level, layer int) int {
	first := layer * p.Extent.Level(level).Texels() / p.Extent.Layers
	for finer := range level {
		first += p.Extent.Level(finer).Texels()
	}
	return first
}

// readLayer decodes the slices of one layer of a level, and returns the rest of data.
func (s *storage) readLayer(p *Picture, level, layer int, data []byte) (rest []byte, err error) {
	e := p.Extent.Level(level)
	for z := 0; z < e.Depth && err == nil; z++ {
		data, err = s.readSlice(p, p.start(level, layer)+z*e.Width*e.Height, e.Width, e.Height, data)
	}
	return data, err
}
