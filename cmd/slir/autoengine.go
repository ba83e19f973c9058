package main

import (
	"errors"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// chooseEngine returns the engine that the flags ask for, to run so many workgroups.
func (d *dispatchFlags) chooseEngine(m *ir.Module, entry string, groups float64) (engine.Engine, error) {
	switch {
	case d.checks != nil:
		return interp.Engine{Sanitize: d.checks}, nil
	case d.engine != "auto":
		return engineNamed(d.engine)
	}
	f, err := engine.FindEntry(m, entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	size := f.Entry.GroupSize
	if jit, err := engineNamed("llvm"); err == nil && repaysJIT(f, groups*float64(size[0]*size[1]*size[2])) {
		return fallback{jit}, nil
	}
	return interp.Engine{}, nil
}

// repaysJIT sets a guess of the interpreter's time against one of LLVM's, in nanoseconds.
func repaysJIT(entry *ir.Func, invocations float64) bool {
	const loadLLVM, compileOne, interpretOne = 25e6, 50e3, 1
	w := workload{costs: map[*ir.Func]float64{}}
	return w.cost(entry.Body)*invocations*interpretOne > loadLLVM+w.instructions*compileOne
}

type workload struct {
	costs        map[*ir.Func]float64
	instructions float64
}

// cost guesses the instructions that one invocation runs.
func (w *workload) cost(r ir.Region) (sum float64) {
	const tripsPerLoop = 64
	for _, v := range r {
		w.instructions++
		inside := 0.0
		for _, inner := range v.Regions() {
			inside += w.cost(inner)
		}
		if v.Op == ir.OpLoop {
			inside *= tripsPerLoop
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

// A fallback is an engine for which the interpreter stands in where it is not installed.
type fallback struct{ engine.Engine }

func (f fallback) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	program, err := f.Engine.Load(m, opts)
	if errors.Is(err, engine.ErrUnavailable) {
		return interp.Engine{}.Load(m, opts)
	}
	return program, err
}
