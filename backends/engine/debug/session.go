package debug

import (
	"context"
	"sync/atomic"

	"github.com/slir-lang/slir/backends/engine/interp"
)

// A Program runs all that is debugged from the start, on an interpreter with the sanitizer and this observer.
// It must do the same each time, and return soon once ctx is done.
type Program func(ctx context.Context, o Observer) Outcome

// An Outcome is how a program has ended.
type Outcome struct {
	Status int    // 0 for success
	Report string // its diagnostics and results
}

// A Session steps through a program. One goroutine moves it, and looks at its stops. Others may meanwhile
// change what it stops at, and call Pause.
type Session struct {
	Breakpoints
	// IgnoresSanitizer and IgnoresExpectations let it run on past those failures.
	IgnoresSanitizer, IgnoresExpectations atomic.Bool

	ctx         context.Context
	program     Program
	choice      Choice
	print       func(string)
	calculators calculators
	pausing     atomic.Bool

	run      *run
	stop     *Stop // nil before the first line
	furthest int64 // that the clock of any run has come
}

// A Motion says where a session goes on to. Each also ends at a breakpoint or a failure.
type Motion uint8

// The motions.
const (
	Continue Motion = iota
	StepIn          // to the next line, wherever that is
	StepOver        // to the next line of this function, or back in a caller
	StepOut         // back in a caller
	StepBack        // StepOver in reverse
	Reverse         // Continue in reverse
)

// Start runs a program up to the first dispatch of the chosen step, so that its code is known. If there is none,
// it returns the outcome instead. What shaders print goes to print. The session lasts until ctx is done.
func Start(ctx context.Context, p Program, c Choice, print func(string)) (*Session, *Outcome) {
	s := &Session{ctx: ctx, program: p, choice: c, print: print, calculators: calculators{}}
	s.restart()
	isFirst := func(e *event) *Stop {
		if e.isInStep() {
			return &Stop{}
		}
		return nil
	}
	if s.run.advance(isFirst) == nil {
		return nil, s.outcome()
	}
	return s, nil
}

// restart ends the run, if there is one, and readies another.
func (s *Session) restart() {
	if s.run != nil {
		s.furthest = max(s.furthest, s.run.clock)
		s.run.abandon()
	}
	s.run = newRun(s)
}

// Pause makes a motion that is under way end at the next line. One that goes back comes to its end.
func (s *Session) Pause() { s.pausing.Store(true) }

// Move returns the next stop, which ends the use of the last. At the end of the program it returns the outcome.
func (s *Session) Move(m Motion) (*Stop, *Outcome) {
	defer s.pausing.Store(false)
	search := &search{Session: s, motion: m, from: s.stop}
	if m == StepBack || m == Reverse {
		s.stop = search.backward()
	} else {
		s.stop = s.run.advance(search.forward)
	}
	if s.stop != nil {
		return s.stop, nil
	}
	return nil, s.outcome()
}

// outcome counts it as a failure if what was chosen has never run.
func (s *Session) outcome() *Outcome {
	o := s.run.outcome
	if o.Status == 0 && !s.run.hasRun {
		return &Outcome{Status: 1, Report: s.choice.neverRan().Error() + "\n"}
	}
	return &o
}

// A search looks for the end of a motion.
type search struct {
	*Session
	motion Motion
	from   *Stop // nil at the start
}

func (s *search) forward(e *event) *Stop {
	if stop := s.judge(e); stop != nil || e.kind != atLine || !s.pausing.Load() {
		return stop
	}
	// The invocation may wait while its neighbours loop, so a pause takes any.
	lanes := append(s.candidates(e), e.gang.Active()...)
	return e.stopAt(lanes[0], Paused, "")
}

