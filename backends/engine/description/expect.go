package description

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/golden"
	"github.com/slir-lang/slir/backends/engine/launch"
)

// An expectation is one item of "expect". It has a short form, and a long one with a tolerance:
//
//	"sums": [1, 3, 6]
//	"screen": {"want": "@screen.png", "levels": 2}
type expectation struct {
	golden.Expectation
	at, want *bind.Literal
}

func (r *reader) expectations(l *bind.Literal) []expectation {
	all := []expectation{}
	for _, item := range r.items(l, bind.Object) {
		e := expectation{Expectation: golden.Expectation{Path: item.Key.Text}, at: item.Key, want: item}
		isWant := func(l *bind.Literal) bool { return l.Key.Text == "want" }
		if item.Kind == bind.Object && slices.ContainsFunc(item.Items, isWant) {
			r.longForm(item, &e)
		}
		all = append(all, e)
	}
	return all
}

func (r *reader) longForm(l *bind.Literal, e *expectation) {
	t := &golden.Tolerance{}
	bound := func(into *float64) func(*bind.Literal) {
		return func(l *bind.Literal) { *into, e.Tolerance = r.amount(l), t }
	}
	r.object(l, keys{
		"want":          func(l *bind.Literal) { e.want = l },
		"absolute":      bound(&t.Absolute),
		"relative":      bound(&t.Relative),
		"ulps":          bound(&t.ULPs),
		"levels":        bound(&t.Levels),
		"max_different": func(l *bind.Literal) { e.Outliers = int(min(r.amount(l), math.MaxInt32)) },
	})
}

func (r *reader) amount(l *bind.Literal) float64 {
	x, err := strconv.ParseFloat(l.Text, 64)
	if isAmount := err == nil && x >= 0 && !math.IsInf(x, 0); !isAmount {
		r.fail(l, "expected a number that is not negative")
	}
	return x
}

// HasExpect reports whether the file has "expect", even an empty one.
func (d *Description) HasExpect() bool { return d.expect != nil }

// Expects reports whether "expect" has the whole of a result.
func (d *Description) Expects(path string) bool {
	return slices.ContainsFunc(d.expect, func(e expectation) bool { return e.Path == path })
}

// Shared returns the names that Options.Overrides can have.
func (d *Description) Shared() (names []string) {
	for _, e := range d.entries {
		names = append(names, e.name.Text)
	}
	return names
}

// Goldens gives Check the files that "expect" names.
type Goldens struct {
	Read func(name string) ([]byte, error)
	// Update, if set, is given the new contents of each file that is missing or does not match.
	Update func(name string, data []byte) error
	// Diff, if set, is given a picture of where a result differs from a file.
	Diff func(name string, data []byte) error
}

// Check returns an error for each result that is not as "expect" says.
func (d *Description) Check(results launch.Results, files Goldens) error {
	var all []error
	for _, e := range d.expect {
		var err error
		if file, isFile := strings.CutPrefix(e.want.Text, "@"); isFile {
			err = files.check(e.Expectation, results, d.path(file))
		} else {
			err = e.CheckLiteral(results, e.want, func(name string) ([]byte, error) { return files.Read(d.path(name)) })
		}
		all = append(all, located(e.at, err))
	}
	return errors.Join(all...)
}

func (g Goldens) check(e golden.Expectation, results launch.Results, file string) error {
	data, err := g.Read(file)
	if err == nil {
		err = e.CheckFile(results, file, data)
	}
	mismatch, _ := errors.AsType[*golden.Mismatch](err)
	switch {
	case err == nil:
	case g.Update != nil:
		return g.update(e, results, file)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no file %s; slir test -update writes it", file)
	case mismatch != nil && mismatch.Picture != nil && g.Diff != nil:
		// The mismatch is the news, whether or not its picture can be written.
		if name := golden.DiffName(file); g.Diff(name, mismatch.Picture) == nil {
			return fmt.Errorf("%w; see %s", err, name)
		}
	}
	return err
}

// update writes no file that the result itself would fail against, as one with a NaN would.
func (g Goldens) update(e golden.Expectation, results launch.Results, file string) error {
	data, err := results.Encode(e.Path, file)
	if err == nil {
		err = e.CheckFile(results, file, data)
	}
	if err == nil {
		err = g.Update(file, data)
	}
	if err != nil {
		return fmt.Errorf("cannot update %s: %w", file, err)
	}
	return nil
}
