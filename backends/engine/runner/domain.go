package runner

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/golden"
	"github.com/slir-lang/slir/ir"
)

// A domain is the values that one number of a property's parameter can have.
type domain struct {
	scalar          ir.Scalar
	least, greatest ir.Bits // as ranks, which order every type alike
	isBounded       bool    // by [test::range]; otherwise a float can also be NaN
	edges           []ir.Bits

	typ    *ir.Type
	offset int // of the number in a case
}

// in returns the number in the bytes of a case.
func (d domain) in(data []byte) bind.Value { return bind.Value{Type: d.typ, Data: data[d.offset:]} }

func newDomain(s ir.Scalar, bounds *[2]float64) domain {
	d := domain{scalar: s, greatest: s.Ones(), isBounded: bounds != nil}
	switch {
	case bounds != nil && s.IsFloat():
		d.least, d.greatest = d.rank(d.nearest(bounds[0])), d.rank(d.nearest(bounds[1]))
	case bounds != nil:
		least, greatest := d.nearest(math.Ceil(bounds[0])), d.nearest(math.Floor(bounds[1]))
		d.least, d.greatest = d.rank(least), d.rank(greatest)
		if d.float(least) > bounds[1] || d.float(greatest) < bounds[0] {
			d.least, d.greatest = 1, 0
		}
	case s.IsFloat():
		d.least, d.greatest = d.rank(d.nearest(math.Inf(-1))), d.rank(d.nearest(math.Inf(1)))
	}
	for _, x := range d.candidateEdges() {
		if d.holds(x) && !slices.Contains(d.edges, x) {
			d.edges = append(d.edges, x)
		}
	}
	return d
}

// candidateEdges returns the values at which code most often goes wrong, the plainest first.
func (d domain) candidateEdges() []ir.Bits {
	s, one := d.scalar, d.nearest(1)
	edges := []ir.Bits{0, one, d.nearest(-1), d.nearest(2)}
	for _, rank := range []ir.Bits{d.greatest, d.least, d.greatest - 1, d.least + 1} {
		edges = append(edges, golden.Unrank(s, rank&s.Ones()))
	}
	switch {
	case s.IsFloat():
		leastNormal := d.nearest(2) - one // one step of the exponent
		return append(edges, s.SignBit(), d.nearest(0.5), one-1, one+1, 1, leastNormal, s.NaN())
	case s.IsUnsigned():
		return append(edges, s.SignBit(), s.SignBit()-1)
	}
	return edges
}

func (d domain) rank(x ir.Bits) ir.Bits { return golden.Rank(d.scalar, x) }

// nearest converts, and gives an integer's least or greatest for what is beyond those.
func (d domain) nearest(x float64) ir.Bits {
	bits, _ := ir.Convert(ir.F64, d.scalar, ir.F64.FromFloat(x))
	return bits
}

func (d domain) float(x ir.Bits) float64 {
	bits, _ := ir.Convert(d.scalar, ir.F64, x)
	return ir.F64.Float(bits)
}

func (d domain) holds(x ir.Bits) bool {
	if d.scalar.IsFloat() && x == d.scalar.NaN() {
		return !d.isBounded
	}
	return d.least <= d.rank(x) && d.rank(x) <= d.greatest
}

// simplest returns the value that is nearest to zero.
func (d domain) simplest() ir.Bits {
	return golden.Unrank(d.scalar, min(max(d.rank(0), d.least), d.greatest))
}

// mostEdges is the number of first cases, in each of which all numbers are at the same edge.
const mostEdges = 15

// drawCase fills in the numbers of the nth case.
func drawCase(random *rand.Rand, n int, domains []domain, data []byte) {
	for i, d := range domains {
		var x ir.Bits
		switch {
		case n < mostEdges:
			x = d.edges[n%len(d.edges)]
		case n%3 == 0: // so that each pair of edges meets
			x = d.edges[random.IntN(len(d.edges))]
		case i > 0 && random.IntN(8) == 0: // chance would hardly ever make two numbers equal
			other := domains[random.IntN(i)].in(data)
			x, _ = ir.Convert(other.Type.Scalar, d.scalar, other.Bits())
		default:
			x = d.draw(random)
		}
		if !d.holds(x) {
			x = d.drawEvenly(random)
		}
		d.in(data).SetBits(x)
	}
}

// draw returns a value of the type, which may lie outside the domain.
func (d domain) draw(random *rand.Rand) ir.Bits {
	s, sign := d.scalar, float64(1-2*random.IntN(2))
	if s.IsUnsigned() {
		sign = 1
	}
	switch random.IntN(8) {
	case 0:
		return d.edges[random.IntN(len(d.edges))]
	case 1: // a small whole number
		return d.nearest(sign * float64(random.IntN(66)))
	case 2: // a power of two, or its neighbour
		power := d.nearest(sign * math.Ldexp(1, random.IntN(s.Width())))
		return (power + ir.Bits(random.IntN(3)) - 1) & s.Ones()
	case 3, 4: // an everyday size
		return d.nearest(sign * math.Ldexp(random.Float64(), random.IntN(14)))
	case 5:
		return d.drawByRank(random)
	}
	return d.drawEvenly(random)
}

// drawByRank gives each value the same chance, and so each magnitude of a float.
func (d domain) drawByRank(random *rand.Rand) ir.Bits {
	offset := ir.Bits(random.Uint64())
	if count := d.greatest - d.least + 1; count != 0 {
		offset %= count
	}
	return golden.Unrank(d.scalar, d.least+offset)
}

// drawEvenly spreads values over the domain's stretch of the number line.
func (d domain) drawEvenly(random *rand.Rand) ir.Bits {
	least, greatest := d.float(golden.Unrank(d.scalar, d.least)), d.float(golden.Unrank(d.scalar, d.greatest))
	x := d.nearest(least + (greatest-least)*random.Float64())
	if !d.scalar.IsFloat() || math.IsInf(greatest-least, 0) || !d.holds(x) {
		return d.drawByRank(random)
	}
	return x
}
