package parse

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

func parseText(lang syntax.Lang, source string) (*syntax.File, *diag.List) {
	diags, file := &diag.List{Files: &diag.FileSet{}}, &syntax.File{Lang: lang}
	include := func(string, bool, *diag.File) (*diag.File, error) { return nil, os.ErrNotExist }
	tokens := preprocess.File(diags.Files.AddFile("main", source), preprocess.Config{Include: include, Diags: diags})
	File(file, tokens, &Names{}, nil, diags)
	return file, diags
}

// A sample is a source and what it gives. testdata/samples.txt describes the format.
type sample struct {
	lang         syntax.Lang
	body         bool
	source, want string
}

func samples(t testing.TB) (list []sample) {
	data, err := os.ReadFile("testdata/samples.txt")
	if err != nil {
		t.Fatal(err)
	}
	var current sample
	for line := range strings.Lines(string(data)) {
		line = strings.TrimSuffix(line, "\n")
		switch {
		case line == "" || strings.HasPrefix(line, "//"):
		case strings.HasPrefix(line, "=="):
			current = sample{body: strings.HasSuffix(line, "statements")}
			if strings.Contains(line, "HLSL") {
				current.lang = syntax.HLSL
			}
		case line[0] == '\t':
			list[len(list)-1].want += line[1:] + "\n"
		default:
			current.source = strings.ReplaceAll(line, "⏎", "\n")
			list = append(list, current)
		}
	}
	return list
}

func TestSamples(t *testing.T) {
	for _, s := range samples(t) {
		source := s.source
		if s.body {
			source = "void f() { " + source + " }\n" +
				"struct S {}; template<typename T> struct G {}; template<typename T> T g();"
		}
		file, diags := parseText(s.lang, source)
		var got strings.Builder
		for _, d := range diags.All() {
			fmt.Fprintf(&got, "%d: %s\n", d.Line, d.Message)
		}
		if tree := reflect.ValueOf(file.Decls); !diags.HasErrors() {
			if s.body {
				tree = reflect.ValueOf(file.Decls[0].(*syntax.FuncDecl).Body.Stmts)
			}
			got.WriteString(sketch(tree) + "\n")
		}
		if got.String() != s.want {
			t.Errorf("%s\n got %swant %s", s.source, &got, s.want)
		}
	}
}

func TestLimits(t *testing.T) {
	const many = 3 * syntax.MaxNesting
	for source, want := range map[string]string{
		"int x = " + strings.Repeat("(", many):                           "nests more than",
		"int x = " + strings.Repeat("- ", many):                          "nests more than",
		"int x = " + strings.Repeat("{", many):                           "nests more than",
		"void f() " + strings.Repeat("{", many):                          "nests more than",
		"void f() {" + strings.Repeat("if (a) ; else ", many):            "nests more than",
		strings.Repeat("struct S {", many):                               "nests more than",
		"namespace a" + strings.Repeat(".a", many):                       "nests more than",
		"int x" + strings.Repeat("[1]", many):                            "nests more than",
		"int x = 1" + strings.Repeat("+1", syntax.MaxOperators+1):        "operators",
		"int x = a" + strings.Repeat(".a", syntax.MaxOperators+1):        "operators",
		"int x = {" + strings.Repeat("1+1,", syntax.MaxOperators) + "};": "",
	} {
		_, diags := parseText(syntax.Slang, source)
		if got := fmt.Sprint(diags.Err()); diags.HasErrors() != (want != "") || !strings.Contains(got, want) {
			t.Errorf("%.30s...: got %.200s, want %q", source, got, want)
		}
	}
}

func FuzzFile(f *testing.F) {
	for _, s := range samples(f) {
		if s.body {
			s.source = "void f() { " + s.source + " }"
		}
		f.Add(s.source, s.lang == syntax.HLSL)
	}
	f.Fuzz(func(t *testing.T, source string, hlsl bool) {
		lang := syntax.Slang
		if hlsl {
			lang = syntax.HLSL
		}
		file, diags := parseText(lang, diag.Decode([]byte(source)))
		tree := sketch(reflect.ValueOf(file.Decls))
		if !diags.HasErrors() && !strings.Contains(source, "Bad") && strings.Contains(tree, "(Bad") {
			t.Errorf("a bad node comes with no error: %s", tree)
		}
	})
}
