package vulkan

import (
	"encoding/binary"
	"math"

	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// A format is how the device stores a texel. The host keeps texels in the shader's own type.
type format struct {
	ir.Format
	id uint32 // VkFormat
}

// vulkanFormats spells each format as a VkFormat.
var vulkanFormats = [ir.NumFormats]uint32{
	ir.FormatR32F:         vk.FormatR32Sfloat,
	ir.FormatRG32F:        vk.FormatR32G32Sfloat,
	ir.FormatRGBA32F:      vk.FormatR32G32B32A32Sfloat,
	ir.FormatR16F:         vk.FormatR16Sfloat,
	ir.FormatRG16F:        vk.FormatR16G16Sfloat,
	ir.FormatRGBA16F:      vk.FormatR16G16B16A16Sfloat,
	ir.FormatR11FG11FB10F: vk.FormatB10G11R11UfloatPack32,
	ir.FormatR32I:         vk.FormatR32Sint,
	ir.FormatRG32I:        vk.FormatR32G32Sint,
	ir.FormatRGBA32I:      vk.FormatR32G32B32A32Sint,
	ir.FormatR8I:          vk.FormatR8Sint,
	ir.FormatRG8I:         vk.FormatR8G8Sint,
	ir.FormatRGBA8I:       vk.FormatR8G8B8A8Sint,
	ir.FormatR16I:         vk.FormatR16Sint,
	ir.FormatRG16I:        vk.FormatR16G16Sint,
	ir.FormatRGBA16I:      vk.FormatR16G16B16A16Sint,
	ir.FormatR64I:         vk.FormatR64Sint,
	ir.FormatR32UI:        vk.FormatR32Uint,
	ir.FormatRG32UI:       vk.FormatR32G32Uint,
	ir.FormatRGBA32UI:     vk.FormatR32G32B32A32Uint,
	ir.FormatR8UI:         vk.FormatR8Uint,
	ir.FormatRG8UI:        vk.FormatR8G8Uint,
	ir.FormatRGBA8UI:      vk.FormatR8G8B8A8Uint,
	ir.FormatRGB10A2UI:    vk.FormatA2B10G10R10UintPack32,
	ir.FormatR16UI:        vk.FormatR16Uint,
	ir.FormatRG16UI:       vk.FormatR16G16Uint,
	ir.FormatRGBA16UI:     vk.FormatR16G16B16A16Uint,
	ir.FormatR64UI:        vk.FormatR64Uint,
	ir.FormatR8:           vk.FormatR8Unorm,
	ir.FormatRG8:          vk.FormatR8G8Unorm,
	ir.FormatRGBA8:        vk.FormatR8G8B8A8Unorm,
	ir.FormatRGB10A2:      vk.FormatA2B10G10R10UnormPack32,
	ir.FormatR16:          vk.FormatR16Unorm,
	ir.FormatRG16:         vk.FormatR16G16Unorm,
	ir.FormatRGBA16:       vk.FormatR16G16B16A16Unorm,
	ir.FormatR8Snorm:      vk.FormatR8Snorm,
	ir.FormatRG8Snorm:     vk.FormatR8G8Snorm,
	ir.FormatRGBA8Snorm:   vk.FormatR8G8B8A8Snorm,
	ir.FormatR16Snorm:     vk.FormatR16Snorm,
	ir.FormatRG16Snorm:    vk.FormatR16G16Snorm,
	ir.FormatRGBA16Snorm:  vk.FormatR16G16B16A16Snorm,
	ir.FormatRGBA8SRGB:    vk.FormatR8G8B8A8Srgb,
	ir.FormatD32F:         vk.FormatD32Sfloat,
}

// depthFormat is that of an image which is sampled with a comparison.
func depthFormat() format { return format{ir.FormatR32F.Format(), vk.FormatD32Sfloat} }

// wideFormat holds up to four channels of 64 bits. SPIR-V has no name for it, and so the IR has none.
func wideFormat(s ir.Scalar) format {
	f := format{Format: ir.Format{Encoding: ir.EncodingOf(s), Widths: [4]int{64, 64, 64, 64}}}
	f.id = vk.FormatR64G64B64A64Uint
	if s.IsSigned() {
		f.id = vk.FormatR64G64B64A64Sint
	}
	return f
}

// formatOf returns the format that a storage image declares, or else the first that loses nothing.
func formatOf(t *ir.Type) format {
	f, s := ir.FormatNamed(t.Resource.Format), t.Elem.Scalar
	if f == nil || !t.Resource.Writable {
		f = ir.FindFormat(func(f ir.Format) bool { return f.Encoding == ir.EncodingOf(s) && f.Holds(t.Elem) })
	}
	if f == nil {
		return wideFormat(s)
	}
	return format{*f, vulkanFormats[f.ID]}
}

// matchesHost reports whether the format stores a texel as the host does.
func (f format) matchesHost(texel *ir.Type) bool {
	return f.Size() == texel.Size() && f.Widths[0] == texel.Scalar.Width() && f.Holds(texel)
}

// encode returns n texels in the format. Those that data lacks are zero.
func (f format) encode(data []byte, texel *ir.Type, n int) []byte {
	if f.matchesHost(texel) {
		return resized(data, n*f.Size())
	}
	out := make([]byte, n*f.Size())
	f.eachChannel(min(n, len(data)/texel.Size()), texel, func(host, device, width int) {
		x := getBits(data, host, texel.Scalar.Width())
		putBits(out, device, width, encodeChannel(f.Encoding, texel.Scalar, x, width))
	})
	return out
}

// decode fills data with the texels of the device.
func (f format) decode(data, encoded []byte, texel *ir.Type) {
	if f.matchesHost(texel) {
		copy(data, encoded)
		return
	}
	f.eachChannel(len(data)/texel.Size(), texel, func(host, device, width int) {
		x := getBits(encoded, device, width)
		putBits(data, host, texel.Scalar.Width(), decodeChannel(f.Encoding, texel.Scalar, x, width))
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
