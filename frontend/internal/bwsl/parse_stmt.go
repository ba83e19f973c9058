package bwsl

import "github.com/slir-lang/slir/frontend/internal/syntax"

func stmtAt(t syntax.Token) syntax.StmtAt { return syntax.StmtAt{At: t.Pos} }

func (p *parser) block() *syntax.Block {
	b := &syntax.Block{StmtAt: stmtAt(p.Tok)}
	p.statements(b, func() { b.Stmts = append(b.Stmts, p.statement()) })
	return b
}

// statements reads { items } into b, where a badStmt stands for each item that fails.
func (p *parser) statements(b *syntax.Block, item func()) {
	b.End = p.bracedOr(item, func(start int) { b.Stmts = append(b.Stmts, p.badStatement(start)) }).Pos
}

func (p *parser) statement() syntax.Stmt {
	p.Nest()
	defer p.Unnest()
	t := p.Tok
	switch t.Text {
	case "{":
		return p.block()
	case ";":
		return &syntax.EmptyStmt{StmtAt: stmtAt(p.Next())}
	case "const", "shared":
		return p.variable(p.Next().Text)
	case "if":
		p.Next()
		s := &syntax.If{StmtAt: stmtAt(t), Cond: p.parenthesized(), Then: p.statement()}
		if p.GotWord("else") {
			s.Else = p.statement()
		}
		return s
	case "for", "foreach", "while", "loop":
		return p.loop()
	case "switch":
		return p.switchStatement()
	case "return", "break", "skip", "continue", "discard":
		return p.jump()
	case "@":
		return p.decorated()
	case "eval":
		p.Next()
		switch p.Tok.Text {
		case "{", "if", "for", "foreach", "while", "loop":
			return &evalStmt{stmtAt(t), p.statement()}
		}
		p.GotWord("const")
		return p.variable("eval")
	}
	return p.simpleStatement()
}

// simpleStatement reads a variable or an expression, and the ";".
func (p *parser) simpleStatement() syntax.Stmt {
	if p.startsVariable() {
		return p.variable("")
	}
	s := &syntax.ExprStmt{StmtAt: stmtAt(p.Tok), X: p.expression()}
	p.Semicolon()
	return s
}

// startsVariable reports whether a type and a name start here.
func (p *parser) startsVariable() bool {
	i := p.Index + 1
	if p.At(i).Kind == syntax.Scope {
		i += 2
	}
	for p.At(i).Kind == syntax.Xor {
		i++
	}
	for i > 0 && p.At(i).Kind == syntax.LBracket {
		i = p.Match(i)
	}
	next := p.At(i)
	isName := next.Kind == syntax.Word && next.Text != "in"
	return p.Tok.Kind == syntax.Word && i > 0 && isName
}

// variable reads a declaration after its keyword.
func (p *parser) variable(keyword string) *variable {
	v := &variable{keyword: keyword}
	v.typ, v.name = p.typ(), p.declaredName()
	v.At = v.name.Pos
	if p.Got(syntax.Assign) {
		v.value = p.initializer()
	} else if keyword == "const" || keyword == "eval" {
		p.Fail(v.At, "the %s variable %s needs a value", keyword, v.name)
	}
	if p.Tok.Kind == syntax.Comma {
		p.Fail(p.Tok.Pos, "a declaration names one variable")
	}
	p.Semicolon()
	return v
}

func (p *parser) decorated() syntax.Stmt {
	s := &decorated{StmtAt: stmtAt(p.Next())}
	switch t := p.Expect(syntax.Word); t.Text {
	case "flat":
		s.interpolation = syntax.NoInterpolation
	case "noperspective":
		s.interpolation = syntax.NoPerspective
	default:
		p.Fail(t.Pos, "unknown decorator %s: a varying takes @flat or @noperspective", t)
	}
	s.stmt = p.statement()
	return s
}

// jump reads a jump, as an if statement when it has a guard.
func (p *parser) jump() (s syntax.Stmt) {
	t := p.Next()
	guard := p.guard()
	switch t.Text {
	case "break":
		s = &syntax.Break{StmtAt: stmtAt(t)}
	case "discard":
		s, p.traits.staged = &syntax.Discard{StmtAt: stmtAt(t)}, true
	case "return":
		r := &syntax.Return{StmtAt: stmtAt(t)}
		s = r
		if p.Tok.Kind != syntax.Semicolon {
			r.X = p.expression()
		}
		if guard == nil {
			guard = p.guard()
		}
	default:
		s = &syntax.Continue{StmtAt: stmtAt(t)}
	}
	p.Semicolon()
	if guard != nil {
		return &syntax.If{StmtAt: stmtAt(t), Cond: guard, Then: s}
	}
	return s
}

