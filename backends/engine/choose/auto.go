package choose

import (
	"errors"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/ir"
)

// Auto is the JIT if that is installed and Options.ExpectedGroups repay its start, and otherwise the
// interpreter. Both give the same bits.
type Auto struct{}

// Load implements engine.Engine.
func (Auto) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	f, err := engine.FindEntry(m, opts.Entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	size := f.Entry.GroupSize
	if repaysJIT(f, opts.ExpectedGroups*float64(size[0]*size[1]*size[2])) {
		program, err := jit.Engine{}.Load(m, opts)
		if !errors.Is(err, engine.ErrUnavailable) {
			return program, err
		}
	}
	return interp.Engine{}.Load(m, opts)
}

// repaysJIT sets a guess of the interpreter's time against one of LLVM's, in nanoseconds.
func repaysJIT(entry *ir.Func, invocations float64) bool {
	const loadLLVM, compileOne, interpretOne = 25e6, 50e3, 1
	w := workload{costs: map[*ir.Func]float64{}}
	return w.cost(entry.Body)*invocations*interpretOne > loadLLVM+w.instructions*compileOne
}

type workload struct {
	costs        map[*ir.Func]float64 // of one call of each function met so far
	instructions float64              // that LLVM would have to compile
}

// cost guesses the instructions that one invocation runs.
func (w *workload) cost(r ir.Region) (sum float64) {
	const tripsPerLoop = 64
	const searchCost, searchSize = 4000, 2000 // of the code that a pass links in
	for _, v := range r {
		w.instructions++
		inside := 0.0
		for _, inner := range v.Regions() {
			inside += w.cost(inner)
		}
		if v.Op == ir.OpLoop {
			inside *= tripsPerLoop
		} else if v.Op == ir.OpQueryProceed {
			inside, w.instructions = searchCost, w.instructions+searchSize
		} else if v.Op == ir.OpCall {
			if _, known := w.costs[v.Callee]; !known {
				w.costs[v.Callee] = 0 // IR text may hold a cycle of calls
				w.costs[v.Callee] = w.cost(v.Callee.Body)
			}
			inside = w.costs[v.Callee]
		}
		sum += 1 + inside
	}
	return sum
}
