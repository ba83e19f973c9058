package vulkan

import (
	"encoding/binary"
	"math"

	"github.com/slir-lang/slir/ir"
)

// A format is how the device stores a texel. The host keeps texels in the shader's own type.
type format struct {
	name     string // as in GLSL
	id       uint32 // VkFormat
	encoding encoding
	widths   [4]int // the bits of each channel, from the lowest
}

type encoding uint8

const (
	float encoding = iota
	signed
	unsigned
	unorm
	snorm
)

var depthFormat = format{id: 126, widths: [4]int{32}}

var formats = [...]format{
	{"r32f", 100, float, [4]int{32}}, {"rg32f", 103, float, [4]int{32, 32}}, {"rgba32f", 109, float, [4]int{32, 32, 32, 32}},
	{"r32i", 99, signed, [4]int{32}}, {"rg32i", 102, signed, [4]int{32, 32}}, {"rgba32i", 108, signed, [4]int{32, 32, 32, 32}},
	{"r32ui", 98, unsigned, [4]int{32}}, {"rg32ui", 101, unsigned, [4]int{32, 32}}, {"rgba32ui", 107, unsigned, [4]int{32, 32, 32, 32}},
	{"r64i", 111, signed, [4]int{64}}, {"rg64i", 114, signed, [4]int{64, 64}}, {"rgba64i", 120, signed, [4]int{64, 64, 64, 64}},
	{"r64ui", 110, unsigned, [4]int{64}}, {"rg64ui", 113, unsigned, [4]int{64, 64}}, {"rgba64ui", 119, unsigned, [4]int{64, 64, 64, 64}},
	{"r16f", 76, float, [4]int{16}}, {"rg16f", 83, float, [4]int{16, 16}}, {"rgba16f", 97, float, [4]int{16, 16, 16, 16}},
	{"r16i", 75, signed, [4]int{16}}, {"rg16i", 82, signed, [4]int{16, 16}}, {"rgba16i", 96, signed, [4]int{16, 16, 16, 16}},
	{"r16ui", 74, unsigned, [4]int{16}}, {"rg16ui", 81, unsigned, [4]int{16, 16}}, {"rgba16ui", 95, unsigned, [4]int{16, 16, 16, 16}},
	{"r16", 70, unorm, [4]int{16}}, {"rg16", 77, unorm, [4]int{16, 16}}, {"rgba16", 91, unorm, [4]int{16, 16, 16, 16}},
	{"r16_snorm", 71, snorm, [4]int{16}}, {"rg16_snorm", 78, snorm, [4]int{16, 16}}, {"rgba16_snorm", 92, snorm, [4]int{16, 16, 16, 16}},
	{"r8i", 14, signed, [4]int{8}}, {"rg8i", 21, signed, [4]int{8, 8}}, {"rgba8i", 42, signed, [4]int{8, 8, 8, 8}},
	{"r8ui", 13, unsigned, [4]int{8}}, {"rg8ui", 20, unsigned, [4]int{8, 8}}, {"rgba8ui", 41, unsigned, [4]int{8, 8, 8, 8}},
	{"r8", 9, unorm, [4]int{8}}, {"rg8", 16, unorm, [4]int{8, 8}}, {"rgba8", 37, unorm, [4]int{8, 8, 8, 8}},
	{"r8_snorm", 10, snorm, [4]int{8}}, {"rg8_snorm", 17, snorm, [4]int{8, 8}}, {"rgba8_snorm", 38, snorm, [4]int{8, 8, 8, 8}},
	{"rgb10_a2", 64, unorm, [4]int{10, 10, 10, 2}}, {"rgb10_a2ui", 68, unsigned, [4]int{10, 10, 10, 2}},
	{"r11f_g11f_b10f", 122, float, [4]int{11, 11, 10}},
}

// formatOf returns the format that a storage image declares, or else the first that loses nothing.
func formatOf(t *ir.Type) format {
	s, wanted := t.Elem.Scalar, unsigned
	if s.IsFloat() {
		wanted = float
	} else if s.IsSigned() {
		wanted = signed
	}
	var exact format
	for _, f := range formats {
		if t.Resource.Writable && f.name == t.Resource.Format {
			return f
		}
		if exact.id == 0 && f.encoding == wanted && f.widths[t.Elem.Lanes()-1] >= s.Width() {
			exact = f
		}
	}
	return exact
}

