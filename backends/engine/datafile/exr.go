package datafile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// Go's one complete library for OpenEXR fills tables whenever a program starts, which would cost every
// compile a tenth of its time.

const exrMagic = "\x76\x2F\x31\x01"

// The flags that follow the version.
const (
	exrTiled     = 1 << 9
	exrDeep      = 1 << 11
	exrMultipart = 1 << 12
)

// exrScalars lists the types of channels by their numbers.
var exrScalars = [...]ir.Scalar{ir.U32, ir.F16, ir.F32}

// An exrHeader holds the attributes that say where the pixels are.
type exrHeader struct {
	channels      []exrChannel
	compression   uint8
	data, display exrBox
	tile          struct{ Width, Height uint32 } // zero in a file of rows
}

type exrChannel struct {
	name   string
	scalar ir.Scalar
}

// exrChannelInfo follows a channel's name in the file.
type exrChannelInfo struct{ Type, IsLinear, StepX, StepY uint32 }

// An exrBox includes its last row and column.
type exrBox struct{ Left, Top, Right, Bottom int32 }

var errDamagedEXR = errors.New("this OpenEXR file is damaged")

func readEXR(data []byte) (*Picture, error) {
	r := bytes.NewBuffer(data)
	h, err := readEXRHeader(r)
	if err != nil {
		return nil, err
	}
	targets, scalar, err := h.targets()
	if err != nil {
		return nil, err
	}
	width, height := int(h.data.Right)-int(h.data.Left)+1, int(h.data.Bottom)-int(h.data.Top)+1
	p, err := NewPicture(engine.Extent{Width: width, Height: height}, slices.Max(targets)+1, scalar)
	if err != nil {
		return nil, err
	}
	for i := range p.Texels {
		p.Set(i, [4]float64{3: 1})
	}
	// The table of chunks has those of the first level first, by row.
	across, down, label := width, exrCompressions[h.compression].rows, 4
	if h.tile.Width != 0 {
		across, down, label = int(h.tile.Width), int(h.tile.Height), 16
	}
	for y := 0; y < height; y += down {
		for x := 0; x < width; x += across {
			stored, err := exrChunk(data, r.Next(8), label)
			if err != nil {
				return nil, err
			}
			b := exrBlock{h.channels, min(across, width-x), min(down, height-y)}
			pixels, err := b.expand(h.compression, stored)
			if err != nil {
				return nil, err
			}
			b.place(p, y*width+x, targets, pixels)
		}
	}
	return p, nil
}

// exrChunk returns the bytes of the chunk at an offset, which come after its label and its size.
func exrChunk(file, offset []byte, label int) ([]byte, error) {
	if len(offset) < 8 {
		return nil, io.ErrUnexpectedEOF
	}
	r := bytes.NewBuffer(file[min(binary.LittleEndian.Uint64(offset), uint64(len(file))):])
	r.Next(label)
	return readSized(r)
}

// readSized reads a size, and then so many bytes.
func readSized(r *bytes.Buffer) ([]byte, error) {
	var size uint32
	if binary.Read(r, binary.LittleEndian, &size) != nil || int64(size) > int64(r.Len()) {
		return nil, io.ErrUnexpectedEOF
	}
	return r.Next(int(size)), nil
}

func readName(r *bytes.Buffer) string {
	name, _ := r.ReadString(0)
	return strings.TrimSuffix(name, "\x00")
}

func readEXRHeader(r *bytes.Buffer) (*exrHeader, error) {
	var flags uint32
	switch {
	case string(r.Next(len(exrMagic))) != exrMagic || binary.Read(r, binary.LittleEndian, &flags) != nil:
		return nil, errors.New("this is no OpenEXR file")
	case flags&exrDeep != 0:
		return nil, unsupported("OpenEXR's deep images")
	case flags&exrMultipart != 0:
		return nil, unsupported("an OpenEXR file with several parts")
	}
	h := &exrHeader{}
	for name := readName(r); name != ""; name = readName(r) {
		readName(r) // its type
		value, err := readSized(r)
		if err == nil {
			err = h.set(name, bytes.NewBuffer(value))
		}
		if err != nil {
			return nil, err
		}
	}
	switch hasTiles := h.tile.Width != 0 && h.tile.Height != 0; {
	case h.data != h.display:
		return nil, unsupported("an OpenEXR file whose data window is not its display window")
	case int(h.compression) >= len(exrCompressions):
		return nil, unsupported("OpenEXR's B44, DWA and HTJ2K compressions; save it with ZIP or PIZ")
	case hasTiles != (flags&exrTiled != 0) || h.data.Bottom < h.data.Top:
		return nil, errDamagedEXR
	case !hasTiles:
		h.tile.Width = 0
	}
	return h, nil
}

func (h *exrHeader) set(attribute string, value *bytes.Buffer) error {
	switch attribute {
	case "compression":
		return binary.Read(value, binary.LittleEndian, &h.compression)
	case "dataWindow":
		return binary.Read(value, binary.LittleEndian, &h.data)
	case "displayWindow":
		return binary.Read(value, binary.LittleEndian, &h.display)
	case "tiles":
		return binary.Read(value, binary.LittleEndian, &h.tile)
	case "channels":
		return h.setChannels(value)
	}
	return nil
}

func (h *exrHeader) setChannels(list *bytes.Buffer) error {
	for name := readName(list); name != ""; name = readName(list) {
		var info exrChannelInfo
		if binary.Read(list, binary.LittleEndian, &info) != nil || int(info.Type) >= len(exrScalars) {
			return errDamagedEXR
		}
		if info.StepX != 1 || info.StepY != 1 {
			return unsupported("OpenEXR's subsampled channels, such as %s", name)
		}
		h.channels = append(h.channels, exrChannel{name, exrScalars[info.Type]})
	}
	return nil
}

var exrColors = [...]string{"R", "G", "B", "A"}

// targets returns the channel of a texel that each of the file's goes to, or -1. A lone one is red.
func (h *exrHeader) targets() (targets []int, s ir.Scalar, err error) {
	var names []string
	s = ir.U32
	for _, c := range h.channels {
		target := slices.Index(exrColors[:], c.name)
		if len(h.channels) == 1 {
			target = 0
		}
		if target >= 0 && c.scalar.IsFloat() {
			s = ir.F32
		}
		targets, names = append(targets, target), append(names, c.name)
	}
	if !slices.Contains(targets, 0) {
		return nil, s, unsupported("an OpenEXR file with no channel R; it has %q", names)
	}
	return targets, s, nil
}

// An exrBlock is the shape of a chunk. Its bytes are by row, then channel, then pixel.
type exrBlock struct {
	channels      []exrChannel
	width, height int
}

func (b exrBlock) size() int {
	pixel := 0
	for _, c := range b.channels {
		pixel += c.scalar.Size()
	}
	return pixel * b.width * b.height
}

// place copies a block's pixels into p, with its corner at texel first.
func (b exrBlock) place(p *Picture, first int, targets []int, pixels []byte) {
	for y := range b.height {
		row := p.Texels[first+y*p.Extent.Width:][:b.width]
		for i, c := range b.channels {
			size := c.scalar.Size()
			for x := 0; x < b.width && targets[i] >= 0; x++ {
				var word [4]byte
				copy(word[:], pixels[x*size:][:size])
				value, _ := ir.Convert(c.scalar, p.Scalar, ir.Bits(binary.LittleEndian.Uint32(word[:])))
				row[x][targets[i]] = uint32(value)
			}
			pixels = pixels[b.width*size:]
		}
	}
}
