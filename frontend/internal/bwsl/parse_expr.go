package bwsl

import "github.com/slir-lang/slir/frontend/internal/syntax"

func exprAt(t syntax.Token) syntax.ExprAt { return syntax.ExprAt{At: t.Pos} }

// typ reads a type. An unknown name is left for the translation to report.
func (p *parser) typ() syntax.Expr {
	p.Nest()
	defer p.Unnest()
	t := p.Tok
	generic := t.Text == "buffer" || t.Text == "cbuffer"
	if t.Kind != syntax.Word || isKeyword(t.Text) && !generic {
		p.Expected("a type")
	}
	var x syntax.Expr = &syntax.Ident{ExprAt: exprAt(p.Next()), Name: t.Text}
	if generic {
		p.Expect(syntax.Lt)
		args := []syntax.Expr{p.typ()}
		p.Expect(syntax.Gt)
		x = &syntax.Instance{ExprAt: p.From(t.Pos), X: x, Args: args}
	} else if k := p.Tok.Kind; k == syntax.Scope || k == syntax.Dot {
		x = p.member(x)
	}
	for ; p.Tok.Kind == syntax.Xor; p.Chain() {
		x = &syntax.PointerType{ExprAt: exprAt(p.Next()), Elem: x}
	}
	return p.ArraySuffix(x, p.expression)
}

func (p *parser) parenthesized() syntax.Expr {
	p.Expect(syntax.LParen)
	x := p.expression()
	p.Expect(syntax.RParen)
	return x
}

func (p *parser) arguments(closer syntax.Kind) (args []syntax.Expr) {
	p.list(closer, func() { args = append(args, p.initializer()) })
	return args
}

// initializer reads an expression, or a list in braces.
func (p *parser) initializer() syntax.Expr {
	if p.Tok.Kind != syntax.LBrace {
		return p.expression()
	}
	p.Nest()
	defer p.Unnest()
	open := p.Next()
	elems := p.arguments(syntax.RBrace)
	return &syntax.InitList{ExprAt: p.From(open.Pos), Elems: elems}
}

func (p *parser) expression() syntax.Expr {
	p.Nest()
	defer p.Unnest()
	x, t := p.binary(1), p.Tok
	switch {
	case p.Got(syntax.Question):
		then := p.expression()
		p.Expect(syntax.Colon)
		return &syntax.Conditional{ExprAt: exprAt(t), Cond: x, Then: then, Else: p.expression()}
	case t.Kind == syntax.Assign || t.Kind.IsCompound():
		return &syntax.Assignment{ExprAt: exprAt(p.Next()), Op: t.Kind, X: x, Y: p.expression()}
	}
	return x
}

func (p *parser) binary(least int) syntax.Expr {
	x := p.unary()
	for op := p.Tok.Kind; op.Precedence() >= least; op = p.Tok.Kind {
		p.Chain()
		x = &syntax.Binary{ExprAt: exprAt(p.Next()), Op: op, X: x, Y: p.binary(op.Precedence() + 1)}
	}
	return x
}

// unary reads a prefix operation. Xor takes an address as a prefix, and follows one as a postfix.
func (p *parser) unary() syntax.Expr {
	switch op := p.Tok.Kind; op {
	case syntax.Add, syntax.Sub, syntax.Not, syntax.Tilde, syntax.Inc, syntax.Dec, syntax.Xor:
		p.Nest()
		defer p.Unnest()
		u := &syntax.Unary{ExprAt: exprAt(p.Next()), Op: op, X: p.unary()}
		if id, ok := rootOf(u.X).(*syntax.Ident); ok && op == syntax.Xor {
			p.traits.pointed = append(p.traits.pointed, id.Name)
		}
		return u
	}
	return p.postfix(p.primary())
}

// rootOf returns what a chain of fields and elements starts from.
func rootOf(x syntax.Expr) syntax.Expr {
	for inner := baseOf(x); inner != nil; inner = baseOf(x) {
		x = inner
	}
	return x
}

