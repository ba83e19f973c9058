package syntax

import "github.com/slir-lang/slir/ir/diag"

// The limits on a tree's depth, which bound every recursion over it.
const (
	MaxNesting   = 1000    // of expressions, statements and declarations in one another
	MaxOperators = 1 << 16 // in one expression: a+b+c is as deep as it is long
)

// A Cursor is what the parsers share: a place among tokens, and the way out of a syntax error.
// Fail abandons the construct being read, up to the nearest Recover.
type Cursor struct {
	Tok    Token // the current token, or what CloseAngle has left of it
	Index  int
	Tokens []Token // ends in EOF
	Diags  *diag.List

	// BlameNext reports a missing ";" at the token after it, as slangc does, and not where it belongs.
	BlameNext bool

	// Partial is set once recovery from an error may have lost or misplaced declarations.
	Partial bool

	Operators   int // counted by Chain, for the current expression
	depth       int // counted by Nest
	lastFailure int // the index of the token at which the last construct failed
}

// Seek moves to the token with this index.
func (c *Cursor) Seek(index int) {
	c.Index = min(index, len(c.Tokens)-1)
	c.Tok = c.Tokens[c.Index]
}

// Next consumes the current token and returns it.
func (c *Cursor) Next() Token {
	t := c.Tok
	c.Seek(c.Index + 1)
	return t
}

// At returns the token with this index, or EOF past the end.
func (c *Cursor) At(index int) *Token { return &c.Tokens[min(index, len(c.Tokens)-1)] }

// Peek returns the token n places ahead.
func (c *Cursor) Peek(n int) *Token { return c.At(c.Index + n) }

// From returns the place of an expression that is reported at at, and whose last token has just
// been consumed.
func (c *Cursor) From(at diag.Pos) ExprAt {
	last := c.At(c.Index - 1)
	switch {
	case c.Tok.Pos != c.Peek(0).Pos: // CloseAngle has taken a part of the current token
		return ExprAt{At: at, Last: c.Tok.Pos - 1}
	case last.Kind == Shr: // it has taken both halves
		return ExprAt{At: at, Last: last.Pos + 1}
	}
	return ExprAt{At: at, Last: last.Pos}
}

// Got consumes the current token if it is of kind k.
func (c *Cursor) Got(k Kind) bool {
	if c.Tok.Kind != k {
		return false
	}
	c.Seek(c.Index + 1)
	return true
}

// GotWord consumes the current token if it is this word.
func (c *Cursor) GotWord(word string) bool { return c.Tok.Text == word && c.Got(Word) }

// Expect consumes a token of kind k, or fails.
func (c *Cursor) Expect(k Kind) Token {
	if c.Tok.Kind != k {
		c.Expected(k.Quoted())
	}
	return c.Next()
}

// ExpectWord consumes this word, or fails.
func (c *Cursor) ExpectWord(word string) {
	if !c.GotWord(word) {
		c.Expected(`"` + word + `"`)
	}
}

// Expected fails because the current token is not what the grammar needs.
func (c *Cursor) Expected(what string) {
	if c.Tok.Kind == Reported {
		panic(bailout{})
	}
	if c.Tok.Kind == Illegal {
		c.Fail(c.Tok.Pos, "%s", c.Tok.Fault())
	}
	c.Fail(c.Tok.Pos, "expected %s, found %s", what, c.Tok)
}

// Semicolon consumes the end of a statement. One that is missing at the end of a line is
// reported, and the next line is read as usual.
func (c *Cursor) Semicolon() {
	if c.Got(Semicolon) {
		return
	}
	last := c.At(c.Index - 1)
	if last.Kind == RBrace && last.Pos == c.Tok.Pos && c.Diags.HasErrors() {
		return // BalanceBraces has inserted the brace, and the ";" has gone missing with it
	}
	lineGoesOn := c.Tok.Kind != RBrace && c.SameLine(last.Pos, c.Tok.Pos)
	if lineGoesOn || c.Tok.Kind.Is(Illegal, EOF) {
		c.Expected(`";"`)
	}
	at := last.Pos
	if f := c.Diags.Files.File(at); f != nil {
		// A token that a macro made is not what stands at its position.
		if rest := f.Text[f.Offset(at):]; len(rest) >= len(last.Text) && rest[:len(last.Text)] == last.Text {
			at += diag.Pos(len(last.Text))
		}
	}
	if c.BlameNext {
		c.Diags.Errorf(c.Tok.Pos, `expected ";" after %s, found %s`, *last, c.Tok).Notef(at, "it belongs here")
	} else {
		c.Diags.Errorf(at, `expected ";" after %s`, *last)
	}
	c.stopIfFull()
}

