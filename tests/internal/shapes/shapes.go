// Package shapes writes shaders that are large in one awkward way, to show how compilation grows.
package shapes

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
)

// A Shape is a family of compute shaders. Each part is a template in which # stands for the
// number of a repetition, counted from 1, @ for the number before, and $ for the last.
type Shape struct {
	Name string
	Size int // a number of repetitions that takes some milliseconds
	ext  string
	// The source is head, each decl, tail, and an entry point that runs each stmt and then last.
	head, decl, tail, stmt, last string
}

// Source returns the shader with n repetitions.
func (s Shape) Source(n int) slir.Source {
	var text strings.Builder
	write := func(template string, first, last int) {
		for i := first; i <= last && template != ""; i++ {
			strings.NewReplacer("#", strconv.Itoa(i), "@", strconv.Itoa(i-1), "$", strconv.Itoa(n), "\\", "#").
				WriteString(&text, template+"\n")
		}
	}
	text.WriteString("RWStructuredBuffer<uint> data;\n")
	write(s.head, 0, 0)
	write(s.decl, 1, n)
	write(s.tail, 0, 0)
	text.WriteString("[numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {\nuint x = data[id];\n")
	write(s.stmt, 1, n)
	write(s.last, 0, 0)
	text.WriteString("data[id] = x;\n}\n")
	return slir.Source{Name: s.Name + s.ext, Text: []byte(text.String())}
}

// All lists the shapes. A backslash stands for the # of a directive.
func All() []Shape {
	return []Shape{
		{Name: "straight-line", Size: 1000, ext: ".hlsl",
			stmt: "uint v# = x * #u + (x >> 3); x ^= v# + id;"},
		{Name: "branches", Size: 500, ext: ".hlsl",
			stmt: "uint v# = id; if (x & #u) { v# = data[x & 7]; x += 3; } else data[id] = x; x ^= v#;"},
		{Name: "live-variables", Size: 500, ext: ".hlsl",
			decl: "static uint v#;", stmt: "if (x > #u) v# = data[x & 7]; x += v# + v$;"},
		{Name: "loops", Size: 300, ext: ".hlsl",
			stmt: "for (uint i# = 0; i# < id; i#++) { if (x == #u) continue; if (x == 7) break; x = x * 3 + i#; }"},
		{Name: "unrolled-loops", Size: 200, ext: ".hlsl",
			stmt: "{ uint a[4]; [unroll] for (uint i = 0; i < 4; i++) a[i] = x * i + #u; x = a[1] ^ a[3]; }"},
		{Name: "early-returns", Size: 500, ext: ".hlsl",
			head: "uint find(uint x) {", decl: "if (data[x & 7] == #u) return x + #u;",
			tail: "return 0; }", last: "x = find(x);"},
		{Name: "switch", Size: 1000, ext: ".hlsl",
			head: "uint pick(uint x) { switch (x) {", decl: "case #: x = x * #u + 1; break;",
			tail: "} return x; }", last: "x = pick(x);"},
		{Name: "local-array", Size: 500, ext: ".hlsl",
			head: "static uint a[64];", stmt: "a[x & 63] = x + #u; x += a[(x >> 6) & 63];"},
		{Name: "barriers", Size: 100, ext: ".hlsl",
			head: "groupshared uint tile[8];",
			stmt: "tile[id] = x + #u; GroupMemoryBarrierWithGroupSync(); x ^= tile[id ^ " +
				"1]; GroupMemoryBarrierWithGroupSync();"},
		{Name: "small-functions", Size: 1000, ext: ".hlsl",
			decl: "uint f#(uint x) { return x * #u + (x >> 5); }", stmt: "x = f#(x);"},
		{Name: "call-chain", Size: 500, ext: ".hlsl",
			head: "uint f0(uint x) { return x; }",
			decl: "uint f#(uint x) { if (x == #u) return 1; return f@(x * 3) + #u; }", last: "x = f$(x);"},
		{Name: "call-tree", Size: 300, ext: ".hlsl",
			head: "uint f0(uint x) { return x * x; }",
			decl: "uint f#(uint x) { return f@(x + 1) ^ f@(x * 3); }", last: "x = f$(x);"},
		{Name: "forced-call-tree", Size: 300, ext: ".slang",
			head: "uint f0(uint x) { return x * x; }",
			decl: "[ForceInline] uint f#(uint x) { return f@(x + 1) ^ f@(x * 3); }", last: "x = f$(x);"},
		{Name: "resource-call-tree", Size: 300, ext: ".hlsl",
			head: "uint f0(RWStructuredBuffer<uint> b, uint x) { return b[x & 7]; }",
			decl: "uint f#(RWStructuredBuffer<uint> b, uint x) { return f@(b, x + 1) ^ f@(b, x * 3); }",
			last: "x = f$(data, x);"},
		{Name: "barrier-call-tree", Size: 300, ext: ".hlsl",
			head: "uint f0(uint x) { GroupMemoryBarrierWithGroupSync(); return data[x & 7]; }",
			decl: "uint f#(uint x) { return f@(x + 1) ^ f@(x * 3); }", last: "x = f$(x);"},
		{Name: "overloads", Size: 200, ext: ".hlsl",
			decl: "struct S# { uint v; }; uint f(S# s) { return s.v + #u; }", stmt: "{ S# s = { x }; x = f(s); }"},
		{Name: "fields", Size: 500, ext: ".hlsl",
			head: "struct Wide {", decl: "uint f#;", tail: "}; static Wide w;", stmt: "w.f# = x + #u; x ^= w.f$;"},
		{Name: "resources", Size: 300, ext: ".hlsl",
			decl: "StructuredBuffer<uint> b#;", stmt: "x += b#[id];"},
		{Name: "generic-instances", Size: 200, ext: ".slang",
			head: "interface IStep { static uint step(uint x); } uint twice<T : " +
				"IStep>(uint x) { return T.step(T.step(x)); }",
			decl: "struct S# : IStep { static uint step(uint x) { return x * #u + 1; } }", stmt: "x = twice<S#>(x);"},
		{Name: "deep-generics", Size: 10, ext: ".slang",
			head: "interface IStep { uint step(uint x); } struct T0 : IStep { uint step(uint x) { return x + 1; } }\n" +
				"struct Wrap<T : IStep> : IStep { T inner; uint step(uint x) { return inner.step(x * 3) + 1; } }",
			decl: "typealias T# = Wrap<T@>;", last: "T$ t = {}; x = t.step(x);"},
		{Name: "constant-array", Size: 5000, ext: ".hlsl",
			head: "static const uint table[] = {", decl: "#u * 7,", tail: "};", last: "x = table[x % $u];"},
		{Name: "macros", Size: 500, ext: ".hlsl",
			head: "\\define CAT(a, b) a\\\\b\n\\define MIX(v, k) (((v) ^ (k)) * " +
				"3u)\n\\define TWICE(v, k) MIX(MIX(v, k), k)",
			decl: "\\define K# (#u + 1)", stmt: "uint CAT(v, #) = TWICE(x, K#); x += CAT(v, #);"},
	}
}
