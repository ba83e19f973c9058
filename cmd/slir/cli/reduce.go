package cli

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/passes/reduce"
)

func reduceCommand(s *session, fs *flags.Set) func([]string) error {
	var command reduce.Command
	out := "-"
	fs.Text("o", "OUT", "the output file (default: standard output)", &out)
	fs.Text("match", "TEXT", "the command must also print this", &command.Match)
	fs.Duration("timeout", "stop each run after this long (default: ten times the first, and a second more)",
		&command.Timeout)
	src := s.sourceFlags(fs)
	return func(args []string) error {
		if len(args) < 2 {
			return flags.Usagef("reduce takes a file, and after -- a command; " +
				"{} in it stands for the IR file, which otherwise comes last")
		}
		src.Options.Passes, command.Args = []string{}, args[1:]
		shader, err := src.load(args[:1])
		if err != nil {
			return err
		}
		ctx, stop := stoppable(0)
		defer stop()
		result, err := command.Reduce(ctx, shader.Module)
		if result == nil {
			return err
		}
		lines := func(text []byte) int { return bytes.Count(text, []byte("\n")) }
		fmt.Fprintf(s.stderr, "reduced %d lines to %d in %d runs\n",
			lines(result.Original), lines(result.Smallest), result.Runs)
		return errors.Join(s.write(out, result.Smallest), err) // after Ctrl-C, the best so far
	}
}
