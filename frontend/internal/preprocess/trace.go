package preprocess

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A Trace receives what the tokens no longer show, for an editor. Of a file that is read several
// times, it tells about the first. Its methods do nothing if it is nil.
type Trace struct {
	Skipped []Stretch // the branches that were not taken, as whole lines
	Macros  []Macro
	Links   []Link

	entered map[*diag.File]bool
}

// A Stretch is the text from one position up to another.
type Stretch struct{ From, To diag.Pos }

// A Macro is one #define.
type Macro struct {
	Name   string
	Pos    diag.Pos // 0 for one from the command line
	Params []string // nil unless it has parentheses
	Body   string
}

// A Link is a place that names another file.
type Link struct {
	Pos       diag.Pos
	File      *diag.File
	IsInclude bool // the file is a part of the one that names it, and no module of its own
}

// Link notes that the name at pos leads to file.
func (t *Trace) Link(pos diag.Pos, file *diag.File, isInclude bool) {
	if t != nil && file != nil {
		t.Links = append(t.Links, Link{pos, file, isInclude})
	}
}

// enter returns t if the file is new to it, and else nil.
func (t *Trace) enter(file *diag.File) *Trace {
	if t == nil || t.entered[file] {
		return nil
	}
	if t.entered == nil {
		t.entered = map[*diag.File]bool{}
	}
	t.entered[file] = true
	return t
}

// skip notes the text from an offset up to the line of the directive that ends the branch.
func (t *Trace) skip(file *diag.File, from int, directive syntax.Token) {
	if t == nil {
		return
	}
	to := len(file.Text)
	if directive.Kind != syntax.EOF {
		to = strings.LastIndexByte(file.Text[:file.Offset(directive.Pos)], '\n') + 1
	}
	if from < to {
		t.Skipped = append(t.Skipped, Stretch{file.Pos(from), file.Pos(to)})
	}
}

func (t *Trace) define(name string, m *macro) {
	if t == nil {
		return
	}
	defined := Macro{Name: name, Pos: m.at, Body: spell(m.body)}
	if m.function {
		defined.Params = slices.AppendSeq([]string{}, slices.Values(m.params))
	}
	t.Macros = append(t.Macros, defined)
}
