package interp

import (
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// An Observer follows runs from within, as a debugger does. It hears of each debug op that a gang reaches.
// Other runs have no such ops, and so pay nothing.
type Observer interface {
	// Mark sees the module of an entry point before it is lowered. It may add debug ops, if the module has Debug.
	Mark(entry *ir.Func) Listener
}

// A Listener follows the dispatches of one program, which take turns. Each runs on one thread, and
// waits while a method does.
type Listener interface {
	// Start may change the dispatch, which is a copy.
	Start(d *engine.Dispatch)
	Reach(g Gang, op *ir.Value)
	// Fault hears of what the sanitizer will report, before the instruction runs.
	Fault(g Gang, lane Lane, message string)
	End()
}

// A Gang is some waves that run in lockstep, as a Listener sees them. What it gives holds until that returns.
type Gang struct{ g *gang }

// A Lane is an invocation's place in its gang. Waves are runs of neighbouring lanes.
type Lane = lane

// Active returns the lanes that run the instruction, in rising order.
func (g Gang) Active() []Lane { return g.g.active.lanes() }

// Lanes returns those that have an invocation, active or not.
func (g Gang) Lanes() []Lane {
	return g.g.all[:g.g.frames[1].entered] // the frame of the entry point
}

// WaveSize returns the lanes in a wave.
func (g Gang) WaveSize() int { return g.g.waveSize }

// Workgroup returns the number of the first that the gang runs. A gang goes on to others.
func (g Gang) Workgroup() int64 { return g.g.firstGroup }

// Name words an invocation as engine.Roles does, or else by its place in the whole dispatch.
func (g Gang) Name(l Lane) string {
	who := g.g.invocation(l)
	if name := g.g.roles.Name; name != nil {
		return name(who.group, who.index)
	}
	id, group := g.g.localID(who.index), engine.Coordinates[uint32](who.group, g.g.groups)
	for axis, size := range g.g.entry.GroupSize {
		id[axis] += group[axis] * uint32(size)
	}
	return fmt.Sprintf("invocation (%d, %d, %d)", id[0], id[1], id[2])
}

// IsHelper is as in engine.Roles.
func (g Gang) IsHelper(l Lane) bool { return g.g.isHelper(g.g.invocation(l)) }

// Calls returns the calls that are under way, outermost first.
func (g Gang) Calls() []*ir.Value { return g.g.calls }

// Instruction returns the one that is about to run. It needs the sanitizer.
func (g Gang) Instruction() *ir.Value { return g.g.sanitizer.current.v }

// Flush writes what the lanes have printed so far.
func (g Gang) Flush() {
	if g.g.printed > 0 {
		g.g.flush()
	}
}

// tell passes a finding on to the listener, with the notes that stand at a line.
func (s *sanitizer) tell(f *finding, l lane) {
	lines := []string{f.message}
	for _, n := range f.notes {
		if n.site != unknownSite {
			n.pos = s.trace(n.site)[0].pos
		}
		if at := s.module.Files.Position(n.pos); at.IsValid() {
			n.text = fmt.Sprintf("%s:%d: %s", at.File, at.Line, n.text)
		}
		lines = append(lines, n.text)
	}
	s.listener.Fault(Gang{s.gang}, l, strings.Join(lines, "\n"))
}

// call compiles a call. For an observer, the gang notes that it is under way.
func (c *compiler) call(v *ir.Value) {
	isObserved := c.module.Debug != nil
	args := c.flatten(v.Args)
	if isObserved {
		c.emit(enterCall, nil, nil, nil)
	}
	c.emit(call, c.defineAll([]*ir.Value{v}), args, &operands{callee: c.functions[v.Callee]})
	if isObserved {
		c.emit(leaveCall, nil, nil, nil)
	}
}

// probe compiles a debug op. Its operand keeps its registers to the end of the function: see lastUses.
func (c *compiler) probe(v *ir.Value) {
	c.emit(probe, nil, c.regs(v.Args[0]), nil)
	c.probed[v] = c.fn.code[len(c.fn.code)-1].src // which allocation renames in place
}
