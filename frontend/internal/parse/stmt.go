package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (p *parser) block() *syntax.Block {
	open := p.Expect(syntax.LBrace)
	b := &syntax.Block{StmtAt: stmtAt(open)}
	outer := len(p.scope.names)
	for p.Tok.Kind != syntax.RBrace && p.Tok.Kind != syntax.EOF {
		start, at := p.Index, stmtAt(p.Tok)
		var s syntax.Stmt
		d := declaration{place: inFunction}
		if !p.recover(func() { s = p.statementWith(&d) }) {
			p.abandon(&d, start, 0)
			if len(d.decls) > 0 {
				b.Stmts = append(b.Stmts, &syntax.DeclStmt{StmtAt: at, Decls: d.decls})
			}
			s = &syntax.BadStmt{StmtAt: at}
		}
		b.Stmts = append(b.Stmts, s)
	}
	p.scope.names = p.scope.names[:outer]
	if p.Tok.Kind == syntax.EOF {
		b.Stmts = append(b.Stmts, &syntax.BadStmt{StmtAt: stmtAt(p.Tok)}) // for what has been cut off
	}
	b.End = p.CloseBrace(open)
	return b
}

// statement reads a statement that is a part of another.
func (p *parser) statement() syntax.Stmt { return p.statementWith(&declaration{}) }

// statementWith reads a statement. If it is a declaration, d tracks it.
func (p *parser) statementWith(d *declaration) syntax.Stmt {
	p.Nest()
	start, at := p.Index, stmtAt(p.Tok)
	attrs, silencers := splitSilencers(p.attributes(nil))
	s := p.control(attrs)
	switch {
	case s != nil:
	case p.startsDeclaration():
		p.Seek(start)
		d.place = inFunction
		p.declaration(d)
		s, silencers = &syntax.DeclStmt{StmtAt: at, Decls: d.decls}, nil // it has read its own
	default:
		s = &syntax.ExprStmt{StmtAt: stmtAt(p.Tok), X: p.expression()}
		p.Semicolon()
	}
	p.Unnest()
	if silencers != nil {
		return &syntax.Unsanitized{StmtAt: at, Attrs: silencers, Body: s}
	}
	return s
}

// splitSilencers sets [NoSanitize] apart, as the one attribute that any statement takes.
func splitSilencers(all []*syntax.Attribute) (others, silencers []*syntax.Attribute) {
	for _, a := range all {
		if strings.EqualFold(a.Name, "NoSanitize") {
			silencers = append(silencers, a)
		} else {
			others = append(others, a)
		}
	}
	return others, silencers
}

func (p *parser) startsDeclaration() bool {
	switch p.Peek(1).Kind {
	case syntax.Assign, syntax.AddAssign:
		return false // the commonest statement, found at the least cost
	}
	startsNoDiff := p.isPrefix("no_diff") && !p.startsVariable(p.Index+1) // it is a modifier too
	if p.isPrefix("try") || p.isPrefix("expand") || startsNoDiff {
		return false
	}
	return p.startsVariable(p.Index) || p.modifier() != 0 || p.keyword(inFunction) != nil ||
		p.Tok.Text == "functype" && p.Peek(1).Kind == syntax.LParen
}

// control reads a statement that is neither an expression nor a declaration, or returns nil.
func (p *parser) control(attrs []*syntax.Attribute) syntax.Stmt {
	at := stmtAt(p.Tok)
	switch p.Tok.Text {
	case "{":
		return p.block()
	case ";":
		return &syntax.EmptyStmt{StmtAt: stmtAt(p.Next())}
	case "if":
		return p.ifStatement(attrs)
	case "for":
		return p.forLoop(attrs)
	case "while":
		return p.whileLoop(attrs)
	case "do":
		return p.doStatement(attrs)
	case "switch":
		return p.switchStatement(attrs)
	case "case", "default":
		return p.caseLabel()
	case "break", "continue", "discard", "return":
		return p.jump()
	case "else":
		p.Fail(at.At, `this "else" follows no "if"`)
	}
	if p.hlsl {
		return nil
	}
	return p.slangControl()
}

