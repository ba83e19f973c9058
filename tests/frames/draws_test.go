package frames

import (
	"fmt"
	"maps"
	"math"
	"slices"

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
	// On a grid, vertices lie inside the viewport, and the depth is the same all over a primitive. So the
	// rules for edges and for equal depths decide each pixel.
	isOnGrid bool
}

// draws makes a frame of draws.
func (f *frame) draws() {
	d := &drawing{frame: f, samples: pick(f, 1, 1, 4), macros: object{}}
	d.size = engine.Extent{Width: 17 + f.IntN(60), Height: 17 + f.IntN(30), Layers: pick(f, 1, 1, 1, 3)}
	d.isOnGrid = f.oneIn(2)
	f.isExact = d.isOnGrid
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
	for _, r := range [...]result{{name: "depth", tolerance: 1e-3}, {name: "stencil"}} {
		if used[r.name] {
			f.compare(r.name, r.tolerance)
		} else {
			delete(f.images, r.name)
		}
	}
}

// edges makes a frame that counts the triangles over each pixel. Their vertices lie on every fourth centre,
// so that the rule for a centre on an edge decides many.
func (f *frame) edges() {
	const side, vertices = 32, 60
	f.isExact = true
	f.images["counts"] = object{"format": "rgba32f", "size": list{side, side}}
	f.compare("counts", 0)
	place := func() float64 { return (4*float64(f.IntN(side/4))+0.5)/side*2 - 1 }
	flags := defines(object{"HAS_vertex": true, "MODIFIER": "nointerpolation", "TARGET0": "float4", "SHOWN": 5})
	stage := func(entry string) object {
		return object{"file": f.shader("draw.hlsl"), "entry": entry, "flags": flags}
	}
	f.steps = list{object{
		"draw": object{"vertex": stage("vertexMain"), "fragment": stage("fragmentMain")},
		"attributes": object{
			"POSITION": times(vertices, func(int) list { return list{place(), place()} }),
			"COLOR":    slices.Repeat(list{1}, vertices), "TINT": slices.Repeat(list{1}, vertices),
		},
		"targets": list{"counts"}, "blend": object{"color": list{"one", "one"}},
	}}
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
	f, g, viewport := d.frame, d.geometry(), d.viewport()
	step := object{
		"targets": d.targets, "cull": pick(f, "none", "none", "back", "front"), "front": pick(f, "cw", "ccw"),
	}
	step["viewport"] = list{viewport[0] + f.nudge[0]/32, viewport[1] + f.nudge[1]/32, viewport[2], viewport[3]}
	macros := object{
		"CORNERS": g.corners, "EMITTED": g.emitted, "LAYERED": d.size.Layers > 1,
		"SHOWN": f.IntN(6), "DISCARDS": f.oneIn(4), "WRITES_DEPTH": f.oneIn(6), "WRITES_COVERAGE": f.oneIn(8),
		"MODIFIER": pick(f, "linear", "linear", "noperspective", "nointerpolation", "centroid", "sample"),
		"CLIPS":    !d.isOnGrid && f.oneIn(3), "CULLS": f.oneIn(6),
	}
	maps.Copy(macros, d.macros)
	if g.has("mesh") && !d.isOnGrid && macros["MODIFIER"] == "noperspective" {
		macros["MODIFIER"] = "linear" // lavapipe makes NaNs of those where it clips a mesh
	}
	positions := d.positions(12, g.emitted, viewport)
	d.vertices(step, g, positions)
	if g.has("hull") {
		d.tessellate(step, macros, g.corners)
	}
	d.tests(step)
	if g.emitted == 2 {
		// Vulkan leaves open how a line ends on the edge of a pixel's diamond, and what a slanted one
		// interpolates beside its middle.
		f.isExact = false
		if len(g.stages) == 1 && g.has("vertex") && f.oneIn(2) {
			straighten(step, positions)
		} else {
			macros["SHOWS_FLAT"], macros["WRITES_DEPTH"] = true, true
		}
	}
	if !g.has("mesh") && !g.has("hull") {
		step["bind"], macros["PUSHES"] = object{"pushed.dim": f.between(0.5, 1)}, true
	}
	draw := object{}
	for _, stage := range g.stages {
		macros["HAS_"+stage] = true
	}
	for _, stage := range append(g.stages, "fragment") {
		draw[stage] = object{"file": f.shader("draw.hlsl"), "entry": stage + "Main", "flags": defines(macros)}
	}
	step["draw"] = draw
	return step
}

