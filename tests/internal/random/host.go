package random

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A HostCase is a compute shader that is nothing but its resources, each of which it uses.
type HostCase struct {
	Source string
	Flags  []string // that slir shares with the peer, but for the target and the entry point
}

// GenerateHost returns random declarations and flags, for dxc or else for slangc.
func GenerateHost(seed uint64, forDXC bool) HostCase {
	g := &hostGenerator{generator: generator{Rand: rand.New(rand.NewPCG(seed, 2))}, forDXC: forDXC}
	g.scalars = []string{"float", "float", "float", "uint", "int", "bool", "double", "uint64_t", "half"}
	g.chooseFlags()
	for range 1 + g.IntN(3) {
		g.declareStruct()
	}
	for range 2 + g.IntN(6) {
		g.declareResource()
	}
	g.line("RWStructuredBuffer<float> result;")
	g.line("[numthreads(1, 1, 1)]")
	g.line("void main(uint i : SV_GroupIndex)")
	g.braces(func() {
		g.line("float sum = 0;")
		g.Shuffle(len(g.uses), func(i, j int) { g.uses[i], g.uses[j] = g.uses[j], g.uses[i] })
		for _, use := range g.uses {
			g.line("%s;", use)
		}
		g.line("result[0] = sum;")
	})
	return HostCase{g.text.String(), g.flags}
}

type hostGenerator struct {
	generator
	forDXC   bool
	flags    []string
	scalars  []string
	structs  []dataType
	uses     []string
	bindings int // the next number that no register or binding has
	pushes   bool
	byColumn bool // no matrix is row-major
}

// A dataType is a type of plain data, with the way from a value of it to one of its numbers.
type dataType struct{ name, toNumber string }

func (g *hostGenerator) oneOf(choices ...string) string { return pick(&g.generator, choices...) }

func (g *hostGenerator) chooseFlags() {
	add := func(oneIn int, choices ...string) {
		if g.chance(oneIn) {
			g.flags = append(g.flags, strings.Fields(g.oneOf(choices...))...)
		}
	}
	add(2, "-fvk-use-dx-layout", "-fvk-use-gl-layout", "-fvk-use-scalar-layout")
	add(6, "-fvk-t-shift 100 0 -fvk-u-shift 200 0 -fvk-s-shift 300 0", "-fvk-u-shift 100 all -fvk-b-shift 200 all")
	add(10, "-fvk-bind-globals 90 1")
	if g.forDXC {
		add(4, "-Zpr")
		add(3, "-enable-16bit-types")
		add(10, "-auto-binding-space 2")
		add(10, "-fvk-auto-shift-bindings")
		add(10, "-fspv-flatten-resource-arrays")
		add(6, "-fspv-use-unknown-image-format")
		add(2, "-fspv-target-env=vulkan1.1", "-fspv-target-env=vulkan1.2", "-fspv-target-env=vulkan1.3")
	} else {
		// D3D packs a field into the last row of a matrix. Vulkan forbids that, so slir declares words.
		g.byColumn = slices.Contains(g.flags, "-fvk-use-dx-layout")
		if !g.byColumn {
			add(4, "-matrix-layout-row-major")
		}
		add(6, "-default-image-format-unknown")
	}
	if !g.forDXC || slices.Contains(g.flags, "-enable-16bit-types") {
		g.scalars = append(g.scalars, "uint16_t")
	}
}

func (g *hostGenerator) dataType() dataType {
	switch scalar := g.oneOf(g.scalars...); g.IntN(8) {
	case 0, 1:
		return dataType{scalar, ""}
	case 2:
		return dataType{
			fmt.Sprintf("%s%dx%d", g.oneOf("float", "float", "half", "double"), 2+g.IntN(3), 2+g.IntN(3)), "[1][1]",
		}
	case 3, 4:
		if len(g.structs) > 0 {
			return pick(&g.generator, g.structs...)
		}
		fallthrough
	default:
		return dataType{fmt.Sprint(scalar, 2+g.IntN(3)), ".y"}
	}
}

