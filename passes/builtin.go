package passes

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/legalize"
)

// builtin lists slir's own passes. It holds constants and function literals only, so it needs
// no work at start-up.
var builtin = []Pass{
	{"zero-initialize", "store zeros in each local variable where it is declared",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.ZeroInit) }},
	{"expand", "rewrite geometric and matrix ops as elementwise ones",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.Expand) }},
}

func eachFunc(m *ir.Module, pass func(*ir.Func)) {
	for _, f := range m.Funcs {
		pass(f)
	}
}
