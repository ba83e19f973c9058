package reduce

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
)

// A Command is a program that fails on a module. The property to keep is that it fails in the same way.
type Command struct {
	// Args holds the program and its arguments. In them, {} stands for the file of IR text, which
	// otherwise comes last.
	Args  []string
	Match string // what the program must also print
	// Timeout limits each run. With 0, the first has no limit, and the others get ten times as long as
	// it took, and a second more.
	Timeout time.Duration
}

// A Result is how far a Command got.
type Result struct {
	Original, Smallest []byte // IR text
	Runs               int    // of the program
}

// Reduce shrinks m while the program keeps the exit status that it has for the whole of m. If the
// search is cut short, as when ctx ends, it returns both the best result so far and the error.
func (c Command) Reduce(ctx context.Context, m *ir.Module) (*Result, error) {
	if len(c.Args) == 0 {
		return nil, errors.New("there is no command to run")
	}
	dir, err := os.MkdirTemp("", "slir-reduce")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	p := &probe{Command: c, file: filepath.Join(dir, "candidate.slir")}
	original := text.Print(m, text.Options{})
	want, err := p.first(ctx, original)
	if err != nil {
		return nil, err
	}
	smallest, err := Run(m, func(candidate []byte) (bool, error) {
		status, matched, err := p.run(ctx, candidate)
		return status == want && matched, err
	})
	return &Result{original, smallest, p.runs}, err
}

// A probe runs a Command on candidates.
type probe struct {
	Command
	file string // where each candidate is written
	runs int
}

// hung stands for the exit status of a command that had to be stopped.
const hung = -2

// first runs the command on the whole module, and returns the status that candidates must keep.
func (p *probe) first(ctx context.Context, original []byte) (int, error) {
	start := time.Now()
	status, matched, err := p.run(ctx, original)
	switch {
	case err != nil:
		return 0, err
	case status == 0:
		return 0, fmt.Errorf("%s succeeds on the whole input, so there is no failure to keep", p.Args[0])
	case !matched:
		return 0, fmt.Errorf("%s fails on the whole input, but does not print %q", p.Args[0], p.Match)
	}
	p.Timeout = cmp.Or(p.Timeout, 10*time.Since(start)+time.Second)
	return status, nil
}

func (p *probe) run(ctx context.Context, candidate []byte) (status int, matched bool, err error) {
	if err := os.WriteFile(p.file, candidate, 0o666); err != nil {
		return 0, false, err
	}
	words := slices.Clone(p.Args)
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, "{}", p.file)
	}
	if slices.Equal(words, p.Args) {
		words = append(words, p.file)
	}
	limited := ctx
	if p.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, p.Timeout)
		defer cancel()
	}
	cmd := exec.CommandContext(limited, words[0], words[1:]...)
	stopWhole(cmd)
	cmd.WaitDelay = time.Second // for children that keep its output open
	output, err := cmd.CombinedOutput()
	p.runs++
	matched = bytes.Contains(output, []byte(p.Match))
	switch {
	case ctx.Err() != nil:
		return 0, false, context.Cause(ctx)
	case limited.Err() != nil:
		return hung, matched, nil
	case cmd.ProcessState == nil:
		return 0, false, err
	}
	return cmd.ProcessState.ExitCode(), matched, nil
}
