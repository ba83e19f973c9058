package frames

import (
	"fmt"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

var comparisons = [...]string{"never", "less", "equal", "less-equal", "greater", "not-equal", "greater-equal", "always"}

// A drawing is a frame of a few draws to the same images.
type drawing struct {
	*frame
	size    engine.Extent
	samples int
	targets []string
	macros  object // that all draws share
}

// draws makes a frame of draws. In an exact one, vertices lie on a grid inside the viewport, and the depth is
// the same all over a primitive, so that the rules for edges and for equal depths decide each pixel.
func (f *frame) draws() {
	d := &drawing{frame: f, samples: pick(f, 1, 1, 4), macros: object{}}
	d.size = engine.Extent{Width: 17 + f.IntN(60), Height: 17 + f.IntN(30), Layers: pick(f, 1, 1, 1, 3)}
	f.isExact = f.oneIn(2)
	blends := f.oneIn(2)
	for i := range pick(f, 1, 1, 2, 3) {
		d.addTarget(i, blends)
	}
	f.image("depth", "d32f", d.size, d.samples, func() float64 { return pick(f, 0, 0.25, 0.5, 0.75, 1, 1) })
	f.image("stencil", "r8ui", d.size, d.samples, func() float64 { return pick[float64](f, 0, 1, 2, 3, 90, 254, 255) })
	used := map[string]bool{}
	for range 1 + f.IntN(2) {
		step := d.step()
		if blends {
			step["blend"] = object{"color": d.equation(), "alpha": d.equation()}
		}
		for _, test := range [...]string{"depth", "stencil"} {
			used[test] = used[test] || step[test] != nil
		}
		f.steps = append(f.steps, step)
	}
	for _, r := range [...]result{{name: "depth", tolerance: 1e-4}, {name: "stencil"}} {
		if used[r.name] {
			f.compare(r.name, r.tolerance)
		} else {
			delete(f.images, r.name)
		}
	}
}

// targetFormats holds how far a channel may be off: a step or two of the format, or what interpolation differs by.
var targetFormats = [...]struct {
	name      string
	tolerance float64
}{
	{"rgba8", 1.1 / 255}, {"rgba8", 1.1 / 255}, {"rg8", 1.1 / 255}, {"rgba8-srgb", 0.01}, {"rgba8_snorm", 1.1 / 127},
	{"rgba16", 0.002}, {"rgba16f", 0.003}, {"rgba32f", 0.002}, {"rgba32f", 0.002}, {"r32f", 0.002},
	{"rgba8ui", 0}, {"rg16i", 0}, {"rgba32ui", 0},
}

func (d *drawing) addTarget(i int, blends bool) {
	name, format := fmt.Sprint("target", i), pick(d.frame, targetFormats[:]...)
	texel, most := "float4", 1.0
	switch ir.FormatNamed(format.name).Encoding {
	case ir.UnsignedChannel:
		texel, most = "uint4", 200
	case ir.SignedChannel:
		texel, most = "int4", 200
	}
	if blends {
		format.tolerance *= 4 // each layer of primitives rounds again
	}
	d.image(name, format.name, d.size, d.samples, func() float64 { return d.between(0, most) })
	d.compare(name, format.tolerance)
	d.targets, d.macros[fmt.Sprint("TARGET", i)] = append(d.targets, name), texel
}

func (d *drawing) equation() list {
	factor := func() string {
		if d.oneIn(4) {
			return pick(d.frame, "zero", "one")
		}
		return pick(d.frame, "", "one-minus-") + pick(d.frame, "src-", "dst-") + pick(d.frame, "color", "alpha")
	}
	return list{factor(), factor(), pick(d.frame, "add", "add", "subtract", "reverse-subtract", "min", "max")}
}

func (d *drawing) step() object {
	f := d.frame
	step := object{"targets": d.targets, "cull": pick(f, "none", "none", "back", "front"), "front": pick(f, "cw", "ccw")}
	macros := object{
		"SHOWN": f.IntN(6), "DISCARDS": f.oneIn(4), "WRITES_DEPTH": f.oneIn(6), "WRITES_COVERAGE": f.oneIn(8),
		"MODIFIER": pick(f, "linear", "linear", "noperspective", "nointerpolation", "centroid", "sample"),
		"CLIPS":    !f.isExact && f.oneIn(3), "CULLS": f.oneIn(6), "LAYERED": d.size.Layers > 1,
	}
	for name, value := range d.macros {
		macros[name] = value
	}
	viewport := d.viewport()
	step["viewport"] = list{viewport[0] + f.nudge[0]/32, viewport[1] + f.nudge[1]/32, viewport[2], viewport[3]}
	stages := d.primitives(step, macros, viewport)
	d.tests(step)
	draw := object{}
	for _, stage := range append(stages, "fragment") {
		draw[stage] = object{"file": f.shader("draw.hlsl"), "entry": stage + "Main", "flags": defines(macros)}
	}
	step["draw"] = draw
	return step
}

// viewport returns one that may reach past the image. Sides that are powers of two keep a grid exact.
func (d *drawing) viewport() [4]float64 {
	f := d.frame
	if f.isExact {
		return [4]float64{float64(f.IntN(12) - 4), float64(f.IntN(12) - 4), pick[float64](f, 32, 64), 32}
	}
	if f.oneIn(2) {
		return [4]float64{0, 0, float64(d.size.Width), float64(d.size.Height)}
	}
	return [4]float64{f.between(-6, 6), f.between(-6, 6), f.between(16, 70), f.between(16, 50)}
}

func (d *drawing) tests(step object) {
	f := d.frame
	if f.oneIn(2) {
		compare := pick(f, "less", "less-equal", "greater", "greater-equal")
		if f.isExact {
			compare = pick(f, comparisons[:]...)
		}
		step["depth"] = object{"image": "depth", "compare": compare, "write": !f.oneIn(4)}
	}
	face := func() object {
		op := func() string {
			return pick(f, "keep", "zero", "replace", "increment", "decrement", "invert", "increment-wrap", "decrement-wrap")
		}
		return object{"compare": pick(f, comparisons[:]...), "fail": op(), "depth_fail": op(), "pass": op()}
	}
	if f.oneIn(3) {
		test := face()
		test["image"], test["back"], test["reference"] = "stencil", face(), pick(f, 0, 1, 2, 90, 255)
		test["read_mask"], test["write_mask"] = pick(f, 255, 255, 1, 0xF3), pick(f, 255, 255, 0x0F, 0xA6)
		step["stencil"] = test
	}
}

// positions returns n vertices in clip space.
func (d *drawing) positions(n int, viewport [4]float64) [][]float64 {
	f := d.frame
	grid, depth := pick[float64](f, 2, 2, 16, 256), pick(f, 0.25, 0.5, 0.75)
	onGrid := func(side float64) float64 { return math.Round(f.between(0.03, 0.97)*side*grid)/grid/side*2 - 1 }
	return times(n, func(int) []float64 {
		if f.isExact {
			w := pick(f, 0.5, 1, 2)
			return []float64{onGrid(viewport[2]) * w, onGrid(viewport[3]) * w, depth * w, w}
		}
		if f.oneIn(12) { // behind the eye
			return []float64{f.between(-1, 1), f.between(-1, 1), f.between(-2, -1), f.between(-1, -0.3)}
		}
		w := f.between(0.6, 2)
		return []float64{f.between(-1.3, 1.3) * w, f.between(-1.3, 1.3) * w, f.between(-0.2, 1.2) * w, w}
	})
}

// primitives gives a draw its vertices, and returns the stages before the fragment's.
func (d *drawing) primitives(step, macros object, viewport [4]float64) []string {
	f := d.frame
	const vertices = 12
	positions := d.positions(vertices, viewport)
	colors := times(vertices, func(int) []float64 { return f.vector(4, -0.1, 1.1) })
	stages := pick(f, []string{"vertex"}, []string{"vertex"}, []string{"vertex"}, []string{"vertex", "geometry"},
		[]string{"mesh"}, []string{"amplification", "mesh"},
		[]string{"vertex", "hull", "domain"}, []string{"vertex", "hull", "domain", "geometry"})
	if len(stages) > 2 && f.isExact { // the tessellator's points are on no grid
		stages = stages[:1]
	}
	corners := pick(f, 3, 3, 3, 2, 1)
	macros["CORNERS"], macros["EMITTED"] = corners, corners
	for _, stage := range stages {
		macros["HAS_"+stage] = true
	}
	if macros["HAS_geometry"] != nil {
		macros["EMITTED"] = 1 + f.IntN(corners)
	}
	if stages[len(stages)-1] == "mesh" {
		step["bind"], step["groups"] = object{"positions": positions, "colors": colors}, list{1 + f.IntN(2), 1, 1}
		return stages
	}
	instances := pick(f, 1, 1, 2, 3)
	step["instances"], step["attributes"] = instances, object{"POSITION": positions, "color0": colors}
	step["instance_attributes"] = object{"TINT": times(instances, func(int) []float64 { return f.vector(3, 0.3, 1) })}
	if f.oneIn(3) && len(stages) < 3 {
		step["indices"] = f.Perm(vertices)[f.IntN(4):]
	}
	step["topology"] = [...]string{1: "points", 2: pick(f, "lines", "line-strip"), 3: pick(f, "triangles", "triangle-strip")}[corners]
	if len(stages) > 2 {
		d.tessellate(step, macros, corners)
	}
	return stages
}

func (d *drawing) tessellate(step, macros object, corners int) {
	f := d.frame
	domain := pick(f, "tri", "quad")
	topology := [...]string{1: "point", 2: "line", 3: pick(f, "triangle_cw", "triangle_ccw")}[corners]
	if corners == 2 {
		domain = "isoline"
	}
	macros["DOMAIN_"+domain], macros["TOPOLOGY"] = true, topology
	macros["PARTITIONING"] = pick(f, "integer", "pow2", "fractional_even", "fractional_odd")
	factors := f.vector(6, 0.5, 6)
	if f.oneIn(8) {
		factors[f.IntN(len(factors))] = 0
	}
	step["topology"], step["bind"] = "patches", object{"factors": factors}
}