func (p *parser) slangControl() syntax.Stmt {
	t, next := p.Tok, p.Peek(1).Kind
	switch {
	case t.Kind == syntax.Word && next == syntax.Colon:
		p.Seek(p.Index + 2)
		return &syntax.Labeled{StmtAt: stmtAt(t), Label: t.Text, Body: p.statement()}
	case t.Text == "defer" && p.class(t.Text) != value:
		p.Next()
		return &syntax.Defer{StmtAt: stmtAt(t), Body: p.statement()}
	case t.Text == "throw" && p.class(t.Text) != value:
		p.Next()
		s := &syntax.Throw{StmtAt: stmtAt(t), X: p.expression()}
		p.Semicolon()
		return s
	case t.Text == "__target_switch" || t.Text == "__stage_switch":
		return p.targetSwitch()
	case t.Text == "__intrinsic_asm":
		p.Next()
		p.expression()
		p.Semicolon()
		return &syntax.ExprStmt{StmtAt: stmtAt(t), X: ident(t)} // for the checker to refuse
	case t.Kind == syntax.Dollar && p.Peek(1).Text == "for":
		return p.rangeLoop()
	}
	return nil
}

func (p *parser) caseLabel() syntax.Stmt {
	t := p.Next()
	c := &syntax.Case{StmtAt: stmtAt(t)}
	if t.Text == "case" {
		c.Value = p.assignment()
	}
	p.Expect(syntax.Colon)
	return c
}

func (p *parser) jump() (s syntax.Stmt) {
	switch t := p.Next(); t.Text {
	case "break":
		b := &syntax.Break{StmtAt: stmtAt(t)}
		s = b
		if !p.hlsl && p.Tok.Kind == syntax.Word && p.Peek(1).Kind == syntax.Semicolon {
			b.Label = p.Next().Text
		}
	case "continue":
		s = &syntax.Continue{StmtAt: stmtAt(t)}
	case "discard":
		s = &syntax.Discard{StmtAt: stmtAt(t)}
	default:
		r := &syntax.Return{StmtAt: stmtAt(t)}
		s = r
		if p.Tok.Kind != syntax.Semicolon && p.Tok.Kind != syntax.RBrace {
			r.X = p.expression()
		}
	}
	p.Semicolon()
	return s
}

func (p *parser) ifStatement(attrs []*syntax.Attribute) syntax.Stmt {
	s := &syntax.If{StmtAt: stmtAt(p.Next()), Attrs: attrs}
	outer := len(p.scope.names)
	s.Let, s.Cond = p.condition()
	s.Then = p.statement()
	if p.GotWord("else") {
		s.Else = p.statement()
	}
	p.scope.names = p.scope.names[:outer]
	return s
}

// conditionVariable reads "let x = e", "var x = e" or "T x = e" as a condition, or returns nil.
func (p *parser) conditionVariable() *syntax.VarDecl {
	end, _ := p.typeEnd(p.Index)
	if end == 0 || p.At(end).Kind != syntax.Word || p.At(end+1).Kind != syntax.Assign {
		return nil
	}
	if p.hlsl || p.Tok.Text != "let" && p.Tok.Text != "var" {
		return p.parameter()
	}
	keyword, name := p.Next(), p.Next()
	p.Expect(syntax.Assign)
	head := syntax.DeclHead{At: name.Pos, Name: name.Text, Mods: syntax.ModifierNamed(keyword.Text)}
	v := &syntax.VarDecl{DeclHead: head, Modern: true, Init: p.expression()}
	p.declare(p.scope, v.Name, value, true)
	return v
}

func (p *parser) forLoop(attrs []*syntax.Attribute) syntax.Stmt {
	s := &syntax.Loop{StmtAt: stmtAt(p.Next()), Attrs: attrs}
	outer := len(p.scope.names)
	p.Expect(syntax.LParen)
	if !p.Got(syntax.Semicolon) {
		s.Init = p.statement()
		switch s.Init.(type) {
		case *syntax.DeclStmt, *syntax.ExprStmt:
		default:
			p.Fail(s.Init.Pos(), "expected a declaration or an expression")
		}
	}
	v := p.conditionVariable()
	if v == nil && p.Tok.Kind != syntax.Semicolon {
		s.Cond = p.expression()
	}
	p.Expect(syntax.Semicolon)
	if p.Tok.Kind != syntax.RParen {
		s.Step = p.expression()
	}
	p.Expect(syntax.RParen)
	s.Body = whileTrue(v, p.statement())
	p.scope.names = p.scope.names[:outer]
	return s
}

const noRangeLoopsSince = 2027

