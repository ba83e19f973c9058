package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/backends/engine/runner"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// The commands of the lenses. The server runs a test itself, but only the editor can start a debugger.
const (
	runTestCommand   = "slir.runTest"
	debugTestCommand = "slir.debugTest"
)

// A testTarget is the argument of both commands, and is spelled as a launch configuration of slir dap.
type testTarget struct {
	Program string `json:"program"`
	Test    string `json:"test"`
}

func (s *snapshot) lenses(ctx context.Context, params *protocol.CodeLensParams) ([]protocol.CodeLens, error) {
	lenses := []protocol.CodeLens{}
	if !frontend.IsTestFile(pathOf(params.TextDocument.URI)) {
		return lenses, nil
	}
	c, err := s.cursorIn(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	for _, m := range c.declarationsIn(c.text) {
		isDefinition := m.at == place{c.text.path, m.start}
		if m.Kind != functionKind || !isDefinition || !strings.HasPrefix(m.Name, "test") {
			continue
		}
		target := testTarget{c.text.path, c.testName(m.symbol)}
		for _, command := range [...]protocol.Command{
			{Title: "Run test", Command: runTestCommand}, {Title: "Debug test", Command: debugTestCommand},
		} {
			command.Arguments = append(command.Arguments, target)
			lenses = append(lenses, protocol.CodeLens{Range: c.text.rangeOf(m.span), Command: &command})
		}
	}
	return lenses, nil
}

// testName returns the name by which slir test knows a function.
func (p *program) testName(s *symbol) string {
	if p.module != nil {
		for _, f := range p.module.Entries() {
			if p.place(f.Pos) == s.at {
				return f.Entry.Name
			}
		}
	}
	return s.Name
}

type commandParams struct {
	Command   string
	Arguments []testTarget
}

// A verdict is the answer to runTestCommand.
type verdict struct {
	Passed bool   `json:"passed"`
	Output string `json:"output"`
}

// execute runs a test as the buffers have it, under the sanitizer, and shows the result.
func (s *server) execute(now *snapshot, ctx context.Context, params *commandParams) (*verdict, error) {
	if params.Command == debugTestCommand {
		return nil, errors.New("the editor must start slir dap for " + debugTestCommand + "; see docs/editors.md")
	} else if params.Command != runTestCommand || len(params.Arguments) != 1 {
		return nil, errors.New("the only command is " + runTestCommand + ", with one argument")
	}
	target := params.Arguments[0]
	v, err := now.runTest(ctx, target)
	if err != nil {
		return nil, err
	}
	message := protocol.ShowMessageParams{Type: protocol.MessageTypeInfo, Message: "PASS: "}
	if !v.Passed {
		message = protocol.ShowMessageParams{Type: protocol.MessageTypeError, Message: "FAIL: "}
	}
	message.Message = strings.TrimSpace(message.Message + target.Test + "\n" + v.Output)
	return v, s.conn.Notify(ctx, "window/showMessage", message)
}

func (s *snapshot) runTest(ctx context.Context, target testTarget) (*verdict, error) {
	settings, err := s.settingsOf(root{target.Program, target.Program}, func(string) {})
	if err != nil {
		return nil, err
	}
	file, err := runner.Load(target.Program, runner.Options{Compile: settings, Timeout: 30 * time.Second})
	if mistakes, ok := errors.AsType[diag.Diagnostics](err); ok {
		return &verdict{Output: mistakes.Error()}, nil
	} else if err != nil {
		return nil, err
	}
	if !slices.Contains(file.Tests, target.Test) {
		return nil, fmt.Errorf("%s has no test %s", target.Program, target.Test)
	}
	result, err := file.Run(ctx, target.Test)
	return &verdict{Passed: len(result.Failures) == 0, Output: result.Output + result.Failures.Error()}, err
}