func (f format) size() int { return (f.widths[0] + f.widths[1] + f.widths[2] + f.widths[3]) / 8 }

// isHosts reports whether the format stores a texel as the host does.
func (f format) isHosts(texel *ir.Type) bool {
	return f.size() == texel.Size() && f.widths[0] == texel.Scalar.Width() && f.encoding < unorm && (f.encoding == float) == texel.Scalar.IsFloat()
}

// encode returns n texels in the format. Those that data lacks are zero.
func (f format) encode(data []byte, texel *ir.Type, n int) []byte {
	if f.isHosts(texel) {
		return resized(data, n*f.size())
	}
	out := make([]byte, n*f.size())
	f.eachChannel(min(n, len(data)/texel.Size()), texel, func(host, device, width int) {
		putBits(out, device, width, f.encoding.encode(texel.Scalar, getBits(data, host, texel.Scalar.Width()), width))
	})
	return out
}

// decode fills data with the texels of the device.
func (f format) decode(data, encoded []byte, texel *ir.Type) {
	if f.isHosts(texel) {
		copy(data, encoded)
		return
	}
	f.eachChannel(len(data)/texel.Size(), texel, func(host, device, width int) {
		putBits(data, host, texel.Scalar.Width(), f.encoding.decode(texel.Scalar, getBits(encoded, device, width), width))
	})
}

// eachChannel gives the place, in bits, of each channel of n texels that both sides have.
func (f format) eachChannel(n int, texel *ir.Type, visit func(host, device, width int)) {
	for i := range n {
		device := 8 * i * f.size()
		for c, width := range f.widths[:texel.Lanes()] {
			if width != 0 {
				visit(8*i*texel.Size()+c*texel.Scalar.Width(), device, width)
			}
			device += width
		}
	}
}

func ones(width int) ir.Bits { return 1<<width - 1 }

func getBits(data []byte, at, width int) ir.Bits {
	var word [8]byte
	copy(word[:], data[at/8:])
	return ir.Bits(binary.LittleEndian.Uint64(word[:])) >> (at % 8) & ones(width)
}

func putBits(data []byte, at, width int, x ir.Bits) {
	var word [8]byte
	old := getBits(data, at&^7, 64)
	binary.LittleEndian.PutUint64(word[:], uint64(old&^(ones(width)<<(at%8))|x&ones(width)<<(at%8)))
	copy(data[at/8:], word[:])
}

// A float of 10 or 11 bits is a half with no sign, and a shorter fraction.
const unsignedHalfBits = 15

func (e encoding) encode(s ir.Scalar, x ir.Bits, width int) ir.Bits {
	if e == signed || e == unsigned {
		x, _ = ir.Convert(s, ir.I64, x)
		return x
	}
	x, _ = ir.Convert(s, ir.F64, x)
	switch f := ir.F64.Float(x); {
	case e == float && width == 32:
		return ir.F32.FromFloat(f)
	case e == float && width == 16:
		return ir.F16.FromFloat(f)
	case e == float:
		return ir.F16.FromFloat(max(f, 0)) >> (unsignedHalfBits - width)
	case f != f:
		return 0
	case e == unorm:
		return ir.Bits(math.Round(min(max(f, 0), 1) * float64(ones(width))))
	default:
		return ir.I64.FromInt(int64(math.Round(min(max(f, -1), 1) * float64(ones(width-1)))))
	}
}

func (e encoding) decode(s ir.Scalar, x ir.Bits, width int) ir.Bits {
	from, extended := ir.F64, int64(x<<(64-width))>>(64-width)
	switch {
	case e == unsigned:
		from = ir.U64
	case e == signed:
		from, x = ir.I64, ir.Bits(extended)
	case e == unorm:
		x = from.FromFloat(float64(x) / float64(ones(width)))
	case e == snorm:
		x = from.FromFloat(max(float64(extended)/float64(ones(width-1)), -1))
	case width == 32:
		from = ir.F32
	default:
		from, x = ir.F16, x<<max(unsignedHalfBits-width, 0)
	}
	x, _ = ir.Convert(from, s, x)
	return x
}
