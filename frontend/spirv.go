package frontend

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/spirv"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Dialect is what a module of SPIR-V asks of the device: its version, its memory model and its extensions.
type Dialect = spirv.Dialect

// ReadSPIRV returns the IR of a source whose Text is a module of SPIR-V, or nil if it reported an error to diags.
// Of the options, those that choose entry points apply, and SPIRV.
func ReadSPIRV(s Source, opts *Options, diags *diag.List) (*ir.Module, Dialect) {
	wants := func(name string, stage ir.Stage) bool {
		isOfStage := func(wanted string) bool { return wanted == "" || ir.StageNamed(wanted) == stage }
		if len(opts.Entries) == 0 {
			return isOfStage(opts.Stage)
		}
		return slices.ContainsFunc(opts.Entries, func(e Entry) bool {
			return e.Name == name && isOfStage(cmp.Or(e.Stage, opts.Stage))
		})
	}
	return spirv.Read(s.Name, s.Text, spirv.Options{Wants: wants, ForSPIRV: opts.SPIRV}, diags)
}
