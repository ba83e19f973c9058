// Package choose picks an engine: by its name, or by the work that there is to do.
//
// It imports every engine, so a program that uses it links dynamically. None of them loads its
// library until it is given a shader.
package choose

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
)

// Names returns the names of the engines, the reference first.
func Names() []string { return []string{"interp", "llvm", "vulkan"} }

// Named returns the engine with one of those names, or Auto for "auto".
func Named(name string) (engine.Engine, error) {
	switch name {
	case "auto":
		return Auto{}, nil
	case "interp":
		return interp.Engine{}, nil
	case "llvm":
		return jit.Engine{}, nil
	case "vulkan":
		return vulkan.Engine{}, nil
	}
	return nil, fmt.Errorf("unknown engine %q", name)
}

// Available is Named for an engine that has just loaded an empty shader. For one that this machine
// lacks, the error wraps engine.ErrUnavailable.
func Available(name string) (engine.Engine, error) {
	e, err := Named(name)
	if err != nil {
		return nil, err
	}
	empty := ir.NewModule(nil)
	f := empty.NewFunc("main", empty.Void())
	f.Entry = &ir.Entry{Name: f.Name, Stage: ir.Compute, GroupSize: [3]int{1, 1, 1}}
	f.Build(func(b *ir.Builder) { b.Return() })
	program, err := e.Load(empty, engine.Options{})
	if err != nil {
		return nil, err
	}
	return e, program.Close()
}
