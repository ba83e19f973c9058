package lsp

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/bwsl"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (s *snapshot) complete(ctx context.Context, params *protocol.TextDocumentPositionParams) (
	list protocol.CompletionList, err error,
) {
	t := s.text(pathOf(params.TextDocument.URI))
	offset := t.offset(params.Position)
	start := t.wordStart(offset)
	prefix := t.content[start:offset]
	var found []*frontend.Symbol
	if t.lang == frontend.IR {
		found, prefix = irCandidates(t, offset)
	} else if t.wantsName(start, offset) {
		found, err = s.candidates(ctx, t, start)
	}
	list.Items = []protocol.CompletionItem{}
	slices.SortStableFunc(found, func(a, b *frontend.Symbol) int { return fit(a.Name, prefix) - fit(b.Name, prefix) })
	seen := map[string]bool{} // the first of a name hides the rest, or stands for its overloads
	for _, each := range found {
		if seen[each.Name] || each.Name == "" || !matches(each.Name, prefix) {
			continue
		}
		seen[each.Name] = true
		item := protocol.CompletionItem{
			Label: each.Name, Kind: new(lookOf(each).completion), SortText: new(fmt.Sprintf("%05d", len(seen))),
		}
		if each.Declaration != "" {
			item.Detail = &each.Declaration
		}
		list.Items = append(list.Items, item)
	}
	return list, err
}

// fit ranks a name by how it starts. The best is 0.
func fit(name, prefix string) int {
	switch {
	case strings.HasPrefix(name, "__") && !strings.HasPrefix(prefix, "_"):
		return 3
	case strings.HasPrefix(name, prefix):
		return 0
	case strings.EqualFold(name[:min(len(name), len(prefix))], prefix):
		return 1
	}
	return 2
}

// wantsName reports whether a name can stand from start to offset: not in a comment, a string or a number.
func (t *text) wantsName(start, offset int) bool {
	ts := t.tokens()
	before, here := ts.at(ts.from(start)-1), ts.at(ts.from(start))
	if before.end > start || before.end == start && before.kind.Is(syntax.Number, syntax.Illegal) {
		return false
	}
	if start < offset {
		return here.start == start && here.kind == syntax.Word
	}
	// With a name put here, the scanner tells whether the gap is a comment.
	gap := syntax.Scanner{Text: t.content[before.end:start] + "a", BWSL: t.lang == frontend.BWSL}
	startsScope := before.kind == syntax.Colon && before.end == start // only the second colon asks
	return gap.Next().Kind == syntax.Word && !startsScope
}

// candidates returns what the name that starts at offset can be, the nearest first.
func (s *snapshot) candidates(ctx context.Context, t *text, offset int) ([]*frontend.Symbol, error) {
	ts := t.tokens()
	at := ts.from(offset)
	if before := ts.at(at - 1); before.hash >= 0 && t.lineIndex(before.start) == t.lineIndex(offset) {
		return s.inDirective(ctx, t, at)
	}
	p, err := s.probeAt(ctx, t, offset)
	switch {
	case err != nil:
		return nil, err
	case t.lang == frontend.BWSL:
		return p.inBWSL(t, at, offset), nil
	case ts.selects(at) && ts.operandStart(at-1) < at-1:
		return p.analysis.Members(p.paren, p.end), nil
	case ts.at(at-1).kind == syntax.Dot:
		return nil, nil
	}
	return slices.Concat(
		p.analysis.Visible(p.paren), t.localsAt(offset), described(p.macroSymbols()),
		s.builtinsOf(p), vocabulary(t.lang),
	), nil
}

func (s *snapshot) inDirective(ctx context.Context, t *text, at int) (found []*frontend.Symbol, err error) {
	ts := t.tokens()
	if ts[at-1].hash == at-1 {
		for name := range strings.FieldsSeq("define elif else endif error if ifdef ifndef include pragma undef") {
			found = append(found, &frontend.Symbol{Name: name, Kind: keywordKind})
		}
		return found, nil
	}
	if ts.directive(at-1) == "include" {
		return nil, nil
	}
	p, err := s.compile(ctx, s.rootOf(ctx, t.path), frontend.Editing{Needs: noBodies, Persist: true}, 0)
	if err != nil || p.analysis == nil {
		return nil, err
	}
	return described(p.macroSymbols()), nil
}

