package cli

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/runner"
)

// inParallel yields work(i) for each i below n, in order, while several goroutines compute ahead.
func inParallel[T any](ctx context.Context, n, threads int, work func(i int) T) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		results := make([]chan T, n)
		for i := range results {
			results[i] = make(chan T, 1)
		}
		var next atomic.Int64
		defer next.Store(int64(n))
		for range min(threads, n) {
			go func() {
				for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
					results[i] <- work(i)
				}
			}()
		}
		for i, result := range results {
			select {
			case <-ctx.Done():
				return
			case r := <-result:
				if !yield(i, r) {
					return
				}
			}
		}
	}
}

func isFault(err error) bool {
	_, ok := errors.AsType[*slir.Fault](err)
	return ok
}

// runTests prints each result as soon as those before it are in, and then writes the reports.
func (t *testFlags) runTests(ctx context.Context, jobs []testJob, paths []string) error {
	if t.list {
		return t.listTests(jobs)
	}
	results, failed, fileStart := make([]runner.Result, len(jobs)), 0, 0
	for i, err := range inParallel(ctx, len(jobs), t.parallel, func(i int) (err error) {
		results[i] = jobs[i].result
		if jobs[i].file != nil {
			results[i], err = jobs[i].file.Run(ctx, results[i].Test)
		}
		return err
	}) {
		if err != nil {
			return fmt.Errorf("%s in %s: %w", jobs[i].result.Test, jobs[i].result.File, err)
		}
		t.report(results[i].Warnings)
		text := t.describeResult(results[i])
		for _, name := range results[i].Updated {
			text += "wrote " + name + "\n"
		}
		failed += min(len(results[i].Failures), 1)
		if jobs[i].file == nil {
			t.report(results[i].Failures)
			text, fileStart = "FAIL  "+results[i].File+"  does not compile\n", i+1
		} else if i+1 == len(jobs) || jobs[i+1].file != jobs[i].file {
			text, fileStart = text+describeFile(results[fileStart:i+1]), i+1
		}
		if err := t.print(text); err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	cover := t.options.Cover
	if cover != nil {
		if err := cover.AddUnreached(t.options, paths...); err != nil {
			return err
		}
	}
	verdict, outcome := fmt.Sprintf("PASS: %d passed\n", len(jobs)), error(nil)
	if failed > 0 {
		verdict, outcome = fmt.Sprintf("FAIL: %d failed, %d passed\n", failed, len(jobs)-failed), errReported
	} else if cover != nil && cover.Percent() < t.least {
		verdict = fmt.Sprintf("FAIL: %d passed, but they run less than %v%% of the lines\n", len(jobs), t.least)
		outcome = errReported
	}
	return errors.Join(t.writeReports(results), t.print(verdict), outcome)
}

func (t *testFlags) listTests(jobs []testJob) (err error) {
	var out strings.Builder
	for _, j := range jobs {
		if j.file == nil {
			err = errors.Join(err, j.result.Failures)
		} else {
			fmt.Fprintf(&out, "%s: %s\n", j.result.File, j.result.Test)
		}
	}
	return errors.Join(t.print(out.String()), err)
}

func (t *testFlags) describeResult(r runner.Result) string {
	verdict := "FAIL"
	if len(r.Failures) == 0 {
		verdict = "PASS"
		if !t.verbose {
			return ""
		}
	}
	text := fmt.Sprintf("--- %s: %s (%.3fs)\n", verdict, r.Test, r.Elapsed.Seconds())
	for line := range strings.Lines(r.Output) {
		text += "    " + strings.TrimSuffix(line, "\n") + "\n"
	}
	if t.wantsJSON() {
		t.report(r.Failures)
		return text
	}
	for _, d := range r.Failures {
		text += d.Render(isTerminal(t.stdout) && os.Getenv("NO_COLOR") == "")
	}
	return text
}

func describeFile(results []runner.Result) string {
	var elapsed time.Duration
	verdict, passed := "ok  ", 0
	for _, r := range results {
		elapsed += r.Elapsed
		if len(r.Failures) == 0 {
			passed++
		} else {
			verdict = "FAIL"
		}
	}
	return fmt.Sprintf("%s  %s  %d of %d passed (%.3fs)\n",
		verdict, results[0].File, passed, len(results), elapsed.Seconds())
}

func (t *testFlags) writeReports(results []runner.Result) (err error) {
	if t.junit != "" {
		var report []byte
		report, err = runner.JUnit(results)
		if err == nil {
			err = t.write(t.junit, report)
		}
	}
	c := t.options.Cover
	if t.cost != "" {
		err = errors.Join(err, t.writeCost(t.cost, t.options.Cost))
	}
	if t.lcov != "" {
		err = errors.Join(err, t.write(t.lcov, c.LCOV()))
	}
	if t.coverage != "" {
		c.AddCost(t.options.Cost)
		err = errors.Join(err, t.write(t.coverage, c.HTML()))
	}
	if c != nil {
		err = errors.Join(err, t.print(c.Summary()))
	}
	return err
}
