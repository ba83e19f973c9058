package bvh

import "math"

const (
	// maxBins is the most slices of space between which a fork is sought.
	maxBins = 16
	// deepest is the depth from which items are just halved. Boxes that grow exponentially would otherwise
	// be split off one by one.
	deepest = 48
)

// part moves some items to the front, and returns their number, or 0 if all should stay in one leaf.
//
// A ray meets a box in proportion to its area. So the best fork has the least sum, over its two sides, of
// area times items.
func part(items []Item, leafSize, depth int) (n, axis int) {
	if len(items) < 2 {
		return 0, 0
	}
	fitsLeaf := len(items) <= leafSize
	s := newSlicer(items)
	if math.IsInf(s.scale, 1) || depth >= deepest {
		if fitsLeaf {
			return 0, 0
		}
		return len(items) / 2, s.axis
	}

	var all [maxBins]bin
	bins := all[:s.bins]
	for i := range items {
		bins[s.binOf(&items[i])].add(&items[i].Box, 1)
	}
	cut, cost, whole := cheapestCut(bins)
	// The tests of two more boxes cost as much as that of an item.
	if fitsLeaf && whole.cost() <= whole.area()+cost {
		return 0, 0
	}
	for i := range items {
		if s.binOf(&items[i]) < cut {
			items[i], items[n] = items[n], items[i]
			n++
		}
	}
	return n, s.axis
}

// A slicer puts items in bins, along the axis on which their centres spread the most. The first bin and the
// last each get one.
type slicer struct {
	axis, bins   int
	start, scale float64
}

func (b *Box) centre(axis int) float32 { return float32(b.Low[axis]/2) + float32(b.High[axis]/2) }

func newSlicer(items []Item) slicer {
	var centres bin
	for i := range items {
		p := [3]float32{items[i].centre(0), items[i].centre(1), items[i].centre(2)}
		centres.add(&Box{p, p}, 1)
	}
	s := slicer{bins: min(len(items), maxBins)}
	for axis := range 3 {
		if centres.side(axis) > centres.side(s.axis) {
			s.axis = axis
		}
	}
	s.start, s.scale = float64(centres.Low[s.axis]), (float64(s.bins)-0.01)/centres.side(s.axis)
	return s
}

func (s *slicer) binOf(item *Item) int {
	return int((float64(item.centre(s.axis)) - s.start) * s.scale)
}

// A bin is the box around some items.
type bin struct {
	Box
	items int
}

func (b *bin) add(box *Box, items int) {
	switch {
	case items == 0:
	case b.items == 0:
		b.Box = *box
	default:
		for i := range 3 {
			b.Low[i], b.High[i] = min(b.Low[i], box.Low[i]), max(b.High[i], box.High[i])
		}
	}
	b.items += items
}

func (b *bin) side(axis int) float64 { return float64(b.High[axis]) - float64(b.Low[axis]) }

// area is half the surface. The conversions keep Go from fusing products, so that all processors agree.
func (b *bin) area() float64 {
	x, y, z := b.side(0), b.side(1), b.side(2)
	return float64(x*y) + float64(z*(x+y))
}

func (b *bin) cost() float64 { return float64(b.area() * float64(b.items)) }

// cheapestCut returns the first bin of the second side, the cost of both sides, and all the bins as one.
func cheapestCut(bins []bin) (cut int, cost float64, whole bin) {
	var costFrom [maxBins]float64
	for i := len(bins) - 1; i >= 0; i-- {
		whole.add(&bins[i].Box, bins[i].items)
		costFrom[i] = whole.cost()
	}
	var before bin
	for i := 1; i < len(bins); i++ {
		before.add(&bins[i-1].Box, bins[i-1].items)
		if c := before.cost() + costFrom[i]; cut == 0 || c < cost {
			cut, cost = i, c
		}
	}
	return cut, cost, whole
}
