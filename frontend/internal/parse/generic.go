package parse

import "github.com/slir-lang/slir/frontend/internal/syntax"

func generics(h *syntax.DeclHead) *syntax.Generics {
	if h.Generics == nil {
		h.Generics = &syntax.Generics{}
	}
	return h.Generics
}

// afterName reads the <...> that may follow a declared name: Slang's parameters, or the
// arguments of a template's specialization.
func (p *parser) afterName(h *syntax.DeclHead) {
	switch {
	case p.Tok.Kind != syntax.Lt:
	case h.Generics != nil && h.Generics.Template:
		p.Next()
		h.Generics.Specialize = p.arguments(syntax.Gt)
	default:
		p.genericParams(h)
	}
}

// genericParams reads <parameters>, and declares them in the current scope.
func (p *parser) genericParams(h *syntax.DeclHead) {
	g := generics(h)
	p.Expect(syntax.Lt)
	p.list(syntax.Gt, func() {
		param := p.genericParam(g)
		class := Type
		if param.IsValue {
			class = value
		}
		p.declare(p.scope, param.Name, class, true)
		g.Params = append(g.Params, param)
	})
}

func (p *parser) genericParam(g *syntax.Generics) *syntax.GenericParam {
	param := &syntax.GenericParam{}
	if p.Tok.Text == "template" {
		p.Unsupported(p.Tok.Pos, "a template as a template's parameter")
	}
	param.IsValue = p.GotWord("let")
	param.Pack = p.GotWord("each")
	// In "typename T::Size N", the word is a part of a value's type.
	isQualified := p.Peek(1).Kind == syntax.Scope || p.Peek(2).Kind == syntax.Scope
	saysType := !isQualified && (p.GotWord("typename") || p.GotWord("class"))
	saysNeither := !saysType && !param.IsValue
	if saysNeither && (p.hlsl || p.startsVariable(p.Index)) {
		param.IsValue, param.Type = true, p.typ()
	}
	if p.Tok.Kind == syntax.Ellipsis {
		p.Fail(p.Tok.Pos, `a parameter pack is written "each T", and only in Slang`)
	}
	param.At = p.Tok.Pos
	if p.Tok.Kind == syntax.Word || !p.hlsl {
		param.Name = p.Expect(syntax.Word).Text
	}
	switch {
	case !p.Got(syntax.Colon):
	case param.IsValue:
		param.Type = p.typ()
	default:
		p.bounds(g, &syntax.Ident{ExprAt: syntax.ExprAt{At: param.At}, Name: param.Name}, false)
	}
	if p.Got(syntax.Assign) {
		param.Default = p.argument()
	}
	return param
}

// bounds reads interfaces joined by "&", as constraints on subject.
func (p *parser) bounds(g *syntax.Generics, subject syntax.Expr, optional bool) {
	for more := true; more; more = p.Got(syntax.And) {
		c := &syntax.Constraint{At: p.Tok.Pos, Subject: subject, Optional: optional}
		c.Bound = p.suffixedType()
		g.Where = append(g.Where, c)
	}
}

// where reads any run of where clauses.
func (p *parser) where(h *syntax.DeclHead) {
	for !p.hlsl && p.GotWord("where") {
		p.clause(generics(h))
	}
}

// constraintDecl reads "__constraint Element == This;".
func (p *parser) constraintDecl(d *declaration) {
	p.Next()
	p.clause(generics(&d.DeclHead))
	d.add(&syntax.AssertDecl{DeclHead: d.DeclHead})
	p.Semicolon()
}

// clause reads what follows one where.
func (p *parser) clause(g *syntax.Generics) {
	c := &syntax.Constraint{At: p.Tok.Pos, Optional: p.Peek(1).Kind == syntax.Word && p.GotWord("optional")}
	switch {
	case p.startsPackCondition():
		c.Kind, c.Subject = syntax.Holds, p.binary(1)
	case p.GotWord("__hasDiffTypeInfo"):
		c.Subject, c.Bound = p.parenthesized(), &syntax.Ident{ExprAt: syntax.ExprAt{At: c.At}, Name: "IDifferentiable"}
	default:
		c.Subject = p.suffixedType()
		if p.Got(syntax.Colon) {
			for more := true; more; more = p.Got(syntax.Comma) {
				p.bounds(g, c.Subject, c.Optional)
			}
			return
		}
		p.relation(c)
	}
	g.Where = append(g.Where, c)
}

// relation reads the "== T" or the "(T)" after the subject of a constraint.
func (p *parser) relation(c *syntax.Constraint) {
	switch {
	case p.Got(syntax.Eq):
		c.Kind, c.Bound = syntax.Equals, p.typ()
	case p.Got(syntax.LParen):
		c.Kind, c.Bound = syntax.Coerces, p.enclosed(syntax.RParen, p.typ)
		c.Implicit = p.GotWord("implicit")
	default:
		p.Expected(`":" or "=="`)
	}
}

func (p *parser) startsPackCondition() bool {
	asksOfPack := p.Tok.Text == "countof" || p.Tok.Text == "nonempty"
	return asksOfPack || p.Tok.Kind == syntax.Number || p.class(p.Tok.Text) == value
}

// paramNamed returns the parameter that e is the name of, or nil.
func paramNamed(g *syntax.Generics, e syntax.Expr) *syntax.GenericParam {
	for _, param := range g.Params {
		if id, ok := e.(*syntax.Ident); ok && id.Name == param.Name {
			return param
		}
	}
	return nil
}

// explicitInstance skips "template float f<float>(float);", which adds nothing to a whole program.
func (p *parser) explicitInstance(*declaration) {
	keyword := p.Next()
	for p.Tok.Kind != syntax.Semicolon && p.Tok.Kind != syntax.EOF {
		if p.Tok.Kind == syntax.LBrace {
			p.Fail(keyword.Pos, "a template with a body needs parameters, as in template <typename T>")
		}
		p.Next()
	}
	p.Semicolon()
}

// globalParam reads "type_param T : I;" or "__generic_value_param N : int;". Until the host gives
// its argument, each is like an extern declaration.
func (p *parser) globalParam(d *declaration) {
	isType := p.Next().Text == "type_param"
	p.named(d)
	d.Mods |= syntax.Extern | syntax.GlobalParam
	if isType {
		p.bind(d, Type)
		d.add(&syntax.AggregateDecl{DeclHead: d.DeclHead, Bases: p.bases(), Forward: true})
	} else {
		p.bind(d, value)
		d.Mods |= syntax.Static | syntax.Const
		p.Expect(syntax.Colon)
		d.add(&syntax.VarDecl{DeclHead: d.DeclHead, Type: p.typ()})
	}
	p.Semicolon()
}
