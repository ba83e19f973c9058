package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir/diag"
)

// A Scanner splits text into tokens. It reports nothing, as a macro or a condition may yet drop
// a faulty token: that one is Illegal, and Token.Fault says why.
type Scanner struct {
	Text   string
	Offset int      // of the next byte to read
	Base   diag.Pos // the position of Text[0]
	Lines  bool     // a line's end is a Newline token
	BWSL   bool     // comments nest, .. and ..= are tokens, and a number starts with a digit
}

// Tokens returns the rest of the text, ending in EOF.
func (s *Scanner) Tokens() []Token {
	tokens := make([]Token, 0, (len(s.Text)-s.Offset)/3+1)
	for {
		t := s.Next()
		tokens = append(tokens, t)
		if t.Kind == EOF {
			return tokens
		}
	}
}

// Next returns the next token.
func (s *Scanner) Next() Token {
	text := s.Text
	start := s.skipSpace(s.Offset)
	t := Token{Pos: s.Base + diag.Pos(start), Space: start != s.Offset}
	s.Offset = start
	if start == len(text) {
		return t
	}
	end := start + 1
	switch c := text[start]; {
	case isLetter(c):
		for end < len(text) && (isLetter(text[end]) || isDigit(text[end])) {
			end++
		}
		t.Kind = Word
		if next := s.at(end); next >= utf8.RuneSelf || next == '\\' || next == '"' {
			return s.unusualWord(t)
		}
	case c == '\n':
		t.Kind = Newline
	case isDigit(c), c == '.' && isDigit(s.at(end)) && !s.BWSL:
		t.Kind, end = Number, s.numberEnd(start)
	case c == '"' || c == '\'':
		t.Kind, end = s.quoted(start)
	case c >= utf8.RuneSelf:
		return s.unusualWord(t)
	default:
		t.Kind, end = s.operator(start)
	}
	t.Text, s.Offset = text[start:end], end
	return t
}

// These two count on a byte's wrapping around. c|0x20 is c in lower case.
func isLetter(c byte) bool { return c|0x20-'a' < 26 || c == '_' }
func isDigit(c byte) bool  { return c-'0' < 10 }

// at returns the byte at i, or 0 past the end.
func (s *Scanner) at(i int) byte {
	if i < len(s.Text) {
		return s.Text[i]
	}
	return 0
}

// skipSpace returns the offset past white space and comments.
func (s *Scanner) skipSpace(i int) int {
	text := s.Text
	for i < len(text) {
		switch c := text[i]; {
		case c == ' ':
			i++
		case c > '/' && c != '\\':
			return i
		case c == '\n' && !s.Lines, c == '\t', c == '\v', c == '\f':
			i++
		case c == '/' && s.at(i+1) == '/':
			i = s.lineEnd(i)
		case c == '/' && s.at(i+1) == '*':
			end := s.commentEnd(i)
			if end < 0 {
				return i
			}
			i = end
		case c == '\\' && s.spliceEnd(i) > i:
			i = s.spliceEnd(i)
		default:
			return i
		}
	}
	return i
}

// commentEnd returns the offset past the block comment at i, or -1 if it is never closed.
func (s *Scanner) commentEnd(i int) int {
	i += 2
	for depth := 1; depth > 0; depth-- {
		n := strings.Index(s.Text[i:], "*/")
		if n < 0 {
			return -1
		}
		if s.BWSL {
			depth += strings.Count(s.Text[i:i+n], "/*")
		}
		i += n + 2
	}
	return i
}

// spliceEnd returns the offset past the backslash at i and the line end that it hides, or i if
// it hides none. Blanks may lie between them, since nobody can see those.
func (s *Scanner) spliceEnd(i int) int {
	j := i + 1
	for s.at(j) == ' ' || s.at(j) == '\t' {
		j++
	}
	if s.at(j) == '\n' {
		return j + 1
	}
	return i
}

// lineEnd returns the offset of the first line end from i that no backslash hides.
func (s *Scanner) lineEnd(i int) int {
	for {
		n := strings.IndexByte(s.Text[i:], '\n')
		if n < 0 {
			return len(s.Text)
		}
		i += n
		if n == 0 || s.Text[i-1] != '\\' {
			return i
		}
		i++
	}
}

// RestOfLine consumes the text up to the line's end, and returns it without outer white space.
func (s *Scanner) RestOfLine() string {
	start := s.skipSpace(s.Offset)
	s.Offset = s.lineEnd(start)
	return strings.TrimSpace(strings.ReplaceAll(s.Text[start:s.Offset], "\\\n", ""))
}

// unusualWord scans a name that holds other letters than ASCII's or a hidden line end, or a raw string.
func (s *Scanner) unusualWord(t Token) Token {
	start := s.Offset
	if strings.HasPrefix(s.Text[start:], `R"`) {
		if end := s.rawStringEnd(start + 2); end > 0 {
			t.Kind, t.Text, s.Offset = String, s.Text[start:end], end
			return t
		}
	}
	var word []byte
	for s.Offset < len(s.Text) {
		r, size := utf8.DecodeRuneInString(s.Text[s.Offset:])
		hidesLineEnd := r == '\\' && s.at(s.Offset+1) == '\n'
		if after := s.at(s.Offset + 2); hidesLineEnd && (isLetter(after) || isDigit(after)) {
			s.Offset += 2
			continue
		}
		if r != '_' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			if word == nil {
				s.Offset += size
				t.Kind, t.Text = Illegal, string(r)
				return t
			}
			break
		}
		word = utf8.AppendRune(word, r)
		s.Offset += size
	}
	t.Kind, t.Text = Word, string(word)
	return t
}

