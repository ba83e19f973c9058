package frontend

import (
	"context"
	"maps"

	"github.com/slir-lang/slir/frontend/internal/check"
	"github.com/slir-lang/slir/frontend/internal/prelude"
	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// Editing holds the shortcuts that an editor may ask for. With either, the analysis is not to be lowered.
type Editing struct {
	// Needs, if set, picks the bodies of Slang and HLSL functions to check, by the offsets of their braces.
	// The others are not even parsed, unless a constant calls them.
	Needs func(file string, from, to int) bool
	// Persist goes on where an include is missing, or an error has hidden declarations. Many of the
	// diagnostics then only follow from that.
	Persist bool
}

// AnalyzeDraft is Analyze for a source that is being edited. Its places are those of the text, whatever
// #line says, and it keeps what the preprocessor did. Its diagnostics go to diags.
func AnalyzeDraft(ctx context.Context, source Source, opts *Options, editing Editing, diags *diag.List) *Analysis {
	sources := []Source{source}
	l := newLoader(opts.forSources(sources), diags)
	l.ctx, l.editing, l.trace = ctx, editing, &Trace{}
	return l.analyze(sources)
}

// postpones reports whether a function's body is left unparsed.
func (l *loader) postpones(body diag.Span) bool {
	file := l.diags.Files.File(body.First)
	return file != nil && !l.editing.Needs(file.Name, file.Offset(body.First), file.Offset(body.Last))
}

type (
	// A Trace holds the inactive regions, the macros, and the places that name other files.
	Trace = preprocess.Trace
	// A Symbol describes something that is declared.
	Symbol = check.Symbol
)

// IsChecked reports whether the checker has run to its end. Only then are there names and types.
func (a *Analysis) IsChecked() bool { return a.prog != nil }

// Trace returns what the preprocessor did under AnalyzeDraft.
func (a *Analysis) Trace() *Trace { return a.trace }

// inspect ends the time in which the analysis can be lowered.
func (a *Analysis) inspect() check.Inspector {
	a.lowered = true
	return check.Inspect(a.prog, a.info, prelude.ExtensionNames())
}

// Symbols returns what each recorded name means, by its position. The mentions of one declaration
// have one Pos. Like the methods below, it must not come before Lower.
func (a *Analysis) Symbols() (symbols map[diag.Pos]*Symbol, defines map[diag.Pos]bool) {
	if !a.IsChecked() {
		return nil, nil
	}
	in, described := a.inspect(), map[check.Object]*Symbol{}
	symbols, defines = make(map[diag.Pos]*Symbol, len(a.info.Names)), map[diag.Pos]bool{}
	for pos, m := range a.info.Names {
		if described[m.Object] == nil {
			described[m.Object] = in.Describe(m.Object)
		}
		symbols[pos] = described[m.Object]
		if m.Defines {
			defines[pos] = true
		}
	}
	maps.Copy(symbols, in.Methods())
	return symbols, defines
}

// Selections returns the type of each x.name by the position of the name, which may be a swizzle.
func (a *Analysis) Selections() map[diag.Pos]string {
	types := map[diag.Pos]string{}
	for e, t := range a.info.Types {
		if m, ok := e.(*syntax.Member); ok && !t.IsType {
			types[m.At] = t.Type.String()
		}
	}
	return types
}

// Visible returns the user's declarations that a bare name at pos can mean, the nearest first.
func (a *Analysis) Visible(pos diag.Pos) []*Symbol {
	if !a.IsChecked() {
		return nil
	}
	return a.inspect().Visible(pos)
}

// Builtins returns the declarations of the built-in library.
func (a *Analysis) Builtins() []*Symbol {
	if !a.IsChecked() {
		return nil
	}
	return a.inspect().Builtins()
}

// Members returns what can follow a dot or "::" after an operand that stands in parentheses of its own.
// Paren is the place of the "(", and end that of the operand's last token.
func (a *Analysis) Members(paren, end diag.Pos) []*Symbol {
	if !a.IsChecked() {
		return nil
	}
	members, of := a.inspect().Members(paren, end)
	if of == nil || of.Kind != typed.Vector {
		return members
	}
	var lanes []*Symbol
	for _, letters := range [...]string{"xyzw", "rgba"} {
		for i := range min(of.Len(), len(letters)) {
			name := letters[i : i+1]
			lanes = append(lanes, &Symbol{
				Name: name, Kind: check.FieldObject, Declaration: of.Elem().String() + " " + name, IsBuiltin: true,
			})
		}
	}
	return append(lanes, members...)
}