// declareData declares a field or a variable, and returns the way to one of its numbers.
func (g *hostGenerator) declareData(prefix string) string {
	t, name, length := g.dataType(), g.name("f"), ""
	isArray := g.chance(4)
	// slangc drops the order of an array of matrices.
	if t.toNumber == "[1][1]" && !g.byColumn && (g.forDXC || !isArray) {
		prefix += g.oneOf("", "", "row_major ", "column_major ")
	}
	if isArray {
		length, t.toNumber = fmt.Sprintf("[%d]", 1+g.IntN(3)), "[0]"+t.toNumber
	}
	g.line("%s%s %s%s;", prefix, t.name, name, length)
	return name + t.toNumber
}

func (g *hostGenerator) declareFields() (toNumber string) {
	g.braces(func() {
		for range 1 + g.IntN(4) {
			toNumber = g.declareData("")
		}
	})
	g.line(";")
	return toNumber
}

func (g *hostGenerator) declareStruct() {
	name := g.name("S")
	g.line("struct %s", name)
	g.structs = append(g.structs, dataType{name, "." + g.declareFields()})
}

// A handleType is a type of resource, with its class of register and a statement that uses $.
type handleType struct{ name, class, use string }

func (g *hostGenerator) handleType(isNested bool) handleType {
	data, block := g.dataType(), pick(&g.generator, g.structs...)
	texel := g.oneOf("float", "float2", "float3", "float4", "uint", "int2", "uint4", "unorm float4", "snorm float2")
	if g.chance(3) && !slices.Contains(g.flags, "-enable-16bit-types") {
		texel = g.oneOf("half", "half2", "half3", "half4")
		if g.forDXC {
			texel = g.oneOf(texel, "min16float4", "min16uint", "min16int2")
		}
	}
	choices := []handleType{
		{"Texture2D<" + texel + ">", "t", "sum += $[uint2(i, i)].x"},
		{"RWTexture2D<" + texel + ">", "u", g.oneOf("sum += $[uint2(i, i)].x", "$[uint2(i, i)] = 1")},
		{"Buffer<" + texel + ">", "t", "sum += $[i].x"},
		{"RWBuffer<" + texel + ">", "u", "$[i] = 1"},
	}
	// With no format, the peers give atomics an image that Vulkan forbids.
	if !slices.ContainsFunc(g.flags, func(flag string) bool { return strings.Contains(flag, "unknown") }) {
		choices = append(choices, handleType{"RWTexture2D<uint>", "u", "InterlockedAdd($[uint2(i, i)], 1)"})
	}
	if !isNested || !g.forDXC {
		choices = append(choices,
			handleType{"StructuredBuffer<" + data.name + ">", "t", "sum += float($[i]" + data.toNumber + ")"},
			handleType{"RWStructuredBuffer<" + data.name + ">", "u", "sum += float($[i]" + data.toNumber + ")"},
			handleType{"RWStructuredBuffer<" + block.name + ">", "u", "sum += float($[i]" + block.toNumber + ")"},
			handleType{"ByteAddressBuffer", "t", "sum += $.Load(i)"},
			handleType{"RWByteAddressBuffer", "u", "$.Store(i, i)"})
	}
	if !isNested {
		choices = append(choices,
			handleType{"ConstantBuffer<" + block.name + ">", "b", "sum += float($" + block.toNumber + ")"},
			handleType{"AppendStructuredBuffer<float2>", "u", "$.Append(sum)"},
			handleType{"ConsumeStructuredBuffer<float>", "u", "sum += $.Consume()"})
	}
	if !isNested && g.forDXC {
		choices = append(choices, handleType{"RWStructuredBuffer<float>", "u", "sum += $.IncrementCounter()"})
	}
	if !g.forDXC {
		choices = append(choices,
			handleType{"Sampler2D", "t", "sum += $.SampleLevel(sum, 0).x"},
			handleType{"WTexture2D<float4>", "u", "$.Store(uint2(i, i), sum)"})
	}
	return pick(&g.generator, choices...)
}

