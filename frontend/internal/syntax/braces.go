package syntax

import "slices"

// BalanceBraces reports the braces that the tokens lack, and inserts them. Without that, one
// missing "}" would put every later function inside the one that lacks it.
//
// Only the indentation can tell where a brace belongs. If it does not, the tokens stay as they
// are for the parser to report, and Partial is set. Tokens whose braces add up are never changed.
func (c *Cursor) BalanceBraces() {
	unclosed := 0
	for i := range c.Tokens {
		switch c.Tokens[i].Kind {
		case LBrace:
			unclosed++
		case RBrace:
			unclosed--
		}
	}
	if unclosed == 0 {
		return
	}
	const mostMissing = 16 // more are no slip of the hand
	b := balancer{Cursor: c, unclosed: unclosed}
	if max(unclosed, -unclosed) > mostMissing || !b.findMissing() {
		c.Partial = true
		return
	}
	b.report()
	b.insert()
}

type balancer struct {
	*Cursor
	unclosed int // how many more "{" than "}" are still to be explained; negative for fewer
	open     []openBlock
	missing  []missingBrace
	line     int // the index of the first token of the current line
}

type openBlock struct {
	brace  int // the index of its "{"
	line   int // that of the first token on the line of the brace
	indent int // of the line on which its statement or declaration starts
	// flush is set if its contents are not indented, as is usual in a namespace.
	// Then indentation says nothing about where it ends.
	flush bool
	// hanging is set if its contents start on the line of the brace.
	hanging bool
}

// A missingBrace is made of indices of tokens.
type missingBrace struct {
	partner int // the brace that lacks it
	before  int // the token before which it goes
	// line starts the line that the brace belongs in, if the place within that is a guess.
	// A Reported token goes there, so that the parser abandons the line. Else it is -1.
	line int
}

// findMissing lists the missing braces, and reports whether they explain the whole imbalance.
func (b *balancer) findMissing() bool {
	indent := 0 // of the current statement or declaration
	for i, t := range b.Tokens {
		if own, startsLine := b.indentation(i); startsLine {
			b.closeBlocksLeft(i, own)
			if own < indent || b.startsConstruct(i) {
				indent = own
			}
			b.line = i
		}
		switch t.Kind {
		case LBrace:
			inner, onNextLine := b.indentation(i + 1)
			next := b.Tokens[i+1]
			block := openBlock{brace: i, line: b.line, indent: indent, hanging: !onNextLine}
			if onNextLine && inner <= indent {
				block.flush = !isLabel(next) && next.Kind != EOF
			}
			b.open = append(b.open, block)
		case RBrace:
			if !b.close(i) {
				return false
			}
		}
	}
	// The file has been cut short, unless a block has no indentation to say so.
	if slices.ContainsFunc(b.open, func(block openBlock) bool { return block.flush }) {
		return false
	}
	return b.unclosed == len(b.open)
}

func (b *balancer) startsConstruct(i int) bool { return i == 0 || endsConstruct(b.Tokens[i-1]) }

func endsConstruct(t Token) bool { return t.Kind == Semicolon || isBrace(t) }
func isBrace(t Token) bool       { return t.Kind == LBrace || t.Kind == RBrace }
func isLabel(t Token) bool       { return t.Text == "case" || t.Text == "default" }

// closeBlocksLeft ends the blocks that the token at index i, which starts a line, is not indented into.
func (b *balancer) closeBlocksLeft(i, indent int) {
	t := b.Tokens[i]
	for b.unclosed > 0 && len(b.open) > 0 && t.Kind != EOF {
		block := b.open[len(b.open)-1]
		mayAlign := t.Kind == RBrace || isLabel(t)
		inside := indent > block.indent || indent == block.indent && mayAlign
		otherFile := b.Diags.Files.File(t.Pos) != b.Diags.Files.File(b.Tokens[block.brace].Pos)
		if inside || block.flush || otherFile {
			return
		}
		m := missingBrace{partner: block.brace, before: i, line: -1}
		// In "int a[] = { 1, 2;" and in "get { return x; set { }", the line's end is the wrong place.
		isList := b.At(max(block.brace-1, 0)).Kind == Assign
		if block.line == b.line && (isList || slices.ContainsFunc(b.Tokens[block.brace+1:i], isBrace)) {
			m.line = block.line
		}
		b.missing = append(b.missing, m)
		b.open = b.open[:len(b.open)-1]
		b.unclosed--
	}
}

