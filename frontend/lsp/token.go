package lsp

import (
	"slices"
	"sort"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A token is one word or sign of a file as it is written, before any preprocessing.
type token struct {
	span
	text string
	kind syntax.Kind
	// hash is the index of the "#" of the directive that it is part of, or -1.
	hash int
	// outer is the index of the bracket around it, or -1. Partner is that of the other one of a pair
	// of brackets; for one that is never closed, that of the token before which it should have been.
	outer, partner int
}

// tokens are those of one file. The methods take and return indices, which may lie outside.
type tokens []token

func scan(t *text) tokens {
	s := syntax.Scanner{Text: t.content, Lines: true, BWSL: t.lang == frontend.BWSL}
	all := make(tokens, 0, len(t.content)/4)
	hash, startsLine := -1, true
	for next := s.Next(); next.Kind != syntax.EOF; next = s.Next() {
		if next.Kind == syntax.Newline {
			hash, startsLine = -1, true
			continue
		}
		if startsLine && next.Kind == syntax.Hash {
			hash = len(all)
		}
		all = append(all, token{span{int(next.Pos), s.Offset}, next.Text, next.Kind, hash, -1, -1})
		startsLine = false
	}
	all.pairBrackets()
	return all
}

// pairBrackets sets outer and partner. A parenthesis that is left open ends with its statement.
func (ts tokens) pairBrackets() {
	open := -1
	closeAt := func(i int) { ts[open].partner, open = i, ts[open].outer }
	for i := range ts {
		t := &ts[i]
		if t.hash >= 0 {
			continue
		}
		endsStatement := t.kind == syntax.RBrace || t.kind == syntax.Semicolon
		for endsStatement && ts.at(open).kind.Is(syntax.LParen, syntax.LBracket) {
			if t.kind == syntax.Semicolon && ts.isLoopHeader(open) {
				break
			}
			closeAt(i)
		}
		if open >= 0 && t.kind == ts[open].kind.Closer() {
			t.partner = open
			closeAt(i)
		}
		t.outer = open
		if t.kind.Is(syntax.LParen, syntax.LBracket, syntax.LBrace) {
			open = i
		}
	}
	for open >= 0 {
		closeAt(len(ts))
	}
}

// at returns the token with an index, or one of the kind EOF.
func (ts tokens) at(i int) *token {
	if i < 0 || i >= len(ts) {
		return &token{hash: -1, outer: -1, partner: -1}
	}
	return &ts[i]
}

// from returns the first token that starts at offset or later.
func (ts tokens) from(offset int) int {
	return sort.Search(len(ts), func(i int) bool { return ts[i].start >= offset })
}

// isOneOf reports whether a token is among the words of a list.
func (t *token) isOneOf(list string) bool {
	for word := range strings.SplitSeq(list, " ") {
		if t.text == word {
			return true
		}
	}
	return false
}

func (ts tokens) isLoopHeader(paren int) bool { return ts.at(paren - 1).isOneOf("for foreach") }

// isList reports whether a brace opens a list of values, as in "= {1, 2}", and not a block.
func (ts tokens) isList(brace int) bool {
	for ts.at(brace).kind == syntax.LBrace && ts.at(brace-1).kind == syntax.LBrace {
		brace--
	}
	before := ts.at(brace - 1)
	return ts.at(brace).kind == syntax.LBrace && before.hash < 0 && before.isOneOf("= , ( return")
}

// statementStart returns the first token of the statement or declaration that goes on at i.
// The body of a loop is one of its own, and so is each part of its header.
func (ts tokens) statementStart(i int) int {
	start := i
	for i--; i >= 0; i-- {
		t := &ts[i]
		closes := t.kind.Is(syntax.RParen, syntax.RBracket, syntax.RBrace) && t.partner >= 0
		switch {
		case t.hash >= 0:
			continue
		case closes && t.kind == syntax.RParen && ts.isLoopHeader(t.partner):
			return start
		case closes && (t.kind != syntax.RBrace || ts.isList(t.partner)):
			i = t.partner
		case t.kind.Is(syntax.Semicolon, syntax.RBrace), t.kind == syntax.LBrace && !ts.isList(i):
			return start
		}
		start = i
	}
	return start
}

// statementEnd returns the ";" or the "}" that ends the statement or declaration that goes on at i.
func (ts tokens) statementEnd(i int) int {
	for ; i < len(ts); i++ {
		switch t := &ts[i]; {
		case t.hash >= 0:
		case t.kind == syntax.Semicolon:
			return i
		case t.kind == syntax.RBrace:
			return i - 1
		case t.kind == syntax.LBrace && !ts.isList(i):
			return min(t.partner, len(ts)-1)
		case t.partner > i && ts.at(t.partner).partner == i:
			i = t.partner
		}
	}
	return len(ts) - 1
}

// headerHas reports whether one of some words comes before a brace, outside any parentheses.
func (ts tokens) headerHas(brace int, words string) bool {
	if ts.at(brace).kind != syntax.LBrace {
		return false
	}
	return slices.ContainsFunc(ts[ts.statementStart(brace):brace], func(t token) bool {
		return t.hash < 0 && t.outer == ts[brace].outer && t.isOneOf(words)
	})
}

// lineEnd returns the last token of the directive that holds i.
func (ts tokens) lineEnd(i int) int {
	for ts.at(i+1).hash == ts[i].hash {
		i++
	}
	return i
}

// directive returns the name of the directive that holds i, or "".
func (ts tokens) directive(i int) string {
	if ts.at(i).hash < 0 {
		return ""
	}
	return ts.at(ts[i].hash + 1).text
}

// selects reports whether the name at i follows a dot or its like.
func (ts tokens) selects(i int) bool { return ts.at(i-1).kind.Is(syntax.Dot, syntax.Scope) }

func isWordByte(b byte) bool {
	isLetter := 'a' <= b|0x20 && b|0x20 <= 'z'
	isDigit := '0' <= b && b <= '9'
	return isLetter || isDigit || b == '_' || b >= 0x80
}

// wordStart returns where the name starts that goes on at offset.
func (t *text) wordStart(offset int) int {
	for offset > 0 && isWordByte(t.content[offset-1]) {
		offset--
	}
	return offset
}
