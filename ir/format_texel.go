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

// Decode returns the channels of the texel that data starts with. A missing one is 0, and a missing
// alpha 1. Only an integer of more than 53 bits is rounded.
func (f Format) Decode(data []byte) [4]float64 {
	channels, at := [4]float64{3: 1}, 0
	for i, width := range f.Widths[:f.Channels()] {
		var word [8]byte
		copy(word[:], data[at/8:f.Size()])
		bits := binary.LittleEndian.Uint64(word[:]) >> (at % 8) & (1<<width - 1)
		channels[i] = f.Encoding.value(bits, width)
		at += width
	}
	return channels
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
