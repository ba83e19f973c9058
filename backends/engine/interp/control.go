package interp

import "slices"

// A frame is a construct, or a call, that is running.
type frame struct {
	entered, arrived int               // how many lanes came in, and wait at its end
	waiting          [maxBlocks]uint16 // which those are, unless all came at once
	kept             team              // the active lanes of its region, once some have left
	yes, no          team              // the lanes of its regions

	sorted []lane // of a switch: the lanes, by case
	ends   []int  // where those of each case end
}

func (g *gang) enter() *frame {
	g.depth++
	if g.depth == len(g.frames) {
		g.frames = append(g.frames, &frame{})
	}
	f := g.frames[g.depth]
	f.entered, f.arrived = g.active.count, 0
	return f
}

// leave resumes those of the lanes that entered a construct which reached its end.
func (g *gang) leave(f *frame, entered *team) {
	g.depth--
	switch {
	case f.arrived == 0 || g.halted:
		g.active = &g.nobody
	case f.arrived == f.entered:
		g.active = entered
	default:
		blocks := entered.blocks // which may be those that are written here
		g.active = &g.frames[g.depth].kept
		g.active.clear()
		for _, b := range blocks {
			g.active.add(b.first, f.waiting[b.first/blockLanes%maxBlocks])
		}
	}
}

func (g *gang) exit(in *instr) {
	f := g.frames[g.depth-in.up]
	if f.arrived == 0 {
		g.move(in.dst, in.src)
	} else {
		g.mergeAll(in.dst, in.src, g.active)
		if g.sanitizer != nil {
			g.sanitizer.shadow.mergeAll(in.dst, in.src, g.active)
		}
	}
	if g.active.count < f.entered {
		if f.arrived == 0 {
			clear(f.waiting[:])
		}
		for _, b := range g.active.blocks {
			f.waiting[b.first/blockLanes%maxBlocks] |= b.on
		}
	}
	f.arrived += g.active.count
	g.active = &g.nobody
}

func (g *gang) construct(in *instr) {
	entered, f := g.active, g.enter()
	switch in.kind {
	case branch:
		g.branch(in, f)
	case dispatch:
		g.dispatch(in, f)
	case scope:
		g.run(in.regions[0])
	case loop:
		for round := 1; g.active.count > 0 && !g.halt(); round++ {
			g.run(in.regions[0])
			if round%longestTurn == 0 {
				g.giveWay(in)
			}
		}
	case call:
		g.call(in)
	}
	g.leave(f, entered)
	if in.kind == call && g.active.count > 0 {
		g.move(in.dst, in.callee.results)
	}
}

func (g *gang) block(code []instr) {
	entered, f := g.active, g.enter()
	g.run(code)
	g.leave(f, entered)
}

// halt reports whether the run has been cancelled. Only loops and calls can make a run long.
func (g *gang) halt() bool {
	g.halted = g.cancelled.Load()
	return g.halted
}

func (g *gang) call(in *instr) {
	if g.halt() {
		return
	}
	g.move(in.callee.params, in.src)
	if s := g.sanitizer; s != nil {
		defer s.returnTo(s.call(in))
	}
	g.run(in.callee.code)
}

func (g *gang) runOn(on *team, code []instr) {
	if on.count > 0 && !g.halted {
		g.active = on
		g.run(code)
	}
}

func (g *gang) branch(in *instr, f *frame) {
	cond := &g.regs[in.src[0]]
	if cond.uniform() {
		g.run(in.regions[1-cond.row[0]&1])
		return
	}
	entered := g.active
	g.unit.truths(entered.blocks, cond, &g.truths)
	f.yes.clear()
	f.no.clear()
	for i, b := range entered.blocks {
		f.yes.add(b.first, b.on&g.truths[i])
		f.no.add(b.first, b.on&^g.truths[i])
	}
	switch entered.count { // a team that stays together keeps its list
	case f.yes.count:
		g.run(in.regions[0])
	case f.no.count:
		g.run(in.regions[1])
	default:
		g.runOn(&f.yes, in.regions[0])
		g.runOn(&f.no, in.regions[1])
	}
}

// dispatch sorts the lanes by their case, and runs each case that has any.
func (g *gang) dispatch(in *instr, f *frame) {
	caseOf := func(l lane) int32 {
		if i, ok := in.cases[g.pair(in.src, l)]; ok {
			return i
		}
		return int32(len(in.regions) - 1)
	}
	if g.regs[in.src[0]].uniform() && g.regs[in.src[1]].uniform() {
		g.run(in.regions[caseOf(0)])
		return
	}
	var cases [maxLanes]int32
	f.sorted = slices.Grow(f.sorted[:0], g.active.count)[:g.active.count]
	f.ends = slices.Grow(f.ends[:0], len(in.regions))[:len(in.regions)]
	clear(f.ends)
	for _, l := range g.active.lanes() {
		cases[l] = caseOf(l)
		f.ends[cases[l]]++
	}
	start := 0
	for i, n := range f.ends {
		f.ends[i], start = start, start+n
	}
	for _, l := range g.active.lanes() {
		f.sorted[f.ends[cases[l]]] = l
		f.ends[cases[l]]++
	}
	start = 0
	for i, end := range f.ends {
		f.yes.become(f.sorted[start:end])
		g.runOn(&f.yes, in.regions[i])
		start = end
	}
}