// baseOf returns what x is a field or an element of, or nil.
func baseOf(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Member:
		if x.Sep == syntax.Dot {
			return x.X
		}
	case *syntax.Index:
		return x.X
	case *syntax.Paren:
		return x.X
	}
	return nil
}

func (p *parser) postfix(x syntax.Expr) syntax.Expr {
	for ; ; p.Chain() {
		switch t := p.Tok; {
		case p.Got(syntax.LParen):
			p.noteCall(x)
			args := p.arguments(syntax.RParen)
			x = &syntax.Call{ExprAt: p.From(x.Pos()), Fun: x, Args: args}
		case p.Got(syntax.LBracket):
			args := p.arguments(syntax.RBracket)
			x = &syntax.Index{ExprAt: p.From(t.Pos), X: x, Args: args}
		case t.Kind == syntax.Dot || t.Kind == syntax.Scope:
			x = p.member(x)
		case t.Kind.Is(syntax.Inc, syntax.Dec), t.Kind == syntax.Xor && !startsXorOperand(*p.Peek(1)):
			x = &syntax.Unary{ExprAt: exprAt(p.Next()), Op: t.Kind, Postfix: true, X: x}
		default:
			return x
		}
	}
}

// startsXorOperand reports whether a "^" before t is an exclusive or, and no dereference.
func startsXorOperand(t syntax.Token) bool {
	switch t.Kind {
	case syntax.Word:
		return !isKeyword(t.Text) || isValueKeyword(t.Text)
	case syntax.Number, syntax.LParen, syntax.Not, syntax.Tilde:
		return true
	}
	return false
}

func isValueKeyword(word string) bool {
	switch word {
	case "attributes", "resources", "variants", "self", "true", "false", "null":
		return true
	}
	return false
}

func (p *parser) member(x syntax.Expr) syntax.Expr {
	sep, n := p.Next().Kind, p.Expect(syntax.Word)
	if id, ok := x.(*syntax.Ident); ok && sep == syntax.Dot && isNamespace(id.Name) {
		p.traits.staged = true
		switch id.Name {
		case "attributes", "output":
			p.traits.needsIO = true
		case "input":
			p.traits.needsIO = p.traits.needsIO || builtinInput(n.Text) == nil
		default: // a module's resources and variants stand for a pipeline's
			p.traits.needsIO = p.traits.needsIO || p.inModule
		}
	}
	return &syntax.Member{ExprAt: exprAt(n), X: x, Sep: sep, Name: n.Text}
}

func (p *parser) noteCall(callee syntax.Expr) {
	switch f := callee.(type) {
	case *syntax.Ident:
		if group := intrinsic(f.Name); group != nil {
			p.traits.staged = p.traits.staged || group.only != noStage || f.Name == "sample_cmp"
		} else {
			p.traits.calls = append(p.traits.calls, f.Name)
		}
	case *syntax.Member:
		p.traits.calls = append(p.traits.calls, f.Name)
	}
}

func (p *parser) primary() syntax.Expr {
	switch t := p.Tok; {
	case t.Kind == syntax.Number || t.Kind == syntax.String:
		return p.Literal()
	case t.Kind == syntax.LParen:
		x := p.parenthesized()
		return &syntax.Paren{ExprAt: p.From(t.Pos), X: x}
	case p.GotWord("true"):
		return boolLiteral(t.Pos, true)
	case p.GotWord("false"):
		return boolLiteral(t.Pos, false)
	case t.Kind == syntax.Word && (!isKeyword(t.Text) || isValueKeyword(t.Text)):
		return &syntax.Ident{ExprAt: exprAt(p.Next()), Name: t.Text}
	case t.Kind == syntax.Dot && p.Peek(1).Kind == syntax.Number:
		p.Fail(t.Pos, "a number starts with a digit: write 0.%s", p.Peek(1).Text)
	}
	p.Expected("an expression")
	return nil
}
