package raster

import (
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster/internal/stage"
	"github.com/slir-lang/slir/ir"
)

// guardBand is how far from the top left corner a vertex may lie, in subpixels. Few primitives reach that far,
// and the others need no clipping at the sides.
const guardBand = engine.MaxViewportEnd * subpixels

// The planes that a vertex can be outside of. Each has the bit of that number in vertex.outside.
const (
	nearPlane = iota
	farPlane
	leftPlane
	rightPlane
	topPlane
	bottomPlane
	firstClipPlane
	firstCullPlane = firstClipPlane + maxDistances

	atTheEye   = 1 << 30 // no plane, but w is not above zero
	notANumber = 1 << 31

	mustClip = 1<<firstCullPlane - 1 | atTheEye
)

// A vertex is one in the image. Its place means something only if it need not be clipped.
type vertex struct {
	x, y        int32 // in subpixels
	z, inverseW float32
	outside     uint32
}

// A clipVertex is one before the division by w, with the viewport applied.
type clipVertex struct {
	x, y, z, w float64
	weights    [3]float64 // of the primitive's own vertices
}

// number returns one of the floats in a row.
func number(row *stage.Row, i int) float64 { return float64(math.Float32frombits(row[i])) }

func (s *setup) record(index uint32) []stage.Row { return s.in.vertices[int(index)*s.layout.Rows:] }

func (s *setup) position(index uint32) (x, y, z, w float64) {
	at, c := &s.record(index)[s.layout.Builtins[ir.Position][0]], s.canvas
	w = number(at, 3)
	return float64(number(at, 0)*c.halfWidth) + float64(w*c.centerX),
		float64(w*c.centerY) - float64(number(at, 1)*c.halfHeight), number(at, 2), w
}

func bitIf(holds bool, bit int) uint32 { return uint32(ir.FromBool(holds)) << bit }

// project finds where a vertex of the batch lies.
func (s *setup) project(index uint32) vertex {
	x, y, z, w := s.position(index)
	reach := guardBand * w
	v := snap(x, y, z, w)
	v.outside = bitIf(z < 0, nearPlane) | bitIf(z > w, farPlane) |
		bitIf(x < -reach, leftPlane) | bitIf(x > reach, rightPlane) |
		bitIf(y < -reach, topPlane) | bitIf(y > reach, bottomPlane)
	if w <= 0 {
		v.outside |= atTheEye
	}
	if sum := x + y + z + w; math.IsNaN(sum) || math.IsInf(sum, 0) {
		v.outside |= notANumber
	}
	for i, row := range s.layout.Builtins[ir.ClipDistance] {
		distance := number(&s.record(index)[row], 0)
		v.outside |= bitIf(distance < 0, firstClipPlane+i) | bitIf(math.IsNaN(distance), 0)*notANumber
	}
	for i, row := range s.layout.Builtins[ir.CullDistance] {
		distance := number(&s.record(index)[row], 0)
		v.outside |= bitIf(distance < 0 || math.IsNaN(distance), firstCullPlane+i)
	}
	return v
}

// snap divides by w, and rounds to subpixels.
func snap(x, y, z, w float64) vertex {
	round := func(place float64) int32 { return min(max(int32(math.RoundToEven(place)), -guardBand), guardBand) }
	inverse := 1 / w
	return vertex{x: round(x * inverse), y: round(y * inverse), z: float32(z * inverse), inverseW: float32(inverse)}
}

// A clipper cuts one primitive down to what is inside all planes.
type clipper struct {
	*setup
	indices []uint32
}

// distance is negative outside a plane.
func (c clipper) distance(v *clipVertex, plane int) (sum float64) {
	if plane < firstClipPlane {
		reach := float64(guardBand * v.w)
		return [...]float64{
			nearPlane: v.z, farPlane: v.w - v.z,
			leftPlane: reach + v.x, rightPlane: reach - v.x, topPlane: reach + v.y, bottomPlane: reach - v.y,
		}[plane]
	}
	for i, index := range c.indices {
		distance := number(&c.record(index)[c.layout.Builtins[ir.ClipDistance][plane-firstClipPlane]], 0)
		sum += float64(v.weights[i] * min(max(distance, -math.MaxFloat32), math.MaxFloat32))
	}
	return sum
}

// crossing returns where an edge meets a plane. It always starts inside, so that two triangles agree on the
// edge that they share.
func (c clipper) crossing(inside, outside *clipVertex, plane int) clipVertex {
	from := c.distance(inside, plane)
	t := from / (from - c.distance(outside, plane))
	mix := func(a, b float64) float64 { return a + float64(t*(b-a)) }
	v := clipVertex{
		x: mix(inside.x, outside.x), y: mix(inside.y, outside.y),
		z: mix(inside.z, outside.z), w: mix(inside.w, outside.w),
	}
	for i := range v.weights {
		v.weights[i] = mix(inside.weights[i], outside.weights[i])
	}
	// Between huge vertices, rounding would leave it far from the plane.
	switch reach := guardBand * v.w; plane {
	case nearPlane:
		v.z = 0
	case farPlane:
		v.z = v.w
	case leftPlane:
		v.x = -reach
	case rightPlane:
		v.x = reach
	case topPlane:
		v.y = -reach
	case bottomPlane:
		v.y = reach
	}
	return v
}

// mostCorners is what cutting a triangle by every plane can leave.
const mostCorners = 3 + firstCullPlane

// clip appends the corners of what is left of a line or a triangle, some of whose vertices are outside of planes.
func (c clipper) clip(corners []corner, planes uint32) []corner {
	var memory [2][2 * mostCorners]clipVertex
	polygon, next := memory[0][:len(c.indices)], memory[1][:0]
	for i, index := range c.indices {
		v := &polygon[i]
		v.x, v.y, v.z, v.w = c.position(index)
		v.weights[i] = 1
	}
	isLine := len(c.indices) == 2
	for plane := range firstCullPlane {
		if planes&(1<<plane) == 0 {
			continue
		}
		for i := range polygon {
			from, to := &polygon[i], &polygon[(i+1)%len(polygon)]
			starts, ends := c.distance(from, plane) >= 0, c.distance(to, plane) >= 0
			switch {
			case starts && !ends && !isLine: // a line's one crossing takes the place of the end that is outside
				next = append(next, *from, c.crossing(from, to, plane))
			case starts:
				next = append(next, *from)
			case ends:
				next = append(next, c.crossing(to, from, plane))
			}
		}
		polygon, next = next, polygon[:0]
	}
	for _, v := range polygon {
		if v.w > 0 {
			corners = append(corners, corner{snap(v.x, v.y, v.z, v.w), v.weights[1], v.weights[2]})
		}
	}
	return corners
}
