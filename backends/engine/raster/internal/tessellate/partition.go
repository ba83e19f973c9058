package tessellate

import (
	"math"
	"math/bits"

	"github.com/slir-lang/slir/ir"
)

// A fixed is a number with 16 bits after its point. Two patches that share an edge then get the very same
// places along it, though they run along it in opposite directions.
type fixed int32

const one fixed = 1 << 16

func (x fixed) times(y fixed) fixed { return fixed((int64(x)*int64(y) + int64(one/2)) >> 16) }

func (x fixed) float() float32 { return float32(x) / float32(one) }

// MaxFactor is what a greater factor counts as.
const MaxFactor = 64

// A partition divides the range from 0 to 1, alike from both ends. With a fractional factor it is a mix of
// two even divisions, of which the finer has one more point in each half.
type partition struct {
	isOdd    bool  // in its number of segments
	half     int   // the points before the middle
	fraction fixed // of the way from the coarser division to the finer
	newest   int   // the point from which the finer one's extra point splits off
}

// rounded returns the factor that counts. A NaN is the least.
func rounded(factor float32, spacing ir.ModeKind) fixed {
	least, most := 1.0, float64(MaxFactor)
	switch spacing {
	case ir.EvenSpacing:
		least = 2
	case ir.OddSpacing:
		most--
	}
	f := least
	if float64(factor) > least {
		f = min(float64(factor), most)
	}
	switch spacing {
	case ir.IntegerSpacing:
		f = math.Ceil(f)
	case ir.Pow2Spacing:
		f = float64(int(1) << bits.Len(uint(math.Ceil(f))-1))
	}
	return fixed(math.RoundToEven(f * float64(one)))
}

func newPartition(factor fixed, spacing ir.ModeKind) partition {
	p := partition{isOdd: spacing == ir.OddSpacing || spacing != ir.EvenSpacing && factor/one%2 == 1}
	half := (factor + 1) / 2
	if p.isOdd {
		half += one / 2
	}
	p.half, p.fraction, p.newest = int((half+one-1)/one), half%one, MaxFactor
	if p.fraction != 0 {
		// The segments split in the order in which a ruler gets its marks.
		splits := int(half/one) - p.odd()
		p.newest = 0
		if splits > 0 {
			p.newest = 2*(splits-1<<(bits.Len(uint(splits))-1)) + 1
		}
	}
	return p
}

func (p partition) odd() int { return int(ir.FromBool(p.isOdd)) }

func (p partition) segments() int { return 2*p.half - p.odd() }

// at returns the place of a point, from 0 up to the number of segments.
func (p partition) at(point int) fixed {
	switch {
	case 2*point == p.segments():
		return one / 2
	case point >= p.half:
		return one - p.at(p.segments()-point)
	}
	among := func(point, segments int) fixed { return fixed(point) * ((one + fixed(segments/2)) / fixed(segments)) }
	fine := among(point, p.segments())
	if p.fraction == 0 {
		return fine
	}
	coarse := among(point-int(ir.FromBool(point > p.newest)), p.segments()-2)
	return coarse + (fine - coarse).times(p.fraction)
}

// age returns how many segments half of an edge has by the time that it gets the one at a place. The places
// are those of the finest partition, from its end to its middle.
func age(place int) int {
	const last = MaxFactor / 2
	if place < 2 {
		return place * last
	}
	level := bits.TrailingZeros(uint(place - 1))
	return last/2>>level + (place-1)>>(level+1)
}
