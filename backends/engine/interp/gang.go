package interp

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// A gang runs one workgroup, or several small ones, in lockstep: each instruction runs for all
// its active lanes before the next starts. A barrier then has nothing to wait for. See crew for
// when a gang is only a part of a workgroup.
type gang struct {
	*launch
	bank
	memories []*memory

	active []lane
	frames []*frame // by depth, and kept for their buffers
	depth  int
	target [maxLanes]int32 // the depth of the construct whose end a lane waits at
	halted bool

	base  int               // the index of lane 0 in its workgroup
	pause func(*instr) bool // lets the other gangs of the workgroup run; nil if there are none

	firstGroup int64
	all        []lane
	local      [3]row   // each lane's place in its workgroup
	output     [][]byte // what each lane has printed
	printed    int

	sanitizer *sanitizer  // nil in a plain run
	calls     []*ir.Value // those under way, if it is observed
}

// running is the target of a lane that has skipped no construct.
const running = math.MaxInt32

// firstLane is where an instruction runs when its operands are uniform.
var firstLane = [1]lane{0}

func newGang(c *crew, base, width int) *gang {
	l := c.launch
	g := &gang{launch: l, bank: newBank(l.program, width), base: base}
	g.memories = append(g.memories, l.bound...)
	g.memories[sharedMemory] = c.shared
	g.frames = []*frame{newFrame(width)}
	for i, x := range l.constants {
		g.regs[i].set(x)
	}
	size := l.entry.GroupSize
	for i := range width {
		g.target[i] = running
		if index := base + i%l.stride; index < l.groupSize {
			g.all = append(g.all, lane(i))
			for axis, x := range coordinates(int64(index), size) {
				g.local[axis][i] = x
			}
		}
	}
	if l.findings != nil {
		g.sanitizer = newSanitizer(g, c.watch)
	}
	return g
}

// coordinates returns the place of the nth cell of a grid, with x running fastest.
func coordinates(n int64, grid [3]int) [3]uint32 {
	x, y := int64(grid[0]), int64(grid[1])
	return [3]uint32{uint32(n % x), uint32(n / x % y), uint32(n / (x * y))}
}

// runGroups runs n workgroups, which must fit in the gang.
func (g *gang) runGroups(first int64, n int) {
	g.firstGroup, g.active = first, g.all[:n*g.perGroup()]
	for i, r := range g.privates {
		g.vars[i].set(g.constants[r])
		g.vars[i].owners = lane(len(g.active))
	}
	params := g.main.params
	for i, varying := range g.entry.Varyings {
		for axis := range g.main.source.Params[i].Type.Lanes() {
			g.setInput(&g.regs[params[0]], varying.Builtin, axis, n)
			params = params[1:]
		}
	}
	if g.sanitizer != nil {
		g.sanitizer.start()
	}
	g.block(g.main.code)
}

// perGroup returns how many invocations of each workgroup the gang has.
func (g *gang) perGroup() int { return len(g.all) / g.pack }

// setInput computes one component of a system value, for n workgroups.
func (g *gang) setInput(r *register, builtin ir.Builtin, axis, n int) {
	words, size := r.fresh(), uint32(g.entry.GroupSize[axis])
	for i := range n {
		group := coordinates(g.firstGroup+int64(i), g.groups)[axis]
		to := words[i*g.stride:][:g.perGroup()]
		for j, local := range g.local[axis][:len(to)] {
			switch builtin {
			case ir.GlobalID:
				to[j] = group*size + local
			case ir.LocalID:
				to[j] = local
			case ir.LocalIndex:
				to[j] = uint32(g.base + j)
			case ir.GroupID:
				to[j] = group
			case ir.NumGroups:
				to[j] = uint32(g.groups[axis])
			}
		}
	}
	if allAre(words[0], words, g.active) {
		r.set(words[0])
	}
}

func allAre(x uint32, words *row, on []lane) bool {
	for _, l := range on {
		if words[l&laneMask] != x {
			return false
		}
	}
	return true
}

