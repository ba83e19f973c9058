package interp

import (
	"iter"

	"github.com/slir-lang/slir/ir"
)

// A crew runs one workgroup at a time. Mostly it is a single gang, which may even hold several
// workgroups. But lanes in lockstep cannot wait for each other. So if the shader has a loop that
// may wait, each wave is a gang of its own, and they take turns as coroutines.
type crew struct {
	*launch
	shared *memory
	gangs  []*gang
	watch  *groupWatch // nil in a plain run
}

func newCrew(l *launch) *crew {
	c := &crew{launch: l, shared: &memory{data: make([]byte, l.sharedSize())}}
	if l.findings != nil {
		c.watch = newGroupWatch(l, c.shared)
	}
	width := l.pack * l.stride
	if l.uses.waits {
		width = l.waveSize
	}
	for base := 0; base < l.groupSize; base += width {
		c.gangs = append(c.gangs, newGang(c, base, width))
	}
	return c
}

// runGroups runs n workgroups, which must fit in the crew.
func (c *crew) runGroups(first int64, n int) {
	clear(c.shared.data)
	if c.watch != nil {
		c.watch.start(c.launch)
	}
	if len(c.gangs) == 1 {
		c.gangs[0].runGroups(first, n)
	} else {
		c.takeTurns(first)
	}
	for _, g := range c.gangs {
		g.flush()
	}
}

// A turn is a gang that runs as a coroutine.
type turn struct {
	*gang
	resume  func() (*instr, bool)
	barrier *instr // at which it waits for the others, or nil
	done    bool
}

func (c *crew) takeTurns(group int64) {
	turns := make([]turn, len(c.gangs))
	for i, g := range c.gangs {
		resume, stop := iter.Pull(func(yield func(*instr) bool) {
			g.pause = yield
			g.runGroups(group, 1)
		})
		defer stop()
		turns[i] = turn{gang: g, resume: resume}
	}
	for going := true; going; {
		going = false
		for i := range turns {
			going = turns[i].advance() || going
		}
		going = going || c.release(turns)
	}
}

// advance runs a gang until it pauses. It reports whether the gang can go on by itself.
func (t *turn) advance() bool {
	if t.done || t.barrier != nil {
		return false
	}
	at, running := t.resume()
	if running && ir.Barrier(at.v.Imm)&ir.BarrierSync != 0 {
		t.barrier = at
	}
	t.done = !running
	return running && t.barrier == nil
}

// release lets the gangs past their barrier, and reports whether any was at one.
func (c *crew) release(turns []turn) bool {
	var first *turn
	var arrived []lane
	for i := range turns {
		if t := &turns[i]; t.barrier != nil && (first == nil || t.barrier == first.barrier) {
			if first == nil {
				first = t
			}
			for _, l := range t.active {
				arrived = append(arrived, lane(t.base)+l)
			}
		}
	}
	if first != nil && c.watch != nil {
		first.sanitizer.meet(first.barrier, arrived)
	}
	for i := range turns {
		turns[i].barrier = nil
	}
	return first != nil
}

// barrier lets the crew's other gangs run, if it has any.
func (g *gang) barrier(in *instr) {
	pauses := ir.Barrier(in.v.Imm)&(ir.BarrierSync|ir.BarrierYield) != 0
	if pauses && g.pause != nil && !g.pause(in) {
		g.cancelled.Store(true) // the crew has given up
	}
}
