// Package bisect finds the pass that changes what a shader, a run description or a test computes.
//
// Search runs the program as it is, and keeps its results and its modules. It then applies one pass at a
// time to those, and runs again after each that changed the IR. It tries them all in order and does not halve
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

// A Program runs from fresh inputs. It hands each unoptimized module to replace, and runs what that returns.
// It should use one thread, or else the order of atomics can vary, and an innocent pass be blamed.
type Program func(ctx context.Context, replace func(*ir.Module) *ir.Module) ([]Result, error)

// A Result is a part of what a program gives.
type Result struct {
	Name    string
	Words   []string // compared one by one
	Verdict string   // compared whole
}

// Options say what is tried.
type Options struct {
	Passes []string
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
	program  Program
	subjects []*subject
}

// A subject is one of the program's modules, after the passes so far.
type subject struct {
	*ir.Module
	original  string // the text by which it is known again
	sameNames text.Options
	text      []byte
}

// Search returns the first pass that changes the results of a program, or nil if none does.
func Search(ctx context.Context, p Program, opts Options) (*Culprit, error) {
	b := &bisection{Options: opts, program: p}
	start := time.Now()
	want, err := b.run(ctx, b.adopt)
	if err != nil {
		return nil, err
	}
	b.Timeout = cmp.Or(b.Timeout, 10*time.Since(start)+2*time.Second)
	for i, name := range b.Passes {
		hunks, err := b.apply(name)
		if err != nil {
			return nil, err
		} else if hunks == nil {
			continue
		}
		change := b.judge(ctx, want)
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if change != "" {
			return &Culprit{Index: i, Change: change, Diff: hunks}, nil
		}
	}
	return nil, nil
}

// find returns the subject that a module started as, or nil, and the module's text.
func (b *bisection) find(m *ir.Module) (_ *subject, original string) {
	original = string(text.Print(m, text.Options{}))
	if i := slices.IndexFunc(b.subjects, func(s *subject) bool { return s.original == original }); i >= 0 {
		return b.subjects[i], original
	}
	return nil, original
}

// adopt keeps a copy of a module in the first run.
func (b *bisection) adopt(m *ir.Module) *ir.Module {
	if s, original := b.find(m); s == nil {
		s = &subject{Module: m.Clone(), original: original, sameNames: text.Options{Names: &text.Names{}}}
		s.text = text.Print(s.Module, s.sameNames)
		b.subjects = append(b.subjects, s)
	}
	return m
}

// replace returns that copy in the later runs.
func (b *bisection) replace(m *ir.Module) *ir.Module {
	if s, _ := b.find(m); s != nil {
		return s.Module
	}
	return m
}

// apply runs a pass on each subject, and returns what it changed.
func (b *bisection) apply(pass string) (hunks []byte, err error) {
	for _, s := range b.subjects {
		err := passes.Run(s.Module, nil, pass)
		if _, isInvalid := errors.AsType[*ir.VerifyError](err); err != nil && !isInvalid {
			return nil, err
		}
		after := text.Print(s.Module, s.sameNames)
		_, changes, _ := bytes.Cut(diff.Diff("before "+pass, s.text, "after "+pass, after), []byte("\n"))
		hunks, s.text = append(hunks, changes...), after
	}
	return hunks, nil
}

func (b *bisection) run(ctx context.Context, replace func(*ir.Module) *ir.Module) ([]Result, error) {
	if b.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, b.Timeout, fmt.Errorf("timed out after %v", b.Timeout))
		defer cancel()
	}
	return b.program(ctx, replace)
}

// judge says how the results now differ from want, or returns "".
func (b *bisection) judge(ctx context.Context, want []Result) string {
	for _, s := range b.subjects {
		if err := ir.Verify(s.Module); err != nil {
			return "the IR is invalid: " + err.Error()
		}
	}
	got, err := b.run(ctx, b.replace)
	if err != nil {
		return "the run fails: " + err.Error()
	}
	for _, w := range want {
		i := slices.IndexFunc(got, func(r Result) bool { return r.Name == w.Name })
		if i < 0 {
			return w.Name + " is gone"
		} else if change := b.compare(got[i], w); change != "" {
			return change
		}
	}
	return ""
}

func (b *bisection) compare(got, want Result) string {
	switch {
	case got.Verdict != want.Verdict:
		return fmt.Sprintf("%s %s; before, it %s", want.Name, got.Verdict, want.Verdict)
	case len(got.Words) != len(want.Words):
		return fmt.Sprintf("%s has %d words, and had %d", want.Name, len(got.Words), len(want.Words))
	}
	for i, word := range got.Words {
		if !b.agree(word, want.Words[i]) {
			return fmt.Sprintf("value %d of %s is %s, and was %s", i, want.Name, word, want.Words[i])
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

// ResultsOf returns what a run has printed, and what it left in each resource that can be written.
func ResultsOf(printed string, all launch.Results) ([]Result, error) {
	results := []Result{{Name: "the printed text", Words: strings.Fields(printed)}}
	for _, name := range all.Written {
		value, err := all.Print(name, bind.Format{})
		if err != nil {
			return nil, err
		}
		results = append(results, Result{Name: name, Words: scalarsOf(string(value))})
	}
	return results, nil
}

// scalarsOf takes a printed value such as [{x: 1, y: 2}] apart, and drops the names of fields.
func scalarsOf(value string) []string {
	words := strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(" \n,[]{}", r) })
	return slices.DeleteFunc(words, func(word string) bool { return strings.HasSuffix(word, ":") })
}