// run executes a region, until its end or until no lane is left.
func (g *gang) run(code []instr) {
	for pc := 0; pc < len(code); pc++ {
		in := &code[pc]
		if g.sanitizer != nil {
			g.sanitizer.before(in)
		}
		switch in.kind {
		case compute, element:
			g.compute(in)
		case choose:
			g.choose(in.dst[0], &g.regs[in.src[0]], in.src[1], in.src[2], g.active)
		case move:
			g.move(in.dst, in.src)
		case branch, dispatch, loop, block, call:
			g.construct(in)
			if len(g.active) == 0 {
				return
			}
			pc += in.skip
		case exit:
			g.exit(in)
			return
		case loadVariable:
			g.loadVariable(in, &g.regs[in.src[0]], g.active)
		case storeVariable:
			g.storeVariable(in, &g.regs[in.src[0]], g.active)
		case load:
			g.load(in)
		case store:
			g.store(in)
		default:
			g.runRare(in)
		}
	}
}

func (g *gang) runRare(in *instr) {
	switch in.kind {
	case findNaN:
		g.findNaN(in)
	case computeWide:
		g.computeWide(in)
	case declare:
		g.declare(in, 0, g.active)
	case atomically:
		g.atomically(in)
		g.giveWay(in)
	case length:
		g.length(in)
	case count:
		g.count(in)
		g.giveWay(in)
	case laneIndex:
		words := g.regs[in.dst[0]].fresh()
		for _, l := range g.active {
			words[l] = uint32(int(l) % g.waveSize)
		}
	case vote:
		g.vote(in)
	case readLane:
		g.readLane(in)
	case printText:
		g.print(in)
	case barrier:
		g.barrier(in)
	case probe:
		g.listener.Reach(Gang{g}, in.v)
	case enterCall:
		g.calls = append(g.calls, in.v)
	case leaveCall:
		g.calls = g.calls[:len(g.calls)-1]
	case markMember, judgement: // only the sanitizer cares
	}
}

func (g *gang) compute(in *instr) {
	d, x, y, z := &g.regs[in.dst[0]], &g.regs[in.src[0]], &g.regs[in.src[1]], &g.regs[in.src[2]]
	if x.mask|y.mask|z.mask == 0 {
		d.mask, d.filled = 0, false
		in.kernel(firstLane[:], d.row, x.row, y.row, z.row)
		return
	}
	if first, end, dense := span(g.active); dense && in.spanKernel != nil {
		in.spanKernel(first, end, d.fresh(), x.spread(g.width), y.spread(g.width))
		return
	}
	in.kernel(g.active, d.fresh(), x.spread(g.width), y.spread(g.width), z.spread(g.width))
}

// findNaN mostly finds none. Its result is then uniform, which makes the choice that follows a copy.
// Unoptimized code has such a pair at each assignment of a float, from the pass settle-nans.
func (g *gang) findNaN(in *instr) {
	if g.exceeds(in.src[0], magnitude, infinity) {
		g.compute(in)
	} else {
		g.regs[in.dst[0]].set(0)
	}
}

// choose selects by a condition, which is of the gang's own bank.
func (b *bank) choose(dst reg, cond *register, x, y reg, on []lane) {
	d, yes, no := &b.regs[dst], &b.regs[x], &b.regs[y]
	switch {
	case cond.is(0):
		d.assign(no, on)
	case cond.uniform() || yes.uniform() && no.is(yes.row[0]):
		d.assign(yes, on)
	default:
		each3(on, d.fresh(), cond.row, yes.spread(b.width), no.spread(b.width), func(c, x, y uint32) uint32 {
			return y ^ (x^y)&-c
		})
	}
}

func (g *gang) move(dst, src []reg) {
	g.assign(dst, src, g.active)
	if g.sanitizer != nil {
		g.sanitizer.shadow.assign(dst, src, g.active)
	}
}
