package lsp

import (
	"sort"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// A text is one version of a file, as the compiler reads it. What is derived from it is made on first use.
type text struct {
	path    string
	content string
	lang    frontend.Lang

	lines  func() []int // the offset of each one's start
	tokens func() tokens
	named  func() []reference
}

func newText(path, content string, lang frontend.Lang) *text {
	t := &text{path: path, content: content, lang: lang}
	t.lines = sync.OnceValue(func() []int { return lineStarts(content) })
	t.tokens = sync.OnceValue(func() tokens { return scan(t) })
	t.named = sync.OnceValue(func() []reference { return references(t) })
	return t
}

func langOf(path string) frontend.Lang {
	if (frontend.Source{Name: path}).IsIR() {
		return frontend.IR
	}
	return frontend.LangOf(path)
}

// A span is the bytes from start up to end.
type span struct{ start, end int }

// touches reports whether a cursor at offset is in s, or right after it.
func (s span) touches(offset int) bool { return s.start <= offset && offset <= s.end }

// A place is one byte of a file.
type place struct {
	path   string
	offset int
}

// lineStarts takes the three line ends that the protocol knows.
func lineStarts(content string) []int {
	starts := []int{0}
	for i := range len(content) {
		if content[i] == '\n' || content[i] == '\r' && !strings.HasPrefix(content[i:], "\r\n") {
			starts = append(starts, i+1)
		}
	}
	return starts
}

// line returns the line with an index, without its end. One past the last is empty.
func (t *text) line(index int) span {
	starts := t.lines()
	if index >= len(starts) {
		return span{len(t.content), len(t.content)}
	}
	s := span{starts[index], len(t.content)}
	if index+1 < len(starts) {
		s.end = s.start + len(strings.TrimRight(t.content[s.start:starts[index+1]], "\r\n"))
	}
	return s
}

func (t *text) lineIndex(offset int) int { return sort.SearchInts(t.lines(), offset+1) - 1 }

func (t *text) lineAround(offset int) span { return t.line(t.lineIndex(offset)) }

func (t *text) slice(s span) string { return t.content[s.start:s.end] }

// offset returns the byte that a position stands for. One past the end of its line stands for that end.
func (t *text) offset(p protocol.Position) int {
	return t.advance(t.line(int(p.Line)), int(p.Character), utf16.RuneLen)
}

// offsetOfPoint is offset for the compiler's lines and columns, which count characters from 1.
func (t *text) offsetOfPoint(p diag.Point) int {
	return t.advance(t.line(max(p.Line-1, 0)), p.Col-1, func(rune) int { return 1 })
}

func (t *text) advance(line span, units int, size func(rune) int) int {
	for i, r := range t.slice(line) {
		units -= size(r)
		if units < 0 {
			return line.start + i
		}
	}
	return line.end
}

func (t *text) position(offset int) protocol.Position {
	line := t.lineIndex(offset)
	return protocol.Position{Line: uint32(line), Character: utf16Len(t.content[t.lines()[line]:offset])}
}

func (t *text) rangeOf(s span) protocol.Range {
	return protocol.Range{Start: t.position(s.start), End: t.position(s.end)}
}

func utf16Len(s string) (n uint32) {
	for _, r := range s {
		n++
		if r >= utf8.RuneSelf && utf16.RuneLen(r) == 2 {
			n++
		}
	}
	return n
}
