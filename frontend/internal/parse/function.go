package parse

import "github.com/slir-lang/slir/frontend/internal/syntax"

// function reads the rest of a function from its parameters on.
func (p *parser) function(d *declaration, f *syntax.FuncDecl) {
	p.bind(d, 0)
	f.Params = p.parameters()
	if f.Result != nil && p.Tok.Kind == syntax.LBracket {
		f.Result = p.arraySuffix(f.Result)
	}
	f.ConstThis = p.GotWord("const")
	p.throws(f)
	if f.Result == nil && p.Got(syntax.Arrow) {
		f.Result = p.typ()
		p.throws(f)
	}
	p.where(&d.DeclHead)
	f.Semantics = p.semantics()
	p.where(&d.DeclHead)
	f.DeclHead = d.DeclHead
	p.body(f)
	d.add(f)
}

func (p *parser) throws(f *syntax.FuncDecl) {
	if !p.hlsl && p.GotWord("throws") {
		f.Throws = p.typ()
	}
}

// body reads a ";" or a block. A block is left for later unless it is never closed.
func (p *parser) body(f *syntax.FuncDecl) {
	if t := p.Tok; p.Got(syntax.Semicolon) {
		if p.Tok.Kind != syntax.LBrace {
			return
		}
		p.Diags.Errorf(t.Pos, `remove this ";": it parts the function from its body`)
	}
	if p.Tok.Kind != syntax.LBrace {
		p.Expected(`"{" or ";"`)
	}
	if !p.eager {
		if end := p.Match(p.Index); end > 0 {
			p.bodies = append(p.bodies, body{p, f, p.Index, end, p.scope})
			p.Seek(end)
			return
		}
		p.eager = true // looking for the end of each later block would take quadratic time
	}
	f.Body = p.block()
}

func (p *parser) modernFunction(d *declaration) {
	p.Next()
	p.named(d)
	p.afterName(&d.DeclHead)
	p.function(d, &syntax.FuncDecl{})
}

func (p *parser) constructor(d *declaration) {
	p.named(d)
	p.afterName(&d.DeclHead)
	p.function(d, &syntax.FuncDecl{Kind: syntax.Constructor})
}

// conversion reads "operator T()".
func (p *parser) conversion(d *declaration) {
	p.Next()
	f := &syntax.FuncDecl{Kind: syntax.Conversion, Result: p.typ()}
	d.Name = "operator"
	p.function(d, f)
}

// parameters reads (parameters), and declares them in the current scope.
func (p *parser) parameters() (params []*syntax.VarDecl) {
	p.Expect(syntax.LParen)
	if p.Tok.Text == "void" && p.Peek(1).Kind == syntax.RParen {
		p.Next()
	}
	p.list(syntax.RParen, func() {
		if isAfterLastComma := p.Tok.Kind == syntax.RParen; !isAfterLastComma || p.hlsl {
			params = append(params, p.parameter())
		}
	})
	return params
}

func (p *parser) parameter() *syntax.VarDecl {
	v := &syntax.VarDecl{DeclHead: p.head()}
	v.At = p.Tok.Pos
	if !p.hlsl && p.Tok.Kind == syntax.Word && p.Peek(1).Kind == syntax.Colon {
		v.Name, v.Modern = p.Next().Text, true
		p.Next()
		v.Type = p.typ()
		if m, ok := v.Type.(*syntax.ModifiedType); ok {
			v.Mods, v.Type = v.Mods|m.Mods, m.Type
		}
	} else {
		v.Type = p.conjunction()
		v.Mods |= p.trailingConst()
		if p.Tok.Kind == syntax.And {
			p.Fail(p.Tok.Pos, "there are no references: mark the parameter inout")
		}
		if p.Tok.Kind == syntax.Word {
			v.At = p.Tok.Pos
			v.Name = p.Next().Text
		}
		v.Type = p.arraySuffix(v.Type)
	}
	v.Semantics = p.semantics()
	if p.Got(syntax.Assign) {
		v.Init = p.assignment()
	}
	p.declare(p.scope, v.Name, value, true)
	return v
}

// property reads "property name : type" or "property type name", and the accessors.
func (p *parser) property(d *declaration) {
	p.Next()
	prop := &syntax.PropertyDecl{}
	if p.Peek(1).Kind == syntax.Colon {
		p.named(d)
		p.Next()
		prop.Type = p.typ()
	} else {
		prop.Type = p.typ()
		p.named(d)
		prop.Type = p.arraySuffix(prop.Type)
	}
	p.bind(d, value)
	p.accessors(d, prop)
}

func (p *parser) subscript(d *declaration) {
	p.named(d)
	p.afterName(&d.DeclHead)
	prop := &syntax.PropertyDecl{Params: p.parameters()}
	p.Expect(syntax.Arrow)
	prop.Type = p.typ()
	p.where(&d.DeclHead)
	p.accessors(d, prop)
}

func (p *parser) accessors(d *declaration, prop *syntax.PropertyDecl) {
	prop.DeclHead = d.DeclHead
	if !p.Got(syntax.Semicolon) {
		p.Expect(syntax.LBrace)
		for !p.Got(syntax.RBrace) {
			if !p.Got(syntax.Semicolon) {
				prop.Accessors = append(prop.Accessors, p.accessor())
			}
		}
	}
	d.add(prop)
}

func (p *parser) accessor() *syntax.FuncDecl {
	p.openScope()
	f := &syntax.FuncDecl{DeclHead: p.head(), Kind: syntax.Accessor}
	if t := p.Tok.Text; t != "get" && t != "set" && t != "ref" {
		p.Expected(`"get", "set" or "ref"`)
	}
	f.At, f.Name = p.Tok.Pos, p.Tok.Text
	p.Next()
	if p.Tok.Kind == syntax.LParen {
		f.Params = p.parameters()
	}
	if p.Tok.Kind != syntax.RBrace {
		p.body(f)
	}
	p.closeScope()
	return f
}
