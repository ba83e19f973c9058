package lsp

import (
	"context"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (s *snapshot) hover(ctx context.Context, params *protocol.TextDocumentPositionParams) (*protocol.Hover, error) {
	c, err := s.cursorAt(ctx, *params)
	if err != nil {
		return nil, err
	}
	var at span
	var paragraphs []string
	if m := c.mention(); m != nil {
		at, paragraphs = m.span, c.describe(m.symbol)
	} else if start := c.text.wordStart(c.offset); c.names().selections[place{c.text.path, start}] != "" {
		ts := c.text.tokens()
		at = ts.at(ts.from(start)).span
		swizzle := c.names().selections[place{c.text.path, start}] + " " + c.text.slice(at)
		paragraphs = []string{codeBlock(c.text.lang, swizzle)}
	} else {
		return nil, nil
	}
	return &protocol.Hover{Contents: markdown(paragraphs...), Range: new(c.text.rangeOf(at))}, nil
}

func (c cursor) describe(s *symbol) []string {
	declaration := s.Declaration
	if s.Value != "" {
		declaration += " = " + s.Value
	}
	paragraphs := []string{codeBlock(c.text.lang, declaration)}
	if doc := c.docOf(s.at); doc != "" {
		paragraphs = append(paragraphs, doc)
	}
	return append(paragraphs, c.hostFacts(s)...)
}

func markdown(paragraphs ...string) protocol.MarkupContent {
	return protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: strings.Join(paragraphs, "\n\n")}
}

// codeBlock takes one line, which therefore cannot close the block.
func codeBlock(lang frontend.Lang, line string) string {
	name := string(lang)
	if lang == frontend.IR {
		name = "slir"
	}
	return "```" + name + "\n" + strings.ReplaceAll(line, "\n", " ") + "\n```"
}

// docOf returns the comment on the declaration of the name at a place, as Markdown: the one that ends
// on the line above, or else the one that follows on its line.
func (p *program) docOf(at place) string {
	t := p.texts[at.path]
	if t == nil {
		return ""
	}
	ts := t.tokens()
	name := ts.from(at.offset)
	first := name
	for line := t.lineIndex(at.offset); first > 0 && t.lineIndex(ts[first-1].start) == line; {
		first--
	}
	start := ts.statementStart(name)
	isListed := ts.at(first-1).kind == syntax.Comma || ts.at(ts.at(name).outer).kind == syntax.LParen
	switch {
	case ts.at(name).hash >= 0 || t.lang == frontend.IR:
	case start > first || ts.at(name).outer >= first:
		return "" // the comment is about what starts the line
	case !isListed && ts.at(start).isOneOf("[ template __generic"):
		first = start
	}
	if above := commentAbove(t.content[ts.at(first-1).end:ts.at(first).start], first == 0); above != "" {
		return escape(above)
	}
	line := t.lineAround(at.offset)
	rest := strings.TrimSpace(t.content[min(ts.at(ts.from(line.end)-1).end, line.end):line.end])
	return escape(uncomment(rest))
}

// commentAbove returns the last run of comment lines in the gap between two tokens.
func commentAbove(gap string, startsFile bool) string {
	lines := strings.Split(gap, "\n")
	lines = lines[:len(lines)-1]
	if !startsFile && len(lines) > 0 {
		lines = lines[1:] // that belongs to the token before
	}
	first := len(lines)
	for first > 0 && strings.TrimSpace(lines[first-1]) != "" {
		first--
	}
	var comment []string
	for _, line := range lines[first:] {
		comment = append(comment, uncomment(line))
	}
	return strings.TrimSpace(strings.Join(comment, "\n"))
}

func uncomment(line string) string {
	line = strings.TrimSuffix(strings.TrimSpace(line), "*/")
	return strings.TrimSpace(strings.TrimLeft(line, "/*!<"))
}

// escape keeps a*b*c and Buffer<T> from being read as markup. What stands in backquotes stays code.
func escape(comment string) string {
	marks := strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "[", `\[`, "#", `\#`, "__", `\_\_`)
	parts := strings.Split(comment, "`")
	for i := range parts {
		if i%2 == 0 || i == len(parts)-1 {
			parts[i] = marks.Replace(parts[i])
		}
	}
	return strings.Join(parts, "`")
}
