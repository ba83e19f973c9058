package tests

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/slir-lang/slir/ir/diag"
)

// A mark is a comment that expects a diagnostic on its line.
type mark struct {
	diag.Position
	severity diag.Severity
	text     string
	met      bool
}

var markPattern = regexp.MustCompile(`\b(error|warning|note) ("(?:[^"\\]|\\.)*"|` + "`[^`]*`)")

func marksOf(t *testing.T, s source) (marks []*mark) {
	for i, line := range strings.Split(s.text, "\n") {
		_, comment, _ := strings.Cut(line, "//")
		for _, m := range markPattern.FindAllStringSubmatch(comment, -1) {
			text, err := strconv.Unquote(m[2])
			if err != nil {
				t.Fatalf("%s:%d: %s is no Go string", s.name, i+1, m[2])
			}
			marks = append(marks, &mark{
				Position: diag.Position{File: s.name, Line: i + 1}, severity: diag.Severity(m[1]), text: text,
			})
		}
	}
	return marks
}

// meet ticks off the marks that expect d at a place, and reports whether there is one.
func meet(marks []*mark, d *diag.Diagnostic, at diag.Position) (expected bool) {
	for _, m := range marks {
		if m.File == filepath.ToSlash(filepath.Clean(at.File)) && m.Line == at.Line &&
			m.severity == d.Severity && strings.Contains(d.Message, m.text) {
			m.met, expected = true, true
		}
	}
	for _, note := range d.Notes {
		if note.IsValid() {
			meet(marks, note, note.Position)
		} else {
			meet(marks, note, at)
		}
	}
	return expected
}

func reported(t *testing.T, s source, command []string) (all diag.Diagnostics) {
	o := attempt(t, s.dir, slirPath(t), slices.Concat(command, []string{s.name, "-diagnostics", "json"}, s.flags())...)
	for line := range strings.Lines(o.stderr) {
		d := &diag.Diagnostic{}
		if err := json.Unmarshal([]byte(line), d); err != nil {
			t.Errorf("%s: exit status %d\n%s", s.name, o.status, o.stderr)
			return nil
		}
		all = append(all, d)
	}
	failed := slices.ContainsFunc(all, func(d *diag.Diagnostic) bool { return d.Severity == diag.Error })
	if failed != (o.status == 1) {
		t.Errorf("%s: exit status %d, after:\n%v", s.name, o.status, all)
	}
	return all
}

func TestDiagnostics(t *testing.T) { testMarks(t, "testdata/diag", "check", "-verify-each") }

func TestSanitizer(t *testing.T) { testMarks(t, "testdata/sanitize", "test", "-no-warnings") }

// testMarks runs a command on each case in a folder, and sets what it reports against the marks.
func testMarks(t *testing.T, folder string, command ...string) {
	eachArchive(t, folder, func(t *testing.T, files []source) {
		var marks []*mark
		for _, file := range files {
			marks = append(marks, marksOf(t, file)...)
		}
		for _, file := range files {
			if !file.isCase() {
				continue
			}
			for _, d := range reported(t, file, command) {
				if !meet(marks, d, d.Position) {
					t.Errorf("unexpected: %s", d.Render(false))
				}
			}
		}
		for _, m := range marks {
			if !m.met {
				t.Errorf("%s:%d: missing: %s %q", m.File, m.Line, m.severity, m.text)
			}
		}
	})
}
