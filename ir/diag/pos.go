// Package diag holds source positions, diagnostics and their rendering.
//
// A FileSet numbers the bytes of all the files of a compilation, so that a Pos is one integer.
// A List collects what is reported. A report at a position underlines the token there:
//
//	diags.Errorf(x.Pos(), "unknown name")
//
//	 3 | return colour * 2;
//	   |        ^~~~~~
//
// Underline extends that to a Span, such as the whole of an expression:
//
//	diags.Errorf(x.Pos(), "cannot multiply these").Underline(syntax.Span(x))
//
//	 3 | return colour * lights[0];
//	   |        ~~~~~~~^~~~~~~~~~~
package diag

import (
	"fmt"
	"sort"
	"strings"
	"sync"
	"unicode/utf8"
)

// Pos is a compact position, which its FileSet expands. The zero Pos is no position.
type Pos uint32

// Position is an expanded Pos. Lines and columns start at 1, and a column is a character.
type Position struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
	Col  int    `json:"column,omitempty"`
}

// IsValid reports whether p names a place in a file.
func (p Position) IsValid() bool { return p.Line > 0 }

// String returns FILE:LINE:COL, or the file alone when the line is unknown.
func (p Position) String() string {
	if !p.IsValid() {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// A File is one text of a FileSet.
type File struct {
	Name string
	Text string // UTF-8; a line ends in "\n"

	base    Pos
	lines   []int32  // line starts; built on first use, which a clean compile never reaches
	renames []rename // in order of offset
	fixed   Position // set in the stand-in that AddPosition makes

	macroCalls []Span // see AddMacroCall
}

// A rename is a #line directive: the line that starts at offset is known as name:line.
type rename struct {
	offset int
	name   string
	line   int
}

// Pos returns the position of the byte at offset.
func (f *File) Pos(offset int) Pos { return f.base + Pos(offset) }

// Offset is the inverse of Pos.
func (f *File) Offset(p Pos) int { return int(p - f.base) }

// SetLine makes the line that starts at offset known as name:line, and numbers later lines
// from there. Calls must come in order of offset.
func (f *File) SetLine(offset int, name string, line int) {
	f.renames = append(f.renames, rename{offset, name, line})
}

// IsRenumbered reports whether a SetLine has given the line of p another name or number.
func (f *File) IsRenumbered(p Pos) bool {
	return len(f.renames) > 0 && f.renames[0].offset <= f.Offset(p)
}

// lineAt returns the index of the line that holds offset.
func (f *File) lineAt(offset int) int {
	if f.lines == nil {
		f.lines = []int32{0}
		for i := range len(f.Text) {
			if f.Text[i] == '\n' {
				f.lines = append(f.lines, int32(i+1))
			}
		}
	}
	return sort.Search(len(f.lines), func(i int) bool { return int(f.lines[i]) > offset }) - 1
}

// A FileSet gives the files of one compilation disjoint ranges of positions.
// The zero value is empty and ready. It is safe for concurrent use.
type FileSet struct {
	mu    sync.Mutex
	files []*File
	used  Pos
}

// AddFile adds a text to the set.
func (s *FileSet) AddFile(name, text string) *File {
	return s.add(&File{Name: name, Text: text})
}

// AddPosition returns a Pos for a place in a file whose text is not at hand, as in IR text.
func (s *FileSet) AddPosition(p Position) Pos {
	return s.add(&File{Name: p.File, fixed: p}).base
}

func (s *FileSet) add(f *File) *File {
	s.mu.Lock()
	defer s.mu.Unlock()
	f.base = s.used + 1
	s.used += Pos(len(f.Text)) + 1 // the end of the file has a position too
	s.files = append(s.files, f)
	return f
}

// Files returns the texts of the set, in the order they were added.
func (s *FileSet) Files() []*File {
	s.mu.Lock()
	defer s.mu.Unlock()
	var files []*File
	for _, f := range s.files {
		if !f.fixed.IsValid() {
			files = append(files, f)
		}
	}
	return files
}

// File returns the file that holds p, or nil.
func (s *FileSet) File(p Pos) *File {
	s.mu.Lock()
	defer s.mu.Unlock()
	if p == 0 || p > s.used {
		return nil
	}
	return s.files[sort.Search(len(s.files), func(i int) bool { return s.files[i].base > p })-1]
}

// Position expands p.
func (s *FileSet) Position(p Pos) Position {
	at, _ := s.locate(p)
	return at
}

// locate expands p, and returns the text of its line too.
func (s *FileSet) locate(p Pos) (Position, string) {
	f := s.File(p)
	if f == nil {
		return Position{}, ""
	}
	if f.fixed.IsValid() {
		return f.fixed, ""
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	offset := f.Offset(p)
	line := f.lineAt(offset)
	start := int(f.lines[line])
	at := Position{f.Name, line + 1, utf8.RuneCountInString(f.Text[start:offset]) + 1}
	if i := sort.Search(len(f.renames), func(i int) bool { return f.renames[i].offset > offset }); i > 0 {
		r := f.renames[i-1]
		at.File, at.Line = r.name, r.line+line-f.lineAt(r.offset)
	}
	text, _, _ := strings.Cut(f.Text[start:], "\n")
	return at, text
}
