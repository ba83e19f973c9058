package ir

import (
	"slices"
	"strings"
)

// A Format says how an image stores its texels.
type Format struct {
	ID       FormatID
	Name     string // as in GLSL
	Encoding Encoding
	Widths   [4]int // the bits of each channel, from the lowest; 0 for one that it lacks
}

// An Encoding says what the bits of a channel mean.
type Encoding uint8

// The encodings.
const (
	FloatChannel    Encoding = iota // one of 10 or 11 bits is a half with no sign and a shorter fraction
	SignedChannel                   // an integer
	UnsignedChannel                 // likewise
	UnormChannel                    // from 0 to 1, in equal steps
	SnormChannel                    // from -1 to 1, likewise
)

// A FormatID numbers a format. A back end indexes its own spellings by it.
type FormatID uint8

// The formats.
const (
	FormatR32F FormatID = iota
	FormatRG32F
	FormatRGBA32F
	FormatR16F
	FormatRG16F
	FormatRGBA16F
	FormatR11FG11FB10F
	FormatR32I
	FormatRG32I
	FormatRGBA32I
	FormatR8I
	FormatRG8I
	FormatRGBA8I
	FormatR16I
	FormatRG16I
	FormatRGBA16I
	FormatR64I
	FormatR32UI
	FormatRG32UI
	FormatRGBA32UI
	FormatR8UI
	FormatRG8UI
	FormatRGBA8UI
	FormatRGB10A2UI
	FormatR16UI
	FormatRG16UI
	FormatRGBA16UI
	FormatR64UI
	FormatR8
	FormatRG8
	FormatRGBA8
	FormatRGB10A2
	FormatR16
	FormatRG16
	FormatRGBA16
	FormatR8Snorm
	FormatRG8Snorm
	FormatRGBA8Snorm
	FormatR16Snorm
	FormatRG16Snorm
	FormatRGBA16Snorm
	FormatRGBA8SRGB // from here on, only a host can give them
	FormatD32F
	NumFormats
)

// Format returns what the format's texel is.
func (id FormatID) Format() Format { return formats[id] }

// formats is in the order of the IDs. Within an encoding, that runs from the narrowest up, but has 32
// bits first, so that FindFormat prefers those.
var formats = [NumFormats]Format{
	{FormatR32F, "r32f", FloatChannel, [4]int{32}},
	{FormatRG32F, "rg32f", FloatChannel, [4]int{32, 32}},
	{FormatRGBA32F, "rgba32f", FloatChannel, [4]int{32, 32, 32, 32}},
	{FormatR16F, "r16f", FloatChannel, [4]int{16}},
	{FormatRG16F, "rg16f", FloatChannel, [4]int{16, 16}},
	{FormatRGBA16F, "rgba16f", FloatChannel, [4]int{16, 16, 16, 16}},
	{FormatR11FG11FB10F, "r11f_g11f_b10f", FloatChannel, [4]int{11, 11, 10}},

	{FormatR32I, "r32i", SignedChannel, [4]int{32}},
	{FormatRG32I, "rg32i", SignedChannel, [4]int{32, 32}},
	{FormatRGBA32I, "rgba32i", SignedChannel, [4]int{32, 32, 32, 32}},
	{FormatR8I, "r8i", SignedChannel, [4]int{8}},
	{FormatRG8I, "rg8i", SignedChannel, [4]int{8, 8}},
	{FormatRGBA8I, "rgba8i", SignedChannel, [4]int{8, 8, 8, 8}},
	{FormatR16I, "r16i", SignedChannel, [4]int{16}},
	{FormatRG16I, "rg16i", SignedChannel, [4]int{16, 16}},
	{FormatRGBA16I, "rgba16i", SignedChannel, [4]int{16, 16, 16, 16}},
	{FormatR64I, "r64i", SignedChannel, [4]int{64}},

	{FormatR32UI, "r32ui", UnsignedChannel, [4]int{32}},
	{FormatRG32UI, "rg32ui", UnsignedChannel, [4]int{32, 32}},
	{FormatRGBA32UI, "rgba32ui", UnsignedChannel, [4]int{32, 32, 32, 32}},
	{FormatR8UI, "r8ui", UnsignedChannel, [4]int{8}},
	{FormatRG8UI, "rg8ui", UnsignedChannel, [4]int{8, 8}},
	{FormatRGBA8UI, "rgba8ui", UnsignedChannel, [4]int{8, 8, 8, 8}},
	{FormatRGB10A2UI, "rgb10_a2ui", UnsignedChannel, [4]int{10, 10, 10, 2}},
	{FormatR16UI, "r16ui", UnsignedChannel, [4]int{16}},
	{FormatRG16UI, "rg16ui", UnsignedChannel, [4]int{16, 16}},
	{FormatRGBA16UI, "rgba16ui", UnsignedChannel, [4]int{16, 16, 16, 16}},
	{FormatR64UI, "r64ui", UnsignedChannel, [4]int{64}},

	{FormatR8, "r8", UnormChannel, [4]int{8}},
	{FormatRG8, "rg8", UnormChannel, [4]int{8, 8}},
	{FormatRGBA8, "rgba8", UnormChannel, [4]int{8, 8, 8, 8}},
	{FormatRGB10A2, "rgb10_a2", UnormChannel, [4]int{10, 10, 10, 2}},
	{FormatR16, "r16", UnormChannel, [4]int{16}},
	{FormatRG16, "rg16", UnormChannel, [4]int{16, 16}},
	{FormatRGBA16, "rgba16", UnormChannel, [4]int{16, 16, 16, 16}},

	{FormatR8Snorm, "r8_snorm", SnormChannel, [4]int{8}},
	{FormatRG8Snorm, "rg8_snorm", SnormChannel, [4]int{8, 8}},
	{FormatRGBA8Snorm, "rgba8_snorm", SnormChannel, [4]int{8, 8, 8, 8}},
	{FormatR16Snorm, "r16_snorm", SnormChannel, [4]int{16}},
	{FormatRG16Snorm, "rg16_snorm", SnormChannel, [4]int{16, 16}},
	{FormatRGBA16Snorm, "rgba16_snorm", SnormChannel, [4]int{16, 16, 16, 16}},

	{FormatRGBA8SRGB, "rgba8-srgb", UnormChannel, [4]int{8, 8, 8, 8}},
	{FormatD32F, "d32f", FloatChannel, [4]int{32}},
}

