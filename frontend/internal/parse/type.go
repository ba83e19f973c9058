package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// typ reads a whole type, where no declarator follows.
func (p *parser) typ() syntax.Expr {
	at := exprAt(p.Tok)
	var mods syntax.Modifiers
	for m := p.modifier(); m != 0; m = p.modifier() {
		mods |= m
		p.Next()
	}
	x := p.conjunction()
	if mods != 0 {
		return &syntax.ModifiedType{ExprAt: at, Mods: mods, Type: x}
	}
	return x
}

// conjunction reads a type, or interfaces joined by "&".
func (p *parser) conjunction() syntax.Expr {
	x := p.suffixedType()
	for p.Tok.Kind == syntax.And && !p.hlsl && p.Peek(1).Kind == syntax.Word {
		p.Chain()
		x = &syntax.Binary{ExprAt: exprAt(p.Next()), Op: syntax.And, X: x, Y: p.suffixedType()}
	}
	return x
}

// suffixedType reads a type with its brackets and stars.
func (p *parser) suffixedType() syntax.Expr {
	x := p.baseType()
	for ; ; p.Chain() {
		switch p.Tok.Kind {
		case syntax.LBracket:
			x = p.index(x)
		case syntax.Mul:
			x = &syntax.PointerType{ExprAt: exprAt(p.Next()), Elem: x}
		default:
			return x
		}
	}
}

// baseType reads the name of a type, with its qualifiers and generic arguments.
func (p *parser) baseType() syntax.Expr {
	p.Nest()
	defer p.Unnest()
	t := p.Tok
	switch t.Text {
	case "unsigned", "signed":
		return p.signedType()
	case "typename", "struct", "class", "union", "enum":
		if p.Peek(1).Kind == syntax.Word {
			p.Next()
		}
	case "expand", "each":
		if p.isPrefix(t.Text) {
			return &syntax.Prefixed{ExprAt: exprAt(p.Next()), Word: t.Text, X: p.suffixedType()}
		}
	case "__first", "__last", "__trimFirst", "__trimLast", "__packBranch":
		p.Next()
		p.Expect(syntax.LParen)
		args := p.arguments(syntax.RParen)
		return &syntax.Call{ExprAt: p.From(t.Pos), Fun: ident(t), Args: args}
	case "functype":
		p.Next()
		f := &syntax.FuncType{ExprAt: exprAt(t)}
		p.Expect(syntax.LParen)
		p.list(syntax.RParen, func() { f.Params = append(f.Params, p.typ()) })
		p.Expect(syntax.Arrow)
		f.Result = p.typ()
		return f
	case "(":
		if !p.hlsl {
			p.Next()
			return p.enclosed(syntax.RParen, p.typ)
		}
	}
	return p.path()
}

// path reads names joined by "." or "::". Every "<" in it starts generic arguments.
func (p *parser) path() syntax.Expr {
	var x syntax.Expr
	if p.Tok.Kind != syntax.Scope {
		if p.Tok.Kind != syntax.Word || isReserved(p.Tok.Text) {
			p.Expected("a type")
		}
		x = ident(p.Next())
	}
	for ; ; p.Chain() {
		switch k := p.Tok.Kind; {
		case k == syntax.Lt:
			x = p.instance(x)
		case (k == syntax.Dot || k == syntax.Scope) && p.Peek(1).Text != "operator":
			p.Next()
			p.GotWord("template")
			name := p.Expect(syntax.Word)
			x = &syntax.Member{ExprAt: exprAt(name), X: x, Sep: k, Name: name.Text}
		case x == nil:
			p.Expected("a type")
		default:
			return x
		}
	}
}

// signedType reads "unsigned int2" as uint2, and its kin.
func (p *parser) signedType() syntax.Expr {
	sign := p.Next()
	name := "int"
	if t := p.Tok.Text; coreClass(t) == Type {
		name = p.Next().Text
		switch {
		case strings.HasPrefix(t, "int"):
		case strings.HasPrefix(t, "min16int") && sign.Text == "unsigned":
			return &syntax.Ident{ExprAt: p.From(sign.Pos), Name: "min16u" + t[len("min16"):]}
		case t[0] == 'u' && t != "unsigned" && sign.Text == "unsigned":
			name = t[1:]
		default:
			p.Fail(sign.Pos, "%s cannot be %s", t, sign.Text)
		}
	}
	if sign.Text == "unsigned" {
		name = "u" + name
	}
	return &syntax.Ident{ExprAt: p.From(sign.Pos), Name: name}
}

// arraySuffix wraps elem in the brackets that follow a declarator's name.
func (p *parser) arraySuffix(elem syntax.Expr) syntax.Expr {
	return p.ArraySuffix(elem, p.assignment)
}