// viewport returns one that may reach past the image. Sides that are powers of two keep a grid exact.
func (d *drawing) viewport() [4]float64 {
	f := d.frame
	if d.isOnGrid {
		return [4]float64{float64(f.IntN(12) - 4), float64(f.IntN(12) - 4), pick[float64](f, 32, 64), 32}
	}
	if f.oneIn(2) {
		return [4]float64{0, 0, float64(d.size.Width), float64(d.size.Height)}
	}
	v := [4]float64{f.between(-6, 6), f.between(-6, 6), f.between(16, 70), f.between(16, 50)}
	if d.samples > 1 { // devices differ on the samples of a pixel that the viewport cuts
		v = [4]float64{math.Round(v[0]), math.Round(v[1]), math.Round(v[2]), math.Round(v[3])}
	}
	return v
}

func (d *drawing) tests(step object) {
	f := d.frame
	if f.oneIn(2) {
		compare := pick(f, "less", "less-equal", "greater", "greater-equal")
		if d.isOnGrid {
			compare = pick(f, comparisons[:]...)
		}
		step["depth"] = object{"image": "depth", "compare": compare, "write": !f.oneIn(4)}
	}
	face := func() object {
		op := func() string {
			return pick(f, "keep", "zero", "replace", "increment", "decrement", "invert",
				"increment-wrap", "decrement-wrap")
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

// positions returns n vertices in clip space. Only triangles may reach past the viewport's sides, where a
// device may cut a line or drop a point before it gives them their width.
func (d *drawing) positions(n, corners int, viewport [4]float64) [][]float64 {
	f := d.frame
	// A coarse grid puts many centres of pixels right on an edge.
	spacing, depth := pick(f, 4, 2, 1.0/16, 1.0/256), pick(f, 0.25, 0.5, 0.75)
	onGrid := func(side float64) float64 {
		pixel := math.Ceil(f.between(0.03, 0.87)*side/spacing)*spacing + 0.5
		return pixel/side*2 - 1
	}
	reach := [...]float64{1: 0.9, 2: 0.9, 3: 1.3}[corners]
	return times(n, func(int) []float64 {
		if d.isOnGrid {
			w := pick(f, 0.5, 1, 2)
			return []float64{onGrid(viewport[2]) * w, onGrid(viewport[3]) * w, depth * w, w}
		}
		if corners == 3 && f.oneIn(12) { // behind the eye
			return []float64{f.between(-1, 1), f.between(-1, 1), f.between(-2, -1), f.between(-1, -0.3)}
		}
		w := f.between(0.6, 2)
		return []float64{f.between(-reach, reach) * w, f.between(-reach, reach) * w, f.between(-0.2, 1.2) * w, w}
	})
}

// A geometry is the stages of a draw before the fragment's, and the corners of the primitives that they take and give.
type geometry struct {
	stages           []string
	corners, emitted int
}

func (g geometry) has(stage string) bool { return slices.Contains(g.stages, stage) }

func (d *drawing) geometry() (g geometry) {
	f := d.frame
	g.stages = pick(f, []string{"vertex"}, []string{"vertex"}, []string{"vertex"}, []string{"vertex", "geometry"},
		[]string{"mesh"}, []string{"amplification", "mesh"},
		[]string{"vertex", "hull", "domain"}, []string{"vertex", "hull", "domain", "geometry"})
	g.corners = pick(f, 3, 3, 3, 2, 1)
	switch {
	case g.has("hull") && d.isOnGrid: // the tessellator's points are on no grid
		g.stages = g.stages[:1]
	case g.has("mesh") && g.corners == 2 && !d.isOnGrid: // lavapipe clips a mesh's lines wrongly
		g.corners = 3
	}
	g.emitted = g.corners
	if g.has("geometry") && !g.has("hull") {
		g.emitted = 1 + f.IntN(g.corners)
	}
	return g
}

// vertices gives a draw its own.
func (d *drawing) vertices(step object, g geometry, positions [][]float64) {
	f, n := d.frame, len(positions)
	colors := times(n, func(int) []float64 { return f.vector(4, -0.1, 1.1) })
	if g.has("mesh") {
		step["bind"], step["groups"] = object{"positions": positions, "colors": colors}, list{1 + f.IntN(2), 1, 1}
		return
	}
	instances := pick(f, 1, 1, 2, 3)
	step["instances"], step["attributes"] = instances, object{"POSITION": positions, "color0": colors}
	step["instance_attributes"] = object{"TINT": times(instances, func(int) []float64 { return f.vector(3, 0.3, 1) })}
	topologies := [...][]string{1: {"points"}, 2: {"lines", "line-strip"}, 3: {"triangles", "triangle-strip"}}
	step["topology"] = pick(f, topologies[g.corners]...)
	if f.oneIn(3) && !g.has("hull") {
		step["indices"] = f.Perm(n)[f.IntN(4):]
	}
}

// straighten turns a draw of lines into one whose lines are all level or upright.
func straighten(step object, positions [][]float64) {
	for i := 1; i < len(positions); i++ {
		this, before, axis := positions[i], positions[i-1], i/2%2
		this[axis] = before[axis] / before[3] * this[3]
	}
	delete(step, "indices")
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
