package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// expression reads an expression in which commas are operators.
func (p *parser) expression() syntax.Expr {
	x := p.assignment()
	for p.Tok.Kind == syntax.Comma {
		p.Chain()
		x = &syntax.Binary{ExprAt: exprAt(p.Next()), Op: syntax.Comma, X: x, Y: p.assignment()}
	}
	return x
}

// assignment reads an expression that ends at a comma.
func (p *parser) assignment() syntax.Expr {
	p.Nest()
	var x syntax.Expr
	if p.isPrefix("expand") {
		x = &syntax.Prefixed{ExprAt: exprAt(p.Next()), Word: "expand", X: p.assignment()}
	} else {
		x = p.binary(1)
	}
	switch k := p.Tok.Kind; {
	case k == syntax.Question:
		c := &syntax.Conditional{ExprAt: exprAt(p.Next()), Cond: x, Then: p.expression()}
		p.Expect(syntax.Colon)
		c.Else, x = p.assignment(), c
	case (k == syntax.Assign || k.IsCompound()) && !p.inAngles:
		x = &syntax.Assignment{ExprAt: exprAt(p.Next()), Op: k, X: x, Y: p.assignment()}
	}
	p.Unnest()
	return x
}

// isPrefix reports whether the current token is word, used as Slang's prefix keyword.
func (p *parser) isPrefix(word string) bool {
	if p.Tok.Text != word || p.hlsl {
		return false
	}
	if p.Peek(1).Kind == syntax.LParen {
		return word != "new" && p.names.classes[word] == 0 // else it is a call
	}
	return p.startsOperand(p.Index + 1)
}

// binary reads operations that bind at least as tightly as least.
func (p *parser) binary(least int) syntax.Expr {
	x := p.unary()
	for {
		t := p.Tok
		if isTypeTest(t.Text) && !p.hlsl && least <= syntax.Lt.Precedence() {
			p.Chain()
			p.Next()
			x = &syntax.TypeTest{ExprAt: exprAt(t), X: x, Type: p.suffixedType(), As: t.Text == "as"}
			continue
		}
		precedence := t.Kind.Precedence()
		if precedence < least || p.inAngles && t.Kind.Is(syntax.Gt, syntax.Shr, syntax.Ge) {
			return x
		}
		p.Chain()
		p.Next()
		x = &syntax.Binary{ExprAt: exprAt(t), Op: t.Kind, X: x, Y: p.binary(precedence + 1)}
	}
}

func (p *parser) unary() syntax.Expr {
	t := p.Tok
	switch t.Kind {
	case syntax.Add, syntax.Sub, syntax.Not, syntax.Tilde, syntax.Inc, syntax.Dec, syntax.And, syntax.Mul:
		p.Next()
		return &syntax.Unary{ExprAt: exprAt(t), Op: t.Kind, X: p.operand()}
	case syntax.LParen:
		if p.startsCast() {
			p.Next()
			to := p.enclosed(syntax.RParen, p.typ)
			return &syntax.Cast{ExprAt: exprAt(t), Type: to, X: p.operand()}
		}
	case syntax.Word:
		switch t.Text {
		case "try", "each", "new", "no_diff":
			if p.isPrefix(t.Text) {
				p.Next()
				return &syntax.Prefixed{ExprAt: exprAt(t), Word: t.Text, X: p.operand()}
			}
		case "sizeof":
			if p.Peek(1).Kind == syntax.Word {
				p.Next()
				args := []syntax.Expr{p.operand()}
				return &syntax.Call{ExprAt: p.From(t.Pos), Fun: ident(t), Args: args}
			}
		}
	}
	return p.postfix(p.primary())
}

// operand reads what a prefix applies to.
func (p *parser) operand() syntax.Expr {
	p.Nest()
	x := p.unary()
	p.Unnest()
	return x
}

// enclosed runs read inside brackets, and consumes the closing one.
func (p *parser) enclosed(closer syntax.Kind, read func() syntax.Expr) syntax.Expr {
	inAngles := p.inAngles
	p.inAngles = false
	x := read()
	p.inAngles = inAngles
	p.Expect(closer)
	return x
}

func (p *parser) parenthesized() syntax.Expr {
	p.Expect(syntax.LParen)
	return p.enclosed(syntax.RParen, p.expression)
}

func (p *parser) arguments(closer syntax.Kind) []syntax.Expr {
	var buffer [8]syntax.Expr
	args := buffer[:0]
	p.list(closer, func() { args = append(args, p.argument()) })
	return append([]syntax.Expr(nil), args...)
}

// argument reads an expression or a type.
func (p *parser) argument() syntax.Expr {
	if p.Tok.Kind != syntax.Word {
		return p.assignment()
	}
	next := p.Peek(1).Kind
	hasPrefix := next == syntax.Word && isTypePrefix(p.Tok.Text)
	hasModifier := p.inAngles && p.Tok.Text != "each" && p.modifier() != 0
	isPointer := next == syntax.Mul && p.Peek(2).Kind.Is(syntax.Gt, syntax.Shr, syntax.RParen, syntax.Comma)
	if hasPrefix || hasModifier || isPointer {
		return p.typ()
	}
	return p.assignment()
}

func (p *parser) postfix(x syntax.Expr) syntax.Expr {
	for {
		switch t := p.Tok; t.Kind {
		case syntax.LParen:
			p.Next()
			args := p.arguments(syntax.RParen)
			x = &syntax.Call{ExprAt: p.From(x.Pos()), Fun: x, Args: args}
		case syntax.LBracket:
			x = p.index(x)
		case syntax.Dot, syntax.Scope, syntax.Arrow:
			x = p.member(x)
		case syntax.Inc, syntax.Dec:
			p.Next()
			x = &syntax.Unary{ExprAt: exprAt(t), Op: t.Kind, Postfix: true, X: x}
		default:
			return x
		}
		p.Chain()
	}
}

