package runner

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// A schedule is one of the ways in which a GPU might run a test.
type schedule struct {
	waveSize int // 0 for the device's own
	seed     int // of the order of waves, workgroups and atomics; 0 is the natural one
}

func (s schedule) String() string {
	return fmt.Sprintf("to repeat this, pass -wave-size %d -seed %d", s.waveSize, s.seed)
}

// traits say what about a test a schedule could change.
type traits struct {
	waves, atomics bool
	crowded        bool      // it has several invocations
	entry          *ir.Entry // if it has just one, which may limit the wave size
}

// matters reports whether a failure may be due to the schedule.
func (s schedule) matters(t traits) bool {
	canVary := t.waves || t.crowded && t.atomics
	return s.waveSize != 0 && (canVary || s.seed != 0)
}

// observe adds what the code of m does.
func (t *traits) observe(m *ir.Module) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			t.waves = t.waves || dependsOnWaveSize(v)
			counts := v.Op == ir.OpCounterInc || v.Op == ir.OpCounterDec
			t.atomics = t.atomics || counts || v.Op.Class() == ir.ClassAtomic
		})
		if f.Entry != nil {
			t.waves = t.waves || takesAny(f.Entry, ir.WaveIndex, ir.WaveCount)
		}
	}
}

func dependsOnWaveSize(v *ir.Value) bool {
	switch v.Op {
	case ir.OpQuadRead, ir.OpQuadSwap, ir.OpDdx, ir.OpDdy, ir.OpIsHelper:
		return false
	case ir.OpBarrier:
		return ir.Barrier(v.Imm)&ir.BarrierWave != 0
	}
	return v.Op.Class() == ir.ClassWave
}

func takesAny(e *ir.Entry, builtins ...ir.Builtin) bool {
	return slices.ContainsFunc(e.Varyings, func(v ir.Varying) bool { return slices.Contains(builtins, v.Builtin) })
}

// shuffles counts the seeded orders at the first wave size. Each other size gets one.
const shuffles = 3

// schedules returns the runs of a test on an engine.
func (o *Options) schedules(e Engine, t traits) (all []schedule) {
	_, canShuffle := e.Engine.(interp.Engine)
	seed := 0
	for i, size := range o.waveSizes(e, t) {
		all = append(all, schedule{size, o.firstSeed()})
		if !canShuffle || o.Seed != nil || !t.hasOrder(size) {
			continue
		}
		n := 1
		if i == 0 {
			n = shuffles
		}
		for range n {
			seed++
			all = append(all, schedule{size, seed})
		}
	}
	return all
}

// hasOrder reports whether anything could come in another order.
func (t traits) hasOrder(waveSize int) bool {
	if t.entry == nil {
		return t.crowded
	}
	severalWaves := volume(t.entry.GroupSize) > waveSize || volume(t.entry.Test.Groups) > 1
	return severalWaves || t.crowded && t.atomics
}

func volume(sides [3]int) int { return sides[0] * sides[1] * sides[2] }

func (o *Options) firstSeed() int {
	if o.Seed == nil {
		return 0
	}
	return *o.Seed
}

func (o *Options) waveSizes(e Engine, t traits) (sizes []int) {
	wanted := o.WaveSizes
	if len(wanted) == 0 && e.OwnWaves {
		return []int{0}
	} else if len(wanted) == 0 {
		wanted = []int{8, 4, 32, 64, 128} // the default of "slir run" first
	}
	if !t.waves {
		wanted = wanted[:1]
	}
	for _, size := range wanted {
		if t.entry != nil {
			size = t.entry.ChooseWaveSize(size)
		}
		if !slices.Contains(sizes, size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}