// SameLine reports whether two positions lie on one line.
func (c *Cursor) SameLine(a, b diag.Pos) bool {
	x, y := c.Diags.Files.Position(a), c.Diags.Files.Position(b)
	return x.Line == y.Line && x.File == y.File
}

// Nest enters a construct; Unnest leaves it.
func (c *Cursor) Nest() {
	c.depth++
	if c.depth > MaxNesting {
		c.Fail(c.Tok.Pos, "the code nests more than %d deep", MaxNesting)
	}
}

// Unnest undoes Nest.
func (c *Cursor) Unnest() { c.depth-- }

// Chain counts an operator whose left operand is already read.
func (c *Cursor) Chain() {
	c.Operators++
	if c.Operators > MaxOperators {
		c.Fail(c.Tok.Pos, "the expression has more than %d operators", MaxOperators)
	}
}

// Match returns the index past the bracket that closes the one at index, or 0 if none does.
func (c *Cursor) Match(index int) int {
	open, depth := c.At(index).Kind, 0
	for i := index; i < len(c.Tokens); i++ {
		switch k := c.Tokens[i].Kind; {
		case k == open:
			depth++
		case k == open.Closer():
			depth--
			if depth == 0 {
				return i + 1
			}
		case k == Semicolon && open == LBracket:
			return 0
		}
	}
	return 0
}

// CloseAngle consumes the ">" that starts the current token, which may be ">>", ">=" or ">>=".
func (c *Cursor) CloseAngle() bool {
	switch c.Tok.Kind {
	case Shr:
		c.Tok.Kind = Gt
	case Ge:
		c.Tok.Kind = Assign
	case ShrAssign:
		c.Tok.Kind = Ge
	default:
		return c.Got(Gt)
	}
	c.Tok.Text = c.Tok.Text[1:]
	c.Tok.Pos++
	return true
}

// Literal consumes a number, a character, or a run of strings.
func (c *Cursor) Literal() Expr {
	lit, t := &Literal{}, c.Next()
	err := lit.Decode(t)
	if t.Kind == String && c.Tok.Kind == String {
		text := []byte(lit.Text)
		for c.Tok.Kind == String && err == nil {
			lit.Text, err = Unquote(c.Next().Text)
			text = append(text, lit.Text...)
		}
		lit.ExprAt, lit.Text = c.From(t.Pos), string(text)
	}
	if err != nil {
		c.Diags.Errorf(t.Pos, "%v", err)
		return &BadExpr{ExprAt{At: t.Pos}}
	}
	return lit
}

// CloseBrace consumes the "}" that matches open, and returns its position. At the end of the
// file it reports the lack, unless an earlier error may be the cause.
func (c *Cursor) CloseBrace(open Token) diag.Pos {
	if c.Tok.Kind == EOF && !c.Diags.HasErrors() {
		c.Diags.Errorf(c.Tok.Pos, `expected "}", found end of file`).Notef(open.Pos, `this "{" is never closed`)
	}
	return c.Next().Pos
}

// ArraySuffix wraps elem in the brackets that follow, whose contents length reads.
func (c *Cursor) ArraySuffix(elem Expr, length func() Expr) Expr {
	if c.Tok.Kind != LBracket {
		return elem
	}
	c.Nest()
	array := &ArrayType{ExprAt: ExprAt{At: c.Next().Pos}}
	if c.Tok.Kind != RBracket {
		array.Len = length()
	}
	array.Last = c.Expect(RBracket).Pos
	array.Elem = c.ArraySuffix(elem, length)
	c.Unnest()
	return array
}
