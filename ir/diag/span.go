package diag

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Span is a run of tokens, given by where its first and its last token start. Only a report
// needs to know where the last one ends, and finds that out from the text.
// The zero Span is no span.
type Span struct{ First, Last Pos }

// Add returns the span grown to hold the token at p. A zero p adds nothing.
func (s Span) Add(p Pos) Span {
	switch {
	case p == 0:
		return s
	case s.First == 0:
		return Span{p, p}
	}
	return Span{min(s.First, p), max(s.Last, p)}
}

// Join returns the smallest span that holds both.
func (s Span) Join(other Span) Span { return s.Add(other.First).Add(other.Last) }

// A Point is a place in the file of a Diagnostic. It counts as a Position does.
type Point struct {
	Line int `json:"line"`
	Col  int `json:"column"`
}

// Underline makes d cover span as well as the token at its own position, and returns d:
//
//	diags.Errorf(x.Pos(), "cannot add these").Underline(syntax.Span(x))
//
// The caret stays where it is. A span that leaves the diagnostic's file is ignored.
func (d *Diagnostic) Underline(span Span) *Diagnostic {
	if d.files == nil {
		return d
	}
	f := d.files.File(d.pos)
	span = span.Add(d.pos)
	if f == nil || f.fixed.IsValid() || !f.holds(span) {
		return d
	}
	span = f.withMacroCalls(span)
	size := tokenSize(f.Text, f.Offset(span.Last))
	if span.Last != d.pos && strings.HasPrefix(f.Text[f.Offset(span.Last):], ">") {
		size = 1 // it closes generic arguments, as each half of the ">>" in A<B<int>> does
	}
	start, end := d.files.Position(span.First), d.files.Position(span.Last+Pos(size))
	// A #line directive inside the span may leave it with no meaning.
	sameName := start.File == d.File && end.File == d.File
	if sameName && start.Line <= d.Line && d.Line <= end.Line {
		d.Start, d.End = Point{start.Line, start.Col}, Point{end.Line, end.Col}
	}
	return d
}

func (f *File) holds(s Span) bool { return f.base <= s.First && s.Last <= f.Pos(len(f.Text)) }

// AddMacroCall records the use of a macro with arguments, from its name to its ")".
func (f *File) AddMacroCall(call Span) {
	if call.First < call.Last && f.holds(call) {
		f.macroCalls = append(f.macroCalls, call)
	}
}

// withMacroCalls grows a span so that it does not end halfway through the use of a macro.
// The tokens of a macro's body all lie at its name, so "1 + TWICE(x)" would end at TWICE, or at x.
func (f *File) withMacroCalls(s Span) Span {
	for _, call := range f.macroCalls {
		overlaps := s.First <= call.Last && call.First <= s.Last
		inArguments := call.First < s.First && s.Last < call.Last
		if overlaps && !inArguments {
			s = s.Join(call)
		}
	}
	return s
}

// longOperators are the tokens of several signs, each before those that it starts with.
const longOperators = "<<= >>= ... ..= << >> <= >= == != && || ++ -- += -= *= /= %= &= |= ^= :: -> => .. ## /*"

// tokenSize returns the length of the token at text[offset], or 0 in white space. The languages
// that slir reads are alike enough that one rule serves for an underline.
func tokenSize(text string, offset int) int {
	line, _, _ := strings.Cut(text[offset:], "\n")
	first, size := utf8.DecodeRuneInString(line)
	switch {
	case line == "" || first == ' ' || first == '\t':
		return 0
	case first == '"' || first == '\'':
		return quotedSize(line)
	case startsWithDigit(strings.TrimPrefix(line, ".")):
		return numberSize(line)
	case isNameChar(first):
		return nameSize(line)
	}
	for operator := range strings.FieldsSeq(longOperators) {
		if strings.HasPrefix(line, operator) {
			return len(operator)
		}
	}
	// A sign is a part of the name in #define, @main and %x, but not in a%b.
	before, _ := utf8.DecodeLastRuneInString(text[:offset])
	afterOperand := isNameChar(before) || before == ')' || before == ']'
	if strings.ContainsRune("#@%", first) && !afterOperand {
		return size + nameSize(line[size:])
	}
	return size
}

func isNameChar(r rune) bool {
	return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
}

func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

func nameSize(s string) int { return len(s) - len(strings.TrimLeftFunc(s, isNameChar)) }

// numberSize takes a number apart as 1, .5e and -3f.
func numberSize(s string) int {
	n := nameSize(s)
	if strings.HasPrefix(s[n:], ".") && !strings.HasPrefix(s[n:], "..") {
		n += 1 + nameSize(s[n+1:])
	}
	signed := strings.HasPrefix(s[n:], "+") || strings.HasPrefix(s[n:], "-")
	if signed && unicode.ToLower(rune(s[n-1])) == 'e' && !strings.ContainsAny(s[:n], "xX") {
		n += 1 + nameSize(s[n+1:])
	}
	return n
}

// quotedSize gives a string that is never closed the rest of its line.
func quotedSize(line string) int {
	for i := 1; i < len(line); i++ {
		switch line[i] {
		case '\\':
			i++
		case line[0]:
			return i + 1
		}
	}
	return len(line)
}
