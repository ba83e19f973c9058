package lsp

import (
	"cmp"
	"context"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// The modifiers of a semantic token, as bits in the order of the legend.
const (
	isDeclaration = 1 << iota
	isReadOnly
	isFromLibrary
)

func legend() protocol.SemanticTokensLegend {
	return protocol.SemanticTokensLegend{
		TokenTypes: strings.Fields("namespace type struct enum interface typeParameter parameter variable " +
			"property enumMember function method macro keyword comment"),
		TokenModifiers: []string{"declaration", "readonly", "defaultLibrary"},
	}
}

// A color is a semantic token, which lies on one line.
type color struct {
	span
	kind      string
	modifiers uint32
}

// semanticTokens colours the names by what they mean. An inactive region is a comment, which editors dim.
func (s *snapshot) semanticTokens(ctx context.Context, params *protocol.SemanticTokensParams) (
	*protocol.SemanticTokens, error,
) {
	c, err := s.cursorIn(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	colors := slices.Concat(c.inactiveColors(), c.nameColors(), c.text.keywordColors())
	slices.SortStableFunc(colors, func(a, b color) int { return cmp.Compare(a.start, b.start) })
	return &protocol.SemanticTokens{Data: c.text.encode(colors)}, nil
}

func (c cursor) inactiveColors() (colors []color) {
	for _, region := range c.names().inactive[c.text.path] {
		for i := c.text.lineIndex(region.start); c.text.line(i).start < region.end; i++ {
			colors = append(colors, color{span: c.text.line(i), kind: "comment"})
		}
	}
	return colors
}

func (c cursor) nameColors() (colors []color) {
	for _, m := range c.mentionsIn(c.text) {
		k := color{span: m.span, kind: lookOf(&m.Symbol).token}
		if m.defines {
			k.modifiers |= isDeclaration
		}
		if m.IsConstant {
			k.modifiers |= isReadOnly
		}
		if m.IsBuiltin {
			k.modifiers |= isFromLibrary
		}
		colors = append(colors, k)
	}
	return colors
}

// keywordColors serves the editors that have no grammar for a language.
func (t *text) keywordColors() (colors []color) {
	if t.lang == frontend.IR {
		return nil
	}
	kinds := map[string]string{}
	for _, s := range vocabulary(t.lang) {
		kinds[s.Name] = lookOf(s).token
	}
	ts := t.tokens()
	for i, word := range ts {
		if word.kind == syntax.Word && kinds[word.text] != "" && ts.canMention(i) && !ts.selects(i) {
			colors = append(colors, color{span: word.span, kind: kinds[word.text]})
		}
	}
	return colors
}

// encode gives each colour relative to the one before. Of those that overlap, the first stays.
func (t *text) encode(colors []color) []uint32 {
	data, kinds := []uint32{}, legend().TokenTypes
	var last span
	for _, c := range colors {
		if c.start < last.end || c.start == c.end {
			continue
		}
		lines := t.lineIndex(c.start) - t.lineIndex(last.start)
		from := max(last.start, t.lineAround(c.start).start)
		data = append(data, uint32(lines), utf16Len(t.content[from:c.start]), utf16Len(t.slice(c.span)),
			uint32(slices.Index(kinds, c.kind)), c.modifiers)
		last = c.span
	}
	return data
}
