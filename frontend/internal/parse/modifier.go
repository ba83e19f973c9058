package parse

import (
	"cmp"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// modifierOf returns the modifier that word can be, or 0.
func modifierOf(word string) syntax.Modifiers {
	switch word {
	case "inout":
		return syntax.In | syntax.Out
	case "coherent":
		return syntax.GloballyCoherent
	case "pervertex":
		return syntax.NoInterpolation // which is all that GetAttributeAtVertex asks
	case "let": // starts a declaration of its own
		return 0
	}
	return syntax.ModifierNamed(word)
}

// modifier returns the modifier that the current token is, or 0. Most of the words, such as
// sample and point, also serve as names, so what follows decides.
func (p *parser) modifier() syntax.Modifiers {
	next := p.Peek(1)
	if p.Tok.Kind != syntax.Word || !next.Kind.Is(syntax.Word, syntax.LBracket, syntax.Scope) {
		return 0
	}
	m := modifierOf(p.Tok.Text)
	if p.file.GLSL {
		m = cmp.Or(glslModifier(p.Tok.Text), m)
	}
	if p.hlsl && m.Has(syntax.ReadOnly|syntax.WriteOnly) {
		return 0
	}
	if m == 0 || p.names.classes[p.Tok.Text]&Type != 0 || isTypeTest(next.Text) {
		return 0
	}
	if next.Kind == syntax.LBracket {
		// Either an attribute follows, or the word is an array's name.
		end := p.Match(p.Index + 1)
		mayBeAttribute := end != 0 && p.At(end).Kind.Is(syntax.Word, syntax.LBracket)
		if !mayBeAttribute || p.class(p.Tok.Text) == value {
			return 0
		}
	}
	return m
}

// trailingConst reads the const of "int const x", or returns 0.
func (p *parser) trailingConst() syntax.Modifiers {
	if p.Peek(1).Kind == syntax.Word && p.GotWord("const") {
		return syntax.Const
	}
	return 0
}

// head reads what comes before a declaration proper: attributes, modifiers and generic
// parameters, in any order. The parameters are declared in the current scope.
func (p *parser) head() (h syntax.DeclHead) {
	for {
		t, next := p.Tok, p.Peek(1).Kind
		beforeVariable := next == syntax.Word && p.Peek(2).Kind == syntax.Word
		switch m := p.modifier(); {
		case m != 0:
			if !p.hlsl {
				p.checkConflict(h.Mods, m)
			}
			h.Mods |= m
			p.file.HasVisibility = p.file.HasVisibility || m.Has(syntax.Public|syntax.Internal|syntax.Private)
			p.Next()
		case t.Kind == syntax.LBracket:
			h.Attrs = p.attributes(h.Attrs)
		case (t.Text == "template" || t.Text == "__generic") && next == syntax.Lt:
			p.Next()
			p.genericParams(&h)
			h.Generics.Template = t.Text == "template"
		case t.Text == "layout" && next == syntax.LParen:
			p.layout(&h)
		case t.Text == "__implicit_conversion" || t.Text == "__intrinsic_op" || t.Text == "__target_intrinsic":
			a := &syntax.Attribute{At: p.Next().Pos, Name: t.Text}
			h.Attrs = append(h.Attrs, a)
			if t.Text == "__intrinsic_op" && p.Tok.Kind == syntax.LParen {
				a.Args = []syntax.Expr{&syntax.Literal{ExprAt: exprAt(t), Kind: syntax.StringLit, Text: p.Peek(1).Text}}
			}
			if p.Tok.Kind == syntax.LParen {
				p.skipGroup() // a cost, or what only slangc can read
			}
		case t.Text == "center" && beforeVariable:
			p.Next() // the default interpolation
		case next == syntax.Word && p.isIgnoredModifier(t.Text):
			p.Next()
		case t.Text == "__specialized_for_target":
			p.Unsupported(t.Pos, t.Text)
		default:
			return h
		}
	}
}

// isIgnoredModifier reports whether word is a modifier of Slang that cannot change a result: a
// promise, a wish for less precision, or a name for the host's linker.
func (p *parser) isIgnoredModifier(word string) bool {
	switch word {
	case "dynamic_uniform", "restrict", "highp", "mediump", "lowp", "__extern_cpp":
		return !p.hlsl && p.names.classes[word]&Type == 0
	}
	return false
}

// exclusiveMods lists the sets of modifiers of which a Slang declaration has one at most.
var exclusiveMods = [...]syntax.Modifiers{
	syntax.Public | syntax.Internal | syntax.Private,
	syntax.RowMajor | syntax.ColumnMajor,
	syntax.Static | syntax.Uniform,
	syntax.Out | syntax.Ref | syntax.ConstRef,
	syntax.Unorm | syntax.Snorm,
}

// checkConflict reports the modifier m at the current token if it repeats or contradicts an earlier one.
func (p *parser) checkConflict(earlier, m syntax.Modifiers) {
	clash := earlier & m
	for _, set := range exclusiveMods {
		if m.Has(set) {
			clash |= earlier & set
		}
	}
	if clash != 0 {
		p.Diags.Errorf(p.Tok.Pos, "%s cannot follow %s: it repeats or contradicts it", p.Tok.Text, clash)
	}
}

// attributes appends any run of [a, b(c)] and [[a]].
func (p *parser) attributes(attrs []*syntax.Attribute) []*syntax.Attribute {
	for p.Got(syntax.LBracket) {
		double := p.Got(syntax.LBracket)
		for p.Tok.Kind != syntax.RBracket {
			p.Got(syntax.Scope)
			name := p.Expect(syntax.Word)
			a := &syntax.Attribute{At: name.Pos, Name: name.Text}
			if p.Tok.Kind == syntax.Scope || p.Tok.Kind == syntax.Dot {
				a.Name = strings.Join(p.qualified(name), "::")
			}
			if rest, ok := strings.CutPrefix(a.Name, "vk_"); ok {
				a.Name = "vk::" + rest // the name under which Slang declares it
			} else if !p.hlsl && (a.Name == "gl::binding" || a.Name == "gl_binding") {
				a.Name = "vk::binding"
			}
			if p.Got(syntax.LParen) {
				a.Args = p.arguments(syntax.RParen)
			}
			attrs = append(attrs, a)
			if !p.Got(syntax.Comma) && p.Tok.Kind != syntax.Word {
				break
			}
		}
		p.Expect(syntax.RBracket)
		if double {
			p.Expect(syntax.RBracket)
		}
	}
	return attrs
}

// semantics reads any run of ": NAME" and ": NAME(args)".
func (p *parser) semantics() (list []*syntax.Semantic) {
	for p.Got(syntax.Colon) {
		if p.Tok.Kind != syntax.Word {
			p.Expected("a semantic")
		}
		name := p.Next()
		s := &syntax.Semantic{At: name.Pos, Name: name.Text}
		if p.Got(syntax.LParen) {
			p.list(syntax.RParen, func() { s.Args = append(s.Args, p.semanticArgument()) })
		}
		list = append(list, s)
	}
	return list
}

// semanticArgument reads the likes of t0, c1.y and t[2] as text.
func (p *parser) semanticArgument() string {
	var text strings.Builder
	for {
		switch p.Tok.Kind {
		case syntax.Word, syntax.Number, syntax.Dot, syntax.LBracket, syntax.RBracket:
			text.WriteString(p.Next().Text)
		default:
			if text.Len() == 0 {
				p.Expected("a register")
			}
			return text.String()
		}
	}
}

// qualified returns first and the names that "." or "::" join to it.
func (p *parser) qualified(first syntax.Token) []string {
	names := []string{first.Text}
	for p.Got(syntax.Scope) || p.Got(syntax.Dot) {
		names = append(names, p.Expect(syntax.Word).Text)
	}
	return names
}
