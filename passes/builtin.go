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
	{"lower-images", "turn images into buffers, and sampling into loads and arithmetic",
		func(m *ir.Module, c *Context) { legalize.Images(m, c.Diags) }},
	{"raw-words", "access raw buffers as words, or as narrower numbers",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.RawWords) }},
	{"split-buffer-access", "load and store aggregates in buffers part by part",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SplitBufferAccess) }},
	{"spirv-ops", "rewrite the instructions that SPIR-V lacks",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SPIRVOps) }},
	{"spirv-exits", "leave only the exits that SPIR-V can jump",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SPIRVExits) }},
	{"hlsl-exits", "leave only the exits that HLSL can jump",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.HLSLExits) }},
}

func eachFunc(m *ir.Module, pass func(*ir.Func)) {
	for _, f := range m.Funcs {
		pass(f)
	}
}