// index reads the brackets after x.
func (p *parser) index(x syntax.Expr) syntax.Expr {
	open := p.Next()
	args := p.arguments(syntax.RBracket)
	return &syntax.Index{ExprAt: p.From(open.Pos), X: x, Args: args}
}

// member reads a separator and the name after it, in an expression.
func (p *parser) member(x syntax.Expr) syntax.Expr {
	sep := p.Next().Kind
	template := p.Peek(1).Kind == syntax.Word && p.GotWord("template")
	name := p.name()
	x = &syntax.Member{ExprAt: p.From(name.Pos), X: x, Sep: sep, Name: name.Text}
	if template && p.Tok.Kind == syntax.Lt || p.startsArguments(name.Text, true) {
		return p.instance(x)
	}
	return x
}

func (p *parser) instance(x syntax.Expr) syntax.Expr {
	p.Expect(syntax.Lt)
	args := p.arguments(syntax.Gt)
	e := &syntax.Instance{ExprAt: p.From(x.Pos()), X: x, Args: args}
	// The pragma also orders the matrices that a buffer holds directly.
	if name, ok := x.(*syntax.Ident); ok && len(e.Args) == 1 && strings.HasSuffix(name.Name, "StructuredBuffer") {
		var mods syntax.Modifiers
		p.applyPragma(&mods)
		if mods != 0 {
			e.Args[0] = &syntax.ModifiedType{ExprAt: e.ExprAt, Mods: mods, Type: e.Args[0]}
		}
	}
	return e
}

// name reads an identifier, or the name of an operator as one token.
func (p *parser) name() syntax.Token {
	t := p.Expect(syntax.Word)
	if t.Text != "operator" {
		return t
	}
	switch k := p.Tok.Kind; {
	case k == syntax.LParen || k == syntax.LBracket:
		t.Text += p.Next().Text + p.Expect(k.Closer()).Text
	case k == syntax.Question:
		t.Text += p.Next().Text + p.Expect(syntax.Colon).Text
	case syntax.Add <= k && k <= syntax.Ge, k.Is(syntax.Comma, syntax.Arrow) && p.Peek(1).Kind == syntax.LParen:
		t.Text += p.Next().Text
	}
	return t
}

func (p *parser) primary() syntax.Expr {
	switch t := p.Tok; t.Kind {
	case syntax.Word:
		return p.word()
	case syntax.Number, syntax.Char, syntax.String:
		return p.Literal()
	case syntax.Scope:
		return p.member(nil)
	case syntax.LBrace:
		return p.initList()
	case syntax.LParen:
		if p.startsLambda() {
			return p.lambda()
		}
		p.Next()
		if !p.hlsl && p.Got(syntax.RParen) {
			return &syntax.Paren{ExprAt: p.From(t.Pos)}
		}
		x := p.enclosed(syntax.RParen, p.expression)
		return &syntax.Paren{ExprAt: p.From(t.Pos), X: x}
	}
	p.Expected("an expression")
	return nil
}

// word reads an operand that starts with a name or a keyword.
func (p *parser) word() syntax.Expr {
	t := p.Tok
	switch t.Text {
	case "true":
		return &syntax.Literal{ExprAt: exprAt(p.Next()), Kind: syntax.BoolLit, Int: 1}
	case "false":
		return &syntax.Literal{ExprAt: exprAt(p.Next()), Kind: syntax.BoolLit}
	case "unsigned", "typename", "functype":
		if p.Peek(1).Kind == syntax.Word || p.Peek(1).Kind == syntax.LParen {
			return p.baseType()
		}
	case "spirv_asm":
		if p.Peek(1).Kind == syntax.LBrace {
			return p.assembly()
		}
	default:
		if isReserved(t.Text) {
			p.Expected("an expression")
		}
	}
	t = p.name()
	if p.startsArguments(t.Text, false) {
		return p.instance(ident(t))
	}
	return ident(t)
}

// isReserved reports whether word is one of the few keywords that can never be a name.
func isReserved(word string) bool {
	switch word {
	case "if", "else", "for", "while", "do", "switch", "case", "break", "continue", "return", "struct", "typedef":
		return true
	}
	return false
}

func (p *parser) initList() syntax.Expr {
	list := &syntax.InitList{ExprAt: exprAt(p.Next())}
	// A long table is wide, not deep, so only its largest element counts.
	before, most := p.Operators, p.Operators
	p.list(syntax.RBrace, func() {
		p.Operators = before
		list.Elems = append(list.Elems, p.assignment())
		most = max(most, p.Operators)
	})
	p.Operators = most
	list.ExprAt = p.From(list.At)
	return list
}

func (p *parser) lambda() syntax.Expr {
	l := &syntax.Lambda{ExprAt: exprAt(p.Tok)}
	p.openScope()
	l.Params = p.parameters()
	p.Expect(syntax.FatArrow)
	if at := stmtAt(p.Tok); p.Tok.Kind == syntax.LBrace {
		operators := p.Operators
		l.Body = p.block()
		p.Operators += operators
	} else {
		result := &syntax.Return{StmtAt: at, X: p.assignment()}
		l.Body = &syntax.Block{StmtAt: at, Stmts: []syntax.Stmt{result}, End: at.At}
	}
	p.closeScope()
	l.ExprAt = p.From(l.At)
	return l
}
