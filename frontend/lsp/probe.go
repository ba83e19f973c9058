package lsp

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A probe is a program in which the statement being typed has given way to one that parses:
//
//	float3 c = mix(base, lights[i].co|      becomes      static_assert((lights[i]));
//
// That statement can stand in a function, a type or a file alike. Its error does not matter: the checker
// has by then recorded the scope around it, and the type in the inner parentheses.
type probe struct {
	*program
	paren, end diag.Pos // of the inner "(", and of the operand's last token
}

// probeAt returns the probe for the name that starts at offset, whose operand is that before its dot, if any.
func (s *snapshot) probeAt(ctx context.Context, t *text, offset int) (probe, error) {
	content, paren, end := t.withProbe(offset)
	r := s.rootOf(ctx, t.path)
	editing := frontend.Editing{Needs: bodiesAt(t.path, paren), Persist: true}
	probed := s.with(&buffer{text: newText(t.path, content, t.lang)})
	record := frontend.RecordAll
	if ts := t.tokens(); t.lang != frontend.BWSL && !ts.selects(ts.from(offset)) {
		record = frontend.RecordScopes // a bare name needs no more
	}
	p, err := probed.compile(ctx, r, editing, record)
	if err != nil {
		return probe{}, err
	}
	for f, each := range p.files {
		if each.path == t.path {
			return probe{p, f.Pos(paren), f.Pos(end)}, nil
		}
	}
	return probe{program: p}, nil
}

// bodiesAt picks the body around an offset in a file or, for a negative one, all in that file.
func bodiesAt(path string, offset int) func(file string, from, to int) bool {
	return func(file string, from, to int) bool {
		return filepath.FromSlash(file) == path && (offset < 0 || span{from, to}.touches(offset))
	}
}

// withProbe returns the text with the probe at offset, and where that has its inner "(" and its operand's last token.
func (t *text) withProbe(offset int) (content string, paren, end int) {
	ts := t.tokens()
	at := ts.from(offset)
	operand, lastToken := "true", 0
	if first := ts.operandStart(at - 1); ts.selects(at) && first < at-1 {
		operand = t.content[ts[first].start:ts[at-2].end]
		lastToken = ts[at-2].start - ts[first].start
	}
	blanked := []byte(t.content)
	isGone := make([]bool, len(ts))
	for _, i := range t.statementAround(at, offset) {
		isGone[i] = true
		copy(blanked[ts[i].start:], strings.Repeat(" ", ts[i].end-ts[i].start))
	}

	opening, brace := "static_assert(", "};"
	if t.lang == frontend.BWSL {
		opening, brace = "bool probe_ = (", "}"
	}
	// The braces that are missing most likely belong right here.
	missing, open := ts.unclosed(len(ts), isGone), ts.unclosed(at, isGone)
	here := min(missing, open)
	before := string(blanked[:offset]) + opening
	content = before + "(" + operand + "));" + strings.Repeat(brace, here) +
		string(blanked[offset:]) + "\n" + strings.Repeat(brace, missing-here)
	return content, len(before), len(before) + 1 + lastToken
}

// statementAround lists the tokens of the statement that goes on at the token at, as far as the line of offset goes.
func (t *text) statementAround(at, offset int) (indices []int) {
	ts := t.tokens()
	first := ts.statementStart(at)
	// A label stays, as a switch needs it.
	for i := first; i < at; i++ {
		if ts[i].kind == syntax.Colon && ts[first].isOneOf("case default") {
			first = i + 1
		}
	}
	// In the header of a loop, the declaration before the ";" becomes a statement of its own.
	if outer := ts.at(first - 1).outer; ts.at(first-1).kind == syntax.Semicolon && ts.isLoopHeader(outer) {
		indices = append(indices, outer-1, outer)
	}
	for i, lineEnd := first, t.lineAround(offset).end; i < len(ts) && (i < at || ts[i].start < lineEnd); i++ {
		opensBlock := ts[i].kind == syntax.LBrace && !ts.isList(i)
		closesBlock := ts[i].kind == syntax.RBrace && !ts.isList(ts[i].partner)
		if i >= at && (opensBlock || closesBlock) {
			break
		}
		if ts[i].hash < 0 {
			indices = append(indices, i)
		}
		if i >= at && ts[i].kind == syntax.Semicolon && !ts.isLoopHeader(ts[i].outer) {
			break
		}
	}
	return indices
}

// unclosed counts the braces that are open before the token end, but for those that are gone.
func (ts tokens) unclosed(end int, isGone []bool) (n int) {
	for i, t := range ts[:end] {
		switch {
		case isGone[i] || t.hash >= 0:
		case t.kind == syntax.LBrace:
			n++
		case t.kind == syntax.RBrace:
			n--
		}
	}
	return max(n, 0)
}

// operandStart returns the first token of what stands before the dot at i: all of a.b(c)[d] in -a.b(c)[d].e.
func (ts tokens) operandStart(i int) int {
	for {
		switch last := ts.at(i - 1); {
		case last.kind.Is(syntax.RParen, syntax.RBracket) && last.partner >= 0:
			i = last.partner
			isCondition := ts.at(i - 1).isOneOf("if while for switch")
			if isCondition {
				return last.partner + 1
			}
			if callee := ts.calleeEnd(i); ts.at(callee).kind == syntax.Word && !ts[callee].isOneOf(operandWords) {
				i = callee + 1
			} else if ts.at(i-1).kind != syntax.RBracket && ts[i].kind != syntax.LBracket {
				return i // it is in parentheses, and any before those are a cast
			}
		case last.kind != syntax.Word:
			return i
		case ts.selects(i - 1):
			i -= 2
		default:
			return i - 1
		}
	}
}

// calleeEnd returns the token before a parenthesis, or before the generic arguments there.
func (ts tokens) calleeEnd(paren int) int {
	depth := 0
	for i := paren - 1; i >= 0; i-- {
		switch kind := ts[i].kind; {
		case kind == syntax.Gt:
			depth++
		case kind == syntax.Shr:
			depth += 2
		case depth == 0:
			return i
		case kind == syntax.Lt:
			depth--
		case !kind.Is(syntax.Word, syntax.Number, syntax.Comma, syntax.Dot, syntax.Scope):
			return paren - 1
		}
	}
	return paren - 1
}
