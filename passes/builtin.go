package passes

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/diagnose"
	"github.com/slir-lang/slir/passes/internal/legalize"
	"github.com/slir-lang/slir/passes/internal/optimize"
	"github.com/slir-lang/slir/passes/internal/uninit"
)

// builtin lists slir's own passes. It holds constants and function literals only, so it needs
// no work at start-up.
var builtin = []Pass{
	{"verify", "check that the module keeps the rules of the IR",
		func(m *ir.Module, c *Context) { c.Fail(ir.Verify(m)) }},
	{"check-recursion", "report cycles of calls",
		func(m *ir.Module, c *Context) { diagnose.Recursion(m, c.Diags) }},
	{"check-sizes", "report types and variables that are too large",
		func(m *ir.Module, c *Context) { diagnose.Sizes(m, c.Diags) }},
	{"zero-initialize", "store zeros in each local variable where it is declared",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.ZeroInit) }},
	{"check-uninitialized", "report reads of what has not been written",
		func(m *ir.Module, c *Context) { uninit.Check(m, c.Diags, c.UninitializedAsWarning) }},

	{"dead-globals", "remove the functions and variables that no entry point reaches",
		func(m *ir.Module, _ *Context) { optimize.DeadGlobals(m) }},
	{"inline", "inline the calls that are small, sole or marked ForceInline",
		func(m *ir.Module, c *Context) { optimize.Inline(m, optimize.InlineModestly(), c.remarks()) }},
	{"inline-more", "inline all calls, short of making the module explode",
		func(m *ir.Module, c *Context) { optimize.Inline(m, optimize.InlineEagerly(), c.remarks()) }},
	{"localize", "make private globals read-only, or variables of their entry point",
		func(m *ir.Module, _ *Context) { optimize.Localize(m) }},
	{"lower-local-unions", "turn the unions that no buffer holds into words and bit casts",
		func(m *ir.Module, _ *Context) { legalize.LocalUnions(m) }},
	{"split", "give each part of a struct or array variable a variable of its own",
		func(m *ir.Module, _ *Context) { optimize.Split(m.Funcs, nil) }},
	{"promote", "turn variables into SSA values",
		func(m *ir.Module, _ *Context) { optimize.Promote(m.Funcs, nil) }},
	{"unpack", "pass structs out of constructs, and round loops, part by part",
		func(m *ir.Module, _ *Context) { optimize.Unpack(m.Funcs) }},
	{"fold", "evaluate constants, apply algebra and remove decided branches",
		func(m *ir.Module, _ *Context) { optimize.Fold(m.Funcs) }},
	{"number", "fold, and reuse what was computed, loaded, stored or tested before",
		func(m *ir.Module, _ *Context) { optimize.Number(m.Funcs) }},
	{"unroll", "unroll the loops that are tiny, or marked unroll or ForceUnroll",
		func(m *ir.Module, c *Context) { optimize.Unroll(m.Funcs, optimize.UnrollModestly(), c.remarks()) }},
	{"unroll-more", "unroll all short loops with a constant number of rounds",
		func(m *ir.Module, c *Context) { optimize.Unroll(m.Funcs, optimize.UnrollEagerly(), c.remarks()) }},
	{"untangle", "turn the early exits of blocks into if and else",
		func(m *ir.Module, _ *Context) { optimize.Untangle(m.Funcs) }},
	{"if-to-select", "run both arms of a cheap if, and select the results",
		func(m *ir.Module, _ *Context) { optimize.IfToSelect(m.Funcs) }},
	{"hoist", "move what a loop does not change out of it",
		func(m *ir.Module, _ *Context) { optimize.Hoist(m.Funcs) }},
	{"share-copies", "read a constant or read-only array in place, not from a copy",
		func(m *ir.Module, _ *Context) { optimize.ShareCopies(m.Funcs) }},
	{"dead-stores", "remove the stores that are overwritten before any read",
		func(m *ir.Module, _ *Context) { optimize.DeadStores(m.Funcs) }},
	{"dead-params", "remove the parameters, their fields and the results that are unused or constant",
		func(m *ir.Module, _ *Context) { optimize.DeadParams(m) }},
	{"narrow", "load only those parts of an aggregate that are used",
		func(m *ir.Module, _ *Context) { optimize.Narrow(m.Funcs) }},
	{"dead-code", "remove what bears on no effect and no result",
		func(m *ir.Module, _ *Context) { optimize.DeadCode(m.Funcs) }},

	{"lower-unions", "turn every union into words and bit casts",
		func(m *ir.Module, c *Context) { legalize.Unions(m, c.Diags) }},
	{"legalize-resources", "make evident which resource each access uses",
		func(m *ir.Module, c *Context) { legalize.Resources(m, c.Diags) }},
	{"legalize-operands", "make texel offsets constant, and evaluate only inputs at other places",
		func(m *ir.Module, c *Context) { legalize.Operands(m, c.Diags) }},
	{"expand", "rewrite geometric and matrix ops as elementwise ones",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.Expand) }},
	{"lower-images", "turn images into buffers, and sampling into loads and arithmetic",
		func(m *ir.Module, c *Context) { legalize.Images(m, c.Diags) }},
	{"inline-barriers", "inline the functions that hold barriers",
		func(m *ir.Module, _ *Context) { legalize.InlineBarriers(m) }},
	{"spill-large", "keep large arrays and structs in memory, and copy them by loops",
		func(m *ir.Module, _ *Context) { legalize.SpillLarge(m) }},
	{"scalarize", "compute each component of a vector or aggregate apart",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.Scalarize) }},
	{"expand-math", "rewrite sin, exp, clamp and their kin as plain arithmetic",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.ExpandMath) }},
	{"raw-words", "access raw buffers as words, or as narrower numbers",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.RawWords) }},
	{"split-buffer-access", "load and store aggregates in buffers part by part",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SplitBufferAccess) }},
	{"spirv-types", "put formats into the types of images, and turn buffers that Vulkan cannot lay out into words",
		func(m *ir.Module, _ *Context) { legalize.SPIRVTypes(m) }},
	{"spirv-ops", "rewrite the instructions that SPIR-V lacks",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SPIRVOps) }},
	{"spirv-exits", "leave only the exits that SPIR-V can jump",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.SPIRVExits) }},
	{"inline-aliases", "inline the calls that pass the same memory twice",
		func(m *ir.Module, c *Context) { legalize.Aliases(m, c.Diags) }},
	{"d3d-layout", "pad the contents of buffers until D3D's rules give their layout",
		func(m *ir.Module, c *Context) { legalize.D3DLayout(m, c.Diags) }},
	{"hlsl-ops", "rewrite the instructions that HLSL lacks",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.HLSLOps) }},
	{"hlsl-exits", "leave only the exits that HLSL can jump",
		func(m *ir.Module, _ *Context) { eachFunc(m, legalize.HLSLExits) }},
}

func eachFunc(m *ir.Module, pass func(*ir.Func)) {
	for _, f := range m.Funcs {
		pass(f)
	}
}
