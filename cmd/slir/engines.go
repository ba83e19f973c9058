package main

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
)

// engineNamed returns the engine that -engine names.
func engineNamed(name string) (engine.Engine, error) {
	switch name {
	case "interp":
		return interp.Engine{}, nil
	case "llvm":
		return jit.Engine{}, nil
	case "vulkan":
		return vulkan.Engine{}, nil
	}
	return nil, fmt.Errorf("unknown engine %q", name)
}
