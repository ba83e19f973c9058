package tests

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir/diag"
)

// numbered repeats a template, in which # stands for 1 to n and ~ for the number before.
func numbered(n int, template string) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(template, "#", strconv.Itoa(i)), "~", strconv.Itoa(i-1)))
	}
	return text.String()
}

func nested(n int, open, inner, end string) string {
	return strings.Repeat(open, n) + inner + strings.Repeat(end, n)
}

// kernel returns a compute shader whose statements work on x.
func kernel(declarations, statements string) string {
	return "RWStructuredBuffer<uint> data;\n" + declarations +
		"\n[numthreads(1, 1, 1)] void main() { uint x = data[0];\n" + statements + "\ndata[0] = x; }\n"
}

func irKernel(declarations, instructions string) string {
	return "slir 1\n" + declarations +
		"\nfunc @main() #entry(compute) #group_size(1, 1, 1) {\n" + instructions + "\nreturn\n}\n"
}

func compileText(name, text string, target slir.Target) (*slir.Output, error) {
	opts := &slir.Options{Target: target}
	opts.FS = fstest.MapFS{name: {Data: []byte(text)}}
	return slir.Compile(opts, slir.Source{Name: name})
}

// Each input is far past one limit of docs/limits.md.
func TestLimitsGiveErrors(t *testing.T) {
	t.Parallel()
	const deep = 20_000
	for _, c := range []struct{ name, text, want string }{
		{"size.hlsl", strings.Repeat(" ", 65<<20), "larger than 64 MiB"},
		{"size.slir", strings.Repeat(" ", 65<<20), "limit of 64 MiB"},
		{"tokens.hlsl", strings.Repeat(";", 5<<20), "more than 4194304 tokens"},
		{"parentheses.hlsl", kernel("", "x = "+nested(deep, "(", "x", ")")+";"), "more than 1000 deep"},
		{"blocks.slang", kernel("", nested(deep, "{", "x++;", "}")), "more than 1000 deep"},
		{"dimensions.hlsl", kernel("", "uint a"+strings.Repeat("[1]", deep)+";"), "more than 1000 deep"},
		{"operators.hlsl", kernel("", "x = x"+strings.Repeat(" + x", 100_000)+";"), "more than 65536 operators"},
		{"members.hlsl", kernel("", "x = x"+strings.Repeat(".x", deep)+";"), "more than 4000 deep"},
		{
			"structs.hlsl", kernel("struct S0 { uint v; };"+numbered(1000, "struct S# { S~ a; };"), "S1000 s;"),
			"more than 256 deep",
		},
		{
			"fields.slang", kernel("struct S0 { uint v; }"+numbered(40, "struct S# { S~ a, b; }"), "S40 s = {};"),
			"more than 65536 fields",
		},
		{"cycle.slang", kernel("struct A { B b[2]; } struct B { A a; }", "A a;"), "holds itself"},
		{"include.hlsl", `#include "include.hlsl"`, "includes nest more than 200 deep"},
		{"import.slang", "import import;", "import cycle"},
		{"macros.hlsl", kernel("#define F(a) a", "x = "+nested(300, "F(", "1", ")")+";"), "more than 256 deep"},
		{
			"expansion.hlsl", "#define A0\n" + strings.ReplaceAll(numbered(60, "?define A# A~ A~\n"), "?", "#") + "A60",
			"more than 8388608 tokens",
		},
		{
			"templates.hlsl", kernel("template<int N> uint f() { return f<N + 1>(); }", "x = f<0>();"),
			"more than 256 deep",
		},
		{
			"generics.slang",
			kernel("struct W<T> { T a; } uint f<T>(T t) { W<T> w = { t }; return f(w); }", "x = f(x);"),
			"more than 256",
		},
		{"array.hlsl", kernel("", "uint a[1000000000]; a[x] = 1; x = a[0];"), "limit is 268435456 numbers"},
		{
			"groupshared.hlsl", kernel("groupshared uint a[100000][100000];", "x = a[x][x];"),
			"limit is 16777216 numbers",
		},
		{"buffer.hlsl", kernel("cbuffer c { uint a[1000000000]; }", "x = a[x];"), "2 GiB"},
		{
			"growth.hlsl",
			kernel("Buffer<uint> all[100000000];",
				"Buffer<uint> some[100000000] = all; some[x] = all[0]; x = some[1][0];"),
			"would add more than",
		},
		{"blocks.slir", irKernel("", nested(deep, "block {\n", "", "}\n")), "limit of 2000"},
		{"types.slir", irKernel("global private @g: "+strings.Repeat("[1]", deep)+"u32", ""), "limit of 2000"},
		{
			"fields.slir", irKernel("struct $S0 { v: u32 }\n"+numbered(40, "struct $S# { a: $S~, b: $S~ }\n"), ""),
			"more than 65536 fields",
		},
		{
			"calls.slir",
			irKernel("func @f0() { return }\n"+numbered(33_000, "func @f#() {\ncall @f~()\nreturn\n}\n"), ""),
			"more than 32768 deep",
		},
		{"recursion.slir", irKernel("func @f() {\ncall @f()\nreturn\n}", "call @f()"), "f -> f"},
	} {
		_, err := compileText(c.name, c.text, slir.SPIRV)
		if ds, ok := errors.AsType[diag.Diagnostics](err); !ok || !strings.Contains(ds[0].Message, c.want) {
			t.Errorf("%s: want an error with %q, got %.300v", c.name, c.want, err)
		}
	}
}

func TestErrorsAreLimited(t *testing.T) {
	_, err := compileText("a.hlsl", kernel("", numbered(1000, "x += missing#;\n")), slir.SPIRV)
	ds, _ := errors.AsType[diag.Diagnostics](err)
	if len(ds) != diag.MaxErrors || !strings.Contains(err.Error(), "further ones are not shown") {
		t.Errorf("got %d errors", len(ds))
	}
}

// Past their limits, optimizations stop, and the shader still compiles.
func TestOptimizationsAreLimited(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"rounds.slang": kernel("", "[ForceUnroll] for (uint i = 0; i < 2000000000; i++) x = x * 3 + i;"),
		"nest.slang":   kernel("", numbered(8, "[ForceUnroll] for (uint i# = 0; i# < 100; i#++)")+"x = data[x];"),
		"tree.slang": kernel("uint f0(uint x) { return data[x]; }"+
			numbered(60, "[ForceInline] uint f#(uint x) { return f~(f~(x)); }"), "x = f60(x);"),
		"exits.hlsl": kernel("", numbered(2000, "uint v# = 0;")+"for (; x < 9; x++) {"+
			numbered(2000, "v# = x; if (data[#]) break;")+"}"+numbered(2000, "x += v#;")),
		"copies.hlsl": kernel("struct Wide {"+numbered(2000, "uint f#;")+"};",
			"Wide a = (Wide)0, b;"+numbered(2000, "a.f# = x; b = a; x += b.f1;")),
	} {
		if out, err := compileText(name, text, slir.SPIRV); err != nil {
			t.Errorf("%s: %.300v", name, err)
		} else if len(out.Code) > 4<<20 {
			t.Errorf("%s gives %d bytes", name, len(out.Code))
		}
	}
}
