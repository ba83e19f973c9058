package ir

import (
	"bytes"
	"math"
	"testing"
)

func TestFormatsAreFoundByIDAndByName(t *testing.T) {
	for id := range NumFormats {
		name := id.Format().Name
		if f := FormatNamed(name); name == "" || f.ID != id {
			t.Errorf("row %d has the name %q, which stands for %d", id, name, f.ID)
		}
	}
}

func TestEncodeRoundsAsAShaderDoes(t *testing.T) {
	for _, c := range []struct {
		format     FormatID
		give, want [4]float64
	}{
		{FormatRGBA8, [4]float64{-1, 0.5, 2, math.NaN()}, [4]float64{0, 128.0 / 255, 1, 0}},
		{FormatRG8Snorm, [4]float64{-3, 0.25}, [4]float64{-1, 32.0 / 127, 0, 1}},
		{FormatRGBA16F, [4]float64{1e9, -1.0009, math.Inf(1), 1e-9}, [4]float64{65504, -1, math.Inf(1), 0}},
		{FormatR11FG11FB10F, [4]float64{-1, 1.02, 1.02}, [4]float64{0, 1 + 1.0/64, 1, 1}},
		{FormatRGBA8I, [4]float64{-200, 200, -3, 0}, [4]float64{-128, 127, -3, 0}},
		{FormatRGB10A2UI, [4]float64{-1, 2000, 5, 4}, [4]float64{0, 1023, 5, 3}},
		{FormatRGBA32F, [4]float64{1, 2, 3, 4}, [4]float64{1, 2, 3, 4}},
		{FormatRGBA8SRGB, [4]float64{0, 0.5, 1, 0.2}, [4]float64{0, FromSRGB(188.0 / 255), 1, 0.2}},
	} {
		f := c.format.Format()
		data, again := make([]byte, f.Size()), make([]byte, f.Size())
		f.Encode(data, c.give)
		f.Encode(again, f.Decode(data))
		if got := f.Decode(data); got != c.want || !bytes.Equal(data, again) {
			t.Errorf("%s keeps %v as %v (% x, then % x), want %v", f.Name, c.give, got, data, again, c.want)
		}
	}
}
