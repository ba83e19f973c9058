package lsp

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

func (s *snapshot) prepareRename(ctx context.Context, params *protocol.TextDocumentPositionParams) (
	*protocol.Range, error,
) {
	c, err := s.cursorAt(ctx, *params)
	if err != nil || c.mention() == nil {
		return nil, err
	}
	return new(c.text.rangeOf(c.mention().span)), c.checkRenamable()
}

func (c cursor) checkRenamable() error {
	switch m := c.mention(); {
	case m == nil:
		return errors.New("there is no name here to rename")
	case m.IsBuiltin && m.Kind == macroKind:
		return fmt.Errorf("%s is defined by the compiler or its flags", m.Name)
	case m.IsBuiltin:
		return fmt.Errorf("%s is built in", m.Name)
	}
	return nil
}

func (s *snapshot) rename(ctx context.Context, params *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	c, err := s.cursorAt(ctx, params.TextDocumentPositionParams)
	if err != nil {
		return nil, err
	}
	if err := c.checkRenamable(); err != nil {
		return nil, err
	}
	r := renaming{from: c.mention().Name}
	r.to, err = c.text.newName(r.from, params.NewName)
	if err == nil {
		r.usage, err = s.usageOf(ctx, c)
	}
	if err == nil {
		err = r.verify(ctx, s)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot rename %s: %w", r.from, err)
	}
	changes := map[string][]protocol.TextEdit{}
	for _, o := range r.occurrences {
		uri := s.uri(o.text.path)
		changes[uri] = append(changes[uri], protocol.TextEdit{Range: o.text.rangeOf(o.span), NewText: r.to})
	}
	return &protocol.WorkspaceEdit{Changes: changes}, nil
}

// newName checks the name that the user has asked for. In IR text, the sigil may be left out.
func (t *text) newName(old, wanted string) (string, error) {
	if t.lang == frontend.IR {
		name := old[:1] + strings.TrimPrefix(wanted, old[:1])
		if len(name) > 1 && slices.Equal(irNames(name), []span{{0, len(name)}}) {
			return name, nil
		}
	} else if word := (&syntax.Scanner{Text: wanted}).Next(); word.Kind == syntax.Word && word.Text == wanted {
		if slices.ContainsFunc(vocabulary(t.lang), func(s *frontend.Symbol) bool { return s.Name == wanted }) {
			return "", fmt.Errorf("%s is a word of the language", wanted)
		}
		return wanted, nil
	}
	return "", fmt.Errorf("%q is no name", wanted)
}

// A renaming is a change of one name wherever it occurs.
type renaming struct {
	usage
	from, to string
}

// verify compiles the result, and refuses it unless every program means what it did.
func (r *renaming) verify(ctx context.Context, s *snapshot) error {
	if len(r.doubtful) > 0 {
		o := r.doubtful[0]
		return fmt.Errorf("the compiler does not see the %s at %s, which may be another", r.from, o.text.where(o.start))
	}
	if !slices.ContainsFunc(r.occurrences, func(o occurrence) bool { return o.defines }) {
		return errors.New("a macro declares it")
	}
	after := s.with(r.buffers(s)...)
	for _, old := range r.programs {
		if !slices.ContainsFunc(r.occurrences, func(o occurrence) bool { return old.texts[o.text.path] != nil }) {
			continue
		}
		renamed, err := after.whole(ctx, old.root)
		if err == nil {
			err = r.compare(old, renamed)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *text) where(offset int) string {
	return fmt.Sprintf("%s:%d", filepath.Base(t.path), t.lineIndex(offset)+1)
}

// buffers returns the files that change, as they would be.
func (r *renaming) buffers(s *snapshot) (changed []*buffer) {
	var content strings.Builder
	copied := 0
	for i, o := range r.occurrences {
		content.WriteString(o.text.content[copied:o.start] + r.to)
		copied = o.end
		if i+1 == len(r.occurrences) || r.occurrences[i+1].text.path != o.text.path {
			content.WriteString(o.text.content[copied:])
			changed = append(changed, newBuffer(s.uri(o.text.path), 0, content.String(), o.text.lang))
			content.Reset()
			copied = 0
		}
	}
	return changed
}

// moved returns where a place will be.
func (r *renaming) moved(at place) place {
	count := func(offset int) int {
		n, _ := slices.BinarySearchFunc(r.occurrences, offset, func(o occurrence, offset int) int {
			if o.text.path != at.path {
				return strings.Compare(o.text.path, at.path)
			}
			return o.start - offset
		})
		return n
	}
	at.offset += (count(at.offset) - count(0)) * (len(r.to) - len(r.from))
	return at
}

func (r *renaming) compare(old, renamed *program) error {
	if was, is := old.errors(), renamed.errors(); len(is) > len(was) {
		for _, d := range is {
			sharesLine := func(o *diag.Diagnostic) bool { return o.File == d.File && o.Line == d.Line }
			if !slices.ContainsFunc(was, sharesLine) {
				is[0] = d
				break
			}
		}
		return fmt.Errorf("it would bring an error at %s:%d: %s", filepath.Base(is[0].File), is[0].Line, is[0].Message)
	}
	for path, t := range old.texts {
		if renamed.texts[path] == nil || !strings.Contains(renamed.texts[path].content, r.to) {
			continue
		}
		then := renamed.mentionsIn(renamed.texts[path])
		for _, m := range old.mentionsIn(t) {
			if m.Name != r.from && m.Name != r.to || len(m.rivals) > 0 {
				continue
			}
			now := mentionFrom(then, r.moved(place{path, m.start}).offset)
			if now == nil || now.at != r.moved(m.at) {
				return fmt.Errorf("the %s at %s would then mean something else", r.to, t.where(m.start))
			}
		}
	}
	if old.module != nil && renamed.module != nil && !slices.Equal(shapeOf(old.module), shapeOf(renamed.module)) {
		return fmt.Errorf("the code of %s would change", filepath.Base(old.path))
	}
	return nil
}

// shapeOf lists the instructions of a module with their operands, and no name. It shows what no mention
// does, such as a name in the body of a macro that comes to mean another variable.
func shapeOf(m *ir.Module) (shape []uint64) {
	globals, funcs := map[*ir.Global]int{}, map[*ir.Func]int{}
	for i, g := range m.Globals {
		globals[g] = i + 1
	}
	for i, f := range m.Funcs {
		funcs[f] = i + 1
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			shape = append(shape, uint64(v.Op), uint64(funcs[v.Callee]))
			for _, arg := range v.Args {
				shape = append(shape, uint64(arg.ID), arg.Imm, uint64(globals[arg.Global]))
			}
		})
	}
	return shape
}
