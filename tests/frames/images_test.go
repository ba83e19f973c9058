package frames

import (
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// stores makes a frame that moves texels between images of random formats: from a multisampled texture, a typed
// buffer and an array with a gap, to a storage image and a typed buffer.
func (f *frame) stores() {
	const width, height = 8, 3
	f.isExact = true
	kind := pick(f, "float4", "float4", "uint4", "int4")
	formats := []string{"rgba8", "rg8", "rgba8-srgb", "rgba8_snorm", "r16", "rgba16f", "rg32f", "d32f"}
	low, high := 0.0, 1.0
	switch kind {
	case "uint4":
		formats, high = []string{"r8ui", "rgba8ui", "rg16ui", "r32ui", "rgba32ui"}, 25
	case "int4":
		formats, low, high = []string{"r8i", "rgba8i", "rg16i", "r32i", "rgba32i"}, -25, 25
	}
	add := func(name string, e engine.Extent, samples int) {
		format := pick(f, formats...)
		f.image(name, format, e, samples, func() float64 { return f.between(low, high) })
		tolerance := 0.012 // a step of the coarsest format
		if ir.FormatNamed(format).Encoding.IsInteger() {
			tolerance = 0
		}
		f.compare(name, tolerance)
	}
	flat, row := engine.Extent{Width: width, Height: height}, engine.Extent{Width: width}
	add("samples", engine.Extent{Width: width, Height: height, Layers: 2}, 4)
	add("maps[0]", flat, 1)
	add("maps[2]", flat, 1)
	add("given", row, 1)
	add("sums", flat, 1)
	add("taken", row, 1)
	f.steps = list{object{"file": f.shader("store.hlsl"), "flags": defines(object{"TEXEL": kind})}}
}
