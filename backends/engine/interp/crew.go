package interp

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A crew runs one workgroup at a time. Mostly it is a single gang, which may even hold several
// workgroups. But lanes in lockstep cannot wait for each other. So if the shader has a loop that
// may wait, or the run is shuffled, each wave is a gang of its own, and they take turns as coroutines.
type crew struct {
	*launch
	shared *memory
	gangs  []*gang
	watch  *groupWatch // nil in a plain run

	turns []turn  // one for each gang
	ready []*turn // those that can go on
}

// A turn is a gang that runs as a coroutine.
type turn struct {
	*gang
	resume  func() (*instr, bool)
	stop    func()
	barrier *instr // at which it waits for the others, or nil
}

func newCrew(l *launch) *crew {
	c := &crew{launch: l, shared: &memory{data: make([]byte, l.sharedSize())}}
	if l.findings != nil {
		c.watch = newGroupWatch(l, c.shared)
	}
	width := l.pack * l.stride
	if l.splitsWaves() {
		width = l.waveSize
	}
	for base := 0; base < l.groupSize; base += width {
		c.gangs = append(c.gangs, newGang(c, base, width))
	}
	c.rebind()
	return c
}

// rebind gives the gangs the memories of the launch.
func (c *crew) rebind() {
	for _, g := range c.gangs {
		g.memories = append(g.memories[:0], c.bound...)
		g.memories[sharedMemory] = c.shared
	}
}

// runGroups runs n workgroups, which must fit in the crew.
func (c *crew) runGroups(first int64, n int) {
	if len(c.gangs) == 1 {
		c.reset(first)
		c.gangs[0].runGroups(first, n)
	} else {
		defer c.stop()
		c.start(first)
		for c.step(0) {
		}
	}
	c.flush()
}

func (c *crew) reset(group int64) {
	clear(c.shared.data)
	if c.watch != nil {
		c.watch.start(c.launch, group)
	}
}

func (c *crew) flush() {
	for _, g := range c.gangs {
		g.flush()
	}
}

// start readies the gangs to take turns at a workgroup.
func (c *crew) start(group int64) {
	c.reset(group)
	c.turns = make([]turn, len(c.gangs))
	for i, g := range c.gangs {
		resume, stop := iter.Pull(func(yield func(*instr) bool) {
			g.pause = yield
			g.runGroups(group, 1)
		})
		c.turns[i] = turn{gang: g, resume: resume, stop: stop}
		c.ready = append(c.ready, &c.turns[i])
	}
}

// stop ends the coroutines of a workgroup that was given up.
func (c *crew) stop() {
	for _, t := range c.turns {
		t.stop()
	}
}

// step runs the ith of the ready gangs until it pauses. It reports whether the workgroup has more to do.
func (c *crew) step(i int) bool {
	t := c.ready[i]
	c.ready = slices.Delete(c.ready, i, i+1)
	switch at, running := t.resume(); {
	case !running:
	case at.kind == barrier && ir.Barrier(at.v.Imm)&ir.BarrierSync != 0:
		t.barrier = at
	default:
		c.ready = append(c.ready, t)
	}
	if len(c.ready) == 0 {
		c.release()
	}
	return len(c.ready) > 0
}

// release lets the gangs past their barrier.
func (c *crew) release() {
	var arrived []lane
	for i := range c.turns {
		t := &c.turns[i]
		if t.barrier == nil {
			continue
		}
		c.ready = append(c.ready, t)
		if t.barrier == c.ready[0].barrier {
			for _, l := range t.active.lanes() {
				arrived = append(arrived, lane(t.base)+l)
			}
		}
	}
	if len(c.ready) > 0 && c.watch != nil {
		c.ready[0].sanitizer.meet(c.ready[0].barrier, arrived)
	}
	for _, t := range c.ready {
		t.barrier = nil
	}
}

// barrier lets the crew's other gangs run, if it has any.
func (g *gang) barrier(in *instr) {
	pauses := g.order != nil || ir.Barrier(in.v.Imm)&(ir.BarrierSync|ir.BarrierYield) != 0
	if pauses && g.pause != nil {
		g.wait(in)
	}
}

// wait pauses the gang until its next turn.
func (g *gang) wait(at *instr) {
	if !g.pause(at) {
		g.cancelled.Store(true) // the crew has given up
	}
}