// IsDeclarable reports whether a shader can give an image the format.
func (f Format) IsDeclarable() bool { return f.ID < FormatRGBA8SRGB }

// IsSRGB reports whether a channel is stored on the curve of sRGB. Alpha never is.
func (f Format) IsSRGB(channel int) bool { return f.ID == FormatRGBA8SRGB && channel < 3 }

// FindFormat returns the first format that matches, or nil.
func FindFormat(matches func(Format) bool) *Format {
	if i := slices.IndexFunc(formats[:], matches); i >= 0 {
		return &formats[i]
	}
	return nil
}

// FormatNamed returns the format with this name, or nil.
func FormatNamed(name string) *Format {
	return FindFormat(func(f Format) bool { return f.Name == name })
}

// FormatFor returns the format that holds so many channels of a scalar just as they are, or nil.
func FormatFor(s Scalar, channels int) *Format {
	var widths [4]int
	for i := range channels {
		widths[i] = s.Width()
	}
	return FindFormat(func(f Format) bool { return f.Encoding == EncodingOf(s) && f.Widths == widths })
}

// EncodingOf returns the encoding that stores a scalar as it is.
func EncodingOf(s Scalar) Encoding {
	switch {
	case s.IsFloat():
		return FloatChannel
	case s.IsSigned():
		return SignedChannel
	}
	return UnsignedChannel
}

// IsInteger reports whether a shader sees such channels as integers.
func (e Encoding) IsInteger() bool { return e == SignedChannel || e == UnsignedChannel }

// IsNormalized reports whether such channels hold fractions, in equal steps.
func (e Encoding) IsNormalized() bool { return e == UnormChannel || e == SnormChannel }

// Size returns the bytes of a texel.
func (f Format) Size() int { return (f.Widths[0] + f.Widths[1] + f.Widths[2] + f.Widths[3]) / 8 }

// Holds reports whether the format loses nothing of such a texel.
func (f Format) Holds(texel *Type) bool {
	isWideEnough := f.Widths[texel.Lanes()-1] >= texel.Scalar.Width()
	return f.Encoding.IsInteger() == texel.Scalar.IsInteger() && !f.Encoding.IsNormalized() && isWideEnough
}

// CompactName returns the name of f as dxc spells it, with no underscores.
func (f Format) CompactName() string {
	if f.ID == FormatR11FG11FB10F {
		return "r11g11b10f"
	}
	return strings.ReplaceAll(f.Name, "_", "")
}