// backward runs the program twice: to learn where the motion last would have ended, and to get there.
// Failing that, it ends at the invocation's first line.
func (s *search) backward() *Stop {
	goal := *s.from
	s.restart()
	s.run.advance(func(e *event) *Stop {
		if e.clock >= s.from.clock {
			return &Stop{}
		} else if stop := s.judge(e); stop != nil {
			goal = *stop
		} else if l, isThere := s.followed(e); isThere && e.kind == atLine && goal.clock == s.from.clock {
			goal = *e.stopAt(l, Entered, "")
		}
		return nil
	})
	s.restart()
	return s.run.advance(func(e *event) *Stop {
		if e.clock < goal.clock {
			return nil
		}
		return e.stopAt(goal.lane, goal.Reason, goal.Text)
	})
}

// judge returns a stop if an event is one for the motion.
func (s *search) judge(e *event) *Stop {
	switch {
	case e.failure == Faulted && !s.IgnoresSanitizer.Load(), e.failure == Failed && !s.IgnoresExpectations.Load():
		return e.stopAt(e.lane, e.failure, e.text)
	case e.kind == atLine:
		if stop := s.atBreakpoint(e); stop != nil {
			return stop
		}
	case e.kind != atResume:
		return nil
	}
	if !s.isStep() {
		return nil
	}
	l, isThere := s.followed(e)
	// Once an invocation has ended, a step leads to the next that was chosen.
	if !s.isInGang(e) && (s.from == nil || s.choice.IsMade()) {
		if chosen := e.chosenIn(e.gang); len(chosen) > 0 {
			l, isThere = chosen[0], true
		}
	}
	switch {
	case !isThere || !s.endsStep(e, l):
		return nil
	case s.from == nil:
		return e.stopAt(l, Entered, "")
	}
	return e.stopAt(l, Stepped, "")
}

func (s *search) isStep() bool { return s.motion != Continue && s.motion != Reverse }

func (s *search) endsStep(e *event, l interp.Lane) bool {
	if s.from == nil {
		return e.kind == atLine
	}
	left, isAmong := callsBelow(e.frames(), s.from.Frames)
	if depth := e.rayDepth(l); depth != s.from.rayDepth { // stages that trace in turn are not on one stack
		left, isAmong = 1, depth < s.from.rayDepth
	}
	hasReturned := isAmong && left > 0
	switch {
	case s.motion == StepBack:
		return isAmong && e.kind == atLine
	case s.motion == StepOut, e.kind == atResume:
		return hasReturned
	}
	return isAmong || s.motion == StepIn
}

// isInGang reports whether the invocation of the last stop is one of the event's gang.
func (s *search) isInGang(e *event) bool {
	if s.from == nil {
		return false
	}
	_, isMember := e.membersOf(e.gang).lanes[s.from.who]
	return isMember
}

// followed returns the lane of that invocation, if the event is its own.
func (s *search) followed(e *event) (_ interp.Lane, isThere bool) {
	if e.at == nil || !e.isInStep() || !s.isInGang(e) {
		return 0, false
	}
	l := e.membersOf(e.gang).lanes[s.from.who]
	return l, isActive(e.gang, l) && !e.gang.IsHelper(l)
}

// candidates returns the lanes that a breakpoint may stop, the one of the last stop first. A step keeps to that.
func (s *search) candidates(e *event) (lanes []interp.Lane) {
	if l, isThere := s.followed(e); isThere {
		lanes = append(lanes, l)
	}
	if s.isStep() && s.isInGang(e) {
		return lanes
	}
	return append(lanes, e.chosenIn(e.gang)...)
}

func (s *search) atBreakpoint(e *event) *Stop {
	for _, condition := range s.conditionsAt(e.line) {
		lanes := s.candidates(e)
		if len(lanes) == 0 {
			return nil
		} else if condition == "" {
			return e.stopAt(lanes[0], Broke, "")
		}
		truths, err := evaluation{e.viewOf(e.frames()[0]), lanes, s.calculators}.evaluate("bool(" + condition + ")")
		if err != nil {
			return e.stopAt(lanes[0], Broke, "the condition "+condition+" has no value: "+err.Error())
		}
		for i, truth := range truths {
			if truth.bits != 0 {
				return e.stopAt(lanes[i], Broke, "")
			}
		}
	}
	return nil
}
