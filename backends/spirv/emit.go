// Package spirv writes a module as SPIR-V for Vulkan.
//
// Legalization removes what SPIR-V lacks, so each instruction that is left becomes one or a few.
// The emitter starts at the entry points, and writes the functions that they reach. A module is
// several sections in a fixed order, and the emitter appends to all at once: a type, a constant,
// a variable or a capability is declared when something first needs it.
//
// Take "if (x < 0) results[i] = 1;". The class of each op picks its writer (function.go).
// The comparison is a row of the table in arithmetic.go. For the if, control.go writes a selection
// merge and its blocks, and a phi for each result. The address is not written where it stands, but
// as one access chain at the store (memory.go), which asks globals.go for the variable of results,
// and so declares its laid-out type and its binding.
//
// Last, entry.go lists what each entry point uses and its execution modes, and module.go joins
// the sections.
package spirv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/passes"
)

// Options control the output.
type Options struct {
	// Vulkan is the oldest version that must accept the module: "1.0", "1.1", "1.1spirv1.4",
	// "1.2", "1.3" or "1.4". The default is "1.2".
	Vulkan string
	// EntryName, if set, replaces the name of each entry point. They must differ in stage.
	EntryName string
	// Debug adds the source and its lines, and the names of variables and of all types.
	// A module that has ir.Debug gets NonSemantic.Shader.DebugInfo.100 in any case.
	Debug bool
	// OmitSource leaves the text of the source out of either.
	OmitSource bool
	// VulkanMemoryModel takes the place of GLSL's. It needs Vulkan 1.1.
	VulkanMemoryModel bool
	Heaps             Heaps
	// Demote lets discard make a helper invocation through an extension, as it always does from
	// Vulkan 1.3. Otherwise discard ends the invocation.
	Demote bool
	// NVRays writes ray-tracing stages for SPV_NV_ray_tracing, and not for its successor by Khronos.
	NVRays bool
	// NVMesh writes mesh and amplification stages for SPV_NV_mesh_shader, as is always done before SPIR-V 1.4.
	NVMesh bool
	// Reflect records the semantics of inputs and outputs, and the counter of each buffer.
	Reflect bool
	// KeepResources and KeepInputs declare also those that nothing uses.
	KeepResources, KeepInputs bool
}

// spirvVersion returns the newest SPIR-V that the chosen Vulkan accepts.
func (o Options) spirvVersion() (version, error) {
	switch o.Vulkan {
	case "1.0":
		return 0, nil
	case "1.1":
		return 3, nil
	case "1.1spirv1.4":
		return 4, nil
	case "1.2", "":
		return 5, nil
	case "1.3", "1.4":
		return 6, nil
	}
	return 0, fmt.Errorf("unknown version of Vulkan %q; the choices are 1.0, 1.1, 1.1spirv1.4, 1.2, 1.3 and 1.4",
		o.Vulkan)
}

// Minor returns N of the SPIR-V 1.N that Emit writes, or 0 if Vulkan names no version.
func (o Options) Minor() int {
	v, _ := o.spirvVersion()
	return int(v)
}

// legalization lists the passes after which the emitter can write every instruction.
var legalization = []string{
	"choose-spirv", "dead-globals", "inline-outputs", "inline-hits",
	"legalize-operands", "legalize-resources", "lower-unions", "inline-aliases", "spread-precise",
	"combine-samplers", "spirv-types", "flatten-addresses",
	"raw-words", "split-buffer-access", "spirv-ops", "place-interlocks", "spirv-exits",
}

// passes returns the legalization, with the pass that says where a heap keeps the samplers of combined images.
func (o Options) passes() []string {
	if o.Heaps.Extension {
		at := slices.Index(legalization, "legalize-resources") + 1
		return slices.Insert(slices.Clone(legalization), at, "split-combined-views")
	}
	return append([]string{"drop-sampler-slots"}, legalization...)
}

// Emit returns a module with each entry point of m, and all that they use. It legalizes m in
// place; ctx may be nil. What SPIR-V cannot express gives diag.Diagnostics.
func Emit(m *ir.Module, ctx *passes.Context, opts Options) ([]byte, error) {
	version, err := opts.spirvVersion()
	if err != nil {
		return nil, err
	}
	if opts.VulkanMemoryModel && version < withSubgroups {
		return nil, errors.New("the Vulkan memory model needs Vulkan 1.1 or later, and the target is Vulkan 1.0")
	}
	if err := checkEntries(m.Entries(), opts); err != nil {
		return nil, err
	}
	if ctx == nil {
		ctx = &passes.Context{}
	}
	if err := passes.Run(m, ctx, opts.passes()...); err != nil {
		return nil, err
	}
	// The pass check-stages lets pass what never runs, but SPIR-V cannot hold even that.
	analysis.CheckStages(m, ctx.Diags)
	opts.Debug = opts.Debug || m.Debug != nil
	opts.Demote = opts.Demote || version >= withDemote
	e := newEmitter(m, ctx.Diags, opts, version)
	e.writeModule()
	out := e.assemble()
	if err := ctx.Diags.Err(); err != nil {
		return nil, err
	}
	return out, nil
}

func checkEntries(entries []*ir.Func, opts Options) error {
	sharesStage := func(f *ir.Func) bool { return f.Entry.Stage == entries[0].Entry.Stage }
	switch {
	case len(entries) == 0:
		return fmt.Errorf("there is no entry point, and SPIR-V for Vulkan needs one")
	case opts.EntryName != "" && slices.ContainsFunc(entries[1:], sharesStage):
		return fmt.Errorf("cannot name more than one entry point of a stage %q", opts.EntryName)
	}
	return nil
}
