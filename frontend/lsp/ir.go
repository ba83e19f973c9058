package lsp

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
)

// sigils start the names of IR text: of values, constructs, globals and types.
const sigils = "%^@$"

// irNames returns the spans of the names in IR text, each with its sigil.
func irNames(content string) (names []span) {
	for i := 0; i < len(content); {
		start := i
		switch c := content[i]; {
		case strings.HasPrefix(content[i:], "//"):
			line, _, _ := strings.Cut(content[i:], "\n")
			i += len(line)
		case c == '"':
			i = stringEnd(content, i)
		case strings.IndexByte(sigils, c) < 0:
			i++
		case strings.HasPrefix(content[i+1:], `"`):
			i = stringEnd(content, i+1)
			names = append(names, span{start, i})
		default:
			for i++; i < len(content) && (isWordByte(content[i]) || content[i] == '.'); {
				i++
			}
			names = append(names, span{start, i})
		}
	}
	return names
}

func stringEnd(content string, quote int) int {
	i := quote + 1
	for ; i < len(content) && content[i] != '"' && content[i] != '\n'; i++ {
		if content[i] == '\\' {
			i++
		}
	}
	return min(i+1, len(content))
}

// irMentions finds the mentions of IR text, in which the sigils and the words around them say it all.
func irMentions(t *text) []mention {
	var mentions []mention
	globals, locals := map[string]*symbol{}, map[string]*symbol{}
	for _, at := range irNames(t.content) {
		m, name := mention{span: at}, t.slice(at)
		if s := t.irDeclaration(at); s != nil {
			m.symbol, m.defines = s, true
			if s.Kind == functionKind {
				clear(locals)
			}
			if s.IsLocal {
				locals[name] = s
			} else {
				globals[name] = s
			}
		} else {
			m.symbol = locals[name]
		}
		mentions = append(mentions, m)
	}
	for i, m := range mentions { // a function may be called before it is declared
		if m.symbol == nil {
			mentions[i].symbol = globals[t.slice(m.span)]
		}
	}
	return slices.DeleteFunc(mentions, func(m mention) bool { return m.symbol == nil })
}

// irDeclaration returns the symbol that a name declares, or nil.
func (t *text) irDeclaration(at span) *symbol {
	line := t.lineAround(at.start)
	before := strings.TrimRight(t.content[line.start:at.start], " \t")
	word := token{text: before[strings.LastIndexAny(before, " \t")+1:]}
	hasType := strings.HasPrefix(t.content[at.end:], ":")
	s := &symbol{at: place{t.path, at.start}, Symbol: frontend.Symbol{Name: t.slice(at), Kind: variableKind}}
	switch sigil := s.Name[0]; {
	case sigil == '@' && word.text == "func":
		s.Kind = functionKind
	case sigil == '@' && hasType:
	case sigil == '$' && len(before) == len(word.text):
		s.Kind, s.Keyword = typeKind, "struct"
	case sigil == '%' && hasType, sigil == '^' && word.text != "exit" && word.text != "next":
		s.IsLocal = true
	default:
		return nil
	}
	s.Declaration = t.spelled(s)
	return s
}

// irCandidates returns what a word in IR text may become, and the part of it that is there.
func irCandidates(t *text, offset int) (found []*frontend.Symbol, prefix string) {
	start := offset
	for start > 0 && (isWordByte(t.content[start-1]) || t.content[start-1] == '.') {
		start--
	}
	if start == 0 || strings.IndexByte(sigils, t.content[start-1]) < 0 {
		for op := range ir.NumOps {
			found = append(found, &frontend.Symbol{Name: op.String(), Kind: keywordKind})
		}
		return found, t.content[start:offset]
	}
	var locals []*frontend.Symbol
	for _, m := range irMentions(t) {
		if m.defines && m.Kind == functionKind && m.start < offset {
			locals = nil
		}
		if !m.defines || m.Name[0] != t.content[start-1] {
			continue
		}
		bare := m.Symbol
		bare.Name = bare.Name[1:] // the sigil is there already
		if !m.IsLocal {
			found = append(found, &bare)
		} else if m.end < offset {
			locals = append(locals, &bare)
		}
	}
	return append(locals, found...), t.content[start:offset]
}
