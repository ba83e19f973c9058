package cli

import (
	"context"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/slir-lang/slir/backends/engine/debug"
	"github.com/slir-lang/slir/cmd/slir/internal/dap"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

func dapCommand(s *session, _ *flags.Set) func([]string) error {
	return func(args []string) error {
		if len(args) > 0 {
			return flags.Usagef("dap takes no arguments; the editor's launch configuration names the program")
		}
		return dap.Serve(s.stdin, s.stdout, func(args []string) dap.Command {
			return &debuggedCommand{args: args, start: time.Now()}
		})
	}
}

// A debuggedCommand is run, test or render, in a session of its own for each time that the debugger runs it.
type debuggedCommand struct {
	args  []string
	start time.Time

	mu     sync.Mutex
	latest *session
}

// A debugging is what a session has of the debugger that runs it.
type debugging struct {
	ctx      context.Context
	observer debug.Observer
}

func (c *debuggedCommand) Run(ctx context.Context, o debug.Observer) debug.Outcome {
	var report strings.Builder
	s := &session{
		guard: &guard{},
		stdin: strings.NewReader(""), stdout: &report, stderr: &report, args: c.args, debugging: &debugging{ctx, o},
	}
	c.mu.Lock()
	c.latest = s
	c.mu.Unlock()
	status := s.exitStatus(guarded(s.dispatch))
	return debug.Outcome{Status: status, Report: report.String()}
}

func (c *debuggedCommand) Changed() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, name := range c.latest.guard.inputNames() {
		info, err := os.Stat(name)
		if err == nil && info.ModTime().After(c.start) && time.Since(info.ModTime()) >= 0 {
			return name
		}
	}
	return ""
}

// stoppable is the function of that name, but under a debugger that alone ends the context.
func (s *session) stoppable(timeout time.Duration) (context.Context, context.CancelFunc) {
	if s.debugging != nil {
		return context.WithCancel(s.debugging.ctx)
	}
	return stoppable(timeout)
}
