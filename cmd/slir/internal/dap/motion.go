package dap

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine/debug"
)

// begin makes the first motion.
func (s *server) begin(none) (object, error) {
	if s.isMoving || s.hasEnded || s.stop != nil {
		return nil, errors.New("the program has begun already")
	}
	if s.launch.StopOnEntry && !s.launch.NoDebug {
		s.move(debug.StepIn)
	} else {
		s.move(debug.Continue)
	}
	return nil, nil
}

func (s *server) moving(m debug.Motion) handler {
	return taking(stopped, func(none) (object, error) {
		if changed := s.command.Changed(); changed != "" && (m == debug.StepBack || m == debug.Reverse) {
			return nil, fmt.Errorf("cannot go back, since %s has changed; restart the session", changed)
		}
		s.move(m)
		return object{"allThreadsContinued": true}, nil
	})
}

// move starts a motion. Its end waits for the state, and so comes after the response.
func (s *server) move(m debug.Motion) {
	s.isMoving, s.stop, s.handles = true, nil, nil
	go func() {
		stop, outcome := s.session.Move(m)
		s.state.Lock()
		defer s.state.Unlock()
		s.isMoving, s.hasEnded, s.stop = false, stop == nil, stop
		s.updateBreakpoints()
		if stop != nil {
			s.announce(stop)
			return
		}
		s.output("stdout", outcome.Report)
		s.event("exited", object{"exitCode": outcome.Status})
		s.event("terminated", object{})
	}()
}

func (s *server) announce(stop *debug.Stop) {
	reasons := [...]string{
		debug.Entered: "entry", debug.Stepped: "step", debug.Broke: "breakpoint", debug.Paused: "pause",
		debug.Faulted: "exception", debug.Failed: "exception",
	}
	body := object{"reason": reasons[stop.Reason], "threadId": threadID, "allThreadsStopped": true}
	if stop.Text != "" {
		body["text"], _, _ = strings.Cut(stop.Text, "\n")
		s.output("stderr", stop.Invocation+": "+stop.Text+"\n")
	}
	s.event("stopped", body)
}

func (s *server) pause(none) (object, error) {
	if s.isMoving {
		s.session.Pause()
	}
	return nil, nil
}

func (s *server) exceptionInfo(none) (object, error) {
	filter := map[debug.Reason]string{debug.Faulted: sanitizerFilter, debug.Failed: expectFilter}[s.stop.Reason]
	if filter == "" {
		return nil, errors.New("the program has not stopped at a failure")
	}
	return object{"exceptionId": filter, "description": s.stop.Text, "breakMode": "always"}, nil
}
