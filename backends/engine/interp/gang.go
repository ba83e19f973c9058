package interp

import (
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A gang runs one workgroup, or several small ones, in lockstep: each instruction runs for all
// its active lanes before the next starts. A barrier then has nothing to wait for. See crew for
// when a gang is only a part of a workgroup.
type gang struct {
	*launch
	bank
	memories []*memory

	active           *team
	frames           []*frame // by depth, and kept for their buffers
	depth            int
	everyone, nobody team
	truths           [maxBlocks]uint16 // of the last branch
	halted           bool

	base  int               // the index of lane 0 in its workgroup
	pause func(*instr) bool // lets the other gangs of the workgroup run; nil if there are none

	firstGroup     int64
	all            []lane
	local          [3][]uint32 // each lane's place in its workgroup
	index, noSteps []uint32    // its index there, and zeros
	output         [][]byte    // what each lane has printed
	printed        int

	sanitizer *sanitizer  // nil in a plain run
	calls     []*ir.Value // those under way, if it is observed
}

// An instruction whose operands are uniform runs in one of these.
var (
	firstLane  = [1]lane{0}
	firstBlock = [1]block{{on: math.MaxUint16}}
)

func newGang(c *crew, base, width int) *gang {
	l := c.launch
	g := &gang{launch: l, bank: newBank(l.program, width), base: base}
	g.frames = []*frame{{}}
	for i, x := range l.constants {
		g.regs[i].set(x)
	}
	size := l.entry.GroupSize
	for i := range width {
		if index := base + i%l.stride; index < l.groupSize {
			g.all = append(g.all, lane(i))
			for axis, x := range engine.Coordinates[uint32](int64(index), size) {
				g.local[axis] = append(g.local[axis], x)
			}
			g.index, g.noSteps = append(g.index, uint32(index)), append(g.noSteps, 0)
		}
	}
	if l.findings != nil {
		g.sanitizer = newSanitizer(g, c.watch)
	}
	return g
}

// runGroups runs n workgroups, which must fit in the gang.
func (g *gang) runGroups(first int64, n int) {
	g.firstGroup, g.active = first, &g.everyone
	if lanes := g.all[:n*g.perGroup()]; len(lanes) != g.everyone.count {
		g.everyone.become(lanes)
	}
	for i, r := range g.privates {
		g.vars[i].set(g.constants[r])
		g.vars[i].owners = lane(g.active.count)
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
		group := engine.Coordinates[uint32](g.firstGroup+int64(i), g.groups)[axis]
		to := words[i*g.stride:][:g.perGroup()]
		var start uint32
		steps := g.local[axis]
		switch builtin {
		case ir.GlobalID:
			start = group * size
		case ir.LocalIndex:
			steps = g.index
		case ir.GroupID:
			start, steps = group, g.noSteps
		case ir.NumGroups:
			start, steps = uint32(g.groups[axis]), g.noSteps
		}
		for j, step := range steps[:len(to)] {
			to[j] = start + step
		}
	}
	if x, agree := g.common(r, g.active); agree {
		r.set(x)
	}
}

// run executes a region, until its end or until no lane is left.
func (g *gang) run(code []instr) {
	for pc := 0; pc < len(code); pc++ {
		in := &code[pc]
		if g.sanitizer != nil {
			g.sanitizer.before(in)
		}
		switch in.kind {
		case compute:
			g.compute(in)
		case element:
			g.element(in)
		case choose:
			g.choose(in.dst[0], &g.regs[in.src[0]], in.src[1], in.src[2], g.active)
		case move:
			g.move(in.dst, in.src)
		case branch, dispatch, loop, scope, call:
			g.construct(in)
			if g.active.count == 0 {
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
		for _, l := range g.active.lanes() {
			words[l] = g.placeInWave(l)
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
	mask := x.mask | y.mask | z.mask
	switch {
	case in.blockKernel != nil:
		in.blockKernel(g.blocksFor(d, mask), d, x, y, z)
	case mask == 0:
		in.kernel(firstLane[:], d.row, x.row, y.row, z.row)
		d.overwrite(d.row[0])
	default:
		in.kernel(g.active.lanes(), d.fresh(), x.spread(g.width), y.spread(g.width), z.spread(g.width))
	}
}

// blocksFor readies d for a result, given the masks of its operands, and returns where to compute that.
func (g *gang) blocksFor(d *register, mask lane) []block {
	d.mask, d.filled = mask, mask != 0
	if mask == 0 {
		return firstBlock[:]
	}
	return g.active.blocks
}

func (g *gang) element(in *instr) {
	d, offset, index := &g.regs[in.dst[0]], &g.regs[in.src[0]], &g.regs[in.src[1]]
	g.unit.elements(g.blocksFor(d, offset.mask|index.mask), d, offset, index, uint32(in.offset), uint32(in.count))
}

// What exceeds compares of each word.
const magnitude, whole = signBit - 1, math.MaxUint32

// exceeds reports whether some bits of a register are above a limit in an active lane.
func (g *gang) exceeds(r reg, keep, limit uint32) bool {
	return g.greatest(&g.regs[r], keep, g.active) > limit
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

func (g *gang) move(dst, src []reg) {
	g.assignAll(dst, src, g.active)
	if g.sanitizer != nil {
		g.sanitizer.shadow.assignAll(dst, src, g.active)
	}
}
