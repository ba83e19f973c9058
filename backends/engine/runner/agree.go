package runner

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/golden"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir/diag"
)

// engineSlack allows for the precision that Vulkan leaves to each implementation of sin and its kin.
const engineSlack = 1e-3

// disagreements fails a run that printed or wrote something other than the first engine's did.
func (t *trial) disagreements(e Engine, s schedule, o *outcome) (all diag.Diagnostics) {
	first := t.Engines[0]
	if s.waveSize == 0 {
		s.waveSize = t.waveSizes(first, t.test.traits())[0]
	}
	reference := t.reference[s.waveSize]
	if reference == nil {
		return nil
	}
	disagree := func(what string, got, want any) {
		all = append(all, t.test.failure(fmt.Sprintf("the engines disagree on %s: %s gives %v, and %s gives %v",
			what, e.Name, got, first.Name, want)))
	}
	bothPrint := !e.Silent && !first.Silent
	if got, want, differ := firstDifference(o.output, reference.output); differ && bothPrint {
		disagree("what is printed", strconv.Quote(got), strconv.Quote(want))
	}
	for _, path := range o.results.Written {
		got, isBound := valueAt(o.results, path)
		want, wasBound := valueAt(reference.results, path)
		if !isBound || !wasBound {
			continue
		}
		tolerance := golden.Tolerance{Absolute: engineSlack, Relative: engineSlack}
		if got.Extent != (engine.Extent{}) && t.test.traits().entry == nil {
			tolerance.Levels = 1.01 // a description's image may round to 8 bits
		}
		d := golden.Compare(got, want, func(x, y, _ bind.Value) bool {
			if !x.Type.Scalar.IsFloat() {
				return x.Bits() == y.Bits()
			}
			return tolerance.Allows(x, y, 0) || math.IsNaN(x.Float()) && math.IsNaN(y.Float())
		})
		if len(d.Elements) > 0 {
			disagree(path+d.First.Path, d.First.Got, d.First.Want)
		}
	}
	return all
}

// valueAt fails for a member of an array of resources that nothing is bound to.
func valueAt(results launch.Results, path string) (_ bind.Value, ok bool) {
	set, path, err := results.Locate(path)
	if err != nil {
		return bind.Value{}, false
	}
	v, err := set.Value(path)
	return v, err == nil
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

func nearlyEqual(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	if errX != nil || errY != nil {
		return false
	}
	areZeros := x == 0 && y == 0 // of either sign
	areFloats := strings.ContainsAny(a+b, ".e")
	return areZeros || areFloats && math.Abs(x-y) <= engineSlack*max(min(math.Abs(x), math.Abs(y)), 1)
}
