package runner

import (
	"bytes"
	"context"
	"math"
	"slices"

	"github.com/slir-lang/slir/backends/engine/golden"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A shrinker turns a dispatch that fails into one simple case that does. It asks only whether a dispatch
// fails, so it serves the sanitizer's reports as well as expectations.
type shrinker struct {
	*property
	ctx context.Context
	run func(cases []byte) (outcome, error)

	cases   []byte  // the simplest so far that fail
	outcome outcome // of those
	tries   int
	err     error
}

// mostTries bounds the dispatches of one search.
const mostTries = 2000

func (s *shrinker) shrink() (outcome, error) {
	for len(s.cases) > s.stride {
		half := len(s.cases) / s.stride / 2 * s.stride
		if cases := s.cases; !s.try(cases[:half]) && !s.try(cases[half:]) {
			return s.outcome, s.err // the time is over
		}
	}
	s.simplifyAll(0, len(s.domains))
	for before := []byte(nil); !bytes.Equal(before, s.cases); {
		before = s.cases
		for i := range s.domains {
			s.simplify(i)
		}
	}
	for _, d := range s.outcome.failures {
		d.Notef(0, "in the call %s", s.call(s.cases))
	}
	return s.outcome, s.err
}

func (s *shrinker) isOver() bool { return s.tries > mostTries || s.err != nil || s.ctx.Err() != nil }

// try keeps the cases if they fail. Once there is just one, that must be at the same place.
func (s *shrinker) try(cases []byte) bool {
	s.tries++
	if s.isOver() {
		return false
	}
	o, err := s.run(cases)
	s.err = err
	isAlike := func(d *diag.Diagnostic) bool {
		return len(s.cases) > s.stride || d.Position == s.outcome.failures[0].Position
	}
	if !slices.ContainsFunc(o.failures, isAlike) || s.ctx.Err() != nil {
		return false
	}
	s.cases, s.outcome = cases, o
	return true
}

// tryWith tries the case with other values for its numbers from the ith on.
func (s *shrinker) tryWith(i int, values ...ir.Bits) bool {
	if s.isOver() {
		return false
	}
	changed := bytes.Clone(s.cases)
	for j, x := range values {
		s.domains[i+j].in(changed).SetBits(x)
	}
	return bytes.Equal(changed, s.cases) || s.try(changed)
}

// simplifyAll clears the numbers from first to end, or else what it can of each half. Most of a large
// array has no part in a failure.
func (s *shrinker) simplifyAll(first, end int) {
	var values []ir.Bits
	for _, d := range s.domains[first:end] {
		values = append(values, d.simplest())
	}
	if !s.tryWith(first, values...) && len(values) > 1 {
		s.simplifyAll(first, (first+end)/2)
		s.simplifyAll((first+end)/2, end)
	}
}

// simplify moves one number to a plain value, or else as near to the simplest as it will go.
func (s *shrinker) simplify(i int) {
	d := s.domains[i]
	x := d.in(s.cases).Bits()
	if x == d.simplest() || s.isOver() {
		return
	}
	for _, plain := range []ir.Bits{d.simplest(), d.nearest(1), d.nearest(-1)} {
		if d.holds(plain) && s.tryWith(i, plain) {
			return
		}
	}
	if opposite := d.nearest(-d.float(x)); d.float(x) < 0 && d.holds(opposite) && s.tryWith(i, opposite) {
		x = opposite
	}
	if math.IsNaN(d.float(x)) {
		return
	}
	for passes, fails := d.rank(d.simplest()), d.rank(x); ; {
		low, high := min(passes, fails), max(passes, fails)
		middle := low + (high-low)/2
		if middle == low {
			return
		} else if s.tryWith(i, golden.Unrank(d.scalar, middle)) {
			fails = middle
		} else {
			passes = middle
		}
	}
}
