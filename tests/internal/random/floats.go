package random

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// GenerateFloats returns a program of any arithmetic on any floats: NaNs, infinities and
// subnormals too. Only the CPU engines promise to agree on it.
func GenerateFloats(seed uint64) Program {
	g := &floatGenerator{generator: generator{Rand: rand.New(rand.NewPCG(seed, 1))}}
	g.groupSize = pick(&g.generator, 1, 8, 20, 32, 64)
	g.scalar = pick(&g.generator, "float", "float", "float", "half", "double")
	const results = 6
	g.line("typealias T = %s;", g.scalar)
	g.line("typealias V = vector<T, 3>;")
	g.line("StructuredBuffer<float> input;")
	g.line("RWStructuredBuffer<T> output;")
	g.line("static uint thread = 0;")
	g.line("T fetch(uint i) { return T(input[(thread * 7 + i) %% %d]); }", inputWords)
	g.values = []string{"x", "y"}
	g.line("%sT helper(T x, T y) { return %s; }", pick(&g.generator, "", "[noinline] "), g.number(2))
	g.hasHelper, g.values = true, nil
	g.line("[numthreads(%d, 1, 1)]", g.groupSize)
	g.line("void main(uint id : SV_DispatchThreadID)")
	g.braces(func() {
		g.line("thread = id;")
		for i := range results {
			g.line("output[id * %d + %d] = %s;", results, i, g.statement())
		}
	})
	return Program{
		Source: g.text.String(), Groups: groups,
		Buffers: map[string][]byte{"input": g.inputs(), "output": make([]byte, 8*results*groups*g.groupSize)},
	}
}

type floatGenerator struct {
	generator
	scalar    string
	values    []string // the variables in scope
	hasHelper bool
}

func (g *floatGenerator) oneOf(choices string) string {
	return pick(&g.generator, strings.Split(choices, "|")...)
}

func (g *floatGenerator) inputs() (data []byte) {
	const sign, infinity = 1 << 31, 0xFF << 23
	for range inputWords {
		usual := math.Float32bits(float32(g.NormFloat64() * 3))
		odd := pick(&g.generator, 0, 1+g.Uint32N(1<<22), infinity,
			infinity+1+g.Uint32N(1<<23-1), g.Uint32()) | sign*g.Uint32N(2)
		data = binary.LittleEndian.AppendUint32(data, pick(&g.generator, usual, usual, usual, usual, usual, odd))
	}
	return data
}

// statement declares a variable, perhaps changes it, and returns its name.
func (g *floatGenerator) statement() string {
	name := g.name("v")
	g.line("T %s = %s;", name, g.number(3))
	g.values = append(g.values, name)
	switch g.IntN(5) {
	case 0:
		g.line("for (uint i = 0; i < %s; i++) %s = %s;", g.oneOf("2|id % 3"), name, g.number(2))
	case 1:
		g.line("if (%s < %s) %s = %s;", g.number(1), g.number(1), name, g.number(2))
	case 2:
		g.line("%s = %s(%[1]s);", name,
			g.oneOf("WaveActiveSum|WaveActiveMin|WaveActiveMax|WavePrefixProduct|WaveReadLaneFirst"))
	}
	return name
}

func (g *floatGenerator) number(depth int) string {
	if depth == 0 || g.chance(8) {
		switch {
		case g.chance(4):
			return "T(" + g.oneOf("0.0|-0.0|1.0|-1.0|2.0|0.1|3.0|-7.25|1e-20|1e20") + ")"
		case len(g.values) > 0 && g.chance(2):
			return pick(&g.generator, g.values...)
		}
		return fmt.Sprintf("fetch(%d)", g.IntN(inputWords))
	}
	forms := "(@ + @)|(@ - @)|(@ * @)|(@ / @)|(@ * @ + @)|(@ - @ * @)|(-@)|(@ < @ ? @ : @)"
	switch g.IntN(6) {
	case 0:
		forms = g.oneOf(
			"abs|floor|ceil|trunc|round|frac|sqrt|rsqrt|rcp|saturate|degrees|radians|exp|exp2|log|log2|log10|"+
				"sin|cos|tan|asin|acos|atan|sinh|cosh|tanh") + "(@)"
	case 1:
		forms = "min(@, @)|max(@, @)|pow(@, @)|atan2(@, @)|fmod(@, @)|step(@, @)|clamp(@, @, " +
			"@)|lerp(@, @, @)|mad(@, @, @)|smoothstep(@, @, @)"
	case 2:
		forms = "dot(#, #)|length(#)|normalize(#).y|cross(#, #).x|reflect(#, #).z|mul(matrix<T, 2, 3>(#, #), #).y|" +
			"T(half(@))|T(double(@))|T(int(@))|T(asuint(float(@)) >> 22)|T(f16tof32(f32tof16(float(@))))"
		if g.hasHelper {
			forms += "|helper(@, @)|helper(@, @)"
		}
	}
	return g.fill(g.oneOf(forms), depth-1)
}

// fill puts a number for each @ of a form, and a vector for each #.
func (g *floatGenerator) fill(form string, depth int) string {
	var text strings.Builder
	for _, c := range form {
		switch c {
		case '@':
			text.WriteString(g.number(depth))
		case '#':
			text.WriteString(g.fill("V(@, @, @)", depth/2))
		default:
			text.WriteRune(c)
		}
	}
	return text.String()
}
