package syntax

import (
	"iter"

	"github.com/slir-lang/slir/ir/diag"
)

// bailout is the panic that carries a syntax error to Recover.
type bailout struct{}

// Fail reports a syntax error and abandons the current construct.
func (c *Cursor) Fail(pos diag.Pos, format string, args ...any) {
	c.Diags.Errorf(pos, format, args...)
	panic(bailout{})
}

// Unsupported reports a construct that is valid, and abandons it. What it would have declared
// is unknown.
func (c *Cursor) Unsupported(pos diag.Pos, what string) {
	c.Diags.Unsupportedf(pos, "%s", what)
	c.Partial = true
	panic(bailout{})
}

func (c *Cursor) stopIfFull() {
	if c.Diags.Full() {
		c.Seek(len(c.Tokens))
	}
}

// Recover runs read, which reads one statement or declaration. If that fails, Recover moves
// past the construct, by at least a token, and returns false.
func (c *Cursor) Recover(read func()) (ok bool) {
	start, depth := c.Index, c.depth
	c.Operators = 0
	defer func() {
		if ok {
			return
		}
		if r := recover(); r != (bailout{}) {
			panic(r)
		}
		c.depth = depth
		c.skipConstruct(start)
		c.stopIfFull()
	}()
	read()
	return true
}

// skipConstruct moves to the end of the construct that starts at start and has failed at the
// current token: past its ";" or its last "}", or up to the "}" of what encloses it.
func (c *Cursor) skipConstruct(start int) {
	failed := c.Index
	mayGoBack := failed != c.lastFailure // reading the same tokens again and again would take quadratic time
	c.lastFailure = failed

	braces, parens := 0, 0
	inLoopHead := false // where a ";" ends nothing
	c.Seek(start)
	for c.Tok.Kind != EOF {
		if braces == 0 && c.Index > start {
			leftOpen := parens > 0 && mayGoBack && c.startsSibling(start)
			if c.Tok.Kind == RBrace || leftOpen {
				return
			}
		}
		past := c.Index >= failed
		switch t := c.Next(); t.Kind {
		case Word:
			inLoopHead = inLoopHead || t.Text == "for" && braces == 0
		case LParen:
			parens++
		case RParen:
			parens--
			inLoopHead = inLoopHead && parens > 0
		case LBrace:
			braces++
		case RBrace:
			braces--
			if past && braces <= 0 && !c.continues() {
				return
			}
		case Semicolon:
			goesOn := inLoopHead || c.Tok.Text == "else"
			if past && braces <= 0 && !goesOn {
				return
			}
		}
	}
}

// startsSibling reports whether the current token, by its indentation, starts the construct
// after the one at start. That ends one whose "(" is never closed:
//
//	float first(
//	float second() { ... }
func (c *Cursor) startsSibling(start int) bool {
	if c.Tok.Kind != Word && c.Tok.Kind != LBracket {
		return false
	}
	own, ok := c.indentation(start)
	next, startsLine := c.indentation(c.Index)
	return ok && startsLine && next <= own
}

// continues reports whether the construct goes on after a closing brace.
func (c *Cursor) continues() bool {
	switch c.Tok.Text {
	case ";", ",", ")", "else", "catch", "until":
		return true
	}
	return false
}

// SkippedWords yields the index of each word from start up to the current token that lies in no
// parentheses, and in at most so many braces. After Recover has failed, those are the
// words among which a parser looks for the names that the construct was to declare.
func (c *Cursor) SkippedWords(start, maxBraces int) iter.Seq[int] {
	return func(yield func(int) bool) {
		braces, groups := 0, 0
		for i := start; i < c.Index; i++ {
			switch c.Tokens[i].Kind {
			case LParen:
				groups++
			case RParen:
				groups = max(groups-1, 0)
			case LBrace:
				braces, groups = braces+1, 0
			case RBrace:
				braces--
			case Semicolon:
				groups = 0
			case Word:
				if braces <= maxBraces && groups == 0 && !yield(i) {
					return
				}
			}
		}
	}
}
