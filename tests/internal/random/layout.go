package random

import (
	"fmt"
	"math/rand/v2"

	"github.com/slir-lang/slir/ir/layout"
)

// A scalar is a type of number, and how to get a word that depends on all its bits.
type scalar struct{ name, word string }

var scalars = []scalar{
	{"float", "asuint(%s)"}, {"float", "asuint(%s)"}, {"int", "uint(%s)"}, {"uint", "%s"},
	{"half", "asuint(float(%s))"}, {"uint16_t", "uint(%s)"},
	{"double", "fold(bit_cast<uint64_t>(%s))"}, {"uint64_t", "fold(%s)"},
}

const (
	layoutBytes = 1 << 15 // more than two of any struct take
	layoutWords = 64
)

// GenerateLayout returns a program that reads and copies a random struct in each kind of buffer.
func GenerateLayout(seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	words := map[*typ]string{}
	var leaves []*typ
	for _, s := range scalars[:pick(g, 4, 4, 6, 8)] {
		t := &typ{name: s.name}
		leaves, words[t] = append(leaves, t), s.word
	}
	inner := g.declareLaidOut(leaves, nil)
	outer := g.declareLaidOut(leaves, inner)
	g.line("ConstantBuffer<%s> constants;", outer.name)
	g.line("StructuredBuffer<%s> input;", outer.name)
	g.line("RWStructuredBuffer<%s> copies;", outer.name)
	g.line("ByteAddressBuffer raw;")
	g.line("RWStructuredBuffer<uint> output;")
	g.line("uint fold(uint64_t x) { return uint(x) * 3 + uint(x >> 32); }")
	g.line("[numthreads(2, 1, 1)]")
	g.line("void main(uint i : SV_GroupIndex)")
	g.braces(func() {
		g.scope = []variable{{"i", uintType, false}}
		g.line("copies[i] = %s;", pick(g, "constants", "input[1 - i]"))
		g.line("let loaded = raw.Load<%s>(i * 8);", inner.name)
		for n := range 12 {
			v := pick(g, variable{"constants", outer, false},
				variable{"input[i]", outer, false}, variable{"loaded", inner, false})
			for v.typ.kind != number {
				v = g.step(v, 1)
			}
			g.line("output[%d + i] = %s;", 2*n, fmt.Sprintf(words[v.typ], v.text))
		}
	})
	return Program{
		Source: g.text.String(),
		Layout: pick(g, layout.D3D, layout.D3D, layout.Std, layout.Scalar, layout.Relaxed), Groups: 1,
		Buffers: map[string][]byte{
			"constants": g.normalBytes(), "input": g.normalBytes(), "raw": g.normalBytes(),
			"copies": make([]byte, layoutBytes), "output": make([]byte, 4*layoutWords),
		},
	}
}

// normalBytes returns bytes that make a normal float of any width, wherever it starts.
func (g *generator) normalBytes() []byte {
	data := make([]byte, layoutBytes)
	for i := range data {
		data[i] = byte(0x10 + g.IntN(0x60))
	}
	return data
}

func (g *generator) declareLaidOut(leaves []*typ, inner *typ) *typ {
	t := &typ{kind: structure, name: g.name("Struct")}
	g.line("struct %s", t.name)
	g.braces(func() {
		for range 1 + g.IntN(5) {
			f, order := field{g.name("f"), pick(g, leaves...)}, ""
			switch leaf, rows, cols := f.typ, 1+g.IntN(4), 2+g.IntN(3); g.IntN(6) {
			case 0, 1:
				f.typ = &typ{kind: vector, name: fmt.Sprint(leaf.name, cols), elem: leaf, len: cols}
			case 2:
				cols = 1 + g.IntN(4)
				f.typ = &typ{
					kind: matrix, name: fmt.Sprint(leaf.name, rows, "x", cols), elem: arrayOf(leaf, cols), len: rows,
				}
				order = pick(g, "", "row_major ")
			case 3:
				if inner != nil {
					f.typ = inner
				}
			}
			if g.chance(4) {
				f.typ = arrayOf(f.typ, 1+g.IntN(2))
			}
			g.line("%s%s;", order, f.typ.declaration(f.name))
			t.fields = append(t.fields, f)
		}
	})
	return t
}
