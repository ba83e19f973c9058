package debug

import (
	"context"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A run is a session's program, run once, in a goroutine of its own. That stands still from one advance to the next.
type run struct {
	roll
	session *Session
	ctx     context.Context
	cancel  context.CancelFunc

	goal   goal
	goals  chan goal
	stops  chan *Stop
	ended  chan struct{}
	clock  int64 // the events so far
	told   int64 // up to then, an earlier run has printed all that this one does
	hasRun bool  // an invocation that was chosen has reached a line

	outcome Outcome // once it has ended
}

// A goal returns a stop for the event at which a run is to stand still, and nil for the others.
type goal func(*event) *Stop

func newRun(s *Session) *run {
	r := &run{
		roll: roll{Choice: s.choice}, session: s, told: s.furthest,
		goals: make(chan goal), stops: make(chan *Stop), ended: make(chan struct{}),
	}
	r.ctx, r.cancel = context.WithCancel(s.ctx)
	go func() {
		defer close(r.ended)
		r.awaitGoal()
		r.outcome = s.program(r.ctx, r)
	}()
	return r
}

// advance returns nil if the program ends first.
func (r *run) advance(g goal) *Stop {
	for goals := r.goals; ; goals = nil {
		select {
		case goals <- g:
		case stop := <-r.stops:
			return stop
		case <-r.ended:
			return nil
		}
	}
}

func (r *run) awaitGoal() {
	select {
	case r.goal = <-r.goals:
	case <-r.ctx.Done():
	}
}

func (r *run) abandon() {
	r.cancel()
	<-r.ended
}

// Write takes what the shaders print.
func (r *run) Write(text []byte) (int, error) {
	if r.clock >= r.told && r.ctx.Err() == nil {
		r.session.print(string(text))
	}
	return len(text), nil
}

// Mark implements interp.Observer.
func (r *run) Mark(entry *ir.Func) interp.Listener {
	k := newKernel(entry.Module, false)
	r.session.learn(k.functions)
	return &listener{run: r, kernel: k, entry: entry}
}

// A listener is a run of one kernel.
type listener struct {
	*run
	*kernel
	entry    *ir.Func
	dispatch *engine.Dispatch
}

// An event is the start of a dispatch, a mark that a gang has reached, or a failure.
type event struct {
	*listener
	mark
	gang interp.Gang
	at   *ir.Value // nil at the start of a dispatch

	failure Reason // Faulted or Failed, if it is one
	lane    interp.Lane
	text    string
}

func (l *listener) Start(d *engine.Dispatch) {
	d.Output, l.dispatch = l.run, d
	l.startDispatch()
	l.meet(&event{listener: l})
}

func (l *listener) Reach(g interp.Gang, op *ir.Value) {
	m := l.marks[op.Imm]
	if m.kind == noMark {
		return
	}
	e := &event{listener: l, mark: m, gang: g, at: op}
	if m.kind == atFailure {
		e.failure, e.lane = Failed, g.Active()[0]
		if l.isInStep() && l.IsMade() { // of those that fail at once, the chosen one comes first
			e.lane = append(l.chosenIn(g), e.lane)[0]
		}
		record, _ := g.Operand(op, e.lane).Number()
		e.text = l.dispatch.Roles.Failure(int(record))
	}
	l.hasRun = l.hasRun || m.kind == atLine && len(l.chosenIn(g)) > 0
	l.meet(e)
}

func (l *listener) Fault(g interp.Gang, lane interp.Lane, message string) {
	l.meet(&event{listener: l, gang: g, at: g.Instruction(), failure: Faulted, lane: lane, text: message})
}

func (l *listener) End() {}

// meet counts an event, and stands still at it if that is the goal.
func (r *run) meet(e *event) {
	if r.ctx.Err() != nil {
		return
	}
	if e.at != nil {
		e.gang.Flush()
	}
	r.clock++
	if stop := r.goal(e); stop != nil {
		select {
		case r.stops <- stop:
			r.awaitGoal()
		case <-r.ctx.Done():
		}
	}
}

// frames has the entry point alone for a fault in the code around it, such as an output that is not written.
func (e *event) frames() []Frame {
	if frames := Frames(e.Debug, e.gang.Calls(), e.at); frames != nil {
		return frames
	}
	return []Frame{{Function: e.entry.Entry.Name, Pos: e.entry.Pos, at: e.at}}
}

// rayDepth returns how many stages wait for the one that runs, if lower-recursion has given them a stack.
func (e *event) rayDepth(l interp.Lane) ir.Bits {
	for _, g := range e.gang.Globals() {
		if g.Name == layout.StageDepth {
			depth, _ := e.gang.Global(g, l).Number()
			return depth
		}
	}
	return 0
}

func (e *event) viewOf(f Frame) view { return view{e.kernel, e.gang, f, e.dispatch.Resources} }
