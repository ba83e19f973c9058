package frontend

import (
	"context"

	"github.com/slir-lang/slir/frontend/internal/check"
	"github.com/slir-lang/slir/frontend/internal/prelude"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Record is a set of the things that an Analysis keeps for tools.
type Record uint8

// What can be recorded.
const (
	RecordNames  Record = 1 << iota // for Names, NameAt and Mentions
	RecordTypes                     // for ExprAt
	RecordScopes                    // for ScopeAt

	RecordAll = RecordNames | RecordTypes | RecordScopes
)

// An Analysis is what the front end has found out about some sources, however faulty they are.
// It is not safe for concurrent use.
//
// Its places are those of diagnostics: a file has the name that it was read by, lines and columns
// start at 1, a column is a character, and #line renumbers them.
type Analysis struct {
	opts  *Options
	diags *diag.List
	err   error
	prog  *typed.Program // nil unless checking has come to its end
	info  check.Info
	index index
	trace *Trace // nil unless it is of a draft

	lowered bool
	module  *ir.Module
}

// Analyze loads, parses and checks the sources, and keeps what opts.Record asks for. It never
// returns nil. Opts may be nil.
//
// If ctx ends first, Analyze stops short: Err then tells why, and the rest is what it had by then.
func Analyze(ctx context.Context, sources []Source, opts *Options) *Analysis {
	l := newLoader(opts.forSources(sources), &diag.List{Files: &diag.FileSet{}})
	l.ctx = ctx
	return l.analyze(sources)
}

func (l *loader) analyze(sources []Source) *Analysis {
	ctx, opts, diags := l.ctx, l.opts, l.diags
	a := &Analysis{opts: opts, diags: diags, info: opts.Record.newInfo(), trace: l.trace}
	if files := l.load(sources); files != nil {
		a.prog = check.Check(files, diags, check.Options{
			Library:        prelude.New(diags, opts.Tests),
			OnlyReached:    !opts.CheckAll,
			Skims:          l.skims,
			Native16:       opts.Enable16Bit,
			LegacyInit:     opts.LenientInit,
			UnscopedEnums:  opts.UnscopedEnums,
			MSVCBitFields:  opts.MSVCBitFields,
			NoShortCircuit: opts.NoShortCircuit,
			Conformances:   opts.Conformances,
			Entries:        opts.entryNames(),
			Specialize:     opts.Specialize,
			Info:           a.info,
			Done:           ctx.Done(),
		})
	}
	if a.prog == nil {
		a.err = ctx.Err()
	}
	return a
}

// forSources returns a copy of o, which may be nil, with what the sources imply.
func (o *Options) forSources(sources []Source) *Options {
	var own Options
	if o != nil {
		own = *o
	}
	checksWholeFile := own.CheckAll && len(own.Entries) == 0
	if checksWholeFile && len(sources) > 0 && IsTestFile(sources[0].Name) {
		own.Tests = true
	}
	return &own
}

func (r Record) newInfo() (info check.Info) {
	if r&RecordNames != 0 {
		info.Names = map[diag.Pos]check.Mention{}
	}
	if r&RecordTypes != 0 {
		info.Types = map[syntax.Expr]check.TypeOfExpr{}
	}
	if r&RecordScopes != 0 {
		info.Scopes = map[diag.Span]*check.Scope{}
	}
	return info
}

// Err returns the error of the context if that cut the analysis short, and else nil. Mistakes in the
// sources are in Diagnostics.
func (a *Analysis) Err() error { return a.err }

// Diagnostics returns the errors and warnings so far.
func (a *Analysis) Diagnostics() diag.Diagnostics { return a.diags.All() }

// Files returns the texts that were read. The positions in the result of Lower belong to it.
func (a *Analysis) Files() *diag.FileSet { return a.diags.Files }

// Lower returns the IR of the sources, before any pass. It is nil if the analysis was cut short, or
// if there is an error.
//
// Lowering finds mistakes of its own, which join Diagnostics. It also asks for the instances of
// HLSL's function templates, so only then are their bodies checked, and recorded.
func (a *Analysis) Lower() *ir.Module {
	if !a.lowered && a.prog != nil && !a.diags.HasErrors() {
		a.module = lowerProgram(a.prog, a.opts, a.diags)
		a.lowered, a.index = true, index{}
	}
	return a.module
}
