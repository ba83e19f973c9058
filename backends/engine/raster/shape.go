package raster

import (
	"math"
	"slices"
)

// A shape is a convex part of a primitive: the samples within its bounds that are on the inside of its edges.
type shape struct {
	bounds
	// The first is on the left, the last on the right, and the middle one on either side. A horizontal edge
	// needs none, since it is a side of the bounds.
	edges        [3]edge
	primitive    uint32
	layer        uint16
	middleIsLeft bool
}

// bounds are in subpixels. Their top and left sides are inside them, and the others are not.
type bounds struct{ left, top, right, bottom int32 }

// An edge crosses the row that lies y subpixels below the top of the bounds at x + y*slope.
//
// A sample on an edge belongs to the shape on its right. The true crossings are multiples of one over the
// edge's height, so x is moved half of that to the left. No sample then lies on the edge, nor within the
// rounding errors of a float64 from it, and coverage is exact.
type edge struct{ x, slope float64 }

// edgeThrough takes two points, of which the second is lower, and the top of the bounds.
func edgeThrough(x0, y0, x1, y1, top int32) edge {
	inverse := 1 / float64(y1-y0)
	slope := float64(x1-x0) * inverse
	return edge{float64(x0) + (float64(int64(top-y0)*int64(x1-x0))-0.5)*inverse, slope}
}

// open returns a shape that fills its bounds.
func open(b bounds) shape {
	const far = 2 * guardBand
	return shape{bounds: b, edges: [3]edge{{x: -far}, {x: far}, {x: far}}}
}

func (s *setup) isVisible(b bounds) bool {
	left, top, right, bottom := s.canvas.pixelsIn(b)
	return left < right && top < bottom
}

// addFan appends the triangles of a convex polygon. It skips any that snapping has turned over.
func (s *setup) addFan(shapes []shape, fan []corner, isClockwise bool) []shape {
	for i := 1; i+1 < len(fan); i++ {
		a, b, c := &fan[0].vertex, &fan[i].vertex, &fan[i+1].vertex
		if area := doubleArea(a, b, c); area != 0 && area > 0 == isClockwise {
			shapes = s.addTriangle(shapes, a, b, c)
		}
	}
	return shapes
}

func (s *setup) addTriangle(shapes []shape, a, b, c *vertex) []shape {
	// With y in the high half, these sort from the top down, and with no branch.
	key := func(v *vertex) int64 { return int64(v.y)<<32 + int64(v.x) + guardBand }
	of := func(key int64) (x, y int32) { return int32(key) - guardBand, int32(key >> 32) }
	first, last := min(key(a), key(b), key(c)), max(key(a), key(b), key(c))
	x0, y0 := of(first)
	x1, y1 := of(key(a) + key(b) + key(c) - first - last)
	x2, y2 := of(last)
	within := bounds{min(x0, x1, x2), y0, max(x0, x1, x2), y2}
	if !s.isVisible(within) {
		return shapes
	}

	shapes = slices.Grow(shapes, 1)[:len(shapes)+1]
	t := &shapes[len(shapes)-1]
	t.bounds, t.middleIsLeft = within, int64(x1-x0)*int64(y2-y0) < int64(x2-x0)*int64(y1-y0)
	long := 2 * bitIf(t.middleIsLeft, 0)
	t.edges[long] = edgeThrough(x0, y0, x2, y2, y0)
	// Of the two short edges, a horizontal one stands aside for the other.
	switch {
	case y0 == y1:
		t.edges[1] = edgeThrough(x1, y1, x2, y2, y0)
		t.edges[2-long] = t.edges[1]
	case y1 == y2:
		t.edges[1] = edgeThrough(x0, y0, x1, y1, y0)
		t.edges[2-long] = t.edges[1]
	default:
		t.edges[1], t.edges[2-long] = edgeThrough(x1, y1, x2, y2, y0), edgeThrough(x0, y0, x1, y1, y0)
	}
	return shapes
}

