package bwsl

import "github.com/slir-lang/slir/frontend/internal/syntax"

// This file has what lets the translation go on after a syntax error. A broken statement becomes
// a badStmt. The name of a broken function, constant or type is lost: its uses become BadExpr,
// of which the checker says nothing. An error that neither can contain, as in an import or in the
// list of resources, sets Partial, and then nothing is translated.

// bracedOr reads { items }. After an item that fails, it calls failed with the index of the
// item's first token, and goes on with the next.
func (p *parser) bracedOr(item func(), failed func(start int)) (end syntax.Token) {
	open := p.Expect(syntax.LBrace)
	p.Nest()
	for p.Tok.Kind != syntax.RBrace && p.Tok.Kind != syntax.EOF {
		start := p.Index
		if !p.Recover(item) {
			failed(start)
		}
	}
	p.Unnest()
	end = p.Tok
	if end.Kind == syntax.EOF {
		failed(p.Index) // for what has been cut off
	}
	p.CloseBrace(open)
	return end
}

// badStatement returns what stands for the tokens that have been skipped since start.
func (p *parser) badStatement(start int) *badStmt {
	s := &badStmt{StmtAt: stmtAt(*p.At(start))}
	for i := range p.SkippedWords(start, 0) {
		before := p.At(i - 1)
		followsType := before.Kind.Is(syntax.Word, syntax.RBracket, syntax.Xor, syntax.Comma) && before.Text != "return"
		if i > start && followsType && isFreeName(p.At(i).Text) {
			s.declared = append(s.declared, *p.At(i))
		}
	}
	return s
}

func isFreeName(word string) bool { return !isKeyword(word) && !isBuiltinType(word) }

// functionAt returns the name of the function whose declaration starts at index, if one does.
func (p *parser) functionAt(index int) (n name, ok bool) {
	if p.At(index).Kind == syntax.Reported {
		index++
	}
	if p.At(index).Text == "eval" {
		index++
	}
	return *p.At(index), p.At(index+1).Kind == syntax.Scope && p.At(index+2).Kind == syntax.LParen
}

// loseItem notes the names in the declaration that has been skipped since start. It reports false
// if that holds more than functions, constants and types.
func (p *parser) loseItem(from *items, start int) (contained bool) {
	if function, ok := p.functionAt(start); ok {
		from.lost = append(from.lost, function)
		return true
	}
	contained = true
	for i := range p.SkippedWords(start, 0) {
		switch t := p.At(i); t.Text {
		case "const", "eval", "struct", "enum", "constraint", "true", "false":
		case "vertex_function", "fragment_function", "pass_block":
		default:
			if isKeyword(t.Text) {
				contained = false
			} else if isFreeName(t.Text) && p.At(i-1).Kind != syntax.Arrow {
				from.lost = append(from.lost, *t)
			}
		}
	}
	// Nothing can stand for a block whose keyword is missing.
	first := p.At(start)
	isBareBlock := first.Kind == syntax.LBrace || first.Kind == syntax.String
	isBareBlock = isBareBlock || p.At(start+1).Kind == syntax.LBrace && p.At(start+3).Kind == syntax.Colon
	return contained && !isBareBlock
}

// typeMembers reads the { members } of a struct or an enum, and reports whether the type is whole.
// A broken method is lost alone, and any other error loses the type.
func (p *parser) typeMembers(u *unit, typeName name, member func()) (whole bool) {
	whole = true
	p.bracedOr(p.separated(member), func(start int) {
		if method, ok := p.functionAt(start); ok {
			p.lostMethods = append(p.lostMethods, method.Text)
		} else {
			u.lost, whole = append(u.lost, typeName), false
		}
	})
	return whole
}

// declareLost enters the names of broken declarations.
func (e *env) declareLost(names []name) {
	if len(names) > 0 && e.scope.lost == nil {
		e.scope.lost = map[string]bool{}
	}
	for _, n := range names {
		e.scope.lost[n.Text] = true
	}
}

// isLost reports whether x is the name of a broken declaration, or of a member of one.
func (e *env) isLost(x syntax.Expr) bool {
	if e.syntaxErrors == 0 {
		return false
	}
	switch x := x.(type) {
	case *syntax.Ident:
		for s := range e.scope.visible {
			if s.lost[x.Name] {
				return true
			}
			if s.namespace == nil && s.values[x.Name] != nil {
				return false // a local hides it
			}
		}
	case *syntax.Member:
		if m := e.findModule(x.X); m != nil && m.scope.lost[x.Name] {
			return true
		}
		// Only so much is followed, as in M::Enum::Member, since a long chain would take quadratic time.
		if inner, ok := x.X.(*syntax.Member); ok {
			m := e.findModule(inner.X)
			return m != nil && m.scope.lost[inner.Name]
		}
		return e.isLost(x.X)
	}
	return false
}

// badStmt forgets whatever the statement may have changed at compile time.
func (e *env) badStmt(s *badStmt) syntax.Stmt {
	e.declareLost(s.declared)
	for scope := e.scope; scope.namespace == nil; scope = scope.parent {
		for _, v := range scope.values {
			if v.kind == evalVar {
				v.known = nil
			}
		}
	}
	e.sawBadStmt = true
	if e.isStage {
		e.stage.failed = true // it may have assigned a varying
	}
	return &syntax.BadStmt{StmtAt: s.StmtAt}
}
