package cli

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// A task is one command line. It has a session of its own, so that what it prints stays together.
type task struct {
	*compileFlags
	paths    []string
	identity []string // all that bears on its outputs, but for files
	printed  bytes.Buffer
}

// taskFor returns the task of more arguments after those of c, in a folder that may be "".
func (c *compileFlags) taskFor(dir string, args []string) (t *task, err error) {
	t = &task{compileFlags: new(*c)}
	t.identity = withoutBatchFlags(slices.Concat([]string{c.absolute(dir)}, c.args, args))
	s := &session{stdin: strings.NewReader(""), stderr: &t.printed, args: args, settings: *c.Clone(), guard: c.guard}
	s.stdout, s.colored = s.stderr, c.colored
	s.settings.Options.Dir, t.outs = dir, slices.Clone(c.outs)
	fs := &flags.Set{}
	t.declare(s, fs)
	t.verify = c.verify
	t.paths, err = fs.Parse(args)
	return t, err
}

// withoutBatchFlags drops the flags that say which jobs run and how, and do not bear on any of them.
func withoutBatchFlags(args []string) (kept []string) {
	for i := 0; i < len(args); i++ {
		name, _, hasValue := strings.Cut(strings.Replace(args[i], "--", "-", 1), "=")
		switch {
		case name != "-force" && name != "-j" && name != "-permute":
			kept = append(kept, args[i])
		case name != "-force" && !hasValue:
			i++
		}
	}
	return kept
}

// permute makes the task that of one of its permutations.
func (t *task) permute(n int) {
	t.defines = t.axes.Defines(n)
	t.Options.Defines, t.identity = append(t.Options.Defines, t.defines...), append(t.identity, t.defines...)
}

// inputsBesideSources returns the files that bear on a job, whether or not they exist, and that the front end does
// not look for.
func (t *task) inputsBesideSources(j job) (inputs []string) {
	for _, path := range j.paths {
		if source := (slir.Source{Name: path, Lang: t.Lang}); source.IsIR() || source.IsSPIRV() {
			inputs = append(inputs, binaryInput+t.absolute(path))
		}
		for dir, below := t.absolute(path), ""; dir != below; {
			dir, below = filepath.Dir(dir), dir
			inputs = append(inputs, filepath.Join(dir, driver.ProjectName))
		}
	}
	return inputs
}

// summary returns the words that tell a task from its neighbours.
func (t *task) summary() (words []string) {
	for _, path := range t.paths {
		words = append(words, t.located(path))
	}
	for _, e := range t.Options.Entries {
		words = append(words, "-entry", e.Name)
	}
	for _, d := range t.Options.Defines {
		words = append(words, "-D"+d)
	}
	return words
}
