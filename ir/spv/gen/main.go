// Gen writes the constants and the tables of package spv from the Khronos grammar.
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type operand struct{ Kind, Quantifier string }

// A term is an instruction or an enumerant, which name the same things differently.
type term struct {
	Opname, Enumerant                 string
	Opcode, Value                     json.RawMessage // a number, or a mask in quotes
	Operands, Parameters              []operand
	Aliases, Capabilities, Extensions []string
	Version                           string
}

func (t term) names() []string { return append([]string{t.Opname + t.Enumerant}, t.Aliases...) }

func (t term) number() uint64 {
	return must(strconv.ParseUint(strings.Trim(string(t.Opcode)+string(t.Value), `"`), 0, 32))
}

type grammar struct {
	Instructions []term
	OperandKinds []struct {
		Kind, Category string
		Enumerants     []term
		Bases          []string
	} `json:"operand_kinds"`
}

// sets lists the extended instruction sets, with the prefix of their constants if they get any.
var sets = []struct{ name, file, prefix string }{
	{"GLSL.std.450", "glsl.std.450", "GLSL"},
	{"NonSemantic.DebugPrintf", "nonsemantic.debugprintf", "NonSemantic"},
	{"NonSemantic.DebugBreak", "nonsemantic.debugbreak", "NonSemantic"},
	{"NonSemantic.Shader.DebugInfo.100", "nonsemantic.shader.debuginfo.100", "NonSemantic"},
	{"SPV_AMD_gcn_shader", "spv-amd-gcn-shader", ""},
	{"SPV_AMD_shader_ballot", "spv-amd-shader-ballot", ""},
	{"SPV_AMD_shader_explicit_vertex_parameter", "spv-amd-shader-explicit-vertex-parameter", ""},
	{"SPV_AMD_shader_trinary_minmax", "spv-amd-shader-trinary-minmax", ""},
}

// rare matches the names that are in the tables, but are not worth a constant.
var rare = regexp.MustCompile(`(INTEL|ALTERA|AMDX|ARM|QCOM|HUAWEI)(Mask)?$`)

type generator struct {
	numbers, tables bytes.Buffer
	capabilities    map[string]uint64
}

func main() {
	dir := flag.String("grammar", "", "the `folder` of the grammar files")
	flag.Parse()
	core := read(*dir, "spirv.core")
	g := generator{capabilities: map[string]uint64{}}
	g.declareKinds(core)

	g.constants("Opcodes", "", "Op", core.Instructions)
	g.table("var instructions = ", core.Instructions, "\n\n")
	g.tables.WriteString("var kinds = [...]kindInfo{\n")
	for _, k := range core.OperandKinds {
		head := fmt.Sprintf("Kind%s: {name: %[1]q, category: %s", k.Kind, strings.Replace(k.Category, "Id", "ID", 1))
		switch {
		case k.Bases != nil:
			fmt.Fprintf(&g.tables, "%s, parts: []Kind{Kind%s}},\n", head, strings.Join(k.Bases, ", Kind"))
		case k.Enumerants == nil:
			fmt.Fprintf(&g.tables, "%s},\n", head)
		default:
			g.constants("Operands of the kind "+k.Kind, k.Kind, "", k.Enumerants)
			g.table(head+", terms: ", k.Enumerants, "},\n")
		}
	}
	g.tables.WriteString("}\n\nvar extendedSets = [...]extendedSet{\n")
	for _, set := range sets {
		terms := read(*dir, "extinst."+set.file).Instructions
		for _, t := range terms {
			for i := range t.Operands {
				t.Operands[i].Kind = "IdRef"
			}
		}
		if set.prefix != "" {
			g.constants("Instructions of "+set.name, set.prefix, "", terms)
		}
		g.table(fmt.Sprintf("{%q, ", set.name), terms, "},\n")
	}
	g.tables.WriteString("}\n")
	write("numbers.go", g.numbers)
	write("tables.go", g.tables)
}

// declareKinds writes a constant for each kind of operand, and learns the capabilities.
func (g *generator) declareKinds(core grammar) {
	g.numbers.WriteString("// The kinds of operand.\nconst (\n_ Kind = iota\n")
	for _, k := range core.OperandKinds {
		fmt.Fprintln(&g.numbers, "Kind"+k.Kind)
		for _, t := range k.Enumerants {
			for _, name := range t.names() {
				if k.Kind == "Capability" {
					g.capabilities[name] = t.number()
				}
			}
		}
	}
	g.numbers.WriteString(")\n\n")
}

func (g *generator) constants(title, prefix, typ string, terms []term) {
	var lines string
	for _, t := range terms {
		for _, name := range t.names() {
			if !rare.MatchString(name) && !rare.MatchString(prefix) {
				lines += fmt.Sprintln(prefix+name, typ, "=", t.number())
			}
		}
	}
	if lines != "" {
		fmt.Fprintf(&g.numbers, "// %s.\nconst (\n%s)\n\n", title, lines)
	}
}

func (g *generator) table(before string, terms []term, after string) {
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.number(), b.number()) })
	g.tables.WriteString(before + "Table{\n")
	for _, t := range terms {
		for _, name := range t.names() {
			fmt.Fprintf(&g.tables, "{Number: %d, Name: %q%s},\n", t.number(), name, g.details(t))
		}
	}
	g.tables.WriteString("}" + after)
}

// details returns the fields of a Term that follow its name.
func (g *generator) details(t term) (fields string) {
	var operands, capabilities, extensions []string
	for _, o := range append(t.Operands, t.Parameters...) {
		operands = append(operands, "Kind"+o.Kind+map[string]string{"?": "|Optional", "*": "|Repeated"}[o.Quantifier])
	}
	for _, name := range t.Capabilities {
		capabilities = append(capabilities, fmt.Sprint(g.capabilities[name]))
	}
	for _, name := range t.Extensions {
		extensions = append(extensions, strconv.Quote(name))
	}
	list := func(field string, items []string) {
		if items != nil {
			fields += ", " + field + "{" + strings.Join(items, ", ") + "}"
		}
	}
	list("Operands: []Kind", operands)
	list("Capabilities: []uint32", capabilities)
	list("Extensions: []string", extensions)
	switch t.Version {
	case "", "1.0":
		return fields
	case "None":
		return fields + ", Since: Never"
	}
	return fields + ", Since: " + strings.TrimPrefix(t.Version, "1.")
}

func read(dir, name string) (g grammar) {
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(dir, name+".grammar.json"))), &g))
	return g
}

func write(name string, body bytes.Buffer) {
	const head = "// Code generated by gen from the Khronos grammar. DO NOT EDIT.\n\npackage spv\n\n"
	check(os.WriteFile(name, must(format.Source([]byte(head+body.String()))), 0o666))
}

func must[T any](x T, err error) T {
	check(err)
	return x
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
