package vulkan

import (
	"encoding/binary"
	"math"

	"github.com/slir-lang/slir/ir"
)

// A format is how the device stores a texel. The host keeps texels in the shader's own type.
type format struct {
	ir.Format
	id uint32 // VkFormat
}

var formatIDs = map[string]uint32{
	"r32f": 100, "rg32f": 103, "rgba32f": 109,
	"r32i": 99, "rg32i": 102, "rgba32i": 108,
	"r32ui": 98, "rg32ui": 101, "rgba32ui": 107,
	"r64i": 111, "r64ui": 110,
	"r16f": 76, "rg16f": 83, "rgba16f": 97,
	"r16i": 75, "rg16i": 82, "rgba16i": 96,
	"r16ui": 74, "rg16ui": 81, "rgba16ui": 95,
	"r16": 70, "rg16": 77, "rgba16": 91,
	"r16_snorm": 71, "rg16_snorm": 78, "rgba16_snorm": 92,
	"r8i": 14, "rg8i": 21, "rgba8i": 42,
	"r8ui": 13, "rg8ui": 20, "rgba8ui": 41,
	"r8": 9, "rg8": 16, "rgba8": 37,
	"r8_snorm": 10, "rg8_snorm": 17, "rgba8_snorm": 38,
	"rgb10_a2": 64, "rgb10_a2ui": 68, "r11f_g11f_b10f": 122,
}

var (
	depthFormat = format{*ir.FormatNamed("r32f"), 126}
	// The formats of several 64-bit channels have no name in SPIR-V.
	wideFormats = map[ir.Scalar]uint32{ir.I64: 120, ir.U64: 119}
)

// formatOf returns the format that a storage image declares, or else the first that loses nothing.
func formatOf(t *ir.Type) format {
	f, s := ir.FormatNamed(t.Resource.Format), t.Elem.Scalar
	if f == nil || !t.Resource.Writable {
		f = ir.FindFormat(func(f ir.Format) bool { return f.Encoding == ir.EncodingOf(s) && f.Holds(t.Elem) })
	}
	if f == nil {
		return format{ir.Format{Encoding: ir.EncodingOf(s), Widths: [4]int{64, 64, 64, 64}}, wideFormats[s]}
	}
	return format{*f, formatIDs[f.Name]}
}

// isHosts reports whether the format stores a texel as the host does.
func (f format) isHosts(texel *ir.Type) bool {
	return f.Size() == texel.Size() && f.Widths[0] == texel.Scalar.Width() && f.Holds(texel)
}

// encode returns n texels in the format. Those that data lacks are zero.
func (f format) encode(data []byte, texel *ir.Type, n int) []byte {
	if f.isHosts(texel) {
		return resized(data, n*f.Size())
	}
	out := make([]byte, n*f.Size())
	f.eachChannel(min(n, len(data)/texel.Size()), texel, func(host, device, width int) {
		putBits(out, device, width, encodeChannel(f.Encoding, texel.Scalar, getBits(data, host, texel.Scalar.Width()), width))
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
		putBits(data, host, texel.Scalar.Width(), decodeChannel(f.Encoding, texel.Scalar, getBits(encoded, device, width), width))
	})
}

// eachChannel gives the place, in bits, of each channel of n texels that both sides have.
func (f format) eachChannel(n int, texel *ir.Type, visit func(host, device, width int)) {
	for i := range n {
		device := 8 * i * f.Size()
		for c, width := range f.Widths[:texel.Lanes()] {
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

func encodeChannel(e ir.Encoding, s ir.Scalar, x ir.Bits, width int) ir.Bits {
	if e.IsInteger() {
		x, _ = ir.Convert(s, ir.I64, x)
		return x
	}
	x, _ = ir.Convert(s, ir.F64, x)
	switch f := ir.F64.Float(x); {
	case e == ir.FloatChannel && width == 32:
		return ir.F32.FromFloat(f)
	case e == ir.FloatChannel && width == 16:
		return ir.F16.FromFloat(f)
	case e == ir.FloatChannel:
		return ir.F16.FromFloat(max(f, 0)) >> (unsignedHalfBits - width)
	case f != f:
		return 0
	case e == ir.UnormChannel:
		return ir.Bits(math.Round(min(max(f, 0), 1) * float64(ones(width))))
	default:
		return ir.I64.FromInt(int64(math.Round(min(max(f, -1), 1) * float64(ones(width-1)))))
	}
}

func decodeChannel(e ir.Encoding, s ir.Scalar, x ir.Bits, width int) ir.Bits {
	from, extended := ir.F64, int64(x<<(64-width))>>(64-width)
	switch {
	case e == ir.UnsignedChannel:
		from = ir.U64
	case e == ir.SignedChannel:
		from, x = ir.I64, ir.Bits(extended)
	case e == ir.UnormChannel:
		x = from.FromFloat(float64(x) / float64(ones(width)))
	case e == ir.SnormChannel:
		x = from.FromFloat(max(float64(extended)/float64(ones(width-1)), -1))
	case width == 32:
		from = ir.F32
	default:
		from, x = ir.F16, x<<max(unsignedHalfBits-width, 0)
	}
	x, _ = ir.Convert(from, s, x)
	return x
}
