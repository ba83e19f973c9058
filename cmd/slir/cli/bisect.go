package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bisect"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/passes"
)

func bisectCommand(s *session, fs *flags.Set) func([]string) error {
	var opts bisect.Options
	fs.Value("passes", "PASS,...", "the passes or levels to try, as in O1,hoist (default O2)", pipeline(&opts.Passes))
	fs.Value("tolerance", "X", "let floats differ by this share of their size, or of 1 (default 0)",
		func(v string) (err error) {
			opts.Tolerance, err = strconv.ParseFloat(v, 64)
			if err != nil || opts.Tolerance < 0 || math.IsNaN(opts.Tolerance) {
				return errors.New("want a number such as 1e-5")
			}
			return nil
		})
	d := &dispatchFlags{}
	d.declare(fs)
	d.engine, d.launch.Threads = "interp", 1 // so that the order of atomics cannot vary
	d.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		if err := d.prepare(); err != nil {
			return err
		}
		if opts.Passes == nil {
			opts.Passes = passes.Optimization(int(slir.O0 - d.Options.Level))
		}
		d.Options.Passes = []string{}
		shader, err := d.load(paths)
		if err != nil {
			return err
		}
		d.launch.Entry = d.EntryToRun(shader.Module)
		opts.Bind, opts.Launch, opts.Timeout = d.bindAll(d.binds), d.launch, d.timeout

		ctx, stop := stoppable(0)
		defer stop()
		culprit, err := bisect.Search(ctx, shader.Module, opts)
		if err != nil {
			return err
		}
		if culprit == nil {
			return s.print(fmt.Sprintf("none of the %d passes changes the result\n", len(opts.Passes)))
		}
		report := fmt.Sprintf("pass %d of %d, %s, changes the result: %s\n\n%s",
			culprit.Index+1, len(opts.Passes), opts.Passes[culprit.Index], culprit.Change, culprit.Diff)
		return cmp.Or(s.print(report), errReported)
	}
}
