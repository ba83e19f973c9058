package debug

import (
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Stop is a place where a session stands still, and the invocation that it follows from there.
type Stop struct {
	Reason     Reason
	Text       string  // of a failure, or of a condition that has no value
	Invocation string  // as in "pixel (3, 4) of primitive 0"
	Frames     []Frame // innermost first; at least one

	event    *event
	clock    int64
	lane     interp.Lane
	who      identity
	rayDepth ir.Bits
}

// A Reason is why a session has stopped.
type Reason uint8

// The reasons.
const (
	Entered Reason = iota + 1 // at an invocation's first line
	Stepped
	Broke // at a breakpoint
	Paused
	Faulted // the sanitizer has a report
	Failed  // an expectation has
)

func (e *event) stopAt(l interp.Lane, reason Reason, text string) *Stop {
	return &Stop{
		Reason: reason, Text: text, Invocation: e.gang.Name(l), Frames: e.frames(),
		event: e, clock: e.clock, lane: l, who: e.membersOf(e.gang).identityOf(l), rayDepth: e.rayDepth(l),
	}
}

// Position returns where a frame stands.
func (s *Stop) Position(f Frame) diag.Position { return s.event.Files.Position(f.Pos) }

// A Scope is a list of variables.
type Scope struct {
	Variable
	IsLarge bool // so an editor should not open it unasked
}

// Scopes returns what a frame can see. Of those but the locals, it leaves out the empty ones.
func (s *Stop) Scopes(f Frame) []Scope {
	w := s.event.viewOf(f)
	var waves []Variable
	for _, op := range w.locals() {
		v := w.local(op, s.lane)
		across := w.acrossWave(s.lane, func(l interp.Lane) Value { return w.local(op, l).Value })
		across.Type = v.Type
		waves = append(waves, Variable{v.Name, across})
	}
	scopes := []Scope{{Variable: Variable{"Locals", listOf(w.allLocals(s.lane))}}}
	for _, more := range []Scope{
		{Variable: Variable{"Wave", listOf(waves)}},
		{Variable: Variable{"Statics", listOf(w.globals(ir.Private, s.lane))}},
		{Variable: Variable{"Groupshared", listOf(w.globals(ir.Workgroup, s.lane))}},
		{Variable: Variable{"Resources", listOf(w.allResources())}, IsLarge: true},
	} {
		if more.Len > 0 {
			scopes = append(scopes, more)
		}
	}
	return scopes
}

// Evaluate returns the value of an expression in a frame.
func (s *Stop) Evaluate(f Frame, expression string) (Value, error) {
	calculators := s.event.session.calculators
	values, err := evaluation{s.event.viewOf(f), []interp.Lane{s.lane}, calculators}.evaluate(expression)
	if err != nil {
		return Value{}, err
	}
	return values[0], nil
}
