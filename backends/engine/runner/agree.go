package runner

import (
	"math"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
)

// compare fails a trial that printed or wrote something other than the first trial did.
func (t *trial) compare(first *trial) {
	disagree := func(what, got, want string) {
		t.failures = append(t.failures, failure(t.module, t.entry.Pos,
			"the engines disagree on %s: %s gives %s, and %s gives %s",
			what, t.engine.Name, got, first.engine.Name, want)...)
	}
	bothPrint := !t.engine.Silent && !first.engine.Silent
	if got, want, differ := firstDifference(t.output.String(), first.output.String()); differ && bothPrint {
		disagree("what is printed", strconv.Quote(got), strconv.Quote(want))
	}
	differs := func(path string) (got, want string, differ bool) {
		// A member that nothing is bound to fails on both, and so agrees.
		a, _ := t.set.Print(path, bind.Format{OneLine: true})
		b, _ := first.set.Print(path, bind.Format{OneLine: true})
		_, _, differ = firstDifference(string(a), string(b))
		return string(a), string(b), differ
	}
	for _, g := range t.used {
		for _, path := range members(g.Name, g.Type()) {
			if !g.Handle().Resource.Writable {
				break
			}
			// Each is a list, so some element differs if the whole does.
			_, _, searching := differs(path)
			for i := 0; searching; i++ {
				element := path + "[" + strconv.Itoa(i) + "]"
				got, want, differ := differs(element)
				searching = !differ && got != ""
				if !searching {
					disagree(element, got, want)
				}
			}
		}
	}
}

// firstDifference compares two texts word by word, and returns the first words that disagree.
func firstDifference(a, b string) (x, y string, differ bool) {
	words := func(text string) []string {
		isSeparator := func(r rune) bool { return strings.ContainsRune(" \t\n,:;=()[]{}", r) }
		return append(strings.FieldsFunc(text, isSeparator), "")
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
	if errX != nil || errY != nil {
		return false
	}
	areZeros := x == 0 && y == 0 // of either sign
	areFloats := strings.ContainsAny(a+b, ".e")
	return areZeros || areFloats && math.Abs(x-y) <= tolerance*max(min(math.Abs(x), math.Abs(y)), 1)
}
