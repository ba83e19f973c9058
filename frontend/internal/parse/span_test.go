package parse

import (
	"strings"
	"testing"

	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// underlined parses the declaration of one variable, on one line, and returns the text that a
// report about a part of it covers.
func underlined(t *testing.T, line string, part func(*syntax.VarDecl) syntax.Node) string {
	const macros = "#define ONE 1\n#define SAME(x) x\n#define TWICE(x) (x * 2)\n#define FLIP(a, b) b - a\n"
	diags := &diag.List{Files: &diag.FileSet{}}
	source := preprocess.File(diags.Files.AddFile("a.slang", macros+line), preprocess.Config{Diags: diags})
	file := &syntax.File{}
	File(file, source, &Names{}, nil, diags)
	if diags.HasErrors() {
		t.Fatal(diags.Err())
	}
	node := part(file.Decls[0].(*syntax.VarDecl))
	d := diags.Errorf(node.Pos(), "wrong").Underline(syntax.Span(node))
	return line[d.Start.Col-1 : d.End.Col-1]
}

func initializer(v *syntax.VarDecl) syntax.Node { return v.Init }

func TestSpanOfExpression(t *testing.T) {
	const expressions = `name; 1.5f; "a" "b"; -a; a++; a + b * c; a ? b : cd; a = (b); (int)a.b; f(a, b)
		a.b[1].c(); {1, 2}; (int a) => a + 1; a as T; try f(); sizeof a; vector<int, 2>(1); a.operator+
		a + ONE; a + SAME(b); SAME(a) + b; TWICE(a); FLIP(a, b); a * SAME(TWICE(b))`
	for want := range strings.FieldsFuncSeq(expressions, func(r rune) bool { return r == ';' || r == '\n' }) {
		want = strings.TrimSpace(want)
		if got := underlined(t, "int x = "+want+";", initializer); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSpanInsideMacroArgument(t *testing.T) {
	if got := underlined(t, "int x = SAME(a + b);", initializer); got != "a + b" {
		t.Errorf("got %s", got)
	}
}

func TestSpanOfType(t *testing.T) {
	for _, want := range []string{"unsigned int", "a.B", "A<int>[2]", "A<B<int>>", "int*", "functype(int) -> float"} {
		if got := underlined(t, want+" x;", func(v *syntax.VarDecl) syntax.Node { return v.Type }); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	inner := func(v *syntax.VarDecl) syntax.Node { return v.Type.(*syntax.Instance).Args[0] }
	if got := underlined(t, "A<B<int>> x;", inner); got != "B<int>" {
		t.Errorf("got %s, want B<int>", got)
	}
}
