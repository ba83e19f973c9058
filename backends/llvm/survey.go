package llvm

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A survey is what decides the width of a gang.
type survey struct {
	instructions int
	localBytes   int64
	waves        bool

	// These count what differs between lanes, and so is repeated for each chunk.
	arithmetic int // instructions
	moved      int // numbers to or from memory that lanes share
	pressure   int // the most registers that an innermost loop needs at once

	// These count the instructions in loops.
	looping   int
	gathers   int // accesses that differ between lanes, in loops that lanes leave at different times
	rowWrites int // stores to a buffer's next element in each round
}

// A surveyor adds one function to a survey.
type surveyor struct {
	*survey
	lanes *analysis.Lanes
}

func (s *survey) add(f *ir.Func, gang analysis.Gang) {
	params := make([]analysis.Shape, len(f.Params))
	for i := range params {
		params[i] = analysis.Varying()
		if f.Entry == nil {
			continue
		}
		if builtin := f.Entry.Varyings[i].Builtin; builtin == ir.GroupID || builtin == ir.NumGroups {
			params[i] = gang.Uniform()
		}
	}
	surveyor{s, analysis.AnalyzeLanes(f, gang, params)}.region(f.Body, nil)
}

// region counts a region, which lies in this loop or in none.
func (s surveyor) region(r ir.Region, loop *ir.Value) {
	for _, v := range r {
		s.instruction(v, loop)
		inner := loop
		if v.Op == ir.OpLoop {
			inner = v
			s.pressure = max(s.pressure, s.pressureIn(v))
		}
		for _, region := range v.Regions() {
			s.region(region, inner)
		}
	}
}

func (s surveyor) instruction(v, loop *ir.Value) {
	s.instructions++
	s.waves = s.waves || v.Op.Class() == ir.ClassWave && v.Op != ir.OpIsHelper
	isScattered := v.Op.Is(ir.Addressed) && !s.lanes.IsUniform(v.Args[0])
	if isScattered {
		s.moved += v.Args[0].Type.Elem.Leaves()
	} else if v.Op != ir.OpExtract && !s.lanes.IsUniform(v) {
		s.arithmetic++
	}
	if loop == nil {
		return
	}
	s.looping++
	if isScattered && s.lanes.Diverges(loop) {
		s.gathers++
	}
	if v.Op == ir.OpStore && v.Args[0].Op == ir.OpElemAddr && v.Args[0].Type.Space == ir.Storage {
		if step, ok := stepIn(loop, v.Args[0].Args[1], guessDepth); ok && (step == 1 || step == -1) {
			s.rowWrites++
		}
	}
}

// pressureIn returns the registers that a chunk needs for what an innermost loop computes, and 0 for any
// other loop. What comes from outside does not count, as an instruction can take it from memory.
func (s surveyor) pressureIn(loop *ir.Value) (most int) {
	var body []*ir.Value
	isInnermost := true
	loop.Ctl.Regions[0].Walk(func(v *ir.Value) {
		body, isInnermost = append(body, v), isInnermost && v.Op != ir.OpLoop
	})
	if !isInnermost {
		return 0
	}
	usesLeft := map[*ir.Value]int{}
	for _, v := range body {
		for _, arg := range v.Args {
			usesLeft[arg]++
		}
	}
	held, live := map[*ir.Value]int{}, 0
	define := func(values ...*ir.Value) {
		for _, v := range values {
			if v.Type.Kind == ir.Number && v.Type.Scalar != ir.Bool && usesLeft[v] > 0 && !s.lanes.IsUniform(v) {
				held[v] = (v.Type.Scalar.Size() + 3) / 4
				live += held[v]
			}
		}
		most = max(most, live)
	}
	define(loop.Ctl.Params...)
	for _, v := range body {
		for _, arg := range v.Args {
			usesLeft[arg]--
			if usesLeft[arg] == 0 {
				live -= held[arg]
			}
		}
		define(v)
		if v.Op.Is(ir.Construct) {
			define(v.Ctl.Results...)
		}
	}
	return most
}

// writesRows reports whether the time is likely to go into lanes that each fill a row of their own.
func (s survey) writesRows() bool {
	const workPerStore = 48
	return s.rowWrites > 0 && s.looping <= workPerStore*s.rowWrites
}

// chasesIndices reports whether it is likely to go into gathers, which cost as much for idle lanes as for busy ones.
func (s survey) chasesIndices() bool {
	const workPerGather = 20
	isMostlyLoops := 4*s.looping > s.instructions
	return isMostlyLoops && s.looping <= workPerGather*s.gathers
}
