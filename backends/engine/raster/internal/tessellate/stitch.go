package tessellate

import "slices"

// A step makes one triangle between two rows of points, of the next segment of one and a point of the other.
type step bool

const (
	outward step = true
	inward  step = false
)

func (t *Tessellator) stitch(outside, inside []uint32, steps []step) {
	for _, s := range steps {
		if s == outward {
			t.addTriangle(outside[0], outside[1], inside[0])
			outside = outside[1:]
		} else {
			t.addTriangle(inside[0], outside[0], inside[1])
			inside = inside[1:]
		}
	}
}

// mirrored returns the steps of a side whose second half is the first one backwards.
func mirrored(half, middle []step) []step {
	back := slices.Clone(half)
	slices.Reverse(back)
	return slices.Concat(half, middle, back)
}

// evenSteps joins a side of an inner ring to the next, which has so many points, and two segments less.
func evenSteps(points int) []step {
	half := append([]step{outward}, slices.Repeat([]step{inward, outward}, (points-1)/2)...)
	return mirrored(half, slices.Repeat([]step{inward, outward}, (points-1)%2))
}

// transitionSteps joins a side of the domain to the first inner ring. Segments are paired by their places in
// the finest partition, so no triangle jumps when a factor grows and a new one appears.
func transitionSteps(outer, inner partition) []step {
	var half, middle []step
	for place := range MaxFactor/2 + 1 {
		if place > 0 && age(place) < inner.segments()/2 {
			half = append(half, inward)
		}
		if age(place) < outer.segments()/2 {
			half = append(half, outward)
		}
	}
	if outer.isOdd {
		middle = append(middle, outward)
	}
	if inner.isOdd {
		middle = append(middle, inward)
	}
	return mirrored(half, middle)
}
