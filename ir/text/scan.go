package text

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir/diag"
)

// A scanner reads one token ahead. A token is a word or number, a string, one of those after
// a sigil (% @ $ ^ #), a newline, or punctuation. It is "" at the end of the text.
type scanner struct {
	file       *diag.File
	diags      *diag.List
	tok        string
	start, end int // of tok
	depth      int
}

// maxDepth bounds the nesting of regions, types and constants.
const maxDepth = 2000

// stop unwinds the parser after its first error.
type stop struct{}

func (s *scanner) pos() diag.Pos { return s.file.Pos(s.start) }

func (s *scanner) failAt(pos diag.Pos, format string, args ...any) {
	s.diags.Errorf(pos, format, args...)
	panic(stop{})
}

func (s *scanner) fail(format string, args ...any) { s.failAt(s.pos(), format, args...) }

func (s *scanner) expected(what string) { s.fail("expected %s, found %s", what, describe(s.tok)) }

func describe(tok string) string {
	switch tok {
	case "":
		return "the end of the file"
	case "\n":
		return "the end of the line"
	}
	return "'" + tok[:min(len(tok), 40)] + "'"
}

// nest guards a recursion: defer s.nest()().
func (s *scanner) nest() func() {
	s.depth++
	if s.depth > maxDepth {
		s.fail("nesting is deeper than the limit of %d", maxDepth)
	}
	return func() { s.depth-- }
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isWord(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' || c == '.' }

// seek makes the token at offset the current one.
func (s *scanner) seek(offset int) {
	s.end = offset
	s.next()
}

// next moves on, and returns the token that it leaves.
func (s *scanner) next() string {
	left, text := s.tok, s.file.Text
	rest := strings.TrimLeft(text[s.end:], " \t")
	if strings.HasPrefix(rest, "//") {
		rest = strings.TrimLeftFunc(rest, func(r rune) bool { return r != '\n' })
	}
	s.start = len(text) - len(rest)
	s.tok = rest[:s.measure(rest)]
	s.end = s.start + len(s.tok)
	return left
}

// measure returns the length of the token that text starts with.
func (s *scanner) measure(text string) int {
	switch {
	case text == "":
		return 0
	case text[0] >= utf8.RuneSelf:
		r, _ := utf8.DecodeRuneInString(text)
		s.fail("%s", diag.Stray(r))
	case strings.HasPrefix(text, "->"):
		return 2
	case !isWord(text[0]) && !strings.Contains(`%@$^#-"`, text[:1]):
		return 1
	}
	n := 0
	if !isWord(text[0]) && text[0] != '"' {
		n++
	}
	if strings.HasPrefix(text[n:], `"`) {
		quoted, err := strconv.QuotedPrefix(text[n:])
		if err != nil {
			s.fail("the string is not closed, or has a bad escape")
		}
		n += len(quoted)
	}
	numeric := isDigit(text[0]) || text[0] == '-'
	signsExponent := func(i int) bool { return numeric && text[i-1] == 'e' && (text[i] == '-' || text[i] == '+') }
	for n < len(text) && (isWord(text[n]) || signsExponent(n)) {
		n++
	}
	return n
}

func (s *scanner) accept(tok string) bool {
	found := s.tok == tok
	if found {
		s.next()
	}
	return found
}

func (s *scanner) expect(tok string) {
	if !s.accept(tok) {
		s.expected(describe(tok))
	}
}

func (s *scanner) has(sigil string) bool { return strings.HasPrefix(s.tok, sigil) }

// endLine reads the end of a line, and any blank lines after it.
func (s *scanner) endLine() {
	if s.tok != "" {
		s.expect("\n")
	}
	s.skipLines()
}

func (s *scanner) skipLines() {
	for s.accept("\n") {
	}
}

// list reads items with commas between, up to and including the closing token.
func (s *scanner) list(closing string, item func()) {
	for s.skipLines(); !s.accept(closing); s.skipLines() {
		item()
		s.skipLines()
		if s.tok != closing && !s.accept(",") {
			s.expected("',' or " + describe(closing))
		}
	}
}

// symbol reads a name, in quotes or not, after the sigil.
func (s *scanner) symbol(sigil, what string) string {
	name, ok := strings.CutPrefix(s.tok, sigil)
	if unquoted, err := strconv.Unquote(name); ok && err == nil && name[0] == '"' {
		name = unquoted
	} else if !ok || name == "" || !isWord(name[0]) {
		s.expected(what)
	}
	s.next()
	return name
}

func (s *scanner) quoted() string {
	if !s.has(`"`) {
		s.expected("a string")
	}
	return s.symbol("", "a string")
}

// count reads a number from 0 to 1<<31 - 1.
func (s *scanner) count() int {
	n, err := strconv.ParseUint(s.tok, 10, 31)
	if err != nil {
		s.expected("a count")
	}
	s.next()
	return int(n)
}

// counts reads (a, b, ...).
func (s *scanner) counts(into ...*int) {
	s.expect("(")
	for i, n := range into {
		if i > 0 {
			s.expect(",")
		}
		*n = s.count()
	}
	s.expect(")")
}

// choice reads one of the words, and returns its index.
func (s *scanner) choice(what string, words []string) int {
	i := slices.Index(words, s.tok)
	if i < 0 {
		s.fail("expected %s, found %s%s", what, describe(s.tok), diag.Suggest(s.tok, slices.Values(words)))
	}
	s.next()
	return i
}

type enumeration interface {
	~uint8
	String() string
}

// spellings returns the names of the values up to last.
func spellings[E enumeration](last E) []string {
	words := make([]string, last+1)
	for i := range words {
		words[i] = E(i).String()
	}
	return words
}

// enum reads the name of a value up to last.
func enum[E enumeration](s *scanner, what string, last E) E {
	return E(s.choice(what, spellings(last)))
}
