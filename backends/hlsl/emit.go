// Package hlsl writes a module as HLSL for people to read, and for dxc, glslang and slir to compile.
//
// Legalization removes what HLSL lacks. The work that is left is to make SSA read like source:
//
//	%sum: f32 = loop (%i: u32 = 0u, %sum.1: f32 = 0.0) { ... next %after, %more }
//
// For each function, nesting.go first decides which values are written inside their user, as
// values[i] is in "sum += values[i]", without moving an effect past another. Then variables.go
// gives each other value a variable. Values that are never needed at once share one, so %sum,
// %sum.1 and %more all become sum, and the operands of next need no assignment (moves.go).
//
// Then the statements are written as lines, which can still be changed: loops.go sees that i is
// declared just before the loop and stepped at its end, and moves both into a for statement.
// Types, constants and helper functions are declared when something first needs them.
package hlsl

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// Options control the output.
type Options struct {
	// Debug adds #line directives, which lead from each statement to its source.
	Debug bool
	// ShaderModel is the major and the minor version that the output will be compiled for. Needing a
	// later one gets a warning. Zeros stand for 6.6.
	ShaderModel [2]int
}

// legalization lists the passes after which the printer can write every instruction.
var legalization = []string{
	"choose-hlsl", "strip-debug", "dead-globals", "inline-outputs", "split-hull", "inline-hits", "hlsl-rays",
	"legalize-operands", "legalize-resources", "split-combined-views", "order-by-views",
	"lower-unions", "inline-aliases", "spread-precise",
	"derive-waves", "flatten-addresses", "blocks-to-raw", "raw-words", "d3d-layout", "hlsl-ops", "hlsl-exits",
}

// Emit returns the source of each entry point of m and all that they use or, if there is none,
// of every function. It legalizes m in place; ctx may be nil. What HLSL cannot express gives
// diag.Diagnostics.
func Emit(m *ir.Module, ctx *passes.Context, opts Options) ([]byte, error) {
	if ctx == nil {
		ctx = &passes.Context{}
	}
	if err := passes.Run(m, ctx, legalization...); err != nil {
		return nil, err
	}
	p := newPrinter(m, ctx.Diags, opts)
	p.declareGlobals()
	for _, f := range analysis.NewCallGraph(m.Funcs).BottomUp {
		p.writeFunc(f)
	}
	if err := ctx.Diags.Err(); err != nil {
		return nil, err
	}
	return p.assemble(), nil
}

// A printer holds what the functions of a module share. Types, constants and helpers are
// declared when they are first needed.
type printer struct {
	*ir.Module
	opts    Options
	diags   *diag.List
	effects analysis.Effects
	pos     diag.Pos // of what is being printed

	names     names
	funcs     map[*ir.Func]string
	globals   map[*ir.Global]*global
	types     map[*ir.Type]*declaredType
	constants map[*ir.Value]string
	holders   map[*ir.Type]*ir.Type // see zeroHolder
	payloads  map[*ir.Type]bool     // see isPayload
	records   map[string]string     // the name of each struct of varyings, by its fields
	helpers   map[string]string     // the name of each family, and "" for each definition

	typeText, globalText, supportText, funcText bytes.Buffer

	macros     []string // for the 16-bit types in use
	hasMatrix  bool
	minorModel int // the latest version of shader model 6 that something has asked for
	warned     map[string]bool
}

func newPrinter(m *ir.Module, diags *diag.List, opts Options) *printer {
	p := &printer{
		Module: m, opts: opts, diags: diags,
		funcs: map[*ir.Func]string{}, globals: map[*ir.Global]*global{}, types: map[*ir.Type]*declaredType{},
		constants: map[*ir.Value]string{}, helpers: map[string]string{}, holders: map[*ir.Type]*ir.Type{},
		warned: map[string]bool{}, records: map[string]string{},
	}
	p.nameSymbols()
	return p
}

// warn says, once, that the output needs what D3D lacks.
func (p *printer) warn(message string) {
	if !p.warned[message] {
		p.warned[message] = true
		p.diags.Warnf(p.pos, "hlsl-extension", "%s", message)
	}
}

// needModel notes that something came with shader model 6.minor.
func (p *printer) needModel(minor int, what string) {
	p.minorModel = max(p.minorModel, minor)
	if have := cmp.Or(p.opts.ShaderModel, [2]int{6, 6}); slices.Compare(have[:], []int{6, minor}) < 0 {
		p.warn(fmt.Sprintf("%s needs shader model 6.%d, so dxc will refuse the output for an older one", what, minor))
	}
}

// helper returns the name of a small function of slir's own, and defines it on first use.
// Those of one family are overloads. The definition is split around the name.
func (p *printer) helper(family, result, rest string) string {
	name, known := p.helpers[family]
	if !known {
		name = p.names.take(family)
		p.helpers[family] = name
	}
	text := result + " " + name + rest
	if _, defined := p.helpers[text]; !defined {
		p.helpers[text] = ""
		paragraph(&p.supportText, text)
	}
	return name
}

// paragraph adds text, with an empty line between it and what came before.
func paragraph(out *bytes.Buffer, text string) {
	if out.Len() > 0 {
		out.WriteByte('\n')
	}
	out.WriteString(text)
}

func (p *printer) assemble() []byte {
	var out bytes.Buffer
	out.WriteString("// Generated by slir.\n")
	if p.minorModel != 0 {
		fmt.Fprintf(&out, "// It needs shader model 6.%d.\n", p.minorModel)
	}
	if p.macros != nil {
		paragraph(&out, "// dxc needs -enable-16bit-types, and glslang --hlsl-enable-16bit-types.\n")
		out.WriteString("#ifndef __hlsl_dx_compiler\n" + strings.Join(p.macros, "") + "#endif\n")
	}
	if p.hasMatrix {
		paragraph(&out, "#pragma pack_matrix(column_major)\n")
	}
	for _, section := range [...]*bytes.Buffer{&p.typeText, &p.globalText, &p.supportText, &p.funcText} {
		if section.Len() > 0 {
			out.WriteByte('\n')
			out.Write(section.Bytes())
		}
	}
	return out.Bytes()
}
