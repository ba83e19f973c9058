// Package bisect finds the pass that changes what a shader computes.
//
// Search runs the module as it is, and keeps what it printed and wrote. It then applies one pass at a
// time, and runs again after each that changed the IR. It tries them all in order and does not halve
// the list, since a later pass may hide what an earlier one broke.
package bisect

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// Options say what is tried, and on which inputs.
type Options struct {
	Passes []string
	// Bind, if set, gives the resources their contents, afresh for each run.
	Bind func(*bind.Set) error
	// Launch says how each run goes. Its Output is not used. With more than one thread, the order of
	// atomics can vary, and an innocent pass be blamed.
	Launch launch.Options
	// Tolerance lets floats differ by this share of their size, or of 1 if that is more.
	Tolerance float64
	// Timeout limits each run, since a wrong pass can make a loop endless. With 0, the first run has no
	// limit, and the others get ten times as long as it took, and two seconds more.
	Timeout time.Duration
}

// A Culprit is the first pass after which the result is another, the IR invalid, or the run endless.
type Culprit struct {
	Index  int    // in Options.Passes
	Change string // as in "value 3 of sums is 9, and was 14"
	Diff   []byte // of the IR text before and after the pass
}

type bisection struct {
	Options
	original *ir.Module // whose types say what the bytes mean, whatever the passes make of them
}

// Search returns the first pass that changes the result of m, or nil if none does. It leaves m as it is.
func Search(ctx context.Context, m *ir.Module, opts Options) (*Culprit, error) {
	b := &bisection{opts, m}
	m = m.Clone()
	start := time.Now()
	want, err := b.result(ctx, m)
	if err != nil {
		return nil, err
	}
	b.Timeout = cmp.Or(b.Timeout, 10*time.Since(start)+2*time.Second)
	sameNames := text.Options{Names: &text.Names{}}
	before := text.Print(m, sameNames)
	for i, name := range b.Passes {
		err := passes.Run(m, nil, name)
		if _, isInvalid := errors.AsType[*ir.VerifyError](err); err != nil && !isInvalid {
			return nil, err
		}
		after := text.Print(m, sameNames)
		if bytes.Equal(before, after) {
			continue
		}
		change := b.judge(ctx, m, want)
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if change != "" {
			_, hunks, _ := bytes.Cut(diff.Diff("before "+name, before, "after "+name, after), []byte("\n"))
			return &Culprit{Index: i, Change: change, Diff: hunks}, nil
		}
		before = after
	}
	return nil, nil
}

// judge says how the result of m differs from want, or returns "".
func (b *bisection) judge(ctx context.Context, m *ir.Module, want []outcome) string {
	if err := ir.Verify(m); err != nil {
		return "the IR is invalid: " + err.Error()
	}
	got, err := b.result(ctx, m)
	if err != nil {
		return "the run fails: " + err.Error()
	}
	for i, w := range want {
		if len(got[i].words) != len(w.words) {
			return fmt.Sprintf("%s has %d words, and had %d", w.name, len(got[i].words), len(w.words))
		}
		for k, word := range got[i].words {
			if !b.agree(word, w.words[k]) {
				return fmt.Sprintf("value %d of %s is %s, and was %s", k, w.name, word, w.words[k])
			}
		}
	}
	return ""
}

// agree compares two printed values. Only finite floats get the tolerance.
func (b *bisection) agree(got, want string) bool {
	if got == want {
		return true
	}
	x, errX := strconv.ParseFloat(got, 64)
	y, errY := strconv.ParseFloat(want, 64)
	areFloats := errX == nil && errY == nil && strings.ContainsAny(got+want, ".e")
	if !areFloats || b.Tolerance == 0 || math.IsInf(y, 0) {
		return false
	}
	return math.Abs(x-y) <= b.Tolerance*max(math.Abs(y), 1)
}

// An outcome is what a run left in one resource, or printed.
type outcome struct {
	name  string
	words []string
}

func (b *bisection) result(ctx context.Context, m *ir.Module) ([]outcome, error) {
	set := bind.NewSet(b.original)
	if b.Bind != nil {
		if err := b.Bind(set); err != nil {
			return nil, err
		}
	}
	if b.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, b.Timeout, fmt.Errorf("timed out after %v", b.Timeout))
		defer cancel()
	}
	var printed strings.Builder
	how := b.Launch
	how.Output = &printed
	if err := launch.Run(ctx, m, set, how); err != nil {
		return nil, err
	}
	outcomes := []outcome{{"the printed text", strings.Fields(printed.String())}}
	for _, name := range launch.ResultsOf(b.original, set).Written {
		value, err := set.Print(name, bind.Format{})
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, outcome{name, scalarsOf(string(value))})
	}
	return outcomes, nil
}

// scalarsOf takes a printed value such as [{x: 1, y: 2}] apart, and drops the names of fields.
func scalarsOf(value string) []string {
	words := strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(" \n,[]{}", r) })
	return slices.DeleteFunc(words, func(word string) bool { return strings.HasSuffix(word, ":") })
}
