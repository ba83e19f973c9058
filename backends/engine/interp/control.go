package interp

import "slices"

// A frame is a construct, or a call, that is running.
type frame struct {
	entered, arrived int    // lanes that came in, and that wait at its end
	marked           bool   // some of those have a target
	kept             []lane // holds the active lanes of its region, once some have left
	split            []lane // holds the lanes of each of its regions
	ends             []int  // where those of each case end
}

func newFrame(width int) *frame {
	return &frame{kept: make([]lane, width), split: make([]lane, 2*width)}
}

func (g *gang) enter() *frame {
	g.depth++
	if g.depth == len(g.frames) {
		g.frames = append(g.frames, newFrame(g.width))
	}
	f := g.frames[g.depth]
	f.entered, f.arrived, f.marked = len(g.active), 0, false
	return f
}

// leave resumes those of the lanes that entered a construct which reached its end.
func (g *gang) leave(f *frame, entered []lane) {
	depth := int32(g.depth)
	g.depth--
	switch {
	case f.arrived == 0 || g.halted:
		g.active = nil
	case f.arrived == f.entered:
		g.active = entered
	default:
		kept, n := g.frames[g.depth].kept, 0
		for _, l := range entered {
			kept[n] = l
			n += int(bit(g.target[l&laneMask] >= depth))
		}
		g.active = kept[:n]
	}
	if f.marked {
		g.aim(running)
	}
}

func (g *gang) aim(target int32) {
	for _, l := range g.active {
		g.target[l&laneMask] = target
	}
}

func (g *gang) exit(in *instr) {
	depth := g.depth - in.up
	f := g.frames[depth]
	if f.arrived == 0 {
		g.move(in.dst, in.src)
	} else {
		g.merge(in.dst, in.src, g.active)
		if g.sanitizer != nil {
			g.sanitizer.shadow.merge(in.dst, in.src, g.active)
		}
	}
	// The constructs in between must tell these lanes from those that reach their own ends.
	if in.up > 0 && len(g.active) < f.entered {
		f.marked = true
		g.aim(int32(depth))
	}
	f.arrived += len(g.active)
	g.active = nil
}

func (g *gang) construct(in *instr) {
	entered, f := g.active, g.enter()
	switch in.kind {
	case branch:
		g.branch(in, f)
	case dispatch:
		g.dispatch(in, f)
	case block:
		g.run(in.regions[0])
	case loop:
		for round := 1; len(g.active) > 0 && !g.halt(); round++ {
			g.run(in.regions[0])
			if round%longestTurn == 0 {
				g.giveWay(in)
			}
		}
	case call:
		g.call(in)
	}
	g.leave(f, entered)
	if in.kind == call && len(g.active) > 0 {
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

func (g *gang) runOn(on []lane, code []instr) {
	if len(on) > 0 && !g.halted {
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
	yes, no := partition(g.active, cond.row, f.split)
	g.runOn(yes, in.regions[0])
	g.runOn(no, in.regions[1])
}

// partition splits lanes by a condition, without a branch that could be mispredicted.
func partition(on []lane, cond *row, space []lane) (yes, no []lane) {
	yes, no = space[:len(on)], space[len(on):][:len(on)]
	n := 0
	for i, l := range on {
		yes[n], no[i-n] = l, l
		n += int(cond[l&laneMask])
	}
	return yes[:n], no[:len(on)-n]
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
	f.ends = slices.Grow(f.ends[:0], len(in.regions))[:len(in.regions)]
	clear(f.ends)
	for _, l := range g.active {
		cases[l] = caseOf(l)
		f.ends[cases[l]]++
	}
	start := 0
	for i, n := range f.ends {
		f.ends[i], start = start, start+n
	}
	for _, l := range g.active {
		f.split[f.ends[cases[l]]] = l
		f.ends[cases[l]]++
	}
	start = 0
	for i, end := range f.ends {
		g.runOn(f.split[start:end], in.regions[i])
		start = end
	}
}
