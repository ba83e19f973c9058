package dap

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine/debug"
	"github.com/slir-lang/slir/backends/engine/runner"
)

// A launch is the configuration that docs/debugging.md describes. Editors add keys of their own.
type launch struct {
	Program, Command, Cwd string
	Args                  []string
	Test                  string
	Step                  int
	Invocation            []int
	Pixel, Ray            []int
	Vertex                *int
	StopOnEntry, NoDebug  bool
}

func (l launch) choice() (debug.Choice, error) {
	c := debug.Choice{Step: l.Step}
	if l.Step < 0 {
		return c, errors.New(`"step" counts from 1`)
	}
	coordinates := map[string][]int{"invocation": l.Invocation, "pixel": l.Pixel, "ray": l.Ray}
	if l.Vertex != nil {
		coordinates["vertex"] = []int{*l.Vertex}
	}
	for kind, at := range coordinates {
		if at == nil {
			continue
		} else if c.IsMade() {
			return c, errors.New(`give only one of "invocation", "pixel", "vertex" and "ray"`)
		} else if err := c.Choose(kind, at); err != nil {
			return c, fmt.Errorf("%q: %w", kind, err)
		}
	}
	return c, nil
}

// commandLine returns what would run the program in a terminal.
func (l launch) commandLine() ([]string, error) {
	isDescription, usual := strings.EqualFold(filepath.Ext(l.Program), ".json"), "run"
	if l.Test != "" || runner.IsTestFile(l.Program) {
		usual = "test"
	} else if isDrawn := l.Pixel != nil || l.Vertex != nil; isDrawn && !isDescription {
		usual = "render"
	}
	args := []string{cmp.Or(l.Command, usual), l.Program}
	switch {
	case !slices.Contains([]string{"run", "test", "render"}, args[0]):
		return nil, errors.New(`"command" must be run, test or render`)
	case l.Step != 0 && !isDescription:
		return nil, errors.New(`"step" needs a run description`)
	case l.Test != "" && args[0] != "test":
		return nil, errors.New(`"test" needs the command test`)
	case l.Test != "":
		args = append(args, "-run", "^"+regexp.QuoteMeta(l.Test)+"$")
	}
	return append(args, l.Args...), nil
}

// enterFolder makes the program's path absolute, and changes to the folder in which it runs.
func (l *launch) enterFolder() (err error) {
	if l.Program == "" {
		return errors.New(`the configuration needs a "program": a shader, a file of tests or a run description`)
	} else if !filepath.IsAbs(l.Program) {
		l.Program, err = filepath.Abs(filepath.Join(l.Cwd, l.Program))
	}
	return cmp.Or(err, os.Chdir(cmp.Or(l.Cwd, filepath.Dir(l.Program))))
}

// start compiles the program, and only then asks for breakpoints, so that it can say where they take effect.
func (s *server) start(l launch) (object, error) {
	if s.session != nil {
		return nil, errors.New("a program has been launched already")
	} else if err := l.enterFolder(); err != nil {
		return nil, err
	}
	choice, err := l.choice()
	if err != nil {
		return nil, err
	}
	args, err := l.commandLine()
	if err != nil {
		return nil, err
	}
	s.launch, s.command = l, s.newCommand(args)
	session, outcome := debug.Start(s.ctx, s.command.Run, choice, func(text string) { s.output("stdout", text) })
	if outcome != nil {
		s.output("stderr", outcome.Report)
		return nil, errors.New(strings.TrimSpace(outcome.Report))
	}
	s.session, s.next = session, func() { s.send(object{"type": "event", "event": "initialized"}) }
	session.IgnoresSanitizer.Store(l.NoDebug)
	session.IgnoresExpectations.Store(l.NoDebug)
	return nil, nil
}