// rangeLoop reads "$for(i in Range(first, end))" as a for loop that must be unrolled.
func (p *parser) rangeLoop() syntax.Stmt {
	t := p.Next()
	p.Next()
	if p.file.Version >= noRangeLoopsSince {
		p.Diags.Errorf(t.Pos, "this version of Slang has no $for; write [ForceUnroll] for")
	}
	p.Expect(syntax.LParen)
	name := p.Expect(syntax.Word)
	p.ExpectWord("in")
	p.ExpectWord("Range")
	p.Expect(syntax.LParen)
	at := exprAt(name)
	first, end := syntax.Expr(&syntax.Literal{ExprAt: at, Decimal: true}), p.assignment()
	if p.Got(syntax.Comma) {
		first, end = end, p.assignment()
	}
	p.Expect(syntax.RParen)
	p.Expect(syntax.RParen)
	counter := &syntax.VarDecl{
		DeclHead: syntax.DeclHead{At: name.Pos, Name: name.Text},
		Type:     &syntax.Ident{ExprAt: at, Name: "int"},
		Init:     first,
	}
	i := &syntax.Ident{ExprAt: at, Name: name.Text}
	return &syntax.Loop{
		StmtAt: stmtAt(t), Attrs: []*syntax.Attribute{{At: t.Pos, Name: "ForceUnroll"}},
		Init: &syntax.DeclStmt{StmtAt: stmtAt(t), Decls: []syntax.Decl{counter}},
		Cond: &syntax.Binary{ExprAt: at, Op: syntax.Lt, X: i, Y: end},
		Step: &syntax.Unary{ExprAt: at, Op: syntax.Inc, X: i},
		Body: p.statement(),
	}
}

func (p *parser) whileLoop(attrs []*syntax.Attribute) syntax.Stmt {
	s := &syntax.Loop{StmtAt: stmtAt(p.Next()), Attrs: attrs}
	outer := len(p.scope.names)
	v, cond := p.condition()
	s.Cond, s.Body = cond, whileTrue(v, p.statement())
	p.scope.names = p.scope.names[:outer]
	return s
}

// whileTrue returns the body of a loop whose condition is the variable v, which may be nil.
func whileTrue(v *syntax.VarDecl, body syntax.Stmt) syntax.Stmt {
	if v == nil {
		return body
	}
	at := syntax.StmtAt{At: v.At}
	return &syntax.If{StmtAt: at, Let: v, Then: body, Else: &syntax.Break{StmtAt: at}}
}

func (p *parser) switchStatement(attrs []*syntax.Attribute) syntax.Stmt {
	s := &syntax.Switch{StmtAt: stmtAt(p.Next()), Attrs: attrs}
	outer := len(p.scope.names)
	v, tag := p.condition()
	s.Tag, s.Body = tag, p.block()
	p.scope.names = p.scope.names[:outer]
	if v == nil {
		return s
	}
	s.Tag = &syntax.Ident{ExprAt: syntax.ExprAt{At: v.At}, Name: v.Name}
	declare := &syntax.DeclStmt{StmtAt: s.StmtAt, Decls: []syntax.Decl{v}}
	return &syntax.Block{StmtAt: s.StmtAt, Stmts: []syntax.Stmt{declare, s}, End: s.Body.End}
}

// condition reads a variable or an expression, in parentheses.
func (p *parser) condition() (v *syntax.VarDecl, x syntax.Expr) {
	p.Expect(syntax.LParen)
	v = p.conditionVariable()
	if v == nil {
		x = p.expression()
	}
	p.Expect(syntax.RParen)
	return v, x
}

// doStatement reads do-while or do-catch.
func (p *parser) doStatement(attrs []*syntax.Attribute) syntax.Stmt {
	at := stmtAt(p.Next())
	s := p.statement()
	if p.hlsl || p.Tok.Text != "catch" {
		p.ExpectWord("while")
		s = &syntax.Loop{StmtAt: at, Attrs: attrs, Body: s, Cond: p.parenthesized(), TestLast: true}
		p.Semicolon()
		return s
	}
	return p.handlers(s)
}

func (p *parser) handlers(body syntax.Stmt) syntax.Stmt {
	if p.Tok.Text != "catch" {
		return body
	}
	p.Nest()
	defer p.Unnest()
	c := &syntax.Catch{StmtAt: stmtAt(p.Next()), Body: body}
	if p.Got(syntax.LParen) {
		c.Err = p.parameter()
		p.Expect(syntax.RParen)
	}
	c.Handler = p.statement()
	return p.handlers(c)
}
