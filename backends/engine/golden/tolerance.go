package golden

import (
	"fmt"
	"math"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// A Tolerance says how far a number may be from the one that is wanted. Any one of its bounds will do.
type Tolerance struct {
	Absolute float64
	Relative float64 // a share of the number that is wanted
	ULPs     float64 // the values of the type that it may be away
	Levels   float64 // of a picture, in which 255 are a float's 1
}

// Allows reports whether got is near enough to want, which may itself be off by the slack. Only an
// infinity is near an infinity, and nothing is near a NaN.
func (t Tolerance) Allows(got, want bind.Value, slack float64) bool {
	s, x, y := got.Type.Scalar, got.Float(), want.Float()
	steps, distance, levels := float64(stepsBetween(s, got.Bits(), want.Bits())), math.Abs(x-y), t.Levels
	switch {
	case s == ir.Bool:
		return x == y
	case !s.IsFloat():
		distance = steps // which is exact for 64 bits too
	case math.IsNaN(distance) || math.IsInf(distance, 0):
		return x == y
	default:
		levels /= math.MaxUint8
	}
	return steps <= t.ULPs || distance <= slack+max(t.Absolute, t.Relative*math.Abs(y), levels)
}

// stepsBetween counts the values of a type from x to y. The two zeros of a float are one value.
func stepsBetween(s ir.Scalar, x, y ir.Bits) ir.Bits {
	x, y = Rank(s, x), Rank(s, y)
	return max(x, y) - min(x, y)
}

// Rank returns an unsigned number that grows by one from each value of a type to the next. NaNs lie
// beyond the infinities.
func Rank(s ir.Scalar, x ir.Bits) ir.Bits {
	switch sign := s.SignBit(); {
	case s.IsFloat() && x&sign != 0:
		return sign - x&^sign
	case s.IsFloat(), s.IsSigned():
		return x ^ sign
	}
	return x
}

// Unrank undoes Rank.
func Unrank(s ir.Scalar, rank ir.Bits) ir.Bits {
	if sign := s.SignBit(); s.IsFloat() && rank < sign {
		return sign | (sign - rank)
	} else if s.IsFloat() || s.IsSigned() {
		return rank ^ sign
	}
	return rank
}

// String words the tolerance as the end of a message. It is empty for none.
func (t *Tolerance) String() string {
	if t == nil || *t == (Tolerance{}) {
		return ""
	}
	var bounds []string
	add := func(format string, bound float64) {
		if bound != 0 {
			bounds = append(bounds, fmt.Sprintf(format, bound))
		}
	}
	add("%v", t.Absolute)
	add("%v of it", t.Relative)
	add("%v ulps", t.ULPs)
	add("%v of 255", t.Levels)
	return " within " + strings.Join(bounds, " or ")
}
