package datafile

import (
	"bytes"
	"encoding/binary"
	"errors"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// ddsHeader starts a DDS file. The library for the blocks reads these too, but no arrays, volumes or floats.
type ddsHeader struct {
	Magic                               [4]byte
	Size, Flags                         uint32
	Height, Width, Pitch, Depth, Levels uint32
	_                                   [11]uint32
	FormatSize, FormatFlags             uint32
	Code                                [4]byte
	Bits                                uint32
	Masks                               [4]uint32 // of red, green, blue and alpha
	Caps, Shape                         uint32
	_                                   [3]uint32
}

// ddsExtension follows a header whose code is DX10.
type ddsExtension struct{ Format, Dimension, Flags, Layers, AlphaMode uint32 }

const (
	ddsMagic, ddsExtended = "DDS ", "DX10"

	ddsHasCode  = 0x4      // in FormatFlags
	ddsHasAlpha = 0x1      // likewise
	ddsSigned   = 0x8_0000 // likewise

	ddsCube     = 0x200     // in Shape
	ddsAllFaces = 0xFC00    // likewise
	ddsVolume   = 0x20_0000 // likewise

	ddsIsCube = 0x4 // in the extension's Flags
	cubeFaces = 6
)

// ddsCodes gives the formats that files from before D3D10 name by four letters, or by a number.
var ddsCodes = [...]struct {
	code string
	dxgi uint32
}{
	{"DXT1", 71}, {"DXT2", 74}, {"DXT3", 74}, {"DXT4", 77}, {"DXT5", 77},
	{"ATI1", 80}, {"BC4U", 80}, {"BC4S", 81}, {"ATI2", 83}, {"BC5U", 83}, {"BC5S", 84},
	{"\x24", 11}, {"\x6E", 13}, {"\x6F", 54}, {"\x70", 34}, {"\x71", 10}, {"\x72", 41}, {"\x73", 16}, {"\x74", 2},
}

// ddsMasks gives those that they describe by the bits of each channel.
var ddsMasks = [...]struct {
	bits    uint32
	masks   [4]uint32
	storage storage
}{
	{32, [4]uint32{0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000}, storage{texel: ir.FormatRGBA8}},
	{32, [4]uint32{0xFF, 0xFF00, 0xFF_0000}, storage{texel: ir.FormatRGBA8, quirks: opaque}},
	{32, [4]uint32{0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000}, storage{texel: ir.FormatRGBA8, quirks: swapped}},
	{32, [4]uint32{0xFF_0000, 0xFF00, 0xFF}, storage{texel: ir.FormatRGBA8, quirks: swapped | opaque}},
	{24, [4]uint32{0xFF_0000, 0xFF00, 0xFF}, storage{texel: ir.FormatRGBA8, quirks: swapped | noAlpha}},
	{24, [4]uint32{0xFF, 0xFF00, 0xFF_0000}, storage{texel: ir.FormatRGBA8, quirks: noAlpha}},
	{32, [4]uint32{0xFFFF, 0xFFFF_0000}, storage{texel: ir.FormatRG16}},
	{16, [4]uint32{0xFF, 0xFF00}, storage{texel: ir.FormatRG8}},
	{16, [4]uint32{0xFFFF}, storage{texel: ir.FormatR16}},
	{8, [4]uint32{0xFF}, storage{texel: ir.FormatR8}},
}

func readDDS(data []byte) (*Picture, error) {
	if !bytes.HasPrefix(data, []byte(ddsMagic)) {
		return nil, errors.New("this is no DDS file")
	}
	h, more, r := ddsHeader{}, ddsExtension{Layers: 1}, bytes.NewBuffer(data)
	err := binary.Read(r, binary.LittleEndian, &h)
	if err == nil && string(h.Code[:]) == ddsExtended {
		err = binary.Read(r, binary.LittleEndian, &more)
	}
	if err != nil {
		return nil, err
	}
	s, err := h.storage(more.Format)
	if err != nil {
		return nil, err
	}
	p, err := h.picture(more)
	if err != nil {
		return nil, err
	}
	s.describe(p)
	data = r.Bytes()
	for i := 0; i < p.Extent.Layers*p.Extent.Levels && err == nil; i++ {
		data, err = s.readLayer(p, i%p.Extent.Levels, i/p.Extent.Levels, data)
	}
	return p, err
}

func (h *ddsHeader) picture(more ddsExtension) (*Picture, error) {
	e := engine.Extent{Width: int(h.Width), Height: int(h.Height), Layers: int(more.Layers), Levels: int(h.Levels)}
	if h.Shape&ddsVolume != 0 {
		e.Depth = int(h.Depth)
	}
	if h.Shape&ddsCube != 0 && h.Shape&ddsAllFaces != ddsAllFaces {
		return nil, unsupported("a DDS cube that lacks some of its faces")
	}
	isCube := h.Shape&ddsCube != 0 || more.Flags&ddsIsCube != 0
	if isCube {
		e.Layers = cubeFaces * max(e.Layers, 1)
	}
	p, err := NewPicture(e, 0, ir.F32)
	if err == nil {
		p.IsCube = isCube
	}
	return p, err
}

func (h *ddsHeader) storage(dxgi uint32) (*storage, error) {
	if h.FormatFlags&ddsHasCode == 0 {
		return h.maskedStorage()
	}
	code := string(bytes.TrimRight(h.Code[:], "\x00"))
	for _, known := range ddsCodes {
		if known.code == code {
			dxgi = known.dxgi
		}
	}
	if dxgi == 0 {
		return nil, unsupported("the DDS format with the code %q", code)
	}
	if s := findStorage(func(s storage) bool { return s.dxgi == dxgi }); s != nil {
		return s, nil
	}
	return nil, unsupported("the DDS format with the DXGI number %d", dxgi)
}

func (h *ddsHeader) maskedStorage() (*storage, error) {
	masks := h.Masks
	if h.FormatFlags&ddsHasAlpha == 0 {
		masks[3] = 0
	}
	for i, known := range ddsMasks {
		if known.bits == h.Bits && known.masks == masks && h.FormatFlags&ddsSigned == 0 {
			return &ddsMasks[i].storage, nil
		}
	}
	return nil, unsupported("the DDS format of %d bits whose channels have the masks %#x", h.Bits, h.Masks)
}

func writeDDS(p *Picture) ([]byte, error) {
	const (
		headerSize, formatSize = 124, 32
		givenFields            = 0x2_100F // the caps, sides, pitch, format and levels
		givenDepth             = 0x80_0000
		texture, complex, mips = 0x1000, 0x8, 0x40_0000
		flat, solid            = 3, 4
	)
	e, s := p.Extent, p.exactStorage()
	h := ddsHeader{
		Magic: [4]byte([]byte(ddsMagic)), Size: headerSize, Flags: givenFields, Caps: texture,
		Width: uint32(e.Width), Height: uint32(e.Height), Depth: uint32(e.Depth), Levels: uint32(e.Levels),
		Pitch: uint32(s.size(e.Width, 1)), FormatSize: formatSize,
		FormatFlags: ddsHasCode, Code: [4]byte([]byte(ddsExtended)),
	}
	more := ddsExtension{Format: s.dxgi, Dimension: flat, Layers: uint32(e.Layers)}
	if e.Levels > 1 {
		h.Caps |= complex | mips
	}
	if e.Depth > 1 {
		h.Flags, h.Caps, h.Shape, more.Dimension = h.Flags|givenDepth, h.Caps|complex, ddsVolume, solid
	}
	if p.IsCube {
		h.Caps, h.Shape, more.Flags, more.Layers = h.Caps|complex, ddsCube|ddsAllFaces, ddsIsCube, more.Layers/cubeFaces
	}
	file, err := binary.Append(nil, binary.LittleEndian, struct {
		ddsHeader
		ddsExtension
	}{h, more})
	for layer := range e.Layers {
		for level := range e.Levels {
			file = p.appendExact(file, p.Texels[p.start(level, layer):p.start(level, layer+1)])
		}
	}
	return file, err
}