// addPoint appends a square of so many pixels. The weights of its basis run from 0 to 1 across it.
func (s *setup) addPoint(shapes []shape, center corner, size float64) ([]shape, [3]corner) {
	half := int32(math.Round(size * subpixels / 2))
	within := bounds{center.x - half, center.y - half, center.x + half, center.y + half}
	basis := [3]corner{{center.vertex, 0, 0}, {center.vertex, 1, 0}, {center.vertex, 0, 1}}
	basis[0].x, basis[1].x, basis[2].x = within.left, within.right, within.left
	basis[0].y, basis[1].y, basis[2].y = within.top, within.top, within.bottom
	if s.isVisible(within) {
		shapes = append(shapes, open(within))
	}
	return shapes, basis
}

// addLine appends a line that is one pixel wide. Its values do not change at right angles to it.
func (s *setup) addLine(shapes []shape, from, to corner) ([]shape, [3]corner) {
	dx, dy := to.x-from.x, to.y-from.y
	basis := [3]corner{from, to, from}
	basis[2].x, basis[2].y = from.x-dy, from.y+dx
	switch {
	case dx == 0 && dy == 0:
	case s.Samples > 1:
		scale := subpixels / 2 / math.Hypot(float64(dx), float64(dy))
		x, y := int32(math.Round(float64(-dy)*scale)), int32(math.Round(float64(dx)*scale))
		beside := func(c corner, side int32) corner {
			c.x, c.y = min(max(c.x+side*x, -guardBand), guardBand), c.y+side*y
			return c
		}
		shapes = s.addFan(shapes, []corner{beside(from, -1), beside(to, -1), beside(to, 1), beside(from, 1)}, true)
	default:
		if line := diamondLine(from.vertex, to.vertex); s.isVisible(line.bounds) {
			shapes = append(shapes, line)
		}
	}
	return shapes, basis
}

// diamondLine follows D3D: a line has each pixel that it leaves the diamond of, whose corners are the middles
// of the pixel's sides. That is one pixel in each column or, if the line is steep, in each row.
func diamondLine(from, to vertex) shape {
	const half = subpixels / 2
	dx, dy := to.x-from.x, to.y-from.y
	isSteep := max(dy, -dy) > max(dx, -dx)

	// cut returns the side of a pixel at which the line starts or stops, given one of its ends.
	cut := func(end vertex) int32 {
		// A pixel's diamond has its bottom corner and the two sides at that, and for a steep line its right corner.
		x, y := (end.x-1)&(subpixels-1)+1-half, (end.y-1)&(subpixels-1)+1-half
		reach := max(x, -x) + max(y, -y)
		isInside := reach < half || reach == half && (y > 0 || isSteep && x == half)
		place, offset, step := end.x, x, dx
		if isSteep {
			place, offset, step = end.y, y, dy
		}
		hasLeft := !isInside && offset*min(max(step, -1), 1) > 0
		if hasLeft == (step > 0) {
			return place - offset + half
		}
		return place - offset - half
	}
	start, stop := min(cut(from), cut(to)), max(cut(from), cut(to))
	if dy < 0 {
		from, to = to, from
	}
	if isSteep {
		line := open(bounds{min(from.x, to.x) - subpixels, start, max(from.x, to.x) + subpixels, stop})
		line.edges[0] = edgeThrough(from.x-half, from.y, to.x-half, to.y, start)
		line.edges[2] = edgeThrough(from.x+half, from.y, to.x+half, to.y, start)
		return line
	}
	if dy == 0 {
		return open(bounds{start, from.y - half, stop, from.y + half})
	}
	// The band has its upper edge and not its lower, whichever of them is on the left.
	line := open(bounds{start, from.y - subpixels, stop, to.y + subpixels})
	upper := edgeThrough(from.x, from.y-half, to.x, to.y-half, line.top)
	lower := edgeThrough(from.x, from.y+half, to.x, to.y+half, line.top)
	line.edges[0], line.edges[2] = upper, lower
	if to.x > from.x {
		step := 1 / float64(to.y-from.y)
		line.edges[0], line.edges[2] = edge{lower.x + step, lower.slope}, edge{upper.x + step, upper.slope}
	}
	return line
}
