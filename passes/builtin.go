package passes

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/diagnose"
	"github.com/slir-lang/slir/passes/internal/legalize"
	"github.com/slir-lang/slir/passes/internal/optimize"
	"github.com/slir-lang/slir/passes/internal/uninit"
)

// A step is a pass as Run sees it. One of its three functions is set.
type step struct {
	name, doc string
	module    func(*ir.Module, *Context)
	// These change one function, and look at no other but through the Optimizer.
	optimize func(*optimize.Optimizer, *ir.Func)
	rewrite  func(*ir.Func)
}

// builtin lists slir's own passes. It holds constants and function literals only, so it needs
// no work at start-up.
var builtin = []step{
	{name: "verify", doc: "check that the module keeps the rules of the IR",
		module: func(m *ir.Module, c *Context) { c.Fail(ir.Verify(m)) }},
	{name: "check-recursion", doc: "report cycles of calls",
		module: func(m *ir.Module, c *Context) { diagnose.Recursion(m, c.Diags) }},
	{name: "check-sizes", doc: "report variables that are too large",
		module: func(m *ir.Module, c *Context) { diagnose.Sizes(m, c.Diags) }},
	{name: "check-stages", doc: "report what an entry point does that its stage cannot",
		module: checkStages},
	{name: "zero-initialize", doc: "store zeros in each local variable where it is declared",
		rewrite: legalize.ZeroInit},
	{name: "check-uninitialized", doc: "report reads of what has not been written",
		module: func(m *ir.Module, c *Context) { uninit.Check(m, c.Diags, c.UninitializedAsWarning) }},

	{name: "dead-globals", doc: "remove the functions and variables that no entry point reaches",
		module: func(m *ir.Module, _ *Context) { optimize.DeadGlobals(m) }},
	{name: "inline", doc: "inline the calls that are small, sole or marked ForceInline",
		module: func(m *ir.Module, c *Context) { optimize.Inline(m, optimize.InlineModestly(), c.remarks()) }},
	{name: "inline-more", doc: "inline all calls, short of making the module explode",
		module: func(m *ir.Module, c *Context) { optimize.Inline(m, optimize.InlineEagerly(), c.remarks()) }},
	{name: "localize", doc: "make private globals read-only, or variables of their entry point",
		module: func(m *ir.Module, _ *Context) {
			if m.Debug == nil { // a debugger finds a static variable by its global
				optimize.Localize(m)
			}
		}},
	{name: "lower-local-unions", doc: "turn the unions that no buffer holds into words and bit casts",
		module: func(m *ir.Module, _ *Context) { legalize.LocalUnions(m) }},
	{name: "split", doc: "give each part of a struct or array variable a variable of its own",
		optimize: (*optimize.Optimizer).Split},
	{name: "promote", doc: "turn variables into SSA values",
		optimize: (*optimize.Optimizer).Promote},
	{name: "unpack", doc: "pass structs out of constructs, and round loops, part by part",
		optimize: (*optimize.Optimizer).Unpack},
	{name: "fold", doc: "evaluate constants, apply algebra and remove decided branches",
		optimize: (*optimize.Optimizer).Fold},
	{name: "number", doc: "fold, and reuse what was computed, loaded, stored or tested before",
		optimize: (*optimize.Optimizer).Number},
	{name: "unroll", doc: "unroll the loops that are tiny, or marked unroll or ForceUnroll",
		optimize: (*optimize.Optimizer).Unroll},
	{name: "unroll-more", doc: "unroll all short loops with a constant number of rounds",
		optimize: (*optimize.Optimizer).UnrollMore},
	{name: "untangle", doc: "turn the early exits of blocks into if and else",
		optimize: (*optimize.Optimizer).Untangle},
	{name: "if-to-select", doc: "run both arms of a cheap if, and select the results",
		optimize: (*optimize.Optimizer).IfToSelect},
	{name: "hoist", doc: "move what a loop does not change out of it",
		optimize: (*optimize.Optimizer).Hoist},
	{name: "share-copies", doc: "read a constant or read-only array in place, not from a copy",
		optimize: (*optimize.Optimizer).ShareCopies},
	{name: "dead-stores", doc: "remove the stores that are overwritten before any read",
		optimize: (*optimize.Optimizer).DeadStores},
	{name: "dead-params", doc: "remove the parameters, their fields and the results that are unused or constant",
		module: func(m *ir.Module, c *Context) { c.optimizer(m).DeadParams(m) }},
	{name: "narrow", doc: "load only those parts of an aggregate that are used",
		optimize: (*optimize.Optimizer).Narrow},
	{name: "dead-code", doc: "remove what bears on no effect and no result",
		optimize: (*optimize.Optimizer).DeadCode},

	{name: "fix-sizes", doc: "size workgroups and their arrays by the defaults of the specialization constants",
		module: func(m *ir.Module, _ *Context) { legalize.FixSizes(m) }},
	{name: "lower-unions", doc: "turn every union into words and bit casts",
		module: func(m *ir.Module, c *Context) { legalize.Unions(m, c.Diags) }},
	{name: "legalize-resources", doc: "make evident which resource each access uses",
		module: func(m *ir.Module, c *Context) { legalize.Resources(m, c.Diags) }},
	{name: "strip-debug", doc: "remove the scopes and locals that only a debugger needs",
		module: func(m *ir.Module, _ *Context) { legalize.StripDebug(m) }},
	{name: "drop-sampler-slots", doc: "find each combined image of a heap by its first index alone",
		module: func(m *ir.Module, c *Context) { legalize.DropSamplerSlots(m, c.Diags) }},
	{name: "split-combined-views", doc: "take the image and the sampler of such an image from two heaps",
		module: func(m *ir.Module, c *Context) { legalize.SplitCombinedViews(m, c.Diags) }},
	{name: "place-interlocks", doc: "lock once, around all that a fragment stage must do in order",
		module: func(m *ir.Module, _ *Context) { legalize.PlaceInterlocks(m) }},
	{name: "order-by-views", doc: "replace interlocks by rasterizer-ordered views",
		module: func(m *ir.Module, _ *Context) { legalize.OrderByViews(m) }},
	{name: "legalize-operands", doc: "make texel offsets constant, and evaluate only inputs at other places",
		module: func(m *ir.Module, c *Context) { legalize.Operands(m, c.Diags) }},
	{name: "spread-precise", doc: "mark the arithmetic of the functions that precise calls reach",
		module: func(m *ir.Module, _ *Context) { legalize.SpreadPrecise(m) }},
	{name: "expand", doc: "rewrite geometric and matrix ops as elementwise ones",
		rewrite: legalize.Expand},
	{name: "lower-images", doc: "turn images into buffers, and sampling into loads and arithmetic",
		module: func(m *ir.Module, c *Context) { legalize.Images(m, c.Diags) }},
	{name: "inline-barriers", doc: "inline the functions that hold barriers",
		module: func(m *ir.Module, _ *Context) { legalize.InlineBarriers(m) }},
	{name: "spill-large", doc: "keep large arrays and structs in memory, and copy them by loops",
		module: func(m *ir.Module, _ *Context) { legalize.SpillLarge(m) }},
	{name: "scalarize", doc: "compute each component of a vector or aggregate apart",
		rewrite: legalize.Scalarize},
	{name: "settle-nans", doc: "give the NaNs that arithmetic makes one pattern of bits, wherever those can be seen",
		rewrite: legalize.SettleNaNs},
	{name: "yield-in-waits", doc: "let other waves run in each loop that may wait for one",
		module: func(m *ir.Module, _ *Context) { legalize.YieldInWaits(m) }},
	{name: "arrange-quads", doc: "deal invocations to lanes square by square, where quads are 2 x 2",
		module: func(m *ir.Module, _ *Context) { legalize.ArrangeQuads(m) }},
	{name: "derive-waves", doc: "compute a wave's place in its workgroup from the invocation's",
		module: func(m *ir.Module, _ *Context) { legalize.DeriveWaves(m) }},
	{name: "expand-transcendentals", doc: "rewrite sin, exp and their kin as the formulas that define them",
		rewrite: legalize.ExpandTranscendentals},
	{name: "expand-math", doc: "rewrite clamp, lerp and their kin as plain arithmetic",
		rewrite: legalize.ExpandMath},
	{name: "flatten-addresses", doc: "access memory behind device addresses number by number, or by vectors",
		rewrite: legalize.FlattenAddresses},
	{name: "lower-addresses", doc: "turn each device address into a buffer of the dispatch and an offset",
		module: func(m *ir.Module, c *Context) { legalize.Addresses(m, c.Diags) }},
	{name: "raw-words", doc: "access raw buffers as words, or as narrower numbers",
		rewrite: legalize.RawWords},
	{name: "split-buffer-access", doc: "load and store aggregates in buffers part by part",
		rewrite: legalize.SplitBufferAccess},
	{name: "combine-samplers", doc: "make one combined image of an image and the sampler that is paired with it",
		module: func(m *ir.Module, _ *Context) { legalize.CombineSamplers(m) }},
	{name: "spirv-types", doc: "put formats into the types of images, and turn buffers that " +
		"Vulkan cannot lay out into words",
		module: func(m *ir.Module, _ *Context) { legalize.SPIRVTypes(m) }},
	{name: "spirv-ops", doc: "rewrite the instructions that SPIR-V lacks",
		rewrite: legalize.SPIRVOps},
	{name: "spirv-exits", doc: "leave only the exits that SPIR-V can jump",
		rewrite: legalize.SPIRVExits},
	{name: "inline-hits", doc: "inline the functions that ignore or accept a hit",
		module: func(m *ir.Module, c *Context) { legalize.InlineHits(m, c.Diags) }},
	{name: "hlsl-rays", doc: "give ray-tracing stages the parameters that D3D demands, each a struct",
		module: func(m *ir.Module, _ *Context) { legalize.HLSLRays(m) }},
	{name: "refuse-rays", doc: "report ray tracing and ray queries, which no engine runs",
		module: func(m *ir.Module, c *Context) { legalize.RefuseRays(m, c.Diags) }},
	{name: "inline-aliases", doc: "inline the calls that pass the same memory twice",
		module: func(m *ir.Module, c *Context) { legalize.Aliases(m, c.Diags) }},
	{name: "d3d-layout", doc: "pad the contents of buffers until D3D's rules give their layout",
		module: func(m *ir.Module, c *Context) { legalize.D3DLayout(m, c.Diags) }},
	{name: "hlsl-ops", doc: "rewrite the instructions that HLSL lacks",
		rewrite: legalize.HLSLOps},
	{name: "hlsl-exits", doc: "leave only the exits that HLSL can jump",
		rewrite: legalize.HLSLExits},
}