// place returns what may stand before a declaration, and after it, to say where it is bound.
func (g *hostGenerator) place(class string) (attribute, register string) {
	// Once there is a shift, slangc drops bindings, and the registers that have no shift.
	if !g.forDXC && slices.Contains(g.flags, "-fvk-u-shift") {
		return "", ""
	}
	g.bindings += 1 + 8*g.IntN(2)
	switch n := g.bindings; g.IntN(9) {
	case 0:
		attribute = fmt.Sprintf("[[vk::binding(%d)]] ", n)
	case 1:
		attribute = fmt.Sprintf("[[vk::binding(%d, %d)]] ", n, g.IntN(3))
	case 2:
		register = fmt.Sprintf(" : register(%s%d)", class, n)
	case 3:
		register = fmt.Sprintf(" : register(%s%d, space%d)", class, n, g.IntN(3))
	}
	g.bindings += 8 // room for the members of an array or a struct
	return attribute, register
}

// declareHandle declares a resource or an array of them, which the code reaches through outer.
func (g *hostGenerator) declareHandle(outer string) {
	t, name, length, index := g.handleType(outer != ""), g.name("r"), "", ""
	hasCounter := strings.Contains(t.use, "Counter") ||
		strings.Contains(t.use, "Append") || strings.Contains(t.use, "Consume")
	if !hasCounter && !strings.HasPrefix(t.name, "WTexture") && g.chance(4) {
		length, index = fmt.Sprintf("[%d]", 2+g.IntN(2)), "[1]"
	}
	attribute, register := "", ""
	if outer == "" {
		attribute, register = g.place(t.class)
	}
	if hasCounter && !g.forDXC {
		register = "" // slangc would leave the counter with no binding
	}
	g.line("%s%s %s%s%s;", attribute, t.name, name, length, register)
	g.uses = append(g.uses, strings.ReplaceAll(t.use, "$", outer+name+index))
}

func (g *hostGenerator) declareResource() {
	read := func(number string) { g.uses = append(g.uses, "sum += float("+number+")") }
	switch kind := g.IntN(12); {
	case kind == 0:
		read(g.declareData("uniform "))
	case kind == 1:
		attribute, register := g.place("b")
		keyword := "cbuffer"
		if g.forDXC && g.chance(4) {
			keyword, register = "tbuffer", strings.Replace(register, "(b", "(t", 1)
		}
		g.line("%s%s %s%s", attribute, keyword, g.name("C"), register)
		read(g.declareFields())
	case kind == 2 && !g.pushes:
		t := pick(&g.generator, g.structs...)
		g.line("[[vk::push_constant]] ConstantBuffer<%s> pushed;", t.name)
		g.pushes = true
		read("pushed" + t.toNumber)
	case kind == 3:
		g.declareBundle()
	default:
		g.declareHandle("")
	}
}

// declareBundle declares a struct of resources, and a variable of it.
func (g *hostGenerator) declareBundle() {
	t, name := g.name("B"), g.name("b")
	isBlock := !g.forDXC && g.chance(2)
	g.line("struct %s", t)
	g.braces(func() {
		for range 1 + g.IntN(3) {
			g.declareHandle(name + ".")
		}
		// With a shift, slangc gives a block's data the binding of its first resource.
		if isBlock && !slices.Contains(g.flags, "-fvk-u-shift") && g.chance(2) {
			g.uses = append(g.uses, "sum += float("+name+"."+g.declareData("")+")")
		}
	})
	g.line(";")
	if isBlock {
		t = "ParameterBlock<" + t + ">"
	}
	g.line("%s %s;", t, name)
}
