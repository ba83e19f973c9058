// Package random generates Slang compute shaders whose results are fully defined, so that any
// two ways of running one must agree to the bit.
//
// Divisors are positive, shifts and indices are in range, every variable is initialized, floats
// hold small whole numbers, loops are bounded, and barriers stand in uniform control flow.
package random

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/slir-lang/slir/ir/layout"
)

// A Program is a shader and what it runs on.
type Program struct {
	Source  string
	Layout  layout.Scheme
	Groups  int
	Buffers map[string][]byte
	// Aliases holds further names of those buffers.
	Aliases map[string]string
}

const (
	groups     = 2
	inputWords = 64
	outputs    = 4 // words for each invocation
)

// Generate returns the program for a seed, which is always the same.
func Generate(seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.groupSize = pick(g, 4, 8, 8, 12, 16, 24)
	g.declareTypes()
	g.declareGlobals()
	for range g.IntN(4) {
		g.declareFunc()
	}
	g.declareMain()

	invocations := groups * g.groupSize
	return Program{
		Source: g.text.String(),
		Layout: pick(g, layout.D3D, layout.Std, layout.Scalar),
		Groups: groups,
		Buffers: map[string][]byte{
			"input":    g.words(inputWords),
			"settings": g.words(g.settings.maxWords()),
			"records":  g.words(invocations * g.record.maxWords()),
			"raw":      g.words(invocations * 4),
			"totals":   g.words(4),
			"output":   make([]byte, invocations*outputs*4),
		},
	}
}

type generator struct {
	*rand.Rand
	text  strings.Builder
	depth int // of indentation
	names int // made so far

	groupSize        int
	types            []*typ // that a variable may have
	record, settings *typ   // of the buffers
	funcs            []*function
	scope            []variable
	context
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// chance is true once in n times.
func (g *generator) chance(n int) bool { return g.IntN(n) == 0 }

func (g *generator) name(stem string) string {
	g.names++
	return fmt.Sprint(stem, g.names)
}

func (g *generator) line(format string, args ...any) {
	g.text.WriteString(strings.Repeat("    ", g.depth))
	fmt.Fprintf(&g.text, format+"\n", args...)
}

// braces writes a block, whose variables and context end with it.
func (g *generator) braces(body func()) {
	scope, outer := len(g.scope), g.context
	g.line("{")
	g.depth++
	body()
	g.depth--
	g.line("}")
	g.scope, g.context = g.scope[:scope], outer
}

// words returns random bytes, with many small numbers among them so that comparisons go both ways.
func (g *generator) words(n int) []byte {
	data := make([]byte, 4*n)
	for i := 0; i < len(data); i += 4 {
		word := pick(g, g.Uint32(), g.Uint32N(8))
		data[i], data[i+1], data[i+2], data[i+3] = byte(word), byte(word>>8), byte(word>>16), byte(word>>24)
	}
	return data
}

func (g *generator) declareGlobals() {
	g.line("StructuredBuffer<uint> input;")
	g.line("ConstantBuffer<%s> settings;", g.settings.name)
	g.line("RWStructuredBuffer<%s> records;", g.record.name)
	g.line("RWByteAddressBuffer raw;")
	g.line("RWStructuredBuffer<uint> totals;")
	g.line("RWStructuredBuffer<uint> output;")
	g.line("groupshared uint tile[%d];", g.groupSize)
	g.line("static uint thread = 0;")
	g.line("static uint hash = 1;")
	g.line("void mix(uint x) { hash = (hash ^ x) * 16777619u + (hash >> 13); }")
	g.scope = []variable{
		{"thread", uintType, false},
		{"records[thread]", g.record, true},
	}
	for _, f := range g.settings.fields {
		g.scope = append(g.scope, variable{"settings." + f.name, f.typ, false})
	}
	if g.chance(2) {
		t, name := pick(g, g.types...), g.name("global")
		g.line("static %s = %s;", t.declaration(name), g.initializer(t, g.literal))
		g.scope = append(g.scope, variable{name, t, true})
	}
}

func (g *generator) declareMain() {
	g.line("[numthreads(%d, 1, 1)]", g.groupSize)
	g.line("void main(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID, uint lane : SV_GroupIndex)")
	g.braces(func() {
		g.context = context{repeats: 1, budget: &budget{statements: 10 + g.IntN(16), work: maxWork}}
		g.line("thread = id.x;")
		g.scope = append(g.scope, variable{"id.x", uintType, false},
			variable{"lane", uintType, false}, variable{"group.x", uintType, false})
		first := len(g.scope)
		for range 1 + g.IntN(3) {
			g.declareLocal()
		}
		g.uniformStatements(1 + g.IntN(3))
		g.line("output[thread * %d] = hash;", outputs)
		g.returns = voidType
		g.statements(2)
		for _, v := range g.scope[first:] {
			g.observe(v)
		}
		g.line("output[thread * %d + 1] = hash;", outputs)
	})
}
