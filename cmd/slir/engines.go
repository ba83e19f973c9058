package main

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine"
)

// engineNamed returns the engine that -engine names.
func engineNamed(name string) (engine.Engine, error) {
	switch name {
	}
	return nil, fmt.Errorf("unknown engine %q", name)
}
