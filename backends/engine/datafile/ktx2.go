package datafile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

const ktxMagic = "\xABKTX 20\xBB\r\n\x1A\n"

// ktxHeader starts a KTX2 file. A ktxLevel for each level follows it.
type ktxHeader struct {
	Magic                                       [len(ktxMagic)]byte
	Format, ChannelSize                         uint32
	Width, Height, Depth, Layers, Faces, Levels uint32
	Compression                                 uint32
	DescriptionAt, DescriptionSize              uint32
	KeysAt, KeysSize                            uint32
	_                                           [2]uint64
}

type ktxLevel struct{ At, Size, FullSize uint64 }

// The ways in which a level is compressed as a whole.
const (
	ktxPlain = iota
	ktxBasis
	ktxZstandard
	ktxZlib
)

func readKTX2(data []byte) (*Picture, error) {
	if !bytes.HasPrefix(data, []byte(ktxMagic)) {
		return nil, errors.New("this is no KTX2 file")
	}
	h, index := ktxHeader{}, bytes.NewReader(data)
	if err := binary.Read(index, binary.LittleEndian, &h); err != nil {
		return nil, err
	}
	s, err := h.storage()
	if err != nil {
		return nil, err
	}
	p, err := NewPicture(engine.Extent{
		Width: int(h.Width), Height: int(h.Height), Depth: int(h.Depth),
		Layers: int(max(h.Layers, 1)) * int(min(h.Faces, cubeFaces)), Levels: int(h.Levels),
	}, 0, ir.F32)
	if err != nil {
		return nil, err
	}
	s.describe(p)
	p.IsCube = h.Faces == cubeFaces
	for level := range p.Extent.Levels {
		e := p.Extent.Level(level)
		texels, err := h.level(index, s.size(e.Width, e.Height)*e.Depth*e.Layers)
		for layer := 0; layer < e.Layers && err == nil; layer++ {
			texels, err = s.readLayer(p, level, layer, texels)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (h *ktxHeader) storage() (*storage, error) {
	const firstETC, firstASTC, lastASTC = 147, 157, 184
	switch s := findStorage(func(s storage) bool { return s.vulkan == h.Format }); {
	case h.Format == 0 || h.Compression == ktxBasis:
		return nil, unsupported("KTX2's Basis Universal formats, ETC1S and UASTC; transcode it to BC7 or RGBA")
	case h.Compression == ktxZstandard: // its library would add a twentieth to the time of every compile
		return nil, unsupported("KTX2's Zstandard supercompression; save it with zlib, or with none")
	case h.Compression > ktxZlib:
		return nil, unsupported("KTX2's supercompression scheme %d", h.Compression)
	case s != nil:
		return s, nil
	case firstETC <= h.Format && h.Format < firstASTC:
		return nil, unsupported("KTX2's ETC2 and EAC formats")
	case firstASTC <= h.Format && h.Format <= lastASTC:
		return nil, unsupported("KTX2's ASTC formats")
	}
	return nil, unsupported("the KTX2 format with the Vulkan number %d", h.Format)
}

// level reads the next entry of the index, and returns the bytes of that level.
func (h *ktxHeader) level(file *bytes.Reader, size int) ([]byte, error) {
	var l ktxLevel
	if err := binary.Read(file, binary.LittleEndian, &l); err != nil {
		return nil, err
	}
	stored, err := io.ReadAll(io.NewSectionReader(file, int64(l.At), int64(l.Size)))
	if err != nil || h.Compression == ktxPlain {
		return stored, err
	}
	return inflate(stored, size)
}

func writeKTX2(p *Picture) ([]byte, error) {
	e, description := p.Extent, p.ktxDescription()
	// The format has a zero for an axis that the texture lacks.
	ifSeveral := func(n int) uint32 { return uint32(n) * uint32(ir.FromBool(n > 1)) }
	h := ktxHeader{
		Magic:  [len(ktxMagic)]byte([]byte(ktxMagic)),
		Format: p.exactStorage().vulkan, ChannelSize: uint32(p.Scalar.Size()),
		Width: uint32(e.Width), Height: uint32(e.Height), Depth: ifSeveral(e.Depth), Faces: 1, Levels: uint32(e.Levels),
	}
	if p.IsCube {
		h.Faces = cubeFaces
	}
	levels := make([]ktxLevel, e.Levels)
	h.Layers = ifSeveral(e.Layers / int(h.Faces))
	h.DescriptionAt, h.DescriptionSize = uint32(binary.Size(h)+binary.Size(levels)), uint32(binary.Size(description))

	// The smallest level comes first, at a multiple of a texel's size.
	texelSize := p.Channels * p.Scalar.Size()
	file := make([]byte, (int(h.DescriptionAt+h.DescriptionSize)+texelSize-1)/texelSize*texelSize)
	for level := e.Levels - 1; level >= 0; level-- {
		texels := p.Texels[p.start(level, 0):p.start(level+1, 0)]
		size := uint64(len(texels) * texelSize)
		levels[level] = ktxLevel{At: uint64(len(file)), Size: size, FullSize: size}
		file = p.appendExact(file, texels)
	}
	front := bytes.NewBuffer(file[:0])
	return file, errors.Join(
		binary.Write(front, binary.LittleEndian, h),
		binary.Write(front, binary.LittleEndian, levels),
		binary.Write(front, binary.LittleEndian, description))
}

// ktxDescription returns the Khronos data format descriptor of the exactStorage.
func (p *Picture) ktxDescription() []uint32 {
	const (
		version                 = 2
		linearRGB               = 0x01_01_01 // the transfer function, the primaries and the model
		isFloat, isSigned       = 0x80, 0x40
		alpha                   = 15
		blockSize, channelsSize = 24, 16
	)
	size := uint32(blockSize + channelsSize*p.Channels)
	words := []uint32{4 + size, 0, size<<16 | version, linearRGB, 0, uint32(4 * p.Channels), 0}
	kind, low, high := uint32(0), uint32(0), uint32(1)
	switch p.Scalar {
	case ir.F32:
		kind, low, high = isFloat|isSigned, math.Float32bits(-1), math.Float32bits(1)
	case ir.I32:
		kind, low = isSigned, math.MaxUint32
	}
	for c, channel := range []uint32{0, 1, 2, alpha}[:p.Channels] {
		words = append(words, (kind|channel)<<24|31<<16|uint32(32*c), 0, low, high)
	}
	return words
}
