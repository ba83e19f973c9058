package frames

import (
	"math/bits"

	"github.com/slir-lang/slir/backends/engine"
)

// samples makes a frame that reads one random texture in several ways, each for a row of results.
func (f *frame) samples() {
	const ways, places = 6, 64
	side := func() int { return pick(f, 1, 2, 3, 4, 5, 7, 8, 16) }
	shape, e := pick(f, "1D", "2D", "2D", "2D", "2DArray", "3D", "Cube", "CubeArray"), engine.Extent{Width: side()}
	switch shape {
	case "2D":
		e.Height = side()
	case "2DArray":
		e.Height, e.Layers = side(), 3
	case "3D":
		e.Height, e.Depth = side(), side()
	case "Cube":
		e.Height, e.Layers = e.Width, 6
	case "CubeArray":
		e.Height, e.Layers = e.Width, 12
	}
	e.Levels = 1 + f.IntN(bits.Len(uint(max(e.Width, e.Height, e.Depth))))
	format := pick(f, "rgba8", "rg8", "rgba8-srgb", "rgba8_snorm", "r16", "rgba16f", "rg32f", "rgba32f", "rgb10_a2",
		"r11f_g11f_b10f", "d32f")
	f.image("picture", format, e, 1, func() float64 { return f.between(0, 1) })

	filter := func() string { return pick(f, "linear", "nearest") }
	address := func(int) string { return pick(f, "repeat", "mirror", "mirror-once", "clamp", "border") }
	least := pick(f, 0, 0, -1, f.between(0, 2))
	state := object{
		"mag": filter(), "min": filter(), "mip": filter(), "address": times(3, address),
		"border":  pick(f, []float64{0, 0, 0, 0}, []float64{1, 1, 1, 1}, f.vector(4, 0, 1)),
		"compare": pick(f, comparisons[:]...),
		"lod":     list{least, least + pick(f, 1000, 1000, f.between(0, 2))}, "bias": pick(f, 0, f.between(-1, 1)),
	}
	f.samplers["plain"], f.samplers["comparing"] = state, state

	f.images["colors"] = object{"format": "rgba32f", "size": list{places, ways}}
	f.compare("colors", 0.012) // devices have 8 bits for the weights of a filter
	f.steps = list{object{
		"file": f.shader("sample.hlsl"), "flags": defines(object{"SHAPE_" + shape: true, "COMPARES": format == "d32f"}),
		"bind": object{
			"nudge": f.nudge, "places": times(places, func(int) []float64 { return f.vector(4, -1.7, 2.7) }),
			"levels": f.vector(places, -1, 4),
		},
	}}
	if format != "d32f" || shape == "3D" {
		delete(f.samplers, "comparing")
	}
}
