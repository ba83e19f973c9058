package differential

import (
	"encoding/binary"
	"flag"
	"math"
	"strconv"
	"testing"

	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/tests/internal/random"
)

// TestRandomGradients checks the two modes against each other by the identity w·(Jv) = (wJ)·v, and both
// against finite differences. One program in sixteen runs on the JIT too.
func TestRandomGradients(t *testing.T) {
	jumps, isShort := 0, *gradients <= shortRun
	for seed := *first; seed < *first+*gradients; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			p, r := random.GenerateGradients(seed), unoptimized
			defer report(t, seed, p)
			if seed%2 == 0 {
				r = route{engine: interp.Engine{}}
			}
			r.skipsVerifier = !isShort
			results := r.results(t, jobOf(p))
			if !checkSlopes(t, results["output"].Data) {
				jumps++
			}
			if seed%16 == 0 && isShort {
				compareWords(t, route{engine: jit.Engine{}, available: jit.Available}.results(t, jobOf(p)), results)
			}
		})
	}
	t.Logf("finite differences could not judge %d of %d programs, at a jump or a sharp bend", jumps, *gradients)
	if uint64(jumps) > 2+*gradients/20 {
		t.Error("that is too many")
	}
}

var gradients = flag.Uint64("gradients", 48, "how many random differentiable programs to run")

// A longer run keeps to the interpreter, and does not verify the IR after each pass.
const shortRun = 2000

// checkSlopes reports whether the function is smooth enough for finite differences to say anything.
func checkSlopes(t *testing.T, output []byte) (isSmooth bool) {
	at := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(output[8*i:])) }
	forward, backward := at(random.ForwardSlope), at(random.BackwardSlope)
	left := (at(random.Value) - at(random.ValueBefore)) / random.GradientStep
	right := (at(random.ValueAfter) - at(random.Value)) / random.GradientStep
	scale := max(1, math.Abs(forward))

	near := func(what string, got, want, tolerance float64) {
		if !(math.Abs(got-want) <= tolerance) {
			t.Errorf("%s: %v, and %v", what, got, want)
		}
	}
	near("the values of fwd_diff and of the function", at(random.ForwardValue), at(random.Value), 1e-12)
	near("the slopes of fwd_diff and bwd_diff", forward, backward, 1e-10*scale)
	bend := math.Abs(left - right)
	if bend > 1e-3*max(1, math.Abs(left)) {
		return false
	}
	near("the slopes of fwd_diff and finite differences", forward, (left+right)/2, bend+1e-6*scale)
	return true
}
