package lsp

import (
	"context"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
)

// A look is how the parts of the protocol each call a kind of symbol.
type look struct {
	outline    protocol.SymbolKind
	completion protocol.CompletionItemKind
	token      string
}

func lookOf(s *frontend.Symbol) look {
	switch {
	case s.Kind == keywordKind:
		return look{protocol.SymbolKindKey, protocol.CompletionItemKindKeyword, "keyword"}
	case s.Kind == macroKind:
		return look{protocol.SymbolKindConstant, protocol.CompletionItemKindConstant, "macro"}
	case s.Kind == namespaceKind:
		return look{protocol.SymbolKindNamespace, protocol.CompletionItemKindModule, "namespace"}
	case s.Keyword == "enum":
		return look{protocol.SymbolKindEnum, protocol.CompletionItemKindEnum, "enum"}
	case s.Keyword == "interface":
		return look{protocol.SymbolKindInterface, protocol.CompletionItemKindInterface, "interface"}
	case s.Keyword == "struct":
		return look{protocol.SymbolKindStruct, protocol.CompletionItemKindStruct, "struct"}
	case s.Kind == typeKind:
		return look{protocol.SymbolKindClass, protocol.CompletionItemKindClass, "type"}
	case s.Kind == genericKind:
		return look{protocol.SymbolKindTypeParameter, protocol.CompletionItemKindTypeParameter, "typeParameter"}
	case s.Kind == caseKind:
		return look{protocol.SymbolKindEnumMember, protocol.CompletionItemKindEnumMember, "enumMember"}
	case s.Kind == functionKind && s.IsMember:
		return look{protocol.SymbolKindMethod, protocol.CompletionItemKindMethod, "method"}
	case s.Kind == functionKind:
		return look{protocol.SymbolKindFunction, protocol.CompletionItemKindFunction, "function"}
	case s.Kind == fieldKind:
		return look{protocol.SymbolKindField, protocol.CompletionItemKindField, "property"}
	case s.Kind == propertyKind:
		return look{protocol.SymbolKindProperty, protocol.CompletionItemKindProperty, "property"}
	case s.Kind == parameterKind:
		return look{protocol.SymbolKindVariable, protocol.CompletionItemKindVariable, "parameter"}
	case s.IsConstant:
		return look{protocol.SymbolKindConstant, protocol.CompletionItemKindConstant, "variable"}
	}
	return look{protocol.SymbolKindVariable, protocol.CompletionItemKindVariable, "variable"}
}

// declarationsIn returns the names that a file declares outside functions and inactive regions.
func (p *program) declarationsIn(t *text) []mention {
	inactive := p.names().inactive[t.path]
	return slices.DeleteFunc(slices.Clone(p.mentionsIn(t)), func(m mention) bool {
		isAround := func(region span) bool { return region.start <= m.start && m.start < region.end }
		return !m.defines || m.IsLocal || slices.ContainsFunc(inactive, isAround)
	})
}

// extent returns the whole of the declaration that has a name.
func (t *text) extent(m mention) span {
	ts := t.tokens()
	i := ts.from(m.start)
	isEntry := m.Kind == caseKind || m.Kind == fieldKind && t.lang == frontend.BWSL
	hasNoBody := m.Kind == variableKind && t.lang == frontend.IR
	switch {
	case isEntry || hasNoBody || i >= len(ts):
		return m.span
	case ts[i].hash >= 0 && t.lang != frontend.IR:
		return span{ts[ts[i].hash].start, ts[ts.lineEnd(i)].end}
	}
	start := t.lineAround(m.start).start
	if t.lang == frontend.Slang || t.lang == frontend.HLSL {
		start = ts[ts.statementStart(i)].start
	}
	return span{start, max(m.end, ts.at(ts.statementEnd(i)).end)}
}

func (s *snapshot) documentSymbols(ctx context.Context, params *protocol.DocumentSymbolParams) (
	[]protocol.DocumentSymbol, error,
) {
	c, err := s.cursorIn(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	rest := c.declarationsIn(c.text)
	var upTo func(end int) []protocol.DocumentSymbol
	upTo = func(end int) []protocol.DocumentSymbol {
		list := []protocol.DocumentSymbol{}
		for len(rest) > 0 && rest[0].start < end {
			m := rest[0]
			rest = rest[1:]
			whole := c.text.extent(m)
			d := protocol.DocumentSymbol{
				Name: m.Name, Detail: &m.Declaration, Kind: lookOf(&m.Symbol).outline,
				Range: c.text.rangeOf(whole), SelectionRange: c.text.rangeOf(m.span),
			}
			if strings.HasSuffix(c.text.slice(whole), "}") {
				d.Children = upTo(whole.end)
			}
			list = append(list, d)
		}
		return list
	}
	return upTo(len(c.text.content)), nil
}

func (s *snapshot) workspaceSymbols(ctx context.Context, params *protocol.WorkspaceSymbolParams) (
	[]protocol.SymbolInformation, error,
) {
	const most = 1000
	found := []protocol.SymbolInformation{}
	for _, t := range s.shaders() {
		if len(found) >= most || !hasMatch(t.content, params.Query) {
			continue
		}
		editing := frontend.Editing{Needs: noBodies, Persist: true}
		p, err := s.compile(ctx, s.rootOf(ctx, t.path), editing, frontend.RecordNames)
		if err != nil {
			return nil, err
		} else if p.texts[t.path] == nil {
			continue
		}
		t = p.texts[t.path]
		for _, m := range p.declarationsIn(t) {
			if matches(m.Name, params.Query) {
				found = append(found, protocol.SymbolInformation{
					Name: m.Name, Kind: lookOf(&m.Symbol).outline, Location: s.location(t, m.span),
					ContainerName: &m.Owner,
				})
			}
		}
	}
	return found, nil
}

// hasMatch reports whether some word of a text matches a query.
func hasMatch(content, query string) bool {
	separates := func(r rune) bool { return r < 0x80 && !isWordByte(byte(r)) && r != '@' && r != '$' }
	for word := range strings.FieldsFuncSeq(content, separates) {
		if matches(word, query) {
			return true
		}
	}
	return false
}

// matches reports whether a name has the letters of a query in their order, in any case. Editors
// filter in that way, and rank what is left.
func matches(name, query string) bool {
	for i := 0; i < len(name) && query != ""; i++ {
		if name[i]|0x20 == query[0]|0x20 {
			query = query[1:]
		}
	}
	return query == ""
}