// close matches the "}" at index i, and reports whether it can.
func (b *balancer) close(i int) bool {
	innermost := openBlock{line: -1, indent: -1} // the file
	if len(b.open) > 0 {
		innermost = b.open[len(b.open)-1]
	}
	indent, _ := b.indentation(b.line)
	hasNoPartner := b.unclosed < 0 && innermost.line != b.line && indent > innermost.indent
	if i > b.line && innermost.hanging {
		hasNoPartner = false // it may well end a list that takes several lines
	}
	switch {
	case !hasNoPartner && len(b.open) == 0:
		return false
	case !hasNoPartner:
		b.open = b.open[:len(b.open)-1]
		return true
	}
	m := missingBrace{partner: i, before: b.firstIndented(b.line, indent), line: -1}
	if i > b.line {
		m.line, m.before = b.line, b.line+slices.IndexFunc(b.Tokens[b.line:], endsConstruct)
	}
	b.missing = append(b.missing, m)
	b.unclosed++
	return m.line >= 0 || m.before < i
}

// firstIndented returns the first token of the lines before end that are indented by more than
// indent, leaving out those that continue a list of parameters. It returns end if there are none.
func (b *balancer) firstIndented(end, indent int) int {
	first := end
	for i := end - 1; i > 0; i-- {
		own, startsLine := b.indentation(i)
		if !startsLine {
			continue
		}
		if own <= indent && !isLabel(b.Tokens[i]) {
			break
		}
		if before := b.Tokens[i-1].Kind; before != Comma && before != LParen {
			first = i
		}
	}
	return first
}

func (b *balancer) report() {
	for _, m := range b.missing {
		partner, next := b.Tokens[m.partner], b.Tokens[m.before]
		switch {
		case m.line >= 0 && partner.Kind == LBrace:
			b.Diags.Errorf(partner.Pos, `this line lacks a "}"`)
		case m.line >= 0:
			b.Diags.Errorf(partner.Pos, `this line lacks a "{"`)
		case partner.Kind == LBrace:
			b.Diags.Errorf(next.Pos, `expected "}", found %s`, next).Notef(partner.Pos, `this "{" is never closed`)
		default:
			b.Diags.Errorf(next.Pos, `expected "{", found %s`, next).Notef(partner.Pos, `this "}" closes nothing`)
		}
	}
}

// insert puts the missing braces among the tokens.
func (b *balancer) insert() {
	added := map[int][]Token{} // by the index of the token after them
	for _, m := range b.missing {
		if m.line >= 0 {
			added[m.line] = append(added[m.line], Token{Kind: Reported, Pos: b.Tokens[m.line].Pos})
		}
		brace := LBrace
		if b.Tokens[m.partner].Kind == LBrace {
			brace = RBrace
		}
		added[m.before] = append(added[m.before], Token{Kind: brace, Text: brace.String(), Pos: b.Tokens[m.before].Pos})
	}
	tokens := make([]Token, 0, len(b.Tokens)+2*len(b.missing))
	for i, t := range b.Tokens {
		tokens = append(append(tokens, added[i]...), t)
	}
	b.Tokens = tokens
}

// indentation returns the width of the white space before the token at index i, and whether
// only that comes before it on its line.
func (c *Cursor) indentation(i int) (width int, startsLine bool) {
	const tabWidth, widest = 4, 256
	pos := c.Tokens[i].Pos
	file := c.Diags.Files.File(pos)
	if file == nil || i > 0 && c.Tokens[i-1].Pos == pos { // the tokens of a macro share its place
		return 0, false
	}
	for offset := file.Offset(pos); offset > 0 && file.Text[offset-1] != '\n'; offset-- {
		switch before := file.Text[offset-1]; {
		case before == ' ' && width < widest:
			width++
		case before == '\t' && width < widest:
			width += tabWidth
		default:
			return 0, false
		}
	}
	return width, true
}
