package frontend

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/layout"
)

// host returns the options that say how shaders in lang meet the host.
func (o *Options) host(lang syntax.Lang) lower.Host {
	h := lower.Host{
		Lang: lang, Layout: o.Layout, Stage: o.Stage, SPIRV: o.SPIRV,
		Shift: o.shift, BindingSpace: o.BindingSpace, GlobalsBinding: o.GlobalsBinding,
		Registers: o.Registers, ShiftAll: o.ShiftAll, FlattenArrays: o.FlattenArrays,
		InvertY: o.InvertY, DXPositionW: o.DXPositionW, AlphabeticalIO: o.AlphabeticalIO, InferFormats: o.InferFormats,
		ZeroBaseVertex: o.ZeroBaseVertex, ZeroBaseInstance: o.ZeroBaseInstance,
	}
	for _, e := range o.Entries {
		h.Entries = append(h.Entries, lower.EntryName(e))
	}
	h.StdRaw = o.Layout == layout.Std && lang == syntax.Slang
	switch {
	case h.Layout != "":
	case o.SPIRV || lang == syntax.BWSL:
		h.Layout = layout.Std
	default:
		h.Layout = layout.D3D
	}
	return h
}

func (o *Options) shift(class byte, space int) int {
	for _, s := range slices.Backward(o.Shifts) {
		if s.Class == class && (s.Space == space || s.Space == AllSpaces) {
			return s.By
		}
	}
	return 0
}
