// Package frontend turns Slang, HLSL and BWSL source into IR: it loads the files, parses,
// checks and lowers them.
package frontend

import (
	"github.com/slir-lang/slir/frontend/internal/check"
	"github.com/slir-lang/slir/frontend/internal/lower"
	"github.com/slir-lang/slir/frontend/internal/prelude"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Compile returns the IR of the sources, before any pass, or nil if it reported an error to
// diags. Afterwards diags.Files lists every file that was read. Opts may be nil.
// The IR of BWSL counts on the pass zero-initialize.
func Compile(sources []Source, opts *Options, diags *diag.List) *ir.Module {
	if opts == nil {
		opts = &Options{}
	}
	if opts.CheckAll && len(opts.Entries) == 0 && len(sources) > 0 && IsTestFile(sources[0].Name) {
		withTests := *opts
		withTests.Tests, opts = true, &withTests
	}
	if diags.Files == nil {
		diags.Files = &diag.FileSet{}
	}
	files := newLoader(opts, diags).load(sources)
	if files == nil {
		return nil
	}
	prog := check.Check(files, diags, check.Options{
		Library:        prelude.New(diags, opts.Tests),
		OnlyReached:    !opts.CheckAll,
		Native16:       opts.Enable16Bit,
		LegacyInit:     opts.LenientInit,
		UnscopedEnums:  opts.UnscopedEnums,
		MSVCBitFields:  opts.MSVCBitFields,
		NoShortCircuit: opts.NoShortCircuit,
		Conformances:   opts.Conformances,
	})
	if diags.HasErrors() {
		return nil
	}
	lowering := lower.Options{Options: opts.host(files[0].Lang), Precise: opts.Precise}
	if files[0].Lang == syntax.BWSL {
		// The translation has selected the entry points, and holds each matrix as its transpose.
		lowering.Entries, lowering.RowMajor = nil, true
	}
	m := lower.Lower(prog, lowering, diags)
	if diags.HasErrors() {
		return nil
	}
	return m
}
