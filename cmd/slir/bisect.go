package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// A bisection runs a shader after each pass. It tries them all in order, since a later pass
// may hide what an earlier one broke.
type bisection struct {
	dispatchFlags
	passes    []string
	tolerance float64
	original  *ir.Module // whose types say what the bytes mean, whatever the passes make of them
}

func bisectCommand(s *session, fs *flagSet) func([]string) error {
	b := &bisection{}
	fs.value("passes", "PASS,...", "the passes to try, in place of those of -O2", passList(&b.passes))
	fs.value("tolerance", "X", "let floats differ by this share of their size, or of 1 (default 0)", func(v string) (err error) {
		if b.tolerance, err = strconv.ParseFloat(v, 64); err != nil || !(b.tolerance >= 0) {
			return errors.New("want a number such as 1e-5")
		}
		return nil
	})
	b.declare(fs)
	b.engine, b.options.Threads = "interp", 1 // so that the order of atomics cannot vary
	b.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		if b.passes == nil {
			b.passes = passes.Optimization(int(slir.O0 - b.opts.Level))
		}
		b.opts.Passes = []string{}
		shader, err := b.load(paths)
		if err != nil {
			return err
		}
		ctx, stop := stoppable(0)
		defer stop()
		b.original = shader.Module
		return b.search(ctx, shader.Module.Clone())
	}
}

func (b *bisection) search(ctx context.Context, m *ir.Module) error {
	start := time.Now()
	want, err := b.result(ctx, m)
	if err != nil {
		return err
	}
	b.timeout = cmp.Or(b.timeout, 10*time.Since(start)+2*time.Second) // a wrong pass can make a loop endless
	opts := text.Options{Names: &text.Names{}}
	before := text.Print(m, opts)
	for i, name := range b.passes {
		err := passes.Run(m, nil, name)
		if _, isInvalid := errors.AsType[*ir.VerifyError](err); err != nil && !isInvalid {
			return err
		}
		after := text.Print(m, opts)
		if bytes.Equal(before, after) {
			continue
		}
		change := b.judge(ctx, m, want)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		} else if change != "" {
			_, hunks, _ := bytes.Cut(diff.Diff("before "+name, before, "after "+name, after), []byte("\n"))
			report := fmt.Sprintf("pass %d of %d, %s, changes the result: %s\n\n%s", i+1, len(b.passes), name, change, hunks)
			return cmp.Or(b.print(report), errReported)
		}
		before = after
	}
	return b.print(fmt.Sprintf("none of the %d passes changes the result\n", len(b.passes)))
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

func (b *bisection) agree(got, want string) bool {
	x, errX := strconv.ParseFloat(got, 64)
	y, errY := strconv.ParseFloat(want, 64)
	near := errX == nil && errY == nil && strings.ContainsAny(got+want, ".e") && math.Abs(x-y) <= b.tolerance*max(math.Abs(y), 1)
	return got == want || near && b.tolerance > 0 && !math.IsInf(y, 0)
}

// An outcome is what a run left in one resource, or printed.
type outcome struct {
	name  string
	words []string
}

func (b *bisection) result(ctx context.Context, m *ir.Module) ([]outcome, error) {
	set, err := b.bindings(b.original)
	if err != nil {
		return nil, err
	}
	ctx, cancel := within(ctx, b.timeout)
	defer cancel()
	var printed strings.Builder
	if err := b.dispatch(ctx, m, set, &printed); err != nil {
		return nil, err
	}
	outcomes := []outcome{{"the printed text", strings.Fields(printed.String())}}
	for _, name := range resultsOf(set, b.original).written {
		value, err := set.Print(name, bind.Format{})
		if err != nil {
			return nil, err
		}
		o := outcome{name: name}
		for word := range strings.FieldsFuncSeq(string(value), func(r rune) bool { return strings.ContainsRune(" \n,[]{}", r) }) {
			if !strings.HasSuffix(word, ":") {
				o.words = append(o.words, word)
			}
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}
