package raster

import (
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// A setup turns the primitives of a batch into shapes in the image, each with a stage.Primitive.
type setup struct {
	*program
	in     *batch
	layout *stage.Layout
	canvas *canvas

	vertices   []vertex
	primitives []stage.Primitive
}

// A corner is a vertex of what clipping has left.
type corner struct {
	vertex
	second, third float64 // the weights of those vertices of the primitive
}

// setupShare is the vertices, or the primitives, that a thread takes at a time.
const setupShare = 2048

func shares(n int) int { return (n + setupShare - 1) / setupShare }

// setUp leaves the batch's shapes, in order, in r.shapes and r.reaches.
func (r *drawing) setUp(in *batch) error {
	s := &setup{program: r.program, in: in, layout: &r.last.Vertex, canvas: &r.canvas}
	s.vertices = resize(&r.vertices, len(in.vertices)/s.layout.Rows)
	s.primitives = resize(&r.primitives, len(in.ids))
	err := r.inParallel(shares(len(s.vertices)), func(share int) {
		for i := share * setupShare; i < min((share+1)*setupShare, len(s.vertices)); i++ {
			s.vertices[i] = s.project(uint32(i))
		}
	})
	if err != nil {
		return err
	}
	resize(&r.reaches, shares(len(in.ids)))
	return r.inParallel(len(resize(&r.shapes, shares(len(in.ids)))), func(share int) {
		shapes := r.shapes[share][:0]
		for i := share * setupShare; i < min((share+1)*setupShare, len(in.ids)); i++ {
			shapes = s.add(shapes, i)
		}
		r.shapes[share] = shapes
		for i := range resize(&r.reaches[share], len(shapes)) {
			r.reaches[share][i] = r.canvas.reachOf(&shapes[i])
		}
	})
}

// add appends the shapes of primitive i.
func (s *setup) add(shapes []shape, i int) []shape {
	indices := s.in.indices[i*s.in.corners:][:s.in.corners]
	a, b, c := &s.vertices[indices[0]], &s.vertices[indices[len(indices)/2]], &s.vertices[indices[len(indices)-1]]
	all, some := a.outside&b.outside&c.outside, a.outside|b.outside|c.outside
	if all != 0 || some&notANumber != 0 {
		return shapes
	}
	if len(indices) == 3 && some&mustClip == 0 {
		return s.addWhole(shapes, i, a, b, c)
	}
	own := [3]corner{{*a, 0, 0}, {*b, 1, 0}, {*c, 0, 1}}
	corners := own[:len(indices)]
	if some&mustClip != 0 {
		corners = clipper{s, indices}.clip(nil, some)
	}
	if len(corners) < len(indices) {
		return shapes
	}

	first, isBack := len(shapes), false
	var basis [3]corner // of the planes
	switch len(indices) {
	case 1:
		shapes, basis = s.addPoint(shapes, corners[0], s.pointSize(indices[0]))
	case 2:
		shapes, basis = s.addLine(shapes, corners[0], corners[1])
	default:
		basis = largestTriangle(corners)
		area := doubleArea(&basis[0].vertex, &basis[1].vertex, &basis[2].vertex)
		isBack = area > 0 == s.FrontIsCCW
		if area == 0 || s.culls(isBack) {
			return shapes
		}
		shapes = s.addFan(shapes, corners, area > 0)
	}
	if len(shapes) > first {
		a, b, c := &basis[0], &basis[1], &basis[2]
		weights := [2][3]float64{{a.second, b.second, c.second}, {a.third, b.third, c.third}}
		s.describe(i, shapes[first:], &a.vertex, &b.vertex, &c.vertex, &weights, isBack)
	}
	return shapes
}

// addWhole is add for a triangle that needs no clipping, as nearly all do.
func (s *setup) addWhole(shapes []shape, i int, a, b, c *vertex) []shape {
	area, first := doubleArea(a, b, c), len(shapes)
	isBack := area > 0 == s.FrontIsCCW
	if area == 0 || s.culls(isBack) {
		return shapes
	}
	shapes = s.addTriangle(shapes, a, b, c)
	if len(shapes) > first {
		s.describe(i, shapes[first:], a, b, c, &ownWeights, isBack)
	}
	return shapes
}

var ownWeights = [2][3]float64{{0, 1, 0}, {0, 0, 1}}

func (s *setup) culls(isBack bool) bool {
	return s.Cull == engine.CullBack && isBack || s.Cull == engine.CullFront && !isBack
}

// doubleArea is positive if the corners run clockwise in the image.
func doubleArea(a, b, c *vertex) int64 {
	return int64(b.x-a.x)*int64(c.y-a.y) - int64(c.x-a.x)*int64(b.y-a.y)
}

// largestTriangle returns that of a fan, which snapping has disturbed least.
func largestTriangle(fan []corner) [3]corner {
	best := 1
	for i := 2; i+1 < len(fan); i++ {
		area := doubleArea(&fan[0].vertex, &fan[i].vertex, &fan[i+1].vertex)
		most := doubleArea(&fan[0].vertex, &fan[best].vertex, &fan[best+1].vertex)
		if max(area, -area) > max(most, -most) {
			best = i
		}
	}
	return [3]corner{fan[0], fan[best], fan[best+1]}
}

// maxPointSize is in pixels.
const maxPointSize = 1024

func (s *setup) pointSize(index uint32) float64 {
	rows := s.layout.Builtins[ir.PointSize]
	if rows == nil || math.IsNaN(number(&s.record(index)[rows[0]], 0)) {
		return 1
	}
	return min(max(number(&s.record(index)[rows[0]], 0), 1), maxPointSize)
}

// layerOf returns the layer that primitive i asks for. As in D3D, one that the images lack is the first.
func (s *setup) layerOf(i int) uint16 {
	var layer uint32
	if rows := s.layout.Builtins[ir.Layer]; rows != nil {
		layer = s.record(s.in.indices[i*s.in.corners])[rows[0]][0]
	} else if extra := &s.last.Extra; extra.Builtins[ir.Layer] != nil {
		layer = s.in.extras[int(s.in.extraOf[i])*extra.Rows+extra.Builtins[ir.Layer][0]][0]
	}
	if layer >= uint32(s.canvas.layers) {
		return 0
	}
	return uint16(layer)
}

// describe fills in the record of primitive i. Its planes go through a, b and c, at which its second and its
// third vertex have these weights.
func (s *setup) describe(i int, shapes []shape, a, b, c *vertex, weights *[2][3]float64, isBack bool) {
	p, indices := &s.primitives[i], s.in.indices[i*s.in.corners:][:s.in.corners]
	left, top, _, _ := s.canvas.pixelsIn(shapes[0].bounds)
	p.X, p.Y = uint16(left), uint16(top)
	p.ID, p.IsBack, p.Layer = s.in.ids[i], uint16(ir.FromBool(isBack)), s.layerOf(i)
	if len(s.in.extraOf) > 0 {
		p.Extra = s.in.extraOf[i]
	}
	for j := range shapes {
		shapes[j].primitive, shapes[j].layer = uint32(i), p.Layer
	}

	// The weights of b and of c in the image, at the origin and for each pixel from there.
	origin := vertex{x: int32(left*subpixels + subpixels/2), y: int32(top*subpixels + subpixels/2)}
	scale := 1 / float64(doubleArea(a, b, c))
	atB, atC := float64(doubleArea(a, &origin, c))*scale, float64(doubleArea(a, b, &origin))*scale
	scale *= subpixels
	bPerX, bPerY := float64(c.y-a.y)*scale, float64(a.x-c.x)*scale
	cPerX, cPerY := float64(a.y-b.y)*scale, float64(b.x-a.x)*scale
	through := func(p *stage.Plane, a, b, c float64) {
		b, c = b-a, c-a // so that what the corners agree on stays exact
		p.Origin, p.PerX, p.PerY = float32(a+b*atB+c*atC), float32(b*bPerX+c*cPerX), float32(b*bPerY+c*cPerY)
	}
	wa, wb, wc := float64(a.inverseW), float64(b.inverseW), float64(c.inverseW)
	through(&p.Second, weights[0][0]*wa, weights[0][1]*wb, weights[0][2]*wc)
	through(&p.Third, weights[1][0]*wa, weights[1][1]*wb, weights[1][2]*wc)
	through(&p.InverseW, wa, wb, wc)
	through(&p.Depth, float64(a.z), float64(b.z), float64(c.z))
	p.Second.Vertex, p.Third.Vertex, p.InverseW.Vertex = indices[0], indices[len(indices)/2], indices[len(indices)-1]
}
