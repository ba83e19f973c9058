package cli_test

import (
	"github.com/slir-lang/slir/cmd/slir/cli"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

func countFuncs(m *ir.Module, ctx *passes.Context) {
	ctx.Remarkf(0, "the module has %d functions", len(m.Funcs))
}

// A program whose main function is this takes every command of slir, and its own pass in -passes.
func ExampleMain() {
	cli.Main(passes.Pass{Name: "count-funcs", Doc: "say how many functions there are", Run: countFuncs})
}