// rawStringEnd returns the end of R"tag(...)tag", whose tag starts at i, or 0 if it has no "(".
// One that is never closed takes the rest of the text.
func (s *Scanner) rawStringEnd(i int) int {
	const longestTag = 16
	n := strings.IndexAny(s.Text[i:min(i+longestTag+1, len(s.Text))], "(\" \n")
	if n < 0 || s.Text[i+n] != '(' {
		return 0
	}
	closer := ")" + s.Text[i:i+n] + `"`
	if end := strings.Index(s.Text[i:], closer); end >= 0 {
		return i + end + len(closer)
	}
	return len(s.Text)
}

// numberEnd scans a number with whatever letters follow it. A swizzle, as in 1.xxx, is left out.
func (s *Scanner) numberEnd(i int) int {
	exponent, dotted := byte('e'), false
	hex := s.at(i) == '0' && s.at(i+1)|0x20 == 'x'
	if hex {
		exponent = 'p'
	}
	for ; ; i++ {
		switch c, next := s.at(i), s.at(i+1); {
		case c|0x20 == exponent && (next == '+' || next == '-'):
			i++
		case isDigit(c) || isLetter(c):
		case c == '.' && !dotted:
			startsSwizzle, startsRange := next == 'x' || next == 'r', next == '.' && s.BWSL
			if startsSwizzle || startsRange {
				return i
			}
			dotted = true
		case c == '#' && strings.HasPrefix(s.Text[i:], "#INF"):
		default:
			return i
		}
	}
}

func (s *Scanner) quoted(start int) (Kind, int) {
	quote := s.Text[start]
	for i := start + 1; i < len(s.Text) && s.Text[i] != '\n'; i++ {
		switch c := s.Text[i]; {
		case c == '\\':
			i++
		case c == quote && c == '"':
			return String, i + 1
		case c == quote:
			return Char, i + 1
		}
	}
	return Illegal, s.lineEnd(start)
}

// operators gives the token of a character alone, before "=", doubled, and doubled before "=".
var operators = [utf8.RuneSelf]struct{ alone, equals, twice, twiceEquals Kind }{
	'+': {Add, AddAssign, Inc, 0}, '-': {Sub, SubAssign, Dec, 0}, '*': {Mul, MulAssign, 0, 0},
	'/': {Div, DivAssign, 0, 0}, '%': {Rem, RemAssign, 0, 0}, '^': {Xor, XorAssign, 0, 0},
	'&': {And, AndAssign, LogicalAnd, 0}, '|': {Or, OrAssign, LogicalOr, 0},
	'<': {Lt, Le, Shl, ShlAssign}, '>': {Gt, Ge, Shr, ShrAssign}, '=': {Assign, Eq, 0, 0}, '!': {Not, Ne, 0, 0},
	':': {Colon, 0, Scope, 0}, '#': {Hash, 0, HashHash, 0},
	'(': {alone: LParen}, ')': {alone: RParen}, '[': {alone: LBracket}, ']': {alone: RBracket},
	'{': {alone: LBrace}, '}': {alone: RBrace}, ',': {alone: Comma}, ';': {alone: Semicolon}, '.': {alone: Dot},
	'~': {alone: Tilde}, '?': {alone: Question}, '@': {alone: At}, '$': {alone: Dollar},
}

func (s *Scanner) operator(i int) (Kind, int) {
	c, next := s.Text[i], s.at(i+1)
	twoDots := c == '.' && next == '.'
	switch op := operators[c]; {
	case op.alone == 0:
		return Illegal, i + 1
	case next == '=' && op.equals != 0:
		return op.equals, i + 2
	case next == c && op.twiceEquals != 0 && s.at(i+2) == '=':
		return op.twiceEquals, i + 3
	case next == c && op.twice != 0:
		return op.twice, i + 2
	case next == '>' && c == '-':
		return Arrow, i + 2
	case next == '>' && c == '=':
		return FatArrow, i + 2
	case next == '*' && c == '/':
		return Illegal, len(s.Text) // a comment that is closed never gets here
	case twoDots && s.at(i+2) == '.':
		return Ellipsis, i + 3
	case twoDots && s.BWSL && s.at(i+2) == '=':
		return RangeInclusive, i + 3
	case twoDots && s.BWSL:
		return Range, i + 2
	default:
		return op.alone, i + 1
	}
}

// Fault returns the message for an Illegal token.
func (t Token) Fault() string {
	switch r, _ := utf8.DecodeRuneInString(t.Text); r {
	case '/':
		return "this comment is never closed"
	case '"', '\'':
		return "missing closing " + string(r)
	default:
		return diag.Stray(r)
	}
}

// String describes the token for a message.
func (t Token) String() string {
	const longest = 40
	if t.Kind.Is(EOF, Newline, String) || len(t.Text) > longest {
		return t.Kind.String()
	}
	return `"` + t.Text + `"`
}
