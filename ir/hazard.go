package ir

import (
	"slices"
	"strings"
)

// Hazards is a set of the kinds of mistake that the sanitizer reports.
type Hazards uint16

// The hazards, which docs/sanitizer.md defines.
const (
	UninitializedUse Hazards = 1 << iota
	OutOfBounds
	DataRace
	DivergentBarrier
	DivisionByZero
	InactiveLane
	InactiveMember
	NonUniformIndex
	WideShift
	BadConversion
	OutsideDomain
	NotANumber
	Feedback
)

var hazardNames = [...]string{
	"uninitialized", "out-of-bounds", "data-race", "divergent-barrier", "division-by-zero", "inactive-lane",
	"inactive-member", "non-uniform-index", "shift", "conversion", "domain", "nan", "feedback",
}

// AllHazards holds every kind.
const AllHazards Hazards = 1<<len(hazardNames) - 1

// HazardNamed returns the hazard whose reports have this code, or 0.
func HazardNamed(name string) Hazards {
	if i := slices.Index(hazardNames[:], name); i >= 0 {
		return 1 << i
	}
	return 0
}

// Names returns the code of each hazard in the set.
func (h Hazards) Names() (names []string) {
	for i, name := range hazardNames {
		if h&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

func (h Hazards) String() string { return strings.Join(h.Names(), ", ") }
