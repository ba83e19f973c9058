package main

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

	"github.com/slir-lang/slir/cmd/slir/internal/reduce"
	"github.com/slir-lang/slir/ir/text"
)

// A probe runs the user's command on candidates.
type probe struct {
	command []string
	file    string
	match   string
	timeout time.Duration
	runs    int
}

// hung stands for the exit status of a command that had to be stopped.
const hung = -2

func reduceCommand(s *session, fs *flagSet) func([]string) error {
	p, out := &probe{}, "-"
	fs.text("o", "OUT", "the output file (default: standard output)", &out)
	fs.text("match", "TEXT", "the command must also print this", &p.match)
	fs.duration("timeout", "stop each run after this long (default: ten times the first, and a second more)", &p.timeout)
	src := s.sourceFlags(fs)
	return func(args []string) error {
		if len(args) < 2 {
			return usagef("reduce takes a file, and after -- a command; {} in it stands for the IR file, which otherwise comes last")
		}
		src.opts.Passes = []string{}
		shader, err := src.load(args[:1])
		if err != nil {
			return err
		}
		dir, err := os.MkdirTemp("", "slir-reduce")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir)
		p.command, p.file = args[1:], filepath.Join(dir, "candidate.slir")

		ctx, stop := stoppable(0)
		defer stop()
		original := text.Print(shader.Module, text.Options{})
		want, err := p.first(ctx, original)
		if err != nil {
			return err
		}
		smallest, stopped := reduce.Run(shader.Module, func(candidate []byte) (bool, error) {
			status, matched, err := p.run(ctx, candidate)
			return status == want && matched, err
		})
		lines := func(text []byte) int { return bytes.Count(text, []byte("\n")) }
		fmt.Fprintf(s.stderr, "reduced %d lines to %d in %d runs\n", lines(original), lines(smallest), p.runs)
		return errors.Join(s.write(out, smallest), stopped) // after Ctrl-C, the best so far
	}
}

// first runs the command on the whole module, and returns the status that candidates must keep.
func (p *probe) first(ctx context.Context, original []byte) (int, error) {
	start := time.Now()
	status, matched, err := p.run(ctx, original)
	switch {
	case err != nil:
		return 0, err
	case status == 0:
		return 0, fmt.Errorf("%s succeeds on the whole input, so there is no failure to keep", p.command[0])
	case !matched:
		return 0, fmt.Errorf("%s fails on the whole input, but does not print %q", p.command[0], p.match)
	}
	p.timeout = cmp.Or(p.timeout, 10*time.Since(start)+time.Second)
	return status, nil
}

func (p *probe) run(ctx context.Context, candidate []byte) (status int, matched bool, err error) {
	if err := os.WriteFile(p.file, candidate, 0o666); err != nil {
		return 0, false, err
	}
	words := slices.Clone(p.command)
	for i, word := range words {
		words[i] = strings.ReplaceAll(word, "{}", p.file)
	}
	if slices.Equal(words, p.command) {
		words = append(words, p.file)
	}
	limited, cancel := within(ctx, p.timeout)
	defer cancel()
	cmd := exec.CommandContext(limited, words[0], words[1:]...)
	stopWhole(cmd)
	cmd.WaitDelay = time.Second // for children that keep its output open
	output, err := cmd.CombinedOutput()
	p.runs++
	switch matched = bytes.Contains(output, []byte(p.match)); {
	case ctx.Err() != nil:
		return 0, false, context.Cause(ctx)
	case limited.Err() != nil:
		return hung, matched, nil
	case cmd.ProcessState == nil:
		return 0, false, err
	}
	return cmd.ProcessState.ExitCode(), matched, nil
}
