package syntax

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir/diag"
)

// Decode sets l to the value of a Number, Char or String token.
func (l *Literal) Decode(t Token) error {
	l.At = t.Pos
	if t.Kind == Number {
		return l.decodeNumber(t.Text)
	}
	if code, ok := strings.CutPrefix(t.Text, `'\U`); ok {
		// Any 32 bits will do here, where a string needs a valid character.
		if n, err := strconv.ParseUint(code[:len(code)-1], 16, 32); err == nil {
			l.Int = n
			return nil
		}
	}
	text, err := Unquote(t.Text)
	if t.Kind == String || err != nil {
		l.Kind, l.Text = StringLit, text
		return err
	}
	r, size := utf8.DecodeRuneInString(text)
	if len(text) == 1 {
		r = rune(text[0])
	}
	if size == 0 || size != len(text) {
		return errors.New("a character literal holds exactly one character")
	}
	l.Int = uint64(r)
	return nil
}

func (l *Literal) decodeNumber(text string) error {
	if len(text) == 1 {
		l.Int, l.Decimal = uint64(text[0]-'0'), true
		return nil
	}
	number := strings.ReplaceAll(strings.ToLower(text), "_", "")
	if _, suffix, ok := strings.Cut(number, "#inf"); ok {
		l.Kind, l.Float, l.Suffix = FloatLit, math.Inf(1), suffix
		return l.checkSuffix(text)
	}
	// Any of the marks makes it a float, and the letters are those that a suffix may have.
	base, digits, marks, letters := 10, number, ".e", "ulzfh"
	switch {
	case strings.HasPrefix(number, "0x"):
		base, digits, marks = 16, number[2:], ".p"
		if !strings.Contains(number, "p") {
			letters = "ulz"
		}
	case strings.HasPrefix(number, "0b"):
		base, digits = 2, number[2:]
	}
	body := strings.TrimRight(digits, letters)
	l.Suffix = digits[len(body):]
	var err error
	if strings.ContainsAny(body, marks) || base == 10 && strings.ContainsAny(l.Suffix, "fh") {
		l.Kind = FloatLit
		size := 64
		if l.Suffix == "f" {
			size = 32 // going through a double would round twice
		}
		// A value that is too large becomes infinity, as it would on conversion.
		l.Float, err = strconv.ParseFloat(number[:len(number)-len(l.Suffix)], size)
		if errors.Is(err, strconv.ErrRange) {
			err = nil
		}
	} else {
		if base == 10 && len(body) > 1 && body[0] == '0' {
			base = 8
		}
		l.Decimal = base == 10
		l.Int, err = strconv.ParseUint(body, base, 64)
	}
	switch {
	case errors.Is(err, strconv.ErrRange):
		return errors.New("this integer does not fit in 64 bits")
	case err != nil && base == 8 && strings.ContainsAny(body, "89"):
		return fmt.Errorf("invalid number %.40s: a leading 0 makes it octal", text)
	case err != nil:
		return fmt.Errorf("invalid number %.40s", text)
	}
	return l.checkSuffix(text)
}

func (l *Literal) checkSuffix(text string) error {
	switch l.Suffix {
	case "", "l":
		return nil
	case "u", "ul", "lu", "ll", "ull", "llu", "z", "uz", "zu":
		if l.Kind == IntLit {
			return nil
		}
	case "f", "h", "hf", "fh", "lf", "fl":
		if l.Kind == FloatLit {
			return nil
		}
	}
	return fmt.Errorf("invalid suffix on the number %.40s", text)
}

// Unquote returns the text that a String or Char token stands for.
func Unquote(quoted string) (string, error) {
	if strings.ContainsRune(quoted, utf8.RuneError) {
		return "", errors.New(diag.Stray(utf8.RuneError))
	}
	if quoted[0] == 'R' {
		tag, rest, _ := strings.Cut(quoted[2:], "(")
		text, closed := strings.CutSuffix(rest, ")"+tag+`"`)
		if !closed {
			return "", errors.New("this raw string is never closed")
		}
		return text, nil
	}
	var out strings.Builder
	for rest := quoted[1 : len(quoted)-1]; ; {
		plain, escape, found := strings.Cut(rest, `\`)
		out.WriteString(plain)
		if !found {
			return out.String(), nil
		}
		var err error
		rest, err = unescape(&out, escape)
		if err != nil {
			return "", err
		}
	}
}

// unescape writes the character whose escape, less the backslash, starts s. It returns the rest.
func unescape(out *strings.Builder, s string) (string, error) {
	const letters, meanings = `abfnrtve\'"?`, "\a\b\f\n\r\t\v\x1b\\'\"?"
	if i := strings.IndexByte(letters, s[0]); i >= 0 {
		out.WriteByte(meanings[i])
		return s[1:], nil
	}
	// A numeric escape takes at most so many digits, from this set.
	base, digits, most, set := 16, s[1:], len(s), "0123456789abcdefABCDEF"
	switch c := s[0]; {
	case c == '\n':
		return s[1:], nil
	case '0' <= c && c <= '7':
		base, digits, most, set = 8, s, 3, set[:8]
	case c == 'u':
		most = 4
	case c == 'U':
		most = 8
	case c != 'x':
		return s, nil // as in C, the backslash is dropped
	}
	n := min(len(digits)-len(strings.TrimLeft(digits, set)), most)
	code, err := strconv.ParseUint(digits[:n], base, 21)
	switch {
	case err != nil:
		return "", fmt.Errorf(`invalid escape \%c`, s[0])
	case code < 256 && s[0]|0x20 != 'u':
		out.WriteByte(byte(code))
	default:
		out.WriteRune(rune(code))
	}
	return digits[n:], nil
}
