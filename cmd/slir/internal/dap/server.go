// Package dap serves the Debug Adapter Protocol for one session of package debug. docs/debugging.md says what
// an editor can ask.
//
// Requests are answered in order. One that moves the session is answered at once, and the motion goes on in
// a goroutine, so that a pause or a new breakpoint can reach it. The editor sees one thread: the invocation
// that is followed.
package dap

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/slir-lang/slir/backends/engine/debug"
)

// A Command is one of slir's, ready to be run under a debugger any number of times.
type Command interface {
	Run(ctx context.Context, o debug.Observer) debug.Outcome
	// Changed returns an input that has been written since the first run, or "".
	Changed() string
}

type server struct {
	sender
	ctx        context.Context
	newCommand func(args []string) Command

	state sync.Mutex // of all below; held during a request
	// What the editor adds to slir's lines and columns, which count from 1.
	lineShift, columnShift int

	launch      launch
	command     Command
	session     *debug.Session // nil before the launch
	isMoving    bool
	hasEnded    bool
	stop        *debug.Stop // nil unless it stands still
	handles     []handle    // of this stop, by variablesReference less one
	breakpoints []breakpoint
	lastID      int    // of a breakpoint
	next        func() // what follows the response to this request, or nil
}

const threadID = 1

// Serve answers requests until the editor disconnects. NewCommand takes a command line, without the "slir".
func Serve(in io.Reader, out io.Writer, newCommand func(args []string) Command) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s := &server{sender: sender{out: out}, ctx: ctx, newCommand: newCommand}
	for requests := bufio.NewReader(in); ; {
		r, err := readRequest(requests)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("cannot read the editor's request: %w", err)
		}
		if r.Type == "request" {
			s.answer(r)
		}
		if r.Command == "disconnect" {
			return nil
		}
	}
}

func (s *server) answer(r request) {
	s.state.Lock()
	defer s.state.Unlock()
	s.next = nil
	body, err := s.handle(r)
	s.respond(r, body, err)
	if s.next != nil {
		s.next()
	}
}

// A need is what a request presupposes.
type need uint8

const (
	nothing need = iota
	launched
	stopped
)

type handler struct {
	needs  need
	handle func(json.RawMessage) (object, error)
}

// taking makes a handler of a function of the request's arguments.
func taking[Arguments any](needs need, handle func(Arguments) (object, error)) handler {
	return handler{needs, func(text json.RawMessage) (object, error) {
		var arguments Arguments
		if err := json.Unmarshal(text, &arguments); err != nil && len(text) > 0 {
			if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
				return nil, fmt.Errorf("%q cannot be a JSON %s; see docs/debugging.md", wrong.Field, wrong.Value)
			}
			return nil, err
		}
		return handle(arguments)
	}}
}

type none struct{}

func (s *server) handlers() map[string]handler {
	return map[string]handler{
		"initialize":              taking(nothing, s.initialize),
		"launch":                  taking(nothing, s.start),
		"disconnect":              taking(nothing, func(none) (object, error) { return nil, nil }),
		"threads":                 taking(nothing, s.threads),
		"setBreakpoints":          taking(launched, s.setBreakpoints),
		"setExceptionBreakpoints": taking(launched, s.setExceptionBreakpoints),
		"configurationDone":       taking(launched, s.begin),
		"pause":                   taking(launched, s.pause),
		"continue":                s.moving(debug.Continue),
		"next":                    s.moving(debug.StepOver),
		"stepIn":                  s.moving(debug.StepIn),
		"stepOut":                 s.moving(debug.StepOut),
		"stepBack":                s.moving(debug.StepBack),
		"reverseContinue":         s.moving(debug.Reverse),
		"exceptionInfo":           taking(stopped, s.exceptionInfo),
		"stackTrace":              taking(stopped, s.stackTrace),
		"scopes":                  taking(stopped, s.scopes),
		"variables":               taking(stopped, s.variables),
		"evaluate":                taking(stopped, s.evaluate),
	}
}

func (s *server) handle(r request) (body object, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			body, err = nil, fmt.Errorf("internal fault of the debugger: %v", fault)
		}
	}()
	switch h, isKnown := s.handlers()[r.Command]; {
	case !isKnown:
		return nil, fmt.Errorf("not supported: the request %q", r.Command)
	case h.needs >= launched && s.session == nil:
		return nil, errors.New("no program has been launched")
	case h.needs == stopped && s.stop == nil:
		return nil, errors.New("the program is not stopped")
	default:
		return h.handle(r.Arguments)
	}
}

func (s *server) initialize(client struct {
	LinesStartAt1, ColumnsStartAt1 *bool
	PathFormat                     string
}) (object, error) {
	if client.PathFormat != "" && client.PathFormat != "path" {
		return nil, fmt.Errorf("not supported: the path format %q", client.PathFormat)
	}
	shift := func(startsAt1 *bool) int {
		if startsAt1 != nil && !*startsAt1 {
			return -1
		}
		return 0
	}
	s.lineShift, s.columnShift = shift(client.LinesStartAt1), shift(client.ColumnsStartAt1)
	return object{
		"supportsConfigurationDoneRequest": true,
		"supportsConditionalBreakpoints":   true,
		"supportsEvaluateForHovers":        true,
		"supportsExceptionInfoRequest":     true,
		"supportsStepBack":                 true,
		"exceptionBreakpointFilters": []object{
			{"filter": sanitizerFilter, "label": "Sanitizer reports", "default": true},
			{"filter": expectFilter, "label": "Failed expectations", "default": true},
		},
	}, nil
}

func (s *server) threads(none) (object, error) {
	name := "shader"
	if s.stop != nil {
		name = s.stop.Invocation
	}
	return object{"threads": []object{{"id": threadID, "name": name}}}, nil
}
