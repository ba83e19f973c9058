package parse

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// An assemblyParser reads spirv_asm { ... }. What Slang has shorthands for, such as builtin(...) and
// glsl450, becomes instructions of its own.
type assemblyParser struct {
	*parser
	*syntax.Assembly
	imported []string
}

func (p *parser) assembly() syntax.Expr {
	a := assemblyParser{parser: p, Assembly: &syntax.Assembly{ExprAt: exprAt(p.Next())}}
	open := p.Index
	wellFormed := p.recover(func() {
		p.Expect(syntax.LBrace)
		for !p.Got(syntax.RBrace) {
			a.instruction()
		}
	})
	if !wellFormed {
		p.Seek(open)
		p.skipGroup()
		return &syntax.BadExpr{ExprAt: a.ExprAt}
	}
	return a.Assembly
}

func texts(words ...string) []syntax.AssemblyWord {
	list := make([]syntax.AssemblyWord, len(words))
	for i, w := range words {
		list[i].Text = w
	}
	return list
}

func (a *assemblyParser) add(at diag.Pos, words ...[]syntax.AssemblyWord) {
	a.Code = append(a.Code, syntax.Instruction{At: at, Words: slices.Concat(words...)})
}

// instruction reads "Op operands", "%id = Op operands" or "%id : type = Op operands".
func (a *assemblyParser) instruction() {
	at := a.Tok.Pos
	words := []syntax.AssemblyWord{a.word()}
	if a.Got(syntax.Colon) {
		typ := a.word()
		words = append(words, syntax.AssemblyWord{Text: a.Expect(syntax.Assign).Text}, a.word(), typ)
	} else if a.Got(syntax.Assign) {
		words = append(words, syntax.AssemblyWord{Text: "="}, a.word())
	}
	for a.Tok.Kind != syntax.RBrace && !a.Got(syntax.Semicolon) {
		words = append(words, a.word())
	}
	a.add(at, words)
}

func (a *assemblyParser) word() syntax.AssemblyWord {
	switch t := a.Tok; {
	case a.Got(syntax.Dollar):
		if a.Got(syntax.Dollar) {
			return syntax.AssemblyWord{Text: syntax.QuoteType, X: a.suffixedType()}
		}
		return syntax.AssemblyWord{Text: syntax.QuoteValue, X: a.primary()}
	case a.Got(syntax.And):
		return syntax.AssemblyWord{Text: syntax.QuoteAddress, X: a.postfix(a.primary())}
	case a.Got(syntax.Not):
		return syntax.AssemblyWord{Text: syntax.QuoteLiteral, X: a.primary()}
	case t.Kind == syntax.String:
		return syntax.AssemblyWord{Text: syntax.QuoteLiteral, X: a.Literal()}
	case t.Kind == syntax.Rem && a.Peek(1).Kind.Is(syntax.Word, syntax.Number):
		return syntax.AssemblyWord{Text: a.Next().Text + a.Next().Text}
	}
	text := a.term()
	for a.Got(syntax.Or) {
		text += "|" + a.term()
	}
	return syntax.AssemblyWord{Text: text}
}

// term reads a name or a number.
func (a *assemblyParser) term() string {
	t := a.Tok
	switch {
	case t.Text == "builtin":
		return a.builtin()
	case t.Text == "glsl450":
		return a.importSet("GLSL.std.450")
	case t.Text == "debugPrintf":
		return a.importSet("NonSemantic.DebugPrintf")
	case a.GotWord("__entryPoint"):
		return "entry"
	case isForeign(t.Text):
		a.Unsupported(t.Pos, t.Text+" in spirv_asm")
	case t.Kind == syntax.Word, t.Text == "1D" || t.Text == "2D" || t.Text == "3D":
		return a.Next().Text
	case t.Kind == syntax.Sub && a.Peek(1).Kind == syntax.Number:
		return a.Next().Text + a.term()
	case t.Kind == syntax.Number:
		if n, ok := a.Literal().(*syntax.Literal); ok && n.Kind == syntax.IntLit {
			return strconv.FormatUint(n.Int, 10)
		}
		a.Fail(t.Pos, "a number in spirv_asm is an integer; for a constant of another type, write $(%s)", t.Text)
	}
	a.Expected("an operand of SPIR-V")
	return ""
}

// builtin reads builtin(Name : type), which stands for the address of that input.
func (a *assemblyParser) builtin() string {
	at := a.Next().Pos
	a.Expect(syntax.LParen)
	name := a.Expect(syntax.Word).Text
	a.Expect(syntax.Colon)
	if a.Got(syntax.Dollar) {
		a.Expect(syntax.Dollar)
	}
	typ := []syntax.AssemblyWord{{Text: syntax.QuoteType, X: a.suffixedType()}}
	a.Expect(syntax.RParen)
	variable := "%" + name + "." + strconv.Itoa(len(a.Code))
	a.add(at, texts(variable+".type", "=", "OpTypePointer", "Input"), typ)
	a.add(at, texts(variable, "=", "OpVariable", variable+".type", "Input"))
	a.add(at, texts("OpDecorate", variable, "BuiltIn", name))
	return variable
}

func (a *assemblyParser) importSet(name string) string {
	at := a.Next().Pos
	if !slices.Contains(a.imported, name) {
		a.imported = append(a.imported, name)
		a.add(at, texts("%"+name, "=", "OpExtInstImport", strconv.Quote(name)))
	}
	return "%" + name
}
