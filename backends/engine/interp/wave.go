package interp

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// waves yields the active lanes of each wave that has any.
func (g *gang) waves() iter.Seq[[]lane] {
	return func(yield func([]lane) bool) {
		last := lane(g.waveSize - 1)
		for on := g.active.lanes(); len(on) > 0; {
			n := min(len(on), g.waveSize)
			for on[n-1] > on[0]|last {
				n--
			}
			if !yield(on[:n]) {
				return
			}
			on = on[n:]
		}
	}
}

// A column is a number of one or two words in each lane.
type column struct{ low, high *row }

func (c column) at(l lane) ir.Bits {
	return ir.Bits(c.low[l&laneMask]) | ir.Bits(c.high[l&laneMask])<<32
}

// set writes the high word first, since a number of one word has only one row.
func (c column) set(l lane, x ir.Bits) {
	c.high[l&laneMask], c.low[l&laneMask] = uint32(x>>32), uint32(x)
}

// vote runs an op that combines one number from each active lane of a wave.
func (g *gang) vote(in *instr) {
	if in.v.Op == ir.OpWaveBallot {
		g.ballot(in)
		return
	}
	var from column
	if len(in.src) > 0 {
		from = column{g.regs[in.src[0]].spread(g.width), g.regs[in.src[1]].spread(g.width)}
	}
	to := column{g.regs[in.dst[0]].fresh(), g.regs[in.dst[len(in.dst)-1]].fresh()}
	switch in.v.Op {
	case ir.OpWaveIsFirst:
		for wave := range g.waves() {
			for i, l := range wave {
				to.set(l, ir.FromBool(i == 0))
			}
		}
	case ir.OpWavePrefix:
		identity, _ := ir.Convert(ir.Bool, in.scalar, ir.FromBool(in.v.Combine() == ir.CombineMul))
		for wave := range g.waves() {
			sum := identity
			for _, l := range wave {
				to.set(l, sum)
				sum = in.eval(sum, from.at(l), 0)
			}
		}
	default:
		for wave := range g.waves() {
			result := reduce(in, from, wave)
			for _, l := range wave {
				to.set(l, result)
			}
		}
	}
}

func reduce(in *instr, from column, wave []lane) ir.Bits {
	result := from.at(wave[0])
	switch in.v.Op {
	case ir.OpWaveReadFirst:
	case ir.OpWaveAllEqual:
		differs := func(l lane) bool { return in.eval(result, from.at(l), 0) == 0 }
		return ir.FromBool(!slices.ContainsFunc(wave, differs))
	default:
		for _, l := range wave[1:] {
			result = in.eval(result, from.at(l), 0)
		}
	}
	return result
}

func (g *gang) ballot(in *instr) {
	votes := g.regs[in.src[0]].spread(g.width)
	words := (g.waveSize + 31) / 32
	for _, d := range in.dst[words:] {
		g.regs[d].set(0)
	}
	for wave := range g.waves() {
		var bits [4]uint32
		for _, l := range wave {
			index := g.placeInWave(l)
			bits[index/32%4] |= votes[l&laneMask] << (index % 32)
		}
		for i, d := range in.dst[:words] {
			to := g.regs[d].fresh()
			for _, l := range wave {
				to[l&laneMask] = bits[i]
			}
		}
	}
}

func (g *gang) placeInWave(l lane) uint32 { return uint32(l) & uint32(g.waveSize-1) }

// readLane gives each lane another's word. That of an inactive lane reads as zero.
func (g *gang) readLane(in *instr) {
	from, to := &g.regs[in.src[0]], g.regs[in.dst[0]].fresh()
	for wave := range g.waves() {
		for _, l := range wave {
			to[l] = 0
			if source, active := g.sourceLane(in, wave, l); active {
				to[l] = from.at(source)
			}
		}
	}
}

// sourceLane returns the lane that l reads, among runs of in.count lanes: a wave or a quad.
func (g *gang) sourceLane(in *instr, wave []lane, l lane) (source lane, active bool) {
	index := g.regs[in.src[1]].at(l)
	if index >= uint32(in.count) {
		return 0, false
	}
	source = l&^lane(in.count-1) | lane(index)
	if len(wave) == g.waveSize {
		return source, wave[0] <= source && source <= wave[len(wave)-1]
	}
	_, active = slices.BinarySearch(wave, source)
	return source, active
}
