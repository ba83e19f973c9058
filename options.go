package slir

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// Options steer a compilation. The zero value compiles every entry point at O2, to run on the CPU.
type Options struct {
	frontend.Options

	// Target is what Compile and Emit make. SPIRV also makes layout.Std the default layout.
	Target    Target
	Level     Level
	DebugInfo bool // SPIR-V, HLSL and IR text record source lines
	// Vulkan and the next three are as in spirv.Options.
	Vulkan                             string
	Reflect, KeepResources, KeepInputs bool
	// OmitSource, VulkanMemoryModel and HeapAccess are as OmitSource, VulkanMemoryModel and Heaps there.
	OmitSource, VulkanMemoryModel bool
	HeapAccess                    spirv.Heaps
	// EntryName, if set, is the name in SPIR-V of a module's only entry point. Several keep their own.
	EntryName string
	// Extensions names the SPIR-V extensions that the host is known to have.
	Extensions []string

	ZeroInitialize bool // local variables start as zero
	// Uninitialized is what it is to read a variable that no path wrote: diag.Error or
	// diag.Warning. The default is an error in Slang and a warning in HLSL.
	Uninitialized diag.Severity

	// DisabledWarnings and WarningsAsErrors hold the codes of warnings, or "all".
	DisabledWarnings, WarningsAsErrors []string

	// Passes, unless nil, names the passes to run in place of those of Level.
	Passes []string
	// Lowered, if set, sees the module before the first pass.
	Lowered func(*ir.Module)
	// Observe and Remark are as in passes.Context. They see the back end's passes too.
	Observe func(p *passes.Pass, m *ir.Module, run func()) error
	Remark  func(passes.Remark)
}

// Level is a level of optimization.
type Level uint8

// The levels. The zero Level is O2.
const (
	O2 Level = iota
	O1
	O0
)

func (o *Options) frontEnd() *frontend.Options {
	f := o.Options
	if o.Target == SPIRV {
		f.SPIRV, f.SPIRVMinor = true, spirv.Options{Vulkan: o.Vulkan}.Minor()
	}
	f.NativeHeaps = o.HeapAccess.Extension
	f.DebugLocals = f.DebugLocals && o.Target != HLSL && o.Target != LLVM // they have no place for locals
	f.LenientInit = f.LenientInit || o.Uninitialized == diag.Warning
	return &f
}

func (o *Options) passOptions() passes.Options {
	return passes.Options{
		Level:                  int(O0 - min(o.Level, O0)),
		ZeroInitialize:         o.ZeroInitialize,
		UninitializedAsWarning: o.Uninitialized == diag.Warning,
	}
}

func (o *Options) context(files *diag.FileSet) *passes.Context {
	return &passes.Context{
		Options: o.passOptions(),
		Diags:   &diag.List{Files: files, Classify: o.classify},
		Observe: o.Observe,
		Remark:  o.Remark,
	}
}

func (o *Options) classify(code string) diag.Severity {
	holds := func(codes []string) bool { return slices.Contains(codes, code) || slices.Contains(codes, "all") }
	switch {
	case holds(o.DisabledWarnings):
		return ""
	case holds(o.WarningsAsErrors):
		return diag.Error
	}
	return diag.Warning
}

// adopt takes the defaults that depend on the language of the first source.
func (o *Options) adopt(s Source) {
	lang := s.Lang
	if lang == "" {
		lang = frontend.LangOf(s.Name)
	}
	if o.Uninitialized == "" && (lang == frontend.HLSL || lang == frontend.SPIRV) {
		o.Uninitialized = diag.Warning
	}
	o.ZeroInitialize = o.ZeroInitialize || lang == frontend.BWSL
}

// keep makes SPIR-V output fit where the SPIR-V input did: on the same devices, and in the same pipelines.
func (o *Options) keep(d frontend.Dialect) {
	oldestVulkan := [...]string{"1.0", "1.1", "1.1", "1.1", "1.1spirv1.4", "1.2", "1.3"} // by the version of SPIR-V
	o.Vulkan = cmp.Or(o.Vulkan, oldestVulkan[d.Minor])
	o.VulkanMemoryModel = o.VulkanMemoryModel || d.VulkanMemoryModel
	o.Extensions = slices.Concat(o.Extensions, d.Extensions)
	o.Reflect = o.Reflect || slices.Contains(d.Extensions, "SPV_GOOGLE_hlsl_functionality1")
	o.KeepResources, o.KeepInputs = true, true
}
