package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/slir-lang/slir/cmd/slir/internal/ledger"
	"github.com/slir-lang/slir/cmd/slir/internal/twins"
	"github.com/slir-lang/slir/frontend"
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
	misuses  map[string]bool          // those that have been printed
	status   int                      // the worst so far
	failed   int
}

// An order stands for some tasks.
type order struct {
	where string // for a message
	count int
	task  func(n int) (*task, error)
}

// permuteAll compiles the files in each permutation.
func (c *compileFlags) permuteAll(paths []string) error {
	return c.runBatch([]order{{"a permutation", c.axes.Count(), func(n int) (*task, error) {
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
	const garbageOfAWorker, mostGarbage = 48 << 20, 512 << 20
	workers := int64(cmp.Or(c.workers, runtime.GOMAXPROCS(0)))
	defer paceGC(int(min(garbageOfAWorker*workers, mostGarbage, heapRoom()/4)))()
	b := &batch{compileFlags: c, compiler: describeProgram()}
	b.written, b.misuses = map[ledger.Digest]string{}, map[string]bool{}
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
		identity := fmt.Sprintf("%q %d %s", t.identity, i, b.compiler)
		errs = append(errs, t.around(func() error { return b.runJob(t, j, identity) }))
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
	if status == exitUsage { // a wrong flag is wrong in each of a thousand permutations
		misuse := where + err.Error()
		if b.misuses[misuse] {
			t.printed.Reset()
		}
		b.misuses[misuse] = true
	}
	if t.printed.Len() > 0 && isTerminal(b.stderr) {
		io.WriteString(b.stderr, eraseLine)
	}
	t.printed.WriteTo(b.stderr)
	if status != 0 {
		b.status, b.failed = max(b.status, status), b.failed+1
	}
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
