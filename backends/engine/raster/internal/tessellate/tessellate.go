// Package tessellate divides a patch into points, lines or triangles, by the rules of Direct3D.
//
// A triangle or a square is cut into concentric rings of points. The outer factors divide the outermost ring, side
// by side, and the inner ones all the others. Triangles then join each side to its like in the next ring.
package tessellate

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Modes are what a hull stage asks of the tessellator.
type Modes struct{ Domain, Spacing, Topology ir.ModeKind }

// Corners returns those of each primitive that comes out.
func (m Modes) Corners() int {
	switch {
	case m.Topology == ir.OutputPoints:
		return 1
	case m.Domain == ir.IsolineDomain:
		return 2
	}
	return 3
}

// Factors are those of one patch.
type Factors struct {
	Outer [4]float32
	Inner [2]float32
}

// A Point is a place in the domain. In a triangle, its third coordinate is what these lack of 1.
type Point struct{ U, V float32 }

// A Tessellator divides patches, one after the other.
type Tessellator struct {
	Modes
	last    Factors // neighbours often have the same
	points  []Point
	indices []uint32
}

// Divide returns the points of a patch, and the corners of its primitives. They are good until the next call.
func (t *Tessellator) Divide(f Factors) (points []Point, indices []uint32) {
	if f == t.last {
		return t.points, t.indices
	}
	t.last, t.points, t.indices = f, t.points[:0], t.indices[:0]
	sides, inner := t.Domain.TessFactors()
	isCulled := func(factor float32) bool { return factor <= 0 || math.IsNaN(float64(factor)) }
	switch {
	case slices.ContainsFunc(f.Outer[:sides], isCulled):
	case t.Domain == ir.IsolineDomain:
		t.isolines(f.Outer[0], f.Outer[1])
	default:
		t.surface(f.Outer[:sides], f.Inner[:inner])
	}
	if t.Topology == ir.OutputPoints {
		t.indices = t.indices[:0]
		for i := range t.points {
			t.indices = append(t.indices, uint32(i))
		}
	}
	return t.points, t.indices
}

func (t *Tessellator) addPoint(u, v fixed) uint32 {
	t.points = append(t.points, Point{u.float(), v.float()})
	return uint32(len(t.points) - 1)
}

// addTriangle takes corners that run clockwise, with v pointing down.
func (t *Tessellator) addTriangle(a, b, c uint32) {
	if t.Topology == ir.OutputCounterclockwise {
		b, c = c, b
	}
	t.indices = append(t.indices, a, b, c)
}

func (t *Tessellator) isolines(lines, detail float32) {
	down := newPartition(rounded(lines, ir.IntegerSpacing), ir.IntegerSpacing)
	along := newPartition(rounded(detail, t.Spacing), t.Spacing)
	for line := range down.segments() {
		for i := range along.segments() + 1 {
			if point := t.addPoint(along.at(i), down.at(line)); i > 0 {
				t.indices = append(t.indices, point-1, point)
			}
		}
	}
}

// A ring has the points of each side, clockwise from the side where u is least. Sides share their ends.
type ring [][]uint32

func (t *Tessellator) surface(outerFactors, innerFactors []float32) {
	var outer, inner []partition
	isDivided := false
	for _, factor := range slices.Concat(outerFactors, innerFactors) {
		isDivided = isDivided || rounded(factor, t.Spacing) > one
	}
	for _, factor := range outerFactors {
		outer = append(outer, newPartition(rounded(factor, t.Spacing), t.Spacing))
	}
	for _, factor := range innerFactors {
		// The sides need something inside to be joined to.
		least := 2 * one
		if t.Spacing == ir.OddSpacing {
			least = one + 1
		}
		inner = append(inner, newPartition(max(rounded(factor, t.Spacing), least), t.Spacing))
	}

	outside := t.outerRing(outer)
	if !isDivided {
		t.fillMiddle(outside)
		return
	}
	// The inner partition along each side.
	along := []partition{inner[len(inner)-1], inner[0], inner[len(inner)-1], inner[0]}[:len(outer)]
	for depth := 1; 2*depth <= min(along[0].segments(), along[1].segments()); depth++ {
		inside := t.innerRing(along, depth)
		for side := range inside {
			steps := evenSteps(len(inside[side]))
			if depth == 1 {
				steps = transitionSteps(outer[side], along[side])
			}
			t.stitch(outside[side], inside[side], steps)
		}
		outside = inside
	}
	t.fillMiddle(outside)
}

// newRing makes one from the segments of each side, and the place of each point.
func (t *Tessellator) newRing(sides int, segments func(side int) int, at func(side, i int) (u, v fixed)) ring {
	r := make(ring, sides)
	for side := range r {
		for i := range segments(side) {
			r[side] = append(r[side], t.addPoint(at(side, i)))
		}
	}
	for side := range r {
		r[side] = append(r[side], r[(side+1)%sides][0])
	}
	return r
}

func (t *Tessellator) outerRing(sides []partition) ring {
	segments := func(side int) int { return sides[side].segments() }
	return t.newRing(len(sides), segments, func(side, i int) (u, v fixed) {
		return t.onSide(side, sides[side].at(i), 0)
	})
}

// onSide returns the point that lies so far along a side of the domain, and so far inside it.
func (t *Tessellator) onSide(side int, along, inset fixed) (u, v fixed) {
	if t.Domain == ir.QuadDomain {
		return [...]fixed{inset, along, one - inset, one - along}[side],
			[...]fixed{one - along, inset, along, one - inset}[side]
	}
	const twoThirds = 2 * one / 3
	inset = inset.times(twoThirds)
	rising, falling := along-(inset+1)/2, one-along-(inset+1)/2
	return [...]fixed{inset, rising, falling}[side], [...]fixed{falling, inset, one - falling - inset}[side]
}

// innerRing returns the ring that is so many points from the outside. The last may be a line, or a point.
func (t *Tessellator) innerRing(along []partition, depth int) ring {
	segments := func(side int) int { return along[side].segments() - 2*depth }
	at := func(side, i int) (u, v fixed) {
		return t.onSide(side, along[side].at(depth+i), along[(side+1)%len(along)].at(depth))
	}
	if min(segments(0), segments(1)) > 0 {
		return t.newRing(len(along), segments, at)
	}
	if t.Domain == ir.TriangleDomain {
		middle := []uint32{t.addPoint(one/3, one/3)}
		return ring{middle, middle, middle}
	}
	long := int(ir.FromBool(segments(1) > 0))
	var line []uint32
	for i := range segments(long) + 1 {
		line = append(line, t.addPoint(at(long, i)))
	}
	back := slices.Clone(line)
	slices.Reverse(back)
	r := ring{line[:1], line, back[:1], back}
	return slices.Concat(r[1-long:], r[:1-long])
}

// fillMiddle fills a ring that has no other inside it: one triangle, or a row of squares.
func (t *Tessellator) fillMiddle(r ring) {
	switch {
	case min(len(r[0]), len(r[1])) == 1:
	case len(r) == 3:
		t.addTriangle(r[0][0], r[1][0], r[2][0])
	default:
		long := int(ir.FromBool(len(r[1]) >= len(r[0])))
		near, far := r[long], slices.Clone(r[long+2])
		slices.Reverse(far)
		t.stitch(near, far, slices.Repeat([]step{outward, inward}, len(near)-1))
	}
}
