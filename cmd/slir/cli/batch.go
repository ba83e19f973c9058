package cli

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/cmd/slir/internal/ledger"
	"github.com/slir-lang/slir/cmd/slir/internal/twins"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// A batch runs many command lines in one process, for -permute and slir build. It makes each only when a
// worker is free, and writes its outputs at once, so that its memory does not grow with their number.
type batch struct {
	*compileFlags
	cache    frontend.Cache
	memory   twins.Memory
	ledger   *ledger.Ledger
	compiler string // tells this program from other versions

	compiled, skipped, linked atomic.Int64

	mu       sync.Mutex
	written  map[ledger.Digest]string // a path for each content
	withheld []func() error           // see write
	status   int                      // the worst so far
	failed   int
}

// An order stands for some tasks.
type order struct {
	where string // for a message
	count int
	task  func(n int) (*task, error)
}

// A task is one command line. It has a session of its own, so that what it prints stays together.
type task struct {
	*compileFlags
	paths    []string
	identity []string // all that bears on its outputs, but for files
	printed  bytes.Buffer
}

// taskFor returns the task of more arguments after those of c, in a folder that may be "".
func (c *compileFlags) taskFor(dir string, args []string) (t *task, err error) {
	t = &task{compileFlags: new(*c), identity: withoutBatchFlags(slices.Concat([]string{c.absolute(dir)}, c.args, args))}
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

// permuteAll compiles the files in each permutation.
func (c *compileFlags) permuteAll(paths []string) error {
	return c.runBatch([]order{{"the command line", c.axes.Count(), func(n int) (*task, error) {
		t, err := c.taskFor("", nil)
		t.paths = paths
		t.permute(n)
		return t, err
	}}})
}

func (c *compileFlags) runBatch(orders []order) error {
	if err := c.checkForBatch(); err != nil {
		return err
	}
	defer paceGC(48 << 20)()
	b := &batch{compileFlags: c, compiler: describeProgram(), written: map[ledger.Digest]string{}}
	b.ledger = ledger.New(b.digestOf)
	ends := make([]int, len(orders)+1) // of the tasks before each order
	for i, o := range orders {
		ends[i+1] = ends[i] + o.count
	}
	total := ends[len(orders)]

	ctx, stop := stoppable(0)
	defer stop()
	c.each(ctx, total, c.workers, "jobs", func(n int) {
		i := sort.SearchInts(ends, n+1) - 1
		var t *task
		err := guarded(func() (err error) {
			t, err = orders[i].task(n - ends[i])
			if err != nil {
				return err
			}
			return b.run(t)
		})
		b.conclude(t, orders[i].where, err)
	})
	var errs []error
	for _, write := range b.withheld {
		errs = append(errs, write())
	}
	b.ledger.Changes(func(path string, data []byte) { errs = append(errs, c.write(path, data)) })
	b.summarize()
	return errors.Join(append(errs, context.Cause(ctx), reported(b.status))...)
}

// checkForBatch refuses the flags whose results would mingle.
func (c *compileFlags) checkForBatch() error {
	quiet := *c.dumpFlags
	quiet.verify = false
	if quiet.watching() || c.preprocess.only || c.deps.only {
		return flags.Usagef("-P, -M and the flags that watch the passes are for a single compile")
	}
	return nil
}

// describeProgram returns a text that changes when the program does.
func describeProgram() string {
	path, _ := os.Executable()
	info, err := os.Stat(path)
	if err != nil {
		return time.Now().String()
	}
	return fmt.Sprint(path, info.Size(), info.ModTime().UnixNano())
}

// digestOf returns a hash of an input. Those that are no sources are marked.
func (b *batch) digestOf(input string) ledger.Digest {
	if path, isBinary := strings.CutPrefix(input, binaryInput); isBinary {
		data, _ := os.ReadFile(path)
		return sha256.Sum256(data)
	}
	return b.cache.Digest(input)
}

const binaryInput = "module:"

func (b *batch) run(t *task) error {
	if err := t.checkForBatch(); err != nil {
		return err
	}
	jobs, err := t.plan(t.paths)
	if err != nil {
		return err
	}
	if err := t.Resolve(); err != nil {
		return err
	}
	t.Options.Cache, t.twins = &b.cache, &b.memory
	var errs []error
	for i, j := range jobs {
		errs = append(errs, t.around(func() error { return b.runJob(t, j, fmt.Sprintf("%q %d %s", t.identity, i, b.compiler)) }))
	}
	return errors.Join(errs...)
}

func (b *batch) runJob(t *task, j job, identity string) error {
	first := t.firstOutput(j)
	if first == "-" || slices.Contains(j.paths, "-") {
		return flags.Usagef("a job of many needs files for its input and its output; name one with -o")
	}
	status, inputs, outputs := b.ledger.Status(t.absolute(first), identity)
	if status == ledger.Fresh && !b.force {
		b.skipped.Add(1)
		return b.guard.noteKept(inputs, outputs)
	}

	inputs = t.inputsBesideSources(j)
	t.Options.OnLook = func(path string) { inputs = append(inputs, path) }
	files, err := t.compile(j)
	if err != nil {
		return err
	}
	slices.Sort(inputs)
	return b.write(t, files, status == ledger.Unknown, func(paths []string, contents [][]byte) {
		b.ledger.Record(identity, slices.Compact(inputs), paths, contents)
		b.compiled.Add(1)
	})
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

// write writes the files of a job, and then calls done. An output that equals an earlier one becomes a link to it.
//
// A file that is there, and that no build has made, may be what a later job is going to include. So it is
// replaced only at the end, when the guard knows.
func (b *batch) write(t *task, files []outputFile, isUnknown bool, done func([]string, [][]byte)) error {
	var paths []string
	var contents [][]byte
	mustWait, digests := false, make([]ledger.Digest, len(files))
	for i := range files {
		f := &files[i]
		f.path, digests[i] = t.located(f.path), sha256.Sum256(f.data)
		if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
			return fileError("create", filepath.Dir(f.path), err)
		}
		_, err := os.Lstat(f.path)
		mustWait = mustWait || isUnknown && err == nil && filepath.Ext(f.path) != ".spv"
		paths, contents = append(paths, b.absolute(f.path)), append(contents, f.data)
	}
	commit := func() error {
		b.mu.Lock()
		for i := range files {
			files[i].twin = b.written[digests[i]]
		}
		b.mu.Unlock()
		if err := b.writeAll(files); err != nil {
			return err
		}
		done(paths, contents)
		b.mu.Lock()
		defer b.mu.Unlock()
		for i, f := range files {
			b.written[digests[i]] = f.path
		}
		if files[0].twin != "" {
			b.linked.Add(1)
		}
		return nil
	}
	if !mustWait {
		return commit()
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.withheld = append(b.withheld, commit)
	return nil
}

// conclude prints what a task, which may be nil, has to say.
func (b *batch) conclude(t *task, where string, err error) {
	if t == nil {
		t, _ = b.taskFor("", nil)
	}
	status := t.exitStatus(err)
	if status != 0 && !t.wantsJSON() {
		fmt.Fprintf(&t.printed, "slir: %s has failed: %s\n", where, shellWords(t.summary()))
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if t.printed.Len() > 0 && isTerminal(b.stderr) {
		io.WriteString(b.stderr, eraseLine)
	}
	t.printed.WriteTo(b.stderr)
	if status != 0 {
		b.status, b.failed = max(b.status, status), b.failed+1
	}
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

func (b *batch) summarize() {
	text := fmt.Sprintf("%d compiled", b.compiled.Load())
	if n := b.linked.Load(); n > 0 {
		text += fmt.Sprintf(" (%d the same as another)", n)
	}
	text += fmt.Sprintf(", %d up to date", b.skipped.Load())
	if b.failed > 0 {
		text += fmt.Sprintf(", %d failed", b.failed)
	}
	fmt.Fprintln(b.stdout, text)
}
