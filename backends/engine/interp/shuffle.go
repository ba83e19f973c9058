package interp

import (
	"context"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
)

const (
	// mostResident is how many workgroups are under way at once in a shuffled run.
	mostResident = 8
	// longestTurn is how many rounds of a loop a wave of a shuffled run gets before another's turn.
	longestTurn = 1024
)

// runShuffled runs a dispatch on one thread, in an order that the seed decides. At each barrier and
// after each atomic, it draws the wave that goes on.
//
// Workgroups start in their natural order, as on GPUs, and any that has started gets its turn. So
// one may wait for those before it, as in a scan with decoupled look-back.
func (l *launch) runShuffled(ctx context.Context, d *engine.Dispatch) (err error) {
	defer catchFault(&err)
	var crews []*crew
	started, done := int64(0), int64(0)
	for ; started < int64(l.resident); started++ {
		c := newCrew(l)
		defer c.stop()
		c.start(started)
		crews = append(crews, c)
	}
	for len(crews) > 0 && !l.cancelled.Load() {
		i := l.order.IntN(len(crews))
		c := crews[i]
		if c.step(l.order.IntN(len(c.ready))) {
			continue
		}
		c.flush()
		done++
		if d.Progress != nil {
			d.Progress(done)
		}
		if started == d.NumGroups() {
			crews = slices.Delete(crews, i, i+1)
			continue
		}
		c.start(started)
		started++
	}
	return context.Cause(ctx)
}

// giveWay ends a wave's turn, in a shuffled run.
func (g *gang) giveWay(in *instr) {
	if g.order != nil {
		g.wait(in)
	}
}

// inTurn returns lanes in the order in which an atomic serves them, which no GPU promises.
func (g *gang) inTurn(on []lane) []lane {
	if g.order == nil {
		return on
	}
	on = slices.Clone(on)
	g.order.Shuffle(len(on), func(i, j int) { on[i], on[j] = on[j], on[i] })
	return on
}
