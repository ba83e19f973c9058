package lsp

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A program is what the compiler has made of one root.
type program struct {
	root
	analysis    *frontend.Analysis // nil for IR text
	diagnostics diag.Diagnostics
	problem     error      // with slir.json or compile_commands.json
	module      *ir.Module // nil after an error, or a shortcut
	isChecked   bool       // no missing file or lost declaration has stopped the checker

	texts  map[string]*text // by path
	files  map[*diag.File]*text
	stamps map[string]stamp // of what was read from the disk
	links  []link

	indexOnce sync.Once
	index     *index
}

// A link is an #include or an import that has found its file.
type link struct {
	from      place
	to        string
	isInclude bool
}

// compile runs the front end on a root. Unless editing takes a shortcut, it also runs the passes that find mistakes.
func (s *snapshot) compile(ctx context.Context, r root, editing frontend.Editing, record frontend.Record) (
	*program, error,
) {
	p := &program{root: r, texts: map[string]*text{}, stamps: map[string]stamp{}}
	opts, source, problem := s.optionsOf(r, func(path string) {
		if s.buffers[path] == nil {
			p.stamps[path] = stampOf(path)
		}
	})
	p.problem, opts.Record = problem, record
	if source.IsIR() {
		p.texts[r.path] = s.text(r.path)
		return p, p.checkIR(&opts, source)
	}
	draft, err := slir.CheckDraft(ctx, opts, source, editing)
	if err == nil && editing.Needs == nil && !editing.Persist {
		p.module, err = draft.Finish()
	}
	if err != nil {
		return nil, err
	}
	p.diagnostics, p.isChecked = draft.Diagnostics(), draft.IsChecked()
	p.adopt(s, draft.Analysis)
	return p, nil
}

func (p *program) checkIR(opts *slir.Options, source slir.Source) (err error) {
	opts.Lowered = func(m *ir.Module) { p.module = m }
	p.isChecked = true
	p.diagnostics, err = slir.Check(opts, source)
	if found, ok := errors.AsType[diag.Diagnostics](err); ok {
		p.diagnostics, err = found, nil
	}
	return err
}

// adopt takes the texts and the links of an analysis.
func (p *program) adopt(s *snapshot, a *frontend.Analysis) {
	p.analysis, p.files, p.links = a, map[*diag.File]*text{}, nil
	p.texts[p.path] = s.text(p.path) // even if the compiler could not read it
	for _, f := range a.Files().Files() {
		if strings.HasPrefix(f.Name, "<") {
			continue // the built-in library
		}
		path := filepath.FromSlash(f.Name)
		t := s.text(path)
		if t.content != f.Text {
			t = newText(path, f.Text, t.lang)
		}
		p.texts[path], p.files[f] = t, t
	}
	for _, l := range a.Trace().Links {
		p.links = append(p.links, link{p.place(l.Pos), filepath.FromSlash(l.File.Name), l.IsInclude})
	}
}

// place returns where a position is. It is zero in the built-in library.
func (p *program) place(pos diag.Pos) place {
	f := p.analysis.Files().File(pos)
	if p.files[f] == nil {
		return place{}
	}
	return place{p.files[f].path, f.Offset(pos)}
}

func (p *program) errors() []*diag.Diagnostic {
	return slices.DeleteFunc(slices.Clone(p.diagnostics), func(d *diag.Diagnostic) bool {
		return d.Severity != diag.Error
	})
}

// isCurrent reports whether the disk is as it was. Not every editor tells when it changes.
func (p *program) isCurrent() bool {
	for path, then := range p.stamps {
		if stampOf(path) != then {
			return false
		}
	}
	return true
}

// A programSlot lets the requests on one snapshot share the work on a root.
type programSlot struct {
	turn    gate
	program *program
}

// whole returns the program of a root with all of it checked and recorded, as far as can be.
func (s *snapshot) whole(ctx context.Context, r root) (p *program, err error) {
	entry, _ := s.programs.LoadOrStore(r, &programSlot{turn: make(gate, 1)})
	slot := entry.(*programSlot)
	err = slot.turn.pass(ctx, func() (err error) {
		if slot.program == nil || !slot.program.isCurrent() {
			slot.program, err = s.compileWhole(ctx, r)
		}
		p = slot.program
		return err
	})
	return p, err
}

func (s *snapshot) compileWhole(ctx context.Context, r root) (*program, error) {
	const record = frontend.RecordNames | frontend.RecordTypes
	p, err := s.compile(ctx, r, frontend.Editing{}, record)
	if err != nil || p.isChecked {
		return p, err
	}
	// The diagnostics are those of the compiler, which stops early. The names come from going on.
	further, err := s.compile(ctx, r, frontend.Editing{Persist: true}, record)
	if err != nil {
		return nil, err
	}
	p.adopt(s, further.analysis)
	return p, nil
}

// programOf returns the whole program through which a file is seen.
func (s *snapshot) programOf(ctx context.Context, path string) (*program, error) {
	p, err := s.whole(ctx, s.rootOf(ctx, path))
	if err == nil && p.texts[path] == nil { // an edit of a macro has turned its #include off
		s.forgetRoots()
		return s.whole(ctx, root{path, path})
	}
	return p, err
}

// A cursor is a place in a file of a program.
type cursor struct {
	*program
	text   *text
	offset int
}

func (s *snapshot) cursorAt(ctx context.Context, at protocol.TextDocumentPositionParams) (cursor, error) {
	path := pathOf(at.TextDocument.URI)
	p, err := s.programOf(ctx, path)
	if err != nil {
		return cursor{}, err
	}
	return cursor{p, p.texts[path], p.texts[path].offset(at.Position)}, nil
}

func (s *snapshot) cursorIn(ctx context.Context, document protocol.TextDocumentIdentifier) (cursor, error) {
	return s.cursorAt(ctx, protocol.TextDocumentPositionParams{TextDocument: document})
}
