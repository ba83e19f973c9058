package hlsl

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
)

const (
	indentation = "    "
	maxWidth    = 110
	maxIndent   = 40 // deeper code is not indented further, which keeps the output linear
)

type line struct {
	depth int
	text  string // empty if it was withdrawn
	pos   diag.Pos
}

func (p *printer) writeLines(lines []line) {
	paragraph(&p.funcText, "")
	var marked diag.Position
	for _, l := range lines {
		if l.text == "" {
			continue
		}
		if p.opts.Debug && l.text != "{" && l.text != "}" {
			if at := p.Files.Position(l.pos); at.IsValid() && (at.Line != marked.Line || at.File != marked.File) {
				marked = at
				fmt.Fprintf(&p.funcText, "#line %d %s\n", at.Line, quoted(at.File))
			}
		}
		l.writeTo(&p.funcText)
	}
}

// wrapped returns a declaration outside functions, in as many lines as it needs.
func wrapped(text string) string {
	var out bytes.Buffer
	line{text: text}.writeTo(&out)
	return strings.TrimSuffix(out.String(), "\n")
}

// writeTo writes the line, in pieces if it is too wide.
func (l line) writeTo(out *bytes.Buffer) {
	const minRoom = 60
	indent := min(l.depth, maxIndent)
	for rest, extra := l.text, 0; rest != ""; extra = 2 {
		for range indent + extra {
			out.WriteString(indentation)
		}
		end := breakPoint(rest, max(maxWidth-(indent+extra)*len(indentation), minRoom))
		out.WriteString(rest[:end])
		out.WriteByte('\n')
		rest = strings.TrimPrefix(rest[end:], " ")
	}
}

// breakPoint returns where the first piece of text ends: after a comma or before an operator,
// at the last of the places within room that lie outermost.
func breakPoint(text string, room int) int {
	if len(text) <= room || strings.Contains(text[:room], `"`) {
		return len(text)
	}
	best, bestRank, depth := len(text), 0, 0
	for i := range room {
		switch text[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		case ' ':
			tightness := tightnessAt(text, i)
			if rank := depth*4 + tightness; tightness > 0 && i > room/3 && (best == len(text) || rank <= bestRank) {
				best, bestRank = i, rank
			}
		}
	}
	return best
}

// tightnessAt ranks the space at i as a place to break, from 1 for the best; 0 if it is none.
func tightnessAt(text string, i int) int {
	word, _, _ := strings.Cut(text[i+1:min(i+4, len(text))], " ")
	switch {
	case text[i-1] == ',', word == "?", word == ":":
		return 1
	case word == "&&", word == "||":
		return 2
	case word == "+", word == "-", word == "|", word == "^":
		return 3
	case word == "*", word == "/", word == "&":
		return 4
	}
	return 0
}
