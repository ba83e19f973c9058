// Package frontend turns Slang, HLSL and BWSL source into IR: it loads the files, parses,
// checks and lowers them. Compile does all that. Analyze stops before lowering, and tells a tool
// such as an editor what the source means.
package frontend

import (
	"github.com/slir-lang/slir/frontend/internal/lower"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Compile returns the IR of the sources, before any pass, or nil if it reported an error to
// diags. Afterwards diags.Files lists every file that was read. Opts may be nil.
// Unless opts asks for more than entry points, it skips the functions of large headers and modules that nothing
// calls, and so their mistakes. The IR of BWSL counts on the pass zero-initialize.
func Compile(sources []Source, opts *Options, diags *diag.List) *ir.Module {
	if diags.Files == nil {
		diags.Files = &diag.FileSet{}
	}
	l := newLoader(opts.forSources(sources), diags)
	l.skims = !l.opts.CheckAll && !l.opts.Tests && l.opts.Function == ""
	m := l.analyze(sources).Lower()
	for _, out := range l.outputs {
		out.Release()
	}
	return m
}

// lowerProgram returns the IR of a program without errors, or nil if lowering reports one.
func lowerProgram(prog *typed.Program, opts *Options, diags *diag.List) *ir.Module {
	lang := prog.Files[0].Lang
	lowering := lower.Options{Options: opts.host(lang), Debug: opts.DebugLocals, Precise: opts.Precise}
	if lang == syntax.BWSL {
		// The translation has selected the entry points, and holds each matrix as its transpose.
		lowering.Entries, lowering.RowMajor = nil, true
	}
	m := lower.Lower(prog, lowering, diags)
	if diags.HasErrors() {
		return nil
	}
	for _, f := range m.Entries() {
		if opts.MaximalReconvergence {
			f.Entry.AddMode(ir.Mode{Kind: ir.MaximalReconvergence})
		}
	}
	return m
}