func (p *parser) guard() syntax.Expr {
	if !p.GotWord("if") {
		return nil
	}
	return p.parenthesized()
}

// switchStatement keeps the labels among the statements, as the shared tree does.
func (p *parser) switchStatement() syntax.Stmt {
	s := &syntax.Switch{StmtAt: stmtAt(p.Next()), Tag: p.parenthesized(), Body: &syntax.Block{StmtAt: stmtAt(p.Tok)}}
	add := func(stmt syntax.Stmt) { s.Body.Stmts = append(s.Body.Stmts, stmt) }
	p.statements(s.Body, func() {
		switch at := stmtAt(p.Tok); {
		case p.GotWord("case"):
			p.commas(func() { add(&syntax.Case{StmtAt: stmtAt(p.Tok), Value: p.expression()}) })
			p.Expect(syntax.Colon)
		case p.GotWord("default"):
			add(&syntax.Case{StmtAt: at})
			p.Expect(syntax.Colon)
		case len(s.Body.Stmts) == 0:
			p.Expected(`"case" or "default"`)
		default:
			add(p.statement())
		}
	})
	return s
}

func (p *parser) loop() syntax.Stmt {
	t := p.Next()
	switch t.Text {
	case "while":
		return &syntax.Loop{StmtAt: stmtAt(t), Cond: p.parenthesized(), Body: p.block()}
	case "loop":
		s := &countLoop{StmtAt: stmtAt(t)}
		if p.Tok.Kind == syntax.LParen {
			s.count = p.parenthesized()
		}
		s.body = p.block()
		if p.GotWord("until") {
			s.until = p.parenthesized()
		}
		return s
	}
	p.Expect(syntax.LParen)
	if t.Text == "foreach" || p.startsCounter() {
		return p.inLoop(t)
	}
	return p.forLoop(stmtAt(t))
}

// startsCounter reports whether "name in" or "type name in" starts here.
func (p *parser) startsCounter() bool {
	if p.Peek(1).Text == "in" {
		return true
	}
	if !p.startsVariable() {
		return false
	}
	start := p.Index
	defer p.Seek(start)
	p.typ()
	return p.Peek(1).Text == "in"
}

// inLoop reads "name in ...", and in a foreach the loops after it.
func (p *parser) inLoop(keyword syntax.Token) syntax.Stmt {
	p.Nest()
	defer p.Unnest()
	var counter field
	if p.Peek(1).Text != "in" {
		counter.typ = p.typ()
	}
	counter.name = p.name()
	p.ExpectWord("in")
	from := p.expression()
	body := func() syntax.Stmt {
		if keyword.Text == "foreach" && p.Got(syntax.Comma) {
			return p.inLoop(keyword)
		}
		p.Expect(syntax.RParen)
		return p.block()
	}
	if p.Tok.Kind != syntax.Range && p.Tok.Kind != syntax.RangeInclusive {
		return &eachLoop{stmtAt(keyword), counter, from, body()}
	}
	s := &rangeLoop{StmtAt: stmtAt(keyword), counter: counter, from: from}
	s.inclusive = p.Next().Kind == syntax.RangeInclusive
	s.to = p.expression()
	if p.GotWord("by") {
		s.step = p.expression()
	}
	s.body = body()
	return s
}

// forLoop reads C's for, or for (array). The Init of C's is never nil, which tells it from while.
func (p *parser) forLoop(at syntax.StmtAt) syntax.Stmt {
	s := &syntax.Loop{StmtAt: at, Init: &syntax.EmptyStmt{StmtAt: at}}
	if p.startsVariable() {
		s.Init = p.variable("")
	} else if !p.Got(syntax.Semicolon) {
		x := p.expression()
		if p.Got(syntax.RParen) {
			return &eachLoop{at, field{name: name{Kind: syntax.Word, Text: "it", Pos: x.Pos()}}, x, p.block()}
		}
		s.Init = &syntax.ExprStmt{StmtAt: at, X: x}
		p.Expect(syntax.Semicolon)
	}
	if p.Tok.Kind != syntax.Semicolon {
		s.Cond = p.expression()
	}
	p.Expect(syntax.Semicolon)
	if p.Tok.Kind != syntax.RParen {
		s.Step = p.expression()
	}
	p.Expect(syntax.RParen)
	s.Body = p.block()
	return s
}
