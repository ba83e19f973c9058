package frontend

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

func diagnose(name, text string) diag.Diagnostics {
	diags := &diag.List{}
	Compile([]Source{{Name: name, Text: []byte(text)}}, &Options{CheckAll: true, Tests: true}, diags)
	return diags.All()
}

func parses(name, text string) bool {
	diags := &diag.List{Files: &diag.FileSet{}}
	newLoader(&Options{}, diags).load([]Source{{Name: name, Text: []byte(text)}})
	return !diags.HasErrors()
}

// tokensOf returns the tokens of a file, each with its offset for a position.
func tokensOf(name, text string) []syntax.Token {
	s := syntax.Scanner{Text: text, BWSL: LangOf(name) == BWSL}
	tokens := s.Tokens()
	return tokens[:len(tokens)-1]
}

// without deletes a token.
func without(text string, t syntax.Token) string {
	start, rest := text[:t.Pos], text[int(t.Pos)+len(t.Text):]
	if strings.HasSuffix(strings.TrimRight(start, " "), "\n") {
		return start + strings.TrimLeft(rest, " ") // the line keeps its indentation
	}
	return start + " " + rest
}

// A sample is made of paragraphs. Each that starts with "// edit NAME" holds the function NAME, and
// the last holds a function with a mistake. Whichever token is deleted to give an edited function
// a syntax error, that mistake must be reported, and nothing else outside the edited function.
func TestErrorsStayInTheirFunction(t *testing.T) {
	names, _ := filepath.Glob("testdata/recovery.*")
	if len(names) != 3 {
		t.Fatalf("found the samples %q, want one for each language", names)
	}
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		text := string(data)
		own := diagnose(name, text)
		if len(own) != 1 {
			t.Fatalf("%s should have one mistake, but has:\n%v", name, own)
		}
		for _, token := range tokensOf(name, text) {
			start := strings.LastIndex(text[:token.Pos], "\n\n") + 2
			paragraph, _, _ := strings.Cut(text[start:], "\n\n")
			heading, _, _ := strings.Cut(strings.TrimSpace(paragraph), "\n")
			function, isEdited := strings.CutPrefix(heading, "// edit ")
			if !isEdited || token.Text == function { // without the name, its uses are rightly unknown
				continue
			}
			edited := without(text, token)
			if parses(name, edited) {
				continue
			}
			// What is missing at its end shows at the start of the next paragraph.
			first := strings.Count(text[:start], "\n") + 1
			last := first + strings.Count(paragraph, "\n") + 3
			outside := slices.DeleteFunc(diagnose(name, edited), func(d *diag.Diagnostic) bool {
				return first <= d.Line && d.Line <= last
			})
			if outside.Error() != own.Error() {
				line := strings.Count(text[:token.Pos], "\n") + 1
				t.Errorf("%s:%d: without %s, the other functions have:\n%v", name, line, token, outside)
			}
		}
	}
}

// An editor has a file analyzed after every keystroke.
func TestUnfinishedFilesAreSurvived(t *testing.T) {
	const stride = 23 // one token in so many is deleted, and the file is cut off there
	archives, _ := filepath.Glob("../tests/testdata/run/*.txtar")
	tried := 0
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			if !slices.Contains([]string{".slang", ".hlsl", ".bwsl"}, filepath.Ext(file.Name)) {
				continue
			}
			text, depth := string(file.Data), 0
			for _, token := range tokensOf(file.Name, text) {
				inBraces := depth > 0
				depth += strings.Count(token.Kind.String(), "{") - strings.Count(token.Kind.String(), "}")
				tried++
				if tried%stride != 0 {
					continue
				}
				place := fmt.Sprintf("%s: %s, at byte %d", path, file.Name, token.Pos)
				survive(t, place, file.Name, without(text, token))
				if failed := survive(t, place, file.Name, text[:token.Pos]); inBraces && !failed {
					t.Errorf("%s: cut off inside braces, it has no error", place)
				}
			}
		}
	}
	if tried == 0 {
		t.Fatal("found no programs")
	}
}

// survive checks a text, and reports whether it has errors.
func survive(t *testing.T, place, name, text string) (failed bool) {
	defer func() {
		if r := recover(); r != nil {
			t.Errorf("%s: the front end crashes", place)
			panic(r)
		}
	}()
	return slices.ContainsFunc(diagnose(name, text), func(d *diag.Diagnostic) bool { return d.Severity == diag.Error })
}
