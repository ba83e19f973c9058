package lsp

import (
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/bwsl"
	"github.com/slir-lang/slir/frontend/internal/syntax"
)

const (
	typeWords = "struct class union interface enum extension cbuffer tbuffer"
	// tableWords open the blocks of BWSL whose entries code reaches as "block.name".
	tableWords = "attributes resources variants"
	// operandWords come before a name that is used, where any other word would be its type.
	operandWords = "return else case in is as throw try do import using extends by until break continue " +
		"require conflict each expand new goto module implementing __include"
)

// declaredAt returns the symbol that the word at index i seems to declare, or nil. It goes by the tokens
// around it, for where the checker cannot tell.
func (t *text) declaredAt(i int) *symbol {
	ts := t.tokens()
	name, before, outer := &ts[i], ts.at(i-1), ts[i].outer
	isBWSL := t.lang == frontend.BWSL
	if name.kind != syntax.Word || name.hash >= 0 || ts.selects(i) || isBWSL && bwsl.IsKeyword(name.text) {
		return nil
	}
	s := &symbol{at: place{t.path, name.start}, Symbol: frontend.Symbol{Name: name.text, Kind: variableKind}}
	switch after := ts.at(i + 1); {
	case before.isOneOf("namespace"), isBWSL && before.isOneOf("module submodule pipeline"):
		s.Kind = namespaceKind
	case before.isOneOf("cbuffer tbuffer"):
	case before.isOneOf("struct union interface enum constraint"),
		isBWSL && before.text == "using" && after.text == "=":
		s.Kind, s.Keyword = typeKind, before.text
	case before.isOneOf("typename"):
		s.Kind, s.IsLocal = genericKind, true
	case isBWSL && after.kind == syntax.Scope && ts.at(i+2).kind == syntax.LParen:
		s.Kind = functionKind
	case isBWSL && after.kind == syntax.Colon && ts.at(outer-1).isOneOf(tableWords):
		s.Kind, s.Owner = fieldKind, ts[outer-1].text
	case ts.headerHas(outer, "enum") && ts.isCase(i, isBWSL):
		s.Kind, s.Owner, s.IsConstant = caseKind, ts.ownerName(outer), true
	case !ts.followsType(i, isBWSL):
		return nil
	case after.kind == syntax.LParen:
		s.Kind, s.IsMember = functionKind, ts.headerHas(outer, typeWords)
	case ts.headerHas(outer, typeWords):
		s.Kind, s.IsMember = fieldKind, true
	case outer >= 0 && !ts.headerHas(outer, "namespace module submodule pipeline"):
		s.IsLocal = true
	}
	if s.Owner == "" && !s.IsLocal {
		s.Owner = ts.ownerName(outer)
	}
	return s
}

func (ts tokens) isCase(i int, isBWSL bool) bool {
	if isBWSL { // where commas are optional
		return !ts.at(i-1).isOneOf("= -> | & + - * <<") && ts.at(i+1).kind != syntax.Scope
	}
	return ts.at(i - 1).isOneOf("{ ,")
}

// followsType reports whether the word at i stands between a type and what can follow a declared name.
func (ts tokens) followsType(i int, isBWSL bool) bool {
	before, after := ts.at(i-1), ts.at(i+1)
	switch {
	case isBWSL && after.kind == syntax.Colon:
		return before.isOneOf("( , { ;")
	case isBWSL && after.text == "in":
		return true
	case before.hash >= 0 || !after.isOneOf("= ; , ) [ : ("):
		return false
	case before.kind == syntax.Word:
		return !before.isOneOf(operandWords)
	case isBWSL && before.kind == syntax.RBracket:
		return after.kind != syntax.LParen
	}
	// Texture2D<float> map;
	first := ts.statementStart(i)
	return before.kind == syntax.Gt && ts.at(first+1).kind == syntax.Lt && after.isOneOf("= ; :")
}

// ownerName returns the name of the type or namespace that a brace opens, or "".
func (ts tokens) ownerName(brace int) string {
	if ts.at(brace).kind != syntax.LBrace {
		return ""
	}
	for i := brace - 2; i >= ts.statementStart(brace) && i >= brace-16; i-- {
		if ts[i].isOneOf(typeWords + " namespace module pipeline") {
			return ts[i+1].text
		}
	}
	return ""
}

// scopeOf returns the text in which a local can be named, given the offset of its declaration.
func (t *text) scopeOf(s *symbol) span {
	ts := t.tokens()
	i := ts.from(s.at.offset)
	outer := ts.at(ts.at(i).outer)
	scope, last := span{start: s.at.offset}, outer.partner
	switch {
	case s.Kind == genericKind:
		scope.start, last = ts.at(ts.statementStart(i)).start, ts.statementEnd(i)
	case outer.kind == syntax.LParen && ts.at(last).kind == syntax.RParen:
		last = ts.statementEnd(last + 1)
	}
	scope.end = ts.at(last).end
	if last < 0 || last >= len(ts)-1 {
		scope.end = len(t.content)
	}
	return scope
}

// spelled returns the declaration of a symbol as its line has it.
func (t *text) spelled(s *symbol) string {
	const longest = 200
	line := t.slice(t.lineAround(s.at.offset))
	if len(line) > longest {
		return s.Name
	}
	line, _, _ = strings.Cut(line, "//")
	return strings.TrimRight(strings.TrimSpace(line), " {;,")
}
