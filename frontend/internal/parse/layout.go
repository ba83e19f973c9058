package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A qualifier is a word in GLSL's layout(...), with the attribute that means the same.
type qualifier struct {
	word, attribute string
	// Where several words make up one attribute, this is argument slot of so many. The others are
	// unset by default.
	slot, slots int
	unset       uint64
}

var qualifiers = [...]qualifier{
	{word: "binding", attribute: "vk::binding", slot: 0, slots: 2},
	{word: "set", attribute: "vk::binding", slot: 1, slots: 2},
	{word: "local_size_x", attribute: "numthreads", slot: 0, slots: 3, unset: 1},
	{word: "local_size_y", attribute: "numthreads", slot: 1, slots: 3, unset: 1},
	{word: "local_size_z", attribute: "numthreads", slot: 2, slots: 3, unset: 1},
	{word: "location", attribute: "vk::location"},
	{word: "index", attribute: "vk::index"},
	{word: "offset", attribute: "vk::offset"},
	{word: "push_constant", attribute: "vk::push_constant"},
	{word: "constant_id", attribute: "vk::constant_id"},
	{word: "input_attachment_index", attribute: "vk::input_attachment_index"},
	{word: "shaderRecordEXT", attribute: "vk::shader_record"},
	{word: "shaderRecordNV", attribute: "vk::shader_record"},
	{word: "early_fragment_tests", attribute: "earlydepthstencil"},
	{word: "derivative_group_quadsNV", attribute: "DerivativeGroupQuad"},
	{word: "derivative_group_linearNV", attribute: "DerivativeGroupLinear"},
}

// blockLayouts gives the type that each layout of a block stands for. dataBlock takes it from the attributes.
var blockLayouts = [...]qualifier{
	{word: "std140", attribute: "Std140DataLayout"},
	{word: "std430", attribute: "Std430DataLayout"},
	{word: "scalar", attribute: "ScalarDataLayout"},
}

func findQualifier(table []qualifier, word string) *qualifier {
	for i := range table {
		if table[i].word == word {
			return &table[i]
		}
	}
	return nil
}

// layout reads GLSL's layout(...), which Slang accepts, as the attributes of the same meaning.
func (p *parser) layout(h *syntax.DeclHead) {
	p.Next()
	p.Next()
	var ofBlock *syntax.Attribute
	p.list(syntax.RParen, func() {
		name := p.Expect(syntax.Word)
		var args []syntax.Expr
		if p.Got(syntax.Assign) {
			args = []syntax.Expr{p.assignment()}
		}
		n := name.Text
		switch q, rule := findQualifier(qualifiers[:], n), findQualifier(blockLayouts[:], n); {
		case q != nil && q.slots > 0 && args == nil:
			p.Diags.Errorf(name.Pos, "layout(%s) needs a value, as in %[1]s = 1", n)
		case q != nil && q.slots > 0:
			q.sharedAttribute(h, name).Args[q.slot] = args[0]
		case q != nil:
			h.Attrs = append(h.Attrs, &syntax.Attribute{At: name.Pos, Name: q.attribute, Args: args})
		case rule != nil:
			ofBlock = &syntax.Attribute{At: name.Pos, Name: rule.attribute}
		case n == "row_major": // GLSL's rows are HLSL's columns
			h.Mods |= syntax.ColumnMajor
		case n == "column_major":
			h.Mods |= syntax.RowMajor
		case n[0] == 'r' && strings.ContainsAny(n, "12368"): // rgba8, r32f and the like
			format := &syntax.Literal{ExprAt: exprAt(name), Kind: syntax.StringLit, Text: n}
			h.Attrs = append(h.Attrs,
				&syntax.Attribute{At: name.Pos, Name: "vk::image_format", Args: []syntax.Expr{format}})
		default:
			p.Diags.Unsupportedf(name.Pos, "layout(%s)", n)
		}
	})
	switch {
	case ofBlock == nil:
	case p.file.GLSL && p.blockFollows():
		h.Attrs = append(h.Attrs, ofBlock)
	default:
		p.Diags.Unsupportedf(ofBlock.At, "this layout outside a block of GLSL; give the buffer's type the argument %s",
			ofBlock.Name)
	}
}

// blockFollows reports whether the declaration at hand is a uniform or buffer block.
func (p *parser) blockFollows() bool {
	isBlock := false
	for i := p.Index; ; i++ {
		switch t := p.At(i); t.Kind {
		case syntax.LBrace:
			return isBlock
		case syntax.Semicolon, syntax.EOF:
			return false
		default:
			isBlock = isBlock || t.Text == "uniform" || t.Text == "buffer"
		}
	}
}

// sharedAttribute returns the attribute that q fills one argument of, which it adds to h the first time.
func (q *qualifier) sharedAttribute(h *syntax.DeclHead, name syntax.Token) *syntax.Attribute {
	for _, a := range h.Attrs {
		if a.Name == q.attribute && len(a.Args) == q.slots {
			return a
		}
	}
	a := &syntax.Attribute{At: name.Pos, Name: q.attribute}
	for range q.slots {
		a.Args = append(a.Args, &syntax.Literal{ExprAt: exprAt(name), Decimal: true, Int: q.unset})
	}
	h.Attrs = append(h.Attrs, a)
	return a
}
