// Package frontend turns Slang, HLSL and BWSL source into IR: it loads the files, parses,
// checks and lowers them.
package frontend

import (
	"github.com/slir-lang/slir/frontend/internal/check"
	"github.com/slir-lang/slir/frontend/internal/lower"
	"github.com/slir-lang/slir/frontend/internal/prelude"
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
	prog := check.Check(files, diags, check.Options{
		Library:       prelude.New(diags),
		Native16:      opts.Enable16Bit,
		LegacyInit:    opts.LenientInit,
		UnscopedEnums: opts.UnscopedEnums,
		MSVCBitFields: opts.MSVCBitFields,
		Conformances:  opts.Conformances,
	})
	if diags.HasErrors() {
		return nil
	}
	m := lower.Lower(prog, lower.Options{CheckAll: opts.CheckAll, RowMajor: opts.RowMajor, Host: opts.host(files[0].Lang)}, diags)
	if diags.HasErrors() {
		return nil
	}
	return m
}
