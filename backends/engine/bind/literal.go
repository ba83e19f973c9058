package bind

import (
	"bytes"
	"encoding/json"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir/diag"
)

// A Literal is a value in JSON, or in the looser form that people type: names need no quotes,
// the outermost list no brackets, and comments and trailing commas are allowed.
type Literal struct {
	Kind  LiteralKind
	Text  string     // of a word or a string
	Items []*Literal // of a list or an object
	Key   *Literal   // of an item in an object

	files *diag.FileSet
	pos   diag.Pos
}

// LiteralKind is the form of a Literal.
type LiteralKind uint8

// The kinds of literal.
const (
	Word LiteralKind = iota // a number, true, false or a bare name
	String
	List
	Object
)

// maxNesting bounds the brackets around a value.
const maxNesting = 256

// Errorf returns an error that points at the literal.
func (l *Literal) Errorf(format string, args ...any) error {
	diags := diag.List{Files: l.files}
	diags.Errorf(l.pos, format, args...)
	return diags.Err()
}

// ParseLiteral reads the whole of a text. The name is for messages.
func ParseLiteral(name string, text []byte) (*Literal, error) {
	const perItem = 2 * int64(unsafe.Sizeof(Literal{})) // with the lists that hold it
	items := bytes.Count(text, []byte(",")) + bytes.Count(text, []byte(":")) + bytes.Count(text, []byte("["))
	if err := engine.CheckRoom("the values in "+name, int64(items)*perItem+int64(len(text))); err != nil {
		return nil, err
	}
	files := &diag.FileSet{}
	file, err := files.AddEncoded(name, text)
	if err != nil {
		return nil, err
	}
	s := &scanner{files: files, file: file}
	whole := s.here(List)
	if err := s.items(whole, 0, 0); err != nil {
		return nil, err
	}
	switch len(whole.Items) {
	case 0:
		return nil, whole.Errorf("expected a value")
	case 1:
		return whole.Items[0], nil
	}
	return whole, nil
}

type scanner struct {
	files *diag.FileSet
	file  *diag.File
	at    int
}

func (s *scanner) here(kind LiteralKind) *Literal {
	return &Literal{Kind: kind, files: s.files, pos: s.file.Pos(s.at)}
}

// peek skips spaces and comments, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for text := s.file.Text; s.at < len(text); s.at++ {
		if rest := text[s.at:]; strings.HasPrefix(rest, "//") {
			line, _, _ := strings.Cut(rest, "\n")
			s.at += len(line) - 1
		} else if c := rest[0]; c != ' ' && c != '\t' && c != '\n' {
			return max(c, 1)
		}
	}
	return 0
}

func (s *scanner) expected(what string) error {
	if s.peek() == 0 {
		return s.here(Word).Errorf("expected %s, but the text ends", what)
	}
	r, _ := utf8.DecodeRuneInString(s.file.Text[s.at:])
	if r < ' ' || r > '~' {
		return s.here(Word).Errorf("%s", diag.Stray(r))
	}
	return s.here(Word).Errorf("expected %s, not %q", what, r)
}

// items reads the contents of a list or an object, and the byte that ends it.
func (s *scanner) items(into *Literal, end byte, depth int) error {
	for s.peek() != end {
		item, err := s.value(depth)
		if err == nil && into.Kind == Object {
			item, err = s.member(item, depth)
		}
		if err != nil {
			return err
		}
		into.Items = append(into.Items, item)
		if next := s.peek(); next == ',' {
			s.at++
		} else if next != end && end == 0 {
			return s.expected("a comma")
		} else if next != end {
			return s.expected("a comma or " + string(end))
		}
	}
	s.at++
	return nil
}

func (s *scanner) member(key *Literal, depth int) (*Literal, error) {
	if key.Kind > String {
		return nil, key.Errorf("expected a name")
	}
	if s.peek() != ':' {
		return nil, s.expected("a colon")
	}
	s.at++
	item, err := s.value(depth)
	if err == nil {
		item.Key = key
	}
	return item, err
}

func (s *scanner) value(depth int) (*Literal, error) {
	first, l := s.peek(), s.here(Word)
	switch first {
	case '[', '{':
		if depth == maxNesting {
			return nil, l.Errorf("brackets are nested more than %d deep", maxNesting)
		}
		s.at++
		l.Kind = List
		if first == '{' {
			l.Kind = Object
		}
		return l, s.items(l, first-'['+']', depth+1)
	case '"':
		decoder := json.NewDecoder(strings.NewReader(s.file.Text[s.at:]))
		if err := decoder.Decode(&l.Text); err != nil {
			return nil, l.Errorf(`this string is not closed, or has a wrong escape; write a backslash as \\`)
		}
		l.Kind = String
		s.at += int(decoder.InputOffset())
		return l, nil
	}
	rest := s.file.Text[s.at:]
	l.Text = rest[:len(rest)-len(strings.TrimLeftFunc(rest, isWordChar))]
	if strings.HasPrefix(rest, addressSigil) {
		l.Text = rest[:addressLen(rest)]
	}
	if l.Text == "" {
		return nil, s.expected("a value")
	}
	s.at += len(l.Text)
	return l, nil
}

func isWordChar(r rune) bool {
	isDigit := '0' <= r && r <= '9'
	isLetter := 'a' <= r|0x20 && r|0x20 <= 'z' // that bit makes a capital small
	return isDigit || isLetter || strings.ContainsRune("_.+-$", r)
}