func described(symbols []*symbol) (all []*frontend.Symbol) {
	for _, s := range symbols {
		all = append(all, &s.Symbol)
	}
	return all
}

// localsAt returns the locals that the tokens declare around an offset. The checker lacks those of a template.
func (t *text) localsAt(offset int) (locals []*frontend.Symbol) {
	ts := t.tokens()
	at := ts.from(offset)
	top := at
	for outer := ts.at(at - 1).outer; outer >= 0; outer = ts[outer].outer {
		top = outer
	}
	for i := at - 1; i >= ts.statementStart(min(top, max(at-1, 0))); i-- {
		if s := t.declaredAt(i); s != nil && s.IsLocal && t.scopeOf(s).touches(offset) {
			locals = append(locals, &s.Symbol)
		}
	}
	return locals
}

// A library tells apart the sets of built-in declarations.
type library struct {
	lang  frontend.Lang
	tests bool
}

// builtinsOf returns the built-in declarations. To list them is to parse them all, so that is done once.
func (s *snapshot) builtinsOf(p probe) []*frontend.Symbol {
	key := library{p.texts[p.path].lang, frontend.IsTestFile(p.path)}
	if known, ok := s.builtins.Load(key); ok {
		return known.([]*frontend.Symbol)
	}
	all := p.analysis.Builtins()
	if all != nil {
		s.builtins.Store(key, all)
	}
	return all
}

// inBWSL returns the candidates for the token at. The checker knows the types of values, but the names
// of modules and their blocks are gone by then, and come from the index.
func (p probe) inBWSL(t *text, at, offset int) (found []*frontend.Symbol) {
	ts := t.tokens()
	qualifier := ts.at(at - 2)
	x := p.names()
	for _, name := range slices.Sorted(maps.Keys(x.byName)) {
		for _, s := range x.byName[name] {
			owner := token{text: s.Owner[strings.LastIndex(s.Owner, ".")+1:]}
			isBare := !s.IsMember && s.Kind != caseKind && !owner.isOneOf(tableWords)
			isMeant := ts.selects(at) && owner.text == qualifier.text || !ts.selects(at) && isBare
			if isMeant && !s.IsLocal && !s.IsBuiltin {
				found = append(found, &s.Symbol)
			}
		}
	}
	switch {
	case !ts.selects(at):
		for _, name := range append(bwsl.Intrinsics(), "input", "output") {
			found = append(found, &frontend.Symbol{Name: name, Kind: functionKind, IsBuiltin: true})
		}
		found[len(found)-1].Kind, found[len(found)-2].Kind = variableKind, variableKind
		return slices.Concat(t.localsAt(offset), found, vocabulary(t.lang))
	case qualifier.isOneOf("input output"):
		return t.varyings(qualifier.text, at)
	case found == nil:
		return p.analysis.Members(p.paren, p.end)
	}
	return found
}

// varyings returns the members of BWSL's input or output: the built-in ones, and what the file's stages write.
func (t *text) varyings(of string, except int) (found []*frontend.Symbol) {
	types := map[string]string{"position": "float4"}
	if of == "input" {
		types = bwsl.Inputs()
	}
	ts := t.tokens()
	for i, word := range ts {
		isWritten := ts.at(i-2).text == "output" && ts.selects(i) && ts.at(i+1).kind == syntax.Assign
		if isWritten && i != except && types[word.text] == "" {
			types[word.text] = ""
		}
	}
	for _, name := range slices.Sorted(maps.Keys(types)) {
		declaration := strings.TrimSpace(types[name] + " " + name)
		found = append(found, &frontend.Symbol{Name: name, Kind: fieldKind, Declaration: declaration})
	}
	return found
}
