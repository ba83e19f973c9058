package slir

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/backends/hlsl"
	"github.com/slir-lang/slir/backends/llvm"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
)

// Target is a kind of output.
type Target string

// The targets.
const (
	SPIRV Target = "spirv"
	HLSL  Target = "hlsl"
	LLVM  Target = "llvm"
	IR    Target = "ir"
)

// Output is the result of a compilation.
type Output struct {
	Code     []byte
	Warnings diag.Diagnostics
	Files    []string // every file that was read
}

// Compile compiles the sources for opts.Target.
func Compile(opts *Options, sources ...Source) (*Output, error) {
	s, err := Load(opts, sources...)
	if err != nil {
		return nil, err
	}
	return s.emit(s.Module) // nobody else has the module, so it needs no copy
}

// Emit compiles the shader for the Target that it was loaded with, and leaves it as it is.
func (s *Shader) Emit() (*Output, error) { return s.emit(s.Module.Clone()) }

func (s *Shader) emit(m *ir.Module) (out *Output, err error) {
	o := &s.opts
	defer catch("the "+string(o.Target)+" back end", &err)
	ctx := o.context(m.Files)
	out = &Output{Files: s.Files}
	switch o.Target {
	case SPIRV:
		out.Code, err = spirv.Emit(m, ctx, o.spirv(m))
	case HLSL:
		out.Code, err = hlsl.Emit(m, ctx, hlsl.Options{Debug: o.DebugInfo, ShaderModel: o.ShaderModel})
	case LLVM:
		out.Code, err = llvm.Emit(m, ctx, llvm.Options{})
	case IR:
		out.Code = text.Print(m, text.Options{Positions: o.DebugInfo})
	default:
		err = fmt.Errorf("the target is %q; want spirv, hlsl, llvm or ir", o.Target)
	}
	if err != nil {
		return nil, err
	}
	out.Warnings = append(ctx.Diags.All(), s.Warnings...)
	return out, nil
}

func (o *Options) spirv(m *ir.Module) spirv.Options {
	opts := spirv.Options{
		Vulkan: o.Vulkan, Debug: o.DebugInfo, Reflect: o.Reflect,
		OmitSource: o.OmitSource, VulkanMemoryModel: o.VulkanMemoryModel, Heaps: o.HeapAccess,
		KeepResources: o.KeepResources, KeepInputs: o.KeepInputs,
		NVRays: slices.Contains(o.Extensions, "SPV_NV_ray_tracing"),
		NVMesh: slices.Contains(o.Extensions, "SPV_NV_mesh_shader") &&
			!slices.Contains(o.Extensions, "SPV_EXT_mesh_shader"),
		Demote: slices.Contains(o.Extensions, "SPV_EXT_demote_to_helper_invocation"),
	}
	if len(m.Entries()) == 1 {
		opts.EntryName = o.EntryName
	}
	return opts
}
