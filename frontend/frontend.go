// Package frontend turns Slang, HLSL and BWSL source into IR: it loads the files, parses,
// checks and lowers them.
package frontend

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Compile returns the IR of the sources, before any pass, or nil if it reported an error to
// diags. Afterwards diags.Files lists every file that was read. Opts may be nil.
func Compile(sources []Source, opts *Options, diags *diag.List) *ir.Module {
	if opts == nil {
		opts = &Options{}
	}
	if diags.Files == nil {
		diags.Files = &diag.FileSet{}
	}
	files := newLoader(opts, diags).load(sources)
	if files == nil || diags.HasErrors() {
		return nil
	}
	return ir.NewModule(diags.Files)
}
