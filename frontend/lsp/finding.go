package lsp

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/ir/diag"
)

// A finding is a diagnostic as one file shows it.
type finding struct {
	span
	severity      protocol.DiagnosticSeverity
	code, message string
	related       []protocol.DiagnosticRelatedInformation
}

func (f finding) isAmong(others []finding) bool {
	return slices.ContainsFunc(others, func(o finding) bool { return o.span == f.span && o.message == f.message })
}

func (f finding) in(t *text) protocol.Diagnostic {
	d := protocol.Diagnostic{
		Range: t.rangeOf(f.span), Severity: &f.severity, Source: new("slir"), Message: f.message,
		RelatedInformation: f.related,
	}
	if f.code != "" {
		d.Code = &protocol.IntegerOrString{Value: f.code}
	}
	return d
}

// findings returns the diagnostics of a program that concern one of its files.
func (s *snapshot) findings(p *program, t *text) (found []finding) {
	if p.problem != nil {
		message, _, _ := strings.Cut(p.problem.Error(), "\n")
		found = append(found, finding{span: t.line(0), severity: protocol.DiagnosticSeverityError, message: message})
	}
	for _, d := range p.diagnostics {
		if f, ok := s.finding(p, t, d); ok {
			found = append(found, f)
		}
	}
	// Silence must not pass for a clean file.
	if errors := p.errors(); !p.isChecked && len(found) == 0 && len(errors) > 0 {
		f := finding{span: t.line(0), severity: protocol.DiagnosticSeverityWarning}
		f.message = "this file is not checked, because of an error in " + filepath.Base(errors[0].File)
		f.related = s.related(p, errors[0])
		found = append(found, f)
	}
	return found
}

// finding places a diagnostic in t. An error in a file that t brings in is shown where t names that.
func (s *snapshot) finding(p *program, t *text, d *diag.Diagnostic) (f finding, ok bool) {
	f = finding{severity: protocol.DiagnosticSeverityWarning, code: d.Code, message: d.Message}
	if d.Severity == diag.Error {
		f.severity = protocol.DiagnosticSeverityError
	}
	isIn := func(d *diag.Diagnostic) bool { return filepath.FromSlash(d.File) == t.path }
	named, isNamed := p.wayTo(filepath.FromSlash(d.File), t.path)
	switch note := slices.IndexFunc(d.Notes, isIn); {
	case isIn(d):
		f.span = t.spanOf(d)
	case d.Severity != diag.Error && p.analysis != nil:
		return f, false
	case note >= 0:
		f.span = t.spanOf(d.Notes[note])
	case isNamed:
		f.span = span{named, t.lineAround(named).end}
	case t.path == p.path:
		f.span = t.line(0)
	default:
		return f, false
	}
	if !isIn(d) && d.File != "" {
		f.message, f.related = "in "+filepath.Base(d.File)+": "+f.message, s.related(p, d)
	}
	for _, note := range d.Notes {
		if related := s.related(p, note); related != nil {
			f.related = append(f.related, related...)
		} else {
			f.message += "\n" + note.Message
		}
	}
	return f, true
}

// related returns a pointer to the place of d, unless the editor cannot open that.
func (s *snapshot) related(p *program, d *diag.Diagnostic) []protocol.DiagnosticRelatedInformation {
	t := p.texts[filepath.FromSlash(d.File)]
	if t == nil {
		return nil
	}
	return []protocol.DiagnosticRelatedInformation{{Location: s.location(t, t.spanOf(d)), Message: d.Message}}
}

func (t *text) spanOf(d *diag.Diagnostic) span {
	caret := diag.Point{Line: d.Line, Col: d.Col}
	return span{t.offsetOfPoint(cmp.Or(d.Start, caret)), t.offsetOfPoint(cmp.Or(d.End, caret))}
}

// wayTo returns the offset in from of the #include or import that leads to a file, perhaps through others.
func (p *program) wayTo(path, from string) (offset int, ok bool) {
	work, seen := []string{path}, map[string]bool{path: true}
	for i := 0; i < len(work) && path != from; i++ {
		for _, l := range p.links {
			if l.to == work[i] && l.from.path == from {
				return l.from.offset, true
			} else if l.to == work[i] && !seen[l.from.path] {
				work, seen[l.from.path] = append(work, l.from.path), true
			}
		}
	}
	return 0, false
}

type codeActionParams struct {
	TextDocument protocol.TextDocumentIdentifier
	Range        protocol.Range
}

// quickFixes offers to carry out each "did you mean" on the lines of a range.
func (s *snapshot) quickFixes(ctx context.Context, params *codeActionParams) ([]protocol.CodeAction, error) {
	c, err := s.cursorIn(ctx, params.TextDocument)
	if err != nil {
		return nil, err
	}
	actions := []protocol.CodeAction{}
	for _, d := range c.diagnostics {
		line := uint32(d.Line - 1)
		isNear := params.Range.Start.Line <= line && line <= params.Range.End.Line
		if !isNear || filepath.FromSlash(d.File) != c.text.path {
			continue
		}
		if wrong, right := c.text.misspelling(d); right != "" {
			f, _ := s.finding(c.program, c.text, d)
			edit := protocol.TextEdit{Range: c.text.rangeOf(wrong), NewText: right}
			actions = append(actions, protocol.CodeAction{
				Title: "Change " + c.text.slice(wrong) + " to " + right, Kind: new(protocol.CodeActionKindQuickFix),
				IsPreferred: new(true), Diagnostics: []protocol.Diagnostic{f.in(c.text)},
				Edit: &protocol.WorkspaceEdit{Changes: map[string][]protocol.TextEdit{params.TextDocument.URI: {edit}}},
			})
		}
	}
	return actions, nil
}

// misspelling returns what a diagnostic suggests, and the first word from its caret on that is near to that.
func (t *text) misspelling(d *diag.Diagnostic) (wrong span, right string) {
	_, right, _ = strings.Cut(d.Message, `did you mean "`)
	right, _, _ = strings.Cut(right, `"`)
	caret := t.offsetOfPoint(diag.Point{Line: d.Line, Col: d.Col})
	end := t.lineAround(caret).end
	// An import leaves out the extension of the file.
	for _, right := range [...]string{right, strings.TrimSuffix(right, filepath.Ext(right))} {
		isPart := func(b byte) bool { return isWordByte(b) || strings.IndexByte(right, b) >= 0 }
		for wrong = (span{caret, caret}); wrong.start < end; wrong = (span{wrong.end + 1, wrong.end + 1}) {
			for wrong.end < end && isPart(t.content[wrong.end]) {
				wrong.end++
			}
			if diag.Suggest(t.slice(wrong), slices.Values([]string{right})) != "" {
				return wrong, right
			}
		}
	}
	return span{}, ""
}
