package runner

import (
	"math"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// compare fails a trial that printed or wrote something other than the first trial did.
func (t *trial) compare(first *trial) {
	check := func(what, got, want string) {
		if a, b, differ := firstDifference(got, want); differ {
			t.failures = append(t.failures, failure(t.module, t.entry.Pos, "the engines disagree on %s: %s gives %q, and %s gives %q",
				what, t.engine.Name, a, first.engine.Name, b)...)
		}
	}
	if !t.engine.Silent && !first.engine.Silent {
		check("what is printed", t.output.String(), first.output.String())
	}
	for _, g := range t.used {
		if g.Handle().Kind == ir.Sampler || !g.Handle().Resource.Writable {
			continue
		}
		for _, path := range members(g.Name, g.Type()) {
			// A member that nothing is bound to fails on both, and so agrees.
			got, _ := t.set.Print(path, bind.Format{JSON: true})
			want, _ := first.set.Print(path, bind.Format{JSON: true})
			check("the contents of "+path, string(got), string(want))
		}
	}
}

// firstDifference compares two texts word by word, and returns the first words that disagree.
func firstDifference(a, b string) (x, y string, differ bool) {
	words := func(text string) []string {
		return append(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t\n,:;=()[]{}", r) }), "")
	}
	as, bs := words(a), words(b)
	for i := range min(len(as), len(bs)) {
		if as[i] != bs[i] && !nearlyEqual(as[i], bs[i]) {
			return as[i], bs[i], true
		}
	}
	return "", "", false
}

// nearlyEqual allows for the precision that Vulkan leaves to each implementation of sin and its kin.
func nearlyEqual(a, b string) bool {
	const tolerance = 1e-3
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return errX == nil && errY == nil && (x == 0 && y == 0 ||
		strings.ContainsAny(a+b, ".e") && math.Abs(x-y) <= tolerance*max(min(math.Abs(x), math.Abs(y)), 1))
}
