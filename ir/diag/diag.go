package diag

import (
	"fmt"
	"slices"
	"strings"
)

// Severity says how a diagnostic bears on the compilation.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// MaxErrors is the number of errors, and of warnings, that a List keeps.
const MaxErrors = 100

// A Diagnostic is one message about a place in the input.
type Diagnostic struct {
	Severity Severity `json:"severity"`
	Position          // of the caret
	Message  string   `json:"message"`
	Code     string   `json:"code,omitempty"` // the name by which flags select a warning

	// Start and End bound the text that is underlined, and End lies just past it. They are zero
	// if the text of the file is not at hand.
	Start Point `json:"start,omitzero"`
	End   Point `json:"end,omitzero"`

	Source string        `json:"source,omitempty"` // the text of the caret's line
	Notes  []*Diagnostic `json:"notes,omitempty"`

	files *FileSet
	pos   Pos
}

// Notef attaches a note and returns d. The position may be zero.
func (d *Diagnostic) Notef(pos Pos, format string, args ...any) *Diagnostic {
	d.Notes = append(d.Notes, newDiagnostic(d.files, Note, pos, fmt.Sprintf(format, args...)))
	return d
}

// Notef returns a note that belongs to no other diagnostic.
func (s *FileSet) Notef(pos Pos, format string, args ...any) *Diagnostic {
	return newDiagnostic(s, Note, pos, fmt.Sprintf(format, args...))
}

func newDiagnostic(files *FileSet, severity Severity, pos Pos, message string) *Diagnostic {
	d := &Diagnostic{Severity: severity, Message: message, files: files, pos: pos}
	if files != nil {
		d.Position, d.Source = files.locate(pos)
	}
	return d.Underline(Span{})
}

// A List collects the diagnostics of one compilation. It drops exact repeats, so code that
// is visited once for each instance reports a mistake once.
type List struct {
	Files *FileSet
	// Classify, if set, gives the severity of the warning with this code; "" drops it.
	Classify func(code string) Severity

	all    []*Diagnostic
	count  map[Severity]int
	errors int
	seen   map[occurrence]bool
}

type occurrence struct {
	pos     Pos
	message string
}

// Errorf reports a mistake in the input.
func (l *List) Errorf(pos Pos, format string, args ...any) *Diagnostic {
	return l.add(Error, "", pos, fmt.Sprintf(format, args...))
}

// Unsupportedf reports valid input that slir cannot compile. The arguments name the
// construct. No other message says "not supported".
func (l *List) Unsupportedf(pos Pos, format string, args ...any) *Diagnostic {
	return l.add(Error, "", pos, "not supported: "+fmt.Sprintf(format, args...))
}

// Warnf reports a likely mistake. The code is a short name such as "implicit-truncation".
func (l *List) Warnf(pos Pos, code, format string, args ...any) *Diagnostic {
	severity := Warning
	if l.Classify != nil {
		severity = l.Classify(code)
	}
	return l.add(severity, code, pos, fmt.Sprintf(format, args...))
}

func (l *List) add(severity Severity, code string, pos Pos, message string) *Diagnostic {
	if severity == Error {
		l.errors++
	}
	key := occurrence{pos, message}
	if severity == "" || l.seen[key] || l.count[severity] >= MaxErrors {
		return &Diagnostic{} // takes the caller's notes, and is forgotten
	}
	if l.seen == nil {
		l.seen, l.count = map[occurrence]bool{}, map[Severity]int{}
	}
	l.seen[key] = true
	d := newDiagnostic(l.Files, severity, pos, message)
	d.Code = code
	l.all = append(l.all, d)
	l.count[severity]++
	if l.count[severity] == MaxErrors {
		d.Notef(0, "that makes %d %ss; further ones are not shown", MaxErrors, severity)
	}
	return d
}

// ErrorCount returns the number of errors so far, also those left out as repeats or as too many,
// so that a step can tell whether it has failed.
func (l *List) ErrorCount() int { return l.errors }

// HasErrors reports whether an error has been reported.
func (l *List) HasErrors() bool { return l.count[Error] > 0 }

// Full reports whether further errors would be dropped, so that work may as well stop.
func (l *List) Full() bool { return l.count[Error] >= MaxErrors }

// All returns the diagnostics by file, in order of first mention, and then by position.
func (l *List) All() Diagnostics {
	rank := map[string]int{}
	for _, d := range l.all {
		if _, ok := rank[d.File]; !ok {
			rank[d.File] = len(rank)
		}
	}
	all := slices.Clone(l.all)
	slices.SortStableFunc(all, func(a, b *Diagnostic) int {
		return slices.Compare([]int{rank[a.File], a.Line, a.Col}, []int{rank[b.File], b.Line, b.Col})
	})
	return all
}

// Err returns All as an error if one of them is an error, and nil otherwise.
func (l *List) Err() error {
	if !l.HasErrors() {
		return nil
	}
	return l.All()
}

// Diagnostics is the error that stands for faulty input.
type Diagnostics []*Diagnostic

// Error returns the diagnostics as the command prints them.
func (ds Diagnostics) Error() string {
	var out strings.Builder
	for _, d := range ds {
		out.WriteString(d.Render(false))
	}
	return strings.TrimSuffix(out.String(), "\n")
}
