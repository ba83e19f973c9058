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
			n := 1
			for n < len(on) && on[n] <= on[0]|last {
				n++
			}
			if !yield(on[:n]) {
				return
			}
			on = on[n:]
		}
	}
}

// vote runs an op that combines one number from each active lane of a wave.
func (g *gang) vote(in *instr) {
	for wave := range g.waves() {
		switch in.v.Op {
		case ir.OpWaveIsFirst:
			for i, l := range wave {
				g.setPair(in.dst, l, ir.FromBool(i == 0))
			}
		case ir.OpWavePrefix:
			sum, _ := ir.Convert(ir.Bool, in.scalar, ir.FromBool(in.v.Combine() == ir.CombineMul))
			for _, l := range wave {
				g.setPair(in.dst, l, sum)
				sum = in.eval(sum, g.pair(in.src, l), 0)
			}
		case ir.OpWaveBallot:
			g.ballot(in, wave)
		default:
			result := g.reduce(in, wave)
			for _, l := range wave {
				g.setPair(in.dst, l, result)
			}
		}
	}
}

func (g *gang) reduce(in *instr, wave []lane) ir.Bits {
	result := g.pair(in.src, wave[0])
	switch in.v.Op {
	case ir.OpWaveReadFirst:
	case ir.OpWaveAllEqual:
		differs := func(l lane) bool { return in.eval(result, g.pair(in.src, l), 0) == 0 }
		return ir.FromBool(!slices.ContainsFunc(wave, differs))
	default:
		for _, l := range wave[1:] {
			result = in.eval(result, g.pair(in.src, l), 0)
		}
	}
	return result
}

func (g *gang) ballot(in *instr, wave []lane) {
	var bits [4]uint32
	for _, l := range wave {
		index := int(l) % g.waveSize
		bits[index/32] |= g.regs[in.src[0]].at(l) << (index % 32)
	}
	for i, d := range in.dst {
		for _, l := range wave {
			g.regs[d].fresh()[l] = bits[i]
		}
	}
}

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
	_, active = slices.BinarySearch(wave, source)
	return source, active
}
