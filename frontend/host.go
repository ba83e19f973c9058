package frontend

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// host returns the options that say how shaders in lang meet the host.
func (o *Options) host(lang syntax.Lang) host.Options {
	h := host.Options{
		Lang: lang, Layouts: o.layouts(lang), RowMajor: o.RowMajor,
		CheckAll: o.CheckAll, Tests: o.Tests, Function: o.Function,
		Stage: o.Stage, WholeDraw: o.WholeDraw, SPIRV: o.SPIRV,
		Shift: o.shift, BindingSpace: o.BindingSpace, GlobalsBinding: o.GlobalsBinding,
		Registers: o.Registers, ShiftAll: o.ShiftAll, FlattenArrays: o.FlattenArrays, MayAlias: o.MayAlias,
		InvertY: o.InvertY, DXPositionW: o.DXPositionW, AlphabeticalIO: o.AlphabeticalIO,
		ZeroBaseVertex: o.ZeroBaseVertex, ZeroBaseInstance: o.ZeroBaseInstance,
	}
	h.Heaps = host.Heaps{
		Resources: o.ResourceHeap, Samplers: o.SamplerHeap, Counters: o.CounterHeap,
		Set: o.HeapSpace, AreNative: o.NativeHeaps,
	}
	h.InferFormats = (o.InferFormats || o.SPIRV && lang == syntax.Slang) && !o.UnknownFormats
	// HLSL has had square quads since shader model 6.6.
	model := cmp.Or(o.ShaderModel, defaultModel)
	h.SquareQuads = lang == syntax.HLSL && slices.Compare(model[:], []int{6, 6}) >= 0
	for _, e := range o.Entries {
		e.Name, _, _ = strings.Cut(e.Name, "<") // the checker has applied the arguments
		h.Entries = append(h.Entries, host.EntryName(e))
	}
	return h
}

func (o *Options) entryNames() (names []string) {
	for _, e := range o.Entries {
		names = append(names, e.Name)
	}
	return names
}

// layouts returns the rules of the scheme, as the language's own compiler applies them.
func (o *Options) layouts(lang syntax.Lang) host.Layouts {
	scheme := o.Layout
	if scheme == "" && (o.SPIRV || lang == syntax.BWSL) {
		scheme = layout.Std
	}
	l := host.Layouts{
		Constant: scheme.Rule(ir.Constant), Push: scheme.Rule(ir.PushBlock),
		Structured: scheme.Rule(ir.Structured), Raw: scheme.Rule(ir.Raw),
	}
	switch {
	case lang == syntax.Slang && o.Layout == layout.Std:
		l.Raw = ir.Std430
	case lang == syntax.Slang && scheme == layout.Scalar:
		l = host.Layouts{Constant: ir.Natural, Push: ir.Natural, Structured: ir.Natural, Raw: ir.Natural}
	case lang == syntax.Slang && scheme == layout.VulkanD3D:
		l.Structured, l.Raw = ir.Natural, ir.Natural
	case lang == syntax.Slang && o.SPIRV && o.Layout == "":
		l.Raw = ir.Natural
	case lang == syntax.HLSL && scheme == layout.VulkanD3D:
		l.Push = ir.CStyle
	}
	switch {
	case lang != syntax.HLSL:
	case o.Peer == DXCForVulkan:
		l.RawOrder, l.RawFields = host.RawByColumn, l.Structured
	case o.Peer == DXCForD3D:
		l.RawOrder = host.RawByRow
	default:
		l.RawOrder, l.RawFields = host.RawByColumn, ir.CStyle
	}
	return l
}

func (o *Options) shift(class byte, space int) int {
	for _, s := range slices.Backward(o.Shifts) {
		if s.Class == class && (s.Space == space || s.Space == AllSpaces) {
			return s.By
		}
	}
	return 0
}
