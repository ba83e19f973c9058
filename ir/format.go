package ir

import "slices"

// A Format says how an image stores its texels.
type Format struct {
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

// formats lists those of one encoding from the narrowest up, but has 32 bits first.
var formats = [...]Format{
	{"r32f", FloatChannel, [4]int{32}},
	{"rg32f", FloatChannel, [4]int{32, 32}},
	{"rgba32f", FloatChannel, [4]int{32, 32, 32, 32}},
	{"r16f", FloatChannel, [4]int{16}},
	{"rg16f", FloatChannel, [4]int{16, 16}},
	{"rgba16f", FloatChannel, [4]int{16, 16, 16, 16}},
	{"r11f_g11f_b10f", FloatChannel, [4]int{11, 11, 10}},

	{"r32i", SignedChannel, [4]int{32}},
	{"rg32i", SignedChannel, [4]int{32, 32}},
	{"rgba32i", SignedChannel, [4]int{32, 32, 32, 32}},
	{"r8i", SignedChannel, [4]int{8}},
	{"rg8i", SignedChannel, [4]int{8, 8}},
	{"rgba8i", SignedChannel, [4]int{8, 8, 8, 8}},
	{"r16i", SignedChannel, [4]int{16}},
	{"rg16i", SignedChannel, [4]int{16, 16}},
	{"rgba16i", SignedChannel, [4]int{16, 16, 16, 16}},
	{"r64i", SignedChannel, [4]int{64}},

	{"r32ui", UnsignedChannel, [4]int{32}},
	{"rg32ui", UnsignedChannel, [4]int{32, 32}},
	{"rgba32ui", UnsignedChannel, [4]int{32, 32, 32, 32}},
	{"r8ui", UnsignedChannel, [4]int{8}},
	{"rg8ui", UnsignedChannel, [4]int{8, 8}},
	{"rgba8ui", UnsignedChannel, [4]int{8, 8, 8, 8}},
	{"rgb10_a2ui", UnsignedChannel, [4]int{10, 10, 10, 2}},
	{"r16ui", UnsignedChannel, [4]int{16}},
	{"rg16ui", UnsignedChannel, [4]int{16, 16}},
	{"rgba16ui", UnsignedChannel, [4]int{16, 16, 16, 16}},
	{"r64ui", UnsignedChannel, [4]int{64}},

	{"r8", UnormChannel, [4]int{8}},
	{"rg8", UnormChannel, [4]int{8, 8}},
	{"rgba8", UnormChannel, [4]int{8, 8, 8, 8}},
	{"rgb10_a2", UnormChannel, [4]int{10, 10, 10, 2}},
	{"r16", UnormChannel, [4]int{16}},
	{"rg16", UnormChannel, [4]int{16, 16}},
	{"rgba16", UnormChannel, [4]int{16, 16, 16, 16}},

	{"r8_snorm", SnormChannel, [4]int{8}},
	{"rg8_snorm", SnormChannel, [4]int{8, 8}},
	{"rgba8_snorm", SnormChannel, [4]int{8, 8, 8, 8}},
	{"r16_snorm", SnormChannel, [4]int{16}},
	{"rg16_snorm", SnormChannel, [4]int{16, 16}},
	{"rgba16_snorm", SnormChannel, [4]int{16, 16, 16, 16}},
}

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

// Size returns the bytes of a texel.
func (f Format) Size() int { return (f.Widths[0] + f.Widths[1] + f.Widths[2] + f.Widths[3]) / 8 }

// Holds reports whether the format loses nothing of such a texel.
func (f Format) Holds(texel *Type) bool {
	return f.Encoding.IsInteger() == texel.Scalar.IsInteger() && f.Encoding != UnormChannel && f.Encoding != SnormChannel &&
		f.Widths[texel.Lanes()-1] >= texel.Scalar.Width()
}
