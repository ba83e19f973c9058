package preprocess

import (
	"fmt"
	"strings"
	"testing"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

var headers = map[string]string{
	"value.h":     "VALUE\n",
	"once.h":      "#pragma once\nonce\n",
	"guarded.h":   "// A guard.\n#ifndef GUARD\n#define GUARD\nguarded\n#endif\n",
	"trailing.h":  "#ifndef T\n#define T\n#endif\ntrailing\n",
	"else.h":      "#ifndef E\n#define E\nfirst\n#else\nagain\n#endif\n",
	"self.h":      "#include \"self.h\"\n",
	"open.h":      "#if 1\n",
	`dir\new.h`:   "backslash",
	"a//b.h":      "slashes",
	"file_name.h": "__FILE__ __LINE__",
}

// run returns the tokens, separated by spaces, and the diagnostics, each as LINE: MESSAGE.
func run(source string, defines ...string) (text, messages string, out Output) {
	diags := &diag.List{Files: &diag.FileSet{}}
	files := map[string]*diag.File{}
	include := func(name string, _ bool, _ *diag.File) (*diag.File, error) {
		text, ok := headers[name]
		if !ok {
			return nil, fmt.Errorf("no %s", name)
		}
		if files[name] == nil {
			files[name] = diags.Files.AddFile(name, text)
		}
		return files[name], nil
	}
	out = File(diags.Files.AddFile("main", source), Config{Defines: defines, Include: include, Diags: diags})
	var words, lines []string
	for _, t := range out.Tokens[:min(len(out.Tokens)-1, 100)] {
		words = append(words, t.Text)
	}
	for _, d := range diags.All() {
		lines = append(lines, fmt.Sprintf("%d: %s", d.Line, d.Message))
	}
	return strings.Join(words, " "), strings.Join(lines, "\n"), out
}

var expansions = []struct{ name, source, want string }{
	{"operators", "a>>=b...c->d=>e::f", "a >>= b ... c -> d => e :: f"},
	{"numbers", "1.e+3f .5h 0x1p-2 0xE+1 1.xx 2.0.rg 1.#INF", "1.e+3f .5h 0x1p-2 0xE + 1 1 . xx 2.0 . rg 1.#INF"},
	{"comments", "a /* x\ny */ b // c \\\n d\ne", "a b e"},
	{"spliced name", "ab\\\ncd", "abcd"},
	{"blanks after a backslash", "#define A 1 \\  \n + 2\nA", "1 + 2"},
	{"raw string", `R"x(a)"b)x" R`, `R"x(a)"b)x" R`},
	{"object-like", "#define A B\n#define B 2\nA", "2"},
	{"space before the parenthesis", "#define A (x)\nA", "( x )"},
	{"name without arguments", "#define F(x) x\nF + F\n(1)", "F + 1"},
	{"nested commas", "#define F(a, b) b a\nF((1, 2), g(3, 4))", "g ( 3 , 4 ) ( 1 , 2 )"},
	{"self reference", "#define A A + B\n#define B A\nA", "A + A"},
	{"a painted name stays painted", "#define A x A\n#define I(v) v\nI(I(A))", "x A"},
	{"rescanning takes later tokens", "#define F(x) G\n#define G(y) [y]\nF(1)(2)", "[ 2 ]"},
	{"call in its own argument", "#define F(x) <x>\nF(F(1))", "< < 1 > >"},
	{"stringify", "#define S(x) #x\nS( a  +b \"\\n\" )", `"a +b \"\\n\""`},
	{"stringify after expanding", "#define S(x) #x\n#define X(x) S(x)\n#define N 4\nS(N) X(N)", `"N" "4"`},
	{"paste", "#define P(a, b) a##b\n#define xy 7\n#define x 1\nP(x, y) P(<, <=) P(1, f)", "7 <<= 1f"},
	{"paste of nothing", "#define P(a, b, c) [a##b##c]\nP(,,) P(,x,) P(1,,2)", "[ ] [ x ] [ 12 ]"},
	{"paste that makes no token", "#define P(a) v.##a\nP(x)", "v . x"},
	{"variadic", "#define V(f, ...) f(__VA_ARGS__)\nV(a) V(b, 1, 2)", "a ( ) b ( 1 , 2 )"},
	{"named variadic", "#define V(rest...) {rest}\nV(1, 2)", "{ 1 , 2 }"},
	{"comma before no arguments", "#define V(f, ...) p(f, ##__VA_ARGS__)\nV(a) V(a, b)", "p ( a ) p ( a , b )"},
	{"optional part", "#define V(...) 0 __VA_OPT__(+ (__VA_ARGS__))\nV() V(1)", "0 0 + ( 1 )"},
	{"condition among arguments", "#define F(x) x\nF(\n#if 0\n1\n#else\n2\n#endif\n)", "2"},
	{"undef", "#define A 1\nA\n#undef A\nA", "1 A"},
	{"equal redefinition", "#define A(x) x  + 1\n#define A(x) x + 1\nA(2)", "2 + 1"},
	{"branches", "#if 0\na\n#elif 1\nb\n#elif 1/0\nc\n#else\nd\n#endif", "b"},
	{"skipped text", "#if 0\nit's\n#bogus\n#if 1\n#else\n#endif\n#elifndef A\nb\n#endif", "b"},
	{"defined", "#define A\n#define D defined(A)\n#if defined A && D && !defined(B)\nyes\n#endif", "yes"},
	{
		"arithmetic",
		"#if (1 << 40) / 3 % 7 == 5 && -7 / 2 == -3 && ~0 == -1 && 'a' == 97 && 010 == 8\nyes\n#endif",
		"yes",
	},
	{"unsigned", "#if -1 > 0u && -1 < 0 && (-8 >> 1u) < 0 && (1 ? -1 : 0u) > 0\nyes\n#endif", "yes"},
	{"short circuit", "#if 0 && 1 / 0 || (1 ? true : 1 % 0)\nyes\n#endif", "yes"},
	{"has include", "#if __has_include(\"once.h\") && !__has_include(<none.h>)\nyes\n#endif", "yes"},
	{"include", "#define VALUE 1\n#include \"value.h\"\n#define H <value.h>\n#include H\nend", "1 1 end"},
	{"once and guards", strings.Repeat("#include <once.h>\n#include <guarded.h>\n", 2), "once guarded"},
	{"near guards", strings.Repeat("#include <trailing.h>\n#include <else.h>\n", 2), "trailing first trailing again"},
	{"guard undefined", "#include <guarded.h>\n#undef GUARD\n#include <guarded.h>", "guarded guarded"},
	{"paths", "#include \"dir\\new.h\"\n#include <a//b.h>", "backslash slashes"},
	{"place", "#define L __LINE__\n\nL\n#include <file_name.h>", `3 "file_name.h" 1`},
	{
		"line",
		"#line 40 \"x.h\"\n__LINE__ __FILE__\n#line 7\n__LINE__ __FILE__\n#line default\n__LINE__",
		`40 "x.h" 7 "x.h" 6`,
	},
	{"counter", "__COUNTER__ __COUNTER__", "0 1"},
	{"pragmas", "#pragma engine stuff\n#\na _Pragma(\"once\") b", "a b"},
}

func TestExpansion(t *testing.T) {
	for _, c := range expansions {
		if got, messages, _ := run(c.source); got != c.want || messages != "" {
			t.Errorf("%s:\n got %s\nwant %s\n%s", c.name, got, c.want, messages)
		}
	}
}

func TestDefines(t *testing.T) {
	if got, messages,
		_ := run("A B C(2) D", "A", "B=1", "B=x y", "C(v)=v+v", "D="); got != "1 x y 2 + 2" || messages != "" {
		t.Errorf("got %s\n%s", got, messages)
	}
}

func TestSettings(t *testing.T) {
	_, _, out := run("#language slang 2026\na\n#pragma pack_matrix(row_major)\nb c\n#pragma pack_matrix()\n")
	if want := []Packing{{1, syntax.RowMajor},
		{3, 0}}; out.Version != 2026 || fmt.Sprint(out.Packing) != fmt.Sprint(want) {
		t.Errorf("got version %d and packing %v, want 2026 and %v", out.Version, out.Packing, want)
	}
}

var mistakes = []struct{ source, want string }{
	{"\n#error don't  do this", "2: #error don't  do this"},
	{"#warning careful", "1: #warning careful"},
	{"#inclde <a>", `1: unknown directive "inclde"; did you mean "include"?`},
	{"#include <none.h>", "1: no none.h"},
	{"#include none", `1: expected "file" or <file>, found "none"`},
	{"#include <open.h>\n#endif", "1: this conditional has no #endif\n2: #endif without #if"},
	{"#if 1\n#else\n#else\n#endif", "3: #else after #else"},
	{"#if 1 +\n#endif", "1: expected an expression, found end of line"},
	{"#if 1 / 0\n#endif", "1: division by zero in a condition"},
	{"#if 1.5\n#endif", "1: a condition takes only integers"},
	{"#if F(1)\n#endif", `1: "F" is not a macro with parameters`},
	{"#define 1", `1: expected a macro's name, found "1"`},
	{"#define F(a, a)", `1: the macro has two parameters named "a"`},
	{"#define F(a) #b", "1: # needs a parameter of the macro after it"},
	{"#define F a##", "1: ## needs a token on each side"},
	{"#define A 1\n#define A 2", `2: macro "A" is redefined`},
	{"#define F(a)\nF(1, 2)", `2: wrong number of arguments for macro "F": it takes 1, not 2`},
	{"#define F(a)\nF(1", `2: the arguments of macro "F" have no closing ")"`},
	{"#lang 1999", `1: expected a version of Slang (legacy, 2025, 2026, 202c or latest), found "1999"`},
	{"a\n/* b", "2: this comment is never closed"},
	{"\"abc\n", `1: missing closing "`},
	{"a\u00a0b", "1: unexpected non-breaking space (U+00A0); replace it with a plain space"},
	{"#include “a.h”", `1: unexpected curly quote (U+201C); replace it with a straight "`},
	{
		"#include <self.h>",
		"1: includes nest more than 200 deep: self.h includes itself, and needs #pragma once or a guard",
	},
	{
		"#define F(x) x\n" + strings.Repeat("F(", 300) + "1" + strings.Repeat(")", 300),
		"2: macro calls nest more than 256 deep",
	},
	{"#if " + strings.Repeat("(", 300) + "\n#endif", "1: the condition nests more than 256 deep"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		if _, got, _ := run(c.source); got != c.want {
			t.Errorf("%.60q:\n got %s\nwant %s", c.source, got, c.want)
		}
	}
}

func TestMacroBombs(t *testing.T) {
	for name, body := range map[string]string{"tokens": "x x", "pasted text": "CAT(x, x)", "strings": "#x #x"} {
		source := "#define CAT(a, b) a##b\n#define D(x) " + body + "\n#define E(x) D(x)\n" +
			strings.Repeat("E(", 60) + "a" + strings.Repeat(")", 60)
		if _, got, out := run(source); !strings.HasPrefix(got, "4: macros expand to more than") || !out.Incomplete {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func FuzzFile(f *testing.F) {
	for _, c := range expansions {
		f.Add(c.source)
	}
	for _, c := range mistakes {
		f.Add(c.source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		_, _, out := run(diag.Decode([]byte(source)))
		for i, token := range out.Tokens {
			isEnd, isLast := token.Kind == syntax.EOF, i == len(out.Tokens)-1
			if isEnd != isLast || token.Kind == syntax.Newline || token.Kind >= emptyArgument {
				t.Fatalf("token %d has the kind %d", i, token.Kind)
			}
		}
	})
}
