package ir

import (
	"encoding/binary"
	"math"
)

// Channels returns how many channels the format has.
func (f Format) Channels() int {
	n := 0
	for _, width := range f.Widths {
		n += min(width, 1)
	}
	return n
}

// Scalar returns the narrowest type of 32 bits or more in which a shader sees all that a channel can hold.
func (f Format) Scalar() Scalar {
	whole := U32
	if f.Widths[0] > whole.Width() {
		whole = U64
	}
	switch f.Encoding {
	case UnsignedChannel:
		return whole
	case SignedChannel:
		return whole.Signed()
	}
	return F32
}

// Decode returns the channels of the texel that data starts with. A missing one is 0, and a missing
// alpha 1. Only an integer of more than 53 bits is rounded.
func (f Format) Decode(data []byte) [4]float64 {
	channels, at := [4]float64{3: 1}, 0
	for i, width := range f.Widths[:f.Channels()] {
		var word [8]byte
		copy(word[:], data[at/8:f.Size()])
		bits := binary.LittleEndian.Uint64(word[:]) >> (at % 8) & (1<<width - 1)
		channels[i] = f.Encoding.value(bits, width)
		if f.IsSRGB(i) {
			channels[i] = FromSRGB(channels[i])
		}
		at += width
	}
	return channels
}

// Encode writes a texel to the start of data, rounded as a shader's write is: a fraction to the nearest
// step, a float of under 32 bits towards zero, and any number into the channel's range.
func (f Format) Encode(data []byte, channels [4]float64) {
	var words [2]uint64
	at := 0
	for i, width := range f.Widths[:f.Channels()] {
		x := channels[i]
		if f.IsSRGB(i) {
			x = ToSRGB(x)
		}
		words[at/64] |= uint64(f.Encoding.bits(x, width)) & (1<<width - 1) << (at % 64)
		at += width
	}
	var texel [16]byte
	binary.LittleEndian.PutUint64(texel[:], words[0])
	binary.LittleEndian.PutUint64(texel[8:], words[1])
	copy(data, texel[:f.Size()])
}

// bits returns the channel that stands for x, and anything above its width.
func (e Encoding) bits(x float64, width int) Bits {
	switch {
	case e == FloatChannel && width == F32.Width():
		return F32.FromFloat(x)
	case e == FloatChannel && width == F16.Width():
		return halfTowardsZero(x)
	case e == FloatChannel:
		return halfTowardsZero(max(x, 0)) >> (F16.Width() - 1 - width)
	case math.IsNaN(x):
		return 0
	case e == UnsignedChannel:
		n, _ := Convert(F64, U64, F64.FromFloat(x))
		return min(n, 1<<width-1)
	case e == SignedChannel:
		n, _ := Convert(F64, I64, F64.FromFloat(x))
		return Bits(min(max(int64(n), -1<<(width-1)), 1<<(width-1)-1))
	}
	least, steps := 0.0, 1<<width-1
	if e == SnormChannel {
		least, steps = -1, steps/2
	}
	scaled := float32(min(max(x, least), 1)) * float32(steps)
	return Bits(int64(math.RoundToEven(float64(scaled))))
}

func halfTowardsZero(x float64) Bits {
	half := F16.FromFloat(x)
	if math.Abs(F16.Float(half)) > math.Abs(x) {
		half--
	}
	return half
}

// value returns what the bits of a channel stand for.
func (e Encoding) value(bits uint64, width int) float64 {
	signed := int64(bits) << (64 - width) >> (64 - width)
	switch {
	case e == UnsignedChannel:
		return float64(bits)
	case e == SignedChannel:
		return float64(signed)
	case e == UnormChannel:
		return float64(bits) / float64(uint64(1)<<width-1)
	case e == SnormChannel:
		return math.Max(float64(signed)/float64(uint64(1)<<(width-1)-1), -1)
	case width == F32.Width():
		return F32.Float(Bits(bits))
	case width == F16.Width():
		return F16.Float(Bits(bits))
	}
	return F16.Float(Bits(bits << (F16.Width() - 1 - width)))
}

// FromSRGB returns the linear value of a colour channel that is encoded as sRGB.
func FromSRGB(x float64) float64 {
	if x <= 0.04045 {
		return x / 12.92
	}
	return math.Pow((x+0.055)/1.055, 2.4)
}

// ToSRGB is the inverse of FromSRGB.
func ToSRGB(x float64) float64 {
	if x <= 0.0031308 {
		return x * 12.92
	}
	return 1.055*math.Pow(x, 1/2.4) - 0.055
}
