package runner

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir/diag"
)

// A trial takes one test through every engine and schedule.
type trial struct {
	*Options
	Result
	test test
	// reference holds what the first engine gave in its first order, by wave size.
	reference map[int]*outcome
}

func (t *trial) runAll(ctx context.Context) error {
	t.reference = map[int]*outcome{}
	for i, e := range t.Engines {
		failures, err := t.runOn(ctx, e, i == 0)
		if err != nil {
			return err
		}
		t.add(failures, e)
	}
	if t.Cost != nil {
		e := Engine{Name: "cost", Engine: interp.Engine{Observer: t.Cost}}
		if _, err := t.runOnce(ctx, e, t.schedules(e, t.test.traits())[0]); err != nil {
			return err
		}
	}
	if t.Cover != nil {
		return t.count(ctx)
	}
	return nil
}

// runOn returns the failures of the first schedule that has any.
func (t *trial) runOn(ctx context.Context, e Engine, isFirst bool) (diag.Diagnostics, error) {
	// The first schedule is the same whatever that run teaches about the test.
	all := t.schedules(e, t.test.traits())
	for i := 0; i < len(all); i++ {
		s := all[i]
		o, err := t.runOnce(ctx, e, s)
		if err != nil {
			return nil, err
		}
		all = t.schedules(e, t.test.traits())
		if isFirst && i == 0 {
			t.Warnings, t.Updated = o.warnings, o.updated
		}
		if isFirst && (i == 0 || len(o.failures) > 0) {
			t.Output = o.output
		}
		isComparable := len(t.Engines) > 1 && s.seed == all[0].seed && len(t.Failures)+len(o.failures) == 0
		if isComparable && isFirst {
			t.reference[s.waveSize] = o
		} else if isComparable {
			o.failures = t.disagreements(e, s, o)
		}
		if len(o.failures) == 0 {
			continue
		}
		if s.matters(t.test.traits()) {
			for _, d := range o.failures {
				d.Notef(0, "%v", s)
			}
		}
		return o.failures, nil
	}
	return nil, nil
}

func (t *trial) runOnce(parent context.Context, e Engine, s schedule) (*outcome, error) {
	ctx := parent
	if t.Timeout > 0 {
		var stop func()
		ctx, stop = context.WithTimeoutCause(ctx, t.Timeout, fmt.Errorf("%s timed out after %v", t.Test, t.Timeout))
		defer stop()
	}
	o := &outcome{}
	err := t.test.run(ctx, e, s, o)
	if parent.Err() != nil {
		return nil, context.Cause(parent)
	} else if isFatal(err) {
		return nil, err
	}
	o.failures = append(o.failures, Failures(err)...)
	for i, d := range o.failures {
		if !d.IsValid() {
			o.failures[i] = t.test.failure(d.Message)
			o.failures[i].Notes = d.Notes
		}
	}
	return o, nil
}

// count runs the test again for its coverage, at each wave size. The counters are atomics, which in a
// sanitized run could order two accesses and so hide their race.
func (t *trial) count(ctx context.Context) error {
	e := t.Cover.engine(t.Engines[0])
	for _, size := range t.waveSizes(e, t.test.traits()) {
		o, err := t.runOnce(ctx, e, schedule{waveSize: size, seed: t.firstSeed()})
		if err != nil {
			return err
		}
		if len(t.Failures) == 0 {
			t.Failures = o.failures
		}
		if len(o.failures) > 0 {
			break
		}
	}
	return nil
}

// add takes the failures on one engine. One that several engines meet is reported once.
func (t *trial) add(failures diag.Diagnostics, e Engine) {
	if len(t.Engines) == 1 {
		t.Failures = failures
		return
	}
	const prefix = "on the engine "
	earlier := slices.Clone(t.Failures)
	for _, d := range failures {
		i := slices.IndexFunc(earlier, func(old *diag.Diagnostic) bool {
			return old.Position == d.Position && old.Message == d.Message
		})
		if i < 0 {
			t.Failures = append(t.Failures, d.Notef(0, "%s", prefix+e.Name))
			continue
		}
		note := earlier[i].Notes[len(earlier[i].Notes)-1]
		note.Message = strings.Replace(note.Message, prefix, "on the engines ", 1) + ", " + e.Name
		earlier = slices.Delete(earlier, i, i+1)
	}
}
