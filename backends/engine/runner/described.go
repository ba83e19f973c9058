package runner

import (
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/description"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir/diag"
)

func isDescription(name string) bool { return strings.HasSuffix(strings.ToLower(name), "_test.json") }

// loadDescription finds one test, which has the name of the file.
func (f *File) loadDescription() error {
	text, err := f.opts.readFile(f.Path)
	if err != nil {
		return err
	}
	d, err := description.Parse(f.Path, text)
	if err != nil {
		return err
	} else if !d.HasExpect() {
		return fmt.Errorf(`%s has no "expect"; if only the sanitizer is to judge it, write "expect": {}`, f.Path)
	}
	f.Tests, f.names = []string{strings.TrimSuffix(path.Base(f.Path), path.Ext(f.Path))}, d.Shared()
	f.prepare = func(string) (test, error) {
		return &describedTest{File: f, steps: d, kind: traits{crowded: true}, updates: f.opts.Update}, nil
	}
	return nil
}

// A describedTest is a run description. It knows nothing of the kinds of step, only of their results.
type describedTest struct {
	*File
	steps   *description.Description
	kind    traits
	updates bool     // until the first run is over, since the others must then match it
	taken   []string // the files that it has read as inputs, or written
}

func (t *describedTest) traits() traits { return t.kind }

func (t *describedTest) failure(message string) *diag.Diagnostic {
	return &diag.Diagnostic{Severity: diag.Error, Message: t.Path + ": " + message}
}

func (t *describedTest) run(ctx context.Context, e Engine, s schedule, o *outcome) error {
	var output boundedText
	opts := description.Options{
		Compile: t.opts.Compile, Overrides: map[string]string{}, ReadFile: t.readInput,
		OnStep: t.opts.OnStep, Replace: t.opts.Replace,
		Launch: launch.Options{
			Engine: e.Engine, WaveSize: s.waveSize, Seed: s.seed, Output: &output,
			Warn: func(ds diag.Diagnostics) { o.warnings = append(o.warnings, ds...) },
		},
	}
	compile := &opts.Compile.Options
	compile.Lowered = t.kind.observe
	if !e.optimizes() || t.opts.Replace != nil {
		compile.Level, compile.Passes = slir.O0, []string{} // whatever a step's flags say
	}
	for _, b := range t.opts.Binds {
		if b.Value == nil && b.isIn(t.names) {
			opts.Overrides[b.Path] = b.Text
		}
	}
	results, err := t.steps.Run(ctx, opts)
	o.output = output.String()
	if err != nil {
		return err
	}
	// The test's own tolerance says how far engines may differ in what it expects.
	o.results = results
	o.results.Written = slices.DeleteFunc(slices.Clone(results.Written), t.steps.Expects)
	return t.steps.Check(results, t.goldens(o))
}

func (t *describedTest) readInput(name string) ([]byte, error) {
	t.taken = append(t.taken, filepath.Clean(name))
	return t.opts.readFile(name)
}

func (t *describedTest) goldens(o *outcome) description.Goldens {
	files := description.Goldens{Read: t.opts.readFile}
	if t.opts.WriteFile == nil {
		return files
	}
	files.Diff = t.write
	if t.updates {
		files.Update = func(name string, data []byte) error {
			err := t.write(name, data)
			if err == nil {
				o.updated = append(o.updated, name)
			}
			return err
		}
	}
	t.updates = false
	return files
}

func (t *describedTest) write(name string, data []byte) error {
	if slices.Contains(t.taken, name) {
		return errors.New("the test also reads it")
	}
	t.taken = append(t.taken, name)
	return t.opts.WriteFile(name, data)
}
