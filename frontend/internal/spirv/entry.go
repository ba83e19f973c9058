package spirv

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// A stage is an entry point that is being read. Each has its own copies of the functions that it calls, since
// what a variable or a barrier means depends on the stage.
type stage struct {
	*ir.Entry
	listed    []*variable // its interface
	functions map[string]*function
	running   map[id]bool
	varyings  map[*variable]*shape
	modes     map[word]bool
	internals []*variable // those that it uses, in order
	started   map[*variable]bool
	killed    *ir.Global // see function.kill
}

func (r *reader) readEntries() {
	var names []string
	for _, in := range r.entries {
		r.at = in
		name, listed := r.cutString(in.args[2:])
		entry := &ir.Entry{Name: printable(name), Stage: r.stageOf(in.args[0])}
		names = append(names, entry.Name)
		if r.opts.Wants == nil || r.opts.Wants(name, entry.Stage) {
			r.readEntry(entry, in.args[1], listed)
		}
	}
	if len(r.m.Funcs) == 0 {
		r.at = nil
		r.fail("the module has no such entry point; it has %s", strings.Join(names, ", "))
	}
}

func (r *reader) stageOf(model word) ir.Stage {
	for s := ir.Compute; int(s) < len(spelling.Models); s++ {
		if spelling.Models[s] == model {
			return s
		}
	}
	r.unsupported("the execution model %s", nameOf(spv.KindExecutionModel, model))
	return ir.NoStage
}

func (r *reader) readEntry(entry *ir.Entry, main id, listed []id) {
	s := &stage{
		Entry: entry, functions: map[string]*function{}, running: map[id]bool{},
		varyings: map[*variable]*shape{}, modes: map[word]bool{}, started: map[*variable]bool{},
	}
	for _, x := range listed {
		r.need(r.def(x).op == spv.OpVariable && r.variables[x] != nil, "the interface lists what is no global variable")
		s.listed = append(s.listed, r.variables[x])
	}
	for _, in := range r.modes[main] {
		r.at = in
		r.addMode(s, in.args[1], in.args[2:])
	}
	if r.groupSize != 0 && s.Stage.Has(ir.HasWorkgroup) {
		r.at = r.def(r.groupSize)
		r.need(isAmong(r.at.op, spv.OpConstantComposite, spv.OpSpecConstantComposite), "WorkgroupSize is no constant")
		r.setGroupSize(s, r.at.args)
	}
	r.countInputVertices(s)
	f := r.newFunction(s, main)
	f.Func.Entry = entry
	f.translate(nil)
}

func (r *reader) addMode(s *stage, mode word, args []word) {
	s.modes[mode] = true
	kind := ir.NoMode
	switch mode {
	case spv.ExecutionModeOriginUpperLeft, spv.ExecutionModeDepthReplacing, spv.ExecutionModeStencilRefReplacingEXT:
		// The back end writes them wherever they apply.
	case spv.ExecutionModeDepthGreater, spv.ExecutionModeDepthLess: // they choose a built-in
	case spv.ExecutionModeLocalSize:
		for i, side := range args[:3] {
			s.GroupSize[i] = int(min(side, math.MaxInt32))
		}
	case spv.ExecutionModeLocalSizeId:
		r.setGroupSize(s, args)
	case spv.ExecutionModeInvocations:
		kind = ir.Instances
	case spv.ExecutionModeDerivativeGroupQuadsKHR:
		kind = ir.SquareQuads
	case spv.ExecutionModeDerivativeGroupLinearKHR:
		kind = ir.LinearQuads
	case spv.ExecutionModePixelInterlockOrderedEXT, spv.ExecutionModePixelInterlockUnorderedEXT,
		spv.ExecutionModeSampleInterlockOrderedEXT, spv.ExecutionModeSampleInterlockUnorderedEXT,
		spv.ExecutionModeShadingRateInterlockOrderedEXT, spv.ExecutionModeShadingRateInterlockUnorderedEXT:
		kind = ir.Interlocked // see checkInterlock
	default:
		kind = r.modeKind(s.Stage, mode)
	}
	switch {
	case kind.HasNumber():
		r.need(args[0] <= maxFields, "the count of a mode is too large")
		s.AddMode(ir.Mode{Kind: kind, N: int(args[0])})
	case kind != ir.NoMode:
		s.AddMode(ir.Mode{Kind: kind})
	}
}

func (r *reader) modeKind(of ir.Stage, mode word) ir.ModeKind {
	stage := of
	if stage == ir.Domain {
		stage = ir.Hull
	}
	for _, row := range slices.Concat(spelling.Modes[:], spelling.PrimitiveModes[:]) {
		if row.Mode == mode && cmp.Or(row.Stage, stage) == stage {
			return row.Kind
		}
	}
	r.unsupported("the execution mode %s of a %s stage", nameOf(spv.KindExecutionMode, mode), of)
	return ir.NoMode
}

func (r *reader) setGroupSize(s *stage, sides []id) {
	for i := range s.GroupSize {
		s.GroupSize[i], s.Sides[i] = r.count(r.arg(sides, i))
	}
}

// countInputVertices finds the control points that a stage of tessellation takes. SPIR-V has no mode for them.
func (r *reader) countInputVertices(s *stage) {
	n := 0
	for _, v := range s.listed {
		if (s.Stage == ir.Hull || s.Stage == ir.Domain) &&
			v.class == spv.StorageClassInput && r.rateOf(s, v) == ir.PerVertex {
			n = max(n, v.holds.count)
		}
	}
	if n > 0 {
		r.need(n <= maxFields, "a patch has too many control points")
		s.AddMode(ir.Mode{Kind: ir.InputVertices, N: n})
	}
}

// checkInterlock refuses an interlock that is wider than the one which the IR derives from the stage's inputs.
func (f *function) checkInterlock() {
	takes := func(b ir.Builtin) bool {
		return slices.ContainsFunc(f.stage.Varyings, func(v ir.Varying) bool { return v.Builtin == b })
	}
	modes := f.stage.modes
	isOfPixel := modes[spv.ExecutionModePixelInterlockOrderedEXT] || modes[spv.ExecutionModePixelInterlockUnorderedEXT]
	isOfRate := modes[spv.ExecutionModeShadingRateInterlockOrderedEXT] ||
		modes[spv.ExecutionModeShadingRateInterlockUnorderedEXT]
	switch {
	case (isOfPixel || isOfRate) && takes(ir.SampleIndex):
		f.unsupported("an interlock of more than a sample, in a stage that takes SampleId,")
	case isOfRate && !takes(ir.ShadingRate):
		f.unsupported("an interlock of a shading rate, in a stage that does not take ShadingRateKHR,")
	}
}
